//! Copies of a file with one token deleted, inserted or replaced, and how much of a tree such a copy keeps.

use crate::rng::Rng;
use std::collections::HashSet;
use std::ops::Range;

/// The inner nodes of a tree, each as its kind and its span.
pub type Nodes = Vec<(&'static str, Range<usize>)>;

/// A damaged copy.
pub struct Damaged {
    pub text: String,
    /// The bytes of the original that have been written over.
    replaced: Range<usize>,
    /// How many stand there now.
    length: usize,
}

impl Damaged {
    /// `text` with one of its `tokens` deleted, or with one of them put in before another or in its place.
    pub fn new(text: &str, tokens: &[Range<usize>], rng: &mut Rng) -> Self {
        let target = tokens[rng.below(tokens.len())].clone();
        let other = format!("{} ", &text[tokens[rng.below(tokens.len())].clone()]);
        let (replaced, new) = match rng.below(3) {
            0 => (target, ""),
            1 => (target.start..target.start, &*other),
            _ => (target, &*other),
        };
        Damaged { text: [&text[..replaced.start], new, &text[replaced.end..]].concat(), length: new.len(), replaced }
    }

    /// The share of the `sound` nodes that do not touch the damage and are among the `damaged` ones.
    pub fn survival(&self, sound: &Nodes, damaged: Nodes) -> f64 {
        let damaged: HashSet<_> = damaged.into_iter().collect();
        let Range { start, end } = self.replaced;
        let moved = |offset: usize| if offset < start { offset } else { offset - end + start + self.length };

        let apart: Vec<_> = sound.iter().filter(|(_, span)| span.end < start || span.start > end).collect();
        let kept = apart.iter().filter(|(kind, span)| damaged.contains(&(kind, moved(span.start)..moved(span.end))));
        if apart.is_empty() { 1.0 } else { kept.count() as f64 / apart.len() as f64 }
    }
}
