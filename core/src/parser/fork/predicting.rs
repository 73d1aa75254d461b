//! A fork while the predictor has it.

use super::graph::View;
use super::predict::{Cursor, Prediction};
use super::resolver::PLAIN_TOKENS;
use super::{Base, Resolver};
use crate::symbol::Symbol;
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;
use bistack_formats::table::{Action, Table};

/// The predictor settles one cell at a time, so it may read a token again for each. The graph takes over before that is more than
/// this many tokens for each byte of the input, and some to spare.
const FAR_TOKENS_PER_BYTE: usize = 8;
const SPARE_FAR_TOKENS: usize = 50_000;

impl Resolver {
    /// Opens a fork for the predictor, at the real frame `top`. The stack must stay as it is until the fork closes.
    #[inline]
    pub(in crate::parser) fn open_prediction(&mut self, top: usize) {
        self.memory.get_mut().predictor.make_room();
        self.prediction = Some(Cursor::new(top));
        self.plain_tokens.clear();
        self.is_open = true;
        self.is_plain = true;
    }

    /// Gives the predictor one more token. Unless it is open or has decided, that token is still to be [fed](Resolver::feed).
    #[inline(always)]
    pub(in crate::parser) fn predict(&mut self, table: &Table, base: &impl Base, token: Symbol) -> Prediction {
        let Some(cursor) = &mut self.prediction else { return Prediction::Unclear };
        if self.plain_tokens.len() >= PLAIN_TOKENS {
            let allowed = token.end.saturating_mul(FAR_TOKENS_PER_BYTE).saturating_add(SPARE_FAR_TOKENS);
            if self.has_trials || self.read_far_ahead > allowed {
                return Prediction::Unclear;
            }
            self.read_far_ahead += 1;
        }

        let prediction = self.memory.get_mut().predictor.feed(table, base, cursor, &self.plain_tokens, token.id);
        self.recogniser.steps.add_free(1);
        match prediction {
            Prediction::Open => self.plain_tokens.push(token),
            Prediction::Decided(_) => self.is_open = false,
            Prediction::Refused | Prediction::Unclear => {}
        }
        prediction
    }

    /// The action that a fork on `base` takes before `tokens`, if earlier forks have shown that. No fork is opened.
    #[inline(always)]
    pub(in crate::parser) fn recall_action(
        &self,
        base: &impl Base,
        tokens: impl Iterator<Item = SymbolId>,
    ) -> Option<Action> {
        let predictor = &self.memory.get()?.predictor;
        let mut cursor = Cursor::new(base.top());
        for token in tokens.take(PLAIN_TOKENS) {
            match predictor.look_up(&mut cursor, base, token).ok()? {
                Prediction::Open => {}
                Prediction::Decided(action) => return Some(action),
                Prediction::Refused | Prediction::Unclear => break,
            }
        }
        None
    }

    /// Opens the fork once more without the predictor, and returns the tokens that it had taken.
    pub(super) fn end_prediction(&mut self, view: &View) -> Vec<Symbol> {
        let tokens = core::mem::take(&mut self.plain_tokens);
        self.open(view, &[], true, false);
        tokens
    }

    /// Closes a fork that is to be explained, if the `tokens` that it has taken are many and the predictor can tell its action.
    ///
    /// Only the graph can name the readings, and it may never close where the predictor does. Asking at each doubling keeps this linear.
    pub(in crate::parser) fn cut_short(
        &mut self,
        table: &Table,
        base: &impl Base,
        tokens: &[Symbol],
    ) -> Option<(Action, Symbol)> {
        if tokens.len() < PLAIN_TOKENS || !tokens.len().is_power_of_two() || !table.forks().has_outline() {
            return None;
        }
        let predictor = &mut self.memory.get_mut().predictor;
        predictor.make_room();
        let mut cursor = Cursor::new(base.top());
        for (index, &token) in tokens.iter().enumerate() {
            match predictor.feed(table, base, &mut cursor, &tokens[..index], token.id) {
                Prediction::Open => {}
                Prediction::Decided(action) => {
                    self.is_open = false;
                    return Some((action, token));
                }
                Prediction::Refused | Prediction::Unclear => break,
            }
        }
        None
    }
}
