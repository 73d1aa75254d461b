//! Inputs that lead to a fork from inside different rules.

use super::{Choice, Example, Piece, Shortest};
use crate::pilot::{Conflict, ConflictKind, Pilot};
use crate::util::{Arrange, CollectVec, PushAll, Set};
use crate::{StateId, SymbolId};

/// How many inputs one fork gets.
const INPUTS: usize = 32;

pub struct Surroundings<'s> {
    pilot: &'s Pilot,
    shortest: &'s Shortest,
    /// For each rule, whether inputs that are inside it come first.
    is_wanted: &'s [bool],
}

impl<'s> Surroundings<'s> {
    pub fn new(pilot: &'s Pilot, shortest: &'s Shortest, is_wanted: &'s [bool]) -> Self {
        Surroundings { pilot, shortest, is_wanted }
    }

    /// Strings of symbols after which the parser has the choice of `fork`. The first is that of its `example`.
    ///
    /// Where the rule of `choice` may have begun in two places, they go on to its end, as only there does the parser fork.
    pub fn inputs(&self, fork: &Conflict, choice: Choice, example: &Example) -> Vec<Vec<SymbolId>> {
        let (Example::Ambiguous([pieces, _]) | Example::Parting([pieces, _]) | Example::Bare(pieces)) = example;
        let before_dot = pieces.iter().take_while(|&&piece| piece != Piece::Dot);
        let symbols =
            before_dot.filter_map(|piece| if let Piece::Symbol(symbol) = *piece { Some(symbol) } else { None });
        let mut inputs = vec![symbols.collect_vec()];
        inputs.push_all(self.routes(fork.state).iter().map(|route| self.symbols(route)));

        if let ConflictKind::Convergence { symbol, .. } = fork.kind
            && let Some(joined) = self.pilot.net[self.pilot.core(fork.state).items[choice.place]].next(symbol)
        {
            inputs
                .iter_mut()
                .for_each(|input| input.push_all([symbol].into_iter().chain(self.shortest.finish(joined))));
        }
        inputs
    }

    /// Ways from a start to a state with the core of `goal`. Each is the shortest that passes one more set of open rules.
    fn routes(&self, goal: StateId) -> Vec<Vec<StateId>> {
        let pilot = self.pilot;
        let goals = pilot.numbered_states().filter(|(_, state)| state.core == pilot[goal].core);
        let mut nearest_first = goals.map(|(state, _)| state).collect_vec();
        let mut next = vec![None; pilot.states.len()];
        nearest_first.iter().for_each(|state| next[state.index()] = Some(*state));
        let mut index = 0;
        while let Some(&state) = nearest_first.get(index) {
            index += 1;
            for &before in self.shortest.predecessors.successors(state.index()) {
                if next[before as usize].is_none() {
                    next[before as usize] = Some(state);
                    nearest_first.push(StateId::new(before as usize));
                }
            }
        }

        let mut cores = Set::default();
        nearest_first.retain(|&state| cores.insert(pilot[state].core));
        nearest_first.arrange_by(|&state| !self.has_wanted_rule(state));
        let route = |&passed: &StateId| {
            let mut route = std::iter::successors(Some(passed), |&state| self.shortest.before(state)).collect_vec();
            route.reverse();
            let onwards = |&state: &StateId| next[state.index()].filter(|&next| next != state);
            route.push_all(std::iter::successors(onwards(&passed), onwards));
            route
        };
        let mut seen = Set::default();
        nearest_first.iter().map(route).filter(|route| seen.insert(route.clone())).take(INPUTS - 1).collect_vec()
    }

    fn has_wanted_rule(&self, state: StateId) -> bool {
        let core = self.pilot.core(state);
        core.items[..core.kernel]
            .iter()
            .flat_map(|&item| &self.pilot.net[item].rules)
            .any(|rule| self.is_wanted[rule.index()])
    }

    fn symbols(&self, route: &[StateId]) -> Vec<SymbolId> {
        let symbol = |pair: &[StateId]| Some(self.pilot.transitions(pair[0]).find(|arc| arc.2 == pair[1])?.1.symbol);
        route.windows(2).filter_map(symbol).collect_vec()
    }
}
