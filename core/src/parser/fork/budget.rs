//! The bound on the resolver's work.
//!
//! Each token that is read in a fork earns steps, so forks that stay local never run out. What is left over is not saved beyond
//! the allowance of one fork, so that one which goes wrong late in a long input is stopped as soon as an early one.

use bistack_formats::ids::RuleId;

/// The steps have run out, at a reduction by this rule.
#[derive(Clone, Copy, Debug)]
pub struct Exhausted(pub RuleId);

#[derive(Clone, Copy, Debug)]
pub struct Steps {
    pub spent: u64,
    allowed: u64,
    /// Whether the caller has set the limit, which then holds for the whole parse.
    pub is_fixed: bool,
    /// The rule that was reduced last, to blame.
    pub rule: RuleId,
    /// The bytes that a fork was allowed, if those have run out.
    pub exceeded_memory: Option<usize>,
}

impl Steps {
    const PER_FORK: u64 = 10_000_000;
    const PER_TOKEN: u64 = 2_000;
    /// How many bytes the graph of one fork may hold, unless the caller has set the steps. A few readings fit at any length.
    const BYTES_PER_FORK: usize = 256 << 20;
    const BYTES_PER_TOKEN: usize = 512;

    pub fn new(limit: Option<u64>) -> Self {
        Steps {
            spent: 0,
            allowed: limit.unwrap_or(Self::PER_FORK),
            is_fixed: limit.is_some(),
            rule: RuleId::new(0),
            exceeded_memory: None,
        }
    }

    pub fn open_fork(&mut self) {
        if !self.is_fixed {
            self.allowed = self.allowed.min(self.spent + Self::PER_FORK);
        }
    }

    pub fn earn_token(&mut self) {
        if !self.is_fixed {
            self.allowed += Self::PER_TOKEN;
        }
    }

    /// Ends the budget if a graph of so many `bytes` is too large for so many `tokens`.
    pub fn hold(&mut self, bytes: usize, tokens: usize) -> Result<(), Exhausted> {
        let allowed = tokens.saturating_mul(Self::BYTES_PER_TOKEN).saturating_add(Self::BYTES_PER_FORK);
        if bytes > allowed && !self.is_fixed {
            self.exceeded_memory = Some(allowed);
            self.allowed = self.spent.saturating_sub(1);
        }
        self.spend(0)
    }

    /// The limit, once it has been passed.
    pub fn exceeded(&self) -> Option<u64> {
        (self.spent > self.allowed).then_some(self.allowed)
    }

    /// Counts `steps` that something else bounds.
    #[inline]
    pub fn add_free(&mut self, steps: u64) {
        self.spent += steps;
        self.refund(steps);
    }

    /// Gives back `steps`, whose number something else bounds.
    #[inline]
    pub fn refund(&mut self, steps: u64) {
        if !self.is_fixed {
            self.allowed += steps;
        }
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.spent += steps as u64;
        if self.spent <= self.allowed { Ok(()) } else { Err(Exhausted(self.rule)) }
    }
}
