//! The parses that make a tree.

use super::{Builder, Tree};
use crate::ground::error::Error;
use crate::ground::limits::Limits;
use crate::ground::text::{Input, Source};
use crate::jobs::grammar::{Entry, ErrorOf, Host, InputOf, KindOf, StateOf};
use crate::jobs::recover::{Recovered, Recovery, Repaired};
use crate::jobs::run::Run;
use crate::jobs::session::Session;
use alloc::vec::Vec;

/// The tree of a parse of `R`.
pub(crate) type TreeOf<'i, R> = Tree<'i, KindOf<R>, InputOf<R>>;

/// All that a parse with a tree gives. There is a value only if actions have run.
pub(crate) struct Grown<'i, R: Entry> {
    pub value: Option<R::Output<'i>>,
    pub tree: TreeOf<'i, R>,
}

fn session<R: Entry>(limits: Limits) -> Session {
    let mut session = Session::new::<R>(limits);
    session.scanner.skips = Some(Vec::new());
    session
}

/// Parses all of `input`, and runs its actions if `ACTS`.
pub(crate) fn parse<'i, R: Entry, const ACTS: bool>(
    input: &'i InputOf<R>,
    state: &mut StateOf<'i, R>,
    limits: Limits,
) -> Result<Grown<'i, R>, Error<ErrorOf<R>>> {
    let source = Source::whole(input);
    let mut session = session::<R>(limits);
    let builder = Builder::<R::Language>::new(input);
    let mut made = session.run::<R::Language, _, ACTS, true>(Host { source, state }, builder);
    made.result.map_err(|stop| session.explain::<R::Language>(source, stop))?;

    let tree = made.observer.finish(input, &session.scanner.skips.unwrap_or_default(), &[]);
    Ok(Grown { value: ACTS.then(|| R::finish(&mut made.values)), tree })
}

/// The same with repairs. Where they do not get to the end, the rest of the input is an error in the tree.
pub(crate) fn recover<'i, R: Entry, const ACTS: bool>(
    input: &'i InputOf<R>,
    state: &mut StateOf<'i, R>,
    limits: Limits,
) -> (Grown<'i, R>, Vec<Error<ErrorOf<R>>>) {
    let host = Host::<R::Language> { source: Source::whole(input), state };
    let sink = Run::<_, _, _, ACTS>::new(host, Repaired, Builder::<R::Language>::default());
    let mut recovery = Recovery::new(session::<R>(limits), sink);
    let Recovered { is_accepted, has_value } = recovery.run();

    let Recovery { session, mut sink, errors, mut deleted, .. } = recovery;
    if !is_accepted {
        let end = sink.observer.abandon(R::SYMBOL);
        deleted.retain(|span| span.end <= end);
        deleted.push(end..input.raw().len());
    }
    let cuts = session.scanner.skips.unwrap_or_default();

    let value = (ACTS && has_value).then(|| R::finish(&mut sink.values));
    (Grown { value, tree: sink.observer.finish(input, &cuts, &deleted) }, errors)
}
