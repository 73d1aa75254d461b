//! Merges states of one core wherever no decision changes.
//!
//! Two states agree if on each lookahead they do the same, or one of them has no action for it at all. The merged state
//! may then reduce on a wrong token, but never shifts one. Merging two states merges their successors too.

use super::{Pilot, State};
use crate::StateId;
use crate::util::Map;

/// How many earlier states of its core a state is tried against. A core may have exponentially many that all differ, and
/// a merge that is missed costs only room.
const CANDIDATES: usize = 64;

struct Merger<'m> {
    states: &'m mut [State],
    /// For each state, an earlier one that it was merged into, or itself.
    into: Vec<usize>,
}

pub fn merge_states(pilot: &mut Pilot) {
    let count = pilot.states.len();
    let mut merger = Merger { states: &mut pilot.states, into: (0..count).collect() };
    let mut kept_of_core: Vec<Vec<usize>> = vec![Vec::new(); pilot.cores.len()];
    for state in 0..count {
        let kept = &mut kept_of_core[merger.states[state].core.index()];
        if merger.into[state] == state && !kept.iter().take(CANDIDATES).any(|&earlier| merger.try_merge(earlier, state))
        {
            kept.push(state);
        }
    }
    let mut numbers = Vec::with_capacity(count);
    let mut kept = 0;
    for (state, &into) in merger.into.iter().enumerate() {
        numbers.push(if into == state { StateId::new(kept) } else { numbers[into] });
        kept += usize::from(into == state);
    }
    if kept == count {
        return;
    }
    let mut into = merger.into.into_iter().enumerate();
    pilot.states.retain(|_| into.next().is_some_and(|(state, into)| state == into));
    for state in &mut pilot.states {
        state.targets.iter_mut().flatten().for_each(|target| *target = numbers[target.index()]);
    }
    let mut seen = crate::util::Set::default();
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
    fn try_merge(&mut self, first: usize, second: usize) -> bool {
        let mut saved = Map::default();
        let mut absorbed = Vec::new();
        let mut work = vec![(first, second)];
        while let Some((a, b)) = work.pop() {
            let (a, b) = (self.find(a), self.find(b));
            if a == b {
                continue;
            }
            let (low, high) = (a.min(b), a.max(b));
            let (below, above) = self.states.split_at_mut(high);
            let (kept, gone) = (&mut below[low], &above[0]);
            if !agree(kept, gone) {
                absorbed.into_iter().for_each(|state| self.into[state] = state);
                for (state, old) in saved {
                    let state: &mut State = &mut self.states[state];
                    (state.reductions, state.lookaheads) = old;
                }
                return false;
            }
            saved.entry(low).or_insert_with(|| (kept.reductions.clone(), kept.lookaheads.clone()));
            kept.reductions.iter_mut().zip(&gone.reductions).for_each(|(own, other)| _ = own.on.union_with(&other.on));
            kept.lookaheads.iter_mut().zip(&gone.lookaheads).for_each(|(own, other)| _ = own.union_with(other));
            for (own, other) in kept.targets.iter().zip(&gone.targets) {
                if let (Some(own), Some(other)) = (own, other) {
                    work.extend((own != other).then_some((own.index(), other.index())));
                }
            }
            self.into[high] = low;
            absorbed.push(high);
        }
        true
    }
}

fn agree(a: &State, b: &State) -> bool {
    let clash = |(index, reduce): (usize, &super::Reduce)| {
        let unforked = reduce.on.difference(&a.forked);
        let differs_in_fork = reduce.on.intersection(&a.forked) != b.reductions[index].on.intersection(&a.forked);
        differs_in_fork
            || b.reductions.iter().enumerate().any(|(at, other)| at != index && unforked.intersects(&other.on))
    };
    a.forbidden == b.forbidden
        && a.forked == b.forked
        && a.picks == b.picks
        && !a.reductions.iter().enumerate().any(clash)
        && a.targets.iter().zip(&b.targets).all(|(own, other)| own.is_some() == other.is_some())
}
