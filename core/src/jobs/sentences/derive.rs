//! A random leftmost derivation, on a stack of its own.
//!
//! The shortest text of all that is still to come has been paid for. `slack` is what may be spent beyond that, so a
//! derivation can always be finished within its size.

use super::Generable;
use super::dice::Dice;
use alloc::vec::Vec;
use bistack_formats::recipe::{Part, PartId};
use core::marker::PhantomData;

/// With much more slack than this, a derivation nearly always takes a way that can use it.
const SMALL: usize = 3;

/// What is still to be derived.
#[derive(Clone, Copy)]
struct Task {
    part: PartId,
    /// How many parts of a sequence, or rounds of a repetition, have been begun.
    done: usize,
    /// The slack that it must leave to later tasks.
    reserve: usize,
}

pub(super) struct Derivation<L> {
    pub dice: Dice,
    pub slack: usize,
    /// The work done on the present draft.
    pub steps: usize,
    /// After so many steps only the shortest ways are taken, since rules can go round without using any slack.
    pub patience: usize,
    /// The slack that the last leaf must leave to later tasks.
    pub reserve: usize,
    tasks: Vec<Task>,
    language: PhantomData<fn() -> L>,
}

impl<L: Generable> Derivation<L> {
    pub fn new(dice: Dice) -> Self {
        Derivation { dice, slack: 0, steps: 0, patience: 0, reserve: 0, tasks: Vec::new(), language: PhantomData }
    }

    pub fn reset(&mut self, slack: usize, patience: usize) {
        self.slack = slack;
        self.patience = patience;
        self.steps = 0;
        self.tasks.clear();
    }

    /// Begins to derive `part`, before all else. The result is for [`Derivation::next_leaf`].
    #[inline]
    pub fn begin(&mut self, part: PartId, reserve: usize) -> usize {
        self.tasks.push(Task { part, done: 0, reserve });
        self.tasks.len() - 1
    }

    /// The next symbol, bytes or unit of the part for which `begin` gave `floor`.
    #[inline(always)]
    pub fn next_leaf(&mut self, floor: usize) -> Option<Part> {
        let mut task = self.pop_above(floor)?;
        loop {
            self.steps += 1;
            let inner = match L::RECIPE.part(task.part) {
                Part::Impossible => None,
                // Even the shortest way to an empty text can have exponentially many steps.
                _ if self.steps > self.patience && L::RECIPE.shortest(task.part) == 0 => None,
                Part::Sequence { parts, last_growing } => self.in_sequence(task, parts, last_growing),
                Part::Choice { way_out, .. } if self.must_end() => Some(Task { part: way_out, ..task }),
                Part::Choice { branches, growing, .. } => self.in_choice(task, branches, growing),
                Part::Repeat { first, later, min, max } => {
                    self.in_repeat(task, if task.done == 0 { first } else { later }, min, max)
                }
                leaf => {
                    self.reserve = task.reserve;
                    return Some(leaf);
                }
            };
            task = inner.or_else(|| self.pop_above(floor))?;
        }
    }

    #[inline(always)]
    fn pop_above(&mut self, floor: usize) -> Option<Task> {
        if self.tasks.len() > floor { self.tasks.pop() } else { None }
    }

    /// The slack that is free, if `reserve` is to be left.
    #[inline]
    pub fn available(&self, reserve: usize) -> usize {
        self.slack.saturating_sub(reserve)
    }

    #[inline]
    pub fn spend(&mut self, bytes: usize) {
        self.slack = self.slack.saturating_sub(bytes);
    }

    #[inline]
    fn must_end(&self) -> bool {
        self.steps > self.patience || self.dice.is_spent()
    }

    #[inline(always)]
    fn in_sequence(&mut self, task: Task, parts: usize, last_growing: usize) -> Option<Task> {
        let mut rest = L::RECIPE.list(parts);
        let part = PartId::new(rest.nth(task.done)?);
        if rest.len() > 0 {
            self.tasks.push(Task { done: task.done + 1, ..task });
        }

        let is_shared = task.done < last_growing && L::RECIPE.grows(part);
        let withheld = if is_shared { self.dice.below(self.available(task.reserve) + 1) } else { 0 };
        Some(Task { part, done: 0, reserve: task.reserve + withheld })
    }

    #[inline(always)]
    fn in_choice(&mut self, task: Task, branches: usize, growing: usize) -> Option<Task> {
        let count = L::RECIPE.list(branches).len();
        let available = self.available(task.reserve);
        let is_growing = 0 < growing && growing < count && self.dice.below(available + SMALL) >= SMALL;
        let mut drawn = self.dice.below(if is_growing { growing } else { count });

        let paid = L::RECIPE.shortest(task.part);
        let branch = |index| PartId::new(L::RECIPE.item(branches, index));
        // The shortest branch has been paid for, so this ends.
        while L::RECIPE.shortest(branch(drawn)) > paid + available {
            drawn = if drawn + 1 == count { 0 } else { drawn + 1 };
        }

        let part = branch(drawn);
        self.spend(L::RECIPE.shortest(part) - paid);
        Some(Task { part, ..task })
    }

    #[inline(always)]
    fn in_repeat(&mut self, task: Task, round: PartId, min: usize, max: Option<usize>) -> Option<Task> {
        if task.done >= min {
            let available = self.available(task.reserve);
            let price = L::RECIPE.shortest(round);
            if max == Some(task.done) || price > available || self.must_end() {
                return None;
            }
            // With no slack that it could use, it goes on half of the time.
            let usable = if L::RECIPE.grows(task.part) { available } else { 0 };
            if self.dice.below(2 * (usable + SMALL)) < SMALL {
                return None;
            }
            self.spend(price);
        }

        let mut reserve = task.reserve;
        if max != Some(task.done + 1) {
            self.tasks.push(Task { done: task.done + 1, ..task });
            if L::RECIPE.grows(round) {
                reserve += self.dice.below(self.available(reserve) + 1);
            }
        }
        Some(Task { part: round, done: 0, reserve })
    }
}
