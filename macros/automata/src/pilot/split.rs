//! Splits cores into states by their tracked lookaheads, and decides what each state does.

use super::decide::{self, Judge, Winner};
use super::{Conflict, ConflictKind, Core, CoreId, Flow, Pick, Pilot, State};
use crate::grammar::{Grammar, TooLarge};
use crate::util::{BitSet, Interner};
use crate::{StateId, SymbolId};

/// How many items and arcs all states may have.
const WORK: usize = 5_000_000;
/// How many states there may be.
const STATES: usize = 100_000;

/// A core and the tracked lookaheads of its kernel. The list is empty if none is tracked.
type Key = (CoreId, Vec<BitSet>);

struct Splitter<'s> {
    pilot: &'s Pilot,
    flow: &'s Flow,
    judge: Judge<'s>,
    tracked: Vec<Option<BitSet>>,
    keys: Interner<Key>,
    /// For each core, `None` if its kernel tracks something, or else its only state once that is known.
    unsplit: Box<[Option<Option<StateId>>]>,
    conflicts: Vec<Conflict>,
    used_levels: Vec<u16>,
}

/// Fills in the states and conflicts of `pilot`.
pub fn add_states(pilot: &mut Pilot, grammar: &Grammar, flow: &Flow) -> Result<(), TooLarge> {
    let judge = Judge::new(grammar, &pilot.net, &pilot.cores);
    let tracked = super::tracked::tracked(pilot, grammar, flow, &judge);
    let is_unsplit = |core: &Core| tracked[core.base..][..core.kernel].iter().all(Option::is_none);
    let unsplit = pilot.cores.iter().map(|core| is_unsplit(core).then_some(None)).collect();
    let (keys, conflicts, used_levels) = Default::default();
    let mut splitter = Splitter { pilot, flow, judge, tracked, keys, unsplit, conflicts, used_levels };
    for entry in 0..grammar.entries.len() {
        splitter.keys.push_apart((CoreId::new(entry), Vec::new()));
    }
    let (mut states, mut work) = (Vec::new(), 0);
    while let Some((core, kernel)) = splitter.keys.values().get(states.len()).cloned() {
        states.push(splitter.state(StateId::new(states.len()), core, &kernel));
        let core = &pilot.cores[core.index()];
        work += core.arcs.len() + core.items.len() * if kernel.is_empty() { 1 } else { 4 };
        if work > WORK || states.len() > STATES {
            return Err(core.blame(&pilot.net));
        }
    }
    let Splitter { conflicts, used_levels, .. } = splitter;
    (pilot.states, pilot.used_levels) = (states, used_levels);
    *if grammar.prefer.is_some() { &mut pilot.preferred } else { &mut pilot.conflicts } = conflicts;
    Ok(())
}

impl Splitter<'_> {
    fn state(&mut self, id: StateId, core_id: CoreId, kernel: &[BitSet]) -> State {
        let (pilot, flow) = (self.pilot, self.flow);
        let core = &pilot.cores[core_id.index()];
        let exact = self.close(core, kernel);
        let lookaheads = |place: usize| match &exact[place] {
            Some(exact) => exact.clone(),
            None => flow.merged.row(core.base + place),
        };
        let mut state = State {
            core: core_id,
            targets: Vec::with_capacity(core.arcs.len()),
            reductions: decide::reductions(&pilot.net, core, lookaheads),
            forbidden: BitSet::new(pilot.firsts.bound),
            picks: Vec::new(),
            lookaheads: (0..core.kernel).map(lookaheads).collect(),
        };
        let unshifted = self.settle(id, core, &mut state);
        for (arc, moves) in core.convergences(&pilot.cores) {
            let symbol = core.arcs[arc].symbol;
            if !unshifted.contains(symbol.index()) {
                let picks = moves.iter().map(|&step| Pick { arc, step, on: lookaheads(step.from as usize) });
                let picks: Vec<_> = picks.collect();
                self.conflicts.extend(convergence(id, symbol, &picks));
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
                    let inherited = inherited.intersection(tracked);
                    grew |= exact[place].as_mut().is_some_and(|own| own.union_with(&inherited));
                }
            }
        }
        exact
    }

    /// Leaves each contested lookahead to its winner, and returns those that are not shifted.
    fn settle(&mut self, id: StateId, core: &Core, state: &mut State) -> BitSet {
        let bound = self.pilot.firsts.bound;
        let mut unshifted = BitSet::new(bound);
        for symbol in decide::contested(core, &state.reductions, bound).iter() {
            let lookahead = SymbolId::new(symbol);
            let decision = self.judge.decide(core, &state.reductions, lookahead);
            for (index, reduce) in state.reductions.iter_mut().enumerate() {
                if decision.winner != Winner::Reduce(index) {
                    reduce.on.remove(symbol);
                }
            }
            if decision.winner != Winner::Shift {
                unshifted.insert(symbol);
            }
            if decision.winner == Winner::Error {
                state.forbidden.insert(symbol);
            }
            self.conflicts.extend(decision.conflict.map(|kind| Conflict { state: id, lookahead, kind }));
            self.used_levels.extend(decision.used_levels);
        }
        unshifted
    }
}

/// The conflict, if two of these converging moves share a lookahead.
fn convergence(state: StateId, symbol: SymbolId, picks: &[Pick]) -> Option<Conflict> {
    let mut pairs = picks.iter().enumerate().flat_map(|(index, a)| picks[..index].iter().map(move |b| (a, b)));
    let lookahead = pairs.find_map(|(a, b)| a.on.intersection(&b.on).iter().next())?;
    let places = picks.iter().filter(|pick| pick.on.contains(lookahead)).map(|pick| pick.step.from as usize).collect();
    Some(Conflict { state, lookahead: SymbolId::new(lookahead), kind: ConflictKind::Convergence { symbol, places } })
}
