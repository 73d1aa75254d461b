//! The parser: the two-stack automaton of Šturc's Figures 2 and 3. It knows nothing of text or of messages.
//!
//! There is one step, in `step.rs`. It runs on any [`Frames`] and tells a [`Sink`] what it does. A [`Driver`] is that step
//! on a real stack, a [`Probe`] is that step on an imagined one, and [`Registers`] holds its pieces for direct code.
//! At a fork, the first two go on in `driver_fork.rs` and `probe_fork.rs`.

mod chart;
mod constants;
mod driver;
mod driver_fork;
mod foresee;
pub mod fork;
pub(crate) mod order;
mod probe;
mod probe_fork;
mod reduce;
mod registers;
mod sink;
mod stack;
mod step;
pub mod values;

pub(crate) use chart::ChartParser;
pub use constants::{EdgeLists, Known, Setup, Symbols};
pub use driver::{Driver, View};
pub use probe::{Outcome, Probe};
pub use registers::Registers;
pub use sink::{Recognise, Sink};
pub use stack::{Frame, Frames, Stack, Top};
pub use step::{Halt, Lookahead, Machine, Progress};
