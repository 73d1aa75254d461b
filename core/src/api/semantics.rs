//! Joins the driver to the code of a grammar.

use crate::ground::ids::{RuleId, SymbolId};
use crate::ground::table::Table;
use crate::jobs::grammar::{Failure, Host, Language};
use crate::parser::{Handle, Replacement, Semantics, Symbol, cover};
use core::convert::Infallible;

/// Semantics that also lend the scanner its host.
pub(crate) trait Hosted<'i, 'r, L: Language>: Semantics<Failure = Failure<L::Error>> {
    fn host(&mut self) -> &mut Host<'i, 'r, L>;
}

/// The semantics that run the actions.
pub(crate) struct Evaluate<'i, 'r, L: Language> {
    pub host: Host<'i, 'r, L>,
    pub values: &'r mut L::Values<'i>,
}

impl<'i, 'r, L: Language> Hosted<'i, 'r, L> for Evaluate<'i, 'r, L> {
    #[inline(always)]
    fn host(&mut self) -> &mut Host<'i, 'r, L> {
        &mut self.host
    }
}

impl<L: Language> Evaluate<'_, '_, L> {
    #[inline(always)]
    fn act(&mut self, rule: RuleId, handle: Handle) -> Result<(), Failure<L::Error>> {
        L::reduce(self.values, &mut self.host, rule, handle).map_err(|error| error.within(handle.start..handle.end))
    }
}

impl<L: Language> Semantics for Evaluate<'_, '_, L> {
    type Failure = Failure<L::Error>;

    const TABLE: Option<&'static Table<'static>> = Some(&L::SYNTAX.table);

    #[inline(always)]
    fn classify(&mut self, token: Symbol) -> SymbolId {
        L::classify(&self.host, token)
    }

    #[inline(always)]
    fn shift(&mut self, token: Symbol) -> Result<(), Self::Failure> {
        L::shift(self.values, &mut self.host, token).map_err(|error| Failure { error, span: token.span() })
    }

    #[inline(always)]
    fn reduce(&mut self, rule: RuleId, _head: SymbolId, handle: Handle) -> Result<(), Self::Failure> {
        self.act(rule, handle)
    }

    #[inline(always)]
    fn hand_back(&mut self, symbol: Symbol) {
        L::transfer(self.values, symbol.id, true);
    }

    #[inline(always)]
    fn shift_again(&mut self, symbol: Symbol) {
        L::transfer(self.values, symbol.id, false);
    }

    fn rewrite(&mut self, rule: RuleId, body: &[Symbol], _head: &[Replacement]) -> Result<(), Self::Failure> {
        let span = cover(body, body.first().map_or(0, |first| first.start));
        self.act(rule, Handle::plain(body, span.start, span.end))
    }
}

/// The semantics of an observer that cannot fail, with the guards of the grammar and none of its actions.
pub(crate) struct Observe<'i, 'r, L: Language, O> {
    pub host: Host<'i, 'r, L>,
    pub observer: &'r mut O,
}

impl<'i, 'r, L: Language, O: Semantics<Failure = Infallible>> Hosted<'i, 'r, L> for Observe<'i, 'r, L, O> {
    fn host(&mut self) -> &mut Host<'i, 'r, L> {
        &mut self.host
    }
}

impl<L: Language, O: Semantics<Failure = Infallible>> Semantics for Observe<'_, '_, L, O> {
    type Failure = Failure<L::Error>;

    const FOLDS: bool = O::FOLDS;

    fn classify(&mut self, token: Symbol) -> SymbolId {
        L::classify(&self.host, token)
    }

    fn shift(&mut self, token: Symbol) -> Result<(), Self::Failure> {
        self.observer.shift(token).map_err(|never| match never {})
    }

    fn reduce(&mut self, rule: RuleId, head: SymbolId, handle: Handle) -> Result<(), Self::Failure> {
        self.observer.reduce(rule, head, handle).map_err(|never| match never {})
    }

    fn hand_back(&mut self, symbol: Symbol) {
        self.observer.hand_back(symbol);
    }

    fn shift_again(&mut self, symbol: Symbol) {
        self.observer.shift_again(symbol);
    }

    fn rewrite(&mut self, rule: RuleId, body: &[Symbol], head: &[Replacement]) -> Result<(), Self::Failure> {
        self.observer.rewrite(rule, body, head).map_err(|never| match never {})
    }
}
