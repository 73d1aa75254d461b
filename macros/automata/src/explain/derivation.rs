//! From the moves of a search to whole derivations.

use super::Shortest;
use super::search::{Configuration, Move, Side, outwards};
use crate::net::Role;
use crate::pilot::Pilot;
use crate::util::{CollectVec, PushAll, Set};
use crate::{StateId, SymbolId};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// A piece of a derivation that is written out with brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece {
    /// A symbol that is not taken apart.
    Symbol(SymbolId),
    /// A rule begins.
    Open(SymbolId),
    /// The innermost open rule ends.
    Close,
    /// The place of the choice.
    Dot,
}

/// What shows a conflict.
#[derive(Clone, Debug)]
pub enum Example {
    /// Two derivations of the same symbols, one for each choice.
    Ambiguous([Vec<Piece>; 2]),
    /// A derivation for each choice. They have the same symbols up to the dot and one after it.
    Parting([Vec<Piece>; 2]),
    /// Symbols that lead to the choice, the dot and the next one, where no derivations were found.
    Bare(Vec<Piece>),
}

pub(super) fn bare(pilot: &Pilot, shortest: &Shortest, mut state: StateId, next: SymbolId) -> Example {
    let mut pieces = vec![Piece::Symbol(next), Piece::Dot];
    while let Some(before) = shortest.before(state) {
        let arcs = pilot.transitions(before).filter(|&(_, _, target)| target == state).map(|(_, arc, _)| arc.symbol);
        pieces.push_all(arcs.min_by_key(|&symbol| shortest.cost(symbol)).map(Piece::Symbol));
        state = before;
    }
    pieces.reverse();
    Example::Bare(pieces)
}

fn apply(pieces: &mut VecDeque<Piece>, step: Move) {
    match step {
        Move::Read(symbol) => pieces.push_back(Piece::Symbol(symbol)),
        Move::Open(symbol) => pieces.push_back(Piece::Open(symbol)),
        Move::Close => pieces.push_back(Piece::Close),
        Move::Back(symbol) => pieces.push_front(Piece::Symbol(symbol)),
        Move::Wrap(symbol) => {
            pieces.push_front(Piece::Open(symbol));
            pieces.push_back(Piece::Close);
        }
    }
}

/// The derivations from an entry, of which `trail` has made the part that ends in `last`.
pub(super) fn complete(
    pilot: &Pilot,
    shortest: &Shortest,
    last: &Configuration,
    trail: &[[Option<Move>; 2]],
    is_ambiguous: bool,
) -> Option<Example> {
    let mut path = last.path.clone();
    path.extend(std::iter::successors(shortest.before(path[path.len() - 1]), |&state| shortest.before(state)));
    let derivation = |turn: usize| {
        let (mut pieces, side) = (VecDeque::from([Piece::Dot]), &last.sides[turn]);
        let finish = |item| shortest.finish(item).map(Move::Read);
        let inner = side.items[1..].iter().rev().flat_map(|&item| finish(item).chain([Move::Close]));
        let moves = trail.iter().filter_map(|moves| moves[turn]).chain(inner).chain(finish(side.items[0]));
        moves.chain(way_out(pilot, shortest, &path, side)?).for_each(|step| apply(&mut pieces, step));
        Some(Vec::from(pieces))
    };
    let derivations = [derivation(0)?, derivation(1)?];
    // Where members of a class lead to one state, the sides may have stepped back over different ones.
    let symbols = |pieces: &[Piece]| pieces.iter().copied().filter(|own| matches!(own, Piece::Symbol(_))).collect_vec();
    let is_same = symbols(&derivations[0]) == symbols(&derivations[1]);
    Some(if is_ambiguous && is_same { Example::Ambiguous(derivations) } else { Example::Parting(derivations) })
}

/// The cheapest moves that take `side`, whose rules are finished, along `path` out to an entry.
fn way_out(pilot: &Pilot, shortest: &Shortest, path: &[StateId], side: &Side) -> Option<Vec<Move>> {
    let (mut nodes, mut seen) = (vec![(side.clone(), 0, Vec::new())], Set::default());
    let mut queue = BinaryHeap::from([Reverse((0, 0))]);
    while let Some(Reverse((cost, index))) = queue.pop() {
        let (side, state) = (nodes[index].0.clone(), path[nodes[index].0.depth]);
        if side.depth + 1 == path.len() && matches!(pilot.net.role(pilot.core(state).items[side.place]), Role::Entry(_))
        {
            let chain = std::iter::successors(Some(index), |&at| (at > 0).then(|| nodes[at].1)).collect_vec();
            return Some(chain.into_iter().rev().flat_map(|at| nodes[at].2.clone()).collect_vec());
        } else if !seen.insert((side.depth, side.place)) {
            continue;
        }
        for (outer, step) in outwards(pilot, &side, state, path.get(side.depth + 1).copied()) {
            let rest =
                if let Move::Wrap(_) = step { shortest.finish(outer.items[0]).collect_vec() } else { Vec::new() };
            queue.push(Reverse((cost + rest.iter().map(|&symbol| shortest.cost(symbol)).sum::<usize>(), nodes.len())));
            nodes.push((outer, index, [step].into_iter().chain(rest.into_iter().map(Move::Read)).collect_vec()));
        }
    }
    None
}

/// For each piece that opens a rule, the index of the one that closes it, and 0 for the others.
pub fn ends(pieces: &[Piece]) -> Vec<usize> {
    let mut ends = vec![0; pieces.len()];
    let mut open = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        match piece {
            Piece::Open(_) => open.push(index),
            Piece::Close => open.pop().into_iter().for_each(|start| ends[start] = index),
            _ => {}
        }
    }
    ends
}

/// The innermost rule of `one` that holds the dot, and outside of which `other` is the same.
pub fn differing<'p>(one: &'p [Piece], other: &[Piece]) -> &'p [Piece] {
    let (one_ends, other_ends) = (ends(one), ends(other));
    let dot = one.iter().position(|&piece| piece == Piece::Dot);
    let shared = one.iter().zip(other).take_while(|(a, b)| a == b).count();
    let is_around =
        |&start: &usize| Some(one_ends[start]) > dot && one[one_ends[start]..] == other[other_ends[start]..];
    (0..shared.min(dot.unwrap_or(0))).rfind(is_around).map_or(one, |start| &one[start..=one_ends[start]])
}

impl Example {
    /// The innermost rule that has two readings of one text.
    pub fn meeting_rule(&self) -> Option<SymbolId> {
        let Example::Ambiguous([one, other]) = self else { return None };
        differing(one, other).iter().find_map(|piece| if let Piece::Open(head) = piece { Some(*head) } else { None })
    }
}
