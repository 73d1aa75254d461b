//! The scanner: from text to tokens. It knows nothing of values, and of the parser only an [`ParserQuery`].
//!
//! There is one step, in `step.rs`. It finds the longest match, by direct code or in the [`lexicon`](crate::lexicon), and then sees to
//! what the match means: `read_on!`, modes, hooks and skips.

pub(crate) mod ahead;
mod at_once;
mod choice;
pub mod direct;
mod junk;
mod lookout;
mod opening;
mod peek;
pub mod prefixes;
mod query;
mod reading_on;
mod refine;
mod skips;
mod step;

pub use at_once::FirstBytes;
pub use lookout::Lookout;
pub(crate) use peek::{JUNK, PeekFrom, Peeked};
pub use query::ParserQuery;
pub use reading_on::{Reach, read_on};
pub(crate) use refine::variant_nearby;
pub(crate) use skips::Skips;
pub use step::Fault;

use crate::lexicon::{Lexicon, Scratch};
use crate::symbol::Symbol;
use crate::text::{Input, Source};
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use bistack_formats::ids::{ModeId, PatternId, SymbolId};
use bistack_formats::needs::Needs;
use bistack_formats::vocabulary::Vocabulary;
use core::ops::Range;
use direct::Cursor;

/// What the scanner needs of a grammar: its tables, its input, and the code that it has for scanning.
pub trait Lexical {
    /// `str` or `[u8]`.
    type Input: Input + ?Sized;
    /// The error of hooks.
    type Error;

    /// The features that may be in use. Code for the others compiles away.
    const NEEDS: Needs;

    /// The automaton of all patterns.
    fn lexicon(&self) -> &'static Lexicon<'static>;
    /// What their matches mean.
    fn vocabulary(&self) -> &'static Vocabulary<'static>;
    /// What the first byte of a match tells.
    fn first_bytes(&self) -> &'static FirstBytes;

    /// Whether only the tokens that the parser can take are offered.
    #[inline(always)]
    fn is_contextual(&self) -> bool {
        Self::NEEDS.contextual && self.vocabulary().needs.contextual
    }

    /// Whether the text around a token decides which terminal it is.
    #[inline(always)]
    fn has_variants(&self) -> bool {
        Self::NEEDS.token_variants && self.vocabulary().needs.token_variants
    }

    /// The input.
    fn source(&self) -> Source<'_, Self::Input>;

    /// The direct scanner of `mode`, as [`direct`] describes it.
    fn scan<const SHOWS_SKIPS: bool>(mode: ModeId, bytes: &[u8], cursor: &mut Cursor) -> usize;

    /// What the `read_on!` block of `pattern` says of the match at `span`, if the input stops at `limit`.
    fn read_on(&self, pattern: PatternId, span: Range<usize>, limit: usize) -> Option<usize>;

    /// How many bytes after the match at `span` the hook of `pattern` may read.
    fn peek_length(&self, pattern: PatternId, span: Range<usize>) -> usize;

    /// Runs the hook of `pattern`, or that of the end of the input.
    fn hook(
        &mut self,
        pattern: Option<PatternId>,
        span: Range<usize>,
        scanner: &mut Scanner,
        parser: Option<&dyn ParserQuery>,
    ) -> Result<(), Self::Error>;
}

/// A token of the grammar, as `token!(Name)` gives it in a hook.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TokenId(#[doc(hidden)] pub SymbolId);

/// A mode of the scanner, as `mode!(name)` gives it in a hook.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mode(#[doc(hidden)] pub ModeId);

/// A token that was matched, as far as an error after it needs to know.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Matched {
    pub id: SymbolId,
    pub mode: ModeId,
    /// `usize::MAX` if there has been no such token.
    pub start: usize,
    pub end: usize,
}

impl Default for Matched {
    fn default() -> Self {
        Matched { id: SymbolId::EOI, mode: ModeId::default(), start: usize::MAX, end: 0 }
    }
}

