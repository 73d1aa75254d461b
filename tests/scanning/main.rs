//! Scanning, searching and streams, through the macro.

mod agreement;
mod edges;
mod lazy;
mod lookaheads;
mod lookalikes;
mod nesting;
mod oracle;
mod phrases;
mod rivals;
mod searching;
mod shortcuts;
mod skips;
mod stateful;
mod steering;
mod stream_memory;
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

/// The errors of the grammar whose items are `text`, one after the other.
fn refusal(text: &str) -> String {
    let errors = bistack_expand::tables(text).err().unwrap_or_default();
    errors.iter().map(ToString::to_string).collect()
}
