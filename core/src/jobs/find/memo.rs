//! The exits that are known, by place.
//!
//! Nothing is noted until a long attempt has gone over a stretch and another enters it, so a text that is one phrase,
//! or has only short near misses, costs no memory here.

use super::{Exit, Input};
use crate::ground::ids::StateId;
use alloc::vec::Vec;
use core::ops::Range;

/// An attempt this short is cheaper to repeat than to remember.
const SHORT: usize = 64;

#[derive(Debug)]
struct Entry {
    key: (StateId, Input),
    exits: Range<usize>,
    /// One more than the index of the entry before it at its place.
    earlier: usize,
}

#[derive(Debug, Default)]
pub struct Memo {
    /// The places that long attempts have gone over.
    covered: Range<usize>,
    /// For each of them, as far as needed, one more than the index of its last entry.
    lasts: Vec<usize>,
    entries: Vec<Entry>,
    exits: Vec<Exit>,
}

impl Memo {
    pub fn covers(&self, at: usize) -> bool {
        self.covered.contains(&at)
    }

    pub fn note_attempt(&mut self, read: Range<usize>) {
        if read.len() > SHORT {
            self.covered.end = self.covered.end.max(read.end + 1);
        }
    }

    /// Forgets all if all lies before `at`, and tells whether it did.
    pub fn forget_before(&mut self, at: usize) -> bool {
        let is_behind = self.covered.end <= at;
        if is_behind {
            self.covered = at..at;
            self.lasts.clear();
            self.entries.clear();
            self.exits.clear();
        }
        is_behind
    }

    pub fn get(&self, at: usize, key: (StateId, Input)) -> Option<&[Exit]> {
        let entry = |number: usize| number.checked_sub(1).map(|index| &self.entries[index]);
        let mut entries =
            core::iter::successors(entry(*self.lasts.get(at - self.covered.start)?), |own| entry(own.earlier));
        entries.find(|entry| entry.key == key).map(|entry| &self.exits[entry.exits.clone()])
    }

    pub fn insert(&mut self, at: usize, key: (StateId, Input), exits: &[Exit]) {
        let place = at - self.covered.start;
        self.lasts.resize(self.lasts.len().max(place + 1), 0);
        let earlier = core::mem::replace(&mut self.lasts[place], self.entries.len() + 1);
        self.entries.push(Entry { key, exits: self.exits.len()..self.exits.len() + exits.len(), earlier });
        self.exits.extend_from_slice(exits);
    }
}
