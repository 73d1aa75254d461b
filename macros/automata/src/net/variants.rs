//! Splits a rule by its first token, where a lookahead stands before it.
//!
//! In `s <- !"a" x "1" | x "2"; x <- "a" | "b"`, the parser has forgotten how `x` began by the time that it has one. So
//! `x` becomes two symbols, one that begins with `"a"` and one that does not, and each use of `x` takes either. A
//! lookahead then allows or forbids a variant as a whole, as it does a token. The next token picks the variant, so the
//! split adds no conflict.

use super::first;
use super::openings::Openings;
use crate::SymbolId;
use crate::grammar::{Body, Grammar, Head, LookaheadId, Rule, SymbolSet, TooLarge, Variant};
use crate::nfa::{Nfa, Node, NodeId};
use crate::pattern::{Mark, Pattern};
use crate::util::{BitSet, CollectVec, PushAll, Set};

/// How many rules splitting may add.
const COPIES: usize = 20_000;

/// How the symbols and rules of a grammar are multiplied. A symbol that is split stays as the first of its variants.
#[derive(Clone, Debug, Default)]
pub struct Variants {
    /// For each symbol, the new ones included, what it is a variant of.
    pub symbols: Vec<Option<Variant>>,
    /// The sets that come after those of [`Grammar::lookaheads`].
    pub lookaheads: Vec<SymbolSet>,
    /// For each old rule, the new symbols that get a copy of it. Copies come right after it, so that ranks are kept.
    pub copies: Vec<Vec<SymbolId>>,
    /// For each old symbol, its new variants.
    added: Vec<Vec<SymbolId>>,
}

impl Variants {
    /// The variants that `grammar` needs, if any. It has no rewriting rules.
    pub fn new(grammar: &Grammar) -> Result<Option<Self>, TooLarge> {
        if grammar.lookaheads.is_empty() {
            return Ok(None);
        }
        let openings = Openings::new(grammar);
        let classes = classes(grammar, &openings);
        if classes.iter().all(|classes| classes.len() == 1) {
            return Ok(None);
        }

        let mut variants = Variants {
            symbols: vec![None; grammar.symbols],
            added: vec![Vec::new(); grammar.symbols],
            ..Variants::default()
        };
        for (symbol, classes) in classes.iter().enumerate().filter(|(_, classes)| classes.len() > 1) {
            variants.split(grammar, SymbolId::new(symbol), classes);
        }

        let mut room = COPIES;
        for (id, rule) in grammar.numbered_rules() {
            let copies = variants.copies_of(rule, &classes, &openings);
            room = room.checked_sub(copies.len()).ok_or(TooLarge { rule: id })?;
            variants.copies.push(copies);
        }
        Ok(Some(variants))
    }

    fn split(&mut self, grammar: &Grammar, original: SymbolId, classes: &[BitSet]) {
        for (index, class) in classes.iter().enumerate() {
            let first = LookaheadId::new(grammar.lookaheads.len() + self.lookaheads.len());
            self.lookaheads.push(class.iter().map(SymbolId::new).collect_vec());

            let variant = Some(Variant { original, first });
            if index == 0 {
                self.symbols[original.index()] = variant;
            } else {
                self.added[original.index()].push(SymbolId::new(self.symbols.len()));
                self.symbols.push(variant);
            }
        }
    }

    /// The new variants of the head of `rule` that it can make.
    fn copies_of(&self, rule: &Rule, classes: &[Vec<BitSet>], openings: &Openings) -> Vec<SymbolId> {
        let Some(head) = rule.head.symbol() else { return Vec::new() };
        let next = openings.of_pattern(&rule.ahead());
        let added = self.added[head.index()].iter().zip(&classes[head.index()][1..]);
        added.filter(|(_, class)| class.intersects(&next)).map(|(&symbol, _)| symbol).collect_vec()
    }

