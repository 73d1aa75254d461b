//! Parsing input that arrives in pieces.

mod buffer;
mod deferred;
mod rescan;

use crate::engine::run::{Run, Scanning};
use crate::engine::session::Session;
use crate::engine::{Entry, ErrorOf, InputOf, StateOf};
use crate::error::{Details, Error, ErrorKind};
use crate::grammar::{Host, Language};
use crate::jobs::parse::parse;
use crate::limits::Limits;
use crate::parser::Recognise;
use buffer::Buffer;
use core::borrow::BorrowMut;
use deferred::Deferred;
use rescan::Rescans;

/// A large piece is taken in parts of this size, so that the buffer need not hold all of it.
pub(crate) const PART: usize = 1 << 16;

/// The longest input, which a 32-bit machine can reach. The margin lets code add a short distance to any offset.
const MAX_LENGTH: usize = usize::MAX - u16::MAX as usize;

/// A parse that has had a part of its input.
pub(crate) struct Streaming<R: Entry> {
    limits: Limits,
    /// The most bytes that the buffer may hold.
    max_buffer: usize,
    session: Session,
    values: <R::Language as Language>::Values<'static>,
    buffer: Buffer<InputOf<R>>,
    rescans: Rescans,
    deferred: Deferred,
}

type Streamed<T, R> = Result<T, Error<ErrorOf<R>>>;

impl<R: Entry> Streaming<R> {
    /// Whether it parses only at the end. Actions must wait for their text where values borrow it, but cannot fall behind
    /// scanner code that shares the state with them.
    const KEEPS_ALL: bool = R::BORROWS && R::Language::NEEDS.shares_state_while_borrowing;

    pub fn new(state: &StateOf<'_, R>, limits: Limits, max_buffer: usize) -> Self {
        let (values, buffer, rescans, deferred) = Default::default();
        Streaming { limits, max_buffer, session: Session::of::<R>(state, limits), values, buffer, rescans, deferred }
    }

    /// How many bytes have been scanned.
    pub fn position(&self) -> usize {
        self.session.scanner.position
    }

    /// Parses `piece`, as far as can be told without the one after it.
    pub fn take(&mut self, mut piece: &[u8], state: &mut impl for<'i> BorrowMut<StateOf<'i, R>>) -> Streamed<(), R> {
        let limit = self.max_buffer;
        self.rescans.earn(piece.len());
        while !piece.is_empty() {
            if self.buffer.len() >= limit {
                self.advance(false, state)?;
                self.tidy();
            }
            let room = limit.saturating_sub(self.buffer.len());
            if room == 0 {
                return Err(self.error_at_end(ErrorKind::BufferFull { limit }, false));
            }
            let allowed = MAX_LENGTH - self.buffer.received();
            if allowed == 0 {
                // An error in the text so far comes first.
                self.advance(false, state)?;
                return Err(self.error_at_end(ErrorKind::TooLong { limit: MAX_LENGTH }, false));
            }

            let (part, rest) = piece.split_at(piece.len().min(PART).min(room).min(allowed));
            let is_valid = self.buffer.push(part);
            let source = self.buffer.source(false).bytes();
            if !is_valid || self.rescans.is_due(&self.session.tables.lexicon, &self.session.scanner, source) {
                self.advance(false, state)?;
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

    /// Ends the input, and gives the value.
    pub fn finish<T>(mut self, state: &mut impl for<'i> BorrowMut<StateOf<'i, R>>) -> Streamed<T, R>
    where
        for<'i> R: Entry<Output<'i> = T>,
    {
        if self.buffer.is_inside_character() {
            return Err(self.error_at_end(ErrorKind::InvalidUtf8, true));
        } else if Self::KEEPS_ALL {
            return parse::<R>(self.buffer.source(true).buffer, state.borrow_mut(), self.limits, None);
        }
        self.advance(true, state)?;
        Ok(R::finish(&mut self.values))
    }

    fn advance(&mut self, is_complete: bool, state: &mut impl for<'i> BorrowMut<StateOf<'i, R>>) -> Streamed<(), R> {
        if Self::KEEPS_ALL {
            return Ok(());
        }
        let source = self.buffer.source(is_complete);
        let host = Host::<R::Language> { source, state: state.borrow_mut() };
        self.session.scanner.scratch.forget();
        if !self.session.open(&host) {
            return Ok(());
        }

        let result = if const { R::BORROWS } {
            let mut values = Default::default();
            R::Language::exchange(&mut self.values, &mut values);
            let result = self.deferred.advance(&mut self.session, host, &mut values);
            R::Language::exchange(&mut self.values, &mut values);
            result
        } else {
            let mut sink = Run::<_, _, _, true>::new(host, Scanning::<false>(&mut self.session.scanner), Recognise);
            R::Language::exchange(&mut self.values, &mut sink.values);
            let result = self.session.driver.settle(&mut sink);
            R::Language::exchange(&mut self.values, &mut sink.values);
            result.map(drop)
        };
        result.map_err(|stop| self.session.explain::<R::Language>(source, stop))
    }

    fn tidy(&mut self) {
        if !Self::KEEPS_ALL {
            let Session { driver, scanner, .. } = &self.session;
            let waiting = driver.first_queued().map(|token| token.start).into_iter().chain(self.deferred.start());
            let waiting = waiting.chain(scanner.refining.waiting_token().map(|token| token.start));
            self.buffer.tidy(&self.session.tables.vocabulary, driver, waiting.fold(scanner.position, usize::min));
        }
    }

    pub fn error_at_end(&self, kind: ErrorKind<ErrorOf<R>>, is_incomplete: bool) -> Error<ErrorOf<R>> {
        let source = self.buffer.source(false);
        let details = Details::at(source.end()..source.end(), source.position(source.end()));
        Error::new(kind, Details { is_incomplete, ..details })
    }
}
