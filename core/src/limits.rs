//! The bounds on a parse.

use bistack_formats::table::Table;

/// The limits that a caller can change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// The most rules that may be open at once.
    pub depth: usize,
    /// The most reductions, where the caller has set that.
    pub steps: Option<u64>,
}

impl Limits {
    /// The limits of a parser on which none were set.
    pub const DEFAULT: Self = Limits { depth: 10_000, steps: None };
}

/// Counts reductions, for grammars that are not known to finish in linear time.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// The reductions made so far.
    pub spent: u64,
    base: u64,
    per_token: u64,
    tokens: u64,
}

impl Budget {
    /// The steps that a parse may take by default.
    pub const BASE: u64 = 10_000_000;
    /// Those that each token adds.
    pub const PER_TOKEN: u64 = 1_000;
    /// The stacks may hold one symbol more than was read for every so many steps allowed.
    const STEPS_PER_SYMBOL: u64 = 10;

    /// The budget for a parse by `table`.
    pub fn of(table: &Table, limits: Limits) -> Self {
        Budget::new(table.budgeted != 0, limits.steps)
    }

    /// A budget of `steps`, or else the default one if `needed`.
    pub fn new(needed: bool, steps: Option<u64>) -> Self {
        let (base, per_token) = match steps {
            Some(steps) => (steps, 0),
            None if needed => (Self::BASE, Self::PER_TOKEN),
            None => (u64::MAX, 0),
        };
        Budget { spent: 0, base, per_token, tokens: 0 }
    }

    /// A budget of `base` steps, and `per_token` more for each token.
    pub fn growing(base: u64, per_token: u64) -> Self {
        Budget { spent: 0, base, per_token, tokens: 0 }
    }

    /// A budget of exactly `steps`, which does not bound the size of the stacks.
    pub fn of_trial(steps: u64) -> Self {
        Budget { spent: 0, base: steps, per_token: 0, tokens: u64::from(u32::MAX) }
    }

    /// Whether steps are counted at all.
    #[inline(always)]
    pub fn is_limited(&self) -> bool {
        self.base != u64::MAX
    }

    /// Notes that `tokens` more input symbols were read.
    #[inline(always)]
    pub fn earn(&mut self, tokens: u64) {
        self.tokens += tokens;
    }

    /// The reductions allowed for the input read so far.
    #[inline(always)]
    pub fn allowed(&self) -> u64 {
        self.base.saturating_add(self.per_token.saturating_mul(self.tokens))
    }

    /// Pays for one reduction while the two stacks hold `symbols`. False if that is over the budget.
    #[inline(always)]
    pub fn spend(&mut self, symbols: usize) -> bool {
        if !self.is_limited() {
            return true;
        }
        self.spent += 1;
        let room = self.allowed().max(Self::BASE) / Self::STEPS_PER_SYMBOL;
        self.spent <= self.allowed() && symbols as u64 <= self.tokens + room
    }
}
