//! The part of a vocabulary that tells the *variants* of a token apart: terminals with one name and one text.
//!
//! A `#[no_skip]` rule asks whether a skip stands before a token. A long lookahead asks about the tokens after it, which an
//! automaton reads until it stops with a *result*. The token and that result give the variant.

use crate::ids::SymbolId;
use crate::table::List;
use crate::vocabulary::Vocabulary;

/// What the automaton does on a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// It goes to this state.
    ReadOn(usize),
    /// It stops with this result.
    Stop(usize),
}

impl Step {
    /// Its cell in a vocabulary's `ahead_moves`.
    pub fn cell(self) -> usize {
        match self {
            Step::ReadOn(state) => 2 * state,
            Step::Stop(result) => 2 * result + 1,
        }
    }
}

impl<'t> Vocabulary<'t> {
    /// `symbol` as the grammar writes it.
    #[inline]
    pub fn original(&self, symbol: SymbolId) -> SymbolId {
        if symbol.index() < self.originals.len() { SymbolId::new(self.originals.get(symbol.index())) } else { symbol }
    }

    /// The token that has become `variant` by reading ahead, or else that itself.
    pub fn before_reading_ahead(&self, variant: SymbolId) -> SymbolId {
        let touching = self.original(variant);
        let after_skip = self.variant_after_skip(touching);
        let results = self.state_after(after_skip).into_iter().flat_map(|state| self.results_from(state));
        let mut variants = results.map(|result| self.variant(after_skip, result));
        if variant == after_skip || variants.any(|other| other == variant) { after_skip } else { touching }
    }

    /// The variant of `token` for where a skip stands before it.
    #[inline(always)]
    pub fn variant_after_skip(&self, token: SymbolId) -> SymbolId {
        if self.after_skip.is_empty() { token } else { SymbolId::new(self.after_skip.get(token.index())) }
    }

    /// The state of the automaton after `token`, if the tokens ahead decide its variant.
    #[inline(always)]
    pub fn state_after(&self, token: SymbolId) -> Option<usize> {
        if token.index() < self.ahead_starts.len() { self.ahead_starts.get(token.index()).checked_sub(1) } else { None }
    }

    /// What the automaton does in `state`. `ERROR` stands for text that is no token. It always stops at `EOI`.
    #[inline(always)]
    pub fn step_ahead(&self, state: usize, token: SymbolId) -> Step {
        let cell = self.ahead_moves.get(state * self.ahead_class_count + self.ahead_classes.get(token.index()));
        if cell & 1 == 0 { Step::ReadOn(cell / 2) } else { Step::Stop(cell / 2) }
    }

    /// The results that `state` can lead to.
    pub fn results_from(&self, state: usize) -> List<'t> {
        self.list(self.ahead_results.get(state))
    }

    /// The variant of `token`, where the automaton has gone from its state to `result`.
    #[inline(always)]
    pub fn variant(&self, token: SymbolId, result: usize) -> SymbolId {
        let list = self.ahead_variants.get(token.index());
        SymbolId::new(self.lists.get(list + 2 + result - self.lists.get(list + 1)))
    }
}
