//! What the argument has to know of each symbol and rule.

use crate::grammar::{Body, Grammar, SymbolSet};
use crate::pattern::Pattern;
use crate::util::{BitSet, CollectVec};
use crate::{RuleId, SymbolId};

pub struct Sets<'g> {
    pub grammar: &'g Grammar,
    /// For each symbol, as the next three.
    rules: Vec<Vec<RuleId>>,
    is_nullable: Vec<bool>,
    first: Vec<BitSet>,
    /// Whether it can be empty at some places only, as a lookahead or precedence has a say in that.
    is_empty_by_place: Vec<bool>,
    /// For each rule.
    is_plain: Vec<bool>,
}

impl<'g> Sets<'g> {
    pub fn new(grammar: &'g Grammar, is_nullable: Vec<bool>) -> Self {
        let mut rules = vec![Vec::new(); grammar.symbols];
        let mut is_plain = Vec::new();
        for (id, rule) in grammar.numbered_rules() {
            let head = rule.head.symbol().unwrap_or_default();
            rules[head.index()].push(id);
            let has_attribute = rule.prefer.is_some() || rule.operator.is_some() || grammar.variant(head).is_some();
            is_plain.push(!has_attribute && !is_constrained(grammar, &rule.body));
        }

        let itself = |symbol: usize| BitSet::of(grammar.terminals, (symbol < grammar.terminals).then_some(symbol));
        let first = (0..grammar.symbols).map(itself).collect_vec();
        let mut is_empty_by_place = vec![false; grammar.symbols];
        is_empty_by_place[SymbolId::EOI.index()] = true;
        let mut sets = Sets { grammar, rules, is_nullable, first, is_empty_by_place, is_plain };
        sets.spread();
        sets
    }

    /// Rules mostly use later ones, so going backwards takes few rounds.
    fn spread(&mut self) {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (index, rule) in self.grammar.rules.iter().enumerate().rev() {
                let head = rule.head.symbol().unwrap_or_default().index();
                let first = self.first(&rule.body);
                has_grown |= self.first[head].union_with(&first);

                let is_in_doubt =
                    !self.is_empty_by_place[head] && self.is_nullable[head] && self.is_nullable(&rule.body);
                if is_in_doubt && !(self.is_plain[index] && self.is_empty_anywhere(&rule.body)) {
                    self.is_empty_by_place[head] = true;
                    has_grown = true;
                }
            }
        }
    }

    /// Whether a match of `rule` holds wherever it stands: no lookahead, level or preference bears on it.
    pub fn is_plain(&self, rule: RuleId) -> bool {
        self.is_plain[rule.index()]
    }

    pub fn rules(&self, symbol: SymbolId) -> &[RuleId] {
        &self.rules[symbol.index()]
    }

    pub fn first_of_symbol(&self, symbol: SymbolId) -> &BitSet {
        &self.first[symbol.index()]
    }

    /// Whether `pattern` can match no text.
    pub fn is_nullable(&self, pattern: &Body) -> bool {
        let cost = |symbols: &SymbolSet| symbols.iter().any(|symbol| self.is_nullable[symbol.index()]).then_some(0);
        pattern.cheapest(&cost).is_some()
    }

    /// Whether it can, and each such match still holds if it is moved to another place.
    pub fn is_empty_anywhere(&self, pattern: &Body) -> bool {
        let mut is_bound = false;
        pattern.for_each_leaf(&mut |symbols| {
            is_bound |= symbols.iter().any(|symbol| self.is_empty_by_place[symbol.index()])
        });
        !is_bound && self.is_nullable(pattern)
    }

    /// The tokens that `pattern` can begin with.
    pub fn first(&self, pattern: &Body) -> BitSet {
        let mut first = BitSet::new(self.grammar.terminals);
        self.add_first(pattern, &mut first);
        first
    }

    /// Adds those to `first`, and tells whether `pattern` is nullable.
    pub fn add_first(&self, pattern: &Body, first: &mut BitSet) -> bool {
        match pattern {
            Pattern::Mark(_) => true,
            Pattern::Leaf(symbols) => {
                symbols.iter().for_each(|symbol| _ = first.union_with(&self.first[symbol.index()]));
                symbols.iter().any(|symbol| self.is_nullable[symbol.index()])
            }
            Pattern::Sequence(parts) => parts.iter().all(|part| self.add_first(part, first)),
            Pattern::Choice(branches) => branches.iter().fold(false, |any, branch| self.add_first(branch, first) | any),
            Pattern::Repeat(repeat) => {
                let has_empty_item = self.add_first(&repeat.item, first);
                if has_empty_item && let Some(separator) = &repeat.separator {
                    self.add_first(separator, first);
                }
                repeat.min == 0 || has_empty_item && self.is_nullable(pattern)
            }
        }
    }
}

/// Whether `pattern` has a lookahead or a precedence, by a mark or by a token.
fn is_constrained(grammar: &Grammar, pattern: &Body) -> bool {
    use crate::pattern::Mark::{Lookahead, Precedence};
    match pattern {
        Pattern::Mark(mark) => matches!(mark, Lookahead(_) | Precedence(_)),
        Pattern::Leaf(symbols) => symbols.iter().any(|&symbol| grammar.precedence_of(symbol).is_some()),
        Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter().any(|part| is_constrained(grammar, part)),
        Pattern::Repeat(repeat) => {
            repeat.separator.iter().chain([&repeat.item]).any(|part| is_constrained(grammar, part))
        }
    }
}
