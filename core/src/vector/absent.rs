//! What stands for `scans.rs` on a target with no vectors. Callers then go a byte at a time.

use bistack_formats::lexicon::Stored;
use bistack_formats::matchers::Halves;

pub const IS_THERE: bool = false;

#[derive(Clone, Copy)]
pub enum Chunk {}

impl Chunk {
    #[inline(always)]
    pub fn at(_: &[u8], _: usize) -> Option<Self> {
        None
    }

    pub fn first_stop(self, _: &[(u8, u8)], _: bool) -> Option<usize> {
        match self {}
    }

    pub fn first_stored_stop(self, _: &Stored) -> Option<usize> {
        match self {}
    }
}

#[inline(always)]
pub fn next_candidate(_: &Halves, _: bool, _: &[u8], _: usize) -> Option<usize> {
    None
}
