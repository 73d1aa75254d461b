//! Goes over the input again with the tables, wherever direct code gives up.

use super::predict::ScannedAhead;
use super::semantics::Hosted;
use super::session::{Advance, Session};
use crate::ground::error::{Error, Stop};
use crate::ground::ids::{RuleId, StateId, SymbolId};
use crate::ground::table::Table;
use crate::ground::text::{BOM, Position, Segment, Source};
use crate::jobs::grammar::{Failure, Host, Language};
use crate::parser::direct::{Abort, Cursor, UNSURE};
use crate::parser::{Halt, Handle, Limits, Semantics, Stack};
use crate::scanner::{Scanned, Scanner};

/// What direct code knows of the parse that it runs.
#[derive(Debug)]
pub struct Job<E> {
    /// The state of the entry.
    pub start: StateId,
    /// Where the first token may begin.
    pub position: usize,
    /// Where the input begins, with any byte order mark.
    pub base: usize,
    pub(crate) limits: Limits,
    /// A place before all errors, from which their lines are counted.
    origin: Position,
    /// For the tokens that direct code is unsure of.
    pub(super) scanner: Scanner,
    pub(super) ahead: Option<ScannedAhead<E>>,
}

/// Runs no action. It fails as one has, after as many reductions that can fail, and so learns the span.
struct Replay<'i, 'r, L: Language> {
    host: Host<'i, 'r, L>,
    failed: Option<(L::Error, usize)>,
}

impl<L: Language> Semantics for Replay<'_, '_, L> {
    type Failure = Failure<L::Error>;

    const TABLE: Option<&'static Table<'static>> = Some(&L::SYNTAX.table);

    fn reduce(&mut self, rule: RuleId, _head: SymbolId, handle: Handle) -> Result<(), Self::Failure> {
        match self.failed.take_if(|_| L::is_fallible(rule)) {
            Some((error, 0)) => return Err(Failure { error, span: handle.start..handle.end }),
            Some((error, before)) => self.failed = Some((error, before - 1)),
            None => {}
        }
        Ok(())
    }
}

impl<'i, 'r, L: Language> Hosted<'i, 'r, L> for Replay<'i, 'r, L> {
    fn host(&mut self) -> &mut Host<'i, 'r, L> {
        &mut self.host
    }
}

impl<E> Job<E> {
    #[inline]
    pub(super) fn new<L: Language<Error = E>>(
        host: &Host<'_, '_, L>,
        start: StateId,
        limits: Limits,
        origin: Option<Position>,
    ) -> Self {
        let (mut scanner, source) = (Scanner::default(), host.source.bytes());
        if let Some(origin) = origin {
            scanner.resume(origin.offset);
        } else if source.buffer.starts_with(BOM) || L::SYNTAX.vocabulary.has_opening != 0 {
            scanner.pass_opening(
                L::SYNTAX,
                &source,
                (L::SYNTAX.table.states() > 0).then(|| Stack::new(start)).as_ref(),
            );
        }
        let origin = origin.unwrap_or(Position::START);
        Job { start, position: scanner.position, base: origin.offset, limits, origin, scanner, ahead: None }
    }

    /// The same parse by the tables.
    pub(super) fn session<L: Language<Error = E>>(&self) -> Session {
        let mut session = Session::at(L::SYNTAX, self.start, self.origin.offset, self.limits);
        session.scanner.resume(self.position);
        session
    }

    #[cold]
    pub(super) fn report<L: Language<Error = E>>(
        &self,
        mut session: Session,
        source: Source<L::Input>,
        stop: Stop<L::Error>,
    ) -> Error<L::Error> {
        let segments = &[Segment { position: self.origin, index: self.origin.offset }];
        session.explain::<L>(Source { segments, ..source }, stop)
    }

    /// The token at the start of `cursor` by the tables, or [`UNSURE`] if there is none.
    #[cold]
    #[inline(never)]
    pub fn scan<L: Language<Error = E>>(&mut self, host: &mut Host<'_, '_, L>, cursor: Cursor) -> (usize, Cursor) {
        self.scanner.resume(cursor.start);
        match self.scanner.next(host, None) {
            Ok(Scanned::Token(token)) => (token.id.index(), Cursor { start: token.start, end: token.end, ..cursor }),
            _ => (UNSURE, cursor),
        }
    }

    /// Whether the input passes the depth limit before it has any other error.
    #[cold]
    pub(crate) fn is_too_deep<L: Language<Error = E>>(&self, host: &mut Host<'_, '_, L>) -> bool {
        let stop = match L::CHART {
            Some(chart) => self.follow(chart, host, &mut Scanner::default()).1,
            None => self.replay(host, None).1.err(),
        };
        matches!(stop, Some(Stop::Parser(Halt::TooDeep(_))))
    }

    /// The error for `abort`.
    #[cold]
    #[inline(never)]
    pub(super) fn explain<L: Language<Error = E>>(
        &mut self,
        host: &mut Host<'_, '_, L>,
        abort: Abort<L::Error>,
    ) -> Error<L::Error> {
        if let Some(chart) = L::CHART {
            let halt = if let Abort::Failed(failure) = abort { Some(Halt::Failed(failure)) } else { None };
            return self.explain_top_down(chart, host, halt);
        }
        let failed = match abort {
            Abort::Refused => None,
            Abort::Failed(failure) => {
                return self.report::<L>(self.session::<L>(), host.source, Stop::Parser(Halt::Failed(failure)));
            }
            Abort::Action(error, before) => Some((error, before)),
        };
        let (session, result) = self.replay(host, failed);
        let Err(stop) = result else { unreachable!("direct code gives up only where the tables do") };
        self.report::<L>(session, host.source, stop)
    }

    fn replay<L: Language<Error = E>>(
        &self,
        host: &mut Host<'_, '_, L>,
        failed: Option<(L::Error, usize)>,
    ) -> (Session, Advance<L>) {
        let mut session = self.session::<L>();
        let result = session.advance(&mut Replay { host: host.lend(), failed });
        (session, result)
    }
}
