//! Terminals that have the same text, and that the scanner tells apart by the text around it.

use super::Model;
use bistack_automata::SymbolId;
use bistack_automata::grammar::{LookaheadId, SymbolSet};
use bistack_automata::lookahead::Automaton;
use bistack_automata::util::{Arrange, CollectVec, PushAll};

#[derive(Clone, Default)]
pub struct TokenVariants {
    /// By [`SymbolId`]: the terminal as it is written. It may stop short of the last.
    pub originals: Vec<SymbolId>,
    /// Each terminal that has a variant for after a skip, with that variant.
    pub after_skip: Vec<(SymbolId, SymbolId)>,
    /// What picks among the variants that differ in the text ahead.
    pub automaton: Automaton,
    /// The marks that only spare the parser a fork. They rule out no sentence, and so no prefix.
    pub hints: Vec<LookaheadId>,
}

impl Model<'_> {
    /// `symbol` as it is written, if it is a variant of a terminal.
    pub fn original_token(&self, symbol: SymbolId) -> SymbolId {
        self.token_variants.originals.get(symbol.index()).copied().unwrap_or(symbol)
    }

    /// Adds a variant of each of `tokens`, which stands wherever that does. Returns the number of the first.
    pub fn add_token_variants(&mut self, tokens: &[SymbolId]) -> usize {
        let originals = (0..self.terminals).map(SymbolId::new).chain(tokens.iter().copied());
        self.token_variants.originals = originals.map(|token| self.original_token(token)).collect_vec();
        let first = self.add_terminals(tokens.iter().map(|&token| self[token].clone()).collect_vec());

        let mut added = vec![Vec::new(); first];
        tokens.iter().zip(first..).for_each(|(token, variant)| added[token.index()].push(SymbolId::new(variant)));
        let classes = self.classes.iter_mut().map(|class| &mut class.1);
        let yields = self.patterns.iter_mut().map(|pattern| &mut pattern.yields);
        for set in self.sets.iter_mut().chain(&mut self.lookaheads).chain(classes).chain(yields) {
            let variants: SymbolSet =
                set.iter().filter_map(|token| added.get(token.index())).flatten().copied().collect_vec();
            if !variants.is_empty() {
                set.push_all(variants);
                set.arrange();
            }
        }
        first
    }
}
