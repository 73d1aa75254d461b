//! From matches to tokens: skips, modes, hooks, and the choice of patterns by context.

mod context;
pub mod lexicon;
mod step;

pub use step::{Fault, Scanned};

use crate::ground::ids::{ModeId, SymbolId};
use crate::parser::Symbol;
use crate::scanner::lexicon::Scratch;
use alloc::collections::VecDeque;
use alloc::vec::Vec;

/// A token of the grammar, as `token!(Name)` gives it in a hook.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TokenId(#[doc(hidden)] pub SymbolId);

/// A mode of the scanner, as `mode!(name)` gives it in a hook.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mode(#[doc(hidden)] pub ModeId);

/// The scanner, as a hook sees it under the name `scanner`.
#[derive(Clone, Debug, Default)]
pub struct Scanner {
    /// Where the next match starts.
    pub(crate) position: usize,
    /// The modes that have been entered and not left.
    pub(crate) modes: Vec<ModeId>,
    pub(crate) scratch: Scratch,
    /// That of the direct scanner's cursor.
    horizon: usize,
    /// Whether a byte order mark has been looked for.
    is_started: bool,
    /// Where each skip starts and ends, if someone wants to know.
    pub(crate) skips: Option<Vec<usize>>,
    /// Tokens that hooks have put in and the parser has not yet had.
    inserted: VecDeque<Symbol>,
    /// What the match at hand becomes.
    kind: Option<SymbolId>,
    is_at_end: bool,
    /// Whether the last text that was no token is the start of one that the input cuts short.
    pub(crate) ran_out: bool,
    /// Whether the hook of the end of the input has run.
    ended: bool,
    /// The last two tokens that were matched, the later one last, each with its mode.
    pub(crate) recent: [Option<(Symbol, ModeId)>; 2],
}

impl Scanner {
    /// Puts in `token` after the present match and any put in before. Its span is empty.
    pub fn insert(&mut self, token: TokenId) {
        self.inserted.push_back(Symbol { id: token.0, made_up: true, start: self.position, end: self.position });
    }

    /// Makes the present match a `token`, also if it is a skip.
    pub fn set_kind(&mut self, token: TokenId) {
        self.kind = Some(token.0);
    }

    /// Drops the present match, as if it were a skip.
    pub fn skip(&mut self) {
        self.kind = None;
    }

    /// Enters `mode`.
    pub fn push(&mut self, mode: Mode) {
        self.modes.push(mode.0);
    }

    /// Returns to the mode before, if there is one.
    pub fn pop(&mut self) {
        self.modes.pop();
    }

    /// Goes on from `position`, past the start of the input.
    pub(crate) fn resume(&mut self, position: usize) {
        (self.position, self.is_started) = (position, true);
    }

    /// Whether the input ends with the present match. In a stream, a hook waits until that is known.
    pub fn is_at_end(&self) -> bool {
        self.is_at_end
    }

    /// The mode in which the next token is scanned.
    #[inline]
    pub fn mode(&self) -> Mode {
        Mode(self.modes.last().copied().unwrap_or_default())
    }
}
