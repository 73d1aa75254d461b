//! The order of `#[fork(first)]` among the ways through one shape.
//!
//! From the left, at the first part of the pattern that differs, the longer match wins, and at equal length the earlier
//! branch. In `a:("x" | "x" "y") b:"y"?`, the handle `x y` all goes to `a`.
//!
//! Two ways that divide at some point agree on all that came before. So they are told apart by where the parts end that are
//! open there, the outermost first, and the best way on from a point does not depend on how that was reached.
//!
//! A shape for `#[fork(ordered)]` shows no parts. All ends are then equal, and the first choice decides.

mod ends;
mod longest;

pub(super) use ends::{Ends, EndsId};
pub(crate) use longest::trace_longest;
