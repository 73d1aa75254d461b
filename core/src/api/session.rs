//! A scanner and a driver, run in step.

use super::semantics::Hosted;
use crate::ground::error::{Error, Prospect, Scene, Stop};
use crate::ground::ids::StateId;
use crate::ground::text::Source;
use crate::ground::vocabulary::Syntax;
use crate::jobs::grammar::{Entry, Language};
use crate::parser::{Driver, Halt, Limits, Progress};
use crate::scanner::{Scanned, Scanner};

/// The part of a parse that does not depend on what is built, and does not borrow the input.
#[derive(Clone, Debug)]
pub(crate) struct Session {
    pub driver: Driver<'static>,
    pub scanner: Scanner,
}

pub(crate) type Advance<L> = Result<Progress, Stop<<L as Language>::Error>>;

impl Session {
    pub fn new<R: Entry>(limits: Limits) -> Self {
        Session::at(R::Language::SYNTAX, R::START, 0, limits)
    }

    pub fn at(syntax: &'static Syntax<'static>, start: StateId, position: usize, limits: Limits) -> Self {
        Session { driver: Driver::new(&syntax.table, start, position, limits), scanner: Scanner::default() }
    }

    /// Parses as far as the source goes. A complete source never leaves it hungry.
    pub fn advance<'i, 'r, L: Language + 'r>(&mut self, semantics: &mut impl Hosted<'i, 'r, L>) -> Advance<L>
    where
        'i: 'r,
    {
        let mut token = None;
        while self.driver.step(token, semantics).map_err(Stop::Parser)? == Progress::Hungry {
            match self.scanner.next(semantics.host(), Some(self.driver.stack())).map_err(Stop::Scanner)? {
                Scanned::Token(next) => token = Some(next),
                Scanned::Starved => return Ok(Progress::Hungry),
            }
        }
        Ok(Progress::Accepted)
    }

    /// The error for `stop`. The session cannot go on afterwards.
    pub fn explain<L: Language>(&mut self, source: Source<'_, L::Input>, stop: Stop<L::Error>) -> Error<L::Error> {
        if !matches!(stop, Stop::Parser(Halt::TooDeep(_) | Halt::OutOfSteps(_) | Halt::Failed(_))) {
            self.driver.probe_before_error();
        }
        let (scanner, prospect) = (&self.scanner, Some(Prospect::Stack(self.driver.probe())));
        Scene { syntax: L::SYNTAX, source: source.bytes(), scanner, prospect }.explain(
            stop,
            self.driver.max_depth(),
            Some(&self.driver),
        )
    }
}
