//! Streams over `std::io::Read`.

use super::PART;
use crate::api::Parser;
use crate::ground::error::{Error, ErrorKind};
use crate::jobs::grammar::{BottomUp, Entry, ErrorOf, Owning, StateOf};
use alloc::sync::Arc;
use core::borrow::BorrowMut;
use std::io::{self, Read};

/// The error of a reader. It dereferences to the [`io::Error`], and two are equal if their kinds are.
#[derive(Clone, Debug)]
pub struct ReadError(Arc<io::Error>);

impl core::ops::Deref for ReadError {
    type Target = io::Error;

    fn deref(&self) -> &io::Error {
        &self.0
    }
}

impl PartialEq for ReadError {
    fn eq(&self, other: &Self) -> bool {
        self.kind() == other.kind()
    }
}

impl Eq for ReadError {}

impl<R: Entry, S> Parser<R, S> {
    /// Parses all that `reader` gives, as a [stream](Parser::stream). The reader need not be buffered.
    ///
    /// # Errors
    ///
    /// As for a stream, and [`ErrorKind::Io`] if a read fails. One that was interrupted is tried again.
    pub fn parse_reader<T>(self, mut reader: impl Read) -> Result<T, Error<ErrorOf<R>>>
    where
        R: Owning,
        R::Language: BottomUp,
        for<'i> R: Entry<Output<'i> = T>,
        for<'i> S: BorrowMut<StateOf<'i, R>>,
    {
        let (mut stream, mut piece) = (self.stream(), alloc::vec![0; PART]);
        loop {
            match reader.read(&mut piece) {
                Ok(0) => return stream.finish(),
                Ok(length) => stream.feed(&piece[..length.min(PART)])?,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(stream.error_at_end(ErrorKind::Io(ReadError(Arc::new(error))), false)),
            }
        }
    }
}
