//! Dömölki's algorithm: a bit for each node of the trie, which is 0 while the text ends with that node's prefix.
//!
//! A node's first child has the next bit, so a shift moves on to it. Only the other children need a jump.

use super::{Engine, Output};
use bistack_formats::matchers::Columns;

/// A vector of bits, as little-endian words.
type Row<const WORDS: usize> = [[u8; 8]; WORDS];

/// The engine for up to 64 × `WORDS` columns.
#[derive(Debug)]
pub struct ShiftOr<const WORDS: usize> {
    columns: Columns<'static>,
    /// The columns that a shift must not enter, those of the root's children, those that have jumps, and the final ones.
    masks: &'static [Row<WORDS>; 4],
    /// For each class, a 1 in each column that does not take it.
    matrix: &'static [Row<WORDS>],
}

impl<const WORDS: usize> ShiftOr<WORDS> {
    /// Reads the rows of the masks and of the matrix, and what the writer of [`Columns`] made.
    pub const fn new(rows: &'static [u8], columns: &'static [u8]) -> Self {
        let rows: &[Row<WORDS>] = rows.as_chunks().0.as_chunks().0;
        let Some((masks, matrix)) = rows.split_first_chunk() else { panic!("the table is of another format") };
        ShiftOr { columns: Columns::new(columns), masks, matrix }
    }

    /// Calls `visit` with each column of `mask` that is active in `state`.
    #[inline(always)]
    fn for_each_active(state: &[u64; WORDS], mask: &Row<WORDS>, mut visit: impl FnMut(usize)) {
        for word in 0..WORDS {
            let mut active = !state[word] & u64::from_le_bytes(mask[word]);
            while active != 0 {
                visit(word * 64 + active.trailing_zeros() as usize);
                active &= active - 1;
            }
        }
    }
}

impl<const WORDS: usize> Engine for ShiftOr<WORDS> {
    type State = [u64; WORDS];

    fn start(&self) -> Self::State {
        [u64::MAX; WORDS]
    }

    #[inline(always)]
    fn step(&self, state: &mut Self::State, byte: u8) -> bool {
        let ([barred, first, forks, finals], row) = (self.masks, &self.matrix[self.columns.classes.byte(byte.into())]);
        let (before, mut carry, mut ended) = (*state, 1, 0);
        for word in 0..WORDS {
            let [barred, first, row] = [barred, first, row].map(|row| u64::from_le_bytes(row[word]));
            state[word] = (before[word] << 1 | carry | barred) & !first | row;
            carry = before[word] >> 63;
        }
        Self::for_each_active(&before, forks, |fork| {
            for child in self.columns.lists.list(self.columns.jumps.get(fork)) {
                state[child / 64] &= !(1 << (child % 64)) | u64::from_le_bytes(row[child / 64]);
            }
        });
        for word in 0..WORDS {
            ended |= !state[word] & u64::from_le_bytes(finals[word]);
        }
        ended != 0
    }

    #[inline(always)]
    fn is_idle(&self, state: &Self::State) -> bool {
        state.iter().all(|&word| word == u64::MAX)
    }

    fn output(&self, state: &Self::State, cursor: &mut usize) -> Option<Output> {
        let mut best: Option<Output> = None;
        Self::for_each_active(state, &self.masks[3], |column| {
            let pattern = self.columns.lists.list(self.columns.patterns.get(column)).find(|pattern| pattern >= cursor);
            let output = pattern.map(|pattern| (pattern, self.columns.depths.get(column)));
            best =
                best.into_iter().chain(output).min_by_key(|&(pattern, length)| (pattern, core::cmp::Reverse(length)));
        });
        best.inspect(|output| *cursor = output.0 + 1)
    }
}
