//! Patterns that look past their end, as `Digit+ !".."` does.
//!
//! A state accepts such a pattern on a *condition*, which a second walk decides from the end of the match. Long walks are
//! remembered at checkpoints, so no text is read twice in one state.

use super::Lexicon;
use super::memo::{Memo, STRIDE};
use alloc::vec::Vec;
use bistack_formats::ids::PatternId;
use bistack_formats::lexicon::{DEAD, Signal};

/// What a condition says at one place, where the input is taken to be complete.
#[derive(Clone, Copy, Debug)]
pub(super) struct Verdict {
    pub holds: bool,
    /// Whether more input could change that.
    pub is_open: bool,
    /// It would say the same if the input were cut here or later.
    pub since: usize,
}

/// The verdicts of long walks over one input.
#[derive(Clone, Debug, Default)]
pub(super) struct Verdicts {
    /// For a state at a checkpoint, an index into `all`.
    memo: Memo,
    all: Vec<Verdict>,
    /// Each verdict so far, of a short walk too, would be the same if the input were cut here or later.
    pub since: usize,
}

impl Lexicon<'_> {
    /// Whether the condition in `state` says the same whatever follows.
    #[inline]
    fn is_decided(&self, state: usize) -> bool {
        let holds = |id| self.table.signal(id) == Signal::Holds;
        state == DEAD || state >= self.table.first_closed && self.table.accepts(state).any(holds)
    }

    /// The verdict of the condition with this `start`, for a match that ends at `at`. With no condition, it holds.
    #[inline]
    pub(super) fn verdict(&self, start: Option<usize>, input: &[u8], at: usize, known: &mut Verdicts) -> Verdict {
        start.map_or(Verdict { holds: true, is_open: false, since: at }, |start| self.decide(start, input, at, known))
    }

    fn decide(&self, start: usize, input: &[u8], at: usize, known: &mut Verdicts) -> Verdict {
        let table = &self.table;
        let (mut state, mut position) = (table.starts.get(start), at);
        let mut verdict = Verdict { holds: state >= table.first_accepting, is_open: false, since: at };
        let mut checkpoints = Vec::new();

        while !self.is_decided(state) {
            let Some(&byte) = input.get(position) else {
                verdict.is_open = true;
                break;
            };
            state = table.next(state, byte);
            position += 1;

            let is_in_character = table.utf8 == 1 && input.get(position).is_some_and(|next| next & 0xc0 == 0x80);
            if (state == DEAD || !is_in_character) && verdict.holds != (state >= table.first_accepting) {
                verdict = Verdict { holds: !verdict.holds, since: position, ..verdict };
            }
            if position % STRIDE == 0 && position - at > STRIDE {
                if let Some(later) = known.memo.get(state, position).map(|index| known.all[index]) {
                    let has_changed = later.since > position || later.holds != verdict.holds;
                    verdict =
                        Verdict { since: if has_changed { later.since.max(position) } else { verdict.since }, ..later };
                    break;
                }
                checkpoints.push((state, position));
            }
        }

        if verdict.since > at {
            known.since = known.since.max(verdict.since);
        }
        if !checkpoints.is_empty() {
            checkpoints.into_iter().for_each(|(state, position)| known.memo.insert(state, position, known.all.len()));
            known.all.push(verdict);
        }
        verdict
    }

    /// The winner of a walk that has stopped in `state` at `end`, if the next few bytes decide the conditions there.
    #[inline(never)]
    pub(super) fn winner_at_once(&self, state: usize, input: &[u8], end: usize) -> Option<PatternId> {
        for (id, condition) in self.table.accepts_on_conditions(state) {
            let Some(start) = condition else { return Some(PatternId::new(id)) };
            let (mut state, mut bytes) = (self.table.starts.get(start), input[end..].iter().take(STRIDE));
            while !self.is_decided(state) {
                state = self.table.next(state, *bytes.next()?);
            }
            if state != DEAD {
                return Some(PatternId::new(id));
            }
        }
        None
    }
}
