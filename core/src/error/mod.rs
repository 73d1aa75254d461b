//! The errors of a parse.

mod cause;
mod expected;
mod failure;
mod message;
#[cfg(feature = "miette")]
mod miette;
#[cfg(feature = "std")]
mod read;
mod render;
mod repair;

pub(crate) use cause::CauseOf;
pub use cause::{Cause, CauseFinder};
pub use failure::{ActionError, Failure};
pub(crate) use message::excerpt;
#[cfg(feature = "std")]
pub use read::ReadError;
pub use repair::Repair;

use crate::text::Position;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;
use bistack_formats::vocabulary::Vocabulary;
use core::fmt::{Debug, Display};
use core::ops::Range;

/// The error type of actions, where a grammar has no `type Error`.
pub type BoxedError = Box<dyn core::error::Error + Send + Sync + 'static>;

/// Why an input was refused, and where. It does not borrow the input.
///
/// `E` is the error type of the grammar's actions.
#[derive(Clone, PartialEq, Eq)]
pub struct Error<E = BoxedError>(Box<(ErrorKind<E>, Details, cause::Link<E>)>);

/// What went wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind<E = BoxedError> {
    /// A token cannot come where it stands.
    UnexpectedToken,
    /// The input ends too early.
    UnexpectedEnd,
    /// The text is no token at all.
    InvalidToken,
    /// More rules are open than [`max_depth`](crate::api::Parser::max_depth) allows.
    #[non_exhaustive]
    TooDeep {
        /// The limit.
        limit: usize,
    },
    /// The parse took more steps than [`max_steps`](crate::api::Parser::max_steps) allows.
    #[non_exhaustive]
    OutOfSteps {
        /// The limit.
        limit: u64,
        /// The rule that was being applied.
        rule: &'static str,
    },
    /// A rule under plain `#[fork]` has two readings of the text in the span. The message shows both.
    Ambiguous,
    /// An action or a hook failed with this error.
    Action(E),
    /// The bytes of a stream are not UTF-8.
    InvalidUtf8,
    /// A stream would have to hold more than [`max_buffer`](crate::api::Parser::max_buffer) allows.
    #[non_exhaustive]
    BufferFull {
        /// The limit.
        limit: usize,
    },
    /// A stream has had more bytes than a `usize` can number, which takes 4 GiB on a 32-bit machine.
    #[non_exhaustive]
    TooLong {
        /// The most bytes that a stream takes.
        limit: usize,
    },
    /// A reader failed.
    #[cfg(feature = "std")]
    Io(ReadError),
    /// A stream was used after an action had failed here. The call that ran the action returned its error.
    AlreadyFailed,
}

/// The part of an error that is the same for every grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Details {
    pub span: Range<usize>,
    pub line: usize,
    pub column: usize,
    /// The start of the text at fault, safe to print. For an ambiguity, its readings too.
    pub found: String,
    pub expected: Vec<&'static str>,
    /// Those of them that close a bracket or a line.
    pub closers: Vec<&'static str>,
    /// The bracket, quote or start of a mode that the error leaves open.
    pub opener: Option<Range<usize>>,
    /// Words that follow the text at fault in the message: what another lexer has said of it.
    pub complaint: Option<String>,
    /// A word that is one typo from a keyword that could have come, and that keyword.
    pub misspelling: Option<[String; 2]>,
    pub is_incomplete: bool,
    pub repairs: Vec<Repair>,
    /// Whether text was given to a grammar that only takes the tokens of another lexer.
    pub lacks_scanner: bool,
    /// Whether a fork has run out of memory before it ran out of steps. `found` is the limit then.
    pub is_out_of_memory: bool,
}

impl Details {
    pub fn at(span: Range<usize>, Position { line, column, .. }: Position) -> Self {
        Details {
            span,
            line,
            column,
            found: String::new(),
            expected: Vec::new(),
            closers: Vec::new(),
            opener: None,
            complaint: None,
            misspelling: None,
            is_incomplete: false,
            repairs: Vec::new(),
            lacks_scanner: false,
            is_out_of_memory: false,
        }
    }

    /// Notes that `word` is likely meant to be `keyword`.
    pub fn suggest(&mut self, word: &[u8], vocabulary: &Vocabulary, keyword: SymbolId) {
        self.misspelling = Some([excerpt(word), excerpt(vocabulary.sample(keyword))]);
    }
}

