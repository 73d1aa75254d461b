//! A scanner and a driver, run in step.

use super::choice::Observer;
use super::direct::DirectCode;
use super::run::{Run, Scanning};
use crate::error::Error;
use crate::explain::{Stop, explain};
use crate::grammar::{Host, Language, Tables};
use crate::limits::Limits;
use crate::parser::{Driver, Progress};
use crate::scanner::Scanner;
use crate::text::Source;
use bistack_formats::ids::StateId;

/// The part of a parse that does not depend on what is built, and does not borrow the input.
#[derive(Clone, Debug)]
pub(crate) struct Session {
    pub tables: &'static Tables<'static>,
    pub driver: Driver<'static>,
    pub scanner: Scanner,
}

/// How a parse that gives no value has ended.
pub(crate) struct Watched<L: Language, O> {
    pub observer: O,
    pub result: Result<Progress, Stop<L::Error>>,
}

impl Session {
    /// A parse of the input from `position` on, or else of all of it, with what can only open it.
    pub fn new<L: Language>(state: &L::State<'_>, start: StateId, position: Option<usize>, limits: Limits) -> Self {
        let tables = L::tables(state);
        let mut scanner = Scanner::default();
        if let Some(position) = position {
            scanner.resume(position);
        }
        let driver = Driver::new(&tables.table, start, scanner.position, limits);
        Session { tables, driver: driver.with_shared_memory(tables.vocabulary.needs.consults_parser()), scanner }
    }

    /// Passes what can only open the input. False if more input must tell.
    #[inline]
    pub fn open<L: Language>(&mut self, host: &Host<'_, '_, L>) -> bool {
        self.scanner.open(host, Some(&self.driver.view()))
    }

    /// Parses all of an input that is in one piece, by the table. Actions run if `ACTS`.
    #[inline]
    pub fn watch<L: DirectCode, O: Observer, const ACTS: bool>(&mut self, host: Host<L>, observer: O) -> Watched<L, O> {
        self.open(&host);
        let mut sink = Run::<L, _, O, ACTS>::new(host, Scanning::<true, false>(&mut self.scanner), observer);
        let result = self.driver.settle(&mut sink);
        Watched { observer: sink.observer, result }
    }

    /// The error for `stop`. The session cannot go on afterwards.
    pub fn explain<L: Language>(&mut self, source: Source<'_, L::Input>, stop: Stop<L::Error>) -> Error<L::Error> {
        explain::<L>(self.tables, &mut self.driver, Some(&self.scanner), source, stop)
    }
}
