//! When a stream scans again a token that was cut short.
//!
//! The scanner starts such a token from its first byte, so doing that for each piece would take quadratic time. Waiting
//! too long would hold back a record that is complete. So the walk that ran out is carried on, over the new bytes alone,
//! and the scanner is called as soon as it ends. Where the scanner waits for something else, such as a `read_on!` block,
//! each piece pays for a fixed amount of scanning again.

use crate::lexicon::{Awaited, Descent, Known, Lexicon, Pause, Walker};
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
    descent: Descent,
    /// The descent that is watched: the end of its opener, and its call. Its position counts dropped bytes too.
    watched_call: Option<(usize, usize)>,
    /// The start of the condition at which that descent has paused.
    awaited_condition: Option<usize>,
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
        if unscanned <= SHORT {
            return true;
        }
        match scanner.scratch.awaited() {
            Some((Awaited::Condition(start), distance)) => {
                return !self.walk_goes_on(lexicon, (scanner.position + distance, start), source);
            }
            Some((Awaited::Closer(call), distance)) => {
                return !self.descent_goes_on(lexicon, (scanner.position + distance, call), source);
            }
            None => {}
        }
        match scanner.awaited_walk {
            Some(start) => !self.walk_goes_on(lexicon, (scanner.position, start), source),
            None if unscanned <= self.credit => {
                self.credit -= unscanned;
                true
            }
            None => false,
        }
    }

    /// Whether the pattern that `call` has opened is still open at the end of `source`.
    fn descent_goes_on(&mut self, lexicon: &Lexicon, call: (usize, usize), source: Source<[u8]>) -> bool {
        if self.watched_call.replace(call) != Some(call) {
            self.descent.begin(lexicon, call.1, call.0);
            self.awaited_condition = None;
        }
        if let Some(start) = self.awaited_condition
            && self.walk_goes_on(lexicon, (self.descent.position, start), source)
        {
            return true;
        }

        self.descent.position -= source.dropped;
        let pause = self.descent.run(lexicon, source.buffer, false, &mut Known::default(), &mut |_, _, _| false);
        self.descent.position += source.dropped;
        self.awaited_condition = if let Pause::Condition(start) = pause { Some(start) } else { None };
        pause != Pause::Done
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
