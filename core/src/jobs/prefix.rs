//! Parsing the longest start of an input that is a sentence.
//!
//! Where that ends is known only once the parser has gone past it, and no action may run on what lies beyond. So the tokens
//! are first read without actions, for as long as the parser takes them, and kept. The prefix is found among those, and only
//! its tokens are then parsed with actions.

use crate::engine::run::{Feed, Run, Scanning};
use crate::engine::session::Session;
use crate::engine::{Entry, ErrorOf, InputOf, StateOf};
use crate::error::Error;
use crate::explain::Stop;
use crate::explain::explain;
use crate::grammar::{Host, Language};
use crate::limits::Limits;
use crate::parser::{Driver, Halt, Recognise, View};
use crate::scanner::{Fault, ParserQuery, Scanner};
use crate::symbol::Symbol;
use crate::text::Source;
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;

/// How many of the last tokens are tried first as the end of the prefix, and the factor by which that number then grows.
const WINDOW: usize = 8;

#[derive(Clone, Copy)]
struct Scanned {
    token: Symbol,
    /// Whether the scanner would be content if the input ended with it.
    can_be_last: bool,
}

/// The feed of the scanner, which keeps the tokens.
struct Recording<'r> {
    scanner: &'r mut Scanner,
    tokens: &'r mut Vec<Scanned>,
}

impl<'i, L: Language> Feed<'i, L> for Recording<'_> {
    fn next(&mut self, host: &mut Host<'i, '_, L>, parser: Option<View>) -> Result<Option<Symbol>, Fault<L::Error>> {
        let next = Scanning::<true>(self.scanner).next(host, parser)?;
        if let Some(token) = next.filter(|token| token.id != SymbolId::EOI) {
            self.tokens.push(Scanned { token, can_be_last: self.scanner.is_at_rest() });
        }
        Ok(next)
    }
}

/// The feed of kept tokens, and then of the end of the input.
struct Replay<'r> {
    tokens: &'r [Scanned],
    given: usize,
    /// Once it has given this many tokens, it asks after each whether the input could end there.
    asks_from: usize,
    /// The greatest number of tokens after which it could.
    longest: &'r mut Option<usize>,
}

impl<'i, L: Language> Feed<'i, L> for Replay<'_> {
    fn next(&mut self, _host: &mut Host<'i, '_, L>, parser: Option<View>) -> Result<Option<Symbol>, Fault<L::Error>> {
        let given = &self.tokens[..self.given];
        if self.given >= self.asks_from
            && given.last().is_none_or(|last| last.can_be_last)
            && parser.is_some_and(|parser| parser.takes(SymbolId::EOI))
        {
            *self.longest = Some(self.given);
        }

        let Some(next) = self.tokens.get(self.given) else {
            return Ok(Some(Symbol::new(SymbolId::EOI, end_of(given), end_of(given))));
        };
        self.given += 1;
        Ok(Some(next.token))
    }
}

fn end_of(tokens: &[Scanned]) -> usize {
    tokens.last().map_or(0, |last| last.token.end)
}

/// The value of the prefix, and where its last token ends.
pub(crate) fn parse_prefix<'i, R: Entry>(
    input: &'i InputOf<R>,
    state: &mut StateOf<'i, R>,
    limits: Limits,
) -> Result<(R::Output<'i>, usize), Error<ErrorOf<R>>> {
    let source = Source::whole(input);
    let mut host = Host::<R::Language> { source, state };
    let mut session = Session::of::<R>(host.state, limits);
    session.open(&host);
    let start = session.scanner.position;

    let mut tokens = Vec::new();
    let recording = Recording { scanner: &mut session.scanner, tokens: &mut tokens };
    if let Err(stop) = session.driver.settle(&mut Run::<_, _, _, false>::new(host.lend(), recording, Recognise)) {
        let length = if is_mismatch(&stop) { longest::<R>(&mut host, &tokens, limits) } else { None };
        tokens.truncate(length.ok_or_else(|| session.explain::<R::Language>(source, stop))?);
    }

    let replay = Replay { tokens: &tokens, given: 0, asks_from: usize::MAX, longest: &mut None };
    let mut driver = Driver::new(&host.tables().table, R::start(host.state).0, start.min(end_of(&tokens)), limits);
    let mut sink = Run::<_, _, _, true>::new(host, replay, Recognise);
    driver.settle(&mut sink).map_err(|stop| explain::<R::Language>(session.tables, &mut driver, None, source, stop))?;
    Ok((R::finish(&mut sink.values), end_of(&tokens)))
}

/// Whether the input has left the language. After any other stop it is not known how far a sentence would have gone.
fn is_mismatch<E>(stop: &Stop<E>) -> bool {
    matches!(stop, Halt::Unexpected(_) | Halt::Failed(_))
}

/// The most of `tokens` that make a sentence.
///
/// To ask whether the input can end may take a step for each open rule, and the answer is most often among the last few
/// tokens. So only those are asked about at first.
fn longest<R: Entry>(host: &mut Host<'_, '_, R::Language>, tokens: &[Scanned], limits: Limits) -> Option<usize> {
    let mut window = WINDOW;
    loop {
        let asks_from = tokens.len().saturating_sub(window);
        let mut longest = None;
        let replay = Replay { tokens, given: 0, asks_from, longest: &mut longest };
        let mut driver = Driver::new(&host.tables().table, R::start(host.state).0, 0, limits);
        // It stops where the first reading did.
        _ = driver.settle(&mut Run::<_, _, _, false>::new(host.lend(), replay, Recognise));

        if longest.is_some() || asks_from == 0 {
            return longest;
        }
        window = window.saturating_mul(WINDOW);
    }
}
