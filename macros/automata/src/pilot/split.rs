//! Splits cores into states by their tracked lookaheads, and decides what each state does.

use super::decide::{self, Judge, Open, Remedy};
use super::{Conflict, ConflictKind, Core, CoreId, Flow, Pick, Pilot, Settled, State};
use crate::grammar::TooLarge;
use crate::util::{BitSet, CollectVec, Interner};
use crate::{StateId, SymbolId};

/// How many items and arcs all states may have.
const WORK: usize = 5_000_000;

/// A core and the tracked lookaheads of its kernel. The list is empty if none is tracked.
type Key = (CoreId, Vec<BitSet>);

pub struct Splitter<'s> {
    pilot: &'s Pilot,
    flow: &'s Flow,
    judge: &'s Judge<'s>,
    tracked: Vec<Option<BitSet>>,
    keys: Interner<Key>,
    /// For each core, `None` if its kernel tracks something, or else its only state once that is known.
    unsplit: Box<[Option<Option<StateId>>]>,
    found: Found,
}

/// The parts of a pilot that splitting makes.
#[derive(Default)]
pub struct Found {
    pub states: Vec<State>,
    pub conflicts: Vec<Conflict>,
    pub preferred: Vec<Conflict>,
    pub used_levels: Vec<u16>,
    pub settled: Vec<Settled>,
}

/// How many states there may be.
#[derive(Clone, Copy)]
pub struct Limits {
    pub states: usize,
    /// The limit once there is a conflict.
    pub with_conflicts: usize,
}

/// Splitting went past a limit.
pub struct Overflow {
    pub error: TooLarge,
    pub has_conflicts: bool,
}

impl<'s> Splitter<'s> {
    pub fn new(pilot: &'s Pilot, flow: &'s Flow, judge: &'s Judge, tracked: Vec<Option<BitSet>>) -> Self {
        let is_unsplit = |core: &Core| tracked[core.base..][..core.kernel].iter().all(Option::is_none);
        let unsplit = pilot.cores.iter().map(|core| is_unsplit(core).then_some(None)).collect();
        Splitter { pilot, flow, judge, tracked, keys: Interner::default(), unsplit, found: Found::default() }
    }

    /// Makes the states that the entries reach.
    pub fn run(mut self, entries: usize, limits: Limits) -> Result<Found, Overflow> {
        for entry in 0..entries {
            self.keys.push_apart((CoreId::new(entry), Vec::new()));
        }
        let mut work = 0;
        while let Some((core, kernel)) = self.keys.values().get(self.found.states.len()).cloned() {
            let state = self.state(StateId::new(self.found.states.len()), core, &kernel);
            self.found.states.push(state);

            let core = &self.pilot.cores[core.index()];
            work += core.arcs.len() + core.items.len() * if kernel.is_empty() { 1 } else { 4 };
            let has_conflicts = !self.found.conflicts.is_empty();
            let limit = if has_conflicts { limits.with_conflicts } else { limits.states };
            if work > WORK || self.keys.values().len() > limit {
                return Err(Overflow { error: core.blame(&self.pilot.net), has_conflicts });
            }
        }
        Ok(self.found)
    }

    fn state(&mut self, id: StateId, core_id: CoreId, kernel: &[BitSet]) -> State {
        let (pilot, flow) = (self.pilot, self.flow);
        let core = &pilot.cores[core_id.index()];
        let exact = self.close(core, kernel);
        let lookaheads = |place: usize| match &exact[place] {
            Some(exact) => exact.clone(),
            None => flow.merged.row(core.base + place),
        };
        let with_operators = |place: usize| {
            let mut all = lookaheads(place);
            pilot.firsts.operators.add_all(pilot.net[core.items[place]].machine, &mut all);
            all
        };
        let mut state = State {
            core: core_id,
            targets: Vec::with_capacity(core.arcs.len()),
            reductions: decide::reductions(pilot, core, lookaheads),
            forbidden: BitSet::new(pilot.firsts.bound),
            forked: BitSet::new(pilot.firsts.bound),
            forked_arcs: Vec::new(),
            picks: Vec::new(),
            lookaheads: (0..core.kernel).map(with_operators).collect_vec(),
        };
        let unshifted = self.settle(id, core, &mut state);
        forbid_ruled_out(pilot, core, &mut state);
        for (arc, moves) in core.convergences(&pilot.cores) {
            let symbol = core.arcs[arc].symbol;
            if !unshifted.contains(symbol.index()) {
                let picks = moves.iter().map(|&step| Pick { arc, step, on: with_operators(step.from as usize) });
                let picks = picks.collect_vec();
                if let Some(conflict) = convergence(id, symbol, &picks) {
                    let rules = &pilot.net[pilot.joined_item(core, arc, moves[0])].rules;
                    match self.judge.remedy(rules.iter().copied()) {
                        Remedy::Fork if state.forked_arcs.last() == Some(&arc) => {}
                        Remedy::Fork => state.forked_arcs.push(arc),
                        Remedy::Prefer(_) => {
                            self.found.preferred.push(conflict);
                            self.found.settled.push(Settled { core: core_id, symbol, rule: None, is_made: true });
                        }
                        Remedy::None => self.found.conflicts.push(conflict),
                    }
                }
                state.picks.extend(picks);
            }
        }
        for arc in &core.arcs {
            let target = match self.unsplit[arc.target.index()] {
                _ if unshifted.contains(arc.symbol.index()) => None,
                Some(Some(known)) => Some(known),
                Some(None) => {
                    let new = StateId::new(self.keys.push_apart((arc.target, Vec::new())));
                    self.unsplit[arc.target.index()] = Some(Some(new));
                    Some(new)
                }
                None => {
                    let target = &pilot.cores[arc.target.index()];
                    let mut kernel = vec![BitSet::new(pilot.firsts.bound); target.kernel];
                    for step in core.moves(arc) {
                        if let Some(tracked) = &self.tracked[target.base + step.to as usize] {
                            kernel[step.to as usize].union_with(&lookaheads(step.from as usize).intersection(tracked));
                        }
                    }
                    Some(StateId::new(self.keys.intern((arc.target, kernel))))
                }
            };
            state.targets.push(target);
        }
        state
    }

