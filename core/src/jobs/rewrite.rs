//! Rewriting a text to its normal form, on two stacks.
//!
//! The table is Šturc's, in which every pattern starts everywhere, but of the *reversed* bodies and run over the input
//! stack from its bottom. So the state of the top cell tells at once which rules match from here on, and the first cell
//! that has one is the leftmost match.

use crate::error::{Details, Error, ErrorKind};
use crate::lexicon::{Lexicon, Walker};
use crate::limits::Budget;
use crate::text::Source;
use alloc::string::String;
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;
use bistack_formats::rewriting::{END, END_BYTE, Rules};
use bistack_formats::table::{Shape, ShapePath, Subject};

/// How many cells may be read again for the price of one step.
const CELLS_PER_STEP: usize = 16;

/// The constant data of a `rewrite!`.
#[derive(Debug)]
pub struct System<'t> {
    /// The rules.
    pub rules: Rules<'t>,
    /// A DFA of any text and then a reversed body.
    pub backward: Lexicon<'t>,
    /// The bodies whose lengths vary. Start `i` holds that of rule `i`.
    pub forward: Lexicon<'t>,
    /// Each rule as it is spelled.
    pub names: &'t [&'t str],
}

/// A rewriter with a limit of its own, as `max_steps` gives it.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Rewriter {
    system: &'static System<'static>,
    steps: Option<u64>,
}

#[derive(Clone, Copy)]
struct Cell {
    unit: u32,
    /// The state of the backward automaton after all from the end of the text up to this cell.
    state: u32,
}

struct Stacks<'s> {
    system: &'s System<'static>,
    /// What no match starts in.
    output: Vec<Cell>,
    input: Vec<Cell>,
    walker: Walker,
    path: ShapePath,
    head: Vec<u32>,
    /// Cells that were read again and are not yet paid for.
    debt: usize,
}

impl Rewriter {
    #[doc(hidden)]
    pub const fn new(system: &'static System<'static>, steps: Option<u64>) -> Self {
        Rewriter { system, steps }
    }

    /// Applies the rules to `text`, always at the leftmost match, until none matches.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::OutOfSteps`] if the rules are still going when the steps are used up, or make the text grow too far.
    pub fn rewrite(self, text: &str) -> Result<String, Error> {
        let (output, input, walker, path, head, debt) = Default::default();
        let mut stacks = Stacks { system: self.system, output, input, walker, path, head, debt };
        core::iter::once(END).chain(text.chars().rev().map(u32::from)).for_each(|unit| stacks.hand_back(unit));
        let (mut budget, mut untouched) = (Budget::new(true, self.steps), stacks.input.len());
        budget.earn(untouched as u64);
        while let Some((rule, length)) = stacks.leftmost() {
            untouched = untouched.min(stacks.input.len());
            let steps = 1 + core::mem::take(&mut stacks.debt) / CELLS_PER_STEP;
            if !(0..steps).all(|_| budget.spend(stacks.output.len() + stacks.input.len())) {
                let at = text.char_indices().nth_back(untouched - 2).map_or(0, |(at, _)| at);
                let kind = ErrorKind::OutOfSteps { limit: budget.allowed(), rule: self.system.names[rule] };
                return Err(Error::new(kind, Details::at(at..at, Source::whole(text).position(at))));
            }
            stacks.apply(rule, length);
        }
        Ok(stacks.output.iter().filter_map(|cell| char::from_u32(cell.unit)).collect())
    }
}

fn bytes(unit: u32, buffer: &mut [u8; 4]) -> &[u8] {
    char::from_u32(unit).map_or(&[END_BYTE], |character| character.encode_utf8(buffer).as_bytes())
}

impl Stacks<'_> {
    fn hand_back(&mut self, unit: u32) {
        let table = &self.system.backward.table;
        let below = self.input.last().map_or(table.starts.get(0), |cell| cell.state as usize);
        let state = bytes(unit, &mut [0; 4]).iter().fold(below, |state, &byte| table.next(state, byte));
        self.input.push(Cell { unit, state: state as u32 });
    }

    /// Shifts up to the next match, and returns its rule and length: the longest, and of those the first.
    fn leftmost(&mut self) -> Option<(usize, usize)> {
        let table = &self.system.backward.table;
        while let [_, .., top] = *self.input {
            if top.state as usize >= table.first_accepting {
                let rules = table.accepts(top.state as usize).map(|rule| (rule, self.length(rule)));
                return rules.min_by_key(|&(_, length)| core::cmp::Reverse(length));
            }
            self.output.push(top);
            self.input.pop();
        }
        None
    }

    fn length(&mut self, rule: usize) -> usize {
        let (System { rules, forward, .. }, mut longest) = (self.system, 0);
        if rules.lengths.get(rule) > 0 {
            return rules.lengths.get(rule);
        }
        self.walker.begin(forward, rule);
        for (cell, length) in self.input.iter().rev().zip(1..) {
            let mut step = |_, &byte| Some(self.walker.step(forward, &[byte], 0)?.1);
            let Some(winner) = bytes(cell.unit, &mut [0; 4]).iter().try_fold(None, &mut step) else { break };
            longest = winner.map_or(longest, |_| length);
            self.debt += 1;
        }
        longest
    }

    fn apply(&mut self, rule: usize, length: usize) {
        let (rules, top) = (&self.system.rules, self.input.len() - 1);
        let unit = |index: usize| self.input[top - index].unit;
        if rules.shaped.get(rule) > 0 {
            let shape = Shape::new(rules.lists, rules.shaped.get(rule));
            self.path.trace(shape, Subject::new(length, &|index| SymbolId::new(unit(index) as usize)));
        }
        for code in rules.lists.list(rules.heads.get(rule)) {
            match code & 1 {
                0 => self.head.push(code as u32 / 2),
                _ => self.head.extend(self.path.after_mark(code / 2).map(unit)),
            }
        }
        self.input.truncate((top + 1 - length).max(1));
        self.debt += self.head.len();
        while let Some(unit) = self.head.pop() {
            if unit != END {
                self.hand_back(unit);
            }
        }
        // A match may now start further left, but not beyond a cell whose state is what it was.
        while let Some(cell) = self.output.pop() {
            self.hand_back(cell.unit);
            self.debt += 1;
            if self.input.last().is_some_and(|again| again.state == cell.state) {
                break;
            }
        }
    }
}
