//! Patterns of a DFA that end with a lookahead, as `Digit+ '.' !'.'` does.
//!
//! A state lists such a pattern among those that it accepts, and apart from that the characters that may follow it.

use super::Lexicon;
use super::unit::Unit;
use bistack_formats::ids::PatternId;

/// What a pattern's lookahead says at one place, where the input is taken to be complete.
#[derive(Clone, Copy)]
pub(super) struct Verdict {
    pub matches: bool,
    /// Whether more input could change that.
    pub is_open: bool,
}

impl Verdict {
    /// That of a pattern with no lookahead.
    pub const MATCHES: Self = Verdict { matches: true, is_open: false };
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
    pub(super) fn verdict(&self, state: usize, pattern: PatternId, input: &[u8], position: usize) -> Verdict {
        let mut cells = self.table.lists.list(self.table.followers.get(state / self.table.row_length()));
        while let (Some(owner), Some(set), Some(takes_end)) = (cells.next(), cells.next(), cells.next()) {
            if owner == pattern.index() {
                let next = Unit::at(input, position, self.table.utf8 == 1);
                let is_open = !next.whole && position + next.length == input.len();
                let is_allowed = next.whole && next.taken_by(&self.table.lists, set) == next.length;
                return Verdict { matches: is_allowed || position == input.len() && takes_end == 1, is_open };
            }
        }
        Verdict::MATCHES
    }
}
