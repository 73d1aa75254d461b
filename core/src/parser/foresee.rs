//! Telling whether a token will be shifted, in the usual cases that need no imagined stack.
//!
//! A reduction of something only replaces the top frame, so a chain of them can be followed with that frame alone.

use super::{Frame, Frames, Top, View};
use bistack_formats::ids::SymbolId;
use bistack_formats::table::{Action, Origin};

impl View<'_> {
    /// Whether `token` would be shifted or accepted. `None` if only a [`Probe`](super::Probe) can tell.
    #[inline]
    pub(super) fn foresee(self, token: SymbolId) -> Option<bool> {
        if self.stack.has_open_fork {
            return self.stack.forking.as_ref()?.knows_next(self, token);
        }
        // Long heads use the second stack, and a budgeted table may reduce for ever.
        self.foresee_from(None, token, self.table.hands_back == 0 && self.table.budgeted == 0)
    }

    /// The same for one reading of a fork, if the action is given that it has `chosen` there.
    #[inline]
    pub(super) fn foresee_from(
        self,
        mut chosen: Option<Action>,
        token: SymbolId,
        mut can_reduce: bool,
    ) -> Option<bool> {
        let View { table, stack, mut top } = self;
        let is_in_fork = chosen.is_some();
        loop {
            let action = match chosen.take().unwrap_or_else(|| table.default_action(top.frame.state)) {
                Action::Error => table.action(top.frame.state, token),
                known => known,
            };
            let reduce = match action {
                Action::Shift(_) | Action::Accept => return Some(true),
                Action::Error => return Some(false),
                Action::Reduce(reduction) if can_reduce => table.reduction(reduction),
                Action::Fork if can_reduce => {
                    return stack
                        .forking
                        .as_ref()?
                        .foresees_shift(View { top, ..self }, token, !is_in_fork)
                        .then_some(true);
                }
                Action::Reduce(_) | Action::Fork => return None,
            };

            let below = locate(top, reduce.origin)?;
            // A reduction of nothing covers the top, which is not stored, so no further one could go down to it.
            can_reduce = below < top.height;
            let source = if can_reduce { stack.stored(below) } else { top };

            let Action::Shift(edge) = table.action(source.frame.state, reduce.head) else { return None };
            let shortcut = table.shortcut(edge);
            if shortcut.needs_lists() {
                return None;
            }
            let origin = locate(source, shortcut.slot())? as u32;
            top = Top {
                frame: Frame { state: table.target(edge), symbol: reduce.head, origin, depth: 0 },
                height: below + 1,
            };
        }
    }
}

/// The index of the frame that `origin` points to, if the frame of `from` alone tells that.
#[inline]
fn locate(from: Top, origin: Origin) -> Option<usize> {
    match origin {
        Origin::Back(frames) => from.height.checked_sub(frames),
        Origin::Slot(0) => Some(from.frame.origin as usize),
        Origin::Slot(_) => None,
    }
}
