//! The table constructions and the driver against independent oracles, with no macro in between.

#[path = "../support/mod.rs"]
mod support;

mod advice;
mod attributes;
mod bison;
mod driver;
mod explanations;
mod fork_growth;
mod fork_precedence;
mod forks;
mod languages;
mod lookaheads;
mod merging;
mod operators;
mod oracle;
mod ordered;
mod papers;
mod preference;
mod sizes;
mod slides_pilot;
mod textbook;
mod top_down;

use support::METHODS;

/// The seeds for a test that needs `count` grammars. `BISTACK_SCALE=50` makes it a long run.
fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("BISTACK_SCALE").map_or(1, |scale| scale.parse().expect("a whole number"))
}
