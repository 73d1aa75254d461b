//! Tokens that are read and not yet parsed, and the edits that a repair makes to them.

use crate::scanner::{ParserQuery, PeekFrom, Peeked, Scanner};
use crate::symbol::Symbol;
use alloc::vec::Vec;
use bistack_formats::ids::{ModeId, PatternId, SymbolId};
use core::ops::Range;

/// The code of a grammar that reading needs. Behind this, recovery is compiled once for all grammars.
pub trait GrammarCode {
    /// The next match, which has no effect.
    fn peek_match(&mut self, scanner: &mut Scanner, from: PeekFrom) -> Peeked;
    /// The kind that the guards give `token` now.
    fn kind_of(&self, token: Symbol) -> SymbolId;
    /// Runs a hook, and returns the tokens that come of the match and whether it has failed.
    fn hook(
        &mut self,
        scanner: &mut Scanner,
        pattern: Option<PatternId>,
        span: Range<usize>,
        parser: Option<&dyn ParserQuery>,
    ) -> (Vec<Symbol>, bool);
}

/// How much of a match can still be taken back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// All of it: no hook has run, so the text can be scanned again.
    Fresh,
    /// Its hook has run, or a later one has, or it has no text.
    Settled,
    /// Its hook has dropped it. If a repair changes the state before it, the hook is asked again.
    Dropped,
}

/// A match that the parser has not had yet.
#[derive(Clone, Copy, Debug)]
pub struct Pending {
    pub peeked: Peeked,
    pub status: Status,
    /// Its kind after the guards.
    pub kind: SymbolId,
    /// Where the scanner was before it.
    pub from: usize,
    /// The mode that it has left, and where that was entered.
    pub left_mode: Option<(ModeId, [usize; 2])>,
    /// Whether a repair has put it in, or it is a skip that stands for what a repair has deleted.
    pub is_repair: bool,
    /// Whether its kind is one that a repair has given its text before, whatever the guards say.
    pub is_overruled: bool,
    /// Whether its hook has failed.
    pub has_failed: bool,
    /// Whether it has been counted among the blocks that hooks open and close.
    pub is_counted: bool,
}

impl Pending {
    pub fn new(peeked: Peeked, from: usize, status: Status) -> Self {
        Pending {
            peeked,
            status,
            kind: peeked.token.id,
            from,
            left_mode: None,
            is_repair: false,
            is_overruled: false,
            has_failed: false,
            is_counted: false,
        }
    }

    pub fn token(&self) -> Symbol {
        self.peeked.token
    }

    /// The token as the real parser gets it, which asks the guards itself.
    pub fn for_parser(self) -> Symbol {
        if self.is_overruled { Symbol { id: self.kind, ..self.token() } } else { self.token() }
    }

    /// Whether the parser is to get it.
    pub fn is_token(&self) -> bool {
        self.status != Status::Dropped && !self.peeked.is_skip
    }
}

/// A place in what is still to be read: first the tokens that wait, and then the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ReadPoint {
    /// How many of the waiting tokens come after it.
    pub waiting: usize,
    pub position: usize,
}

impl ReadPoint {
    /// A number that grows as the place moves on.
    pub fn rank(self) -> isize {
        self.position as isize - self.waiting as isize
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    Insert(SymbolId),
    /// Deletes all up to `until`. That is `text`, and the first token in it is of kind `first`.
    Delete {
        until: ReadPoint,
        text: Range<usize>,
        first: SymbolId,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub at: ReadPoint,
    pub change: Change,
}

/// How many bytes `edits` delete.
pub fn deleted_bytes(edits: &[Edit]) -> usize {
    edits.iter().map(|edit| if let Change::Delete { text, .. } = &edit.change { text.len() } else { 0 }).sum()
}
