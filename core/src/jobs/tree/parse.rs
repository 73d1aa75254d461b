//! The parses that make a tree.

use super::{Builder, Tree};
use crate::error::Error;
use crate::jobs::foreign::{self, Lexed};
use crate::jobs::grammar::{Entry, ErrorOf, Foreign, Host, InputOf, KindOf, StateOf};
use crate::jobs::hopeful::{self, Start};
use crate::jobs::recover::{self, Scanned};
use crate::jobs::session::Session;
use crate::limits::Limits;
use crate::text::{Input, Source};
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
    let host = Host::<R::Language> { source: Source::whole(input), state };
    let start = Start { state: R::START, position: None, limits };
    let mut parsed = hopeful::run::<_, _, ACTS>(start, host, Builder::<R::Language, true>::new(input))?;
    let tree = parsed.observer.finish(input, &parsed.skips, &[]);
    Ok(Grown { value: ACTS.then(|| R::finish(&mut parsed.values)), tree })
}

/// The same with repairs. Where they do not get to the end, the rest of the input is an error in the tree.
pub(crate) fn recover<'i, R: Entry, const ACTS: bool>(
    input: &'i InputOf<R>,
    state: &mut StateOf<'i, R>,
    limits: Limits,
) -> (Grown<'i, R>, Vec<Error<ErrorOf<R>>>) {
    let host = Host::<R::Language> { source: Source::whole(input), state };
    let mut recovered =
        recover::run::<R, _, _, ACTS>(session::<R>(limits), host, Scanned, Builder::<R::Language>::default());
    if !recovered.is_accepted {
        let end = recovered.observer.abandon(R::SYMBOL);
        recovered.deleted.retain(|span| span.end <= end);
        recovered.deleted.push(end..input.raw().len());
    }

    let tree = recovered.observer.finish(input, &recovered.skips, &recovered.deleted);
    (Grown { value: recovered.value, tree }, recovered.errors)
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
    let (_, builder) = foreign::run::<R, _, false>(host, fitting, limits, Builder::<R::Language>::default())?;
    Ok(builder.finish(input, &[], &[]))
}
