//! The plain parse of a whole input to a value.

use crate::engine::choice::{self, leaves_errors_to_replay};
use crate::engine::direct::DirectCode;
use crate::engine::whole::{self, Start};
use crate::engine::{Engine, Entry, ErrorOf, InputOf, StateOf};
use crate::error::Error;
use crate::grammar::{Host, Language};
use crate::limits::Limits;
use crate::parser::Sink;
use crate::text::{Position, Source};
use core::convert::Infallible;
use core::marker::PhantomData;

/// The observer of a plain parse, which leaves errors to a replay where it can.
struct Unwatched<L>(PhantomData<L>);

impl<L: Language> Sink for Unwatched<L> {
    type Failure = Infallible;

    const SEES_ALL: bool = false;
    const READS_SYMBOLS: bool = false;
    const IS_STRICT: bool = true;
    const IS_REPLAYED: bool = leaves_errors_to_replay::<L>();
}

/// Parses `input` from `position` on, or else all of it.
pub(crate) fn parse<'i, R: Entry>(
    input: &'i InputOf<R>,
    state: &mut StateOf<'i, R>,
    limits: Limits,
    position: Option<Position>,
) -> Result<R::Output<'i>, Error<ErrorOf<R>>> {
    let start = Start { state: R::start(state).0, position, limits };
    let host = Host::<R::Language> { source: Source::whole(input), state };
    let mut parsed = whole::run::<_, _, true>(start, host, Unwatched::<R::Language>(PhantomData))?;
    Ok(R::finish(&mut parsed.values))
}

/// The engine that [`parse`] runs.
pub(crate) fn engine<R: Entry>(state: &StateOf<'_, R>, limits: Limits) -> Engine {
    let has_direct_code = R::Language::has_direct_code(R::start(state).0);
    choice::engine::<R::Language, Unwatched<R::Language>>(has_direct_code, limits)
}
