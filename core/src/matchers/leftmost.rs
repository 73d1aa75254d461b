//! The leftmost-longest matches, which do not overlap.

use super::overlapping::Progress;
use super::{Engine, Match, Reach, Searcher};
use crate::lexicon::{Lexicon, Scratch};
use core::cmp::Reverse;

impl<E: Engine> Searcher<E> {
    /// The match that starts first, of those the longest, and of those the first by number; then the same after it.
    #[inline]
    pub fn find_iter<'h>(&'static self, haystack: &'h [u8]) -> impl Iterator<Item = Match> + use<'h, E> {
        let (mut progress, mut scratch) = (Progress::new(self), Scratch::default());
        core::iter::from_fn(move || match self.reach {
            Reach::Known(longest) => loop {
                let found = progress.leftmost(haystack, longest);
                if found.is_some() || progress.at == haystack.len() {
                    return found;
                }
            },
            Reach::Measured { forward, .. } => progress.measured(haystack, forward, &mut scratch),
        })
    }
}

impl<E: Engine> Progress<E> {
    /// The next match, unless the haystack or the prefilter gives out first. None is longer than `longest`.
    #[inline(always)]
    pub fn leftmost(&mut self, haystack: &[u8], longest: usize) -> Option<Match> {
        if !self.advance(haystack) {
            return None;
        }
        let (engine, mut best) = (&self.searcher.engine, Match { pattern: 0, start: usize::MAX, end: 0 });
        loop {
            while let Some((pattern, length)) = self.output() {
                let found = Match { pattern, start: self.at - length, end: self.at };
                best = core::cmp::min_by_key(best, found, |found| (found.start, Reverse(found.end)));
            }
            // A match that starts as early, and is longer, may still be under way.
            match haystack.get(self.at) {
                Some(&byte) if self.at - best.start < longest && !engine.is_idle(&self.state) => {
                    (self.cursor, self.at) = (engine.step(&mut self.state, byte).then_some(0), self.at + 1);
                }
                _ => break,
            }
        }
        (self.state, self.at) = (engine.start(), best.end);
        Some(best)
    }

    /// The next match, by the scanner's longest match, whose memo keeps the time linear.
    fn measured(&mut self, haystack: &[u8], forward: &Lexicon, scratch: &mut Scratch) -> Option<Match> {
        loop {
            let start = Some(self.skipper.skip(haystack, self.at)).filter(|&start| start < haystack.len())?;
            let found = forward.longest(0, haystack, start, true, scratch);
            self.at = found.end.max(start + 1);
            if let Some(pattern) = found.pattern {
                return Some(Match { pattern: pattern.index(), start, end: found.end });
            }
        }
    }
}
