//! The vector instructions of AArch64.
#![allow(unsafe_code)]

use core::arch::aarch64::*;

/// Sixteen bytes. A comparison gives 255 for true and 0 for false.
#[derive(Clone, Copy)]
pub struct Narrow(uint8x16_t);

// SAFETY, for each block below: the intrinsics need only NEON, and this file is compiled only where that is on for the
// whole build. None but the load touches memory.
impl Narrow {
    #[inline(always)]
    pub fn load(bytes: &[u8; 16]) -> Self {
        // SAFETY: the load needs no alignment, and is of exactly `bytes`.
        Narrow(unsafe { vld1q_u8(bytes.as_ptr()) })
    }

    #[inline(always)]
    pub fn splat(byte: u8) -> Self {
        Narrow(unsafe { vdupq_n_u8(byte) })
    }

    /// The sums, which wrap.
    #[inline(always)]
    pub fn add(self, other: Self) -> Self {
        Narrow(unsafe { vaddq_u8(self.0, other.0) })
    }

    #[inline(always)]
    pub fn and(self, other: Self) -> Self {
        Narrow(unsafe { vandq_u8(self.0, other.0) })
    }

    #[inline(always)]
    pub fn or(self, other: Self) -> Self {
        Narrow(unsafe { vorrq_u8(self.0, other.0) })
    }

    #[inline(always)]
    pub fn equals(self, other: Self) -> Self {
        Narrow(unsafe { vceqq_u8(self.0, other.0) })
    }

    #[inline(always)]
    pub fn is_at_most(self, other: Self) -> Self {
        Narrow(unsafe { vcleq_u8(self.0, other.0) })
    }

    #[inline(always)]
    pub fn exceeds_signed(self, other: Self) -> Self {
        Narrow(unsafe { vcgtq_s8(vreinterpretq_s8_u8(self.0), vreinterpretq_s8_u8(other.0)) })
    }

    #[inline(always)]
    pub fn first_true(self) -> Option<usize> {
        first_lane(self.mask())
    }

    #[inline(always)]
    pub fn first_false(self) -> Option<usize> {
        first_lane(!self.mask())
    }

    /// Four bits for each lane. No instruction gathers one bit of each, but this shift keeps the middle eight of each pair.
    #[inline(always)]
    fn mask(self) -> u64 {
        unsafe { vget_lane_u64(vreinterpret_u64_u8(vshrn_n_u16(vreinterpretq_u16_u8(self.0), 4)), 0) }
    }
}

/// The widest vector in which each byte can be looked up in a table.
#[derive(Clone, Copy)]
pub struct Wide(uint8x16_t);

impl Wide {
    pub const LANES: usize = 16;

    #[inline(always)]
    pub fn is_there() -> bool {
        true
    }

    /// The first [`Wide::LANES`] of `bytes`.
    #[inline]
    #[target_feature(enable = "neon")]
    pub fn load(bytes: &[u8]) -> Self {
        let bytes = &bytes[..Self::LANES];
        // SAFETY: the load needs no alignment, and is of exactly `bytes`.
        Wide(unsafe { vld1q_u8(bytes.as_ptr()) })
    }

    #[inline]
    #[target_feature(enable = "neon")]
    pub fn table(entries: &[u8; 16]) -> Self {
        Wide(Narrow::load(entries).0)
    }

    /// The entries of this table at `indices`, which are below 16.
    #[inline]
    #[target_feature(enable = "neon")]
    pub fn look_up(self, indices: Self) -> Self {
        Wide(vqtbl1q_u8(self.0, indices.0))
    }

    #[inline]
    #[target_feature(enable = "neon")]
    pub fn and(self, other: Self) -> Self {
        Wide(vandq_u8(self.0, other.0))
    }

    #[inline]
    #[target_feature(enable = "neon")]
    pub fn low_halves(self) -> Self {
        Wide(vandq_u8(self.0, vdupq_n_u8(0x0f)))
    }

    #[inline]
    #[target_feature(enable = "neon")]
    pub fn high_halves(self) -> Self {
        Wide(vshrq_n_u8(self.0, 4))
    }

    #[inline]
    #[target_feature(enable = "neon")]
    pub fn first_nonzero(self) -> Option<usize> {
        Narrow(vtstq_u8(self.0, self.0)).first_true()
    }
}

/// The first lane that is set in `mask`, which has four bits for each.
#[inline(always)]
fn first_lane(mask: u64) -> Option<usize> {
    if mask == 0 { None } else { Some(mask.trailing_zeros() as usize / 4) }
}
