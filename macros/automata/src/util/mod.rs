//! Data structures and graph algorithms that know nothing of grammars.
//!
//! Cargo builds macros unoptimised, where each iterator adaptor and each `Vec` index is a real call. The innermost loops
//! here are therefore `while` loops over slices.

mod bits;
mod graph;
mod hashed;
mod lean;
mod minimise;
mod sorted;

pub use bits::{BitMatrix, BitSet};
pub use graph::{Graph, Sieve};
pub use hashed::{Entry, Interner, Map, Set};
pub use lean::{Arrange, CollectVec, PushAll};
pub use minimise::{Transition, equivalent_states};
pub use sorted::{SortedMap, SortedSet};

/// The first and the last of each run of consecutive `numbers`, which ascend.
pub fn runs(numbers: impl IntoIterator<Item = usize>) -> Vec<(usize, usize)> {
    let mut runs: Vec<(usize, usize)> = Vec::new();
    for number in numbers {
        match runs.last_mut() {
            Some((_, last)) if *last + 1 == number => *last = number,
            _ => runs.push((number, number)),
        }
    }
    runs
}
