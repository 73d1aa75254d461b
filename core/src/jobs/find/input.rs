//! What is left to read, as a small value: two ways of the search that have equal inputs go on alike.

use super::lists::{List, Lists};
use bistack_formats::ids::SymbolId;

/// The symbols that reductions have put on the input stack, and then the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Input {
    /// Of the codes of [`Pending`] symbols.
    pub pending: List,
    pub next: Next,
}

/// How the text goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Next {
    /// With the first token of the phrase, which is still to be scanned.
    First(TextPoint),
    /// With anything, or the phrase ends.
    AfterToken(TextPoint),
    /// With a token or another skip, as no phrase ends with a skip.
    AfterSkip(TextPoint),
    /// With this token, which ends at the place.
    Token(SymbolId, TextPoint),
    /// With this token, or for `EOI` none, and then the phrase ends at this offset.
    Last(SymbolId, usize),
}

/// A place in the text, for the phrases that end at or before `limit`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TextPoint {
    pub at: usize,
    pub limit: usize,
    /// The modes that are open, the innermost first.
    pub modes: List,
}

/// A symbol on the input stack.
#[derive(Clone, Copy)]
pub struct Pending {
    pub symbol: SymbolId,
    /// Whether it is shifted whatever else the state could do: a left context that was popped, or the head of a goto.
    pub is_forced: bool,
}

impl Pending {
    /// The item that stands for it in a [`List`].
    pub fn code(self) -> usize {
        self.symbol.index() << 1 | usize::from(self.is_forced)
    }

    fn from_code(code: usize) -> Self {
        Pending { symbol: SymbolId::new(code >> 1), is_forced: code & 1 == 1 }
    }
}

impl Input {
    pub fn first_pending(self, lists: &Lists) -> Option<Pending> {
        lists.split(self.pending).map(|(code, _)| Pending::from_code(code))
    }

    /// The next symbol and what follows it. `None` if it has yet to be scanned.
    pub fn split_first(self, lists: &Lists) -> Option<(SymbolId, Input)> {
        if let Some((code, pending)) = lists.split(self.pending) {
            return Some((Pending::from_code(code).symbol, Input { pending, ..self }));
        }
        match self.next {
            Next::Token(token, after) => Some((token, Input { next: Next::AfterToken(after), ..self })),
            Next::Last(token, end) => Some((token, Input { next: Next::Last(SymbolId::EOI, end), ..self })),
            Next::First(_) | Next::AfterToken(_) | Next::AfterSkip(_) => None,
        }
    }

    /// The offset up to which the text has been scanned.
    pub fn offset(self) -> usize {
        match self.next {
            Next::First(place) | Next::AfterToken(place) | Next::AfterSkip(place) | Next::Token(_, place) => place.at,
            Next::Last(_, end) => end,
        }
    }
}
