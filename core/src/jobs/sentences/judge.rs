//! The parse that decides whether a draft is a sentence. It runs no more of the grammar's code than can refuse one.

use super::Generable;
use crate::engine::session::Session;
use crate::engine::{Entry, InputOf, StateOf};
use crate::grammar::scan;
use crate::grammar::{Host, Language, Tables};
use crate::jobs::parse::parse;
use crate::limits::Limits;
use crate::parser::{Halt, Progress, Sink, View};
use crate::scanner::{Fault, Scanner};
use crate::symbol::Symbol;
use crate::text::Source;
use bistack_formats::ids::SymbolId;
use bistack_formats::table::Table;

pub(super) enum Verdict {
    Accepted,
    /// Something is wrong before this offset.
    Refused(usize),
    /// It is too long or too deep, or no text at all.
    Hopeless,
}

/// The sink of a parse in which no rule's action runs.
struct Recogniser<'i, 'r, L: Language> {
    host: Host<'i, 'r, L>,
    scanner: &'r mut Scanner,
    values: L::Values<'i>,
}

impl<L: Generable> Sink for Recogniser<'_, '_, L> {
    /// The offset before which something is wrong.
    type Failure = usize;

    const SEES_ALL: bool = false;
    const TABLE: Option<&'static Table<'static>> = Tables::table_of(L::TABLES);

    #[inline(always)]
    fn next_token(&mut self, parser: Option<View>) -> Result<Option<Symbol>, usize> {
        let parser = if L::NEEDS.consults_parser() { parser } else { None };
        scan(self.scanner, &mut self.host, parser).map_err(|fault| match fault {
            Fault::Failed(failure) => failure.span.end,
            _ => self.scanner.position + 1,
        })
    }

    #[inline(always)]
    fn classify(&mut self, token: Symbol) -> SymbolId {
        L::classify(&self.host, token)
    }

    #[inline(always)]
    fn shift(&mut self, token: Symbol) -> Result<(), usize> {
        if L::TOKENS_DECIDE { L::shift(&mut self.values, &mut self.host, token).map_err(|_| token.end) } else { Ok(()) }
    }
}

pub(super) fn judge<'i, R: Entry<Language: Generable>>(
    text: &'i InputOf<R>,
    state: &mut StateOf<'i, R>,
    limits: Limits,
) -> Verdict {
    if R::Language::RULES_DECIDE {
        return match parse::<R>(text, state, limits, None) {
            Ok(_) => Verdict::Accepted,
            Err(error) if error.is_of_a_limit() => Verdict::Hopeless,
            Err(error) => Verdict::Refused(error.span().end),
        };
    }

    let host = Host::<R::Language> { source: Source::whole(text), state };
    let mut session = Session::of::<R>(host.state, limits);
    session.open(&host);
    let mut recogniser = Recogniser { host, scanner: &mut session.scanner, values: Default::default() };
    match session.driver.settle(&mut recogniser) {
        Ok(Progress::Accepted) => Verdict::Accepted,
        Err(Halt::TooDeep(_) | Halt::OutOfSteps(_)) => Verdict::Hopeless,
        Err(Halt::Failed(offset)) => Verdict::Refused(offset),
        _ => Verdict::Refused(recogniser.scanner.position),
    }
}
