//! Parsing the tokens of another lexer.

use super::Parser;
use crate::ground::error::Error;
use crate::jobs::foreign::parse_tokens;
use crate::jobs::grammar::{Entry, ErrorOf, Foreign, InputOf, StateOf};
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
        let tokens = tokens.into_iter().map(SpannedToken::into_parts);
        parse_tokens::<R>(input, tokens, self.state.borrow_mut(), self.limits)
    }
}
