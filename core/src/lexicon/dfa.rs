//! The backtracking DFA.

use super::memo::{Memo, STRIDE};
use super::{Found, Lexicon};
use crate::lexicon::runs::stored_run_end;
use alloc::vec::Vec;
use bistack_formats::ids::PatternId;
use bistack_formats::lexicon::DEAD;

impl Lexicon<'_> {
    /// The longest match at `at` and its end, in the common case: the walk stops where it ends, and before the input does.
    ///
    /// It knows nothing of the memo. So to keep the time linear, `at` must not be below the horizon, and
    /// [`Lexicon::longest`] must be asked next if there is no answer.
    #[inline(always)]
    pub fn longest_at_once(&self, start: usize, input: &[u8], at: usize) -> Option<(PatternId, usize)> {
        if self.simulate.is_some() {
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
        Some((self.table.first_accepted(state)?, end))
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

    /// Each live state that a walk is in, with its position.
    pub(super) fn path(&self, start: usize, input: &[u8], at: usize) -> impl Iterator<Item = (usize, usize)> {
        core::iter::successors(Some((self.table.starts.get(start), at)), move |&(state, position)| {
            Some((self.table.next(state, *input.get(position)?), position + 1))
        })
        .take_while(|&(state, _)| state != DEAD)
    }

    pub(super) fn dfa_longest_where(
        &self,
        start: usize,
        input: &[u8],
        at: usize,
        complete: bool,
        allow: &mut dyn FnMut(PatternId) -> bool,
    ) -> Found {
        let mut found = Found { pattern: None, end: at, reached: at, ran_out: false };
        let (mut last, mut winner) = (DEAD, None);
        for (state, position) in self.path(start, input, at) {
            if state != last {
                (last, winner) = (state, self.table.accepts(state).map(PatternId::new).find(|&pattern| allow(pattern)));
            }
            if winner.is_some() && position > at {
                (found.pattern, found.end) = (winner, position);
            }
            found.reached = position;
        }
        found.ran_out = found.reached == input.len() && self.table.has_way_on(last);
        if found.ran_out && (!complete || found.pattern.is_none()) {
            found.ran_out = self.leads_to_allowed(last, allow);
        }
        if found.pattern.is_none() && !found.ran_out {
            let mut hopeful = self.no_states();
            let path = self.path(start, input, at).skip(1);
            let viable =
                path.take_while(|&(state, _)| !self.insert(&mut hopeful, state) || self.leads_to_allowed(state, allow));
            found.reached = viable.last().map_or(at, |(_, position)| position);
        }
        found
    }

    /// `memo` comes with the key of the dead state under this filter, after which the other states follow.
    pub(super) fn dfa_longest_among(
        &self,
        start: usize,
        input: &[u8],
        at: usize,
        complete: bool,
        allow: &mut dyn FnMut(PatternId) -> bool,
        (memo, first_key): (&mut Memo, usize),
    ) -> Found {
        let mut found = Found { pattern: None, end: at, reached: at, ran_out: false };
        let mut last = DEAD;
        // The checkpoints since the last match.
        let mut overshoot = Vec::new();
        for (state, position) in self.path(start, input, at).skip(1) {
            last = state;
            found.reached = position;
            if let Some(winner) = self.table.accepts(state).map(PatternId::new).find(|&pattern| allow(pattern)) {
                found.pattern = Some(winner);
                found.end = position;
                overshoot.clear();
            } else if position % STRIDE == 0 {
                if let Some(reached) = memo.get(first_key + state, position) {
                    found.reached = reached;
                    last = DEAD;
                    break;
                }
                overshoot.push((first_key + state, position));
            }
        }
        found.ran_out =
            found.reached == input.len() && self.table.has_way_on(last) && self.leads_to_allowed(last, allow);
        if complete || !found.ran_out {
            overshoot.into_iter().for_each(|(key, position)| memo.insert(key, position, found.reached));
        }
        found
    }

    fn no_states(&self) -> Vec<bool> {
        alloc::vec![false; self.table.moves.len() / self.table.row_length()]
    }

    /// Adds `state` to a set, and tells whether it is new there.
    fn insert(&self, states: &mut [bool], state: usize) -> bool {
        !core::mem::replace(&mut states[state / self.table.row_length()], true)
    }

    /// Whether one or more bytes lead from `state` to a match of an allowed pattern.
    pub(super) fn leads_to_allowed(&self, state: usize, allow: &mut dyn FnMut(PatternId) -> bool) -> bool {
        let (mut seen, mut pending) = (self.no_states(), alloc::vec![state]);
        while let Some(state) = pending.pop() {
            for next in (0..self.table.class_count).map(|class| self.table.moves.get(state + class)) {
                if next != DEAD && self.insert(&mut seen, next) {
                    if self.table.accepts(next).any(|pattern| allow(PatternId::new(pattern))) {
                        return true;
                    }
                    pending.push(next);
                }
            }
        }
        false
    }
}
