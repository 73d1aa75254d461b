//! Parsing the tokens of another lexer.

use super::grammar::{Entry, ErrorOf, Foreign, Host, InputOf, Language, StateOf};
use super::run::{Feed, Run};
use super::session::explain;
use crate::ground::error::Error;
use crate::ground::ids::SymbolId;
use crate::ground::limits::Limits;
use crate::ground::symbol::Symbol;
use crate::ground::text::Source;
use crate::parser::{Driver, Recognise, View};
use crate::scanner::Fault;
use alloc::collections::VecDeque;
use core::iter::Fuse;
use core::ops::Range;

/// What a lexer gives: a token, unless it has failed, and the span.
type Lexed<'i, L> = (Option<<L as Foreign>::Token<'i>>, Range<usize>);

/// The feed of another lexer.
struct Lexer<'i, L: Foreign, T> {
    tokens: Fuse<T>,
    /// The last token, until it is shifted.
    held: Option<L::Token<'i>>,
    /// The tokens before it that a fork has read, and that are not yet shifted.
    queued: VecDeque<L::Token<'i>>,
    /// Where the input ends, as far as is known.
    end: usize,
}

impl<'i, L: Foreign, T: Iterator<Item = Lexed<'i, L>>> Feed<'i, L> for Lexer<'i, L, T> {
    #[inline]
    fn next(&mut self, _host: &mut Host<'i, '_, L>, _parser: Option<View>) -> Result<Option<Symbol>, Fault<L::Error>> {
        let Some((token, span)) = self.tokens.next() else {
            return Ok(Some(Symbol::new(SymbolId::EOI, self.end, self.end)));
        };
        let Some(id) = token.as_ref().and_then(L::terminal) else { return Err(Fault::NoMatch(span)) };
        if L::TABLES.vocabulary.needs.forks {
            self.queued.extend(self.held.take());
        }
        self.held = token;
        self.end = self.end.max(span.end);
        Ok(Some(Symbol::new(id, span.start, span.end)))
    }

    #[inline]
    fn shift(&mut self, values: &mut L::Values<'i>, host: &mut Host<'i, '_, L>, token: Symbol) -> Result<(), L::Error> {
        let queued = if L::TABLES.vocabulary.needs.forks { self.queued.pop_front() } else { None };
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
    let source = Source::lenient(input);
    let lexer = Lexer { tokens: tokens.fuse(), held: None, queued: VecDeque::new(), end: source.end() };
    let mut sink = Run::<R::Language, _, _, true>::new(Host { source, state }, lexer, Recognise);
    let mut driver = Driver::new(&R::Language::TABLES.table, R::START, 0, limits);
    driver.settle(&mut sink).map_err(|stop| explain::<R::Language>(&mut driver, None, source, stop))?;
    Ok(R::finish(&mut sink.values))
}
