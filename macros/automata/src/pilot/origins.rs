//! The layout of the vectored stack: where each state keeps the starts of its items.
//!
//! An item at a fixed depth needs nothing. Any other has a slot. Items that converge from different starts are told
//! apart by the lookahead at their reduction, so from there on the item is *forked*, with a slot for each class of
//! lookaheads that no convergence tells apart.

use super::{Arc, Move, Pilot};
use crate::StateId;
use crate::net::Role;
use crate::util::{Arrange, BitSet, CollectVec, Interner, Map, PushAll};
use bistack_formats::table::Origin;

/// A slot: a place in the kernel and, if that item is forked, the first lookahead of a class.
type Slot = (usize, Option<usize>);

pub struct Origins<'o> {
    pilot: &'o Pilot,
    /// The slots of each state, in ascending order.
    slots: Vec<Vec<Slot>>,
    /// For each lookahead, the first of its class. Empty if no item is forked.
    classes: Vec<usize>,
}

impl<'o> Origins<'o> {
    pub fn new(pilot: &'o Pilot) -> Self {
        let forked = forked(pilot);
        let classes = if forked.is_empty() { Vec::new() } else { lookahead_classes(pilot) };
        let slots_of = |(id, state): (StateId, &super::State)| {
            let mut slots = Vec::new();
            for (place, lookaheads) in state.lookaheads.iter().enumerate() {
                if forked.contains(&(id, place)) && !lookaheads.is_empty() {
                    slots.push_all(lookaheads.iter().map(|lookahead| (place, Some(classes[lookahead]))));
                } else if pilot.net[pilot.core(id).items[place]].depth.is_none() {
                    slots.push((place, None));
                }
            }
            slots.arrange();
            slots.dedup();
            slots
        };
        let slots = pilot.numbered_states().map(slots_of).collect_vec();
        Origins { pilot, slots, classes }
    }

    pub fn slot_count(&self, state: StateId) -> usize {
        self.slots[state.index()].len()
    }

    pub fn is_forked(&self, state: StateId, place: usize) -> bool {
        self.slots[state.index()].iter().any(|slot| slot.0 == place && slot.1.is_some())
    }

    /// Where the item at `place` began, if it is reduced on `lookahead`.
    ///
    /// For a lookahead that the item does not have, any of its starts will do: the parse is about to fail.
    pub fn of(&self, state: StateId, place: usize, lookahead: Option<usize>) -> Origin {
        if let Some(depth) = self.pilot.net[self.pilot.core(state).items[place]].depth {
            return Origin::Back(depth);
        }
        let slots = &self.slots[state.index()];
        let first = slots.partition_point(|slot| slot.0 < place);
        let class = lookahead.and_then(|lookahead| self.classes.get(lookahead).copied());
        Origin::Slot(slots.binary_search(&(place, class)).unwrap_or(first))
    }

    /// For each slot of `target`, the origins in `state` of which it takes the oldest.
    pub fn transfers(&self, state: StateId, index: usize, arc: &Arc, target: StateId) -> Vec<Vec<Origin>> {
        let moves = self.pilot.core(state).moves(arc);
        let transfer = |&(place, lookahead): &Slot| {
            let is_there = |step: &Move| step.to as usize == place;
            let means = |on: &BitSet| lookahead.map_or(!on.is_empty(), |lookahead| on.contains(lookahead));
            let picks = self.pilot[state].picks.iter();
            let mut steps = picks
                .filter(|pick| pick.arc == index && is_there(&pick.step) && means(&pick.on))
                .map(|pick| pick.step)
                .collect_vec();
            if steps.is_empty() {
                steps.push_all(moves.iter().copied().find(is_there));
            }
            steps.iter().map(|step| self.of(state, step.from as usize, lookahead)).collect_vec()
        };
        self.slots[target.index()].iter().map(transfer).collect_vec()
    }

    /// For each item of the closure of `state`, the origins of the kernel items that predict it, directly or not.
    pub fn parents(&self, state: StateId) -> Vec<Vec<Origin>> {
        let (net, core) = (&self.pilot.net, self.pilot.core(state));
        let closure = &core.items[core.kernel..];
        let mut parents = vec![Vec::new(); closure.len()];
        let mut places = closure.iter().copied().zip(0usize..).collect_vec();
        places.arrange();
        for (place, &item) in core.items[..core.kernel].iter().enumerate() {
            if matches!(net.role(item), Role::Entry(_)) {
                continue;
            }
            let origin = self.of(state, place, None);
            let mut work = vec![item];
            while let Some(caller) = work.pop() {
                for call in &self.pilot.firsts.calls[caller.index()] {
                    let called = net[call.machine].initial;
                    let Ok(found) = places.binary_search_by_key(&called, |entry| entry.0) else { continue };
                    let known: &mut Vec<Origin> = &mut parents[places[found].1];
                    if !known.contains(&origin) {
                        known.push(origin);
                        work.push(called);
                    }
                }
            }
        }
        parents
    }
}

/// For each lookahead, the first that means the same moves wherever items converge.
fn lookahead_classes(pilot: &Pilot) -> Vec<usize> {
    let mut sets = Interner::default();
    sets.extend(pilot.states.iter().flat_map(|state| &state.picks).map(|pick| &pick.on));
    let lookaheads = pilot.states.iter().flat_map(|state| &state.lookaheads);
    let bound = lookaheads.filter_map(|set| set.iter().last()).max().map_or(0, |last| last + 1);

    let mut firsts = Map::default();
    let class = |lookahead| {
        let is_in_sets = sets.values().iter().map(|set| set.contains(lookahead)).collect_vec();
        *firsts.entry(is_in_sets).or_insert(lookahead)
    };
    (0..bound).map(class).collect_vec()
}

/// The kernel items, as state and place, whose start depends on the lookahead.
fn forked(pilot: &Pilot) -> crate::util::Set<(StateId, usize)> {
    let mut work = Vec::new();
    for (_, state) in pilot.numbered_states() {
        for picks in state.picks.chunk_by(|a, b| a.arc == b.arc && a.step.to == b.step.to) {
            let mut sets = picks.iter().map(|pick| &pick.on).filter(|on| !on.is_empty());
            if sets.next().is_some_and(|first| sets.any(|other| other != first)) {
                work.push_all(state.targets[picks[0].arc].map(|target| (target, picks[0].step.to as usize)));
            }
        }
    }
    let mut forked = crate::util::Set::default();
    while let Some((state, place)) = work.pop() {
        if forked.insert((state, place)) {
            for (_, arc, target) in pilot.transitions(state) {
                let moves = pilot.core(state).moves(arc).iter().filter(|step| step.from as usize == place);
                work.push_all(moves.map(|step| (target, step.to as usize)));
            }
        }
    }
    forked
}
