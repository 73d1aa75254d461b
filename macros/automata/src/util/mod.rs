//! Data structures and graph algorithms that know nothing of grammars.
//!
//! Cargo builds macros unoptimised, where each iterator adaptor and each `Vec` index is a real call. The innermost loops
//! here are therefore `while` loops over slices.

mod bits;
mod graph;
mod lean;
mod minimise;
mod sorted;

pub use bits::{BitMatrix, BitSet};
pub use graph::{Graph, Sieve};
pub use lean::{Arrange, CollectVec};
pub use minimise::{Transition, equivalent_states};
pub use rustc_hash::{FxHashMap as Map, FxHashSet as Set};
pub use sorted::{SortedMap, SortedSet};

use std::hash::Hash;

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

/// Numbers distinct values in the order in which they are first seen.
#[derive(Clone, Debug)]
pub struct Interner<T> {
    numbers: Map<T, usize>,
    values: Vec<T>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { numbers: Map::default(), values: Vec::new() }
    }
}

impl<T: Clone + Eq + Hash> Interner<T> {
    /// The number of `value`.
    pub fn intern(&mut self, value: T) -> usize {
        *self.numbers.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() - 1
        })
    }

    /// Gives `value` a new number that [`Interner::intern`] never returns.
    pub fn push_apart(&mut self, value: T) -> usize {
        self.values.push(value);
        self.values.len() - 1
    }

    /// The values, by number.
    pub fn values(&self) -> &[T] {
        &self.values
    }
}
