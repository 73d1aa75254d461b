//! Šturc's table: one lookup for each byte.

use super::{Engine, Output, listed};
use bistack_formats::table::Cells;

/// A table whose states take `WIDTH` bytes each. State 0 is the start, and those with outputs come last.
#[derive(Debug)]
pub struct PatternTable<const WIDTH: usize> {
    classes: &'static [u8; 256],
    /// A row has room for two to this power of classes.
    shift: u32,
    pub(super) first_final: usize,
    moves: &'static [[u8; WIDTH]],
    /// For each final state where its list of outputs is, and then those lists.
    outputs: Cells<'static>,
}

impl<const WIDTH: usize> PatternTable<WIDTH> {
    /// Reads the classes, the shift, the first final state in four bytes, a section of outputs, and the moves.
    pub const fn new(bytes: &'static [u8]) -> Self {
        let Some((classes, [shift, a, b, c, d, rest @ ..])) = bytes.split_first_chunk() else { return Self::NONE };
        let (first_final, (outputs, moves)) = (u32::from_le_bytes([*a, *b, *c, *d]) as usize, Cells::split(rest));
        PatternTable { classes, shift: *shift as u32, first_final, moves: moves.as_chunks().0, outputs }
    }

    /// The table of no pattern.
    const NONE: Self =
        PatternTable { classes: &[0; 256], shift: 0, first_final: 1, moves: &[[0; WIDTH]], outputs: Cells::NONE };

    /// Where `state` goes on `byte`.
    #[inline(always)]
    pub fn next(&self, state: usize, byte: u8) -> usize {
        let mut cell = [0; 4];
        cell[..WIDTH]
            .copy_from_slice(&self.moves[(state << self.shift) + usize::from(self.classes[usize::from(byte)])]);
        u32::from_le_bytes(cell) as usize
    }
}

impl<const WIDTH: usize> Engine for PatternTable<WIDTH> {
    type State = usize;

    #[inline(always)]
    fn start(&self) -> usize {
        0
    }

    #[inline(always)]
    fn step(&self, state: &mut usize, byte: u8) -> bool {
        *state = self.next(*state, byte);
        *state >= self.first_final
    }

    #[inline(always)]
    fn is_idle(&self, state: &usize) -> bool {
        *state == 0
    }

    #[inline(always)]
    fn output(&self, state: &usize, cursor: &mut usize) -> Option<Output> {
        listed(self.outputs.list(self.outputs.get(state - self.first_final)), cursor)
    }
}
