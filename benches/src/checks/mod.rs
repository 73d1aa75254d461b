//! Measurements that are no races.

mod memory;
mod scaling;

pub use memory::Counting;

/// A measurement that prints its own report.
pub struct Check {
    /// Its name on the command line.
    pub name: &'static str,
    /// Its report.
    pub run: fn() -> Result<String, String>,
}

/// Every check.
pub const CHECKS: &[Check] = &[
    Check { name: "scaling", run: scaling::run },
    Check { name: "memory", run: memory::run },
    Check { name: "calls", run: crate::calls::run },
    Check { name: "repairs", run: crate::repairs::run },
    Check { name: "build", run: crate::builds::json },
    Check { name: "large", run: crate::builds::large },
];
