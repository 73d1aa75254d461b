//! The calls that go on after errors.

use super::inspect::TreeOf;
use super::semantics::{Evaluate, Hosted, Observe};
use super::{Parser, Session};
use crate::ground::error::{Error, Stop};
use crate::ground::ids::{RuleId, SymbolId};
use crate::ground::text::Source;
use crate::jobs::grammar::{BottomUp, Entry, ErrorOf, Failure, Host, InputOf, Language, StateOf};
use crate::jobs::recover::{Discard, Recovery};
use crate::jobs::tree::Builder;
use crate::parser::{Halt, Handle, Replacement, Semantics, Symbol};
use alloc::vec::Vec;
use core::borrow::BorrowMut;

/// What could be made of an input, and all that is wrong with it.
type Recovered<T, R> = (Option<T>, Vec<Error<ErrorOf<R>>>);

impl<R: Entry, S> Parser<R, S> {
    /// Parses all of `input`, and after each error repairs it and goes on. The errors are in the order of the input.
    ///
    /// The value is that of the repaired input. A token that a repair puts in has the shortest text that its pattern
    /// matches, and the value that its action makes of that. There is no value if an action fails, a limit is passed,
    /// or no repair is found.
    pub fn recover<'i>(mut self, input: &'i InputOf<R>) -> Recovered<R::Output<'i>, R>
    where
        R::Language: BottomUp,
        S: BorrowMut<StateOf<'i, R>>,
    {
        let (source, mut values) = (Source::whole(input), Default::default());
        let host = Host::<R::Language> { source, state: self.state.borrow_mut() };
        let mut semantics = Persist { evaluate: Evaluate { host, values: &mut values }, failure: None };
        let mut recovery = Recovery::<R::Language>::new(Session::new::<R>(self.limits));
        let has_value = recovery.run(&mut semantics) && semantics.failure.is_none();
        let failure = semantics.failure.map(|failure| Stop::Parser(Halt::Failed(failure)));
        recovery.errors.extend(failure.map(|stop| recovery.session.explain::<R::Language>(source, stop)));
        recovery.errors.sort_by_key(|error| error.span().start);
        (has_value.then(|| R::finish(&mut values)), recovery.errors)
    }

    /// As [`Parser::recover`], but the result is the [tree](Parser::tree), which still holds every byte.
    pub fn recover_tree<'i>(mut self, input: &'i InputOf<R>) -> Recovered<TreeOf<'i, R>, R>
    where
        R::Language: BottomUp,
        S: BorrowMut<StateOf<'i, R>>,
    {
        let (mut recovery, mut builder) =
            (Recovery::<R::Language>::new(Session::new::<R>(self.limits)), Builder::default());
        let host = Host::<R::Language> { source: Source::whole(input), state: self.state.borrow_mut() };
        recovery.session.scanner.skips = Some(Vec::new());
        let is_accepted = recovery.run(&mut Observe { host, observer: &mut builder });
        let mut cuts = recovery.session.scanner.skips.unwrap_or_default();
        cuts.extend(recovery.deleted.iter().flat_map(|span| [span.start, span.end]));
        cuts.sort_unstable();
        recovery.errors.sort_by_key(|error| error.span().start);
        (is_accepted.then(|| builder.finish::<R::Language>(input, &cuts, &recovery.deleted)), recovery.errors)
    }
}

impl<L: Language> Discard for Observe<'_, '_, L, Builder> {
    fn discard(&mut self, _symbol: Symbol) {
        self.observer.discard();
    }
}

/// Runs actions until one fails, and then lets the parse go on without them, for the errors further on.
struct Persist<'i, 'r, L: Language> {
    evaluate: Evaluate<'i, 'r, L>,
    failure: Option<Failure<L::Error>>,
}

impl<'i, 'r, L: Language> Persist<'i, 'r, L> {
    fn attempt(&mut self, step: impl FnOnce(&mut Evaluate<'i, 'r, L>) -> Result<(), Failure<L::Error>>) {
        if self.failure.is_none() {
            self.failure = step(&mut self.evaluate).err();
        }
    }

    fn infallibly(&mut self, step: impl FnOnce(&mut Evaluate<'i, 'r, L>)) {
        if self.failure.is_none() {
            step(&mut self.evaluate);
        }
    }
}

impl<'i, 'r, L: Language> Hosted<'i, 'r, L> for Persist<'i, 'r, L> {
    fn host(&mut self) -> &mut Host<'i, 'r, L> {
        &mut self.evaluate.host
    }
}

impl<L: Language> Discard for Persist<'_, '_, L> {
    fn discard(&mut self, symbol: Symbol) {
        self.infallibly(|evaluate| L::discard(evaluate.values, symbol.id));
    }
}

impl<L: Language> Semantics for Persist<'_, '_, L> {
    type Failure = Failure<L::Error>;

    /// An error alternative must find each symbol that has a value.
    const FOLDS: bool = false;

    fn classify(&mut self, token: Symbol) -> SymbolId {
        self.evaluate.classify(token)
    }

    fn shift(&mut self, token: Symbol) -> Result<(), Self::Failure> {
        self.attempt(|evaluate| evaluate.shift(token));
        Ok(())
    }

    fn reduce(&mut self, rule: RuleId, head: SymbolId, handle: Handle) -> Result<(), Self::Failure> {
        self.attempt(|evaluate| evaluate.reduce(rule, head, handle));
        Ok(())
    }

    fn hand_back(&mut self, symbol: Symbol) {
        self.infallibly(|evaluate| evaluate.hand_back(symbol));
    }

    fn shift_again(&mut self, symbol: Symbol) {
        self.infallibly(|evaluate| evaluate.shift_again(symbol));
    }

    fn rewrite(&mut self, rule: RuleId, body: &[Symbol], head: &[Replacement]) -> Result<(), Self::Failure> {
        self.attempt(|evaluate| evaluate.rewrite(rule, body, head));
        Ok(())
    }
}
