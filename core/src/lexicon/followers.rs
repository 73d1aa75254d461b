//! The walk of a DFA in which some patterns end with a lookahead, as `Digit+ '.' !'.'` does.
//!
//! A state lists such a pattern among those that it accepts, and apart from that the characters that may follow it.

use super::memo::STRIDE;
use super::unit::Unit;
use super::{Allow, Found, Lexicon, Scratch};
use alloc::vec::Vec;
use bistack_formats::ids::PatternId;
use bistack_formats::lexicon::DEAD;

/// The most bytes in a character.
const MAX_UNIT: usize = 4;

/// What a pattern's lookahead says at one place, where the input is taken to be complete.
#[derive(Clone, Copy)]
struct Verdict {
    matches: bool,
    /// Whether more input could change that.
    is_open: bool,
}

impl Lexicon<'_> {
    /// The first pattern that matches if a walk is in `state` at `position`.
    #[inline]
    pub(super) fn winner(&self, state: usize, input: &[u8], position: usize) -> Option<PatternId> {
        self.matches(state, input, position).next()
    }

    /// All such patterns, by priority.
    #[inline]
    pub(super) fn matches(&self, state: usize, input: &[u8], position: usize) -> impl Iterator<Item = PatternId> {
        let accepted = self.table.accepts(state).map(PatternId::new);
        accepted.filter(move |&pattern| {
            self.table.has_followers == 0 || self.verdict(state, pattern, input, position).matches
        })
    }

    /// `state` accepts `pattern`, but for its lookahead.
    fn verdict(&self, state: usize, pattern: PatternId, input: &[u8], position: usize) -> Verdict {
        let mut cells = self.table.lists.list(self.table.followers.get(state / self.table.row_length()));
        while let (Some(owner), Some(set), Some(takes_end)) = (cells.next(), cells.next(), cells.next()) {
            if owner == pattern.index() {
                let next = Unit::at(input, position, self.table.utf8 == 1);
                let is_open = !next.whole && position + next.length == input.len();
                let is_allowed = next.whole && next.taken_by(&self.table.lists, set) == next.length;
                return Verdict { matches: is_allowed || position == input.len() && takes_end == 1, is_open };
            }
        }
        Verdict { matches: true, is_open: false }
    }
}

/// The first longest match among the patterns that `allow` lets pass.
pub(super) fn walk(
    lexicon: &Lexicon,
    start: usize,
    input: &[u8],
    at: usize,
    allow: Allow,
    kept: Option<(&mut Scratch, bool)>,
) -> Found {
    let mut found = Found { pattern: None, end: at, reached: at, ran_out: false };
    let mut last = lexicon.table.starts.get(start);
    // The checkpoints since any pattern last matched, allowed or not, so that the memo holds for every `allow`.
    let mut overshoot = Vec::new();

    for (state, position) in lexicon.path(start, input, at).skip(1) {
        last = state;
        found.reached = position;
        for pattern in lexicon.table.accepts(state).map(PatternId::new) {
            let verdict = lexicon.verdict(state, pattern, input, position);
            if verdict.matches {
                overshoot.clear();
            }
            if (verdict.matches || verdict.is_open) && allow(pattern) {
                found.ran_out |= verdict.is_open;
                if verdict.matches {
                    found.pattern = Some(pattern);
                    found.end = position;
                    break;
                }
            }
        }

        let Some((scratch, _)) = kept.as_ref().filter(|_| position % STRIDE == 0) else { continue };
        if lexicon.winner(state, input, position).is_some() {
            continue;
        } else if let Some(reached) = scratch.memo.get(state, position) {
            found.reached = reached;
            found.ran_out |= reached == input.len();
            last = DEAD;
            break;
        } else if position - found.end > STRIDE {
            overshoot.push((state, position));
        }
    }

    found.ran_out |= found.reached == input.len() && last != DEAD && lexicon.leads_to_allowed(last, allow);
    // Near the end of what has arrived, a lookahead of any pattern may still be open.
    let is_settled = found.reached + MAX_UNIT <= input.len();
    if let Some((scratch, _)) = kept.filter(|(_, complete)| *complete || is_settled) {
        overshoot.into_iter().for_each(|(state, position)| scratch.memo.insert(state, position, found.reached));
    }
    found
}
