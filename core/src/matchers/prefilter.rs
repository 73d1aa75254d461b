//! Skipping to where a match may start, by the first four bytes of the patterns.
//!
//! The patterns are dealt into eight buckets. A table for each half of each of those bytes has a bit for each bucket
//! that allows it, so a vector shuffle looks up 16 or 32 places at once.

use crate::vector::next_candidate;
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
        let Some(next) = next_candidate(&prefilter.halves, prefilter.is_sharp, haystack, at) else {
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
}

#[cfg(test)]
mod tests {
    extern crate std;

    use super::*;
    use alloc::vec::Vec;

    /// The tables in which each word has a bucket of its own.
    fn halves(words: &[&[u8; DEPTH]]) -> Halves {
        let mut halves = Halves::default();
        for (bucket, word) in words.iter().enumerate() {
            for ([by_low, by_high], byte) in halves.iter_mut().zip(*word) {
                by_low[usize::from(byte & 0x0f)] |= 1 << bucket;
                by_high[usize::from(byte >> 4)] |= 1 << bucket;
            }
        }
        halves
    }

    fn has_vectors() -> bool {
        #[cfg(target_arch = "x86_64")]
        return cfg!(target_feature = "avx2") || cfg!(feature = "std") && std::is_x86_feature_detected!("avx2");
        #[cfg(not(target_arch = "x86_64"))]
        return cfg!(target_arch = "aarch64");
    }

    #[test]
    fn vectors_stop_at_the_first_word_and_at_nothing_like_it() {
        let words =
            [b"abcd", b"\0\0\0\0", b"wxyz", b"\x80\x7f\xf0\x0f", b"1234", b"ABCD", b"....", b"\xff\xfe\xfd\xfc"];
        let halves = halves(&words);
        // Each word as it is, and with each of its bits wrong.
        let flips = || (0..32).map(|bit| 1 << bit).chain([0]);
        let probes = words.iter().flat_map(|word| flips().map(|flip: u32| u32::from_le_bytes(**word) ^ flip));
        for (probe, place) in probes.flat_map(|probe| (0..70).map(move |place| (probe, place))) {
            let mut haystack: Vec<u8> = [b' '; 140].into();
            haystack[place..place + DEPTH].copy_from_slice(&probe.to_le_bytes());
            haystack[90..90 + DEPTH].copy_from_slice(words[0]);
            let first = (3..).find(|&at| words.iter().any(|word| haystack[at..].starts_with(*word)));
            for is_sharp in [false, true] {
                let found = next_candidate(&halves, is_sharp, &haystack, 3);
                assert_eq!(found, if has_vectors() { first } else { None }, "{probe:08x} at {place}");
            }
        }
    }

    #[test]
    fn vectors_pass_no_word_at_the_end() {
        let halves = halves(&[b"abcd"]);
        for place in 0..100 {
            let haystack = [&[b' '; 100][..place], b"abcd"].concat();
            let Some(found) = next_candidate(&halves, true, &haystack, 0) else { return assert!(!has_vectors()) };
            assert!(found <= place && place - found < 32, "{found} for {place}");
        }
    }
}
