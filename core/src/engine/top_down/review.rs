//! What stands behind a top-down program: the tokens that it cannot scan by itself, and a second look at the input.

use crate::engine::direct::DirectCode;
use crate::engine::session::Session;
use crate::error::{Error, Failure};
use crate::explain::{ErrorContext, ParserBefore, Stop};
use crate::grammar::scan;
use crate::grammar::{Host, Language};
use crate::limits::Limits;
use crate::parser::ChartParser;
use crate::parser::{Halt, Recognise};
use crate::scanner::direct::{Cursor, UNSURE};
use crate::scanner::{Fault, ParserQuery, Scanner};
use crate::symbol::Symbol;
use crate::text::{BOM, Source};
use alloc::vec::Vec;
use bistack_formats::chart::Chart;
use bistack_formats::ids::{StateId, SymbolId};

pub(super) struct Review<L: Language> {
    pub start: StateId,
    /// Where the parse begins, if not at the start of the input.
    pub position: Option<usize>,
    pub limits: Limits,
    /// For the tokens that an inline scanner is unsure of.
    pub helper: Scanner,
    /// The scanner behind `tokens`.
    scanner: Scanner,
    /// The tokens from the first on, as far as they have been asked for. Each is scanned once, so each hook runs once.
    tokens: Vec<Symbol>,
    /// What comes after the last of them, if that is no token.
    fault: Option<Fault<L::Error>>,
    /// The chart's ways, and how many tokens they have taken.
    followed: Option<(ChartParser<'static>, usize)>,
    /// Whether all the input is known not to be too deep.
    is_shallow: bool,
    /// The action that has failed.
    pub failure: Option<Failure<L::Error>>,
}

impl<L: DirectCode> Review<L> {
    pub fn new(host: &Host<'_, '_, L>, start: StateId, position: Option<usize>, limits: Limits) -> Self {
        let mut scanner = Scanner::default();
        match (position, L::CHART) {
            (Some(position), _) => scanner.resume(position),
            // Only a byte order mark makes the scanner ask what the grammar can begin with.
            _ if !host.source.bytes().buffer.starts_with(BOM) => _ = scanner.open(host, None),
            (None, Some(chart)) => _ = scanner.open(host, Some(&ChartParser::new(chart, start, limits.depth))),
            (None, None) => {
                _ = scanner.open(host, Some(&Session::new::<L>(host.state, start, None, limits).driver.view()))
            }
        }
        let helper = scanner.clone();
        let (tokens, fault, followed, is_shallow, failure) = Default::default();
        Review { start, position, limits, helper, scanner, tokens, fault, followed, is_shallow, failure }
    }

    /// The token with this `index`, unless a fault comes first.
    pub fn token(&mut self, host: &mut Host<'_, '_, L>, index: usize) -> Option<Symbol> {
        while self.tokens.len() <= index && self.fault.is_none() {
            match scan(&mut self.scanner, host, None) {
                Ok(token) => self.tokens.push(token?),
                Err(fault) => self.fault = Some(fault),
            }
        }
        self.tokens.get(index).copied()
    }

    /// The kind of the token at the start of `cursor`, or [`UNSURE`] if there is none, and a cursor on it.
    #[cold]
    #[inline(never)]
    pub fn scan_at(&mut self, host: &mut Host<'_, '_, L>, cursor: Cursor) -> (usize, Cursor) {
        self.helper.position = cursor.start;
        match scan(&mut self.helper, host, None) {
            Ok(Some(token)) => {
                (token.id.index(), Cursor { start: token.start, zero: cursor.zero, ..self.helper.cursor(0) })
            }
            _ => (UNSURE, cursor),
        }
    }

    /// Whether the input is too deep before it has any other error, as far as the program has read: `read` tokens, or
    /// with an inline scanner an unknown number.
    #[cold]
    #[inline(never)]
    pub fn is_too_deep(&mut self, host: &mut Host<'_, '_, L>, read: Option<usize>) -> bool {
        if self.is_shallow {
            return false;
        }
        let stop = match L::CHART {
            Some(chart) => self.follow(chart, host, read.unwrap_or(usize::MAX)),
            None => self.recognise(host).1,
        };
        let is_too_deep = matches!(stop, Some(Halt::TooDeep(_)));
        self.is_shallow = !is_too_deep && (read.is_none() || L::CHART.is_none());
        is_too_deep
    }

    /// Goes over the input by the table. A grammar that has one runs top-down only if scanning changes nothing.
    fn recognise(&self, host: &mut Host<'_, '_, L>) -> (Session, Option<Stop<L::Error>>) {
        let mut session = Session::new::<L>(host.state, self.start, self.position, self.limits);
        let stop = session.watch::<_, _, false>(host.lend(), Recognise).result.err();
        (session, stop)
    }

    /// Follows the first `count` tokens through `chart`, up to the first that it cannot take, or a fault.
    fn follow(&mut self, chart: &'static Chart, host: &mut Host<'_, '_, L>, count: usize) -> Option<Stop<L::Error>> {
        let first = || (ChartParser::new(chart, self.start, self.limits.depth), 0);
        let (mut ways, mut taken) = self.followed.take().unwrap_or_else(first);
        let mut stop = None;
        while stop.is_none() && taken < count {
            let Some(token) = self.token(host, taken) else { break };
            if token.id == SymbolId::EOI {
                stop = (!ways.takes(token.id)).then_some(Halt::Unexpected(token));
                break;
            }
            stop = ways.feed(token).err();
            taken += usize::from(stop.is_none());
        }
        self.followed = Some((ways, taken));
        stop
    }

    /// The error at which the program has stopped.
    #[cold]
    pub fn explain(&mut self, host: &mut Host<'_, '_, L>, counted: Source<L::Input>) -> Error<L::Error> {
        let (stop, parser) = match (self.failure.take(), L::CHART) {
            (Some(failure), _) => (Some(Halt::Failed(Fault::Failed(failure))), None),
            (None, Some(chart)) => {
                let stop = self.follow(chart, host, usize::MAX).or_else(|| self.fault.take().map(Halt::Failed));
                (stop, self.followed.as_ref().map(|(ways, _)| ParserBefore::Chart(ways)))
            }
            (None, None) => match self.recognise(host) {
                (mut session, Some(stop)) => return session.explain::<L>(counted, stop),
                (_, None) => (None, None),
            },
        };
        let Some(stop) = stop else { unreachable!("a program refuses only what is no sentence") };
        let context = ErrorContext {
            tables: host.tables(),
            source: counted.bytes(),
            scanner: Some(&self.scanner),
            parser,
            reach: 0,
        };
        context.explain(stop, L::cause, self.limits.depth, None)
    }
}
