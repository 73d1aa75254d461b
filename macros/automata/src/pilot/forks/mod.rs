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

use super::decide::{Decision, apply_precedence};
use super::{Conflict, ConflictKind, Pilot};
use crate::grammar::{Fork, Grammar};
use crate::util::{CollectVec, Graph, PushAll};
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

    /// How precedence ranks the shift of `cell`, and each of its reductions. A first choice has the rank 0.
    ///
    /// It compares only a reduction with the shift. So one that loses to a shift which loses itself has the rank 2.
    pub fn ranks_of(&self, grammar: &Grammar, state: StateId, cell: &ForkedCell) -> (usize, Vec<usize>) {
        let duel = |&reduction: &usize| {
            let mut kept = Decision {
                shifts: cell.shift.is_some(),
                reductions: vec![reduction],
                open: None,
                used_levels: Vec::new(),
            };
            apply_precedence(grammar, &mut kept, &self[state].reductions, cell.lookahead);
            kept
        };
        let duels = cell.reductions.iter().map(duel).collect_vec();
        let of_shift = usize::from(cell.shift.is_some() && duels.iter().any(|kept| !kept.shifts));
        (of_shift, duels.iter().map(|kept| if kept.reductions.is_empty() { of_shift + 1 } else { 0 }).collect_vec())
    }

    /// The actions of `cell` that precedence picks, where any reading takes one of them.
    pub fn first_choices(&self, grammar: &Grammar, state: StateId, cell: &ForkedCell) -> ForkedCell {
        let (of_shift, of_reductions) = self.ranks_of(grammar, state, cell);
        let ranked = cell.reductions.iter().zip(of_reductions);
        let reductions = ranked.filter(|reduction| reduction.1 == 0).map(|reduction| *reduction.0).collect_vec();
        ForkedCell { lookahead: cell.lookahead, shift: if of_shift == 0 { cell.shift } else { None }, reductions }
    }

    /// `grammar` with a fork on every rule, if it has conflicts, and only second choices lead to them.
    ///
    /// Its author cannot have meant to leave those open, as precedence hides them where nothing forks.
    pub(super) fn with_forks_after_second_choices(&self, grammar: &Grammar) -> Option<Grammar> {
        if self.conflicts.is_empty()
            || grammar.precedence.is_empty()
            || grammar.rules.iter().all(|rule| rule.fork.is_some())
        {
            return None;
        }
        let lost_shifts = |state| {
            let loses_shift = |cell: &ForkedCell| self.first_choices(grammar, state, cell).shift != cell.shift;
            self.forks(state).filter(loses_shift).map(|cell| cell.lookahead).collect_vec()
        };
        let mut arcs = Vec::new();
        for (state, _) in self.numbered_states() {
            let lost = lost_shifts(state);
            let taken = self.transitions(state).filter(|(_, arc, _)| !lost.contains(&arc.symbol));
            arcs.push_all(taken.map(|(_, _, target)| (state.index() as u32, target.index() as u32)));
        }
        let is_reached = Graph::new(self.states.len(), &arcs).reach(0..grammar.entries.len());
        let is_hidden = |conflict: &Conflict| {
            !is_reached[conflict.state.index()]
                || matches!(conflict.kind, ConflictKind::Convergence { symbol, .. } if lost_shifts(conflict.state).contains(&symbol))
        };
        if !self.conflicts.iter().all(is_hidden) {
            return None;
        }
        let mut forking = grammar.clone();
        forking.rules.iter_mut().for_each(|rule| rule.fork = rule.fork.or(Some(Fork::Plain)));
        Some(forking)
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
