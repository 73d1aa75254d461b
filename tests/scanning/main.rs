//! Scanning, searching and streams, through the macro.

mod agreement;
mod edges;
mod followers;
mod lazy;
mod phrases;
mod searching;
mod stateful;
mod streams;
#[path = "../support/mod.rs"]
mod support;
mod tokens;
mod windows;

use support::random::Random;

/// Up to `most` of `pieces`, end to end.
fn jumble(random: &mut Random, pieces: &[&str], most: usize) -> String {
    (0..random.below(most + 1)).map(|_| random.pick(pieces)).collect()
}
