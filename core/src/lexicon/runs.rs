//! Finding the end of a run of bytes of one set, sixteen at a time where the processor can.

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
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if let Some(chunk) = bytes.get(at..at.wrapping_add(16)).and_then(<[u8]>::first_chunk) {
        return match sse2::stops(chunk, &set) {
            0 => Err(at + chunk.len()),
            stops => Ok(at + stops.trailing_zeros() as usize),
        };
    }
    // With vectors this is the end of the input, which is not worth code in each place.
    if cfg!(all(target_arch = "x86_64", target_feature = "sse2")) { Err(at) } else { Ok(set.end_bytewise(bytes, at)) }
}

/// The index of the first byte from `at` on that is not in `set`, or the length.
#[inline(always)]
pub fn run_end<const N: usize>(bytes: &[u8], at: usize, set: Run<N>) -> usize {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    let at = {
        let mut at = at;
        while let Some(chunk) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
            let stops = sse2::stops(chunk, &set);
            if stops != 0 {
                return at + stops.trailing_zeros() as usize;
            }
            at += chunk.len();
        }
        at
    };
    set.end_bytewise(bytes, at)
}

/// Moves `at` over bytes of the set with this `index` among `sets`, as far as vectors can. The run may go on.
#[inline(always)]
#[allow(unused, reason = "without vectors there is nothing to do")]
pub(crate) fn stored_run_end(bytes: &[u8], mut at: usize, sets: &[u8], index: usize) -> usize {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if let Some(set) = sets.get(index * size_of::<Stored>()..).and_then(<[u8]>::first_chunk) {
        while let Some(chunk) = bytes.get(at..at.wrapping_add(LANES)).and_then(<[u8]>::first_chunk) {
            match sse2::stored_stops(chunk, set) {
                0 => at += LANES,
                stops => return at + stops.trailing_zeros() as usize,
            }
        }
    }
    at
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unsafe_code)]
mod sse2 {
    use core::arch::x86_64::*;

    /// A bit for each byte of `chunk` that is not in `set`.
    #[inline(always)]
    pub fn stops<const N: usize>(chunk: &[u8; 16], set: &super::Run<N>) -> u32 {
        // SAFETY: SSE2 is on for the whole build, and the one load is unaligned and of exactly `chunk`.
        let inside = unsafe {
            let (chunk, splat) = (_mm_loadu_si128(chunk.as_ptr().cast()), |byte: u8| _mm_set1_epi8(byte as i8));
            let mut inside = _mm_setzero_si128();
            for &(low, high) in &set.ranges {
                let offset = _mm_sub_epi8(chunk, splat(low));
                let clamped = if low == high { _mm_setzero_si128() } else { _mm_min_epu8(offset, splat(high - low)) };
                inside = _mm_or_si128(inside, _mm_cmpeq_epi8(clamped, offset));
            }
            _mm_movemask_epi8(inside) as u32
        };
        if set.is_negated { inside } else { inside ^ 0xffff }
    }

    /// The same for a set from a table.
    #[inline(always)]
    pub fn stored_stops(chunk: &[u8; 16], set: &super::Stored) -> u32 {
        // SAFETY: SSE2 is on for the whole build. The load is unaligned and of exactly `chunk`, and any bytes are a vector.
        unsafe {
            let chunk = _mm_loadu_si128(chunk.as_ptr().cast());
            let vectors: [__m128i; 2 * bistack_formats::lexicon::STORED_RANGES] = core::mem::transmute(*set);
            let outside =
                |range: usize| _mm_cmpgt_epi8(_mm_add_epi8(chunk, vectors[2 * range]), vectors[2 * range + 1]);
            let outside_all =
                _mm_and_si128(_mm_and_si128(outside(0), outside(1)), _mm_and_si128(outside(2), outside(3)));
            _mm_movemask_epi8(outside_all) as u32
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Run, run_end, run_step, stored_run_end};
    use alloc::vec::Vec;
    use bistack_formats::lexicon::store;

    #[test]
    fn a_stored_set_is_passed_over_as_far_as_vectors_reach() {
        let has_vectors = cfg!(all(target_arch = "x86_64", target_feature = "sse2"));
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
