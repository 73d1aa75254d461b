//! The plain parse of a whole input to a value.

use super::grammar::{Entry, ErrorOf, Host, InputOf, Language, StateOf};
use super::session::Session;
use super::top_down;
use crate::ground::error::Error;
use crate::ground::limits::Limits;
use crate::ground::text::{Position, Segment, Source};
use crate::parser::Recognise;

/// Parses `input` from `start` on, or else all of it.
pub(crate) fn parse<'i, R: Entry>(
    input: &'i InputOf<R>,
    state: &mut StateOf<'i, R>,
    limits: Limits,
    start: Option<Position>,
) -> Result<R::Output<'i>, Error<ErrorOf<R>>> {
    let source = Source::whole(input);
    let host = Host::<R::Language> { source, state };
    // The lines of an error are counted from the start, not from that of the input.
    let origin = start.unwrap_or(Position::START);
    let segments = &[Segment { position: origin, index: origin.offset }];
    let counted = Source { segments, ..source };
    let position = start.map(|start| start.offset);

    // Only the table counts steps.
    let has_table = R::Language::CHART.is_none();
    if R::Language::TOP_DOWN.is_some() && (limits.steps.is_none() || !has_table) {
        let mut values = top_down::run(host, counted, R::START, position, limits)?;
        return Ok(R::finish(&mut values));
    }

    let mut session = Session::at::<R::Language>(R::START, position, limits);
    session.origin = start;
    let mut made = session.run::<_, _, true, true>(host, Recognise);
    made.result.map_err(|stop| session.explain::<R::Language>(counted, stop))?;
    Ok(R::finish(&mut made.values))
}
