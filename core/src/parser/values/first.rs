//! Which part of an alternative takes which symbols of a handle, where `#[fork(first)]` allows several ways.
//!
//! From the left, each part takes as many symbols as still let the rest match, and a choice then takes its earliest
//! branch. In `a:("x" | "x" "y") b:"y"?`, the handle `x y` all goes to `a`.

use crate::symbol::Symbol;
use alloc::collections::BTreeSet;
use alloc::vec::Vec;

/// A part of an alternative.
#[derive(Debug)]
pub enum Part {
    /// One symbol whose number is in one of these inclusive ranges.
    Symbol(&'static [[usize; 2]]),
    /// These in order.
    Sequence(&'static [Part]),
    /// One of these.
    Choice(&'static [Part]),
    /// A repetition or an option.
    Repeat(&'static Rounds),
}

/// What a [`Part::Repeat`] repeats, and how often.
#[derive(Debug)]
pub struct Rounds {
    /// The separator, which may be empty, and the item. The first round has only the item.
    pub parts: [Part; 2],
    /// The fewest rounds.
    pub min: usize,
    /// The most rounds.
    pub max: Option<usize>,
}

/// Places between the symbols of a handle.
type Places = BTreeSet<usize>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Forwards,
    Backwards,
}

/// The symbols from `start` up to `end`.
#[derive(Clone, Copy)]
struct Stretch<'h> {
    handle: &'h [Symbol],
    start: usize,
    end: usize,
}

impl Part {
    /// The first way of `handle` through this part, in the form of [`ShapePath::forks`](bistack_formats::table::ShapePath).
    pub fn first_way(&self, handle: &[Symbol]) -> Vec<bool> {
        let mut forks = Vec::new();
        Stretch { handle, start: 0, end: handle.len() }.fill(self, &mut forks);
        forks
    }
}

impl Rounds {
    fn round(&self, number: usize) -> &[Part] {
        &self.parts[usize::from(number == 0)..]
    }
}

impl Stretch<'_> {
    /// Adds the way through `part`, which matches the whole stretch.
    fn fill(self, part: &Part, forks: &mut Vec<bool>) {
        match part {
            Part::Symbol(_) => {}
            Part::Sequence(parts) => self.fill_sequence(parts, forks),
            Part::Choice(branches) => {
                let start = Places::from([self.start]);
                let fits = |branch: &Part| self.cross(branch, &start, Direction::Forwards).contains(&self.end);
                let last = branches.len() - 1;
                let taken = branches[..last].iter().position(fits).unwrap_or(last);
                forks.extend((0..last).take(taken + 1).map(|branch| branch == taken));
                self.fill(&branches[taken], forks);
            }
            Part::Repeat(rounds) => self.fill_rounds(rounds, forks),
        }
    }

    fn fill_sequence(mut self, parts: &[Part], forks: &mut Vec<bool>) {
        // For each part, from the last, where it may end so that the rest still matches.
        let mut goals = Vec::from([Places::from([self.end])]);
        for part in parts.iter().skip(1).rev() {
            goals.push(self.cross(part, &goals[goals.len() - 1], Direction::Backwards));
        }
        for (part, goal) in parts.iter().zip(goals.iter().rev()) {
            let end = self.furthest(core::slice::from_ref(part), goal);
            Stretch { end, ..self }.fill(part, forks);
            self.start = end;
        }
    }

    fn fill_rounds(mut self, rounds: &Rounds, forks: &mut Vec<bool>) {
        // For each round, from the last, where it may end. Without a maximum, all rounds after these are like the last.
        let end = Places::from([self.end]);
        let counted = rounds.max.unwrap_or(rounds.min.max(1));
        let last_goal = if rounds.max.is_some() { end } else { self.closure(rounds, end, Direction::Backwards) };
        let mut goals = Vec::from([last_goal]);
        for number in (1..counted).rev() {
            let mut goal = self.cross_all(rounds.round(number), &goals[goals.len() - 1], Direction::Backwards);
            goal.extend((number >= rounds.min).then_some(self.end));
            goals.push(goal);
        }

        for number in 0..rounds.max.unwrap_or(usize::MAX) {
            if number >= rounds.min {
                forks.push(self.start < self.end);
                if self.start == self.end {
                    return;
                }
            }
            let end = self.furthest(rounds.round(number), &goals[counted.saturating_sub(number + 1)]);
            Stretch { end, ..self }.fill_sequence(rounds.round(number), forks);
            self.start = end;
        }
    }

    /// The last place in `goal` up to which `parts` match from the start.
    fn furthest(self, parts: &[Part], goal: &Places) -> usize {
        let ends = self.cross_all(parts, &Places::from([self.start]), Direction::Forwards);
        ends.into_iter().rfind(|end| goal.contains(end)).expect("a handle matches its alternative")
    }

    /// The places that a match of `part` leads to from any of `places`.
    fn cross(self, part: &Part, places: &Places, direction: Direction) -> Places {
        match part {
            Part::Symbol(ranges) => {
                let takes = |index: usize| {
                    let symbol = self.handle[index].id.index();
                    ranges.iter().any(|&[low, high]| (low..=high).contains(&symbol))
                };
                let step = |&place: &usize| match direction {
                    Direction::Forwards => (place < self.end && takes(place)).then(|| place + 1),
                    Direction::Backwards => (place > self.start && takes(place - 1)).then(|| place - 1),
                };
                let mut reached = Places::new();
                reached.extend(places.iter().filter_map(step));
                reached
            }
            Part::Sequence(parts) => self.cross_all(parts, places, direction),
            Part::Choice(branches) => {
                let mut reached = Places::new();
                for branch in *branches {
                    reached.extend(self.cross(branch, places, direction));
                }
                reached
            }
            Part::Repeat(rounds) => self.cross_rounds(rounds, places, direction),
        }
    }

    fn cross_all(self, parts: &[Part], places: &Places, direction: Direction) -> Places {
        let cross = |places: Places, part: &Part| self.cross(part, &places, direction);
        match direction {
            Direction::Forwards => parts.iter().fold(places.clone(), cross),
            Direction::Backwards => parts.iter().rfold(places.clone(), cross),
        }
    }

    /// A list reads alike from both ends: an item, and then a separator and an item for each further round.
    fn cross_rounds(self, rounds: &Rounds, places: &Places, direction: Direction) -> Places {
        let [separator, item] = &rounds.parts;
        let later_round = |places: &Places| self.cross(item, &self.cross(separator, places, direction), direction);
        let mut reached = if rounds.min == 0 { places.clone() } else { Places::new() };
        let mut frontier = self.cross(item, places, direction);
        for _ in 1..rounds.min {
            frontier = later_round(&frontier);
        }

        // A place that fewer rounds have led to leads nowhere new.
        let mut seen = frontier.clone();
        for _ in rounds.min.max(1)..rounds.max.unwrap_or(usize::MAX) {
            frontier = later_round(&frontier);
            frontier.retain(|&place| seen.insert(place));
            if frontier.is_empty() {
                break;
            }
        }
        reached.append(&mut seen);
        reached
    }

    /// The places that any number of rounds after the first lead to from `places`.
    fn closure(self, rounds: &Rounds, mut places: Places, direction: Direction) -> Places {
        let mut frontier = places.clone();
        while !frontier.is_empty() {
            frontier = self.cross_all(&rounds.parts, &frontier, direction);
            frontier.retain(|&place| places.insert(place));
        }
        places
    }
}
