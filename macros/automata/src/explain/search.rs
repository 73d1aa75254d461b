//! The search for two derivations that part at a conflict, after Isradisaikul and Myers.
//!
//! Both *sides* start at their items in the conflict's state, and grow outwards: forwards by reading the same symbols,
//! and backwards along one path of states. If they come to be the same item, what lies between has two derivations.

use super::derivation::{self, Example};
use super::replay::Replay;
use super::{Choice, Shortest};
use crate::net::{ItemId, Role};
use crate::pilot::{Conflict, ConflictKind, Pilot};
use crate::util::{BitSet, CollectVec, PushAll, Set};
use crate::{StateId, SymbolId};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A terminal costs this many moves, so that a short input goes before a flat derivation.
const PER_TERMINAL: usize = 4;
/// How many examples of each kind are written out, to find one that precedence and lookaheads allow.
const TRIES: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Side {
    /// How far back the outermost rule is explained: an index into the path, and a place in that state.
    pub depth: usize,
    pub place: usize,
    /// Where each open rule goes on, the outermost first.
    pub items: Vec<ItemId>,
    /// Whether the innermost rule has to end before anything is read.
    must_end: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Configuration {
    /// The states from that of the conflict backwards.
    pub path: Vec<StateId>,
    pub sides: [Side; 2],
    /// What has to be read first, until it is.
    wanted: Option<SymbolId>,
}

/// What a side does to its derivation.
#[derive(Clone, Copy, Debug)]
pub(super) enum Move {
    Read(SymbolId),
    Open(SymbolId),
    Close,
    /// Puts the symbol before in front.
    Back(SymbolId),
    /// Makes all so far a rule, inside its caller.
    Wrap(SymbolId),
}

/// A configuration, with the index of the one before and the moves from that.
type Node = (Configuration, usize, [Option<Move>; 2]);

struct Search<'s> {
    pilot: &'s Pilot,
    shortest: &'s Shortest,
    choices: [Choice; 2],
    nodes: Vec<Node>,
    seen: Set<Configuration>,
    /// The estimate, the cost so far and the index of each node that is still to be tried.
    queue: BinaryHeap<Reverse<(usize, usize, usize)>>,
}

/// An example for two `choices` of `conflict`, after at most about this many `steps`.
pub fn example(
    replay: &Replay,
    shortest: &Shortest,
    conflict: &Conflict,
    choices: [Choice; 2],
    steps: usize,
) -> Example {
    let pilot = replay.pilot;
    let core = pilot.core(conflict.state);
    let side =
        |Choice { place, reduces, .. }| Side { depth: 0, place, items: vec![core.items[place]], must_end: reduces };
    let wanted = if let ConflictKind::Convergence { symbol, .. } = conflict.kind { symbol } else { conflict.lookahead };
    let start = Configuration { path: vec![conflict.state], sides: choices.map(side), wanted: Some(wanted) };
    let mut search =
        Search { pilot, shortest, choices, nodes: Vec::new(), seen: Set::default(), queue: BinaryHeap::new() };
    search.add((start, 0, [None; 2]), 0);

    let mut parted = Vec::new();
    let mut tries = TRIES;
    while let Some(Reverse((_, cost, index))) = search.queue.pop() {
        let configuration = search.nodes[index].0.clone();
        if configuration.wanted.is_none() {
            parted.push(index);
            if configuration.sides[0] == configuration.sides[1] {
                tries -= 1;
                match search.derive(index, true).filter(|example| replay.takes(example)) {
                    Some(example) => return example,
                    None if tries == 0 => break,
                    None => continue,
                }
            }
        }
        if search.nodes.len() < steps {
            search.expand(&configuration, index, cost);
        }
    }
    let mut partings = parted.into_iter().take(TRIES).filter_map(|index| search.derive(index, false));
    let parting = partings.find(|example| replay.takes(example));
    parting.unwrap_or_else(|| derivation::bare(pilot, shortest, conflict.state, wanted))
}

impl Side {
    fn top(&self) -> ItemId {
        self.items[self.items.len() - 1]
    }

    fn go(&mut self, item: ItemId) {
        self.items.pop();
        self.items.push(item);
    }
}

/// The places that `side` can be explained by next, if `before` is the state before its own: those that it moved from
/// if it has matched something, and else those that call its rule.
pub(super) fn outwards(pilot: &Pilot, side: &Side, state: StateId, before: Option<StateId>) -> Vec<(Side, Move)> {
    let core = pilot.core(state);
    match (pilot.net.role(core.items[side.place]), before) {
        (_, Some(before)) if side.place < core.kernel => {
            let arcs = pilot.transitions(before).filter(|&(_, _, target)| target == state);
            let steps =
                arcs.flat_map(|(_, arc, _)| pilot.core(before).moves(arc).iter().map(move |step| (arc.symbol, step)));
            let back = |(symbol, step): (_, &crate::pilot::Move)| {
                (Side { depth: side.depth + 1, place: step.from as usize, ..side.clone() }, Move::Back(symbol))
            };
            steps.filter(|(_, step)| step.to as usize == side.place).map(back).collect_vec()
        }
        (Role::Plain(head), _) if side.place >= core.kernel => {
            let call = |(place, &item): (usize, &ItemId)| {
                let items = vec![pilot.net[item].next(head)?];
                Some((Side { depth: side.depth, place, items, must_end: false }, Move::Wrap(head)))
            };
            core.items.iter().enumerate().filter_map(call).collect_vec()
        }
        _ => Vec::new(),
    }
}

