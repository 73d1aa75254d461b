//! A parse of a whole input.
//!
//! Good input is the common case. So where the grammar allows it, the parse keeps nothing that only an error would need.
//! If it halts, the table goes over the input again without actions, and finds the error.

use super::choice::runs_top_down;
use super::choice::{Observer, counts_depth};
use super::direct::DirectCode;
use super::run::{Run, Scanning};
use super::session::Session;
use super::top_down::{self, TopDown};
use crate::error::Error;
use crate::grammar::{Host, Language};
use crate::limits::Limits;
use crate::parser::{Halt, Recognise};
use crate::scanner::{Fault, Skips};
use crate::text::{Position, Segment, Source};
use bistack_formats::ids::StateId;

/// Where and how a parse begins.
#[derive(Clone, Copy)]
pub(crate) struct Start {
    pub state: StateId,
    /// `None` for all of the input, with what can only open it.
    pub position: Option<Position>,
    pub limits: Limits,
}

/// What a parse has made of a good input.
pub(crate) struct Parsed<'i, L: Language, O> {
    pub values: L::Values<'i>,
    pub observer: O,
    /// What was skipped, if the observer sees all.
    pub skips: Skips,
}

impl Start {
    fn session<L: Language>(self, host: &Host<L>) -> Session {
        Session::new::<L>(host.state, self.state, self.position.map(|position| position.offset), self.limits)
    }

    /// The lines of an error are counted from here, and not from the start of the input.
    fn segment(self) -> Segment {
        let position = self.position.unwrap_or(Position::START);
        Segment { position, index: position.offset }
    }
}

/// Runs the grammar's actions if `ACTS`. The observer says whether errors are left to a replay.
#[inline]
pub(crate) fn run<'i, L: TopDown, O: Observer, const ACTS: bool>(
    start: Start,
    mut host: Host<'i, '_, L>,
    observer: O,
) -> Result<Parsed<'i, L, O>, Error<L::Error>> {
    let counted = Source { segments: &[start.segment()], ..host.source };
    if runs_top_down::<L, O>(start.limits) {
        let offset = start.position.map(|position| position.offset);
        if let Some(values) = top_down::run(host.lend(), counted, start.state, offset, start.limits) {
            return Ok(Parsed { values: values?, observer, skips: Skips::default() });
        }
    }

    let counts_depth = counts_depth::<L, O>();
    let mut session = start.session(&host);
    session.scanner.skips = O::SEES_ALL.then(Skips::default);
    if !counts_depth && start.limits.steps.is_none() {
        session.driver.limit_room_instead(start.limits.depth);
    }
    session.open(&host);

    let mut run = Run::<_, _, _, ACTS>::new(host, Scanning::<true>(&mut session.scanner), observer);
    if let Some(position) = start.position {
        L::count_lines_from(&mut run.values, position);
    }
    let mut result = session.driver.settle(&mut run);

    let needs_replay = match result {
        Ok(_) => !counts_depth && session.driver.has_outgrown_room(),
        Err(Halt::Failed(Fault::Failed(_))) => false,
        Err(_) => O::IS_REPLAYED,
    };
    if needs_replay {
        replay(start, run.host.lend(), counted)?;
        if !counts_depth && result.is_err() {
            // The stack is high, but the input is not too deep.
            session.driver.limit_room_instead(usize::MAX);
            result = session.driver.settle(&mut run);
        }
    }

    let Run { values, observer, .. } = run;
    result.map_err(|stop| session.explain::<L>(counted, stop))?;
    debug_assert!(!runs_top_down::<L, O>(start.limits), "a program refuses only what is no sentence");
    Ok(Parsed { values, observer, skips: session.scanner.skips.unwrap_or_default() })
}

#[cold]
fn replay<L: DirectCode>(start: Start, host: Host<L>, counted: Source<L::Input>) -> Result<(), Error<L::Error>> {
    let mut session = start.session(&host);
    let result = session.watch::<_, _, false>(host, Recognise).result;
    result.map(drop).map_err(|stop| session.explain::<L>(counted, stop))
}
