//! Parsing at full speed, where the text has no error for a long way.
//!
//! A copy of the parser first only recognises the text, which finds the next error. The real parser then runs up to
//! shortly before that, as a stream does that has been given no more. Both are direct code, where the grammar has it.

use super::pending::{Pending, Status};
use super::{Recovery, Stepped, Tokens};
use crate::engine::choice::{Observer, recovers_at_full_speed};
use crate::engine::direct::DirectCode;
use crate::engine::run::{Run, Scanning};
use crate::grammar::Host;
use crate::parser::{Halt, Progress, Recognise};
use crate::scanner::{Fault, Peeked};
use crate::text::{Input, Source};

/// How many tokens after an error a parse at full speed may begin. Each few frames add one, which pays for the copy of the stack.
const RUN_UP: usize = 200;
const FRAMES_PER_TOKEN: usize = 64;
/// How many bytes before an error it ends, so that a repair can reach back.
const MARGIN: usize = 2_048;
/// It counts no tokens, so the allowance takes this many bytes for one.
const BYTES_PER_WORD: usize = 4;

impl<'i, L: DirectCode, T: Tokens<'i, L>, O: Observer + Default, const ACTS: bool> Recovery<'i, '_, L, T, O, ACTS> {
    /// Has the next parse at full speed wait until enough tokens have been read to pay for a copy of the parser.
    pub(super) fn put_off_full_speed(&mut self) {
        // An open fork has a graph of a few nodes for each token that it has read.
        let in_fork = self.driver.queued().len();
        self.full_speed_after = Some(RUN_UP + self.driver.view().top.height / FRAMES_PER_TOKEN + in_fork);
    }

    /// Runs to the end of the input or nearly to the next error, if it is time for that.
    pub(super) fn parse_at_full_speed(&mut self) -> Stepped<L> {
        let is_time = self.full_speed_after.is_some_and(|tokens| self.reader.since_edit >= tokens);
        let is_possible = T::ARE_SCANNED && recovers_at_full_speed::<O>(self.sink.host.tables().vocabulary.needs, ACTS);
        if !is_possible || !is_time || self.sink.is_acting != ACTS || !self.reader.edits.is_empty() {
            return Ok(Progress::Hungry);
        }
        self.reader.unread();
        if !self.reader.waiting.is_empty() {
            return Ok(Progress::Hungry);
        }

        self.full_speed_after = None;
        self.driver.expect_trials(self.reader.tables.vocabulary.needs.consults_parser());
        let source = self.sink.host.source;
        let Some(error) = self.next_error() else { return self.run_fast::<true>(source) };
        let end = source.buffer.boundary(error.saturating_sub(MARGIN));
        if end <= self.reader.scanner.position {
            return Ok(Progress::Hungry);
        }

        // What walks have learnt of the whole input does not hold of a part, nor the other way round.
        let scratch = core::mem::take(&mut self.reader.scanner.scratch);
        let result = self.run_fast::<false>(Source { buffer: source.buffer.slice(0..end), complete: false, ..source });
        self.reader.scanner.scratch = scratch;
        result
    }

    /// Gives the reader a token whose variant depends on text after the place where the fast parse was stopped.
    fn take_over_waiting_token(&mut self) {
        self.reader.scanner.scratch.forget();
        if L::NEEDS.token_variants
            && let Some(token) = self.reader.scanner.resume_refining(&self.sink.host)
        {
            self.reader.waiting.push_back(Pending::new(Peeked::plain(token), token.start, Status::Settled));
        }
    }

    /// Where the text at fault starts, if there is any.
    fn next_error(&mut self) -> Option<usize> {
        let skips = self.reader.scanner.skips.take();
        let mut scanner = self.reader.scanner.clone();
        self.reader.scanner.skips = skips;

        let feed = Scanning::<true>(&mut scanner);
        let mut recogniser = Run::<L, _, _, false>::new(self.sink.host.lend(), feed, Recognise);
        let stop = self.driver.clone().settle(&mut recogniser).err()?;
        drop(recogniser);
        match stop {
            Halt::Unexpected(token) => Some(token.start),
            _ => Some(scanner.position),
        }
    }

    fn run_fast<const IS_WHOLE: bool>(&mut self, source: Source<'i, L::Input>) -> Stepped<L> {
        let before = ACTS.then(|| (self.driver.clone(), self.reader.scanner.clone()));
        let start = self.reader.scanner.position;
        let sink = &mut self.sink;
        let host = Host { source, state: &mut *sink.host.state };
        let feed = Scanning::<IS_WHOLE>(&mut self.reader.scanner);
        let mut run = Run::<L, _, _, ACTS>::new(host, feed, core::mem::take(&mut sink.observer));

        run.values = core::mem::take(&mut sink.values);
        let result = self.driver.settle(&mut run);
        sink.values = run.values;
        sink.observer = run.observer;

        let words = (self.reader.scanner.position - start) / BYTES_PER_WORD;
        self.allowance.pass(words * self.reader.tables.vocabulary.symbols_per_word);
        match (result, before) {
            (Err(Halt::Failed(Fault::Failed(failure))), Some(before)) => {
                (self.driver, self.reader.scanner) = before;
                sink.failures.push(failure);
                sink.is_acting = false;
                Ok(Progress::Hungry)
            }
            (result, _) => {
                self.take_over_waiting_token();
                result
            }
        }
    }
}
