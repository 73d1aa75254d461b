//! The product automaton over atoms, by the subset construction under a budget.

use super::nfa::{CharNfa, CharNode};
use crate::PatternId;
use crate::chars::CharSet;
use crate::util::{Arrange, CollectVec, Interner, Map, PushAll, Transition, equivalent_states};

/// The work that one start may take, in visits to NFA nodes. An unoptimised build spends it in under a second.
const START_BUDGET: usize = 5_000_000;
/// The work that all starts together may take.
const TOTAL_BUDGET: usize = 4 * START_BUDGET;
/// What it costs to look a set of nodes up, in visits.
const LOOKUP_COST: usize = 12;

/// A state of an [`AtomDfa`].
#[derive(Debug, Default)]
pub struct AtomState {
    /// The atoms that lead anywhere but to the dead state, each with its target.
    pub arcs: Vec<(u32, u32)>,
    /// Ascending.
    pub accepts: Vec<PatternId>,
    /// Those of them that have a condition, each with its start.
    pub conditions: Vec<(PatternId, usize)>,
}

/// A minimal DFA over atoms. State 0 is dead.
#[derive(Debug)]
pub struct AtomDfa {
    pub atoms: Vec<CharSet>,
    pub states: Vec<AtomState>,
    pub starts: Vec<usize>,
}

impl AtomDfa {
    /// `None` if it takes too much work.
    pub fn new(nfa: &CharNfa) -> Option<Self> {
        let (mut atoms, mut atoms_of) = (Vec::new(), vec![Vec::new(); nfa.sets.len()]);
        for (atom, holders) in CharSet::partition(&nfa.sets) {
            holders.into_iter().for_each(|set| atoms_of[set].push(atoms.len() as u32));
            atoms.push(atom);
        }
        let mut subsets = Subsets {
            nodes: &nfa.nodes,
            atoms_of: &atoms_of,
            subsets: Interner::default(),
            by_kernel: Map::default(),
            kernels: vec![Vec::new(); atoms.len()].into(),
            visited: vec![0; nfa.nodes.len()].into(),
            work: 0,
        };
        subsets.state_of(&[]);
        let (mut states, mut starts) = (vec![AtomState::default()], Vec::new());
        for start in &nfa.starts {
            let limit = TOTAL_BUDGET.min(subsets.work + START_BUDGET);
            starts.push(subsets.state_of(&start.iter().map(|entry| entry.1).collect_vec()) as usize);
            while states.len() < subsets.subsets.values().len() {
                states.push(subsets.explore(states.len(), limit)?);
            }
        }
        Some(AtomDfa { atoms, states, starts }.minimised())
    }

    fn minimised(mut self) -> Self {
        let mut outputs = Interner::default();
        let outputs = self.states.iter().map(|state| outputs.intern(&state.accepts) as u32).collect_vec();
        let mut transitions = Vec::new();
        for (state, from) in self.states.iter().zip(0..) {
            transitions.push_all(state.arcs.iter().map(|&(label, to)| Transition { from, label, to }));
        }
        // No arc enters the dead state, and it alone has neither arcs nor output, so it stays apart and first.
        let numbers = equivalent_states(&outputs, &transitions);
        for (mut state, &number) in std::mem::take(&mut self.states).into_iter().zip(&numbers) {
            if number == self.states.len() {
                state.arcs.iter_mut().for_each(|arc| arc.1 = numbers[arc.1 as usize] as u32);
                self.states.push(state);
            }
        }
        self.starts.iter_mut().for_each(|start| *start = numbers[*start]);
        self
    }

    /// Each pattern that some state accepts and none accepts first, with the winner of one such state.
    pub fn shadowed(&self, patterns: usize) -> Vec<(PatternId, PatternId)> {
        let (mut wins, mut beaten_by) = (vec![false; patterns], vec![None; patterns]);
        for state in &self.states {
            // A pattern whose lookahead fails leaves the text to the next.
            let mut winner = None;
            for &pattern in state.accepts.iter().filter(|id| id.index() < patterns) {
                match winner {
                    Some(winner) => _ = beaten_by[pattern.index()].get_or_insert(winner),
                    None => wins[pattern.index()] = true,
                }
                let is_certain = state.conditions.iter().all(|condition| condition.0 != pattern);
                winner = winner.or(is_certain.then_some(pattern));
            }
        }
        let losers = (0..patterns).filter(|&pattern| !wins[pattern]);
        losers.filter_map(|pattern| Some((PatternId::new(pattern), beaten_by[pattern]?))).collect_vec()
    }
}

struct Subsets<'n> {
    nodes: &'n [CharNode],
    /// The atoms of each set.
    atoms_of: &'n [Vec<u32>],
    /// For each state, its nodes but for forks, ascending.
    subsets: Interner<Vec<u32>>,
    /// The state for each list of nodes that has been closed over forks.
    by_kernel: Map<Vec<u32>, u32>,
    /// For each atom, the nodes to which it leads from the state being explored.
    kernels: Box<[Vec<u32>]>,
    /// For each node, the number of the last closure that held it.
    visited: Box<[usize]>,
    work: usize,
}

impl Subsets<'_> {
    fn explore(&mut self, state: usize, limit: usize) -> Option<AtomState> {
        let (mut accepts, mut atoms) = (Vec::new(), Vec::new());
        for &node in &self.subsets.values()[state] {
            match self.nodes[node as usize] {
                CharNode::Read { set, next } => {
                    let mut rest: &[u32] = &self.atoms_of[set];
                    self.work += rest.len();
                    while let [atom, others @ ..] = rest {
                        let kernel = &mut self.kernels[*atom as usize];
                        if kernel.is_empty() {
                            atoms.push(*atom);
                        }
                        kernel.push(next);
                        rest = others;
                    }
                }
                CharNode::End(pattern) => accepts.push(pattern),
                CharNode::Fork(_) => {}
            }
            if self.work > limit {
                return None;
            }
        }
        accepts.arrange();
        let mut kernels = std::mem::take(&mut self.kernels);
        let mut arcs = Vec::with_capacity(atoms.len());
        let (mut previous, mut target): (&[u32], _) = (&[], 0);
        for &atom in &atoms {
            let kernel: &[u32] = &kernels[atom as usize];
            if kernel != previous {
                (previous, target) = (kernel, self.state_of(kernel));
            }
            arcs.push((atom, target));
            self.work += 1;
            if self.work > limit {
                return None;
            }
        }
        atoms.iter().for_each(|&atom| kernels[atom as usize].clear());
        self.kernels = kernels;
        Some(AtomState { arcs, accepts, conditions: Vec::new() })
    }

    fn state_of(&mut self, kernel: &[u32]) -> u32 {
        self.work += LOOKUP_COST;
        if let Some(&state) = self.by_kernel.get(kernel) {
            return state;
        }
        let closure = self.by_kernel.len() + 1;
        let (mut pending, mut subset) = (kernel.to_vec(), Vec::new());
        while let Some(node) = pending.pop() {
            self.work += 2;
            if self.visited[node as usize] != closure {
                self.visited[node as usize] = closure;
                match &self.nodes[node as usize] {
                    CharNode::Fork(ways) => pending.extend_from_slice(ways),
                    _ => subset.push(node),
                }
            }
        }
        subset.arrange();
        self.work += 2 * LOOKUP_COST + 4 * subset.len();
        let state = self.subsets.intern(subset) as u32;
        self.by_kernel.insert(kernel.to_vec(), state);
        state
    }
}
