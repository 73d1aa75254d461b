//! The order of `#[fork(ordered)]`: each reading is the list of its choices, from the top and from the left.
//!
//! A list names the reading of a rule inside it, and does not copy that one's choices. Two lists are compared by opening only
//! the readings in which they differ.
//!
//! An operator's reading is its left operand's and then one more round, as if the rule were `operand (operator operand)*`.

use super::graph::{LinkId, Position};
use super::index::{Index, Key};
use super::operators::Edges;
use alloc::vec::Vec;
use bistack_formats::ids::RuleId;
use bistack_formats::table::{Forks, Operator};
use core::cmp::Ordering;

bistack_formats::index_types! {
    /// A list that is not empty.
    pub struct CellId;
    /// The first reading of a link.
    pub struct ReadingId;
}

pub type List = Option<CellId>;

/// A member of a list. Of two of one kind, the lesser wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Item {
    Alternative(RuleId),
    /// A way at a branch or a repetition, or a member of a class.
    Branch(u32),
    /// An operator goes on from the operand before it: whether it is a suffix, how loose it is, and its rule.
    Round(bool, u16, RuleId),
    /// None does.
    Stop,
    /// The choices inside a frame of the real stack, which are not known.
    Frame(u32),
    Reading(ReadingId),
}

impl Item {
    pub fn round(rule: RuleId, operator: Operator) -> Self {
        Item::Round(operator.is_suffix, u16::MAX - operator.level, rule)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Choices {
    cells: Vec<(Item, List)>,
    /// How many of them belong to readings. The others are those of the ranking at hand.
    kept: usize,
    /// Where each reading ends, and its choices.
    readings: Vec<(Position, List)>,
    known: Index,
    /// For each side of a comparison, what comes after the readings that it has opened.
    rests: [Vec<CellId>; 2],
    items: Vec<Item>,
    /// The steps that comparisons have taken, until they are paid for.
    pub unpaid: usize,
}

fn key(link: LinkId, least: Edges) -> Key {
    [link.index() as u32, least.left.into(), least.right.into(), 0]
}

impl Choices {
    pub fn reset(&mut self) {
        self.kept = 0;
        self.cells.clear();
        self.readings.clear();
        self.known.clear();
    }

    /// Forgets all lists but those of readings.
    pub fn forget_ways(&mut self) {
        self.cells.truncate(self.kept);
    }

    /// The list of `item` and then `rest`.
    pub fn prepend(&mut self, item: Item, rest: List) -> List {
        self.cells.push((item, rest));
        Some(CellId::new(self.cells.len() - 1))
    }

    /// The first reading of `link` that has the edges `least`, if it has been begun.
    pub fn reading(&self, link: LinkId, least: Edges) -> Option<ReadingId> {
        self.known.get(key(link, least)).map(ReadingId::new)
    }

    /// Begins that reading, which ends at `end`. `None` if it has been begun before.
    pub fn begin_reading(&mut self, link: LinkId, least: Edges, end: Position) -> Option<ReadingId> {
        if self.known.get_or_insert(key(link, least), self.readings.len()).is_some() {
            return None;
        }
        self.readings.push((end, None));
        Some(ReadingId::new(self.readings.len() - 1))
    }

    /// Gives `reading` its `choices`. Other lists are forgotten.
    pub fn finish_reading(&mut self, reading: ReadingId, choices: List) {
        self.load(choices);
        self.forget_ways();
        self.readings[reading.index()].1 = self.store();
        self.kept = self.cells.len();
    }

    /// The choices of a whole match of `alternative`, which takes this `way` through its pattern.
    pub fn of_match(&mut self, alternative: RuleId, way: List) -> List {
        self.load(way);
        match self.items.iter().position(|item| matches!(item, Item::Round(..))) {
            // The operand and the round come before any branch that leads to them.
            Some(round) => {
                let branches = self.items.iter().take_while(|item| matches!(item, Item::Branch(_))).count();
                self.items[..=round].rotate_left(branches);
            }
            None => self.items.insert(0, Item::Alternative(alternative)),
        }
        self.store()
    }

    fn load(&mut self, mut list: List) {
        self.items.clear();
        while let Some(cell) = list {
            self.items.push(self.cells[cell.index()].0);
            list = self.cells[cell.index()].1;
        }
    }

    fn store(&mut self) -> List {
        (0..self.items.len()).rfold(None, |rest, index| self.prepend(self.items[index], rest))
    }

    /// Less if the first of `lists` wins.
    pub fn compare(&mut self, forks: &Forks, mut lists: [List; 2]) -> Ordering {
        self.rests.iter_mut().for_each(Vec::clear);
        loop {
            self.unpaid += 1;
            let cells = [0, 1].map(|side| lists[side].or_else(|| self.rests[side].pop()));
            let [Some(first), Some(second)] = cells else { return Ordering::Equal };
            let [(one, after_one), (other, after_other)] = [first, second].map(|cell| self.cells[cell.index()]);
            if first == second {
                lists = [None, None];
                continue;
            } else if one == other {
                lists = [after_one, after_other];
                continue;
            }

            // The longer reading may begin with the shorter, so it is opened first.
            let opened = [one, other].map(|item| match item {
                Item::Reading(reading) => Some(self.readings[reading.index()]),
                _ => None,
            });
            let side = usize::from(opened[1].map(|reading| reading.0) > opened[0].map(|reading| reading.0));
            let Some((_, inside)) = opened[side] else { return compare_items(forks, one, other) };
            self.rests[side].extend([after_one, after_other][side]);
            lists = cells;
            lists[side] = inside;
        }
    }
}

fn compare_items(forks: &Forks, one: Item, other: Item) -> Ordering {
    match (one, other) {
        // A left-recursive rule has the frame inside it. The macro has made sure that it is the first alternative or the last.
        (Item::Alternative(rule), Item::Frame(_)) if forks.is_earliest(rule) => Ordering::Less,
        (Item::Alternative(_), Item::Frame(_)) => Ordering::Greater,
        (Item::Frame(_), Item::Alternative(_)) => compare_items(forks, other, one).reverse(),
        _ => one.cmp(&other),
    }
}
