//! Reps's memo: the pairs of a state and a position from which no match follows.
//!
//! Only one position in [`STRIDE`] is kept, as one bit. A walk that joins an earlier one notices at the next of these
//! checkpoints, and learns how far that one got.

use alloc::collections::BTreeMap;

/// The distance between checkpoints, and the longest overshoot that is not worth remembering.
pub const STRIDE: usize = 32;
const WORD: usize = u64::BITS as usize;

#[derive(Clone, Debug, Default)]
pub struct Memo {
    /// For a group of checkpoints, a state and the offset that it reaches, a bit for each checkpoint where it does.
    failures: BTreeMap<(usize, usize, usize), u64>,
    /// Nothing is known from this offset on.
    pub horizon: usize,
}

impl Memo {
    #[inline]
    pub fn clear(&mut self) {
        if self.horizon > 0 {
            *self = Memo::default();
        }
    }

    /// Notes that `state`, at the checkpoint `position`, gets to `reached` without a match.
    pub fn insert(&mut self, state: usize, position: usize, reached: usize) {
        let checkpoint = position / STRIDE;
        *self.failures.entry((checkpoint / WORD, state, reached)).or_default() |= 1 << (checkpoint % WORD);
        self.horizon = self.horizon.max(position + 1);
    }

    /// How far `state` gets from the checkpoint `position`, if it is known to fail there.
    pub fn get(&self, state: usize, position: usize) -> Option<usize> {
        if position >= self.horizon {
            return None;
        }
        let (group, bit) = (position / STRIDE / WORD, 1 << (position / STRIDE % WORD));
        let mut outcomes = self.failures.range((group, state, 0)..=(group, state, usize::MAX));
        outcomes.find(|(_, bits)| *bits & bit != 0).map(|(key, _)| key.2)
    }
}
