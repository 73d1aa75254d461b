//! What direct code stands on: the scanner and the parser that the macro specialises from the tables.
//!
//! Direct code only has to be right about good input. On anything else it gives up, and the tables say what is wrong.

mod runs;
mod trail;

pub use runs::{Run, run_end, run_step};
pub use trail::Trail;

use crate::api::Job;
use crate::ground::ids::SymbolId;
use crate::jobs::grammar::{Failure, Host, Language};
use alloc::vec::Vec;

/// In place of a token's number: the tables must decide, from [`Cursor::start`].
pub const UNSURE: usize = SymbolId::ERROR.index();
/// In place of a token's number: a skip has matched.
pub const SKIPPED: usize = usize::MAX;
/// How far a match may overshoot before the scanner's memo has to keep the time linear.
pub const OVERSHOOT: usize = 32;

/// Where a direct scanner is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    /// The start of the last token.
    pub start: usize,
    /// Its end.
    pub end: usize,
    /// Below this, patterns that can overshoot are left to the tables.
    pub horizon: usize,
}

/// Why direct code gave up.
#[derive(Debug)]
pub enum Abort<E> {
    /// The input is no sentence, or nests too deeply.
    Refused,
    /// An action failed, and its span is known.
    Failed(Failure<E>),
    /// The action of a rule failed, after this many reductions whose actions could have.
    Action(E, usize),
}

/// A rule that is open: the state in which it began, and how many symbols were on the stack then.
#[derive(Clone, Copy, Debug, Default)]
pub struct Opening<Base> {
    /// The number that direct code gives the state.
    pub state: u32,
    /// The count, or `()` if no action needs it.
    pub base: Base,
}

/// Room for open rules. Direct code keeps the slice and its top in registers.
#[derive(Debug, Default)]
pub struct Openings<Base> {
    slots: Vec<Opening<Base>>,
    is_checked: bool,
}

impl<Base: Copy + Default> Openings<Base> {
    /// Stores `opening` after all others, and gives the new room, or `None` if the input is too deep.
    ///
    /// An opening stands for at most `share` of the rules that the depth limit counts, and the newest is not yet stored.
    /// So the question is asked when the room could hold that many, and only then.
    #[cold]
    #[inline(never)]
    pub fn grow<L: Language>(
        &mut self,
        job: &Job<L::Error>,
        host: &mut Host<'_, '_, L>,
        share: usize,
        opening: Opening<Base>,
    ) -> Option<&mut [Opening<Base>]> {
        let limit = job.limits.depth / share;
        if !self.is_checked && self.slots.len() + 1 >= limit {
            if job.is_too_deep(host) {
                return None;
            }
            self.is_checked = true;
        }
        let room = (2 * self.slots.len()).max(32);
        self.slots.resize(if self.is_checked { room } else { room.min(limit - 1) }, opening);
        Some(&mut self.slots)
    }
}
