//! The cells that keep more than one action, for the parser to try them all.

mod contexts;
mod encode;
mod greedy;
mod operators;
mod ordered;
mod outline;
mod recursion;
mod slow;

pub use contexts::Unforkable;
pub(super) use encode::ForkEncoder;
pub(super) use greedy::with_greedy_repetitions;
pub use ordered::Unordered;
pub use outline::Obstacle;
pub use slow::SlowChain;

use super::Pilot;
use super::decide::{Decision, apply_precedence};
use crate::grammar::Grammar;
use crate::util::CollectVec;
use crate::{StateId, SymbolId};

/// What a state may do on one forked lookahead.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ForkedCell {
    /// The lookahead.
    pub lookahead: SymbolId,
    /// Where the shift leads, if that is one of the actions.
    pub shift: Option<StateId>,
    /// The reductions, as indices into those of the state.
    pub reductions: Vec<usize>,
}

impl ForkedCell {
    /// Whether it has more than one action. The [first choices](Pilot::first_choices) of a cell may not.
    pub fn has_several(&self) -> bool {
        usize::from(self.shift.is_some()) + self.reductions.len() > 1
    }
}

impl Pilot {
    /// Whether any state has a forked cell or a forked arc.
    pub fn has_forks(&self) -> bool {
        self.states.iter().any(|state| !state.forked.is_empty() || !state.forked_arcs.is_empty())
    }

    /// The actions of `cell` that precedence picks, where any reading takes one of them.
    pub fn first_choices(&self, grammar: &Grammar, state: StateId, cell: &ForkedCell) -> ForkedCell {
        let reductions = cell.reductions.clone();
        let mut kept = Decision { shifts: cell.shift.is_some(), reductions, open: None, used_levels: Vec::new() };
        apply_precedence(grammar, &mut kept, &self[state].reductions, cell.lookahead);
        ForkedCell {
            lookahead: cell.lookahead,
            shift: if kept.shifts { cell.shift } else { None },
            reductions: kept.reductions,
        }
    }

    /// The forked cells of `state`, by ascending lookahead.
    pub fn forks(&self, state: StateId) -> impl Iterator<Item = ForkedCell> {
        self[state].forked.iter().map(move |index| {
            let lookahead = SymbolId::new(index);
            let all = &self[state].reductions;
            let reductions = (0..all.len()).filter(|&at| all[at].on.contains(index)).collect_vec();
            ForkedCell { lookahead, shift: self.target(state, lookahead), reductions }
        })
    }
}
