//! Streams over `std::io::Read`.

use super::Parser;
use crate::engine::{Entry, ErrorOf, Owning, StateOf};
use crate::error::{Error, ErrorKind, ReadError};
use crate::grammar::BottomUp;
use crate::jobs::stream::PART;
use alloc::sync::Arc;
use core::borrow::BorrowMut;
use std::io::{self, Read};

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
                Err(error) => return Err(stream.job.error_at_end(ErrorKind::Io(ReadError(Arc::new(error))), false)),
            }
        }
    }
}
