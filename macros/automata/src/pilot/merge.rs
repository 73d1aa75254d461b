//! Merges states of one core wherever no decision changes.
//!
//! Two states agree if on each lookahead they do the same, or one of them has no action for it at all. The merged state
//! may then reduce on a wrong token, but never shifts one. Merging two states merges their successors too.

use super::{Pilot, Reduce, State};
use crate::StateId;
use crate::util::{CollectVec, Map, Set};
use rustc_hash::FxBuildHasher;
use std::collections::VecDeque;
use std::hash::BuildHasher;

/// How many earlier states of its core a state is tried against. A core may have exponentially many that all differ, and
/// a merge that is missed costs only room.
const CANDIDATES: usize = 64;
/// How many arcs all attempts that fail may look at. Past that, the states that are left stay as they are.
const WASTE: usize = 5_000_000;
/// How many arcs ahead the [`kinds`] of states look at most.
const ROUNDS: usize = 16;

struct Merger<'m> {
    states: &'m mut [State],
    /// For each state, an earlier one that it was merged into, or itself.
    into: Vec<usize>,
    waste: usize,
}

/// What an attempt has changed so far.
#[derive(Default)]
struct Attempt {
    /// The pairs of states that have yet to be merged.
    pairs: VecDeque<(usize, usize)>,
    absorbed: Vec<usize>,
    /// The reductions that states had before.
    saved: Map<usize, Vec<Reduce>>,
    steps: usize,
}

pub fn merge_states(pilot: &mut Pilot) {
    let count = pilot.states.len();
    let kinds = kinds(&pilot.states);
    let mut merger = Merger { states: &mut pilot.states, into: (0..count).collect_vec(), waste: 0 };
    let mut kept_of_kind: Map<_, Vec<usize>> = Map::default();
    for (state, kind) in kinds.into_iter().enumerate() {
        if merger.into[state] != state || merger.waste > WASTE {
            continue;
        }
        let kept = kept_of_kind.entry((merger.states[state].core, kind)).or_default();
        let is_merged = kept.iter().take(CANDIDATES).any(|&earlier| merger.try_merge(earlier, state));
        if !is_merged {
            kept.push(state);
        }
    }
    let into = merger.into;
    drop_absorbed(pilot, &into);
}

/// A hash of each state, which is the same for any two that can be merged.
///
/// It stands for what the state shifts, forbids and picks, and what the states after it do. Without it, most attempts would
/// fail, and only after they have gone through much of the table.
fn kinds(states: &[State]) -> Vec<u64> {
    let mut per_core: Map<_, usize> = Map::default();
    states.iter().for_each(|state| *per_core.entry(state.core).or_default() += 1);
    let split = (0..states.len()).filter(|&state| per_core[&states[state].core] > 1).collect_vec();

    let hash = |state: &State| FxBuildHasher.hash_one((state.core, &state.forbidden, &state.forked, &state.picks));
    let mut kinds = states.iter().map(hash).collect_vec();
    let mut distinct = 0;
    for _ in 0..ROUNDS {
        let before = kinds.clone();
        for &state in &split {
            kinds[state] = with_successors(before[state], &states[state].targets, &before);
        }
        let now = split.iter().map(|&state| kinds[state]).collect::<Set<_>>().len();
        if now <= distinct {
            break;
        }
        distinct = now;
    }
    kinds
}

