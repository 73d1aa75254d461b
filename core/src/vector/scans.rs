//! The scans, for any processor that has vectors.

use super::instructions::{Narrow, Wide};
use bistack_formats::lexicon::{LANES, Stored};
use bistack_formats::matchers::{DEPTH, Halves};

/// Whether this target has vectors.
pub const IS_THERE: bool = true;

/// [`LANES`] bytes of the input.
#[derive(Clone, Copy)]
pub struct Chunk(Narrow);

impl Chunk {
    /// The chunk that starts at index `at`, if enough bytes are left.
    #[inline(always)]
    pub fn at(bytes: &[u8], at: usize) -> Option<Self> {
        let chunk = bytes.get(at..at.wrapping_add(LANES))?.first_chunk()?;
        Some(Chunk(Narrow::load(chunk)))
    }

    /// The index of the first byte that is outside all the inclusive `ranges`, or inside one if `is_negated`.
    #[inline(always)]
    pub fn first_stop<const N: usize>(self, ranges: &[(u8, u8); N], is_negated: bool) -> Option<usize> {
        let mut inside = Narrow::splat(0);
        for &(low, high) in ranges {
            let in_range = if low == high {
                self.0.equals(Narrow::splat(low))
            } else {
                self.0.add(Narrow::splat(low.wrapping_neg())).is_at_most(Narrow::splat(high - low))
            };
            inside = inside.or(in_range);
        }
        if is_negated { inside.first_true() } else { inside.first_false() }
    }

    /// The index of the first byte that is not in a set from a table.
    #[inline(always)]
    pub fn first_stored_stop(self, set: &Stored) -> Option<usize> {
        let vectors = set.as_chunks().0;
        let front = self.is_outside(vectors, 0).and(self.is_outside(vectors, 1));
        let back = self.is_outside(vectors, 2).and(self.is_outside(vectors, 3));
        front.and(back).first_true()
    }

    /// Which bytes are outside the stored range with this index.
    #[inline(always)]
    fn is_outside(self, vectors: &[[u8; LANES]], range: usize) -> Narrow {
        self.0.add(Narrow::load(&vectors[2 * range])).exceeds_signed(Narrow::load(&vectors[2 * range + 1]))
    }
}

/// The first place from `at` on that a bucket of `halves` allows, or one near the end. `None` without the instructions.
///
/// With `is_sharp`, the high halves are looked at only where the low ones allow a place.
#[inline(always)]
#[allow(unsafe_code)]
pub fn next_candidate(halves: &Halves, is_sharp: bool, haystack: &[u8], at: usize) -> Option<usize> {
    if !Wide::is_there() {
        return None;
    }
    // SAFETY: the processor has the instructions of `Wide`, which are all that `search` enables.
    Some(unsafe { search(halves, is_sharp, haystack, at) })
}

#[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2"))]
#[cfg_attr(target_arch = "aarch64", target_feature(enable = "neon"))]
fn search(halves: &Halves, is_sharp: bool, haystack: &[u8], mut at: usize) -> usize {
    let tables = halves.each_ref().map(|[low, high]| [Wide::table(low), Wide::table(high)]);
    while let Some(window) = haystack.get(at..).and_then(<[u8]>::first_chunk::<{ Wide::LANES + DEPTH - 1 }>) {
        let mut buckets = Wide::table(&[u8::MAX; 16]);
        for (offset, [by_low, _]) in tables.iter().enumerate() {
            buckets = buckets.and(by_low.look_up(Wide::load(&window[offset..]).low_halves()));
        }
        if !is_sharp || buckets.first_nonzero().is_some() {
            for (offset, [_, by_high]) in tables.iter().enumerate() {
                buckets = buckets.and(by_high.look_up(Wide::load(&window[offset..]).high_halves()));
            }
            if let Some(index) = buckets.first_nonzero() {
                return at + index;
            }
        }
        at += Wide::LANES;
    }
    at
}
