//! Which of the ways through one alternative comes first.
//!
//! This is the [order](crate::parser::order) of one handle, for all the handles that a fork has. The best way on is found once
//! for each *spot*, which is a point in the symbols and a position in the shape.

use super::budget::{Exhausted, Steps};
use super::choices::{Choices, Item, List};
use super::graph::Position;
use super::index::{Index, Key};
use crate::parser::order::{Ends, EndsId};
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;
use bistack_formats::table::{Forks, Order, Shape, ShapeNode, ShapePosition};
use core::cmp::Reverse;

bistack_formats::index_types! {
    /// A point between two symbols. The [`Track`] gives the numbers their meaning.
    pub struct Point;
    /// What a way leaves behind where it passes. The [`Track`] gives the numbers their meaning.
    pub struct Label;
    /// The labels of a way from some spot on. Equal lists have equal ids.
    pub struct RestId;
}

/// The strings of symbols that are matched against a shape.
pub trait Track {
    fn position(&self, point: Point) -> Position;
    /// Calls `visit` with each way on from `point`.
    fn for_each_passage(&self, point: Point, visit: &mut dyn FnMut(Passage));
    /// The last label of a way that ends at `point`, if one can.
    fn ending(&self, point: Point) -> Option<Label>;
    /// The choices that are made in the symbol of `passage`.
    fn choices(&self, passage: Passage, known: &Choices) -> [Option<Item>; 3];
}

#[derive(Clone, Copy, Debug)]
pub struct Passage {
    pub to: Point,
    pub symbol: Option<SymbolId>,
    pub label: Option<Label>,
    /// If it is one of two ways on from a node of the shape, whether it is the one that loses a tie.
    pub is_later: Option<bool>,
}

#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub point: Point,
    pub place: ShapePosition,
}

/// Where in the shape the ways have to be when the track ends.
#[derive(Clone, Copy, Debug)]
pub enum Goal {
    End,
    ShapePosition(ShapePosition),
    /// Nowhere: the places where they can be are listed.
    Survey,
}

/// What a ranking is about.
#[derive(Clone, Copy)]
pub struct Contest<'c> {
    pub track: &'c dyn Track,
    pub forks: &'c Forks<'c>,
    pub shape: Shape<'c>,
    pub order: Order,
    pub goal: Goal,
}

/// The best way on from a spot.
#[derive(Clone, Copy, Debug)]
pub struct Best {
    ends: EndsId,
    /// Where the next symbol ends, and which it is. Of two in one class, that with the lower id wins.
    next_symbol: (Position, Reverse<SymbolId>),
    /// Kept only in a grammar that has the order of choices.
    pub choices: List,
    pub rest: RestId,
    /// A way with other labels, if there is one.
    pub rival: Option<RestId>,
}

/// How the ways on from one spot rank so far.
#[derive(Clone, Copy)]
struct Standing {
    leader: Best,
    /// The best with other labels than the leader's. An ambiguity names this one, since the order in which the ways are
    /// met depends on the table.
    runner_up: Option<Best>,
}

impl Standing {
    fn alone(leader: Best) -> Self {
        Standing { leader, runner_up: None }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Ranker {
    /// The answer to [`Goal::Survey`].
    pub places: Vec<ShapePosition>,
    pub choices: Choices,
    rests: Vec<(Label, Option<RestId>)>,
    known_rests: Index,
    ends: Ends,
    bests: Vec<Option<Best>>,
    known_spots: Index,
    /// Spots to rank. One whose successors have been put on top of it has its index in `bests`, and that of the first of
    /// them in `successors`.
    work: Vec<(Spot, Option<(usize, usize)>)>,
    successors: Vec<(ShapePosition, Passage)>,
}

impl Spot {
    fn key(self) -> Key {
        let [node, rounds] = self.place.key();
        [self.point.index() as u32, node, rounds, 0]
    }
}

impl Contest<'_> {
    fn successors(&self, Spot { point, place }: Spot, found: &mut Vec<(ShapePosition, Passage)>) {
        let node = self.shape.node(place.node);
        let mut add =
            |place: ShapePosition, passage| found.extend(place.past_rounds(self.shape).map(|place| (place, passage)));
        if !matches!(node, ShapeNode::Symbol { .. } | ShapeNode::End) {
            let successors = place.silent_successors(node);
            for (index, place) in successors.into_iter().enumerate() {
                let is_later = successors[1].and(Some((index == 1) != matches!(node, ShapeNode::Lazy(..))));
                place
                    .into_iter()
                    .for_each(|place| add(place, Passage { to: point, symbol: None, label: None, is_later }));
            }
            return;
        }

        self.track.for_each_passage(point, &mut |passage| {
            let node = passage.symbol.map_or(Some(place.node), |symbol| self.shape.after(place.node, symbol));
            let Some(node) = node else { return };
            let is_empty = self.track.position(passage.to) == self.track.position(point);
            add(if is_empty { place.moved_to(node) } else { ShapePosition::new(node) }, passage);
        });
    }
}

impl Ranker {
    /// Starts on another track. Until then, rests can be compared from one contest to the next.
    pub fn reset(&mut self) {
        self.rests.clear();
        self.known_rests.clear();
        self.choices.forget_ways();
    }

    /// Starts on another shape or goal.
    pub fn begin_contest(&mut self) {
        self.places.clear();
        self.bests.clear();
        self.known_spots.clear();
        self.ends.reset();
    }

