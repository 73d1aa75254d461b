//! Which tokens can be next where a symbol begins, with the lookaheads in its rules taken into account.
//!
//! For `a <- "x" | !"y"` they are `"x"`, which `a` reads, and all but `"y"`, before which it is empty.

use crate::SymbolId;
use crate::grammar::{Body, Grammar, LookaheadId, Rule, SymbolSet};
use crate::pattern::{Mark, Pattern};
use crate::util::{BitSet, CollectVec};

/// The sets of each symbol. All have the bound of [`Grammar::lookahead_bound`].
#[derive(Clone, Debug)]
pub struct Openings {
    /// By [`LookaheadId`].
    allowed: Vec<BitSet>,
    terminals: BitSet,
    none: BitSet,
    /// For each symbol, the tokens that it can read first.
    first: Vec<BitSet>,
    /// For each symbol, the tokens before which it can be empty.
    empty_before: Vec<BitSet>,
}

/// For each lookahead, the symbols that can follow it in a handle. `ERROR` is always among them.
pub fn next_symbols(grammar: &Grammar) -> Vec<SymbolSet> {
    let openings = Openings::new(grammar);
    let of_symbols = (0..grammar.symbols).map(|symbol| openings.of_symbol(SymbolId::new(symbol))).collect_vec();
    let next_symbols = |allowed: &BitSet| {
        let can_follow = |&symbol: &usize| symbol == SymbolId::ERROR.index() || of_symbols[symbol].intersects(allowed);
        (0..grammar.symbols).filter(can_follow).map(SymbolId::new).collect_vec()
    };
    openings.allowed.iter().map(next_symbols).collect_vec()
}

impl Openings {
    pub fn new(grammar: &Grammar) -> Self {
        let bound = grammar.lookahead_bound();
        let as_bits = |set: &Vec<SymbolId>| BitSet::of(bound, set.iter().map(|symbol| symbol.index()));
        let itself = |symbol: usize| BitSet::of(bound, Some(symbol).filter(|&symbol| symbol < grammar.terminals));
        let mut openings = Openings {
            allowed: grammar.lookaheads.iter().map(as_bits).collect_vec(),
            terminals: BitSet::of(bound, 0..grammar.terminals),
            none: BitSet::new(bound),
            first: (0..grammar.symbols).map(itself).collect_vec(),
            empty_before: vec![BitSet::new(bound); grammar.symbols],
        };

        // Rules mostly use later ones, so going backwards takes few rounds.
        let handles = grammar.rules.iter().map(Rule::ahead).collect_vec();
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for (rule, handle) in grammar.rules.iter().zip(&handles).rev() {
                let Some(head) = rule.head.symbol() else { continue };
                let guard =
                    grammar.variant(head).map_or(&openings.terminals, |variant| openings.allowed(variant.first));
                let mut first = openings.none.clone();
                let empty_before = openings.scan(handle, guard.clone(), &mut first);

                grew |= openings.first[head.index()].union_with(&first);
                grew |= openings.empty_before[head.index()].union_with(&empty_before);
            }
        }
        openings
    }

    /// The tokens that a lookahead allows.
    pub fn allowed(&self, lookahead: LookaheadId) -> &BitSet {
        &self.allowed[lookahead.index()]
    }

    /// The tokens that can be next where `symbol` begins.
    pub fn of_symbol(&self, symbol: SymbolId) -> BitSet {
        let mut next = self.first[symbol.index()].clone();
        next.union_with(&self.empty_before[symbol.index()]);
        next
    }

    /// The tokens before which `symbol` can be empty.
    pub fn empty_before(&self, symbol: SymbolId) -> &BitSet {
        &self.empty_before[symbol.index()]
    }

    /// The tokens that can be next where a match of `pattern` begins.
    pub fn of_pattern(&self, pattern: &Body) -> BitSet {
        let mut next = self.none.clone();
        let empty_before = self.scan(pattern, self.terminals.clone(), &mut next);
        next.union_with(&empty_before);
        next
    }

    /// Adds to `first` the `allowed` tokens that `pattern` can read first, and returns those before which it can be empty.
    fn scan(&self, pattern: &Body, allowed: BitSet, first: &mut BitSet) -> BitSet {
        if allowed.is_empty() {
            return allowed;
        }
        let mut empty_before = self.none.clone();
        match pattern {
            Pattern::Mark(Mark::Lookahead(lookahead)) => return allowed.intersection(self.allowed(*lookahead)),
            Pattern::Mark(_) => return allowed,
            Pattern::Sequence(parts) => return parts.iter().fold(allowed, |rest, part| self.scan(part, rest, first)),
            Pattern::Repeat(repeat) if repeat.max == Some(0) => return allowed,
            Pattern::Repeat(repeat) => {
                let after_one = self.scan(&repeat.item, allowed.clone(), first);
                let after_two = match &repeat.separator {
                    Some(separator) if repeat.max != Some(1) => self.scan(separator, after_one.clone(), first),
                    _ => after_one.clone(),
                };
                return match repeat.min {
                    0 => allowed,
                    1 => after_one,
                    _ => after_two,
                };
            }
            Pattern::Leaf(symbols) => {
                let mut read = self.none.clone();
                for symbol in symbols {
                    read.union_with(&self.first[symbol.index()]);
                    empty_before.union_with(&self.empty_before[symbol.index()]);
                }
                first.union_with(&read.intersection(&allowed));
            }
            Pattern::Choice(branches) => {
                for branch in branches {
                    empty_before.union_with(&self.scan(branch, allowed.clone(), first));
                }
            }
        }
        empty_before.intersection(&allowed)
    }
}
