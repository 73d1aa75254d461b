//! Searching for many patterns at once, by one of four algorithms.
//!
//! Each algorithm is an [`Engine`], which finds where matches end. The iterators over it are written once.

mod failure;
mod lanes;
mod leftmost;
mod nfa;
mod overlapping;
mod prefilter;
mod shift_or;
mod table;

pub use failure::AhoCorasick;
pub use lanes::{LANES, find_in_lanes, find_overlapping_in_lanes};
pub use nfa::Threads;
pub use overlapping::MatchStream;
pub use prefilter::Prefilter;
pub use shift_or::ShiftOr;
pub use table::PatternTable;

use crate::lexicon::{Lexicon, Scratch};
use bistack_formats::table::List;
use core::ops::Range;

/// A place where one of the patterns matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Match {
    pattern: usize,
    start: usize,
    end: usize,
}

impl Match {
    /// The number of the pattern, from 0 in the order written.
    #[inline]
    pub fn pattern(&self) -> usize {
        self.pattern
    }

    /// Its bytes in the haystack.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.start..self.end
    }
}

/// A pattern that ends at some place, and the length of its longest match there, or 0 if the engine does not know that.
pub type Output = (usize, usize);

/// An automaton in which every pattern starts at every place. Only bistack implements this.
pub trait Engine: 'static {
    /// What it remembers of the bytes so far.
    #[doc(hidden)]
    type State: Clone + core::fmt::Debug;

    /// The state before any byte.
    #[doc(hidden)]
    fn start(&self) -> Self::State;

    /// Reads `byte`, and tells whether a pattern ends with it.
    #[doc(hidden)]
    fn step(&self, state: &mut Self::State, byte: u8) -> bool;

    /// Whether no match is under way.
    #[doc(hidden)]
    fn is_idle(&self, state: &Self::State) -> bool;

    /// The next output of `state`, by ascending pattern. `cursor` is 0 for the first.
    #[doc(hidden)]
    fn output(&self, state: &Self::State, cursor: &mut usize) -> Option<Output>;
}

/// The output at `cursor` of a list of patterns and lengths.
#[inline(always)]
fn listed(mut outputs: List, cursor: &mut usize) -> Option<Output> {
    let pattern = outputs.nth(*cursor)?;
    *cursor += 2;
    Some((pattern, outputs.next()?))
}

/// The constant data of a `patterns!`.
#[derive(Debug)]
pub struct Searcher<E> {
    /// What finds the ends.
    pub engine: E,
    /// What skips the text in which no match starts.
    pub prefilter: Option<Prefilter>,
    /// How far a match reaches.
    pub reach: Reach,
}

/// What is known of the lengths of matches.
#[derive(Debug)]
pub enum Reach {
    /// The engine knows each, and none is longer than this.
    Known(usize),
    /// They have to be measured.
    Measured {
        /// All patterns, from where they start.
        forward: &'static Lexicon<'static>,
        /// The reversed patterns. Start `i` holds pattern `i`, if the engine does not know its length.
        backward: &'static Lexicon<'static>,
    },
}

impl<E: Engine> Searcher<E> {
    /// Whether all of `haystack` is a match.
    pub fn matches(&self, haystack: &[u8]) -> bool {
        match self.reach {
            Reach::Known(longest) if haystack.len() > longest => false,
            Reach::Known(_) => {
                let (mut state, mut cursor) = (self.engine.start(), 0);
                haystack.iter().fold(false, |_, &byte| self.engine.step(&mut state, byte))
                    && core::iter::from_fn(|| self.engine.output(&state, &mut cursor))
                        .any(|output| output.1 == haystack.len())
            }
            Reach::Measured { forward, .. } => {
                let found = forward.longest(0, haystack, 0, true, &mut Scratch::default());
                found.pattern.is_some() && found.end == haystack.len()
            }
        }
    }
}
