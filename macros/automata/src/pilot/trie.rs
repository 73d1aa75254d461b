//! Šturc's plain pattern table as a parser.
//!
//! A trie state knows the last few symbols and not how the parser got there. His Proposition 1 says that it can stand in
//! for the SLR(1) state, which holds only if all SLR(1) states that it stands for agree. So the two automata are walked
//! together: each SLR(1) action is a demand on the trie state, and demands that differ are a conflict. Where there is no
//! demand the input is wrong, but the table does not know it, and goes on matching patterns.

use super::cores::{self, Closure};
use super::decide;
use super::{Conflict, ConflictKind, Core, Flow, Pick, Pilot, State};
use crate::grammar::{Grammar, Prefer, TooLarge};
use crate::net::ItemId;
use crate::util::{Arrange, BitSet, CollectVec, Map, PushAll, Set, SortedMap, SortedSet};
use crate::{StateId, SymbolId};

/// How many transitions of the two automata's product may be walked.
const WORK: usize = 3_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Demand {
    Shift,
    Reduce(usize),
    Forbid,
}

/// What the SLR(1) states ask of one trie state.
#[derive(Clone, Default)]
struct Demands {
    actions: SortedMap<SymbolId, SortedSet<Demand>>,
    /// For an arc's symbol and an item of its target, each set of items from which that one is to come.
    sources: SortedMap<(SymbolId, ItemId), SortedSet<Vec<ItemId>>>,
}

/// Turns the conflict-free SLR(1) pilot into the trie's.
pub fn project(slr: Pilot, grammar: &Grammar, flow: &Flow) -> Result<Pilot, TooLarge> {
    let cores = cores::build(grammar, &slr.net, &slr.firsts, Closure::Everywhere(&flow.used))?;
    let mut follows = Map::default();
    for core in &slr.cores {
        for (&item, node) in core.items.iter().zip(core.base..) {
            follows.entry(slr.net[item].machine).or_insert_with(|| flow.merged.row(node));
        }
    }
    let mut states = Vec::new();
    for (index, core) in cores.iter().enumerate() {
        let follow = |place: usize| follows[&slr.net[core.items[place]].machine].clone();
        states.push(State {
            core: super::CoreId::new(index),
            targets: core.arcs.iter().map(|arc| Some(StateId::new(arc.target.index()))).collect_vec(),
            reductions: decide::reductions(&slr, core, follow),
            forbidden: BitSet::new(slr.firsts.bound),
            forked: BitSet::new(slr.firsts.bound),
            forked_arcs: Vec::new(),
            picks: Vec::new(),
            lookaheads: (0..core.kernel).map(follow).collect_vec(),
        });
    }
    let demands = demands(&slr, grammar, &cores, &states)?;
    let mut pilot = Pilot { cores, states: Vec::new(), preferred: Vec::new(), ..slr };
    let mut conflicts = Vec::new();
    for (index, (state, demands)) in states.iter_mut().zip(&demands).enumerate() {
        obey(&pilot, grammar, StateId::new(index), state, demands, &mut conflicts);
    }
    pilot.states = states;
    *if grammar.prefer.is_some() { &mut pilot.preferred } else { &mut pilot.conflicts } = conflicts;
    Ok(pilot)
}

