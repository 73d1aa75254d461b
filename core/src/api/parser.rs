//! The value that an entry returns.

use super::Job;
use super::semantics::Evaluate;
use crate::ground::error::Error;
use crate::ground::text::{Position, Source};
use crate::jobs::grammar::{Entry, ErrorOf, Host, InputOf, Language, StateOf};
use crate::parser::Limits;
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
    /// steps, and 1,000 more for each token. A top-down `parse` is always linear, and does not count its steps.
    pub const fn max_steps(mut self, steps: u64) -> Self {
        self.limits.steps = Some(steps);
        self
    }
}

impl<R: Entry, S> Parser<R, S> {
    /// Parses all of `input` as this rule.
    ///
    /// # Errors
    ///
    /// The first place where the input leaves the grammar, an action fails, or a limit is passed.
    #[inline(always)]
    pub fn parse<'i>(mut self, input: &'i InputOf<R>) -> Result<R::Output<'i>, Error<ErrorOf<R>>>
    where
        S: BorrowMut<StateOf<'i, R>>,
    {
        self.parse_from(input, None)
    }

    /// Parses `input` from `start` on, or else all of it. The choice is inlined, so that only what is chosen is linked.
    #[inline(always)]
    pub(super) fn parse_from<'i>(&mut self, input: &'i InputOf<R>, start: Option<Position>) -> Parsed<'i, R>
    where
        S: BorrowMut<StateOf<'i, R>>,
    {
        let (limits, state) = (self.limits, self.state.borrow_mut());
        let is_direct = R::Language::CHART.is_some() || limits.steps.is_none() && limits.depth > 0;
        match R::Language::DIRECT.is_some() && is_direct {
            true => parse::<R, true>(input, state, limits, start),
            false => parse::<R, false>(input, state, limits, start),
        }
    }
}

type Parsed<'i, R> = Result<<R as Entry>::Output<'i>, Error<ErrorOf<R>>>;

fn parse<'i, R: Entry, const IS_DIRECT: bool>(
    input: &'i InputOf<R>,
    state: &mut StateOf<'i, R>,
    limits: Limits,
    start: Option<Position>,
) -> Parsed<'i, R> {
    let (source, mut values) = (Source::whole(input), Default::default());
    let mut host = Host::<R::Language> { source, state };
    let job = &mut Job::new(&host, R::START, limits, start);
    if IS_DIRECT && let Some(parse) = R::Language::DIRECT {
        parse(&mut values, input, host.state, job).map_err(|abort| job.explain(&mut host, abort))?;
    } else {
        let mut session = job.session::<R::Language>();
        let result = session.advance(&mut Evaluate { host, values: &mut values });
        result.map_err(|stop| job.report::<R::Language>(session, source, stop))?;
    }
    Ok(R::finish(&mut values))
}
