//! What the scanner's step would match at a place, for each end that the input might be cut at.
//!
//! With the tokens `1` and `1.5`, the text `1.5` has two prefixes: `1` if it is cut after one or two bytes, and all of it
//! otherwise. The phrase search needs these, as a phrase may end anywhere.
//!
//! The contextual scanner's choice depends on the whole stack, which the search does not have. So the prefixes are
//! those that it could choose on any stack with the same top. There may also be too many where a pattern nests or looks
//! past its end.

use crate::lexicon::{Cuttable, Ends, Holds, Lexicon, Pause};
use alloc::vec::Vec;
use bistack_formats::ids::{ModeId, PatternId, StateId, SymbolId};
use bistack_formats::lexicon::{Call, Signal};
use bistack_formats::vocabulary::{Vocabulary, continues_word};
use core::ops::Range;

/// The match for the inputs that are cut between `end` and `limit`. It has not yet read on.
#[derive(Clone, Copy, Debug)]
pub struct Prefix {
    /// What matches.
    pub pattern: PatternId,
    /// Where the match ends.
    pub end: usize,
    /// The last cut that leaves no room for a better match.
    pub limit: usize,
    /// An input that is cut from here up to `end` has a match of the same pattern that ends at the cut.
    pub shortest: usize,
}

/// What is known of a parser whose stack is not.
#[derive(Clone, Copy)]
pub struct TopState<'g> {
    /// Its top state.
    pub state: StateId,
    /// Whether it takes a token whatever lies below that.
    pub surely_takes: &'g dyn Fn(SymbolId) -> bool,
}

/// Finds the prefixes at the places of one text.
#[derive(Debug)]
pub struct Prefixes<'p> {
    lexicon: &'p Lexicon<'p>,
    vocabulary: &'p Vocabulary<'p>,
    text: Cuttable<'p>,
    ends: Ends<'p>,
    /// Whether each prefix is sure to be the match for its cuts.
    pub is_exact: bool,
}

impl<'p> Prefixes<'p> {
    /// For the patterns of `lexicon` in `text`.
    pub fn new(lexicon: &'p Lexicon<'p>, vocabulary: &'p Vocabulary<'p>, text: Cuttable<'p>) -> Self {
        let is_contextual = vocabulary.needs.contextual;
        let is_exact = !is_contextual && !lexicon.table.has_signals();
        Prefixes { lexicon, vocabulary, text, ends: Ends::new(lexicon, text, is_contextual), is_exact }
    }

    /// Tells that no place before `at` will be asked for again.
    #[inline]
    pub fn forget_before(&mut self, at: usize) {
        self.ends.forget_before(at);
    }

    /// Fills `prefixes` with those that begin at the start of `room` and lie in it, from short to long.
    pub fn list(&mut self, room: Range<usize>, mode: ModeId, parser: TopState, prefixes: &mut Vec<Prefix>) {
        let vocabulary = self.vocabulary;
        let is_contextual = vocabulary.needs.contextual;
        let start = if is_contextual { vocabulary.start(parser.state, mode) } else { mode.index() };
        prefixes.clear();

        // The prefixes before this index have lost to a longer match that is sure to be offered.
        let mut beaten = 0;
        let mut openers = Vec::new();
        for (stretch, patterns) in self.ends.walk(start, room.start) {
            if stretch.first > room.end {
                break;
            }
            let shorter = beaten..prefixes.len();
            let end = stretch.last.min(room.end);
            // The last cut at which it can match, and the last at which the shorter prefixes can still win.
            let (limit, last_cut) = match stretch.holds {
                Holds::Always => (room.end, self.text.cut_before(stretch.first)),
                Holds::From(cut) => (room.end, self.text.cut_before(cut)),
                Holds::Before(cut) => (room.end.min(self.text.cut_before(cut)), room.end),
                Holds::AtCut => (end, room.end),
            };

            let mut patterns = patterns;
            while !self.lexicon.table.calls.is_empty()
                && let [others @ .., last] = patterns
                && let Signal::Open(call) = self.lexicon.table.signal(last.index())
            {
                openers.push((call, stretch.first));
                patterns = others;
            }
            for &pattern in patterns {
                prefixes.push(Prefix { pattern, end, limit, shortest: stretch.first });

                let rivals = &mut prefixes[shorter.clone()];
                let is_sure = !is_contextual || vocabulary.offers(pattern, parser.surely_takes);
                if is_sure && matches!(stretch.holds, Holds::Always | Holds::From(_)) {
                    rivals.iter_mut().for_each(|rival| rival.limit = rival.limit.min(last_cut));
                    beaten = shorter.end;
                } else if let Some(rival) = rivals.iter_mut().rfind(|rival| rival.pattern == pattern) {
                    // Where this pattern is offered at all, it beats its own shorter match.
                    rival.limit = rival.limit.min(last_cut);
                }
                if is_sure && !matches!(stretch.holds, Holds::Before(_)) {
                    break;
                }
            }
        }
        for (call, position) in openers {
            self.add_nested(call, position, room.end, parser, prefixes);
        }

        for keyword in prefixes.iter_mut().filter(|prefix| vocabulary.pattern(prefix.pattern).is_keyword) {
            keyword.limit = keyword.limit.min(self.last_cut_in_word(room.start..keyword.end, mode));
        }
    }

    /// Adds the matches up to `limit` that go on from the opener of `call`, which ends at `position`.
    #[inline(never)]
    fn add_nested(&mut self, call: usize, position: usize, limit: usize, parser: TopState, prefixes: &mut Vec<Prefix>) {
        let Call { pattern, is_leading, .. } = self.lexicon.table.call(call);
        let mut sure_end = None;
        let pause = self.ends.descend(call, position, &mut |end, has_condition, _| {
            if end <= limit {
                let place = prefixes.partition_point(|other| other.end <= end);
                prefixes.insert(place, Prefix { pattern, end, limit, shortest: end });
            }
            if !has_condition {
                sure_end.get_or_insert(end);
            }
            true
        });
        if self.vocabulary.needs.contextual && !self.vocabulary.offers(pattern, parser.surely_takes) {
            return;
        }

        // An input that is cut inside leading brackets has an error there, and no match that is shorter than the opener.
        let stays_open = is_leading && (sure_end.is_some() || pause != Pause::Done);
        for end in sure_end.into_iter().chain(stays_open.then_some(position)) {
            let last_cut = self.text.cut_before(end);
            let shorter = prefixes.iter_mut().filter(|prefix| prefix.end < end);
            shorter.for_each(|prefix| prefix.limit = prefix.limit.min(last_cut));
        }
    }

    /// A keyword is not cut off the front of a longer word that is a token, so the input must end before that word does.
    fn last_cut_in_word(&mut self, keyword: Range<usize>, mode: ModeId) -> usize {
        if !self.text.bytes.get(keyword.end).copied().is_some_and(continues_word) {
            return usize::MAX;
        }
        let mut stretches = self.ends.walk(mode.index(), keyword.start).map(|(stretch, _)| stretch);
        let word = stretches.find(|stretch| stretch.last > keyword.end && stretch.holds == Holds::Always);
        word.map_or(usize::MAX, |stretch| self.text.cut_before(stretch.first).max(keyword.end))
    }
}
