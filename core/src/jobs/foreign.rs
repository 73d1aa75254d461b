//! Parsing the tokens of another lexer.

use crate::engine::choice::Observer;
use crate::engine::run::{Feed, Run};
use crate::engine::{Entry, ErrorOf, InputOf, StateOf};
use crate::error::Error;
use crate::explain::explain;
use crate::grammar::{Foreign, Host, Language};
use crate::limits::Limits;
use crate::parser::{Driver, Recognise, View};
use crate::scanner::Fault;
use crate::symbol::Symbol;
use crate::text::Source;
use alloc::collections::VecDeque;
use alloc::string::String;
use bistack_formats::ids::SymbolId;
use core::iter::Fuse;
use core::ops::Range;

/// What a lexer gives: a token, or any words that it has for its failure, and the span.
pub(crate) type Lexed<'i, L> = (Result<<L as Foreign>::Token<'i>, Option<String>>, Range<usize>);

/// The feed of another lexer.
struct Lexer<'i, 'c, L: Foreign, T> {
    tokens: Fuse<T>,
    /// The last token, until it is shifted.
    held: Option<L::Token<'i>>,
    /// The tokens before it that a fork has read, and that are not yet shifted.
    queued: VecDeque<L::Token<'i>>,
    /// Where the input ends, as far as is known.
    end: usize,
    /// What the lexer has said of its failure.
    complaint: &'c mut Option<String>,
}

impl<'i, L: Foreign, T: Iterator<Item = Lexed<'i, L>>> Feed<'i, L> for Lexer<'i, '_, L, T> {
    #[inline]
    fn next(&mut self, _host: &mut Host<'i, '_, L>, _parser: Option<View>) -> Result<Option<Symbol>, Fault<L::Error>> {
        let Some((token, span)) = self.tokens.next() else {
            return Ok(Some(Symbol::new(SymbolId::EOI, self.end, self.end)));
        };
        let token = token.map_err(|complaint| *self.complaint = complaint).ok();
        let Some(id) = token.as_ref().and_then(L::terminal) else { return Err(Fault::NoMatch(span)) };
        if L::NEEDS.forks {
            self.queued.extend(self.held.take());
        }
        self.held = token;
        self.end = self.end.max(span.end);
        Ok(Some(Symbol::new(id, span.start, span.end)))
    }

    #[inline]
    fn shift(&mut self, values: &mut L::Values<'i>, host: &mut Host<'i, '_, L>, token: Symbol) -> Result<(), L::Error> {
        let queued = if L::NEEDS.forks { self.queued.pop_front() } else { None };
        queued.or_else(|| self.held.take()).map_or(Ok(()), |held| L::shift_foreign(values, host, token, held))
    }
}

/// Parses `tokens`, which were made of `input`.
pub(crate) fn parse_tokens<'i, R: Entry<Language: Foreign>>(
    input: &'i InputOf<R>,
    tokens: impl Iterator<Item = Lexed<'i, R::Language>>,
    state: &mut StateOf<'i, R>,
    limits: Limits,
) -> Result<R::Output<'i>, Error<ErrorOf<R>>> {
    let host = Host { source: Source::lenient(input), state };
    let (mut values, _) = run::<R, _, true>(host, tokens, limits, Recognise)?;
    Ok(R::finish(&mut values))
}

type Made<'i, R, O> = (<<R as Entry>::Language as Language>::Values<'i>, O);

/// The values and the observer after all of `tokens`. Actions run if `ACTS`.
pub(crate) fn run<'i, R: Entry<Language: Foreign>, O: Observer, const ACTS: bool>(
    host: Host<'i, '_, R::Language>,
    tokens: impl Iterator<Item = Lexed<'i, R::Language>>,
    limits: Limits,
    observer: O,
) -> Result<Made<'i, R, O>, Error<ErrorOf<R>>> {
    let source = host.source;
    let mut complaint = None;
    let lexer = Lexer {
        complaint: &mut complaint,
        tokens: tokens.fuse(),
        held: None,
        queued: VecDeque::new(),
        end: source.end(),
    };
    let tables = host.tables();
    let mut driver = Driver::new(&tables.table, R::start(host.state).0, 0, limits).with_shared_memory(false);
    let mut sink = Run::<R::Language, _, _, ACTS>::new(host, lexer, observer);
    let Err(stop) = driver.settle(&mut sink) else { return Ok((sink.values, sink.observer)) };

    drop(sink);
    let mut error = explain::<R::Language>(tables, &mut driver, None, source, stop);
    error.details_mut().complaint = complaint;
    Err(error)
}