impl<E> Error<E> {
    pub(crate) fn new(kind: ErrorKind<E>, details: Details) -> Self {
        Error(Box::new((kind, details, cause::Link(None))))
    }

    /// The `error` of an action or a hook. `cause` finds what lies behind that.
    pub(crate) fn of_action(error: E, cause: CauseOf<E>, details: Details) -> Self {
        Error(Box::new((ErrorKind::Action(error), details, cause::Link(Some(cause)))))
    }

    /// The same error once more, as far as it can be copied.
    pub(crate) fn again<F>(&self) -> Error<F> {
        let kind = match *self.kind() {
            ErrorKind::UnexpectedToken => ErrorKind::UnexpectedToken,
            ErrorKind::UnexpectedEnd => ErrorKind::UnexpectedEnd,
            ErrorKind::InvalidToken => ErrorKind::InvalidToken,
            ErrorKind::TooDeep { limit } => ErrorKind::TooDeep { limit },
            ErrorKind::OutOfSteps { limit, rule } => ErrorKind::OutOfSteps { limit, rule },
            ErrorKind::Ambiguous => ErrorKind::Ambiguous,
            ErrorKind::InvalidUtf8 => ErrorKind::InvalidUtf8,
            ErrorKind::BufferFull { limit } => ErrorKind::BufferFull { limit },
            ErrorKind::TooLong { limit } => ErrorKind::TooLong { limit },
            _ => ErrorKind::AlreadyFailed,
        };
        Error::new(kind, self.details().clone())
    }

    /// Whether the parse stopped at a limit, and not at anything that is wrong with the input.
    pub(crate) fn is_of_a_limit(&self) -> bool {
        matches!(self.kind(), ErrorKind::TooDeep { .. } | ErrorKind::OutOfSteps { .. })
    }

    fn details(&self) -> &Details {
        &self.0.1
    }

    pub(crate) fn details_mut(&mut self) -> &mut Details {
        &mut self.0.1
    }

    /// What went wrong.
    pub fn kind(&self) -> &ErrorKind<E> {
        &self.0.0
    }

    /// What went wrong, with the error of an action by value.
    pub fn into_kind(self) -> ErrorKind<E> {
        self.0.0
    }

    /// The bytes at fault. At the end of the input the range is empty.
    pub fn span(&self) -> Range<usize> {
        self.details().span.clone()
    }

    /// The line on which the span starts, from 1.
    pub fn line(&self) -> usize {
        self.details().line
    }

    /// The column at which the span starts, from 1, in characters.
    pub fn column(&self) -> usize {
        self.details().column
    }

    /// The names of all that could have come instead, and of nothing else. Literals are in double quotes.
    pub fn expected(&self) -> &[&'static str] {
        &self.details().expected
    }

    /// What [`recover`](crate::api::Parser::recover) did to go on. Empty for any other call.
    pub fn repairs(&self) -> &[Repair] {
        &self.details().repairs
    }

    /// The bytes of the bracket, the quote or the token that entered a mode, if the error leaves one open.
    ///
    /// A bracket counts if the error is at the end of the input, at the wrong closer, or where it could have been closed.
    pub fn opened_at(&self) -> Option<Range<usize>> {
        self.details().opener.clone()
    }

    /// The keyword that a word at or just before the error is one typo from, if that keyword could have come there.
    pub fn suggestion(&self) -> Option<&str> {
        self.details().misspelling.as_ref().map(|[_, keyword]| &**keyword)
    }

    /// The error of another lexer, as `Debug` writes it. The kind is then [`ErrorKind::InvalidToken`].
    pub fn lexer_error(&self) -> Option<&str> {
        self.details().complaint.as_deref()
    }

    /// Whether more input could mend the error, as a prompt that reads further lines wants to know.
    pub fn is_incomplete(&self) -> bool {
        self.details().is_incomplete
    }
}

impl<E: Debug> Debug for Error<E> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        let Details { span, line, column, found, expected, .. } = self.details();
        let mut fields = formatter.debug_struct("Error");
        fields.field("kind", self.kind()).field("span", span).field("line", line).field("column", column);
        fields.field("found", found).field("expected", expected).finish()
    }
}

/// The message holds that of an action's or a reader's error, so the source is the source of that error.
impl<E: Debug + Display> core::error::Error for Error<E> {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        match self.kind() {
            #[cfg(feature = "std")]
            ErrorKind::Io(error) => error.0.source(),
            ErrorKind::Action(error) => self.0.2.0?(error),
            _ => None,
        }
    }
}
