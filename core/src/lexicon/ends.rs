//! Every end at which a walk matches, and not only the last.
//!
//! A search walks from every place of a text, also from those inside a long token. To keep that linear, walks that
//! reach a checkpoint in the same state share the rest of their way.

use super::conditions::Verdict;
use super::memo::{Memo, STRIDE};
use super::nesting::OnEnd;
use super::{Descent, Known, Lexicon, Pause, Walker};
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use bistack_formats::ids::PatternId;
use core::ops::Range;

/// The index of no stretch.
const NONE: usize = usize::MAX;

/// A text, and where it may be cut.
#[derive(Clone, Copy, Debug)]
pub struct Cuttable<'t> {
    /// All of it.
    pub bytes: &'t [u8],
    /// Whether a cut must lie between characters.
    pub is_text: bool,
}

impl Cuttable<'_> {
    fn can_cut(self, at: usize) -> bool {
        !self.is_text || self.bytes.get(at).is_none_or(|byte| byte & 0xc0 != 0x80)
    }

    /// The last cut before `at`, or else 0.
    pub fn cut_before(self, at: usize) -> usize {
        (0..at).rfind(|&cut| self.can_cut(cut)).unwrap_or(0)
    }

    /// The first cut after `at`.
    pub fn cut_after(self, at: usize) -> usize {
        (at + 1..).find(|&cut| self.can_cut(cut)).unwrap_or(at)
    }
}

/// For which inputs a match holds. They differ only where a pattern looks past its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holds {
    /// Wherever the input is cut from its end on.
    Always,
    /// Only if the input is cut at its end.
    AtCut,
    /// Perhaps if the input is cut before this offset.
    Before(usize),
    /// If the input is cut at this offset or later.
    From(usize),
}

/// Neighbouring ends at which the same patterns match. For `[a-z]+` on `abc`, one stretch has the ends 1 to 3.
#[derive(Clone, Debug)]
pub struct Stretch {
    /// The first of the ends.
    pub first: usize,
    /// The last of them.
    pub last: usize,
    /// For which inputs they match there.
    pub holds: Holds,
    /// Where its patterns are in [`Ends::patterns`].
    patterns: Range<usize>,
    /// The index of the next stretch of the same walk.
    next: usize,
}

/// A checkpoint that the walk at hand has passed.
#[derive(Clone, Copy, Debug)]
struct Checkpoint {
    position: usize,
    state: usize,
    /// The index of the stretch that holds the first match after it.
    stretch: usize,
}

/// The walks over one text.
#[derive(Debug)]
pub struct Ends<'e> {
    lexicon: &'e Lexicon<'e>,
    text: Cuttable<'e>,
    /// Whether a stretch lists all patterns that match, or only the one that wins.
    lists_losers: bool,
    walker: Walker,
    stretches: Vec<Stretch>,
    patterns: Vec<PatternId>,
    /// The memo refers to the stretches and patterns below these. Those above are the last walk's.
    kept_stretches: usize,
    kept_patterns: usize,
    /// For a state at a checkpoint, [`Checkpoint::stretch`].
    memo: Memo,
    /// A number for each state of the walker that was seen at a checkpoint. An NFA's states have none of their own.
    states: BTreeMap<(usize, Vec<u32>), usize>,
    passed: Vec<Checkpoint>,
    /// How far long walks have gone. Only below this are checkpoints noted, so a text of short tokens needs none.
    walked: usize,
    known: Known,
    descent: Descent,
}

impl<'e> Ends<'e> {
    /// No walk has been made yet.
    pub fn new(lexicon: &'e Lexicon<'e>, text: Cuttable<'e>, lists_losers: bool) -> Self {
        Ends {
            lexicon,
            text,
            lists_losers,
            walker: Walker::default(),
            stretches: Vec::new(),
            patterns: Vec::new(),
            kept_stretches: 0,
            kept_patterns: 0,
            memo: Memo::default(),
            states: BTreeMap::new(),
            passed: Vec::new(),
            walked: 0,
            known: Known::default(),
            descent: Descent::default(),
        }
    }

    /// Frees what is known if no walk from `at` on can use it.
    #[inline]
    pub fn forget_before(&mut self, at: usize) {
        if self.walked <= at && !self.states.is_empty() {
            let known = core::mem::take(&mut self.known);
            *self = Ends { known, ..Ends::new(self.lexicon, self.text, self.lists_losers) };
        }
    }

    /// The stretches of the patterns of `start` from `at`, from short to long, each with its patterns by priority.
    /// The ids of openers come after those, and [`Ends::descend`] goes on from them.
    pub fn walk(&mut self, start: usize, at: usize) -> impl Iterator<Item = (&Stretch, &[PatternId])> {
        let first = self.record_walk(start, at);
        let (stretches, patterns) = (&self.stretches, &self.patterns);
        core::iter::successors(stretches.get(first), |stretch| stretches.get(stretch.next))
            .map(|stretch| (stretch, &patterns[stretch.patterns.clone()]))
    }

    /// Reports each end of the pattern whose opener, that of `call`, ends at `position`.
    pub fn descend(&mut self, call: usize, position: usize, on_end: OnEnd) -> Pause {
        self.descent.begin(self.lexicon, call, position);
        self.descent.run(self.lexicon, self.text.bytes, true, &mut self.known, on_end)
    }

