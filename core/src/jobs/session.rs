//! A scanner and a driver, run in step.

use super::explain::{Prospect, Scene, Stop};
use super::forks;
use super::grammar::{Entry, Host, Language};
use super::opener::Surroundings;
use super::run::{Observer, Run, Scanning};
use crate::error::Error;
use crate::limits::Limits;
use crate::parser::{Driver, Halt, Progress};
use crate::scanner::{Fault, JUNK, Scanner};
use crate::text::Source;
use alloc::vec::Vec;
use bistack_formats::ids::{StateId, SymbolId};

/// The part of a parse that does not depend on what is built, and does not borrow the input.
#[derive(Clone, Debug)]
pub(crate) struct Session {
    pub driver: Driver<'static>,
    pub scanner: Scanner,
}

/// How a parse with no actions has ended.
pub(crate) struct Watched<L: Language, O> {
    pub observer: O,
    pub result: Result<Progress, Stop<L::Error>>,
}

impl Session {
    pub fn new<R: Entry>(limits: Limits) -> Self {
        Session::at::<R::Language>(R::START, None, limits)
    }

    /// A parse of the input from `position` on, or else of all of it, with what can only open it.
    pub fn at<L: Language>(start: StateId, position: Option<usize>, limits: Limits) -> Self {
        let mut scanner = Scanner::default();
        if let Some(position) = position {
            scanner.resume(position);
        }
        Session { driver: Driver::new(&L::TABLES.table, start, scanner.position, limits), scanner }
    }

    /// Passes what can only open the input. False if more input must tell.
    #[inline]
    pub fn open<L: Language>(&mut self, host: &Host<'_, '_, L>) -> bool {
        self.scanner.open(host, Some(&self.driver.view()))
    }

    /// Parses all of an input that is in one piece, by the table and with no actions.
    #[inline]
    pub fn watch<L: Language, O: Observer>(&mut self, host: Host<L>, observer: O) -> Watched<L, O> {
        self.open(&host);
        let mut sink = Run::<L, _, O, false>::new(host, Scanning::<true, false>(&mut self.scanner), observer);
        let result = self.driver.settle(&mut sink);
        Watched { observer: sink.observer, result }
    }

    /// The error for `stop`. The session cannot go on afterwards.
    pub fn explain<L: Language>(&mut self, source: Source<'_, L::Input>, stop: Stop<L::Error>) -> Error<L::Error> {
        explain::<L>(&mut self.driver, Some(&self.scanner), source, stop)
    }
}

/// The error for `stop`, at which `driver` has halted.
#[cold]
pub(crate) fn explain<L: Language>(
    driver: &mut Driver,
    scanner: Option<&Scanner>,
    source: Source<'_, L::Input>,
    stop: Stop<L::Error>,
) -> Error<L::Error> {
    let scout = if L::TABLES.vocabulary.needs.forks { driver.scout() } else { None };
    if let Some(error) = scout.and_then(|scout| forks::explain(L::TABLES, &source.bytes(), scout, &stop)) {
        return error;
    }

    let found = match &stop {
        Halt::Unexpected(token) => Some(token.id),
        Halt::Failed(Fault::NoMatch(_) | Fault::Unterminated(_)) => Some(JUNK),
        Halt::Failed(Fault::Unclosed) => Some(SymbolId::EOI),
        _ => None,
    };
    if found.is_some() {
        driver.probe_before_error();
    }
    let prospect = Some(Prospect::Stack(driver.probe()));
    let scene = Scene { tables: L::TABLES, source: source.bytes(), scanner, prospect };
    let mut error = scene.explain(stop, driver.max_depth(), Some(driver));

    if let Some(found) = found {
        let start = error.span().start;
        let later: Vec<_> = driver.queued().filter(|token| token.start < start).collect();
        let view = driver.view();
        let surroundings =
            Surroundings { view, frames: view.top.height, later: &later, probe: driver.probe(), scanner };
        surroundings.point_at_opener(L::TABLES, &source.bytes(), found, &mut error);
    }
    error
}
