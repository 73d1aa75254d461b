//! Parsing the tokens of another lexer.

use super::Parser;
use crate::engine::session::Session;
use crate::engine::{Entry, ErrorOf, InputOf, StateOf};
use crate::error::Error;
use crate::grammar::{BottomUp, Foreign, Host};
use crate::jobs::foreign::parse_tokens;
use crate::jobs::recover::{self, Listed};
use crate::jobs::tree::{self, TreeOf};
use crate::parser::Recognise;
use crate::text::{Input, Source};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::borrow::BorrowMut;
use core::fmt::Debug;
use core::ops::Range;

/// An item of a lexer whose tokens are `T`: a token, or a `Result` of one, with its bytes in the input.
pub trait SpannedToken<T> {
    /// The token, unless the lexer failed, and the span.
    fn into_parts(self) -> (Option<T>, Range<usize>);

    /// What the lexer has to say, if it failed.
    fn lexer_error(&self) -> Option<String> {
        None
    }
}

impl<T> SpannedToken<T> for (T, Range<usize>) {
    fn into_parts(self) -> (Option<T>, Range<usize>) {
        (Some(self.0), self.1)
    }
}

/// `X` may be any type, so all that can be told of an error is the name of that type. [`Described`] tells more.
impl<T, X> SpannedToken<T> for (Result<T, X>, Range<usize>) {
    fn into_parts(self) -> (Option<T>, Range<usize>) {
        (self.0.ok(), self.1)
    }

    fn lexer_error(&self) -> Option<String> {
        self.0.as_ref().err()?;
        let path = core::any::type_name::<X>().split('<').next()?;
        let (home, name) = (path.split_once("::")?.0, path.rsplit("::").next()?);
        // A name such as `String` says nothing.
        (!matches!(home, "core" | "alloc" | "std")).then(|| name.into())
    }
}

/// A [`SpannedToken`] whose error, if it is one, can be put in words.
pub trait DescribedToken<T>: SpannedToken<T> {
    /// Those words.
    fn describe(&self) -> Option<String> {
        self.lexer_error()
    }
}

impl<T> DescribedToken<T> for (T, Range<usize>) {}

impl<T, X: Debug> DescribedToken<T> for (Result<T, X>, Range<usize>) {
    fn describe(&self) -> Option<String> {
        // The error of a lexer that has no error type says nothing.
        self.0.as_ref().err().map(|error| format!("{error:?}")).filter(|words| words != "()")
    }
}

/// Makes [`Parser::parse_tokens`] keep a lexer's error as `Debug` writes it: pass it `tokens.map(Described)`.
#[derive(Clone, Debug)]
pub struct Described<I>(pub I);

impl<T, I: DescribedToken<T>> SpannedToken<T> for Described<I> {
    fn into_parts(self) -> (Option<T>, Range<usize>) {
        self.0.into_parts()
    }

    fn lexer_error(&self) -> Option<String> {
        self.0.describe()
    }
}

impl<T, I: DescribedToken<T>> DescribedToken<T> for Described<I> {}

#[inline]
fn lexed<T>(item: impl SpannedToken<T>) -> (Result<T, Option<String>>, Range<usize>) {
    let complaint = item.lexer_error();
    let (token, span) = item.into_parts();
    (token.ok_or(complaint), span)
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
        parse_tokens::<R>(input, tokens.into_iter().map(lexed), self.state.borrow_mut(), self.limits)
    }

    /// [`Parser::recover`] over `tokens`, which are all read first. A token with a value is never put in.
    pub fn recover_tokens<'i>(
        mut self,
        input: &'i InputOf<R>,
        tokens: impl IntoIterator<Item: DescribedToken<<R::Language as Foreign>::Token<'i>>>,
    ) -> (Option<R::Output<'i>>, Vec<Error<ErrorOf<R>>>)
    where
        R::Language: BottomUp,
        S: BorrowMut<StateOf<'i, R>>,
    {
        let tokens = Listed::new(tokens.into_iter().map(Described).map(lexed), input.raw().len());
        let host = Host { source: Source::lenient(input), state: self.state.borrow_mut() };
        let recovered =
            recover::run::<R, _, _, true>(Session::of::<R>(host.state, self.limits), host, tokens, Recognise);
        (recovered.value, recovered.errors)
    }

    /// [`Parser::tree`] over `tokens`. No action runs. The text between two tokens is one skipped leaf.
    ///
    /// # Errors
    ///
    /// As for [`Parser::parse_tokens`]. A token that does not lie in `input`, after the one before it, is an invalid token.
    pub fn tree_tokens<'i>(
        mut self,
        input: &'i InputOf<R>,
        tokens: impl IntoIterator<Item: DescribedToken<<R::Language as Foreign>::Token<'i>>>,
    ) -> Result<TreeOf<'i, R>, Error<ErrorOf<R>>>
    where
        R::Language: BottomUp,
        S: BorrowMut<StateOf<'i, R>>,
    {
        tree::parse_tokens::<R>(
            input,
            tokens.into_iter().map(Described).map(lexed),
            self.state.borrow_mut(),
            self.limits,
        )
    }
}
