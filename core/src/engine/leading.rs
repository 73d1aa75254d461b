//! The sentence at the start of a text, in the common case that it ends just where the parser stops.
//!
//! That takes one pass of direct code, with no actions. The caller then parses the sentence as a whole input.

use super::direct::DirectCode;
use super::run::{Run, Scanning};
use super::session::Session;
use crate::grammar::{Host, Tables};
use crate::limits::Limits;
use crate::parser::{Halt, Recognise};
use crate::scanner::{Fault, ParserQuery};
use crate::text::{Input, Source};
use bistack_formats::ids::{StateId, SymbolId};

/// Whether a text that is cut after a token has the same tokens and reductions up to there as the whole.
#[inline(always)]
pub(crate) fn can_be_cut(Tables { table, lexicon, vocabulary, .. }: &Tables) -> bool {
    let needs = vocabulary.needs;
    let scans_beyond =
        needs.reads_on || needs.token_variants || lexicon.table.has_signals() || !vocabulary.lookalikes.is_empty();
    let parses_beyond = table.hands_back != 0 || table.shifts_end != 0 || table.budgeted != 0 || needs.skip_rules;
    !needs.scans_by_state() && !scans_beyond && !parses_beyond
}

/// A parse that has gone as far as it could.
pub(crate) struct Leading {
    pub session: Session,
    /// Where its last token ends, if the input could end there.
    pub end: Option<usize>,
    /// How far the scanner has read, but for a few bytes.
    pub reached: usize,
}

impl Leading {
    /// Reads from the state `start`, at `position` or else at the start of the input. The tables [can be cut](can_be_cut).
    pub fn new<L: DirectCode>(mut host: Host<L>, start: StateId, position: Option<usize>, limits: Limits) -> Self {
        let mut leading = Self::read(host.lend(), start, position, limits);
        if let Some(end) = leading.end
            && host.tables().vocabulary.needs.modes
        {
            // The scanner has gone on, and no longer tells whether a mode was open there.
            let source = Source::whole(host.source.buffer.slice(0..end));
            let cut = Self::read(Host::<L> { source, state: host.state }, start, position, limits);
            if cut.end != Some(end) {
                leading.end = None;
            }
        }
        leading
    }

    #[inline(never)]
    fn read<L: DirectCode>(mut host: Host<L>, start: StateId, position: Option<usize>, limits: Limits) -> Self {
        let mut session = Session::new::<L>(host.state, start, position, limits);
        session.open(&host);
        let first = session.scanner.position;
        let feed = Scanning::<true>(&mut session.scanner);
        let result = session.driver.settle(&mut Run::<_, _, _, false>::new(host.lend(), feed, Recognise));

        let mut reached = session.scanner.position.max(session.scanner.scratch.horizon());
        let stop = match &result {
            Ok(_) => Some(host.source.end()),
            Err(Halt::Unexpected(token)) => Some(token.start),
            Err(Halt::Failed(Fault::NoMatch(text))) => {
                reached = reached.max(text.end);
                Some(text.start)
            }
            Err(_) => None,
        };
        let has_skips = host.tables().vocabulary.symbols_per_word == 1;
        let last_end = stop.and_then(|stop| match has_skips {
            true => session.scanner.recent.iter().rfind(|token| token.start < stop).map(|token| token.end),
            false => (stop > first).then_some(stop),
        });
        let can_end =
            last_end.is_some() && (result.is_ok() || session.driver.probe_before_error().takes(SymbolId::EOI));
        Leading { session, end: if can_end { last_end } else { None }, reached }
    }
}
