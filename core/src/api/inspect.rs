//! Parses that run no action: trees and traces.

use super::Parser;
use super::semantics::Observe;
use super::session::Session;
use crate::ground::error::Error;
use crate::ground::text::{Input, Source};
use crate::jobs::grammar::{BottomUp, Entry, ErrorOf, Host, InputOf, KindOf, Language, StateOf};
use crate::jobs::trace::{Recorder, Trace};
use crate::jobs::tree::{Builder, Tree};
use crate::parser::Semantics;
use alloc::vec::Vec;
use core::borrow::BorrowMut;
use core::convert::Infallible;

/// The tree of a parse of `R`.
pub(super) type TreeOf<'i, R> = Tree<'i, KindOf<R>, InputOf<R>>;

impl<R: Entry, S> Parser<R, S> {
    /// The syntax tree of `input`, with every token and all skipped text. No action runs; hooks and guards do.
    ///
    /// Each rule that is not `#[inline]` makes a node.
    ///
    /// # Errors
    ///
    /// The first place where the input leaves the grammar, a hook fails, or a limit is passed.
    pub fn tree<'i>(self, input: &'i InputOf<R>) -> Result<TreeOf<'i, R>, Error<ErrorOf<R>>>
    where
        R::Language: BottomUp,
        S: BorrowMut<StateOf<'i, R>>,
    {
        let (mut session, mut builder) = (Session::new::<R>(self.limits), Builder::default());
        session.scanner.skips = Some(Vec::new());
        self.observe(&mut session, input, &mut builder)?;
        Ok(builder.finish::<R::Language>(input, &session.scanner.skips.unwrap_or_default(), &[]))
    }

    /// Each step of the parse of `input`, with both stacks, whether or not it succeeds. No action runs.
    pub fn trace<'i>(self, input: &'i InputOf<R>) -> Trace<'i, ErrorOf<R>>
    where
        R::Language: BottomUp,
        S: BorrowMut<StateOf<'i, R>>,
    {
        let (mut session, mut recorder) = (Session::new::<R>(self.limits), Recorder::default());
        let error = self.observe(&mut session, input, &mut recorder).err();
        Trace::new(R::Language::SYNTAX, input.raw(), recorder, error)
    }

    fn observe<'i>(
        mut self,
        session: &mut Session,
        input: &'i InputOf<R>,
        observer: &mut impl Semantics<Failure = Infallible>,
    ) -> Result<(), Error<ErrorOf<R>>>
    where
        R::Language: BottomUp,
        S: BorrowMut<StateOf<'i, R>>,
    {
        let source = Source::whole(input);
        let host = Host::<R::Language> { source, state: self.state.borrow_mut() };
        let result = session.advance(&mut Observe { host, observer });
        result.map(drop).map_err(|stop| session.explain::<R::Language>(source, stop))
    }
}
