//! Whether one thread can read all that another can.
//!
//! What is left of the open patterns of a thread is a regular expression, if nonterminals count as letters. So this is the
//! inclusion of two regular languages, and it errs towards no. It goes through the loser's places, each with all the places
//! that the winner can be at after the same letters.

use super::advance::{NO_CEILING, members};
use super::scopes::is_better_root;
use super::threads::{Kind, Place, ScopeId, Thread, Threads};
use alloc::vec::Vec;
use bistack_formats::ids::{RuleId, SymbolId};
use bistack_formats::table::{Outline, ShapeNode};

/// How many places may be visited for one pair of threads, and for all pairs of one list.
const STEPS_PER_PAIR: usize = 20_000;
const STEPS_PER_LIST: usize = 400_000;

/// How far the two threads are followed. They must get there together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Floor {
    /// To the end of their outermost scope.
    Base,
    /// To the end of this one.
    Scope(ScopeId),
    /// To the end of the alternative `rival`, which the loser is in. The winner may add more `rounds`, and must end with a
    /// better root. `is_better` tells whether it has one already.
    Root { rounds: ScopeId, rival: RuleId, is_better: bool },
}

/// A place of a thread. The scopes that it has opened during the test are only counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Spot {
    scope: ScopeId,
    rule: RuleId,
    node: usize,
    fresh_parts: u16,
    /// The right operand that has just ended could take any round of this level, or of a tighter one.
    ceiling: u16,
    has_better_root: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Letter {
    /// Any symbol in these ranges. A right operand has the loosest level of its rounds.
    Symbol {
        ranges: usize,
        level: u16,
    },
    Lookahead(usize),
}

/// What can come next at some spots.
#[derive(Default)]
struct Ways {
    letters: Vec<(Letter, Spot)>,
    can_end: bool,
}

pub struct Inclusion<'o> {
    pub outline: Outline<'o>,
    pub spent: usize,
}

/// One side of a test.
struct Side<'s> {
    outline: Outline<'s>,
    threads: &'s Threads,
    floor: Floor,
    is_winner: bool,
    work: Vec<Spot>,
    ways: Ways,
}

impl<'o> Inclusion<'o> {
    pub fn new(outline: Outline<'o>) -> Self {
        Inclusion { outline, spent: 0 }
    }

    /// Whether the first of the `pair` can read all that the second can, as far as `floor`.
    pub fn holds(&mut self, threads: &Threads, pair: [Thread; 2], floor: Floor) -> bool {
        let has_better_root = matches!(floor, Floor::Root { is_better: true, .. });
        let [Some(winner), Some(loser)] = pair.map(|Thread { scope, place, .. }| {
            let Place::At(rule, node) = place else { return None };
            Some(Spot { scope, rule, node, fresh_parts: 0, ceiling: NO_CEILING, has_better_root })
        }) else {
            return false;
        };

        let limit = STEPS_PER_LIST.min(self.spent + STEPS_PER_PAIR);
        let mut pending = alloc::vec![(loser, alloc::vec![winner])];
        let mut index = 0;
        while let Some((loser, winners)) = pending.get(index) {
            index += 1;
            if self.spent > limit {
                return false;
            } else if !matches!(floor, Floor::Root { .. }) && winners.contains(loser) {
                continue;
            }
            let needed = self.ways(threads, floor, false, &[*loser]);
            let offered = self.ways(threads, floor, true, winners);
            if needed.can_end && !offered.can_end {
                return false;
            }

            for (letter, next) in needed.letters {
                let fitting = offered.letters.iter().filter(|way| self.covers(way.0, letter));
                let winners: Vec<_> = fitting.map(|way| way.1).collect();
                if winners.is_empty() {
                    return false;
                }
                let is_implied =
                    |known: &(Spot, Vec<Spot>)| known.0 == next && known.1.iter().all(|spot| winners.contains(spot));
                if !pending.iter().any(is_implied) {
                    pending.push((next, winners));
                }
            }
        }
        true
    }

    fn ways(&mut self, threads: &Threads, floor: Floor, is_winner: bool, spots: &[Spot]) -> Ways {
        let mut side =
            Side { outline: self.outline, threads, floor, is_winner, work: spots.to_vec(), ways: Ways::default() };
        let mut seen = Vec::new();
        while let Some(spot) = side.work.pop() {
            self.spent += 1 + seen.len() / 16;
            if !seen.contains(&spot) {
                seen.push(spot);
                side.visit(spot);
            }
        }
        side.ways
    }

