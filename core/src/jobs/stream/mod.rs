//! Parsing input that arrives in pieces.

mod buffer;
#[cfg(feature = "std")]
mod reader;

#[cfg(feature = "std")]
pub use reader::ReadError;

use crate::api::{Evaluate, Parser, Session};
use crate::ground::error::{Details, Error, ErrorKind};
use crate::jobs::grammar::{BottomUp, Entry, ErrorOf, Host, InputOf, Language, Owning, StateOf};
use buffer::Buffer;
use core::borrow::BorrowMut;
use core::fmt::{self, Debug, Formatter};

/// A large piece is taken in parts of this size, so that the buffer need not hold all of it.
const PART: usize = 1 << 16;
/// A token that is cut short is scanned again from its start. Each byte and each piece pays for this much of that.
const CREDIT_PER_BYTE: usize = 4;
const CREDIT_PER_PIECE: usize = 64;

/// A parse that is given its input piece by piece. [`Parser::stream`] makes one.
#[must_use = "a stream gives its value only when it is finished"]
pub struct Stream<R: Entry, S = ()> {
    parser: Parser<R, S>,
    session: Session,
    values: <R::Language as Language>::Values<'static>,
    buffer: Buffer<InputOf<R>>,
    /// How many bytes may be scanned again.
    credit: usize,
    /// The first error, without what only its receiver has.
    failure: Option<Error<()>>,
}

impl<R: Entry, S> Parser<R, S> {
    /// Allows a stream to hold `bytes` of its input, in place of 64 MiB.
    pub const fn max_buffer(mut self, bytes: usize) -> Self {
        self.buffer = bytes;
        self
    }

    /// Begins a parse whose input comes in pieces. The rule's type must not borrow the input.
    ///
    /// The stream keeps the token at hand, and the text that open rules will still read. If the type of a rule or token
    /// *under* this one borrows the input, it has to keep everything, and parses when it is finished.
    pub fn stream<T>(self) -> Stream<R, S>
    where
        R: Owning,
        R::Language: BottomUp,
        for<'i> R: Entry<Output<'i> = T>,
        for<'i> S: BorrowMut<StateOf<'i, R>>,
    {
        let (session, values, buffer) = (Session::new::<R>(self.limits), Default::default(), Buffer::default());
        Stream { parser: self, session, values, buffer, credit: 0, failure: None }
    }
}

impl<R: Entry, S> Stream<R, S>
where
    for<'i> S: BorrowMut<StateOf<'i, R>>,
{
    /// Parses the next piece, as far as can be told without the one after it. A piece may end inside a character.
    ///
    /// # Errors
    ///
    /// As for [`Parser::parse`], and for bytes that are not UTF-8 or that overfill the buffer. After an error, each later
    /// call fails at the same place.
    pub fn feed(&mut self, piece: impl AsRef<[u8]>) -> Result<(), Error<ErrorOf<R>>> {
        self.failure.as_ref().map_or(Ok(()), |failure| Err(failure.again()))?;
        let result = self.take(piece.as_ref());
        self.failure = result.as_ref().err().map(Error::again);
        result
    }

    /// Ends the input, and gives the value.
    ///
    /// # Errors
    ///
    /// As for [`Stream::feed`], and if the input ends too early.
    pub fn finish<T>(mut self) -> Result<T, Error<ErrorOf<R>>>
    where
        for<'i> R: Entry<Output<'i> = T>,
    {
        if let Some(failure) = &self.failure {
            return Err(failure.again());
        } else if self.buffer.is_inside_character() {
            return Err(self.error_at_end(ErrorKind::InvalidUtf8, true));
        } else if R::BORROWS {
            return self.parser.parse(self.buffer.source(true).buffer);
        }
        self.advance(true)?;
        Ok(R::finish(&mut self.values))
    }

    fn take(&mut self, mut piece: &[u8]) -> Result<(), Error<ErrorOf<R>>> {
        let limit = self.parser.buffer;
        self.credit = self.credit.saturating_add(CREDIT_PER_PIECE);
        while !piece.is_empty() {
            if self.buffer.len() >= limit {
                self.advance(false)?;
                self.tidy();
            }
            // Positions must not wrap, which on a 32-bit machine they could.
            let room = limit.saturating_sub(self.buffer.len()).min(usize::MAX / 2 - self.buffer.source(false).end());
            if room == 0 {
                return Err(self.error_at_end(ErrorKind::BufferFull { limit }, false));
            }
            let (part, rest) = piece.split_at(piece.len().min(PART).min(room));
            let is_valid = self.buffer.push(part);
            self.credit = self.credit.saturating_add(part.len() * CREDIT_PER_BYTE);
            let unscanned = self.buffer.source(false).end() - self.session.scanner.position;
            if unscanned <= self.credit || !is_valid {
                self.credit = self.credit.saturating_sub(unscanned);
                self.advance(false)?;
            }
            if !is_valid {
                return Err(self.error_at_end(ErrorKind::InvalidUtf8, false));
            } else if self.buffer.is_worth_tidying(self.session.driver.symbols().len()) {
                self.tidy();
            }
            piece = rest;
        }
        Ok(())
    }

    fn advance(&mut self, is_complete: bool) -> Result<(), Error<ErrorOf<R>>> {
        if R::BORROWS {
            return Ok(());
        }
        let (source, mut values) = (self.buffer.source(is_complete), Default::default());
        let host = Host::<R::Language> { source, state: self.parser.state.borrow_mut() };
        self.session.scanner.scratch.forget();
        R::Language::exchange(&mut self.values, &mut values);
        let result = self.session.advance(&mut Evaluate { host, values: &mut values });
        R::Language::exchange(&mut self.values, &mut values);
        result.map(drop).map_err(|stop| self.session.explain::<R::Language>(source, stop))
    }

    fn tidy(&mut self) {
        if !R::BORROWS {
            self.buffer.tidy(R::Language::SYNTAX, &self.session.driver, self.session.scanner.position);
        }
    }

    fn error_at_end(&self, kind: ErrorKind<ErrorOf<R>>, is_incomplete: bool) -> Error<ErrorOf<R>> {
        let source = self.buffer.source(false);
        Error::new(
            kind,
            Details { is_incomplete, ..Details::at(source.end()..source.end(), source.position(source.end())) },
        )
    }
}

impl<R: Entry, S> Debug for Stream<R, S> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Stream").field("position", &self.session.scanner.position).finish_non_exhaustive()
    }
}