fn with_successors(mut hash: u64, targets: &[Option<StateId>], kinds: &[u64]) -> u64 {
    let mut arc = targets.len();
    while arc > 0 {
        arc -= 1;
        let kind = if let Some(target) = targets[arc] { kinds[target.index()] } else { 1 };
        hash = (hash ^ hash >> 29 ^ kind).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
    hash
}

/// Takes out each state that was merged `into` another, and numbers the rest anew.
fn drop_absorbed(pilot: &mut Pilot, into: &[usize]) {
    let count = pilot.states.len();
    let mut numbers: Vec<StateId> = Vec::with_capacity(count);
    for (index, state) in std::mem::take(&mut pilot.states).into_iter().enumerate() {
        if into[index] == index {
            numbers.push(StateId::new(pilot.states.len()));
            pilot.states.push(state);
        } else {
            let number = numbers[into[index]];
            let lookaheads = pilot.states[number.index()].lookaheads.iter_mut().zip(&state.lookaheads);
            lookaheads.for_each(|(kept, absorbed)| _ = kept.union_with(absorbed));
            numbers.push(number);
        }
    }
    if pilot.states.len() == count {
        return;
    }

    for state in &mut pilot.states {
        state.targets.iter_mut().flatten().for_each(|target| *target = numbers[target.index()]);
    }
    let mut seen = Set::default();
    pilot.preferred.retain_mut(|conflict| {
        conflict.state = numbers[conflict.state.index()];
        seen.insert((conflict.state, conflict.lookahead, std::mem::discriminant(&conflict.kind)))
    });
}

impl Merger<'_> {
    fn find(&self, mut state: usize) -> usize {
        while self.into[state] != state {
            state = self.into[state];
        }
        state
    }

    /// Merges the two states and all pairs of successors, or changes nothing.
    ///
    /// The search is breadth first, so that it fails at the nearest pair that disagrees.
    fn try_merge(&mut self, first: usize, second: usize) -> bool {
        let mut attempt = Attempt { pairs: [(first, second)].into(), ..Attempt::default() };
        while let Some((first, second)) = attempt.pairs.pop_front() {
            let (first, second) = (self.find(first), self.find(second));
            if first == second {
                continue;
            }
            if !agree(&self.states[first], &self.states[second]) {
                self.undo(attempt);
                return false;
            }
            self.absorb(first.min(second), first.max(second), &mut attempt);
        }
        true
    }

    /// Merges the state `high` into the earlier state `low`.
    fn absorb(&mut self, low: usize, high: usize, attempt: &mut Attempt) {
        let (below, above) = self.states.split_at_mut(high);
        let (kept, gone) = (&mut below[low], &above[0]);
        attempt.saved.entry(low).or_insert_with(|| kept.reductions.clone());
        for (kept, gone) in kept.reductions.iter_mut().zip(&gone.reductions) {
            kept.on.union_with(&gone.on);
        }

        let (kept, gone): (&[_], &[_]) = (&kept.targets, &gone.targets);
        let mut arc = kept.len();
        attempt.steps += arc + 1;
        while arc > 0 {
            arc -= 1;
            if let (Some(first), Some(second)) = (kept[arc], gone[arc])
                && first.index() != second.index()
            {
                attempt.pairs.push_back((first.index(), second.index()));
            }
        }
        self.into[high] = low;
        attempt.absorbed.push(high);
    }

    fn undo(&mut self, attempt: Attempt) {
        for &state in &attempt.absorbed {
            self.into[state] = state;
        }
        for (state, reductions) in attempt.saved {
            self.states[state].reductions = reductions;
        }
        self.waste += attempt.steps;
    }
}

fn agree(a: &State, b: &State) -> bool {
    a.forbidden == b.forbidden
        && a.forked == b.forked
        && a.picks == b.picks
        && reductions_agree(a, b)
        && shifts_agree(a, b)
}

/// Whether both states make the same reductions on each lookahead that is forked, or on which both reduce.
fn reductions_agree(a: &State, b: &State) -> bool {
    let reducing = |state: &State| {
        let mut all = state.forked.clone();
        state.reductions.iter().for_each(|reduce| _ = all.union_with(&reduce.on));
        all
    };
    if a.reductions.len() < 2 {
        return true;
    }
    let shared = reducing(a).intersection(&reducing(b));
    a.reductions.iter().zip(&b.reductions).all(|(a, b)| a.on.intersection(&shared) == b.on.intersection(&shared))
}

fn shifts_agree(a: &State, b: &State) -> bool {
    let (a, b): (&[_], &[_]) = (&a.targets, &b.targets);
    let mut arc = a.len();
    while arc > 0 {
        arc -= 1;
        if matches!((a[arc], b[arc]), (Some(_), None) | (None, Some(_))) {
            return false;
        }
    }
    true
}
