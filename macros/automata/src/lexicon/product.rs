//! The DFA of one pattern that has lookaheads or nests: the product of the pattern and its lookaheads.
//!
//! A lookahead that is decided inside the match leaves no trace. What remains of one at the end of a match is a
//! *condition*: another state, from which the scanner reads on to see whether the match counts.

use super::futures::{FAILED, Futures, SURE};
use super::network::{CLOSE, FINISH, FIRST_CALL, Network};
use super::{Parts, Reason};
use crate::chars::{self, CharSet, Text};
use crate::pattern::Pattern;
use crate::util::{CollectVec, Graph, Map};

/// What a state accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// The pattern has matched.
    Finish,
    /// A closer has.
    Close,
    /// The opener with this number has.
    Open(usize),
    /// A condition holds, whatever follows.
    Holds,
    /// It holds if the input ends here.
    HoldsIfLast,
}

#[derive(Debug, Default)]
pub struct State {
    pub arcs: Vec<(CharSet, usize)>,
    /// Each with its condition.
    pub ends: Vec<(End, Option<usize>)>,
}

#[derive(Debug)]
pub struct Product {
    /// Those that lead to no end have no arcs, and no arc leads to them.
    pub states: Vec<State>,
    pub start: usize,
    /// For each opener, the states in which its body and the text after that begin.
    pub calls: Vec<(usize, usize)>,
}

/// A state at the end of a bracket. The scanner takes the bracket at once, so no other way may lead to a match from there.
struct Rivalry {
    state: usize,
    label: usize,
    /// The state of those other ways.
    rivals: usize,
}

impl Product {
    pub fn new(text: &Text, parts: &Parts, bytes: bool) -> Result<Self, Reason> {
        // Brackets that look ahead are slower, and few patterns need them: `'(' Inner ')' | "()"` does.
        match Self::of(&Network::new(text, parts, bytes, false)?) {
            Err(guess @ Reason::Guess { .. }) => Self::of(&Network::new(text, parts, bytes, true)?).map_err(|_| guess),
            product => product,
        }
    }

    fn of(network: &Network) -> Result<Self, Reason> {
        let (product, rivalries) = Self::explore(network).ok_or(Reason::TooLarge)?;
        let is_live = |state: &State| !state.arcs.is_empty() || !state.ends.is_empty();
        for Rivalry { state, label, rivals } in rivalries {
            let starts = product.calls.iter().flat_map(|&(body, after)| [body, after]).chain([product.start]);
            if is_live(&product.states[rivals])
                && let Some(after) = product.path(starts.collect_vec(), &|other| other == state)
            {
                return Err(Reason::Guess { after, opens: label != CLOSE });
            }
        }
        Ok(product)
    }

    fn explore(network: &Network) -> Option<(Self, Vec<Rivalry>)> {
        let mut futures = Futures::new(network);
        let start = futures.starting_at(network.start)?;
        let call = |&(body, after): &_| Some((futures.starting_at(body)?, futures.starting_at(after)?));
        let calls = network.calls.iter().map(call).collect_all()?;

        let (mut ends, mut rivalries) = (Vec::new(), Vec::new());
        add_rows(&mut futures, &mut ends)?;
        for (state, ends) in ends.iter().enumerate() {
            // The longest match decides between the end of the pattern and an opener.
            for &(label, condition) in ends.iter().filter(|end| end.0 != FINISH) {
                rivalries.push(Rivalry { state, label, rivals: futures.rivals(state, &[label, FINISH], condition)? });
            }
        }
        add_rows(&mut futures, &mut ends)?;
        Some((Product { states: trimmed(&futures, &ends), start, calls }, rivalries))
    }

    /// A shortest match that holds at the end of the input, or else any, with no opener in it.
    pub fn sample(&self) -> Option<Vec<u32>> {
        let finishes = |state: usize, is_wanted: &dyn Fn(usize) -> bool| {
            self.states[state]
                .ends
                .iter()
                .any(|&(end, condition)| end == End::Finish && condition.is_none_or(is_wanted))
        };
        let holds_at_end = |condition: usize| !self.states[condition].ends.is_empty();
        let alone = self.path(vec![self.start], &|state| finishes(state, &holds_at_end));
        alone.or_else(|| self.path(vec![self.start], &|state| finishes(state, &|_| true)))
    }

