//! When a stream scans again a token that was cut short.
//!
//! The scanner starts such a token from its first byte, so doing that for each piece would take quadratic time. Waiting
//! too long would hold back a record that is complete. So the walk that ran out is carried on, over the new bytes alone,
//! and the scanner is called as soon as it ends. Where the scanner waits for something else, such as a `read_on!` block,
//! each piece pays for a fixed amount of scanning again.

use crate::lexicon::{Lexicon, Walker};
use crate::scanner::Scanner;
use crate::text::Source;

/// A token this short is cheaper to scan again than to watch.
const SHORT: usize = 64;
const CREDIT_PER_PIECE: usize = 1 << 16;
const CREDIT_PER_BYTE: usize = 4;

#[derive(Debug, Default)]
pub(super) struct Rescans {
    walker: Walker,
    /// The walk that the walker is on: the offset at which it began, and its start in the lexicon.
    watched: Option<(usize, usize)>,
    /// The offset that it has got to.
    reached: usize,
    /// How many bytes may be scanned again.
    credit: usize,
}

impl Rescans {
    /// Notes that a piece of `length` bytes has come.
    pub fn earn(&mut self, length: usize) {
        let earned = length.saturating_mul(CREDIT_PER_BYTE).saturating_add(CREDIT_PER_PIECE);
        self.credit = self.credit.saturating_add(earned);
    }

    /// Whether `scanner` is to go on, now that `source` has parsed.
    pub fn is_due(&mut self, lexicon: &Lexicon, scanner: &Scanner, source: Source<[u8]>) -> bool {
        let unscanned = source.end() - scanner.position;
        match scanner.awaited_walk {
            _ if unscanned <= SHORT => true,
            Some(start) => !self.walk_goes_on(lexicon, (scanner.position, start), source),
            None if unscanned <= self.credit => {
                self.credit -= unscanned;
                true
            }
            None => false,
        }
    }

    /// Whether `walk` takes all of `source`, and could take more.
    fn walk_goes_on(&mut self, lexicon: &Lexicon, walk: (usize, usize), source: Source<[u8]>) -> bool {
        if self.watched.replace(walk) != Some(walk) {
            self.walker.begin(lexicon, walk.1);
            self.reached = walk.0;
        }
        while self.reached < source.end() {
            let Some((next, _)) = self.walker.step(lexicon, source.buffer, self.reached - source.dropped) else {
                self.watched = None;
                return false;
            };
            self.reached = source.dropped + next;
        }
        self.walker.has_way_on(lexicon)
    }
}
