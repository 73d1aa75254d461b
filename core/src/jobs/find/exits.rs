//! The ways in which a state comes to be popped, and those that are known for each state and input.
//!
//! Nothing is noted until an attempt has cause to: a long one has gone over the same stretch before, or this one has
//! ways that may meet again. So a text that is one phrase, or has only short near misses, costs no memory here.

use super::input::{Input, Next};
use super::unwind::Unwinding;
use alloc::vec::Vec;
use bistack_formats::ids::StateId;
use core::ops::Range;

/// An attempt this short is cheaper to repeat than to remember.
const SHORT: usize = 64;
/// The index of no entry.
const NONE: usize = usize::MAX;

/// How a state comes to be popped: by a reduction, or else by acceptance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Exit {
    pub unwinding: Option<Unwinding>,
    pub input: Input,
}

impl Exit {
    pub fn accepted_end(&self) -> Option<usize> {
        if let (None, Next::Last(_, end)) = (self.unwinding, self.input.next) { Some(end) } else { None }
    }

    /// All but where the phrase ends, which has no bearing on what happens next.
    fn without_end(mut self) -> Self {
        if let Next::Last(_, end) = &mut self.input.next {
            *end = 0;
        }
        self
    }
}

/// Of the exits from `base` on that differ only in where the phrase ends, keeps the one that ends last.
pub fn keep_best(exits: &mut Vec<Exit>, base: usize) {
    exits[base..].sort_unstable();

    let mut kept = base;
    for index in base..exits.len() {
        let is_best = exits.get(index + 1).is_none_or(|next| next.without_end() != exits[index].without_end());
        if is_best {
            exits[kept] = exits[index];
            kept += 1;
        }
    }
    exits.truncate(kept);
}

#[derive(Debug)]
struct Entry {
    state: StateId,
    input: Input,
    /// Where its exits are in [`KnownExits::exits`].
    exits: Range<usize>,
    /// Whether they have been read since they were last set.
    was_read: bool,
    /// The index of the entry before it at its offset.
    earlier: usize,
}

#[derive(Debug, Default)]
pub struct KnownExits {
    /// The offsets that long attempts have gone over.
    covered: Range<usize>,
    /// Whether the attempt at hand notes all that it does.
    notes_all: bool,
    /// For each offset from the start of `covered`, as far as needed, the index of its last entry.
    lasts: Vec<usize>,
    entries: Vec<Entry>,
    exits: Vec<Exit>,
}

impl KnownExits {
    /// Whether exits on `input` are noted.
    pub fn covers(&self, input: Input) -> bool {
        self.notes_all || !matches!(input.next, Next::Last(..)) && self.covered.contains(&input.offset())
    }

    /// The attempt at hand goes two ways for the same cut. They may meet again, and each time that they did would
    /// double the work.
    pub fn note_branch(&mut self) {
        self.notes_all = true;
    }

    pub fn finish_attempt(&mut self, read: Range<usize>) {
        if read.len() > SHORT {
            self.covered.end = self.covered.end.max(read.end + 1);
        }
        self.notes_all = false;
    }

    pub fn is_all_before(&self, at: usize) -> bool {
        self.covered.end <= at
    }

    /// Forgets all. No input before `at` will be asked for again.
    pub fn restart_at(&mut self, at: usize) {
        self.covered = at..at;
        self.lasts.clear();
        self.entries.clear();
        self.exits.clear();
    }

    /// If the exits are still being worked out, as in a cycle of forks, these are the ones found so far.
    pub fn get(&mut self, state: StateId, input: Input) -> Option<&[Exit]> {
        let mut index = *self.lasts.get(input.offset() - self.covered.start)?;
        loop {
            let entry = self.entries.get_mut(index)?;
            if entry.state == state && entry.input == input {
                entry.was_read = true;
                return Some(&self.exits[entry.exits.clone()]);
            }
            index = entry.earlier;
        }
    }

    /// Adds an entry with no exits yet, and returns its index.
    pub fn begin(&mut self, state: StateId, input: Input) -> usize {
        let place = input.offset() - self.covered.start;
        if self.lasts.len() <= place {
            self.lasts.resize(place + 1, NONE);
        }

        self.entries.push(Entry { state, input, exits: 0..0, was_read: false, earlier: self.lasts[place] });
        self.lasts[place] = self.entries.len() - 1;
        self.lasts[place]
    }

    /// Gives the entry at `index` its exits. If fewer were read of it before, all that followed from that is forgotten, and
    /// its state and input are returned to be run again.
    pub fn finish(&mut self, index: usize, exits: &[Exit]) -> Option<(StateId, Input)> {
        let entry = &mut self.entries[index];
        if self.exits[entry.exits.clone()] == *exits {
            return None;
        }
        entry.exits = self.exits.len()..self.exits.len() + exits.len();
        self.exits.extend_from_slice(exits);

        let was_read = core::mem::take(&mut entry.was_read);
        if was_read {
            // A cycle reads no text, so it lies at one offset.
            self.lasts[entry.input.offset() - self.covered.start] = index;
        }
        was_read.then_some((entry.state, entry.input))
    }
}