    /// The best way from `start` to the goal.
    pub fn rank(&mut self, contest: &Contest, start: Spot, steps: &mut Steps) -> Result<Option<Best>, Exhausted> {
        self.work.clear();
        self.work.push((start, None));
        self.successors.clear();
        while let Some((spot, begun)) = self.work.pop() {
            if let Some((index, first)) = begun {
                self.bests[index] = self.combine(contest, spot, first);
                self.successors.truncate(first);
                steps.spend(core::mem::take(&mut self.choices.unpaid))?;
            } else if self.known_spots.get_or_insert(spot.key(), self.bests.len()).is_none() {
                let first = self.successors.len();
                contest.successors(spot, &mut self.successors);
                self.work.push((spot, Some((self.bests.len(), first))));
                self.bests.push(None);

                let successors = &self.successors[first..];
                self.work.extend(successors.iter().map(|&(place, way)| (Spot { point: way.to, place }, None)));
                steps.spend(1 + successors.len())?;
            }
        }
        Ok(self.best_of(start))
    }

    pub fn labels(&self, rest: RestId) -> impl Iterator<Item = Label> {
        let rests = core::iter::successors(Some(rest), |rest| self.rests[rest.index()].1);
        rests.map(|rest| self.rests[rest.index()].0)
    }

    fn best_of(&self, spot: Spot) -> Option<Best> {
        self.bests[self.known_spots.get(spot.key())?]
    }

    /// The best way on from `spot`, once that of each of its successors, from `first` on, is known.
    fn combine(&mut self, contest: &Contest, spot: Spot, first: usize) -> Option<Best> {
        let node = contest.shape.node(spot.place.node);
        let mut standing = self.arrive(contest, spot, node).map(Standing::alone);
        for index in first..self.successors.len() {
            let (place, passage) = self.successors[index];
            let Some(mut way) = self.best_of(Spot { point: passage.to, place }) else { continue };
            if let Some(label) = passage.label {
                way.rest = self.rest(label, Some(way.rest));
                way.rival = way.rival.map(|rival| self.rest(label, Some(rival)));
            }
            if let Some(symbol) = passage.symbol {
                way.next_symbol = (contest.track.position(passage.to), Reverse(symbol));
            }
            if contest.forks.is_ordered {
                way.choices = self.with_choices_of(contest, passage, way.choices);
            }
            standing = Some(standing.map_or(Standing::alone(way), |standing| self.admit(contest, standing, way, node)));
        }

        let Standing { leader: mut best, runner_up } = standing?;
        best.rival = runner_up.map(|way| way.rest).or(best.rival);
        best.ends = self.ends.before(node, contest.track.position(spot.point), best.ends);
        Some(best)
    }

    fn with_choices_of(&mut self, contest: &Contest, passage: Passage, later: List) -> List {
        let items = match (passage.is_later, passage.symbol) {
            (Some(is_later), _) => [Some(Item::Branch(is_later.into())), None, None],
            (None, Some(_)) => contest.track.choices(passage, &self.choices),
            (None, None) => return later,
        };
        items.into_iter().flatten().rfold(later, |later, item| self.choices.prepend(item, later))
    }

    /// The way that ends at `spot`, if that is the goal.
    fn arrive(&mut self, contest: &Contest, spot: Spot, node: ShapeNode) -> Option<Best> {
        let label = match contest.goal {
            Goal::End if node == ShapeNode::End => contest.track.ending(spot.point)?,
            Goal::ShapePosition(place) if place == spot.place => contest.track.ending(spot.point)?,
            Goal::Survey if matches!(node, ShapeNode::Symbol { .. } | ShapeNode::End) => {
                self.places.extend(contest.track.ending(spot.point).map(|_| spot.place));
                return None;
            }
            _ => return None,
        };
        Some(Best {
            ends: Ends::UNENDED,
            next_symbol: Default::default(),
            choices: None,
            rest: self.rest(label, None),
            rival: None,
        })
    }

    /// `standing` with one more `way` on from `node`.
    fn admit(
        &mut self,
        contest: &Contest,
        Standing { leader, mut runner_up }: Standing,
        way: Best,
        node: ShapeNode,
    ) -> Standing {
        let is_other_reading = way.rest != leader.rest;
        if self.beats(contest, way, leader, node) {
            if is_other_reading {
                runner_up = Some(leader);
            }
            return Standing { leader: Best { rival: way.rival.or(leader.rival), ..way }, runner_up };
        }

        if is_other_reading && runner_up.is_none_or(|known| self.beats(contest, way, known, node)) {
            runner_up = Some(way);
        }
        Standing { leader: Best { rival: leader.rival.or(way.rival), ..leader }, runner_up }
    }

    /// Whether the `later` of two ways on from `node` comes before the `earlier` one in rank.
    fn beats(&mut self, contest: &Contest, later: Best, earlier: Best, node: ShapeNode) -> bool {
        if contest.order == Order::Choices {
            return self.choices.compare(contest.forks, [later.choices, earlier.choices]).is_lt();
        }
        let mut order = self.ends.compare(later.ends, earlier.ends);
        if matches!(node, ShapeNode::Symbol { .. }) {
            order = order.then(later.next_symbol.cmp(&earlier.next_symbol));
        }
        order.is_gt()
    }

    fn rest(&mut self, label: Label, after: Option<RestId>) -> RestId {
        let key = [label.index() as u32, after.map_or(u32::MAX, |after| after.index() as u32), 0, 0];
        let fresh = self.rests.len();
        let known = self.known_rests.get_or_insert(key, fresh);
        if known.is_none() {
            self.rests.push((label, after));
        }
        RestId::new(known.unwrap_or(fresh))
    }
}
