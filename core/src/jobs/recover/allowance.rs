//! The steps that trials may take for an error.
//!
//! The errors in a window of the latest tokens share a fixed number of them. So time is linear, and an error with no other
//! in the window before it is repaired as if it were the first.

use alloc::collections::VecDeque;

/// The length of the window in words, and the steps that its errors share.
const WINDOW: usize = 16_384;
const STEPS_PER_WINDOW: usize = 2_000_000;
/// Each error is charged at least this, so that a text which is full of errors gets the quickest search throughout.
const LEAST_CHARGE: usize = 8_000;
/// An error within so many words of the last is likely in garbage, where searching is of little use. Its steps count
/// several times.
const CLOSE: usize = 24;
const CLOSE_WEIGHT: usize = 4;
/// The steps that an error has in any case, for each word since the last.
const STEPS_PER_WORD: usize = 24;
/// How many frames of the stack it may look at: in any case, for each token since the last, and for so many steps left.
const FEW_FRAMES: usize = 256;
const FRAMES_PER_TOKEN: usize = 64;
const STEPS_PER_FRAME: usize = 256;

/// What one error has cost.
struct Charge {
    /// How many tokens the parser had taken by then.
    at: usize,
    steps: usize,
}

pub struct Allowance {
    symbols_per_word: usize,
    /// How many tokens of the input the parser has taken.
    tokens: usize,
    /// The errors in the window, the latest last, and the sum of their steps.
    charges: VecDeque<Charge>,
    charged: usize,
    /// How many tokens lie between the latest error and the one before it.
    gap: usize,
    /// The count of `tokens` at the latest error.
    latest: usize,
    /// The steps that it may still take before they add to its charge.
    prepaid: usize,
}

impl Allowance {
    pub fn new(symbols_per_word: usize) -> Self {
        Allowance { symbols_per_word, tokens: 0, charges: VecDeque::new(), charged: 0, gap: 0, latest: 0, prepaid: 0 }
    }

    /// Notes that the parser has taken more `tokens`.
    #[inline]
    pub fn pass(&mut self, tokens: usize) {
        self.tokens += tokens;
    }

    /// Begins the account of an error, or of a failure of code.
    pub fn begin_error(&mut self) {
        let window = WINDOW * self.symbols_per_word;
        while let Some(old) = self.charges.front()
            && self.tokens - old.at > window
        {
            self.charged -= old.steps;
            self.charges.pop_front();
        }
        self.gap = self.tokens - self.latest;
        self.latest = self.tokens;
        self.prepaid = LEAST_CHARGE;

        // More could not lower what is left, and the sum stays far from overflow.
        if self.charges.len() > STEPS_PER_WINDOW / LEAST_CHARGE {
            self.charged -= self.charges.pop_front().map_or(0, |old| old.steps);
        }
        self.charges.push_back(Charge { at: self.tokens, steps: LEAST_CHARGE });
        self.charged += LEAST_CHARGE;
    }

    /// Whether the latest error is the only one in the window.
    pub fn is_alone(&self) -> bool {
        self.charges.len() == 1
    }

    /// Charges the latest error with `steps`.
    pub fn spend(&mut self, steps: usize) {
        let is_close = !self.is_alone() && self.gap < CLOSE * self.symbols_per_word;
        let weighted = steps.saturating_mul(if is_close { CLOSE_WEIGHT } else { 1 });
        let unpaid = weighted.saturating_sub(self.prepaid);
        self.prepaid = self.prepaid.saturating_sub(weighted);
        if let Some(latest) = self.charges.back_mut() {
            let added = unpaid.min(STEPS_PER_WINDOW - latest.steps);
            latest.steps += added;
            self.charged += added;
        }
    }

    /// The steps that the latest error may take.
    pub fn steps(&self) -> usize {
        let earned = (self.gap / self.symbols_per_word).min(WINDOW) * STEPS_PER_WORD;
        STEPS_PER_WINDOW.saturating_sub(self.charged).max(earned)
    }

    /// How many frames from the top of the stack it may look at.
    pub fn frames(&self) -> usize {
        self.gap.saturating_mul(FRAMES_PER_TOKEN).saturating_add(FEW_FRAMES + self.steps() / STEPS_PER_FRAME)
    }
}
