//! Parsing input that arrives in pieces.

use super::Parser;
use crate::engine::{Entry, ErrorOf, Owning, StateOf};
use crate::error::Error;
use crate::grammar::BottomUp;
use crate::jobs::stream::Streaming;
use core::borrow::BorrowMut;
use core::fmt::{self, Debug, Formatter};

/// A parse that is given its input piece by piece. [`Parser::stream`] makes one.
#[must_use = "a stream gives its value only when it is finished"]
pub struct Stream<R: Entry, S = ()> {
    state: S,
    pub(super) job: Streaming<R>,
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
    /// The stream keeps the token at hand, and the text that open rules will still read. While a value *under* this rule
    /// borrows the input, it keeps the text from that value on, and actions wait until the value has been used up.
    pub fn stream<T>(mut self) -> Stream<R, S>
    where
        R: Owning,
        R::Language: BottomUp,
        for<'i> R: Entry<Output<'i> = T>,
        for<'i> S: BorrowMut<StateOf<'i, R>>,
    {
        let job = Streaming::new(self.state.borrow_mut(), self.limits, self.buffer);
        Stream { job, state: self.state, failure: None }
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
    /// As for [`Parser::parse`], and for bytes that are not UTF-8, that overfill the buffer or that are
    /// [too many](crate::error::ErrorKind::TooLong). After an error, each later call fails at the same place.
    pub fn feed(&mut self, piece: impl AsRef<[u8]>) -> Result<(), Error<ErrorOf<R>>> {
        self.failure.as_ref().map_or(Ok(()), |failure| Err(failure.again()))?;
        let result = self.job.take(piece.as_ref(), &mut self.state);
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
        match &self.failure {
            Some(failure) => Err(failure.again()),
            None => self.job.finish(&mut self.state),
        }
    }
}

impl<R: Entry, S> Debug for Stream<R, S> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Stream").field("position", &self.job.position()).finish_non_exhaustive()
    }
}
