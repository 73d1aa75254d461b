//! Finding the end of a run of bytes of one set, sixteen at a time where the processor can.

use crate::vector::{self, Chunk};
use bistack_formats::lexicon::{LANES, Stored};

/// A set of bytes, as inclusive ranges or as all but those.
#[derive(Clone, Copy, Debug)]
pub struct Run<const N: usize> {
    /// The ranges.
    pub ranges: [(u8, u8); N],
    /// Whether the ranges are the bytes that end the run.
    pub is_negated: bool,
}

impl<const N: usize> Run<N> {
    #[inline(always)]
    fn holds(&self, byte: u8) -> bool {
        self.ranges.iter().fold(false, |any, &(low, high)| any | (byte.wrapping_sub(low) <= high - low))
            != self.is_negated
    }

    #[inline(always)]
    fn end_bytewise(&self, bytes: &[u8], mut at: usize) -> usize {
        while bytes.get(at).is_some_and(|&byte| self.holds(byte)) {
            at += 1;
        }
        at
    }
}

/// The index of the first byte from `at` on that is not in `set`, if one step finds it. Otherwise, how far that got.
#[inline(always)]
pub fn run_step<const N: usize>(bytes: &[u8], at: usize, set: Run<N>) -> Result<usize, usize> {
    if !vector::IS_THERE {
        return Ok(set.end_bytewise(bytes, at));
    }
    // The end of the input is not worth code in each place.
    let Some(chunk) = Chunk::at(bytes, at) else { return Err(at) };
    match chunk.first_stop(&set.ranges, set.is_negated) {
        Some(stop) => Ok(at + stop),
        None => Err(at + LANES),
    }
}

/// The index of the first byte from `at` on that is not in `set`, or the length.
#[inline(always)]
pub fn run_end<const N: usize>(bytes: &[u8], mut at: usize, set: Run<N>) -> usize {
    while let Some(chunk) = Chunk::at(bytes, at) {
        match chunk.first_stop(&set.ranges, set.is_negated) {
            Some(stop) => return at + stop,
            None => at += LANES,
        }
    }
    set.end_bytewise(bytes, at)
}

/// Moves `at` over bytes of the set with this `index` among `sets`, as far as vectors can. The run may go on.
///
/// It does not stop inside a character, as the state that loops has no move on the bytes that continue one.
#[inline(always)]
pub(crate) fn stored_run_end(bytes: &[u8], from: usize, sets: &[u8], index: usize) -> usize {
    let mut at = from;
    let Some(set) = sets.get(index * size_of::<Stored>()..).and_then(<[u8]>::first_chunk) else { return at };
    while let Some(chunk) = Chunk::at(bytes, at) {
        match chunk.first_stored_stop(set) {
            Some(stop) => return at + stop,
            None => at += LANES,
        }
    }
    if at == from { at } else { start_of_character(bytes, at) }
}

/// Where the character of UTF-8 starts that holds the byte at `at`, which is at least 3.
#[cold]
fn start_of_character(bytes: &[u8], at: usize) -> usize {
    let is_start = |&index: &usize| bytes.get(index).is_none_or(|byte| byte & 0xc0 != 0x80);
    (at - 3..=at).rfind(is_start).unwrap_or(at)
}

#[cfg(test)]
mod tests {
    use super::{Run, run_end, run_step, stored_run_end};
    use alloc::vec::Vec;
    use bistack_formats::lexicon::store;

    #[test]
    fn a_stored_set_is_passed_over_as_far_as_vectors_reach() {
        let has_vectors = cfg!(any(target_arch = "x86_64", target_arch = "aarch64"));
        for ranges in [&[(b'a', b'a')][..], &[(0, 255)], &[(0, 0x1f), (b'a', b'z'), (0x7f, 0xc3), (255, 255)]] {
            for (byte, place) in (0..=255).flat_map(|byte| (3..35).map(move |place| (byte, place))) {
                let bytes: Vec<u8> = (0..40).map(|index| if index == place { byte } else { b'a' }).collect();
                let is_inside = ranges.iter().any(|&(low, high)| (low..=high).contains(&byte));
                let end = if is_inside { 35 } else { place };
                assert_eq!(stored_run_end(&bytes, 3, &store(ranges), 0), if has_vectors { end } else { 3 });
            }
        }
    }

    #[test]
    fn both_paths_stop_at_the_first_byte_outside_the_set() {
        let ranges = [(0, 0x1f), (b'"', b'"'), (0x7f, 0xc3)];
        for (is_negated, filler) in [(true, b'a'), (false, 0x80)] {
            let set = Run { ranges, is_negated };
            for (byte, place) in (0..=255).flat_map(|byte| (0..40).map(move |place| (byte, place))) {
                let bytes: Vec<u8> = (0..40).map(|index| if index == place { byte } else { filler }).collect();
                let is_inside = ranges.iter().any(|&(low, high)| (low..=high).contains(&byte)) != is_negated;
                let end = if is_inside || place < 3 { 40 } else { place };
                assert_eq!((run_end(&bytes, 3, set), set.end_bytewise(&bytes, 3)), (end, end));
                assert_eq!(run_step(&bytes, 3, set).unwrap_or_else(|at| run_end(&bytes, at, set)), end);
            }
        }
    }
}
