//! The sink that joins the parser's step to a grammar: it fetches tokens, runs actions, and tells an observer.

use super::choice::{self, Observer};
use super::direct::{self, DirectCode};
use crate::error::Failure;
use crate::explain::Stop;
use crate::grammar::{Host, Language, Tables, scan};
use crate::parser::fork::Closing;
use crate::parser::{Driver, Lookahead, Sink, View};
use crate::scanner::{Fault, Lexical, Scanner};
use crate::symbol::{Handle, Replacement, Symbol, cover};
use bistack_formats::ids::{ModeId, RuleId, StateId, SymbolId};
use bistack_formats::table::Table;
use core::ops::Range;

/// Where the tokens of a run come from. By default they are handed to the parser from outside.
pub(crate) trait Feed<'i, L: Language> {
    /// Whether the source is all of the input, in one piece.
    const IS_WHOLE: bool = false;

    /// The next token, if it is easily had. Unless it `explains`, nothing is noted for an error or a tree.
    #[inline(always)]
    fn next_at_once(&mut self, _host: &Host<'i, '_, L>, _explains: bool) -> Option<(SymbolId, Range<usize>)> {
        None
    }

    /// The next token, if there is one yet.
    #[inline(always)]
    fn next(&mut self, _host: &mut Host<'i, '_, L>, _parser: Option<View>) -> Result<Option<Symbol>, Fault<L::Error>> {
        Ok(None)
    }

    /// Gives `token` its value.
    #[inline(always)]
    fn shift(&mut self, values: &mut L::Values<'i>, host: &mut Host<'i, '_, L>, token: Symbol) -> Result<(), L::Error> {
        L::shift(values, host, token)
    }

    /// Whether direct code may run, on the scanner that [`Feed::scanner`] gives.
    const ALLOWS_DIRECT_CODE: bool = false;

    fn scanner(&mut self) -> Option<&mut Scanner> {
        None
    }
}

/// The feed of the grammar's own scanner.
pub(crate) struct Scanning<'s, const IS_WHOLE: bool, const IS_DIRECT: bool = true>(pub &'s mut Scanner);

impl<'i, L: Language, const IS_WHOLE: bool, const IS_DIRECT: bool> Feed<'i, L> for Scanning<'_, IS_WHOLE, IS_DIRECT> {
    const IS_WHOLE: bool = IS_WHOLE;
    const ALLOWS_DIRECT_CODE: bool = IS_DIRECT;

    #[inline(always)]
    fn next_at_once(&mut self, host: &Host<'i, '_, L>, explains: bool) -> Option<(SymbolId, Range<usize>)> {
        if const { !IS_WHOLE || !choice::scans_in_table_loop::<L>() } {
            return None;
        }
        if !host.vocabulary().needs.takes_matches_as_they_are() || explains && self.0.skips.is_some() {
            return None;
        }
        let bytes = host.source.bytes().buffer;
        let (id, span) =
            if L::SCANS_INLINE { self.0.scan_at_once::<Host<L>>(bytes) } else { self.0.walk_at_once(host, bytes) }?;
        if explains {
            self.0.note_match(Symbol::new(id, span.start, span.end), ModeId::default());
        }
        Some((id, span))
    }

    #[inline(always)]
    fn next(&mut self, host: &mut Host<'i, '_, L>, parser: Option<View>) -> Result<Option<Symbol>, Fault<L::Error>> {
        scan(self.0, host, if L::NEEDS.consults_parser() { parser } else { None })
    }

    #[inline(always)]
    fn scanner(&mut self) -> Option<&mut Scanner> {
        Some(self.0)
    }
}

/// The sink of a parse. It runs the grammar's actions if `ACTS`; its hooks and guards always run.
pub(crate) struct Run<'i, 'r, L: Language, F, O, const ACTS: bool> {
    pub host: Host<'i, 'r, L>,
    pub values: L::Values<'i>,
    pub observer: O,
    feed: F,
}

type Outcome<L> = Result<(), Fault<<L as Language>::Error>>;