impl Search<'_> {
    fn add(&mut self, node: Node, cost: usize) {
        if self.seen.insert(node.0.clone()) {
            let Configuration { path, sides, .. } = &node.0;
            let rest = sides
                .iter()
                .map(|side| side.items.iter().map(|&item| self.shortest.to_finish(item)).sum::<usize>())
                .max();
            let estimate = cost + PER_TERMINAL * (self.shortest.to_state(path[path.len() - 1]) + rest.unwrap_or(0));
            self.queue.push(Reverse((estimate, cost, self.nodes.len())));
            self.nodes.push(node);
        }
    }

    /// What `side` can read next. `None` if that depends on rules further out.
    fn firsts(&self, side: &Side) -> Option<BitSet> {
        let (firsts, mut all) = (&self.pilot.firsts, BitSet::new(self.pilot.firsts.bound));
        for &item in side.items.iter().rev().skip(side.must_end.into()) {
            all.union_with(&firsts.of_item(item));
            if !firsts.finishes[item.index()] {
                return Some(all);
            }
        }
        None
    }

    fn expand(&mut self, own: &Configuration, index: usize, cost: usize) {
        let net = &self.pilot.net;
        let is_at_end = |side: &Side| matches!(net.role(side.top()), Role::Entry(_)) && net[side.top()].arcs.is_empty();
        if own.wanted == Some(SymbolId::EOI) && own.sides.iter().all(is_at_end) {
            let sides = own.sides.clone().map(|side| Side { must_end: false, ..side });
            self.add((Configuration { wanted: None, sides, ..own.clone() }, index, [None; 2]), cost);
        }
        for &(symbol, first) in
            net[own.sides[0].top()].arcs.iter().filter(|_| own.sides.iter().all(|side| !side.must_end))
        {
            if let Some(second) =
                net[own.sides[1].top()].next(symbol).filter(|_| own.wanted.is_none_or(|wanted| wanted == symbol))
            {
                let mut next = Configuration { wanted: None, ..own.clone() };
                next.sides.iter_mut().zip([first, second]).for_each(|(side, item)| side.go(item));
                self.add(
                    (next, index, [Some(Move::Read(symbol)); 2]),
                    cost + 1 + PER_TERMINAL * self.shortest.cost(symbol),
                );
            }
        }
        for turn in 0..2 {
            let wanted = own.wanted.filter(|wanted| wanted.index() < self.pilot.firsts.bound);
            let other = wanted
                .map(|wanted| BitSet::of(self.pilot.firsts.bound, [wanted.index()]))
                .or_else(|| self.firsts(&own.sides[1 - turn]));
            for (side, step, before) in self.moves(own, turn) {
                if self.firsts(&side).zip(other.as_ref()).is_some_and(|(own, other)| !own.intersects(other)) {
                    continue;
                }
                let (mut next, mut moves) = (own.clone(), [None; 2]);
                let read =
                    if let (Move::Back(symbol), Some(_)) = (step, before) { self.shortest.cost(symbol) } else { 0 };
                next.path.extend(before);
                (next.sides[turn], moves[turn]) = (side, Some(step));
                self.add(
                    (next, index, moves),
                    cost + usize::from(!matches!(step, Move::Back(_))) + PER_TERMINAL * read,
                );
            }
        }
    }

    /// What one side can do by itself, each with the state that it adds to the path.
    fn moves(&self, own: &Configuration, turn: usize) -> Vec<(Side, Move, Option<StateId>)> {
        let (net, side, mut moves) = (&self.pilot.net, &own.sides[turn], Vec::new());
        // A side whose choice is to go on does so with the very symbol.
        let is_first = own.wanted.is_some() && !self.choices[turn].reduces;
        for &(symbol, next) in net[side.top()].arcs.iter().filter(|_| !side.must_end && !is_first) {
            for &machine in net.starters[symbol.index()].iter().filter(|&&own| matches!(net[own].role, Role::Plain(_)))
            {
                let mut opened = side.clone();
                opened.go(next);
                opened.items.push(net[machine].initial);
                moves.push((opened, Move::Open(symbol), None));
            }
        }
        let can_end = !net[side.top()].finals.is_empty() && !is_first;
        if can_end && side.items.len() > 1 {
            moves.push((
                Side { items: side.items[..side.items.len() - 1].to_vec(), must_end: false, ..*side },
                Move::Close,
                None,
            ));
        }
        let (state, other) = (own.path[side.depth], &own.sides[1 - turn]);
        let is_inside = side.place < self.pilot.core(state).kernel;
        // A side that cannot end yet follows the other back, so that the two can meet.
        if can_end && side.items.len() == 1 || is_inside && side.depth < other.depth {
            let befores: Vec<_> = match own.path.get(side.depth + 1) {
                None if is_inside => self
                    .shortest
                    .predecessors
                    .successors(state.index())
                    .iter()
                    .map(|&own| (Some(StateId::new(own as usize)), true))
                    .collect_vec(),
                known => vec![(known.copied(), false)],
            };
            for (before, is_new) in befores {
                let steps = outwards(self.pilot, side, state, before).into_iter();
                // Once it has begun to go back for its own sake, it reads no more in this rule.
                let must_end = |step| matches!(step, Move::Back(_)) && (side.must_end || side.depth >= other.depth);
                moves.push_all(
                    steps.map(|(side, step)| {
                        (Side { must_end: must_end(step), ..side }, step, before.filter(|_| is_new))
                    }),
                );
            }
        }
        moves
    }

    fn derive(&self, index: usize, is_ambiguous: bool) -> Option<Example> {
        let mut trail = std::iter::successors(Some(index), |&at| (at > 0).then(|| self.nodes[at].1))
            .map(|at| self.nodes[at].2)
            .collect_vec();
        trail.reverse();
        derivation::complete(self.pilot, self.shortest, &self.nodes[index].0, &trail, is_ambiguous)
    }
}
