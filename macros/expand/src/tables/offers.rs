//! Which jobs a grammar can do besides `parse`.

use super::Tables;
use crate::lower::Model;
use crate::syntax::StateUse;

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
            search: scans
                && !model.has_hooks()
                && model.token_variants.originals.is_empty()
                && !model.checked.places_skips(),
            prefix: scans && model.endings.is_some() && tables.is_none_or(|tables| can_scan_first(model, tables)),
        }
    }
}

/// Whether the tokens are the same if all are scanned before any action runs, and before it is known where they end.
fn can_scan_first(model: &Model, tables: &Tables) -> bool {
    let hooks = StateUse::of(model.hooks());
    let guards = StateUse::of(model.guards.iter().map(|guard| guard.2));
    let hooks_steer_guards = model.checked.options.state.is_some() && hooks.overlaps(&guards);
    model.end_hook.is_none() && !tables.needs.scanner_shares_state && !hooks_steer_guards
}
