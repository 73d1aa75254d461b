//! Parsing the longest start of an input that is a sentence.
//!
//! Where that ends is known only once the parser has gone past it, and no action may run on what lies beyond. So the tokens
//! are first read without actions, for as long as the parser takes them, and kept. The prefix is found among those, and only
//! its tokens are then parsed with actions. A lookahead at its end sees the token that really follows, through a [marker](PrefixEnd).
//!
//! Most prefixes end just where the parser stops. Those are found by direct code, and need none of this.

use crate::engine::direct::DirectCode;
use crate::engine::leading::{Leading, can_be_cut};
use crate::engine::run::{Feed, Run, Scanning};
use crate::engine::session::Session;
use crate::engine::{Entry, ErrorOf, InputOf, StateOf};
use crate::error::Error;
use crate::explain::Stop;
use crate::explain::explain;
use crate::grammar::{Host, Language};
use crate::jobs::parse::parse;
use crate::limits::Limits;
use crate::parser::{Driver, Halt, Probe, Recognise, View};
use crate::scanner::{Fault, JUNK, ParserQuery, Scanner};
use crate::symbol::Symbol;
use crate::text::{Input, Source};
use alloc::vec::Vec;
use bistack_formats::ids::{StateId, SymbolId};
use bistack_formats::vocabulary::PrefixEnd;

/// How many of the last tokens are tried first as the end of the prefix, and the factor by which that number then grows.
const WINDOW: usize = 8;

#[derive(Clone, Copy)]
struct Scanned {
    token: Symbol,
    /// Whether the scanner would be content if the input ended with it.
    can_be_last: bool,
}

/// What the first reading has scanned.
struct Tokens {
    all: Vec<Scanned>,
    /// What comes after them: `EOI`, a token whose hook has failed, or [`JUNK`].
    next: Symbol,
    /// Whether a hook has failed on text that a longer sentence could have had.
    has_failed: bool,
}

/// The feed of the scanner, which keeps the tokens.
struct Recording<'r> {
    scanner: &'r mut Scanner,
    tokens: &'r mut Tokens,
}

impl<'i, L: Language> Feed<'i, L> for Recording<'_> {
    fn next(&mut self, host: &mut Host<'i, '_, L>, parser: Option<View>) -> Result<Option<Symbol>, Fault<L::Error>> {
        let next = Scanning::<true>(self.scanner).next(host, parser);
        match next {
            Ok(Some(token)) if token.id == SymbolId::EOI => self.tokens.next = token,
            Ok(Some(token)) => self.tokens.all.push(Scanned { token, can_be_last: self.scanner.is_at_rest() }),
            Err(Fault::Failed(_)) => {
                let takes = |token| parser.is_some_and(|parser| parser.takes(token));
                let token = self.scanner.hooked_token();
                self.tokens.next = token.unwrap_or(self.tokens.next);
                self.tokens.has_failed = match token {
                    Some(token) => takes(L::classify(host, token)),
                    // Any token might have come after a skip.
                    None => (SymbolId::BUILT_IN..host.tables().table.terminals).map(SymbolId::new).any(takes),
                };
            }
            Ok(None) | Err(_) => {}
        }
        next
    }
}

/// The feed of kept tokens, then of a marker if there is one, and then of the end of the input.
struct Replay<'r> {
    tokens: &'r [Scanned],
    given: usize,
    marker: Option<SymbolId>,
}

impl<'i, L: Language> Feed<'i, L> for Replay<'_> {
    fn next(&mut self, _host: &mut Host<'i, '_, L>, _parser: Option<View>) -> Result<Option<Symbol>, Fault<L::Error>> {
        let Some(next) = self.tokens.get(self.given) else {
            let end = end_of(self.tokens);
            return Ok(Some(Symbol::new(self.marker.take().unwrap_or(SymbolId::EOI), end, end)));
        };
        self.given += 1;
        Ok(Some(next.token))
    }
}

/// A prefix that is a sentence.
#[derive(Clone, Copy)]
struct Prefix {
    /// How many tokens it has.
    length: usize,
    marker: Option<SymbolId>,
}

/// A replay that asks after each token whether the prefix could end there.
struct Asking<'r> {
    replay: Replay<'r>,
    /// What follows the last token.
    after: Symbol,
    has_markers: bool,
    /// How many tokens it gives before it begins to ask.
    asks_from: usize,
    longest: &'r mut Option<Prefix>,
}

