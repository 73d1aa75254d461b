//! Where choices come from: a fuzzer's bytes, or a seed. They are kept, so that a draft can be made again up to a point.

use alloc::vec::Vec;

pub(super) struct Dice {
    /// The state of Steele, Lea and Flood's SplitMix64.
    state: u64,
    /// The bytes that choose in its place, the next one last.
    bytes: Option<Vec<u8>>,
    rolls: Vec<u32>,
    /// How many of those the present draft has used.
    pub used: usize,
}

impl Dice {
    #[inline]
    pub fn seeded(seed: u64) -> Self {
        Dice { state: seed, bytes: None, rolls: Vec::new(), used: 0 }
    }

    /// The bytes choose the first draft, and are the seed of any later ones.
    #[inline]
    pub fn loaded(bytes: &[u8]) -> Self {
        let seed = bytes.iter().fold(0, |seed: u64, &byte| (seed ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
        Dice { bytes: Some(bytes.iter().rev().copied().collect()), ..Dice::seeded(seed) }
    }

    /// Whether the bytes have run out, so that the draft should end as soon as it can.
    #[inline]
    pub fn is_spent(&self) -> bool {
        self.bytes.as_ref().is_some_and(Vec::is_empty)
    }

    /// Begins another draft, whose first `kept` rolls are those of the last.
    #[inline]
    pub fn rewind(&mut self, kept: usize) {
        self.bytes = None;
        self.rolls.truncate(kept);
        self.used = 0;
    }

    /// A number below `bound`, or 0 if there is none.
    #[inline(always)]
    pub fn below(&mut self, bound: usize) -> usize {
        let roll = if self.used < self.rolls.len() {
            self.rolls[self.used]
        } else {
            let roll = self.roll(bound);
            self.rolls.push(roll);
            roll
        };
        self.used += 1;
        ((u64::from(roll) * bound as u64) >> 32) as usize
    }

    /// True once in `times`, and never for a byte of zero.
    #[inline(always)]
    pub fn once_in(&mut self, times: usize) -> bool {
        self.below(times) == times - 1
    }

    /// A fraction of 2³², fine enough to tell `bound` cases apart.
    #[inline(always)]
    fn roll(&mut self, bound: usize) -> u32 {
        if let Some(bytes) = &mut self.bytes {
            return roll_from(bytes, bound);
        }

        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ (self.state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed >> 32) as u32
    }
}

#[cold]
#[inline]
fn roll_from(bytes: &mut Vec<u8>, bound: usize) -> u32 {
    let mut roll = [0; 4];
    let needed = bound.saturating_sub(1).checked_ilog2().map_or(0, |bits| bits as usize / 8 + 1);
    roll.iter_mut().take(needed).for_each(|byte| *byte = bytes.pop().unwrap_or(0));
    u32::from_be_bytes(roll)
}