impl<'i, 'r, L: Language, F: Feed<'i, L>, O: Observer, const ACTS: bool> Run<'i, 'r, L, F, O, ACTS> {
    #[inline]
    pub fn new(host: Host<'i, 'r, L>, feed: F, observer: O) -> Self {
        Run { host, values: Default::default(), observer, feed }
    }

    #[inline(always)]
    fn act(&mut self, rule: RuleId, handle: Handle) -> Outcome<L> {
        if ACTS && let Err(error) = L::reduce(&mut self.values, &mut self.host, rule, handle) {
            return Err(Fault::Failed(error.within(handle.start..handle.end)));
        }
        Ok(())
    }
}

impl<'i, L: DirectCode, F: Feed<'i, L>, O: Observer, const ACTS: bool> Sink for Run<'i, '_, L, F, O, ACTS> {
    type Failure = Fault<L::Error>;

    const FOLDS: bool = O::FOLDS;
    const SEES_ALL: bool = O::SEES_ALL;
    const EXPLAINS_FORKS: bool = O::EXPLAINS_FORKS;
    const CONFIRMS: bool = ACTS && L::NEEDS.observable_actions;
    const IS_REPLAYED: bool = O::IS_REPLAYED;
    const READS_SYMBOLS: bool = choice::reads_symbols::<L, O>(ACTS);
    const TABLE: Option<&'static Table<'static>> = Tables::table_of(L::TABLES);

    #[inline(always)]
    fn token_at_once(&mut self) -> Option<(SymbolId, Range<usize>)> {
        self.feed.next_at_once(&self.host, !O::IS_REPLAYED || O::SEES_ALL)
    }

    #[inline(always)]
    fn next_token(&mut self, parser: Option<View>) -> Result<Option<Symbol>, Self::Failure> {
        self.feed.next(&mut self.host, parser)
    }

    #[inline(always)]
    fn has_direct_code(&self, state: StateId) -> bool {
        F::ALLOWS_DIRECT_CODE && L::has_direct_code(state)
    }

    #[inline(always)]
    fn run_direct_code(&mut self, driver: &mut Driver, ahead: &mut Lookahead) -> Result<(), Stop<L::Error>> {
        if !choice::runs_direct_code(driver.budget().is_limited(), F::ALLOWS_DIRECT_CODE) {
            return Ok(());
        }
        let Some(scanner) = self.feed.scanner() else { return Ok(()) };
        if L::NEEDS.token_variants && scanner.is_refining() {
            return Ok(());
        }
        let parts = direct::Parts { driver, scanner, observer: &mut self.observer };
        match F::IS_WHOLE {
            true => direct::run::<L, O, ACTS, true>(parts, &mut self.values, &mut self.host, ahead),
            false => direct::run::<L, O, ACTS, false>(parts, &mut self.values, &mut self.host, ahead),
        }
    }

    #[inline(always)]
    fn classify(&mut self, token: Symbol) -> SymbolId {
        L::classify(&self.host, token)
    }

    #[inline(always)]
    fn shift(&mut self, token: Symbol) -> Outcome<L> {
        let Ok(()) = self.observer.shift(token);
        if ACTS && let Err(error) = self.feed.shift(&mut self.values, &mut self.host, token) {
            return Err(Fault::Failed(Failure { error, span: token.span() }));
        }
        Ok(())
    }

    #[inline(always)]
    fn reduce(&mut self, rule: RuleId, head: SymbolId, handle: Handle) -> Outcome<L> {
        let Ok(()) = self.observer.reduce(rule, head, handle);
        self.act(rule, handle)
    }

    #[inline(always)]
    fn hand_back(&mut self, symbol: Symbol) {
        self.observer.hand_back(symbol);
        if ACTS {
            L::transfer(&mut self.values, symbol.id, true);
        }
    }

    #[inline(always)]
    fn shift_again(&mut self, symbol: Symbol) {
        self.observer.shift_again(symbol);
        if ACTS {
            L::transfer(&mut self.values, symbol.id, false);
        }
    }

    fn rewrite(&mut self, rule: RuleId, body: &[Symbol], head: &[Replacement]) -> Outcome<L> {
        let Ok(()) = self.observer.rewrite(rule, body, head);
        let span = cover(body, body.first().map_or(0, |first| first.start));
        self.act(rule, Handle::plain(body, span.start, span.end))
    }

    #[inline(always)]
    fn open_fork(&mut self, state: StateId, next: Symbol) {
        self.observer.open_fork(state, next);
    }

    #[inline(always)]
    fn close_fork(&mut self, closing: &Closing) {
        self.observer.close_fork(closing);
    }
}