    /// For each opener, whether the pattern can begin with it, and only with a bounded text before it.
    pub fn leading_openers(&self) -> Vec<bool> {
        let arcs = self
            .states
            .iter()
            .zip(0..)
            .flat_map(|(state, from)| state.arcs.iter().map(move |arc| (from, arc.1 as u32)));
        let arcs = arcs.collect_vec();
        let graph = Graph::new(self.states.len(), &arcs);
        let (first, cyclic) = (graph.reach([self.start]), super::dfa::on_cycles(self.states.len(), &arcs));
        let late = graph.reach((0..first.len()).filter(|&state| first[state] && cyclic[state]));

        let mut is_leading = vec![true; self.calls.len()];
        for (state, _) in self.states.iter().zip(late).filter(|pair| pair.1) {
            for &(end, _) in &state.ends {
                if let End::Open(call) = end {
                    is_leading[call] = false;
                }
            }
        }
        is_leading
    }

    /// A shortest text that leads from one of `starts` to a goal.
    fn path(&self, starts: Vec<usize>, is_goal: &dyn Fn(usize) -> bool) -> Option<Vec<u32>> {
        // Each state that is reached, with the index of the one before it and what leads from there.
        let mut reached: Map<usize, Option<(usize, &CharSet)>> =
            starts.into_iter().map(|start| (start, None)).collect();
        let mut index = 0;
        while !is_goal(*reached.keys().get(index)?) {
            for (set, target) in &self.states[reached.keys()[index]].arcs {
                reached.entry(*target).or_insert(Some((index, set)));
            }
            index += 1;
        }
        let steps = std::iter::successors(reached.values()[index], |step| reached.values()[step.0]);
        chars::sample(&Pattern::Sequence(steps.map(|step| Pattern::Leaf(step.1.clone())).collect_vec()).reversed())
    }
}

/// Explores all futures that can be reached, and lists the ends of each.
fn add_rows(futures: &mut Futures, ends: &mut Vec<Vec<(usize, usize)>>) -> Option<()> {
    while ends.len() < futures.count() {
        futures.add_row()?;
        ends.push(futures.ends(ends.len())?);
    }
    Some(())
}

/// The states of `futures`, where each condition is decided as early as it can be. `ends` has those of each future.
fn trimmed(futures: &Futures, ends: &[Vec<(usize, usize)>]) -> Vec<State> {
    let count = futures.count();
    let backwards = futures.rows.iter().zip(0..).flat_map(|(row, from)| row.iter().map(move |&to| (to as u32, from)));
    let backwards = Graph::new(count, &backwards.collect_vec());
    let leads_to = |is_goal: &dyn Fn(usize) -> bool| backwards.reach((0..count).filter(|&future| is_goal(future)));
    let can_hold = leads_to(&|future| futures.holds_at_end[future]);
    let can_fail = leads_to(&|future| !futures.holds_at_end[future]);
    let can_end = leads_to(&|future| ends[future].iter().any(|end| can_hold[end.1]));
    let decided = |future: usize| match future {
        _ if !can_fail[future] => SURE,
        _ if !can_hold[future] && !can_end[future] => FAILED,
        _ => future,
    };

    let state = |future: usize| {
        let mut state = State::default();
        if future == SURE {
            state.ends.push((End::Holds, None));
            return state;
        } else if futures.holds_at_end[future] {
            state.ends.push((End::HoldsIfLast, None));
        }
        for &(label, condition) in ends[future].iter().filter(|end| can_hold[end.1]) {
            let end = match label {
                FINISH => End::Finish,
                CLOSE => End::Close,
                _ => End::Open(label - FIRST_CALL),
            };
            state.ends.push((end, can_fail[condition].then_some(condition)));
        }
        for ((atom, _), target) in futures.atoms.iter().zip(futures.rows[future].iter().map(|&next| decided(next))) {
            match state.arcs.iter_mut().find(|arc| arc.1 == target) {
                Some(arc) => arc.0 = arc.0.union(atom),
                None if target != FAILED => state.arcs.push((atom.clone(), target)),
                None => {}
            }
        }
        state
    };
    (0..count).map(state).collect_vec()
}
