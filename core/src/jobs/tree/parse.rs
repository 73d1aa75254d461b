//! The parses that make a tree.

use super::{Builder, Tree};
use crate::engine::session::Session;
use crate::engine::whole::{self, Start};
use crate::engine::{Entry, ErrorOf, InputOf, KindOf, StateOf};
use crate::error::Error;
use crate::grammar::{Foreign, Host, Language};
use crate::jobs::foreign::{self, Lexed};
use crate::jobs::recover::{self, Scanned};
use crate::limits::Limits;
use crate::scanner::Skips;
use crate::text::{Input, Source};
use alloc::vec::Vec;

/// The tree of a parse of `R`.
pub(crate) type TreeOf<'i, R> = Tree<'i, KindOf<R>, InputOf<R>>;

/// All that a parse with a tree gives. There is a value only if actions have run.
pub(crate) struct WithTree<'i, R: Entry> {
    pub value: Option<R::Output<'i>>,
    pub tree: TreeOf<'i, R>,
}

/// Parses all of `input`, and runs its actions if `ACTS`.
pub(crate) fn parse<'i, R: Entry, const ACTS: bool>(
    input: &'i InputOf<R>,
    state: &mut StateOf<'i, R>,
    limits: Limits,
) -> Result<WithTree<'i, R>, Error<ErrorOf<R>>> {
    let start = Start { state: R::start(state).0, position: None, limits };
    let host = Host::<R::Language> { source: Source::whole(input), state };
    let builder = Builder::<R::Language, true>::new(host.tables(), Some(input.raw().len()));
    let mut parsed = whole::run::<_, _, ACTS>(start, host, builder)?;
    let tree = parsed.observer.finish(R::Language::fields(state), input, parsed.skips, &[]);
    Ok(WithTree { value: ACTS.then(|| R::finish(&mut parsed.values)), tree })
}

/// The same with repairs. Where they do not get to the end, the rest of the input is an error in the tree.
pub(crate) fn recover<'i, R: Entry, const ACTS: bool>(
    input: &'i InputOf<R>,
    state: &mut StateOf<'i, R>,
    limits: Limits,
) -> (WithTree<'i, R>, Vec<Error<ErrorOf<R>>>) {
    let mut session = Session::of::<R>(state, limits);
    session.scanner.skips = Some(Skips::default());
    let host = Host::<R::Language> { source: Source::whole(input), state };
    let builder = Builder::<R::Language>::new(host.tables(), None);
    let mut recovered = recover::run::<R, _, _, ACTS>(session, host, Scanned, builder);
    if !recovered.is_accepted {
        let end = recovered.observer.abandon(R::start(state).1);
        recovered.deleted.retain(|span| span.end <= end);
        recovered.deleted.push(end..input.raw().len());
    }

    let tree = recovered.observer.finish(R::Language::fields(state), input, recovered.skips, &recovered.deleted);
    (WithTree { value: recovered.value, tree }, recovered.errors)
}

/// The tree of `tokens`, which another lexer has made of `input`.
pub(crate) fn parse_tokens<'i, R: Entry<Language: Foreign>>(
    input: &'i InputOf<R>,
    tokens: impl Iterator<Item = Lexed<'i, R::Language>>,
    state: &mut StateOf<'i, R>,
    limits: Limits,
) -> Result<TreeOf<'i, R>, Error<ErrorOf<R>>> {
    // The leaves of a tree are the input in its order, so it cannot hold a token that lies elsewhere.
    let mut end = 0;
    let fitting = tokens.map(|(token, span)| {
        let is_boundary = |offset| offset <= input.raw().len() && input.boundary(offset) == offset;
        let fits = end <= span.start && span.start <= span.end && is_boundary(span.start) && is_boundary(span.end);
        end = span.end;
        (if fits { token } else { Err(Some("its span is not in the input, after the token before".into())) }, span)
    });

    let host = Host { source: Source::lenient(input), state };
    let builder = Builder::<R::Language>::new(host.tables(), None);
    let (_, builder) = foreign::run::<R, _, false>(host, fitting, limits, builder)?;
    Ok(builder.finish(R::Language::fields(state), input, Skips::default(), &[]))
}