    /// The lookaheads of the items that track some: exact where tracked, merged elsewhere.
    fn close(&self, core: &Core, kernel: &[BitSet]) -> Vec<Option<BitSet>> {
        let flow = self.flow;
        let mut exact = vec![None; core.items.len()];
        let mut predicted = Vec::new();
        for (place, tracked) in self.tracked[core.base..][..core.items.len()].iter().enumerate() {
            let Some(tracked) = tracked else { continue };
            let mut lookaheads = flow.merged.row(core.base + place).difference(tracked);
            lookaheads.union_with(&flow.always.row(core.base + place));
            match kernel.get(place) {
                Some(own) => _ = lookaheads.union_with(own),
                None if place >= core.kernel => predicted.push((place, tracked)),
                None => {}
            }
            exact[place] = Some(lookaheads);
        }
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for &(place, tracked) in &predicted {
                // What an untracked caller passes on of the tracked lookaheads is in `always` already.
                for &caller in flow.sources.successors(core.base + place) {
                    let Some(inherited) = &exact[caller as usize - core.base] else { continue };
                    let mut inherited = inherited.intersection(tracked);
                    if let Some(limit) = flow.limits.get(&(core.base + place, caller as usize)) {
                        inherited = inherited.intersection(limit);
                    }
                    grew |= exact[place].as_mut().is_some_and(|own| own.union_with(&inherited));
                }
            }
        }
        exact
    }

    /// Leaves each contested lookahead to its winners, and returns those that are not shifted.
    fn settle(&mut self, id: StateId, core: &Core, state: &mut State) -> BitSet {
        let bound = self.pilot.firsts.bound;
        let mut unshifted = BitSet::new(bound);
        let contested = decide::contested(core, &state.reductions, bound);
        if contested.is_empty() {
            return unshifted;
        }
        state.forked = self.judge.sure_forks(core, &state.reductions, &contested);
        for symbol in contested.difference(&state.forked).iter() {
            let lookahead = SymbolId::new(symbol);
            let decision = self.judge.decide(core, &state.reductions, lookahead);
            let is_preferred = decision.open.as_ref().is_some_and(|open| open.is_preferred);
            let is_settled = is_preferred || !decision.used_levels.is_empty();
            for (index, reduce) in state.reductions.iter_mut().enumerate() {
                let is_made = decision.reductions.contains(&index);
                if is_settled && reduce.on.contains(symbol) {
                    let rule = reduce.by.rule;
                    self.found.settled.push(Settled { core: state.core, symbol: lookahead, rule, is_made });
                }
                if !is_made {
                    reduce.on.remove(symbol);
                }
            }
            if !decision.shifts {
                unshifted.insert(symbol);
            }
            if decision.forks() {
                state.forked.insert(symbol);
            } else if !decision.shifts && decision.reductions.is_empty() {
                state.forbidden.insert(symbol);
            }
            if let Some(Open { kind, .. }) = decision.open {
                let list = if is_preferred { &mut self.found.preferred } else { &mut self.found.conflicts };
                list.push(Conflict { state: id, lookahead, kind });
            }
            self.found.used_levels.extend(decision.used_levels);
        }
        unshifted
    }
}

/// Forbids the tokens that a lookahead or `nonassoc` rules out, so that no reduction is made on them by default.
fn forbid_ruled_out(pilot: &Pilot, core: &Core, state: &mut State) {
    let mut ruled_out = BitSet::new(pilot.firsts.bound);
    for reduce in &state.reductions {
        pilot.firsts.operators.add_forbidden(pilot.net[core.items[reduce.place]].machine, reduce.by, &mut ruled_out);
        if let Some(filter) = reduce.by.before {
            ruled_out.union_with(&pilot.firsts.lookaheads.difference(&pilot.net.filters[filter.index()]));
        }
    }
    if ruled_out.is_empty() {
        return;
    }
    for reduce in &state.reductions {
        ruled_out = ruled_out.difference(&reduce.on);
    }
    for symbol in ruled_out.iter().filter(|&symbol| core.arc_on(SymbolId::new(symbol)).is_none()) {
        state.forbidden.insert(symbol);
    }
}

/// The conflict, if two of these converging moves share a lookahead.
fn convergence(state: StateId, symbol: SymbolId, picks: &[Pick]) -> Option<Conflict> {
    let mut pairs = picks.iter().enumerate().flat_map(|(index, a)| picks[..index].iter().map(move |b| (a, b)));
    let lookahead = pairs.find_map(|(a, b)| a.on.intersection(&b.on).iter().next())?;
    let places =
        picks.iter().filter(|pick| pick.on.contains(lookahead)).map(|pick| pick.step.from as usize).collect_vec();
    Some(Conflict { state, lookahead: SymbolId::new(lookahead), kind: ConflictKind::Convergence { symbol, places } })
}
