//! Going on after errors.
//!
//! The driver is fed only tokens that a trial has taken, so no action ever runs on a guess. Where the scanner depends on
//! nothing, the driver also stays some tokens behind, so that a repair can come before the place where the error shows.

mod alternatives;
mod queue;
mod repair;
mod search;

pub use repair::Repair;

use crate::api::{Hosted, Session};
use crate::ground::error::{Error, Prospect, Scene, Stop};
use crate::ground::ids::SymbolId;
use crate::ground::text::{Position, Segment, Source};
use crate::jobs::grammar::Language;
use crate::parser::{Outcome, Probe, Progress, Symbol};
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

/// Semantics that can give up the symbol on top of the stack, for an error alternative.
pub(crate) trait Discard {
    fn discard(&mut self, symbol: Symbol);
}

pub(crate) struct Recovery<L: Language> {
    pub session: Session,
    queue: Queue,
    pub errors: Vec<Error<L::Error>>,
    /// The text that no rule took.
    pub deleted: Vec<Range<usize>>,
    allowance: usize,
    /// A place from which lines are counted on.
    counted: Position,
    /// Whether what is scanned can depend on actions or on the stack, so that the driver must keep up.
    is_in_step: bool,
}

impl<L: Language> Recovery<L> {
    pub fn new(session: Session) -> Self {
        let (queue, errors, deleted) = Default::default();
        let is_in_step = L::SYNTAX.vocabulary.is_stateful != 0;
        Recovery { session, queue, errors, deleted, allowance: ALLOWANCE, counted: Position::START, is_in_step }
    }

    /// Parses to the end, and tells whether the input, as repaired, was accepted.
    pub fn run<'i: 'r, 'r>(&mut self, semantics: &mut (impl Hosted<'i, 'r, L> + Discard)) -> bool
    where
        L: 'r,
    {
        let source = semantics.host().source;
        let result = self.session.driver.step(None, semantics).map_err(Stop::Parser).and_then(|_| self.go(semantics));
        result.unwrap_or_else(|stop| {
            self.errors.push(self.session.explain::<L>(source, stop));
            false
        })
    }

    fn go<'i: 'r, 'r>(&mut self, semantics: &mut (impl Hosted<'i, 'r, L> + Discard)) -> Result<bool, Stop<L::Error>>
    where
        L: 'r,
    {
        let (lag, batch) = if self.is_in_step { (0, 1) } else { (LAG, BATCH) };
        loop {
            self.scan(batch + lag, semantics);
            let window = &self.queue.tokens()[..self.queue.tokens().len().min(batch + lag)];
            let mut probe = self.session.driver.probe();
            let bad = window.iter().position(|token| token.id == JUNK || probe.feed(token.id) == Outcome::Rejected);
            let is_last = bad.is_none() && window.last().is_some_and(|last| last.id == SymbolId::EOI);
            let good = if is_last { window.len() } else { bad.unwrap_or(window.len()).saturating_sub(lag) };
            if self.feed(good, semantics)? == Progress::Accepted {
                return Ok(true);
            } else if let Some(bad) = bad
                && !self.mend(bad - good, semantics)?
            {
                return Ok(false);
            }
        }
    }

    /// Has at least `count` tokens in the queue, or all.
    fn scan<'i: 'r, 'r>(&mut self, count: usize, semantics: &mut impl Hosted<'i, 'r, L>)
    where
        L: 'r,
    {
        while self.queue.wants_more(count) {
            let stack = self.queue.tokens().is_empty().then(|| self.session.driver.stack());
            self.allowance += ALLOWANCE_PER_TOKEN;
            if let Err(fault) = self.queue.scan(&mut self.session.scanner, semantics.host(), stack) {
                let (source, scanner) = (semantics.host().source.bytes(), self.session.scanner.clone());
                let at = if let Fault::Failed(failure) = &fault { failure.span.start } else { source.end() };
                let segments = &self.segments(source, at);
                let scene = Scene {
                    syntax: L::SYNTAX,
                    source: Source { segments, ..source },
                    scanner: &scanner,
                    prospect: None,
                };
                self.session.scanner.modes.retain(|_| !matches!(fault, Fault::Unclosed));
                self.errors.push(scene.explain(Stop::Scanner(fault), 0, None));
            }
        }
        if self.is_in_step {
            self.queue.classify(|token| semantics.classify(token));
        }
    }

    /// Gives the driver the first `count` tokens of the queue.
    fn feed<'i: 'r, 'r>(
        &mut self,
        count: usize,
        semantics: &mut impl Hosted<'i, 'r, L>,
    ) -> Result<Progress, Stop<L::Error>>
    where
        L: 'r,
    {
        let mut progress = Progress::Hungry;
        for _ in 0..count {
            progress = self.session.driver.step(self.queue.pop(), semantics).map_err(Stop::Parser)?;
        }
        Ok(progress)
    }

    /// Reports the token at index `bad` of the queue, and gets past it. False if nothing helps.
    fn mend<'i: 'r, 'r>(
        &mut self,
        bad: usize,
        semantics: &mut (impl Hosted<'i, 'r, L> + Discard),
    ) -> Result<bool, Stop<L::Error>>
    where
        L: 'r,
    {
        self.scan(if self.is_in_step { search::STEPS_AHEAD } else { usize::MAX }, semantics);
        let (source, token) = (semantics.host().source.bytes(), self.queue.tokens()[bad]);
        let segments = &self.segments(source, token.start);
        let (source, scanner) = (Source { segments, ..source }, &Scanner::default());
        let mut probe = self.session.driver.probe();
        self.queue.tokens()[..bad].iter().for_each(|token| _ = probe.feed(token.id));
        let stop = if token.id == JUNK { Stop::Scanner(Fault::NoMatch(token.span())) } else { Stop::unexpected(token) };
        self.errors.push(
            Scene { syntax: L::SYNTAX, source, scanner, prospect: Some(Prospect::Stack(probe)) }.explain(stop, 0, None),
        );

        let bad = if L::SYNTAX.vocabulary.uses_error != 0 { self.feed(bad, semantics).map(|_| 0)? } else { bad };
        if L::SYNTAX.vocabulary.uses_error != 0 && self.take_error_alternative(semantics)? {
            return Ok(true);
        }
        let edits = loop {
            let (tokens, allowance) = (self.queue.tokens(), &mut self.allowance);
            let edits = Repairer { syntax: L::SYNTAX, tokens, allowance }.repair(self.session.driver.probe(), bad);
            match edits {
                Some(edits) => break edits,
                None if self.queue.wants_more(usize::MAX) => self.scan(2 * tokens.len(), semantics),
                None => return Ok(false),
            }
        };
        self.apply(&edits, source, semantics).map(|()| true)
    }

    fn apply<'i: 'r, 'r>(
        &mut self,
        edits: &[(usize, Edit)],
        source: Source<[u8]>,
        semantics: &mut impl Hosted<'i, 'r, L>,
    ) -> Result<(), Stop<L::Error>>
    where
        L: 'r,
    {
        let (mut done, mut repairs) = (0, Vec::new());
        for &(index, edit) in edits {
            self.feed(index - done, semantics)?;
            done = index;
            match edit {
                Edit::Insert(id) => {
                    let at = self.session.driver.end();
                    repairs.push(Repair::insert(L::SYNTAX, id, at));
                    let token = Symbol { id, made_up: true, start: at, end: at };
                    self.session.driver.step(Some(token), semantics).map_err(Stop::Parser)?;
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
        if L::SYNTAX.vocabulary.can_rescan != 0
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