    /// `set` with all variants of its members.
    pub fn widen(&self, set: &[SymbolId]) -> SymbolSet {
        let added = set.iter().flat_map(|symbol| &self.added[symbol.index()]);
        set.iter().chain(added).copied().collect_vec()
    }

    /// `grammar` with the variants.
    pub fn apply(&self, grammar: &Grammar) -> Grammar {
        let mut split = Grammar { rules: Vec::new(), symbols: self.symbols.len(), ..grammar.clone() };
        split.variants.clone_from(&self.symbols);
        split.lookaheads.extend_from_slice(&self.lookaheads);

        for (rule, copies) in grammar.rules.iter().zip(&self.copies) {
            let widen = |pattern: &mut Body| *pattern = pattern.map(&mut |set| Pattern::Leaf(self.widen(set)));
            let mut widened = rule.clone();
            widen(&mut widened.body);
            if let Head::Context { left, right, .. } = &mut widened.head {
                widen(left);
                widen(right);
            }

            split.rules.push(widened.clone());
            for &variant in copies {
                let mut copy = widened.clone();
                if let Head::Plain(symbol) | Head::Context { symbol, .. } = &mut copy.head {
                    *symbol = variant;
                }
                split.rules.push(copy);
            }
        }
        split
    }
}

/// For each symbol, its possible next tokens, in classes that each lookahead before it treats alike.
fn classes(grammar: &Grammar, openings: &Openings) -> Vec<Vec<BitSet>> {
    let mut work = Vec::new();
    let mut first_symbols = vec![Vec::new(); grammar.symbols];
    for rule in &grammar.rules {
        let handle = rule.ahead();
        let mut nfa = Nfa::default();
        let end = nfa.push(Node::End(0));
        let start = nfa.add_plain(&handle, end);

        if let Some(head) = rule.head.symbol() {
            first_symbols[head.index()].extend(next_nonterminals(grammar, &nfa, start));
        }
        for node in &nfa.nodes {
            if let Node::Mark(Mark::Lookahead(lookahead), next) = *node {
                work.push_all(next_nonterminals(grammar, &nfa, next).into_iter().map(|symbol| (symbol, lookahead)));
            }
        }
    }

    // Any lookahead may meet a nonterminal that a context rule has put on the input.
    for symbol in first::lookaheads(grammar, grammar.lookahead_bound()).iter().skip(grammar.terminals) {
        work.push_all((0..grammar.lookaheads.len()).map(|index| (SymbolId::new(symbol), LookaheadId::new(index))));
    }

    let mut classes = (0..grammar.symbols).map(|index| vec![openings.of_symbol(SymbolId::new(index))]).collect_vec();
    let mut seen = Set::default();
    while let Some((symbol, lookahead)) = work.pop() {
        let allowed = openings.allowed(lookahead);
        let next = openings.of_symbol(symbol);
        let is_divided = next.intersects(allowed) && !next.difference(allowed).is_empty();
        if is_divided && seen.insert((symbol, lookahead)) {
            let halves = |class: &BitSet| [class.intersection(allowed), class.difference(allowed)];
            let divided = classes[symbol.index()].iter().flat_map(halves).filter(|half| !half.is_empty());
            classes[symbol.index()] = divided.collect_vec();
            work.push_all(first_symbols[symbol.index()].iter().map(|&first| (first, lookahead)));
        }
    }
    classes
}

/// The nonterminals that can be read next from `start`.
fn next_nonterminals(grammar: &Grammar, nfa: &Nfa<&SymbolSet>, start: NodeId) -> Vec<SymbolId> {
    let mut symbols = Vec::new();
    let mut seen = Set::default();
    let mut work = vec![start];
    while let Some(node) = work.pop() {
        if !seen.insert(node) {
            continue;
        }
        match nfa[node] {
            Node::Read(set, _) => symbols.push_all(set.iter().filter(|&&symbol| !grammar.is_terminal(symbol))),
            Node::Fork(first, second) => work.extend([first, second]),
            Node::Mark(_, next) => work.push(next),
            Node::End(_) => {}
        }
    }
    symbols
}
