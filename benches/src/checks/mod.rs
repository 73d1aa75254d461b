//! Measurements of bistack alone.

mod memory;
mod scaling;

pub use memory::Counting;

/// A measurement with no peer.
pub struct Check {
    /// Its name on the command line.
    pub name: &'static str,
    /// Its report.
    pub run: fn() -> Result<String, String>,
}

/// Every check.
pub const CHECKS: &[Check] =
    &[Check { name: "scaling", run: scaling::run }, Check { name: "memory", run: memory::run }];
