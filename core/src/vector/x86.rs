//! The vector instructions of x86-64: SSE2, which is always there, and AVX2, which may be.
#![allow(unsafe_code)]

use core::arch::x86_64::*;

/// Sixteen bytes. A comparison gives 255 for true and 0 for false.
#[derive(Clone, Copy)]
pub struct Narrow(__m128i);

// SAFETY, for each block below: the intrinsics need only SSE2, and this file is compiled only where that is on for the
// whole build. None but the load touches memory.
impl Narrow {
    #[inline(always)]
    pub fn load(bytes: &[u8; 16]) -> Self {
        // SAFETY: the load needs no alignment, and is of exactly `bytes`.
        Narrow(unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) })
    }

    #[inline(always)]
    pub fn splat(byte: u8) -> Self {
        Narrow(unsafe { _mm_set1_epi8(byte as i8) })
    }

    /// The sums, which wrap.
    #[inline(always)]
    pub fn add(self, other: Self) -> Self {
        Narrow(unsafe { _mm_add_epi8(self.0, other.0) })
    }

    #[inline(always)]
    pub fn and(self, other: Self) -> Self {
        Narrow(unsafe { _mm_and_si128(self.0, other.0) })
    }

    #[inline(always)]
    pub fn or(self, other: Self) -> Self {
        Narrow(unsafe { _mm_or_si128(self.0, other.0) })
    }

    #[inline(always)]
    pub fn equals(self, other: Self) -> Self {
        Narrow(unsafe { _mm_cmpeq_epi8(self.0, other.0) })
    }

    #[inline(always)]
    pub fn is_at_most(self, other: Self) -> Self {
        Narrow(unsafe { _mm_cmpeq_epi8(_mm_min_epu8(self.0, other.0), self.0) })
    }

    #[inline(always)]
    pub fn exceeds_signed(self, other: Self) -> Self {
        Narrow(unsafe { _mm_cmpgt_epi8(self.0, other.0) })
    }

    #[inline(always)]
    pub fn first_true(self) -> Option<usize> {
        first_lane(unsafe { _mm_movemask_epi8(self.0) })
    }

    #[inline(always)]
    pub fn first_false(self) -> Option<usize> {
        first_lane(unsafe { _mm_movemask_epi8(self.0) } ^ 0xffff)
    }
}

/// The widest vector in which each byte can be looked up in a table.
#[derive(Clone, Copy)]
pub struct Wide(__m256i);

impl Wide {
    pub const LANES: usize = 32;

    #[inline(always)]
    pub fn is_there() -> bool {
        #[cfg(feature = "std")]
        return std::is_x86_feature_detected!("avx2");
        #[cfg(not(feature = "std"))]
        return cfg!(target_feature = "avx2");
    }

    /// The first [`Wide::LANES`] of `bytes`.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn load(bytes: &[u8]) -> Self {
        let bytes = &bytes[..Self::LANES];
        // SAFETY: the load needs no alignment, and is of exactly `bytes`.
        Wide(unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) })
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn table(entries: &[u8; 16]) -> Self {
        Wide(_mm256_broadcastsi128_si256(Narrow::load(entries).0))
    }

    /// The entries of this table at `indices`, which are below 16.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn look_up(self, indices: Self) -> Self {
        Wide(_mm256_shuffle_epi8(self.0, indices.0))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn and(self, other: Self) -> Self {
        Wide(_mm256_and_si256(self.0, other.0))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn low_halves(self) -> Self {
        Wide(_mm256_and_si256(self.0, _mm256_set1_epi8(0x0f)))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn high_halves(self) -> Self {
        Wide(_mm256_srli_epi16(self.0, 4)).low_halves()
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn first_nonzero(self) -> Option<usize> {
        first_lane(!_mm256_movemask_epi8(_mm256_cmpeq_epi8(self.0, _mm256_setzero_si256())))
    }
}

/// The first lane that is set in `mask`, which has a bit for each.
#[inline(always)]
fn first_lane(mask: i32) -> Option<usize> {
    if mask == 0 { None } else { Some(mask.trailing_zeros() as usize) }
}
