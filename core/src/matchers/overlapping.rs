//! Every end of every pattern, in a haystack or in a stream.

use super::prefilter::Skipper;
use super::{Engine, Match, Reach, Searcher};
use crate::lexicon::{Lexicon, Walker};
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

/// Backward walks are compared at multiples of this, once they are longer.
const STRIDE: usize = 32;

/// A search in progress. It does not hold the haystack.
#[derive(Debug)]
pub(super) struct Progress<E: Engine> {
    pub searcher: &'static Searcher<E>,
    pub state: E::State,
    /// How much of the haystack is read.
    pub at: usize,
    /// How far the outputs of the state are reported, unless all are.
    pub cursor: Option<usize>,
    pub skipper: Skipper<'static>,
}

impl<E: Engine> Progress<E> {
    #[inline]
    pub fn new(searcher: &'static Searcher<E>) -> Self {
        let skipper = Skipper::new(searcher.prefilter.as_ref());
        Progress { searcher, state: searcher.engine.start(), at: 0, cursor: None, skipper }
    }

    /// The next output of the state at hand.
    #[inline(always)]
    pub fn output(&mut self) -> Option<(usize, usize)> {
        let output = self.searcher.engine.output(&self.state, self.cursor.as_mut()?);
        if output.is_none() {
            self.cursor = None;
        }
        output
    }

    /// Reads on to the next end of a pattern, and tells whether it got to one. It also stops where the prefilter does.
    #[inline(always)]
    pub fn advance(&mut self, haystack: &[u8]) -> bool {
        let (engine, is_skipping, mut at, mut ends) = (&self.searcher.engine, self.skipper.is_on(), self.at, false);
        while !ends && self.skipper.is_on() == is_skipping {
            if is_skipping && engine.is_idle(&self.state) {
                at = self.skipper.skip(haystack, at);
            }
            let Some(&byte) = haystack.get(at) else { break };
            (ends, at) = (engine.step(&mut self.state, byte), at + 1);
        }
        (self.at, self.cursor) = (at, ends.then_some(0));
        ends
    }

    #[inline(always)]
    fn next(&mut self, haystack: &[u8]) -> Option<(usize, usize)> {
        loop {
            if let Some(output) = self.output() {
                return Some(output);
            } else if !self.advance(haystack) && self.at == haystack.len() {
                return None;
            }
        }
    }
}

/// Finds the leftmost starts of matches whose lengths vary. Long walks that meet share their result.
#[derive(Default)]
struct Starts {
    walker: Walker,
    known: BTreeMap<Checkpoint, Option<usize>>,
}

type Checkpoint = (usize, usize, (usize, Vec<u32>));

impl Starts {
    fn find(&mut self, backward: &Lexicon, pattern: usize, haystack: &[u8], end: usize) -> usize {
        let (mut leftmost, mut passed) = (end, Vec::new());
        self.walker.begin(backward, pattern);
        for at in (0..end).rev() {
            let Some((_, winner)) = self.walker.step(backward, &haystack[at..=at], 0) else { break };
            leftmost = winner.map_or(leftmost, |_| at);
            if at % STRIDE == 0 && end - at > STRIDE {
                let checkpoint = (at, pattern, self.walker.fingerprint());
                if let Some(known) = self.known.get(&checkpoint) {
                    leftmost = known.unwrap_or(leftmost);
                    break;
                }
                passed.push(checkpoint);
            }
        }
        for checkpoint in passed {
            let start = Some(leftmost).filter(|&start| start <= checkpoint.0);
            self.known.insert(checkpoint, start);
        }
        leftmost
    }
}

impl<E: Engine> Searcher<E> {
    /// Every end of every pattern, by end and then by number, each with its leftmost start.
    #[inline]
    pub fn find_overlapping<'h>(&'static self, haystack: &'h [u8]) -> impl Iterator<Item = Match> + use<'h, E> {
        let (mut progress, mut starts) = (Progress::new(self), Starts::default());
        core::iter::from_fn(move || {
            let ((pattern, length), end) = (progress.next(haystack)?, progress.at);
            let start = match self.reach {
                Reach::Measured { backward, .. } if length == 0 => starts.find(backward, pattern, haystack, end),
                _ => end - length,
            };
            Some(Match { pattern, start, end })
        })
    }

    /// A search of a haystack that comes in pieces. The engine must know all lengths.
    pub fn stream(&'static self) -> MatchStream<E> {
        MatchStream { progress: Progress::new(self), before: 0 }
    }
}

/// A search of a haystack that comes in pieces. It keeps none of them.
#[derive(Debug)]
pub struct MatchStream<E: Engine> {
    progress: Progress<E>,
    /// How many bytes the earlier pieces had.
    before: usize,
}

/// The matches of one piece. What is not asked for is still read when this is dropped.
struct Piece<'s, E: Engine, P: AsRef<[u8]>> {
    stream: &'s mut MatchStream<E>,
    piece: P,
}

impl<E: Engine> MatchStream<E> {
    /// The matches that end in `piece`, as `find_overlapping` gives them. Spans count from the start of the first piece.
    ///
    /// A match that ends beyond `usize::MAX`, as one can on a 32-bit machine, is given as if it ended there.
    pub fn feed<P: AsRef<[u8]>>(&mut self, piece: P) -> impl Iterator<Item = Match> {
        (self.progress.at, self.progress.skipper) = (0, Skipper::new(self.progress.searcher.prefilter.as_ref()));
        Piece { stream: self, piece }
    }
}

impl<E: Engine, P: AsRef<[u8]>> Iterator for Piece<'_, E, P> {
    type Item = Match;

    #[inline]
    fn next(&mut self) -> Option<Match> {
        let (pattern, length) = self.stream.progress.next(self.piece.as_ref())?;
        let end = self.stream.before.saturating_add(self.stream.progress.at);
        Some(Match { pattern, start: end - length, end })
    }
}

impl<E: Engine, P: AsRef<[u8]>> Drop for Piece<'_, E, P> {
    fn drop(&mut self) {
        self.by_ref().for_each(drop);
        self.stream.before = self.stream.before.saturating_add(self.stream.progress.at);
    }
}