/// The scanner, as a hook sees it under the name `scanner`.
#[derive(Clone, Debug, Default)]
pub struct Scanner {
    /// Where the next match starts.
    pub(crate) position: usize,
    /// The modes that have been entered and not left.
    pub(crate) modes: Vec<ModeId>,
    /// For each of them, the start and end of the match that entered it.
    pub(crate) mode_openers: Vec<[usize; 2]>,
    pub(crate) scratch: Scratch,
    /// Whether what can only open the input has been passed.
    is_open: bool,
    /// What has been skipped, if the caller wants to know.
    pub(crate) skips: Option<Skips>,
    /// Tokens that hooks have put in and the parser has not yet had.
    inserted: VecDeque<Symbol>,
    /// How many of those the last hook has put in before its match.
    inserted_before: usize,
    /// Where the match of that hook starts.
    pub(crate) hook_start: usize,
    /// What the match whose hook is running becomes.
    kind: Option<SymbolId>,
    /// Where that hook has placed its error.
    blamed: Option<Range<usize>>,
    is_at_end: bool,
    /// Whether the last text that was no token is the start of one that the input cuts short.
    pub(crate) ran_out: bool,
    /// If the scanner waits for input, and only for the end of one walk: the start of the lexicon for that walk.
    pub(crate) awaited_walk: Option<usize>,
    /// Whether the hook of the end of the input has run.
    pub(crate) has_ended: bool,
    /// The last two tokens that were matched, the later one last.
    pub(crate) recent: [Matched; 2],
    /// Up to here, the contextual scanner has seen a long walk that was of no use to the parser.
    wary_until: usize,
    /// Up to here, no direct code scans. Only the contextual scanner, and a lexicon with lookaheads or nesting, heed it.
    pub(crate) careful_until: usize,
    /// The match that an inline scanner has just found at the present position, and its end in the buffer. The step takes it over.
    pub(crate) answered: Option<(PatternId, usize)>,
    pub(crate) refining: refine::Refining,
}

impl Scanner {
    /// Puts in `token` after the present match and any put in before. Its span is empty.
    pub fn insert(&mut self, token: TokenId) {
        self.inserted.push_back(Symbol { id: token.0, made_up: true, start: self.position, end: self.position });
    }

    /// Puts in `token` before the present match, and after any put in there before. Its span is empty.
    pub fn insert_before(&mut self, token: TokenId) {
        let symbol = Symbol { id: token.0, made_up: true, start: self.hook_start, end: self.hook_start };
        self.inserted.insert(self.inserted_before, symbol);
        self.inserted_before += 1;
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
        self.mode_openers.truncate(self.modes.len());
    }

    /// Gives the error of this hook, if it returns one, `span` in place of the present match.
    pub fn blame(&mut self, span: Range<usize>) {
        self.blamed = Some(span);
    }

    /// Whether the input ends with the present match. In a stream, a hook that may ask waits until that is known.
    pub fn is_at_end(&self) -> bool {
        self.is_at_end
    }

    /// The mode in which the next token is scanned.
    #[inline]
    pub fn mode(&self) -> Mode {
        Mode(self.modes.last().copied().unwrap_or_default())
    }

    /// Whether no mode is open, and no token waits to be given out.
    #[inline]
    pub(crate) fn is_at_rest(&self) -> bool {
        self.modes.is_empty() && self.inserted.is_empty()
    }

    /// The token that the match of the last hook has become, or `None` for a skip.
    pub(crate) fn hooked_token(&self) -> Option<Symbol> {
        self.kind.map(|id| Symbol::new(id, self.hook_start, self.position))
    }

    /// Notes that the match at `span` has entered the modes that are new.
    #[inline]
    pub(crate) fn note_modes(&mut self, span: Range<usize>) {
        self.mode_openers.resize(self.modes.len(), [span.start, span.end]);
    }

    /// Goes on from `position`, past the start of the input.
    pub(crate) fn resume(&mut self, position: usize) {
        self.position = position;
        self.is_open = true;
    }

    /// Notes that `token` has been matched in `mode`.
    #[inline(always)]
    pub(crate) fn note_match(&mut self, token: Symbol, mode: ModeId) {
        self.recent = [self.recent[1], Matched { id: token.id, mode, start: token.start, end: token.end }];
    }
}