impl<'i, L: Language> Feed<'i, L> for Asking<'_> {
    fn next(&mut self, host: &mut Host<'i, '_, L>, parser: Option<View>) -> Result<Option<Symbol>, Fault<L::Error>> {
        let Replay { tokens, given: length, .. } = self.replay;
        let next = tokens.get(length).map_or(self.after, |next| next.token);
        // The first reading has already found that the whole input is no sentence.
        if length >= self.asks_from
            && next.id != SymbolId::EOI
            && tokens[..length].last().is_none_or(|last| last.can_be_last)
            && let Some(parser) = parser
        {
            let markers = &host.tables().vocabulary.end_markers;
            let marker = self.has_markers.then(|| SymbolId::new(markers.get(L::classify(host, next).index())));
            let can_end = match marker {
                Some(marker) => parser.takes(marker),
                None if parser.table.shifts_end != 0 => Probe::new(parser).accepts_without_shift(),
                None => parser.takes(SymbolId::EOI),
            };
            if can_end {
                *self.longest = Some(Prefix { length, marker });
            }
        }
        self.replay.next(host, parser)
    }
}

fn end_of(tokens: &[Scanned]) -> usize {
    tokens.last().map_or(0, |last| last.token.end)
}

/// The value of the prefix, and where its last token ends.
pub(crate) fn parse_prefix<'i, R: Entry>(
    input: &'i InputOf<R>,
    state: &mut StateOf<'i, R>,
    mut limits: Limits,
) -> Result<(R::Output<'i>, usize), Error<ErrorOf<R>>> {
    let source = Source::whole(input);
    let mut host = Host::<R::Language> { source, state };
    let mut entry = R::start(host.state).0;
    if can_be_cut(host.tables())
        && host.tables().vocabulary.prefix_end(entry) == PrefixEnd::Anywhere
        && let Some(end) = Leading::new(host.lend(), entry, None, limits).end
    {
        return Ok((parse::<R>(input.slice(0..end), host.state, limits, None)?, end));
    }

    let mut session = Session::of::<R>(host.state, limits);
    session.open(&host);
    let start = session.scanner.position;

    let mut tokens = Tokens { all: Vec::new(), next: Symbol::new(JUNK, 0, 0), has_failed: false };
    let recording = Recording { scanner: &mut session.scanner, tokens: &mut tokens };
    let read = session.driver.settle(&mut Run::<_, _, _, false>::new(host.lend(), recording, Recognise));

    let mut prefix = Prefix { length: tokens.all.len(), marker: None };
    if let Err(stop) = read {
        let end = host.tables().vocabulary.prefix_end(entry);
        if let PrefixEnd::Marked(with_markers) = end {
            entry = with_markers;
            // That entry is one more open rule, which the caller has not asked for.
            limits.depth = limits.depth.saturating_add(1);
        }
        let may_have_prefix = is_mismatch(&stop) && !tokens.has_failed && end != PrefixEnd::WithInput;
        let found =
            if may_have_prefix { longest(&mut host, entry, end != PrefixEnd::Anywhere, &tokens, limits) } else { None };
        prefix = found.ok_or_else(|| session.explain::<R::Language>(source, stop))?;
    }

    let tokens = &tokens.all[..prefix.length];
    let mut driver =
        Driver::new(&host.tables().table, entry, start.min(end_of(tokens)), limits).with_shared_memory(false);
    let mut sink = Run::<_, _, _, true>::new(host, Replay { tokens, given: 0, marker: prefix.marker }, Recognise);
    driver.settle(&mut sink).map_err(|stop| explain::<R::Language>(session.tables, &mut driver, None, source, stop))?;
    // Where skips are rules, the last tokens may be one.
    let has_skip_rules = session.tables.table.skips != 0;
    Ok((R::finish(&mut sink.values), if has_skip_rules { driver.end() } else { end_of(tokens) }))
}

/// Whether the input has left the language. After any other stop it is not known how far a sentence would have gone.
fn is_mismatch<E>(stop: &Stop<E>) -> bool {
    matches!(stop, Halt::Unexpected(_) | Halt::Failed(_))
}

/// The longest start of `tokens` that is a sentence from the state `entry`.
///
/// To ask whether the input can end may take a step for each open rule, and the answer is most often among the last few
/// tokens. So only those are asked about at first.
fn longest<L: DirectCode>(
    host: &mut Host<'_, '_, L>,
    entry: StateId,
    has_markers: bool,
    tokens: &Tokens,
    limits: Limits,
) -> Option<Prefix> {
    let mut window = WINDOW;
    loop {
        let asks_from = tokens.all.len().saturating_sub(window);
        let mut longest = None;
        let replay = Replay { tokens: &tokens.all, given: 0, marker: None };
        let asking = Asking { replay, after: tokens.next, has_markers, asks_from, longest: &mut longest };
        let mut driver = Driver::new(&host.tables().table, entry, 0, limits).with_shared_memory(true);
        // It stops where the first reading did.
        _ = driver.settle(&mut Run::<_, _, _, false>::new(host.lend(), asking, Recognise));

        if longest.is_some() || asks_from == 0 {
            return longest;
        }
        window = window.saturating_mul(WINDOW);
    }
}
