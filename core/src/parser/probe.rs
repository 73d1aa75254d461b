//! Trial parses that leave the real stack as it is and run no action.

use super::{Frame, Frames, Stack};
use crate::ground::ids::{StateId, SymbolId};
use crate::ground::table::{Action, HeadSymbol, Reduction, ShapePath, Table};
use alloc::vec::Vec;

/// The most reductions that a trial makes for one token, beyond one for each frame, where the table is budgeted.
const TRIAL_STEPS: usize = 10_000;

/// What became of a token in a trial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// It was shifted, from this state.
    Shifted(StateId),
    /// It was `EOI`, and the input is a sentence.
    Accepted,
    /// It cannot come here. The probe is of no use until it is reset.
    Rejected,
}

/// An imagined stack: the lower part of a real one, and frames of its own on top.
#[derive(Clone, Debug)]
pub struct Probe<'p> {
    table: &'p Table<'p>,
    real: &'p Stack,
    /// How many frames of the real stack are still part of this one, and how many slots those have.
    shared_frames: usize,
    shared_slots: usize,
    frames: Vec<Frame>,
    slots: Vec<u32>,
    input: Vec<SymbolId>,
}

impl<'p> Probe<'p> {
    /// A trial that starts from `real`, with nothing on the input stack.
    pub fn new(table: &'p Table<'p>, real: &'p Stack) -> Self {
        let (frames, slots, input) = (Vec::new(), Vec::new(), Vec::new());
        let mut probe = Probe { table, real, shared_frames: 0, shared_slots: 0, frames, slots, input };
        probe.reset();
        probe
    }

    /// Forgets the trial so far.
    pub fn reset(&mut self) {
        self.share(self.real.top());
        self.input.clear();
    }

    /// Something that is equal for two trials on one stack only if they go on alike.
    pub fn fingerprint(&self) -> (usize, Vec<usize>) {
        let states = self.frames.iter().map(|frame| frame.state.index());
        (self.shared_frames, states.chain(self.slots.iter().map(|&slot| slot as usize)).collect())
    }

    /// What would become of `token` as the next one on the real stack.
    pub fn try_next(&mut self, token: SymbolId) -> Outcome {
        self.reset();
        self.feed(token)
    }

    /// Takes `token`, and then every step that needs no further token. `EOI` is taken as often as it is wanted.
    pub fn feed(&mut self, token: SymbolId) -> Outcome {
        let table = self.table;
        let mut steps = if table.budgeted == 0 { usize::MAX } else { TRIAL_STEPS + self.top() };
        let mut shifted_from = None;
        loop {
            let state = self.state();
            let mut action = table.default_action(state);
            let next = self.input.last().copied().unwrap_or(token);
            if action == Action::Error {
                if let Some(from) = shifted_from.filter(|_| self.input.is_empty() && token != SymbolId::EOI) {
                    return Outcome::Shifted(from);
                }
                action = table.action(state, next);
            }
            match action {
                Action::Shift(edge) => {
                    self.follow(table, table.edge(edge), next);
                    if self.input.pop().is_none() {
                        shifted_from = Some(state);
                    }
                }
                Action::Reduce(reduction) if steps > 0 && self.reduce(reduction) => steps -= 1,
                Action::Accept => return Outcome::Accepted,
                Action::Reduce(_) | Action::Error => return Outcome::Rejected,
            }
        }
    }

    /// False if the head cannot be shifted.
    fn reduce(&mut self, reduction: usize) -> bool {
        let table = self.table;
        let (rule, origin) = table.reduction(reduction);
        let origin = self.locate(origin);
        let length = self.top() - origin;
        let (head, body) = match table.rule(rule) {
            Reduction::Plain(head) => (head, 0..length),
            Reduction::Context { head, left, right } => (head, left..length - right),
            Reduction::ShapedContext { head, shape } => {
                let mut path = ShapePath::default();
                table.shapes().trace(shape, length, &|index| self.frame(origin + 1 + index).symbol, &mut path);
                (head, path.cuts[0]..path.cuts[1])
            }
            Reduction::Rewrite(head) => {
                let below = self.input.len();
                for code in table.lists.list(head) {
                    let symbol = HeadSymbol::resolve(code, length).map(|from| self.frame(origin + 1 + from).symbol);
                    self.input.push(symbol.unwrap_or_else(|new| new));
                }
                self.input[below..].reverse();
                self.pop_to(origin);
                return true;
            }
        };
        for index in (body.end..length).rev() {
            self.input.push(self.frame(origin + 1 + index).symbol);
        }
        self.pop_to(origin + body.start);
        if body.start > 0 {
            self.input.push(head);
            return true;
        }
        let Action::Shift(edge) = table.action(self.state(), head) else { return false };
        self.follow(table, table.edge(edge), head);
        true
    }

    /// Makes this stack the real one up to `index`.
    fn share(&mut self, index: usize) {
        self.shared_frames = index + 1;
        self.shared_slots = self.real.frame(index).slots_end as usize;
        self.frames.clear();
        self.slots.clear();
    }
}

impl Frames for Probe<'_> {
    fn top(&self) -> usize {
        self.shared_frames + self.frames.len() - 1
    }

    fn frame(&self, index: usize) -> Frame {
        index.checked_sub(self.shared_frames).map_or_else(|| self.real.frame(index), |own| self.frames[own])
    }

    fn slot(&self, index: usize) -> u32 {
        index.checked_sub(self.shared_slots).map_or_else(|| self.real.slot(index), |own| self.slots[own])
    }

    fn push_slot(&mut self, origin: u32) {
        self.slots.push(origin);
    }

    fn push_frame(&mut self, frame: Frame) {
        self.frames.push(frame);
    }

    fn pop_to(&mut self, index: usize) {
        match index.checked_sub(self.shared_frames) {
            None => self.share(index),
            Some(own) => {
                self.slots.truncate(self.frames[own].slots_end as usize - self.shared_slots);
                self.frames.truncate(own + 1);
            }
        }
    }
}
