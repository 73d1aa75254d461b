//! The actions of a stream in which values borrow the input.
//!
//! Such a value cannot outlast one call of `feed`, as the buffer moves. So from the step that would make one, the parser
//! only notes its steps. Their actions run together, at the step that leaves no such value. Until then their text is kept.

use crate::engine::session::Session;
use crate::error::Failure;
use crate::explain::Stop;
use crate::grammar::{Host, Language, Tables, scan};
use crate::parser::{Halt, Progress, Sink, View};
use crate::scanner::{Fault, Lexical, Scanner};
use crate::symbol::{Handle, Replacement, Symbol, cover};
use alloc::vec::Vec;
use bistack_formats::ids::{RuleId, SymbolId};
use bistack_formats::table::Table;
use core::ops::Range;

/// A step of the parser that has code. Its symbols are the next ones in [`Deferred::symbols`].
enum Step {
    Shift,
    /// With the lengths of the left context, the body and the right context.
    Reduce {
        rule: RuleId,
        lengths: [usize; 3],
        span: Range<usize>,
    },
    Transfer {
        to_input: bool,
    },
}

/// The steps whose actions have not run.
#[derive(Default)]
pub(super) struct Deferred {
    steps: Vec<Step>,
    symbols: Vec<Symbol>,
    /// How many borrowing values there would be after them.
    borrowers: usize,
    /// Where those start that have text, if no symbol is handed back. A fold can hide their kinds, but not their text.
    starts: Vec<usize>,
}

impl Deferred {
    /// Parses as far as the input of `host` goes, and runs the actions that can run.
    pub fn advance<'i, L: Language>(
        &mut self,
        session: &mut Session,
        mut host: Host<'i, '_, L>,
        values: &mut L::Values<'i>,
    ) -> Result<(), Stop<L::Error>> {
        let scanner = &mut session.scanner;
        let mut sink =
            Deferring { deferred: self, host: host.lend(), values, scanner, unshifted_since: None, failure: None };
        let halt = match session.driver.settle(&mut sink) {
            Ok(Progress::Hungry) => return Ok(()),
            // The count of borrowing values is only an upper bound, so steps may still wait.
            Ok(Progress::Accepted) => return sink.run().map_err(|failed| Halt::Failed(Fault::Failed(failed.failure))),
            Err(halt) => halt,
        };

        // No value has to last now, and an action that has waited may have the first error.
        let is_unexpected = matches!(halt, Halt::Unexpected(_));
        match sink.failure.take().map_or_else(|| sink.run(), Err) {
            Err(failed) if !(is_unexpected && failed.is_on_token_at_hand) => {
                Err(Halt::Failed(Fault::Failed(failed.failure)))
            }
            _ => Err(halt),
        }
    }

    /// Where the first text begins that a waiting action may read.
    pub fn start(&self) -> Option<usize> {
        let start = |step: &Step| if let Step::Reduce { span, .. } = step { Some(span.start) } else { None };
        self.steps.iter().filter_map(start).chain(self.symbols.iter().map(|symbol| symbol.start)).min()
    }
}

/// The failure of an action.
struct Failed<E> {
    failure: Failure<E>,
    /// Whether its step was made on a token that is not yet shifted. If that cannot come, the token is to blame instead.
    is_on_token_at_hand: bool,
}

/// The sink that notes steps, and runs them when no borrowing value is left.
struct Deferring<'i, 'd, L: Language> {
    deferred: &'d mut Deferred,
    host: Host<'i, 'd, L>,
    values: &'d mut L::Values<'i>,
    scanner: &'d mut Scanner,
    /// While a token waits to be shifted, how many of the noted steps came before it was read.
    unshifted_since: Option<usize>,
    /// The failure that has stopped the parser. The parser would drop it, if it were given it and the token at hand were wrong.
    failure: Option<Failed<L::Error>>,
}

type Outcome<L> = Result<(), Fault<<L as Language>::Error>>;

impl<L: Language> Deferring<'_, '_, L> {
    #[inline]
    fn note(&mut self, step: Step, symbols: &[Symbol]) {
        self.deferred.steps.push(step);
        self.deferred.symbols.extend_from_slice(symbols);
    }

    #[inline]
    fn reduction(&mut self, rule: RuleId, head: impl Iterator<Item = SymbolId>, handle: Handle) -> Outcome<L> {
        let vocabulary = self.host.vocabulary();
        let Handle { left, body, right, start, end } = handle;
        let is_counted_by_kind =
            |symbol: &&Symbol| !self.is_listed(symbol.span()) && vocabulary.symbol(symbol.id).borrows;
        self.deferred.borrowers -= body.iter().filter(is_counted_by_kind).count();
        while self.deferred.starts.pop_if(|borrower| *borrower >= start).is_some() {
            self.deferred.borrowers -= 1;
        }
        head.filter(|&symbol| vocabulary.symbol(symbol).borrows).for_each(|_| self.add_borrower(start..end));

        self.deferred.symbols.extend_from_slice(left);
        self.deferred.symbols.extend_from_slice(body);
        self.note(Step::Reduce { rule, lengths: [left.len(), body.len(), right.len()], span: start..end }, right);
        self.run_unless_borrowed()
    }

