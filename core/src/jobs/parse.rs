//! The plain parse of a whole input to a value.

use super::grammar::{Entry, ErrorOf, Host, InputOf, Language, StateOf};
use super::hopeful::{self, Start};
use super::top_down;
use crate::error::Error;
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
    const IS_REPLAYED: bool = L::TABLES.vocabulary.needs.can_replay();
}

/// Parses `input` from `position` on, or else all of it.
pub(crate) fn parse<'i, R: Entry>(
    input: &'i InputOf<R>,
    state: &mut StateOf<'i, R>,
    limits: Limits,
    position: Option<Position>,
) -> Result<R::Output<'i>, Error<ErrorOf<R>>> {
    let host = Host::<R::Language> { source: Source::whole(input), state };
    let start = Start { state: R::START, position, limits };

    // Only the table counts steps.
    let has_table = R::Language::CHART.is_none();
    if R::Language::TOP_DOWN.is_some() && (limits.steps.is_none() || !has_table) {
        let counted = Source { segments: &[start.segment()], ..host.source };
        let mut values = top_down::run(host, counted, R::START, position.map(|position| position.offset), limits)?;
        return Ok(R::finish(&mut values));
    }
    let mut parsed = hopeful::run::<_, _, true>(start, host, Unwatched::<R::Language>(PhantomData))?;
    Ok(R::finish(&mut parsed.values))
}
