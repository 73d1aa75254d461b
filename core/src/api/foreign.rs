//! Parsing the tokens of another lexer.

use super::Parser;
use super::semantics::Evaluate;
use super::session::Session;
use crate::ground::error::{Error, Stop};
use crate::ground::ids::{RuleId, SymbolId};
use crate::ground::text::{Input, Source};
use crate::jobs::grammar::{Entry, ErrorOf, Failure, Foreign, Host, InputOf, StateOf};
use crate::parser::{Handle, Progress, Replacement, Semantics, Symbol};
use crate::scanner::Fault;
use core::borrow::BorrowMut;
use core::ops::Range;

/// An item of a lexer whose tokens are `T`: a token, or a `Result` of one, with its bytes in the input.
pub trait SpannedToken<T> {
    /// The token, unless the lexer failed, and the span.
    fn into_parts(self) -> (Option<T>, Range<usize>);
}

impl<T> SpannedToken<T> for (T, Range<usize>) {
    fn into_parts(self) -> (Option<T>, Range<usize>) {
        (Some(self.0), self.1)
    }
}

impl<T, X> SpannedToken<T> for (Result<T, X>, Range<usize>) {
    fn into_parts(self) -> (Option<T>, Range<usize>) {
        (self.0.ok(), self.1)
    }
}

/// Runs the actions, and holds the lookahead until it is shifted.
struct Unpack<'i, 'r, L: Foreign> {
    evaluate: Evaluate<'i, 'r, L>,
    token: Option<L::Token<'i>>,
}

impl<L: Foreign> Semantics for Unpack<'_, '_, L> {
    type Failure = Failure<L::Error>;

    fn classify(&mut self, token: Symbol) -> SymbolId {
        self.evaluate.classify(token)
    }

    fn shift(&mut self, symbol: Symbol) -> Result<(), Self::Failure> {
        let Some(token) = self.token.take() else { return Ok(()) };
        let Evaluate { host, values } = &mut self.evaluate;
        L::shift_foreign(values, host, symbol, token).map_err(|error| Failure { error, span: symbol.span() })
    }

    fn reduce(&mut self, rule: RuleId, head: SymbolId, handle: Handle) -> Result<(), Self::Failure> {
        self.evaluate.reduce(rule, head, handle)
    }

    fn hand_back(&mut self, symbol: Symbol) {
        self.evaluate.hand_back(symbol);
    }

    fn shift_again(&mut self, symbol: Symbol) {
        self.evaluate.shift_again(symbol);
    }

    fn rewrite(&mut self, rule: RuleId, body: &[Symbol], head: &[Replacement]) -> Result<(), Self::Failure> {
        self.evaluate.rewrite(rule, body, head)
    }
}

impl<R: Entry<Language: Foreign>, S> Parser<R, S> {
    /// Parses `tokens`, which another lexer made of `input`, as this rule. The grammar must have a `type Token`.
    ///
    /// The input gives the text of tokens and the lines of errors. It may be empty, if neither is needed.
    ///
    /// # Errors
    ///
    /// As for [`Parser::parse`]. An error of the lexer, or a token that the grammar does not have, is an invalid token.
    pub fn parse_tokens<'i>(
        mut self,
        input: &'i InputOf<R>,
        tokens: impl IntoIterator<Item: SpannedToken<<R::Language as Foreign>::Token<'i>>>,
    ) -> Result<R::Output<'i>, Error<ErrorOf<R>>>
    where
        S: BorrowMut<StateOf<'i, R>>,
    {
        let (source, mut values) = (Source::lenient(input), Default::default());
        let host = Host::<R::Language> { source, state: self.state.borrow_mut() };
        let mut semantics = Unpack { evaluate: Evaluate { host, values: &mut values }, token: None };
        let (mut session, mut tokens) = (Session::new::<R>(self.limits), tokens.into_iter().fuse());
        let (mut next, mut end) = (None, input.raw().len());
        let stop = loop {
            match session.driver.step(next, &mut semantics) {
                Ok(Progress::Accepted) => {
                    drop(semantics);
                    return Ok(R::finish(&mut values));
                }
                Ok(Progress::Hungry) => {}
                Err(halt) => break Stop::Parser(halt),
            }
            let Some((token, span)) = tokens.next().map(SpannedToken::into_parts) else {
                next = Some(Symbol::new(SymbolId::EOI, end, end));
                continue;
            };
            let Some(id) = token.as_ref().and_then(R::Language::terminal) else {
                break Stop::Scanner(Fault::NoMatch(span));
            };
            (next, semantics.token, end) = (Some(Symbol::new(id, span.start, span.end)), token, end.max(span.end));
        };
        Err(session.explain::<R::Language>(source, stop))
    }
}
