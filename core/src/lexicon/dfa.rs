//! The backtracking DFA.

use super::memo::{Memo, STRIDE};
use super::{Found, Lexicon};
use crate::lexicon::runs::stored_run_end;
use bistack_formats::ids::PatternId;
use bistack_formats::lexicon::DEAD;

impl Lexicon<'_> {
    /// The longest match at `at` and its end, in the common case: the walk stops where it ends, and before the input does.
    ///
    /// It knows nothing of the memo. So to keep the time linear, `at` must not be below the horizon, and
    /// [`Lexicon::longest`] must be asked next if there is no answer.
    #[inline(always)]
    pub fn longest_at_once(&self, start: usize, input: &[u8], at: usize) -> Option<(PatternId, usize)> {
        if self.table.nfa != 0 {
            return None;
        }
        let mut state = self.table.next(self.table.starts.get(start), *input.get(at)?);
        let mut end = at + 1;
        while self.table.has_way_on(state) {
            if let Some(run) = self.table.run(state) {
                end = stored_run_end(input, end, self.table.runs.bytes(), run);
            }
            match self.table.next(state, *input.get(end)?) {
                DEAD => break,
                next => state = next,
            }
            end += 1;
        }
        match self.table.first_accepted(state) {
            None if !self.table.conditions.is_empty() && self.table.calls.is_empty() => {
                Some((self.winner_at_once(state, input, end)?, end))
            }
            winner => Some((winner?, end)),
        }
    }

    #[inline]
    pub(super) fn dfa_longest(&self, start: usize, input: &[u8], at: usize, complete: bool, memo: &mut Memo) -> Found {
        if at < memo.horizon {
            self.walk_below_horizon(start, input, at, complete, memo)
        } else {
            self.walk::<false>(start, input, at, complete, memo)
        }
    }

    #[cold]
    fn walk_below_horizon(&self, start: usize, input: &[u8], at: usize, complete: bool, memo: &mut Memo) -> Found {
        self.walk::<true>(start, input, at, complete, memo)
    }

    #[inline(always)]
    fn walk<const CONSULT: bool>(
        &self,
        start: usize,
        input: &[u8],
        at: usize,
        complete: bool,
        memo: &mut Memo,
    ) -> Found {
        let (mut state, mut position) = (self.table.starts.get(start), at);
        let (mut state_at_end, mut end, mut known) = (state, at, None);
        while position < input.len() {
            let before = state;
            state = self.table.next(before, input[position]);
            if state == DEAD {
                break;
            }
            position += 1;
            if !CONSULT && state == before {
                // In a run no lookup has to wait for the one before it.
                position += input[position..].iter().take_while(|&&byte| self.table.next(state, byte) == state).count();
            }
            if state >= self.table.first_accepting {
                (state_at_end, end) = (state, position);
            } else if CONSULT && position % STRIDE == 0 && self.table.is_cyclic(state) {
                known = memo.get(state, position);
                if known.is_some() {
                    break;
                }
            }
        }
        let reached = known.unwrap_or(position);
        let ran_out = reached == input.len() && self.table.has_way_on(state);
        if position - end > STRIDE && (complete || !ran_out) {
            self.remember(state_at_end, &input[..position], end, reached, memo);
        }
        let pattern = if end > at { self.table.accepts(state_at_end).next().map(PatternId::new) } else { None };
        Found { pattern, end, reached, ran_out }
    }

    /// Walks an overshoot again, from `state` at `end` to the end of `input`, and notes its checkpoints.
    #[cold]
    fn remember(&self, mut state: usize, input: &[u8], end: usize, reached: usize, memo: &mut Memo) {
        for (&byte, position) in input[end..].iter().zip(end + 1..) {
            state = self.table.next(state, byte);
            if position % STRIDE == 0 && self.table.is_cyclic(state) {
                memo.insert(state, position, reached);
            }
        }
    }
}
