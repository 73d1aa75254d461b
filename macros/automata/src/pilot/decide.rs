//! What a state does on a lookahead that allows more than one action.

use super::{ConflictKind, Core, Reduce};
use crate::grammar::{Associativity, Grammar, Prefer};
use crate::net::Net;
use crate::util::BitSet;
use crate::{RuleId, SymbolId};
use std::cmp::{Ordering, Reverse};

/// The action that a state takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Winner {
    Shift,
    /// The reduction with this index.
    Reduce(usize),
    /// `nonassoc` forbids the lookahead.
    Error,
}

/// The outcome of a contest.
#[derive(Clone, Debug)]
pub struct Decision {
    pub winner: Winner,
    /// What precedence left open. Unless the grammar has `prefer`, the winner is then only a stand-in.
    pub conflict: Option<ConflictKind>,
    pub used_levels: Vec<u16>,
}

/// Settles contests by precedence, as yacc does, and then by `prefer`.
pub struct Judge<'j> {
    grammar: &'j Grammar,
    net: &'j Net,
    /// For each node, the fewest symbols that its item can have matched. Only `prefer(longest)` needs it.
    lengths: Vec<usize>,
}

/// A reduction for each final of each item of `core`, on that item's `lookaheads`.
pub fn reductions(net: &Net, core: &Core, lookaheads: impl Fn(usize) -> BitSet) -> Vec<Reduce> {
    let mut reductions = Vec::new();
    for (place, &item) in core.items.iter().enumerate() {
        for &by in &net[item].finals {
            reductions.push(Reduce { place, by, on: lookaheads(place) });
        }
    }
    reductions
}

/// The lookaheads that allow more than one action.
pub fn contested(core: &Core, reductions: &[Reduce], bound: usize) -> BitSet {
    let mut contested = BitSet::new(bound);
    if !reductions.is_empty() {
        let mut taken =
            BitSet::of(bound, core.arcs.iter().map(|arc| arc.symbol.index()).filter(|&index| index < bound));
        for reduce in reductions {
            contested.union_with(&taken.intersection(&reduce.on));
            taken.union_with(&reduce.on);
        }
    }
    contested
}

impl<'j> Judge<'j> {
    pub fn new(grammar: &'j Grammar, net: &'j Net, cores: &[Core]) -> Self {
        let lengths = if grammar.prefer == Some(Prefer::Longest) { shortest_lengths(net, cores) } else { Vec::new() };
        Judge { grammar, net, lengths }
    }

    pub fn decide(&self, core: &Core, reductions: &[Reduce], lookahead: SymbolId) -> Decision {
        let mut rivals: Vec<_> =
            (0..reductions.len()).filter(|&at| reductions[at].on.contains(lookahead.index())).collect();
        rivals.sort_by_key(|&rival| reductions[rival].by.rule);
        let (mut shift, mut forbidden, mut used_levels) = (core.arc_on(lookahead), false, Vec::new());
        rivals.retain(|&rival| {
            let (Some(_), Some(rule), Some(token)) =
                (shift, reductions[rival].by.precedence, self.grammar.precedence_of(lookahead))
            else {
                return true;
            };
            let (shifts, reduces) = match (rule.level.cmp(&token.level), token.associativity) {
                (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => (false, true),
                (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => (true, false),
                (Ordering::Equal, Associativity::Nonassoc) => (false, false),
                (Ordering::Equal, Associativity::Unspecified) => return true,
            };
            used_levels.extend([rule.level, token.level]);
            forbidden |= !shifts && !reduces;
            shift = shift.filter(|_| shifts);
            reduces
        });
        let conflict = match (shift, rivals.len()) {
            (Some(_), 1..) => Some(ConflictKind::ShiftReduce { reductions: rivals.clone() }),
            (None, 2..) => Some(ConflictKind::ReduceReduce { reductions: rivals.clone() }),
            _ => None,
        };
        if self.grammar.prefer == Some(Prefer::Longest) {
            rivals.sort_by_key(|&rival| Reverse(self.lengths[core.base + reductions[rival].place]));
        }
        let winner = match (shift, rivals.first()) {
            _ if forbidden => Winner::Error,
            (Some(arc), Some(&rival)) if self.comes_before_shift(core, arc, reductions[rival].by.rule) => {
                Winner::Reduce(rival)
            }
            (None, Some(&rival)) => Winner::Reduce(rival),
            _ => Winner::Shift,
        };
        Decision { winner, conflict, used_levels }
    }

    /// A nonterminal is always shifted, as its arc is also the goto after a reduction.
    fn comes_before_shift(&self, core: &Core, arc: usize, rule: Option<RuleId>) -> bool {
        let arc = &core.arcs[arc];
        let nexts = core.moves(arc).iter().filter_map(|step| self.net[core.items[step.from as usize]].next(arc.symbol));
        let earliest = nexts.filter_map(|next| self.net[next].rules.first().copied()).min();
        self.grammar.prefer == Some(Prefer::First) && self.grammar.is_terminal(arc.symbol) && rule < earliest
    }
}

/// A breadth-first search along the moves, from the initial items.
fn shortest_lengths(net: &Net, cores: &[Core]) -> Vec<usize> {
    let (mut lengths, mut moves, mut queue) = (Vec::new(), Vec::new(), std::collections::VecDeque::new());
    for core in cores {
        for &item in &core.items {
            let is_initial = net[item].depth == Some(0);
            queue.extend(is_initial.then_some(lengths.len()));
            lengths.push(if is_initial { 0 } else { usize::MAX });
        }
        for arc in &core.arcs {
            let target = cores[arc.target.index()].base as u32;
            moves.extend(core.moves(arc).iter().map(|step| (core.base as u32 + step.from, target + step.to)));
        }
    }
    let moves = crate::util::Graph::new(lengths.len(), &moves);
    while let Some(node) = queue.pop_front() {
        for &next in moves.successors(node) {
            if lengths[next as usize] == usize::MAX {
                lengths[next as usize] = lengths[node] + 1;
                queue.push_back(next as usize);
            }
        }
    }
    lengths
}
