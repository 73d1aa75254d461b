//! Going on after errors.
//!
//! The driver is fed only tokens that a trial has taken, so no action ever runs on a guess. Where the scanner depends on
//! nothing, the driver also stays some tokens behind, so that a repair can come before the place where the error shows.

mod alternatives;
mod queue;
mod search;

use super::explain::{Prospect, Scene, Stop};
use super::grammar::{Entry, ErrorOf, Host, InputOf, Language, StateOf};
use super::run::{Feed, Observer, Run};
use super::session::Session;
use crate::ground::error::{Error, Repair};
use crate::ground::ids::SymbolId;
use crate::ground::limits::Limits;
use crate::ground::needs::Needs;
use crate::ground::symbol::Symbol;
use crate::ground::text::{Position, Segment, Source};
use crate::parser::{Halt, Outcome, Probe, Progress, Recognise, Sink};
use crate::scanner::{Fault, Scanner};
use alloc::vec::Vec;
use core::ops::Range;
use queue::{JUNK, Queue};
use search::{Edit, Repairer};

/// How many tokens before an error a repair may begin, and how many are tried at a time.
const LAG: usize = 16;
const BATCH: usize = 128;
/// The steps of trial parses that a recovery starts with, and that each token adds.
const ALLOWANCE: usize = 2_000_000;
const ALLOWANCE_PER_TOKEN: usize = 64;

/// The feed of a parse that is handed each token, and goes on without actions once one has failed.
pub(crate) struct Repaired;

impl<L: Language> Feed<'_, L> for Repaired {
    const OUTLASTS_FAILURE: bool = true;
}

pub(crate) struct Recovery<'i, 'r, L: Language, O, const ACTS: bool> {
    pub session: Session,
    pub sink: Run<'i, 'r, L, Repaired, O, ACTS>,
    queue: Queue,
    /// Once the run is over, they are in the order of the input.
    pub errors: Vec<Error<L::Error>>,
    /// The text that no rule took.
    pub deleted: Vec<Range<usize>>,
    allowance: usize,
    /// A place from which lines are counted on.
    counted: Position,
}

/// How a recovery ended.
#[derive(Clone, Copy)]
pub(crate) struct Recovered {
    /// Whether the input, as repaired, was accepted.
    pub is_accepted: bool,
    /// Whether all its actions succeeded too.
    pub has_value: bool,
}

/// The value of all of `input`, as repaired, and the errors.
pub(crate) fn recover<'i, R: Entry>(
    input: &'i InputOf<R>,
    state: &mut StateOf<'i, R>,
    limits: Limits,
) -> (Option<R::Output<'i>>, Vec<Error<ErrorOf<R>>>) {
    let host = Host::<R::Language> { source: Source::whole(input), state };
    let mut recovery = Recovery::new(Session::new::<R>(limits), Run::<_, _, _, true>::new(host, Repaired, Recognise));
    let value = recovery.run().has_value.then(|| R::finish(&mut recovery.sink.values));
    (value, recovery.errors)
}

impl<'i, 'r, L: Language, O: Observer, const ACTS: bool> Recovery<'i, 'r, L, O, ACTS> {
    const NEEDS: Needs = L::TABLES.vocabulary.needs;

    pub fn new(session: Session, sink: Run<'i, 'r, L, Repaired, O, ACTS>) -> Self {
        let (queue, errors, deleted) = Default::default();
        Recovery { session, sink, queue, errors, deleted, allowance: ALLOWANCE, counted: Position::START }
    }

    /// Parses to the end.
    pub fn run(&mut self) -> Recovered {
        let source = self.sink.host.source;
        self.session.open(&self.sink.host);
        let result = self.session.driver.settle(&mut self.sink).and_then(|_| self.go());
        let is_accepted = matches!(result, Ok(true));
        let has_value = is_accepted && self.sink.failure.is_none();

        let failure = self.sink.failure.take().map(|failure| Halt::Failed(Fault::Failed(failure)));
        for stop in result.err().into_iter().chain(failure) {
            self.errors.push(self.session.explain::<L>(source, stop));
        }
        self.errors.sort_by_key(|error| error.span().start);
        Recovered { is_accepted, has_value }
    }

    fn go(&mut self) -> Result<bool, Stop<L::Error>> {
        let (lag, batch) = if Self::NEEDS.scans_in_step() { (0, 1) } else { (LAG, BATCH) };
        loop {
            self.scan(batch + lag);
            let window = &self.queue.tokens()[..self.queue.tokens().len().min(batch + lag)];
            let mut probe = self.session.driver.probe();
            let bad = window.iter().position(|token| token.id == JUNK || probe.feed(token.id) == Outcome::Rejected);
            let is_last = bad.is_none() && window.last().is_some_and(|last| last.id == SymbolId::EOI);
            let good = if is_last { window.len() } else { bad.unwrap_or(window.len()).saturating_sub(lag) };
            if self.feed(good)? == Progress::Accepted {
                return Ok(true);
            } else if let Some(bad) = bad
                && !self.mend(bad - good)?
            {
                return Ok(false);
            }
        }
    }

