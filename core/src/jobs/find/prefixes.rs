//! What the scanner makes of the text at a place, for each end that the text might be cut at.
//!
//! Every place is tried, also those inside a long token, so walks that meet in one state share the rest of their way.

use crate::ground::ids::PatternId;
use crate::scanner::lexicon::{Lexicon, Walker};
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

/// Walks are compared at multiples of this.
const STRIDE: usize = 16;
const NONE: usize = usize::MAX;

/// The longest match for texts that are cut between its end and `limit`.
#[derive(Clone, Copy, Debug)]
pub struct Prefix {
    pub pattern: PatternId,
    pub end: usize,
    pub limit: usize,
}

/// Matches of one pattern that end at neighbouring characters. Of those, a search wants only the longest.
#[derive(Clone, Copy, Debug)]
struct Run {
    pattern: PatternId,
    first: usize,
    last: usize,
    /// The index of the next run of the same walk, or [`NONE`].
    next: usize,
}

type Checkpoint = (usize, (usize, Vec<u32>));

#[derive(Debug)]
pub struct Prefixes {
    is_text: bool,
    walker: Walker,
    runs: Vec<Run>,
    /// For a walk at a checkpoint, the index of the run that holds its next match.
    known: BTreeMap<Checkpoint, usize>,
    /// The end of the furthest long walk. Only below it are checkpoints noted.
    horizon: usize,
    /// How many runs the checkpoints refer to.
    kept: usize,
}

impl Prefixes {
    pub fn new(is_text: bool) -> Self {
        Prefixes { is_text, walker: Walker::default(), runs: Vec::new(), known: BTreeMap::new(), horizon: 0, kept: 0 }
    }

    #[inline]
    pub fn forget_before(&mut self, at: usize) {
        if self.horizon <= at && !self.known.is_empty() {
            (self.known, self.kept) = (BTreeMap::new(), 0);
        }
    }

    /// The prefixes at `at` that end by `limit`, from short to long.
    pub fn at(
        &mut self,
        lexicon: &Lexicon,
        start: usize,
        text: &[u8],
        at: usize,
        limit: usize,
    ) -> impl Iterator<Item = Prefix> {
        let first = self.walk(lexicon, start, text, at);
        let (this, runs) = (&*self, &self.runs);
        let floor = move |end: usize| (0..=end).rfind(|&end| this.can_cut(text, end)).unwrap_or(0);
        let chain =
            core::iter::successors(runs.get(first), |run| runs.get(run.next)).take_while(move |run| run.first <= limit);
        chain.map(move |run| {
            let limit = runs.get(run.next).map_or(limit, |next| floor(next.first - 1).min(limit));
            Prefix { pattern: run.pattern, end: run.last.min(limit), limit }
        })
    }

    /// The index of the first run, if there is any.
    fn walk(&mut self, lexicon: &Lexicon, start: usize, text: &[u8], at: usize) -> usize {
        self.runs.truncate(self.kept);
        self.walker.begin(lexicon, start);
        let (base, mut position) = (self.runs.len(), at);
        // The checkpoints passed, of which the first `settled` know their run.
        let (mut passed, mut settled) = (Vec::<(Checkpoint, usize)>::new(), 0);
        let mut add = |runs: &mut Vec<Run>, passed: &mut [(Checkpoint, usize)], run: Run| {
            let (count, follows) =
                (runs.len(), |last: &Run| self.is_text && text[last.last + 1..run.first].iter().all(is_following));
            match runs[base..].last_mut() {
                Some(last) if last.pattern == run.pattern && (last.last + 1 == run.first || follows(last)) => {
                    (last.last, last.next) = (run.last, run.next);
                }
                last => {
                    last.into_iter().for_each(|last| last.next = count);
                    runs.push(run);
                }
            }
            passed[settled..].iter_mut().for_each(|checkpoint| checkpoint.1 = runs.len() - 1);
            settled = passed.len();
        };
        while let Some((end, winner)) = self.walker.step(lexicon, text, position) {
            if let Some(pattern) = winner {
                add(&mut self.runs, &mut passed, Run { pattern, first: end, last: end, next: NONE });
            }
            if core::mem::replace(&mut position, end) / STRIDE < end / STRIDE && end < self.horizon {
                let checkpoint = (end, self.walker.fingerprint());
                let Some(&known) = self.known.get(&checkpoint) else {
                    passed.push((checkpoint, NONE));
                    continue;
                };
                if let Some(&run) = self.runs.get(known) {
                    let next_end = (end + 1..).find(|&end| self.can_cut(text, end)).unwrap_or(end);
                    add(&mut self.runs, &mut passed, Run { first: run.first.max(next_end), ..run });
                }
                break;
            }
        }
        if position - at > 2 * STRIDE {
            self.horizon = self.horizon.max(position);
        }
        if !passed.is_empty() {
            self.kept = self.runs.len();
            self.known.extend(passed);
        }
        base
    }

    fn can_cut(&self, text: &[u8], at: usize) -> bool {
        !self.is_text || !text.get(at).is_some_and(is_following)
    }
}

fn is_following(byte: &u8) -> bool {
    byte & 0xc0 == 0x80
}
