//! The value that an entry returns.

use crate::engine::{Engine, Entry, ErrorOf, InputOf, StateOf};
use crate::error::Error;
use crate::jobs::parse::{engine, parse};
use crate::limits::Limits;
use core::borrow::BorrowMut;
use core::marker::PhantomData;

/// The parser of one rule, as the rule's entry returns it.
///
/// `R` stands for the rule. `S` is `&mut State` if the grammar has a `type State`; without one, a parser is `Copy`.
#[must_use = "a parser does nothing until it is given an input"]
pub struct Parser<R, S = ()> {
    pub(crate) state: S,
    pub(crate) limits: Limits,
    /// The most bytes that a stream may hold.
    pub(crate) buffer: usize,
    rule: PhantomData<fn() -> R>,
}

impl<R, S: Clone> Clone for Parser<R, S> {
    fn clone(&self) -> Self {
        Parser { state: self.state.clone(), ..*self }
    }
}

impl<R, S: Copy> Copy for Parser<R, S> {}

impl<R, S> core::fmt::Debug for Parser<R, S> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.debug_struct("Parser").field("limits", &self.limits).finish_non_exhaustive()
    }
}

impl<R, S> Parser<R, S> {
    #[doc(hidden)]
    pub const fn new(state: S) -> Self {
        Parser { state, limits: Limits::DEFAULT, buffer: 64 << 20, rule: PhantomData }
    }

    /// Allows `depth` rules to be open at once, in place of 10,000.
    ///
    /// Depth costs the parser heap only. The limit protects code that walks or drops the result by recursion.
    pub const fn max_depth(mut self, depth: usize) -> Self {
        self.limits.depth = depth;
        self
    }

    /// Allows `steps` reductions in all.
    ///
    /// By default a grammar that is known to parse in linear time has no such limit. Any other may take 10 million
    /// steps, and 1,000 more for each token. Inside forks it is 2,000 for each token, and `steps` replaces that too. A
    /// top-down program that has no table does not count its steps.
    pub const fn max_steps(mut self, steps: u64) -> Self {
        self.limits.steps = Some(steps);
        self
    }
}

impl<R: Entry, S> Parser<R, S> {
    /// The engine that `parse` runs, for the tests that compare engines.
    #[doc(hidden)]
    pub fn __engine<'i>(&self) -> Engine
    where
        S: BorrowMut<StateOf<'i, R>>,
    {
        engine::<R>(self.state.borrow(), self.limits)
    }

    /// Parses all of `input` as this rule.
    ///
    /// # Errors
    ///
    /// The first place where the input leaves the grammar, an action fails, or a limit is passed.
    #[inline]
    pub fn parse<'i>(mut self, input: &'i InputOf<R>) -> Result<R::Output<'i>, Error<ErrorOf<R>>>
    where
        S: BorrowMut<StateOf<'i, R>>,
    {
        parse::<R>(input, self.state.borrow_mut(), self.limits, None)
    }
}
