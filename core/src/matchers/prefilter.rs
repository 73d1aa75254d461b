//! Skipping to where a match may start, by the first four bytes of the patterns.
//!
//! The patterns are dealt into eight buckets. A table for each half of each of those bytes has a bit for each bucket
//! that allows it, so a vector shuffle looks up 32 places at once.

use bistack_formats::matchers::{DEPTH, Halves};

/// What finds the places where a match may start.
#[derive(Clone, Copy, Debug)]
pub struct Prefilter {
    /// The tables.
    pub halves: Halves,
    /// Whether the low halves alone rule out nearly all places, so that the high halves seldom need a look.
    is_sharp: bool,
}

/// Stops using a prefilter that skips too little to pay for its calls.
#[derive(Clone, Copy, Debug)]
pub(super) struct Skipper<'p> {
    prefilter: Option<&'p Prefilter>,
    /// Bytes skipped, less the price of the calls.
    balance: usize,
}

impl<'p> Skipper<'p> {
    const PRICE: usize = 24;
    const MOST: usize = 4_096;

    #[inline]
    pub fn new(prefilter: Option<&'p Prefilter>) -> Self {
        Skipper { prefilter, balance: Self::MOST / 4 }
    }

    #[inline(always)]
    pub fn is_on(&self) -> bool {
        self.prefilter.is_some()
    }

    /// A place from `at` on, before which no match starts.
    #[inline(always)]
    pub fn skip(&mut self, haystack: &[u8], at: usize) -> usize {
        let Some(prefilter) = self.prefilter else { return at };
        let Some(next) = prefilter.find_by_vectors(haystack, at) else {
            // A byte at a time, it is slower than a table.
            self.prefilter = None;
            return at;
        };
        match (self.balance + (next - at)).min(Self::MOST).checked_sub(Self::PRICE) {
            Some(balance) => self.balance = balance,
            None => self.prefilter = None,
        }
        next
    }
}

impl Prefilter {
    /// How many of the 65,536 strings of low halves a sharp prefilter lets pass.
    const SHARP: usize = 32;

    /// The prefilter with these tables.
    pub const fn new(halves: Halves) -> Self {
        let (mut passed, mut bucket) = (0, 0);
        while bucket < u8::BITS {
            let (mut counts, mut cell) = ([0; DEPTH], 0);
            while cell < 16 * DEPTH {
                counts[cell / 16] += (halves[cell / 16][0][cell % 16] >> bucket & 1) as usize;
                cell += 1;
            }
            let [a, b, c, d] = counts;
            (passed, bucket) = (passed + a * b * c * d, bucket + 1);
        }
        Prefilter { halves, is_sharp: passed <= Self::SHARP }
    }

    /// The first place from `at` on where a match may start, or one near the end. `None` without the instructions.
    #[inline(always)]
    #[allow(unsafe_code, unused_variables)]
    fn find_by_vectors(&self, haystack: &[u8], at: usize) -> Option<usize> {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if avx2::is_there() {
            // SAFETY: the processor has AVX2.
            return Some(unsafe { avx2::find(self, haystack, at) });
        }
        None
    }
}

/// A target without SSE2, such as a kernel's or UEFI, does not save the vector registers and passes no values in them.
/// There they must not be touched, whatever the processor has.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unsafe_code)]
mod avx2 {
    use super::{DEPTH, Prefilter};
    use core::arch::x86_64::*;

    #[inline(always)]
    pub fn is_there() -> bool {
        #[cfg(feature = "std")]
        return std::is_x86_feature_detected!("avx2");
        #[cfg(not(feature = "std"))]
        return cfg!(target_feature = "avx2");
    }

    #[target_feature(enable = "avx2")]
    pub fn find(prefilter: &Prefilter, haystack: &[u8], mut at: usize) -> usize {
        // SAFETY: each load is unaligned, and of exactly the sixteen bytes of a table.
        let table = |table: &[u8; 16]| _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(table.as_ptr().cast()) });
        let (tables, mask) =
            (prefilter.halves.each_ref().map(|halves| halves.each_ref().map(table)), _mm256_set1_epi8(0x0f));
        let places = |buckets| !_mm256_movemask_epi8(_mm256_cmpeq_epi8(buckets, _mm256_setzero_si256()));
        while let Some(window) = haystack.get(at..).and_then(<[u8]>::first_chunk::<{ 32 + DEPTH - 1 }>) {
            let narrow = |mut buckets, half: usize| {
                for (offset, halves) in tables.iter().enumerate() {
                    // SAFETY: `offset` is below `DEPTH`, so these 32 bytes lie in the window.
                    let bytes = unsafe { _mm256_loadu_si256(window.as_ptr().add(offset).cast()) };
                    let indices = _mm256_and_si256(if half == 0 { bytes } else { _mm256_srli_epi16(bytes, 4) }, mask);
                    buckets = _mm256_and_si256(buckets, _mm256_shuffle_epi8(halves[half], indices));
                }
                buckets
            };
            let buckets = narrow(_mm256_set1_epi8(-1), 0);
            if !prefilter.is_sharp || places(buckets) != 0 {
                let candidates = places(narrow(buckets, 1));
                if candidates != 0 {
                    return at + candidates.trailing_zeros() as usize;
                }
            }
            at += 32;
        }
        at
    }
}