fn demands(slr: &Pilot, grammar: &Grammar, cores: &[Core], states: &[State]) -> Result<Vec<Demands>, TooLarge> {
    let mut all = vec![Demands::default(); cores.len()];
    let mut work = (0..grammar.entries.len()).map(|entry| (StateId::new(entry), entry)).collect_vec();
    let (mut seen, mut steps) = (Set::default(), 0);
    while let Some((state, trie)) = work.pop() {
        let (core, demands) = (slr.core(state), &mut all[trie]);
        let mut demand = |symbol, demand| demands.actions.at(symbol).insert(demand);
        slr[state].forbidden.iter().for_each(|symbol| _ = demand(SymbolId::new(symbol), Demand::Forbid));
        for reduce in &slr[state].reductions {
            let same =
                |own: &super::Reduce| own.by == reduce.by && cores[trie].items[own.place] == core.items[reduce.place];
            let index = states[trie].reductions.iter().position(same).expect("a trie state has every predicted item");
            reduce.on.iter().for_each(|symbol| _ = demand(SymbolId::new(symbol), Demand::Reduce(index)));
        }
        for (_, arc, target) in slr.transitions(state) {
            demands.actions.at(arc.symbol).insert(Demand::Shift);
            for moves in core.moves(arc).chunk_by(|a, b| a.to == b.to) {
                let mut sources = moves.iter().map(|step| core.items[step.from as usize]).collect_vec();
                sources.arrange();
                let item = slr.core(target).items[moves[0].to as usize];
                demands.sources.at((arc.symbol, item)).insert(sources);
            }
            let own = cores[trie].arc_on(arc.symbol).expect("a trie state has every predicted arc");
            let pair = (target, cores[trie].arcs[own].target.index());
            work.push_all(seen.insert(pair).then_some(pair));
        }
        steps += core.arcs.len() + 1;
        if steps > WORK {
            return Err(core.blame(&slr.net));
        }
    }
    Ok(all)
}

fn obey(
    pilot: &Pilot,
    grammar: &Grammar,
    id: StateId,
    state: &mut State,
    demands: &Demands,
    conflicts: &mut Vec<Conflict>,
) {
    let core = &pilot.cores[id.index()];
    let length = |place: usize| pilot.net[core.items[place]].depth.unwrap_or(usize::MAX);
    let mut ranked = (0..state.reductions.len()).collect_vec();
    ranked.arrange_by(|&index| state.reductions[index].by.rule);
    if grammar.prefer != Some(Prefer::First) {
        ranked.arrange_by(|&index| std::cmp::Reverse(length(state.reductions[index].place)));
    }
    for symbol in pilot.firsts.lookaheads.iter() {
        let lookahead = SymbolId::new(symbol);
        let arc = core.arc_on(lookahead);
        let winner = if let Some(demanded) = demands.actions.get(&lookahead) {
            let reductions = ranked.iter().copied().filter(|&at| demanded.contains(&Demand::Reduce(at))).collect_vec();
            let shifts = demanded.contains(&Demand::Shift);
            let winner = if shifts {
                Demand::Shift
            } else {
                reductions.first().map_or(Demand::Forbid, |&at| Demand::Reduce(at))
            };
            if demanded.len() > 1 {
                let kind = if shifts || reductions.len() < 2 {
                    ConflictKind::ShiftReduce { reductions }
                } else {
                    ConflictKind::ReduceReduce { reductions }
                };
                conflicts.push(Conflict { state: id, lookahead, kind });
            }
            winner
        } else {
            // The paper's parser: reduce a pattern that has been matched if its reduce set allows it, or else read on.
            let matched =
                |&at: &usize| state.reductions[at].place < core.kernel && state.reductions[at].on.contains(symbol);
            ranked.iter().copied().find(matched).map_or(Demand::Shift, Demand::Reduce)
        };
        for (index, reduce) in state.reductions.iter_mut().enumerate() {
            if winner != Demand::Reduce(index) {
                reduce.on.remove(symbol);
            }
        }
        if let Some(arc) = arc.filter(|_| winner != Demand::Shift) {
            state.targets[arc] = None;
        }
    }
    for (arc, moves) in core.convergences(&pilot.cores) {
        let symbol = core.arcs[arc].symbol;
        let item = pilot.cores[core.arcs[arc].target.index()].items[moves[0].to as usize];
        let demanded = demands.sources.get(&(symbol, item));
        let mut places = Vec::new();
        for &step in moves {
            let source = core.items[step.from as usize];
            let is_wanted = demanded.is_none_or(|sets| sets.iter().any(|set| set.contains(&source)));
            places.push_all(is_wanted.then_some(step.from as usize));
            let on = if is_wanted { pilot.firsts.lookaheads.clone() } else { BitSet::new(pilot.firsts.bound) };
            state.picks.push(Pick { arc, step, on });
        }
        if demanded.is_some_and(|sets| sets.len() > 1) {
            conflicts.push(Conflict {
                state: id,
                lookahead: symbol,
                kind: ConflictKind::Convergence { symbol, places },
            });
        }
    }
}