    /// Whether a borrowing symbol at `span` is in [`Deferred::starts`].
    #[inline]
    fn is_listed(&self, span: Range<usize>) -> bool {
        self.host.tables().table.hands_back == 0 && !span.is_empty()
    }

    #[inline]
    fn add_borrower(&mut self, span: Range<usize>) {
        self.deferred.borrowers += 1;
        if self.is_listed(span.clone()) {
            self.deferred.starts.push(span.start);
        }
    }

    fn transfer(&mut self, symbol: Symbol, to_input: bool) {
        match self.deferred.borrowers {
            0 => L::transfer(self.values, symbol.id, to_input),
            _ => self.note(Step::Transfer { to_input }, &[symbol]),
        }
    }

    #[inline]
    fn run_unless_borrowed(&mut self) -> Outcome<L> {
        if self.deferred.borrowers == 0 {
            self.failure = self.run().err();
        }
        // Any fault stops the parser, and `failure` then takes its place.
        if self.failure.is_some() { Err(Fault::Unclosed) } else { Ok(()) }
    }

    /// Runs the noted steps, and forgets them.
    fn run(&mut self) -> Result<(), Failed<L::Error>> {
        let Deferring { deferred, host, values, unshifted_since, .. } = self;
        let mut symbols = &deferred.symbols[..];
        for (index, step) in deferred.steps.drain(..).enumerate() {
            let mut take = |length: usize| {
                let (taken, rest) = symbols.split_at(length);
                symbols = rest;
                taken
            };
            let result = match step {
                Step::Shift => {
                    let token = take(1)[0];
                    L::shift(values, host, token).map_err(|error| Failure { error, span: token.span() })
                }
                Step::Reduce { rule, lengths, span } => {
                    let [left, body, right] = lengths.map(take);
                    let handle = Handle { left, body, right, start: span.start, end: span.end };
                    L::reduce(values, host, rule, handle).map_err(|error| error.within(span))
                }
                Step::Transfer { to_input } => {
                    L::transfer(values, take(1)[0].id, to_input);
                    Ok(())
                }
            };
            let is_on_token_at_hand = unshifted_since.is_some_and(|first| index >= first);
            result.map_err(|failure| Failed { failure, is_on_token_at_hand })?;
        }
        deferred.symbols.clear();
        *unshifted_since = unshifted_since.and(Some(0));
        Ok(())
    }
}

impl<L: Language> Sink for Deferring<'_, '_, L> {
    type Failure = Fault<L::Error>;

    const SEES_ALL: bool = false;
    const CONFIRMS: bool = L::NEEDS.observable_actions;
    const TABLE: Option<&'static Table<'static>> = Tables::table_of(L::TABLES);

    #[inline]
    fn next_token(&mut self, parser: Option<View>) -> Result<Option<Symbol>, Self::Failure> {
        self.unshifted_since = Some(self.deferred.steps.len());
        scan(self.scanner, &mut self.host, if L::NEEDS.consults_parser() { parser } else { None })
    }

    #[inline]
    fn classify(&mut self, token: Symbol) -> SymbolId {
        L::classify(&self.host, token)
    }

    #[inline]
    fn shift(&mut self, token: Symbol) -> Outcome<L> {
        self.unshifted_since = None;
        let entry = self.host.vocabulary().symbol(token.id);
        if !entry.has_action {
            return Ok(());
        }
        if entry.borrows {
            self.add_borrower(token.span());
        }
        self.note(Step::Shift, &[token]);
        self.run_unless_borrowed()
    }

    #[inline]
    fn reduce(&mut self, rule: RuleId, head: SymbolId, handle: Handle) -> Outcome<L> {
        self.reduction(rule, [head].into_iter(), handle)
    }

    fn hand_back(&mut self, symbol: Symbol) {
        self.transfer(symbol, true);
    }

    fn shift_again(&mut self, symbol: Symbol) {
        self.transfer(symbol, false);
    }

    fn rewrite(&mut self, rule: RuleId, body: &[Symbol], head: &[Replacement]) -> Outcome<L> {
        let span = cover(body, body.first().map_or(0, |first| first.start));
        self.reduction(rule, head.iter().map(|part| part.symbol.id), Handle::plain(body, span.start, span.end))
    }
}
