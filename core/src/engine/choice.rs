//! Which engine runs a parse, and which of its shortcuts apply.
//!
//! All engines give the same results. Nearly each answer here is a constant, so a program holds only the ones that it runs.

use crate::grammar::Language;
use crate::limits::Limits;
use crate::parser::Sink;
use bistack_formats::needs::Needs;
use core::convert::Infallible;

/// A sink that only watches: a tree, a trace, or nothing.
pub trait Observer: Sink<Failure = Infallible> {}

impl<O: Sink<Failure = Infallible>> Observer for O {}

/// What does the work of a parse of good input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// The loop over the table.
    Table,
    /// The table specialised into control flow.
    DirectCode,
    /// The top-down program.
    TopDown,
}

/// The engine that a parse of a whole input begins in. `has_direct_code` is about the state that it starts from.
pub(crate) fn engine<L: Language, O: Observer>(has_direct_code: bool, limits: Limits) -> Engine {
    if runs_top_down::<L, O>(limits) {
        Engine::TopDown
    } else if runs_direct_code(limits.steps.is_some(), true) && has_direct_code {
        Engine::DirectCode
    } else {
        Engine::Table
    }
}

/// Whether the top-down program parses a whole input. It tells an observer nothing, and only the table counts steps.
#[inline(always)]
pub(crate) const fn runs_top_down<L: Language, O: Observer>(limits: Limits) -> bool {
    let has_table = L::CHART.is_none();
    L::TOP_DOWN.is_some() && !O::SEES_ALL && (limits.steps.is_none() || !has_table)
}

/// Whether the table may hand over to direct code. That counts no steps, and holds copies of the grammar's own scanner.
#[inline(always)]
pub(crate) const fn runs_direct_code(counts_steps: bool, is_scanned: bool) -> bool {
    is_scanned && !counts_steps
}

/// Whether a parse of a whole input keeps nothing for an error, as a second parse can work that out.
pub(crate) const fn leaves_errors_to_replay<L: Language>() -> bool {
    L::NEEDS.can_replay()
}

/// Whether a parse of `L` that `O` watches has to keep the symbols on its stack.
pub(crate) const fn reads_symbols<L: Language, O: Observer>(acts: bool) -> bool {
    !O::IS_REPLAYED || O::READS_SYMBOLS || acts && L::NEEDS.spans
}

/// Whether it has to count depth. If not, the height of its stack bounds that.
pub(crate) const fn counts_depth<L: Language, O: Observer>() -> bool {
    !O::IS_REPLAYED || O::SEES_ALL || L::COUNTS_DEPTH
}

/// Whether the table's loop has its own copy of the scanner's commonest case.
///
/// Beside direct code, that pays only where the table still reads many tokens.
pub(crate) const fn scans_in_table_loop<L: Language>() -> bool {
    let Some(tables) = L::TABLES else { return true };
    let is_table_busy = tables.table.forks != 0 || tables.table.hands_back != 0;
    L::NEEDS.takes_matches_as_they_are() && (is_table_busy || !L::SCANS_INLINE)
}

/// Whether a recovery may parse the text that is far from any error as a plain parse does.
///
/// That text is scanned twice, and direct code cannot go on after an action has failed. The parse then starts again from a
/// copy of the stack, which neither a tree nor the values for an error alternative could follow.
#[inline(always)]
pub(crate) const fn recovers_at_full_speed<O: Observer>(needs: Needs, acts: bool) -> bool {
    !needs.scans_by_state() && !(acts && (O::SEES_ALL || needs.error_alternatives))
}