    /// Has at least `count` tokens in the queue, or all.
    fn scan(&mut self, count: usize) {
        while self.queue.wants_more(count) {
            let stack = self.queue.tokens().is_empty().then(|| self.session.driver.view());
            self.allowance += ALLOWANCE_PER_TOKEN;
            if let Err(fault) = self.queue.scan(&mut self.session.scanner, &mut self.sink.host, stack) {
                let (source, scanner) = (self.sink.host.source.bytes(), self.session.scanner.clone());
                let at = if let Fault::Failed(failure) = &fault { failure.span.start } else { source.end() };
                let segments = &self.segments(source, at);
                let scene = Scene {
                    tables: L::TABLES,
                    source: Source { segments, ..source },
                    scanner: Some(&scanner),
                    prospect: None,
                };
                self.session.scanner.modes.retain(|_| !matches!(fault, Fault::Unclosed));
                self.errors.push(scene.explain(Halt::Failed(fault), 0, None));
            }
        }
        if Self::NEEDS.scans_in_step() {
            self.queue.classify(|token| self.sink.classify(token));
        }
    }

    /// Gives the driver the first `count` tokens of the queue.
    fn feed(&mut self, count: usize) -> Result<Progress, Stop<L::Error>> {
        let mut progress = Progress::Hungry;
        for _ in 0..count {
            progress = self.session.driver.step(self.queue.pop(), &mut self.sink)?;
        }
        Ok(progress)
    }

    /// Reports the token at index `bad` of the queue, and gets past it. False if nothing helps.
    fn mend(&mut self, bad: usize) -> Result<bool, Stop<L::Error>> {
        self.scan(if Self::NEEDS.scans_in_step() { search::STEPS_AHEAD } else { usize::MAX });
        let (source, token) = (self.sink.host.source.bytes(), self.queue.tokens()[bad]);
        let segments = &self.segments(source, token.start);
        let (source, scanner) = (Source { segments, ..source }, Some(&Scanner::default()));
        let mut probe = self.session.driver.probe();
        self.queue.tokens()[..bad].iter().for_each(|token| _ = probe.feed(token.id));
        let stop = if token.id == JUNK { Halt::Failed(Fault::NoMatch(token.span())) } else { Halt::Unexpected(token) };
        self.errors.push(
            Scene { tables: L::TABLES, source, scanner, prospect: Some(Prospect::Stack(probe)) }.explain(stop, 0, None),
        );

        let bad = if Self::NEEDS.error_alternatives { self.feed(bad).map(|_| 0)? } else { bad };
        if Self::NEEDS.error_alternatives && self.take_error_alternative()? {
            return Ok(true);
        }
        let edits = loop {
            let (tokens, allowance) = (self.queue.tokens(), &mut self.allowance);
            let edits = Repairer { tables: L::TABLES, tokens, allowance }.repair(self.session.driver.probe(), bad);
            match edits {
                Some(edits) => break edits,
                None if self.queue.wants_more(usize::MAX) => self.scan(2 * tokens.len()),
                None => return Ok(false),
            }
        };
        self.apply(&edits, source).map(|()| true)
    }

    fn apply(&mut self, edits: &[(usize, Edit)], source: Source<[u8]>) -> Result<(), Stop<L::Error>> {
        let (mut done, mut repairs) = (0, Vec::new());
        for &(index, edit) in edits {
            self.feed(index - done)?;
            done = index;
            match edit {
                Edit::Insert(id) => {
                    let at = self.session.driver.end();
                    repairs.push(Repair::insert(&L::TABLES.vocabulary, id, at));
                    let token = Symbol { id, made_up: true, start: at, end: at };
                    self.session.driver.step(Some(token), &mut self.sink)?;
                }
                Edit::Delete(count) => {
                    let span = self.queue.skip(count);
                    repairs.push(Repair::delete(source.buffer, span.clone()));
                    self.deleted.push(span);
                    done += count;
                }
            }
        }
        self.errors.last_mut().into_iter().for_each(|error| error.set_repairs(core::mem::take(&mut repairs)));
        // The contextual scanner did not know the stack for the tokens that were read ahead.
        if Self::NEEDS.can_choose_again()
            && let Some(next) = self.queue.clear()
        {
            self.session.scanner.resume(next);
        }
        Ok(())
    }

    /// What lets the line of `offset` be counted on from that of the error before.
    fn segments(&mut self, source: Source<[u8]>, offset: usize) -> [Segment; 1] {
        if self.counted.offset <= offset {
            self.counted = source.position_after(self.counted, offset);
        }
        [Segment { position: self.counted, index: self.counted.offset }]
    }
}

/// Whether `probe` takes all of `tokens`.
fn takes(probe: &mut Probe, tokens: &[Symbol]) -> bool {
    tokens.iter().all(|token| token.id != JUNK && probe.feed(token.id) != Outcome::Rejected)
}
