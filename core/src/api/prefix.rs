//! Parsing a language that stands inside another.

use super::Parser;
use crate::engine::{Entry, ErrorOf, InputOf, StateOf};
use crate::error::Error;
use crate::grammar::Prefixed;
use crate::jobs::prefix::parse_prefix;
use core::borrow::BorrowMut;

impl<R: Entry, S> Parser<R, S> {
    /// Parses the longest start of `input` that is a sentence of this rule, and tells where its last token ends.
    ///
    /// What follows need not scan, and is read only as far as a longer sentence could go. Actions run on the prefix alone.
    ///
    /// # Errors
    ///
    /// If no start is a sentence, the place where the input leaves the grammar. Also if an action fails on the prefix, a
    /// hook fails on a token that the parser would have taken, or a limit is passed.
    pub fn parse_prefix<'i>(mut self, input: &'i InputOf<R>) -> Result<(R::Output<'i>, usize), Error<ErrorOf<R>>>
    where
        R::Language: Prefixed,
        S: BorrowMut<StateOf<'i, R>>,
    {
        parse_prefix::<R>(input, self.state.borrow_mut(), self.limits)
    }
}
