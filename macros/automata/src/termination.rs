//! Whether a parse ends, and how soon.

use crate::RuleId;
use crate::grammar::{Grammar, Method};
use crate::pilot::Pilot;

/// What is known of the number of steps in a parse.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Bound {
    /// It is linear in the input.
    Linear,
    /// It is finite, and may be more than linear.
    Finite,
    /// Nothing.
    Unknown,
    /// These rules, in this order, can follow each other for ever.
    Cycle(Vec<RuleId>),
}

/// The bound for parses by `pilot`.
pub fn analyse(grammar: &Grammar, pilot: &Pilot) -> Bound {
    let is_unsettled = pilot.preferred.is_empty() && pilot.used_levels.is_empty();
    if grammar.is_context_free() && grammar.method != Method::Trie && is_unsettled {
        Bound::Linear
    } else {
        Bound::Unknown
    }
}
