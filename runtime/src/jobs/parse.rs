//! The plain parse of a whole input to a value.

use super::grammar::{Entry, ErrorOf, Host, InputOf, Language, StateOf};
use super::run::{Run, Scanning};
use super::session::Session;
use super::top_down;
use crate::error::Error;
use crate::ground::limits::Limits;
use crate::ground::text::{Position, Segment, Source};
use crate::parser::{Halt, Recognise, Sink};
use crate::scanner::Fault;
use core::convert::Infallible;
use core::marker::PhantomData;

/// The observer of a plain parse. Good input is the common case, so where it can, it leaves errors to a replay.
struct Hopeful<L>(PhantomData<L>);

impl<L: Language> Sink for Hopeful<L> {
    type Failure = Infallible;

    const SEES_ALL: bool = false;
    const IS_REPLAYED: bool = L::TABLES.vocabulary.needs.can_replay();
}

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

    let begin = || Session::at::<R::Language>(R::START, position, limits);
    let mut session = begin();
    if !R::Language::COUNTS_DEPTH && limits.steps.is_none() {
        session.driver.limit_room_instead(limits.depth);
    }
    session.open(&host);
    let hopeful = Hopeful::<R::Language>(PhantomData);
    let mut run = Run::<_, _, _, true>::new(host, Scanning::<true>(&mut session.scanner), hopeful);
    if let Some(start) = start {
        R::Language::count_lines_from(&mut run.values, start);
    }
    let mut result = session.driver.settle(&mut run);

    let needs_replay = match result {
        Ok(_) => !R::Language::COUNTS_DEPTH && session.driver.has_outgrown_room(),
        Err(Halt::Failed(Fault::Failed(_))) => false,
        Err(_) => Hopeful::<R::Language>::IS_REPLAYED,
    };
    if needs_replay {
        let mut replay = begin();
        if let Err(stop) = replay.run::<_, _, false, false>(run.host.lend(), Recognise).result {
            return Err(replay.explain::<R::Language>(counted, stop));
        }
        if !R::Language::COUNTS_DEPTH && result.is_err() {
            // The stack is high, but the input is not too deep.
            session.driver.limit_room_instead(usize::MAX);
            result = session.driver.settle(&mut run);
        }
    }
    let mut values = run.values;
    result.map_err(|stop| session.explain::<R::Language>(counted, stop))?;
    Ok(R::finish(&mut values))
}