    fn covers(&self, offered: Letter, needed: Letter) -> bool {
        let (Letter::Symbol { ranges, level }, Letter::Symbol { ranges: inner, level: inner_level }) =
            (offered, needed)
        else {
            return offered == needed;
        };
        let mut bounds = self.outline.list(inner);
        let mut inner_symbols = core::iter::from_fn(|| Some(bounds.next()?..=bounds.next()?)).flatten();
        level <= inner_level
            && (ranges == inner || inner_symbols.all(|symbol| self.outline.holds(ranges, SymbolId::new(symbol))))
    }
}

impl Side<'_> {
    fn visit(&mut self, spot: Spot) {
        let at = |node| Spot { node, ..spot };
        match self.outline.shape(spot.rule).node(spot.node) {
            ShapeNode::Symbol { ranges, next } => {
                let rule = self.outline.rule(spot.rule);
                let level = if spot.node == rule.operand_node { rule.operand_level } else { 0 };
                let ceiling = if level != 0 && self.counts_roots() { spot.ceiling.min(level) } else { spot.ceiling };
                self.ways.letters.push((Letter::Symbol { ranges, level }, Spot { ceiling, ..at(next) }));
                if self.is_winner && members(self.outline, ranges).any(|member| self.outline.symbol(member).is_optional)
                {
                    self.work.push(at(next));
                }
            }
            ShapeNode::Lookahead { ranges, next } => self.ways.letters.push((Letter::Lookahead(ranges), at(next))),
            ShapeNode::Either(first, second) | ShapeNode::Lazy(first, second) => {
                self.work.extend([at(first), at(second)])
            }
            ShapeNode::Open(next) => self.work.push(Spot { fresh_parts: spot.fresh_parts + 1, ..at(next) }),
            ShapeNode::Close(next) if spot.fresh_parts > 0 => {
                self.work.push(Spot { fresh_parts: spot.fresh_parts - 1, ..at(next) })
            }
            ShapeNode::Close(next) => self.leave(at(next)),
            ShapeNode::End => self.leave(spot),
            ShapeNode::Round(next)
            | ShapeNode::NeededRound(next)
            | ShapeNode::Mark { next, .. }
            | ShapeNode::EndRound { next, .. } => self.work.push(at(next)),
        }
    }

    fn counts_roots(&self) -> bool {
        self.is_winner && matches!(self.floor, Floor::Root { .. })
    }

    /// Goes on after the scope of `spot`.
    fn leave(&mut self, spot: Spot) {
        let scope = self.threads.scope(spot.scope);
        let (Some(outer), false) = (scope.outer, self.floor == Floor::Scope(spot.scope)) else {
            return self.ways.can_end = true;
        };
        let outside = Spot { scope: outer, ..spot };
        match scope.kind {
            Kind::Part => self.work.push(outside),
            Kind::Base(_) | Kind::Root(_) => self.leave(outside),
            Kind::Call { rule, next, level } => {
                let ceiling = if level != 0 && self.counts_roots() { level } else { NO_CEILING };
                self.work.push(Spot { rule, node: next.node, ceiling, ..outside });
            }
            Kind::Rounds { head, level } => match self.floor {
                Floor::Root { rounds, rival, .. } if rounds == spot.scope => self.end_root(spot, (head, level), rival),
                // A round that breaks the levels stands for one inside the operand before it, as they lose no sentence.
                _ => {
                    self.push_rounds(spot, (head, level), &|spot| spot);
                    self.leave(outside);
                }
            },
        }
    }

    fn end_root(&mut self, spot: Spot, rounds: (SymbolId, u16), rival: RuleId) {
        self.ways.can_end |= !self.is_winner || spot.has_better_root;
        if !self.is_winner {
            return;
        }

        // A loose prefix operator inside the left operand would take the round, which is then no root.
        let outline = self.outline;
        let prefixes =
            outline.list(outline.symbol(rounds.0).primaries).map(|rule| outline.rule(RuleId::new(rule)).operand_level);
        let loosest_prefix = prefixes.filter(|&level| level != 0).min().unwrap_or(NO_CEILING);
        self.push_rounds(spot, rounds, &|round| {
            let level = outline.rule(round.rule).level;
            if level >= spot.ceiling {
                return round;
            }
            let has_better_root = level < loosest_prefix && is_better_root(outline, round.rule, rival, true);
            Spot { ceiling: NO_CEILING, has_better_root, ..round }
        });
    }

    /// Begins each round of `head` that `level` allows, at the spot that `adjust` makes of its start.
    fn push_rounds(&mut self, spot: Spot, (head, level): (SymbolId, u16), adjust: &dyn Fn(Spot) -> Spot) {
        for rule in self.outline.list(self.outline.symbol(head).rounds).map(RuleId::new) {
            let round = self.outline.rule(rule);
            if round.level >= level {
                self.work.push(adjust(Spot { rule, node: round.start, ..spot }));
            }
        }
    }
}
