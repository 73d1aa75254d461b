//! Trees and traces.

use super::Parser;
use crate::engine::{Entry, ErrorOf, InputOf, StateOf};
use crate::error::Error;
use crate::grammar::{BottomUp, Language};
use crate::jobs::trace::{self, Trace};
use crate::jobs::tree::{self, TreeOf};
use crate::parser::values::present;
use core::borrow::BorrowMut;

/// A value of `R`, and the tree of the same parse.
type WithTree<'i, R> = (<R as Entry>::Output<'i>, TreeOf<'i, R>);

impl<R: Entry, S> Parser<R, S> {
    /// The syntax tree of `input`, with every token and all skipped text. Each rule that is not `#[inline]` makes a node.
    ///
    /// Hooks and guards run. Actions run only in a grammar where they can steer a hook, a guard or a `read_on!` through `state`.
    ///
    /// # Errors
    ///
    /// The first place where the input leaves the grammar, the grammar's code fails, or a limit is passed.
    pub fn tree<'i>(mut self, input: &'i InputOf<R>) -> Result<TreeOf<'i, R>, Error<ErrorOf<R>>>
    where
        R::Language: BottomUp,
        S: BorrowMut<StateOf<'i, R>>,
    {
        let parsed = if const { R::Language::NEEDS.actions_steer_scanner } {
            tree::parse::<R, true>(input, self.state.borrow_mut(), self.limits)
        } else {
            tree::parse::<R, false>(input, self.state.borrow_mut(), self.limits)
        };
        parsed.map(|parsed| parsed.tree)
    }

    /// The value that [`Parser::parse`] gives, and the [tree](Parser::tree) of that same parse.
    ///
    /// # Errors
    ///
    /// As for [`Parser::parse`].
    pub fn parse_with_tree<'i>(mut self, input: &'i InputOf<R>) -> Result<WithTree<'i, R>, Error<ErrorOf<R>>>
    where
        R::Language: BottomUp,
        S: BorrowMut<StateOf<'i, R>>,
    {
        let parsed = tree::parse::<R, true>(input, self.state.borrow_mut(), self.limits)?;
        Ok((present(parsed.value), parsed.tree))
    }

    /// Each step of the parse of `input`, with both stacks, whether or not it succeeds.
    ///
    /// Actions run only where they do for [`Parser::tree`].
    pub fn trace<'i>(mut self, input: &'i InputOf<R>) -> Trace<'i, ErrorOf<R>>
    where
        R::Language: BottomUp,
        S: BorrowMut<StateOf<'i, R>>,
    {
        trace::record::<R>(input, self.state.borrow_mut(), self.limits)
    }
}