    /// The index of the first stretch, if there is any.
    fn record_walk(&mut self, start: usize, at: usize) -> usize {
        self.stretches.truncate(self.kept_stretches);
        self.patterns.truncate(self.kept_patterns);
        self.walker.begin(self.lexicon, start);
        let first = self.stretches.len();

        let mut position = at;
        while let Some((end, winner)) = self.walker.step(self.lexicon, self.text.bytes, position) {
            let is_checkpoint = position / STRIDE < end / STRIDE && end < self.walked;
            position = end;
            if self.lexicon.table.has_signals() {
                self.add_matches_by_what_follows(end);
            } else if let Some(winner) = winner {
                self.add_matches(winner, end);
            }
            if is_checkpoint && self.joins_earlier_walk(end) {
                break;
            }
        }

        if position - at > STRIDE {
            self.walked = self.walked.max(position);
        }
        if !self.passed.is_empty() {
            self.remember();
        }
        first
    }

    fn add_matches(&mut self, winner: PatternId, end: usize) {
        let listed = self.patterns.len();
        if self.lists_losers {
            self.walker.list_matches(self.lexicon, &mut self.patterns);
        } else {
            self.patterns.push(winner);
        }
        self.add_listed(listed, end, Holds::Always);
    }

    fn add_matches_by_what_follows(&mut self, end: usize) {
        let (lexicon, state) = (self.lexicon, self.walker.state);
        let listed = self.patterns.len();
        let since = self.list_where(state, end, |verdict, _| verdict.holds);
        if since == end {
            return self.add_listed(listed, end, Holds::Always);
        }

        self.patterns.truncate(listed);
        if since <= self.text.cut_after(end) {
            self.list_where(state, end, |_, start| lexicon.table.starts.get(start) >= lexicon.table.first_accepting);
            self.add_listed(listed, end, Holds::AtCut);
        } else {
            self.list_where(state, end, |verdict, _| verdict.holds || verdict.since > end);
            self.add_listed(listed, end, Holds::Before(since));
        }
        let listed = self.patterns.len();
        self.list_where(state, end, |verdict, _| verdict.holds);
        self.add_listed(listed, end, Holds::From(since));
    }

    /// Lists what `state` accepts at `end`, if its condition passes `test`, which also sees the start of that. Returns
    /// the cut from which on no verdict changes.
    fn list_where(&mut self, state: usize, end: usize, test: impl Fn(Verdict, usize) -> bool) -> usize {
        let mut since = end;
        for (id, condition) in self.lexicon.table.accepts_on_conditions(state) {
            let verdict = self.lexicon.verdict(condition, self.text.bytes, end, &mut self.known.verdicts);
            since = since.max(verdict.since);
            if condition.is_none_or(|start| test(verdict, start)) {
                self.patterns.push(PatternId::new(id));
            }
        }
        since
    }

    /// Adds the match at `end` of the patterns from the index `listed` on, if there are any.
    fn add_listed(&mut self, listed: usize, end: usize, holds: Holds) {
        let patterns = listed..self.patterns.len();
        if patterns.is_empty() {
            return;
        }

        let is_new = self.add(Stretch { first: end, last: end, holds, patterns, next: NONE });
        if !is_new {
            self.patterns.truncate(listed);
        }
    }

    /// Appends `stretch` to the walk at hand. False if it only makes the last one longer.
    fn add(&mut self, stretch: Stretch) -> bool {
        let index = self.stretches.len();
        // A match that needs more input does not outdo the one before it where the input is cut at its end.
        let continues = |last: &Stretch| {
            self.text.cut_after(last.last) == stretch.first
                && last.holds == stretch.holds
                && matches!(last.holds, Holds::Always | Holds::AtCut)
                && self.patterns[last.patterns.clone()] == self.patterns[stretch.patterns.clone()]
        };

        match self.stretches[self.kept_stretches..].last_mut() {
            Some(last) if continues(last) => {
                last.last = stretch.last;
                last.next = stretch.next;
            }
            Some(last) => {
                last.next = index;
                self.stretches.push(stretch);
            }
            None => self.stretches.push(stretch),
        }

        for checkpoint in self.passed.iter_mut().rev().take_while(|checkpoint| checkpoint.stretch == NONE) {
            checkpoint.stretch = self.stretches.len() - 1;
        }
        self.stretches.len() > index
    }

    /// If a walk has been in the same state at this checkpoint, takes over the rest of its stretches.
    fn joins_earlier_walk(&mut self, position: usize) -> bool {
        let count = self.states.len();
        let state = *self.states.entry(self.walker.fingerprint()).or_insert(count);
        let Some(known) = self.memo.get(state, position) else {
            self.passed.push(Checkpoint { position, state, stretch: NONE });
            return false;
        };

        if let Some(rest) = self.stretches.get(known).cloned() {
            self.add(Stretch { first: rest.first.max(self.text.cut_after(position)), ..rest });
        }
        true
    }

    #[cold]
    fn remember(&mut self) {
        self.kept_stretches = self.stretches.len();
        self.kept_patterns = self.patterns.len();
        for Checkpoint { position, state, stretch } in self.passed.drain(..) {
            self.memo.insert(state, position, stretch);
        }
    }
}
