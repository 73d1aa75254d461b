//! Forks: following several readings at once, where a cell of the table has several actions.
//!
//! At such a cell the real parser stops, and a [`Resolver`] goes ahead of it. The resolver runs no action. It first tries to predict
//! which action of the cell wins, and the real parser takes that. Where it cannot, it keeps the stacks of all readings in one graph,
//! whose bottom is the real stack. It then writes a log of the winner's shifts and reductions, which the real parser follows.
//! So each action runs once, and in order.
//!
//! | Job | Modules |
//! | --- | --- |
//! | Predicting one action | `predict`, `predicting` |
//! | Short forks, with no graph | `plain`, and `unwinding` for those on a deep stack |
//! | Forks that come again | `cache`, `questions`; `memory` for those of a later parse |
//! | Recognising | `graph`, `level`, `linking`, `origins`, `recogniser`, `operators` for their levels, and `budget` and `depth` for the limits |
//! | Choosing among the handles of a rule | `handles`, `choose`, `second_choices`; `rank` and `track` for the order of one alternative's |
//! | The order of `#[fork(ordered)]` | `choices`, and `readings` for those of the rules inside a handle |
//! | Closing a fork | `resolver`, `closing`, `settle`, `log`, `verdict` |

mod budget;
mod cache;
mod choices;
mod choose;
mod closing;
mod depth;
mod graph;
mod handles;
mod index;
mod level;
mod linking;
mod log;
mod memory;
mod operators;
mod origins;
mod plain;
mod predict;
mod predicting;
mod questions;
mod rank;
mod readings;
mod recogniser;
mod resolver;
mod second_choices;
mod settle;
mod track;
mod unwinding;
mod verdict;

pub use resolver::Resolver;
pub use verdict::{Closing, Reading, Verdict};
pub(super) use {budget::Steps, graph::NodeId, graph::View, predict::Prediction, recogniser::Recogniser};

use crate::symbol::Symbol;
use bistack_formats::ids::{RuleId, StateId};

/// A stack, real or imagined, that a graph can stand on. Frames are given by their indices, and frame 0 is the bottom.
pub trait Base {
    /// The index of the top frame.
    fn top(&self) -> usize;
    /// The state of a frame.
    fn state(&self, frame: usize) -> StateId;
    /// The symbol of a frame.
    fn symbol(&self, frame: usize) -> Symbol;
    /// Whether those symbols have their spans, which tell the empty ones.
    fn has_spans(&self) -> bool {
        true
    }
    /// The frame that a slot of a frame points to.
    fn slot(&self, frame: usize, slot: usize) -> usize;
    /// Tells it that the resolver goes by what it remembers of some frames, and does not ask.
    fn pass_over(&self) {}
}

/// One step of the winning reading, which the real parser has to take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// Shifts the next symbol along this edge.
    Shift(usize),
    /// Makes a reduction.
    Reduce {
        /// Its number in the table.
        reduction: usize,
        /// How many frames the handle has, with its contexts.
        length: usize,
    },
    /// The edge into the top frame folds. No other move does that.
    Fold,
    /// The input is a sentence.
    Accept,
}

/// Why a fork cannot go on.
#[derive(Clone, Copy, Debug)]
pub(super) enum Refusal {
    /// No reading takes the token.
    Unexpected,
    /// Each reading that takes it has too many rules open.
    TooDeep,
    /// The steps ran out at a reduction by this rule.
    OutOfSteps(RuleId),
    /// A rule that does not take the first reading has two. They are the last verdict.
    Ambiguous,
}

impl From<budget::Exhausted> for Refusal {
    fn from(budget::Exhausted(rule): budget::Exhausted) -> Self {
        Refusal::OutOfSteps(rule)
    }
}
