//! The calls that go on after errors.

use super::Parser;
use crate::engine::session::Session;
use crate::engine::{Entry, ErrorOf, InputOf, StateOf};
use crate::error::Error;
use crate::grammar::{BottomUp, Host, Language};
use crate::jobs::recover::{self, Scanned};
use crate::jobs::tree::{self, TreeOf};
use crate::parser::Recognise;
use crate::text::Source;
use alloc::vec::Vec;
use core::borrow::BorrowMut;

/// All that is wrong with an input, in its order.
type Errors<R> = Vec<Error<ErrorOf<R>>>;

impl<R: Entry, S> Parser<R, S> {
    /// Parses all of `input`, and after each error repairs it and goes on. The errors are in the order of the input.
    ///
    /// The value is that of the repaired input. A token that a repair puts in has the shortest text that its pattern
    /// matches, and the value that its action makes of that. There is no value if an action or a hook fails outside
    /// every `ERROR` alternative, or a limit is passed.
    pub fn recover<'i>(mut self, input: &'i InputOf<R>) -> (Option<R::Output<'i>>, Errors<R>)
    where
        R::Language: BottomUp,
        S: BorrowMut<StateOf<'i, R>>,
    {
        let host = Host { source: Source::whole(input), state: self.state.borrow_mut() };
        let recovered =
            recover::run::<R, _, _, true>(Session::of::<R>(host.state, self.limits), host, Scanned, Recognise);
        (recovered.value, recovered.errors)
    }

    /// As [`Parser::recover`], but the result is the [tree](Parser::tree), which still holds every byte.
    ///
    /// There is none if a limit is passed. Actions run only where they do for [`Parser::tree`].
    pub fn recover_tree<'i>(mut self, input: &'i InputOf<R>) -> (Option<TreeOf<'i, R>>, Errors<R>)
    where
        R::Language: BottomUp,
        S: BorrowMut<StateOf<'i, R>>,
    {
        let (parsed, errors) = if const { R::Language::NEEDS.actions_steer_scanner } {
            tree::recover::<R, true>(input, self.state.borrow_mut(), self.limits)
        } else {
            tree::recover::<R, false>(input, self.state.borrow_mut(), self.limits)
        };
        let is_within_limits = !errors.iter().any(Error::is_of_a_limit);
        (is_within_limits.then_some(parsed.tree), errors)
    }

    /// The value and the errors that [`Parser::recover`] gives, and the [tree](Parser::tree) of that same parse.
    ///
    /// The tree holds every byte. If the parse could not go on, the rest of the input is one error in it.
    pub fn recover_with_tree<'i>(mut self, input: &'i InputOf<R>) -> (Option<R::Output<'i>>, TreeOf<'i, R>, Errors<R>)
    where
        R::Language: BottomUp,
        S: BorrowMut<StateOf<'i, R>>,
    {
        let (parsed, errors) = tree::recover::<R, true>(input, self.state.borrow_mut(), self.limits);
        (parsed.value, parsed.tree, errors)
    }
}
