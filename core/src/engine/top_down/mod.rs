//! Runs a top-down program, and explains its errors.
//!
//! The program only has to be right about good input. It looks ahead and postpones tests, so where it stops says little.
//! The input is then gone over again: by the table if the grammar has one, which makes the error the table's own, and
//! otherwise through the rules' [`Chart`](bistack_formats::chart::Chart).
//!
//! Where it would show which actions have run before an error, the program runs twice: first as a trial, with no actions.

mod prediction;
mod review;

pub use prediction::Prediction;

use super::direct::{DirectCode, Exit};
use crate::error::Error;
use crate::grammar::Host;
use crate::limits::Limits;
use crate::text::Source;
use bistack_formats::ids::StateId;
use review::Review;

/// The top-down program of a grammar. By default there is none.
pub trait TopDown: DirectCode {
    /// Runs the program. It leaves the value of the entry on its stack.
    fn predict<'i>(
        _run: &mut Prediction<'_, Self>,
        _values: &mut Self::Values<'i>,
        _host: &mut Host<'i, '_, Self>,
    ) -> Result<(), Exit> {
        Err(Exit::Left)
    }
}

/// Parses the input of `host` from `position` on, or else all of it. Errors are placed in `counted`.
///
/// `None` if a trial has found the input bad. No action has run then.
pub(crate) fn run<'i, L: TopDown>(
    host: Host<'i, '_, L>,
    counted: Source<L::Input>,
    start: StateId,
    position: Option<usize>,
    limits: Limits,
) -> Option<Result<L::Values<'i>, Error<L::Error>>> {
    let host = &mut Host::<L> { source: Source::whole(host.source.buffer), state: host.state };
    let mut values = Default::default();
    if let Some(origin) = counted.segments.first() {
        L::count_lines_from(&mut values, origin.position);
    }
    // A loop, so that the program is inlined only once.
    let mut is_trial = L::TOP_DOWN_TRIAL;
    loop {
        let mut review = Review::new(&host.lend(), start, position, limits);
        let is_accepted = L::predict(&mut Prediction::new(&mut review, is_trial), &mut values, host).is_ok();
        match (is_accepted, L::TOP_DOWN_TRIAL && is_trial) {
            (true, true) => is_trial = false,
            (false, true) => return None,
            (true, false) => return Some(Ok(values)),
            (false, false) => return Some(Err(review.explain(&mut host.lend(), counted))),
        }
    }
}
