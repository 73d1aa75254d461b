//! What a job does for a top-down program: scanning ahead, and going over the input again.

use super::Job;
use crate::ground::error::{Error, Prospect, Scene, Stop};
use crate::ground::ids::SymbolId;
use crate::jobs::grammar::{Failure, Host, Language};
use crate::jobs::top_down::{Chart, Ways};
use crate::parser::direct::{Cursor, UNSURE};
use crate::parser::{Halt, Symbol};
use crate::scanner::{Fault, Scanned, Scanner};
use alloc::vec::Vec;

/// All tokens of an input, for a scanner that cannot go over it twice.
#[derive(Debug)]
pub struct ScannedAhead<E> {
    /// The last is `EOI`, unless there is a fault.
    tokens: Vec<Symbol>,
    fault: Option<Fault<E>>,
}

impl<E> Job<E> {
    /// Scans the whole input. A cursor's `horizon` then counts the tokens that it has passed.
    pub fn scan_ahead<L: Language<Error = E>>(&mut self, host: &mut Host<'_, '_, L>) {
        let mut ahead = ScannedAhead { tokens: Vec::new(), fault: None };
        self.scanner.resume(self.position);
        while ahead.fault.is_none() && ahead.tokens.last().is_none_or(|last| last.id != SymbolId::EOI) {
            match self.scanner.next(host, None) {
                Ok(Scanned::Token(token)) => ahead.tokens.push(token),
                Ok(Scanned::Starved) => unreachable!("the input is complete"),
                Err(fault) => ahead.fault = Some(fault),
            }
        }
        self.ahead = Some(ahead);
    }

    /// The number of the next of the tokens that were scanned ahead.
    #[inline]
    pub fn next_ahead(&self, cursor: &mut Cursor) -> usize {
        let Some(token) = self.ahead.as_ref().and_then(|ahead| ahead.tokens.get(cursor.horizon)) else { return UNSURE };
        *cursor = Cursor {
            start: token.start,
            end: token.end,
            horizon: cursor.horizon + usize::from(token.id != SymbolId::EOI),
        };
        token.id.index()
    }

    /// The token that `cursor` is on, of those that were scanned ahead.
    #[inline]
    pub fn token_ahead(&self, cursor: Cursor) -> Symbol {
        self.ahead.as_ref().map_or(Symbol::new(SymbolId::EOI, 0, 0), |ahead| ahead.tokens[cursor.horizon - 1])
    }

    /// Follows the input through `chart`, up to the first error. The fault of a scan ahead is left for the caller.
    pub(super) fn follow<'c, L: Language<Error = E>>(
        &self,
        chart: &'c Chart<'c>,
        host: &mut Host<'_, '_, L>,
        scanner: &mut Scanner,
    ) -> (Ways<'c>, Option<Stop<E>>) {
        let mut ways = Ways::new(chart, self.start, self.limits.depth);
        let mut ahead = self.ahead.as_ref().map(|ahead| ahead.tokens.iter());
        scanner.resume(self.position);
        let stop = loop {
            let token = match ahead.as_mut().map_or_else(
                || scanner.next(host, None),
                |all| Ok(all.next().map_or(Scanned::Starved, |&own| Scanned::Token(own))),
            ) {
                Ok(Scanned::Token(token)) => token,
                Ok(Scanned::Starved) => break None,
                Err(fault) => break Some(Stop::Scanner(fault)),
            };
            if token.id == SymbolId::EOI {
                break (!ways.takes(token.id)).then(|| Stop::unexpected(token));
            } else if let Err(halt) = ways.feed(token) {
                break Some(Stop::Parser(halt));
            }
        };
        (ways, stop)
    }

    /// The error of an input that the program has refused, or the error for `halt`.
    pub(super) fn explain_top_down<L: Language<Error = E>>(
        &mut self,
        chart: &Chart,
        host: &mut Host<'_, '_, L>,
        halt: Option<Halt<Failure<E>>>,
    ) -> Error<E> {
        let mut scanner = Scanner::default();
        let (ways, stop) = match halt {
            Some(halt) => (None, Some(Stop::Parser(halt))),
            None => {
                let (ways, stop) = self.follow(chart, host, &mut scanner);
                (Some(ways), stop)
            }
        };
        let (scanner, stop) = match stop {
            Some(stop) => (&scanner, Some(stop)),
            None => (&self.scanner, self.ahead.as_mut().and_then(|ahead| ahead.fault.take()).map(Stop::Scanner)),
        };
        let Some(stop) = stop else { unreachable!("a program refuses only what its chart does") };
        let scene = Scene {
            syntax: L::SYNTAX,
            source: host.source.bytes(),
            scanner,
            prospect: ways.as_ref().map(Prospect::Ways),
        };
        scene.explain(stop, self.limits.depth, None)
    }
}
