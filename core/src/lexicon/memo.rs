//! Reps's memo: the pairs of a state and a position from which no match follows.
//!
//! Only one position in [`STRIDE`] is kept, as one bit. A walk that joins an earlier one notices at the next of these
//! checkpoints, and learns how far that one got. The walks of `ends.rs`, which want every match, note in the same way where
//! the rest of theirs are listed.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

/// The distance between checkpoints, and the longest overshoot that is not worth remembering.
pub const STRIDE: usize = 32;
const WORD: usize = u64::BITS as usize;

/// See the module.
#[derive(Clone, Debug, Default)]
pub struct Memo {
    /// For each group of checkpoints, in order: a state and the offset that it reaches, with a bit for each checkpoint
    /// where it does.
    failures: VecDeque<Vec<((usize, usize), u64)>>,
    /// The number of the first of those groups.
    first: usize,
    /// Nothing is known from this offset on.
    pub horizon: usize,
}

impl Memo {
    /// Forgets all.
    #[inline]
    pub fn clear(&mut self) {
        if self.horizon > 0 {
            *self = Memo::default();
        }
    }

    /// Notes that `state`, at the checkpoint `position`, gets to `reached` without a match.
    pub fn insert(&mut self, state: usize, position: usize, reached: usize) {
        let checkpoint = position / STRIDE;
        let (group, bit) = (checkpoint / WORD, 1 << (checkpoint % WORD));
        let known = if self.failures.is_empty() { group } else { self.first };
        (group..known).for_each(|_| self.failures.push_front(Vec::new()));
        self.first = known.min(group);
        self.failures.resize_with(self.failures.len().max(group - self.first + 1), Vec::new);
        let outcomes = &mut self.failures[group - self.first];
        match outcomes.binary_search_by_key(&(state, reached), |outcome| outcome.0) {
            Ok(index) => outcomes[index].1 |= bit,
            Err(index) => outcomes.insert(index, ((state, reached), bit)),
        }
        self.horizon = self.horizon.max(position + 1);
    }

    /// How far `state` gets from the checkpoint `position`, if it is known to fail there.
    pub fn get(&self, state: usize, position: usize) -> Option<usize> {
        if position >= self.horizon {
            return None;
        }
        let (group, bit) = (position / STRIDE / WORD, 1 << (position / STRIDE % WORD));
        let outcomes = self.failures.get(group.checked_sub(self.first)?)?;
        let later = outcomes[outcomes.partition_point(|(key, _)| key.0 < state)..].iter();
        later.take_while(|(key, _)| key.0 == state).find(|(_, bits)| bits & bit != 0).map(|(key, _)| key.1)
    }
}
