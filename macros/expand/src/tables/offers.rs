//! Which jobs a grammar can do besides `parse`.

use super::{Tables, needs};
use crate::lower::Model;
use crate::syntax::Block;

pub struct Offers {
    /// All that needs the bottom-up table, such as trees, streams and recovery.
    pub bottom_up: bool,
    /// The search for phrases.
    pub search: bool,
    /// The parse of a prefix.
    pub prefix: bool,
}

impl Offers {
    /// A grammar with errors has no `tables`. It offers all that it might, so that its callers draw no errors of their own.
    pub fn new(model: &Model, tables: Option<&Tables>) -> Self {
        let bottom_up = tables.is_none_or(|tables| tables.pilot.conflicts.is_empty());
        let scans = bottom_up && model.checked.options.token.is_none();
        Offers {
            bottom_up,
            search: scans && !model.has_hooks(),
            prefix: scans && tables.is_none_or(|tables| can_scan_first(model, tables)),
        }
    }
}

/// Whether the tokens are the same if all are scanned before any action runs, and before it is known where they end.
fn can_scan_first(model: &Model, tables: &Tables) -> bool {
    let names_state = |block: &Block| needs::names_state(model, block);
    let tokens = &model.checked.source.items.tokens;
    let hooks_write = tokens.iter().filter_map(|token| token.hook.as_ref()).any(names_state);
    let guards_read = tokens.iter().filter_map(|token| token.guard.as_ref()).any(names_state);
    let actions_write = needs::actions_write_state(model, tables.needs);

    let scanning_reads = hooks_write || guards_read || tables.needs.reads_on_by_state;
    model.end_hook.is_none() && !(actions_write && scanning_reads) && !(hooks_write && guards_read)
}
