//! The actions of a stream in which values borrow the input.
//!
//! Such a value cannot outlast one call of `feed`, as the buffer moves. So the parser only notes its steps. Their actions
//! run up to the last step after which no borrowing value is left, and the others wait with their text for the next piece.

use crate::engine::session::Session;
use crate::error::Failure;
use crate::explain::Stop;
use crate::grammar::{Host, Language, Tables, scan};
use crate::parser::{Halt, Sink, View};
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
    /// How many borrowing values there would be after all steps.
    borrowers: usize,
    /// The most steps after which there would be none.
    ready: usize,
}

impl Deferred {
    /// Parses as far as the input of `host` goes, and runs the actions that can run.
    pub fn advance<'i, L: Language>(
        &mut self,
        session: &mut Session,
        mut host: Host<'i, '_, L>,
        values: &mut L::Values<'i>,
    ) -> Result<(), Stop<L::Error>> {
        let mut noting =
            Noting { deferred: self, host: host.lend(), scanner: &mut session.scanner, unshifted_since: None };
        let parsed = session.driver.settle(&mut noting).map(drop);
        let unshifted_since = noting.unshifted_since;

        // Where the parse has halted, no value has to last, and an earlier action may have the first error.
        let count = if parsed.is_ok() { self.ready } else { self.steps.len() };
        let Err((index, failure)) = self.run(count, &mut host, values) else { return parsed };
        let was_misled =
            matches!(parsed, Err(Halt::Unexpected(_))) && unshifted_since.is_some_and(|first| index >= first);
        if was_misled { parsed } else { Err(Halt::Failed(Fault::Failed(failure))) }
    }

    /// Where the first text begins that a waiting action may read.
    pub fn start(&self) -> Option<usize> {
        let spans = self
            .steps
            .iter()
            .filter_map(|step| if let Step::Reduce { span, .. } = step { Some(span.start) } else { None });
        spans.chain(self.symbols.iter().map(|symbol| symbol.start)).min()
    }

    /// Runs the first `count` steps and forgets them. A failure comes with the index of its step.
    fn run<'i, L: Language>(
        &mut self,
        count: usize,
        host: &mut Host<'i, '_, L>,
        values: &mut L::Values<'i>,
    ) -> Result<(), (usize, Failure<L::Error>)> {
        let mut used = 0;
        for (index, step) in self.steps.drain(..count).enumerate() {
            let mut take = |length: usize| {
                used += length;
                &self.symbols[used - length..used]
            };
            match step {
                Step::Shift => {
                    let token = take(1)[0];
                    L::shift(values, host, token).map_err(|error| (index, Failure { error, span: token.span() }))?;
                }
                Step::Reduce { rule, lengths, span } => {
                    let [left, body, right] = lengths.map(take);
                    let handle = Handle { left, body, right, start: span.start, end: span.end };
                    L::reduce(values, host, rule, handle).map_err(|error| (index, error.within(span)))?;
                }
                Step::Transfer { to_input } => L::transfer(values, take(1)[0].id, to_input),
            }
        }
        self.symbols.drain(..used);
        self.ready = 0;
        Ok(())
    }

    #[inline]
    fn push(&mut self, step: Step, symbols: &[Symbol]) {
        self.steps.push(step);
        self.symbols.extend_from_slice(symbols);
        if self.borrowers == 0 {
            self.ready = self.steps.len();
        }
    }
}

/// The sink that notes steps.
struct Noting<'i, 'n, L: Language> {
    deferred: &'n mut Deferred,
    host: Host<'i, 'n, L>,
    scanner: &'n mut Scanner,
    /// While a token waits to be shifted, how many steps there were when it was read.
    unshifted_since: Option<usize>,
}

impl<L: Language> Noting<'_, '_, L> {
    #[inline]
    fn note_reduction(&mut self, rule: RuleId, head: impl Iterator<Item = SymbolId>, handle: Handle) {
        let vocabulary = self.host.vocabulary();
        let Handle { left, body, right, start, end } = handle;
        self.deferred.borrowers += head.filter(|&symbol| vocabulary.symbol(symbol).borrows).count();
        self.deferred.borrowers -= body.iter().filter(|symbol| vocabulary.symbol(symbol.id).borrows).count();

        self.deferred.symbols.extend_from_slice(left);
        self.deferred.symbols.extend_from_slice(body);
        self.deferred
            .push(Step::Reduce { rule, lengths: [left.len(), body.len(), right.len()], span: start..end }, right);
    }
}

impl<L: Language> Sink for Noting<'_, '_, L> {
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
    fn shift(&mut self, token: Symbol) -> Result<(), Self::Failure> {
        self.unshifted_since = None;
        let entry = self.host.vocabulary().symbol(token.id);
        if entry.has_action {
            self.deferred.borrowers += usize::from(entry.borrows);
            self.deferred.push(Step::Shift, &[token]);
        }
        Ok(())
    }

    #[inline]
    fn reduce(&mut self, rule: RuleId, head: SymbolId, handle: Handle) -> Result<(), Self::Failure> {
        self.note_reduction(rule, [head].into_iter(), handle);
        Ok(())
    }

    fn hand_back(&mut self, symbol: Symbol) {
        self.deferred.push(Step::Transfer { to_input: true }, &[symbol]);
    }

    fn shift_again(&mut self, symbol: Symbol) {
        self.deferred.push(Step::Transfer { to_input: false }, &[symbol]);
    }

    fn rewrite(&mut self, rule: RuleId, body: &[Symbol], head: &[Replacement]) -> Result<(), Self::Failure> {
        let span = cover(body, body.first().map_or(0, |first| first.start));
        self.note_reduction(rule, head.iter().map(|part| part.symbol.id), Handle::plain(body, span.start, span.end));
        Ok(())
    }
}
