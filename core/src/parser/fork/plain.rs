//! The first try at a fork, with no graph: a few plain stacks, each with its own log.
//!
//! Most forks end within a few tokens, with all readings but one dead. The stacks give up at anything else, such as
//! two readings that meet or an error, and the graph then starts from the same tokens.

use super::Move;
use super::graph::View;
use super::unwinding::{Stop, Unwindings};
use alloc::vec::Vec;
use bistack_formats::ids::{StateId, SymbolId};
use bistack_formats::table::{Action, Origin};

const MAX_READINGS: usize = 8;
/// The most moves in one log. It bounds both the copying and the work that the graph may have to do again.
const MAX_MOVES: usize = 256;
/// How many moves a reading makes before it leaps down the real stack.
const MOVES_BEFORE_LEAP: usize = 96;

/// A frame above the real stack.
#[derive(Clone, Copy, Debug)]
struct Frame {
    state: StateId,
    edge: u32,
    /// Its first slot, if that is known.
    origin: Option<u32>,
    /// The length of the log after the move that pushed it.
    moves: u32,
}

#[derive(Clone, Debug, Default)]
struct Reading {
    /// The index of the highest real frame that it still has.
    base: usize,
    frames: Vec<Frame>,
    state: StateId,
    log: Vec<Move>,
    /// The action that it takes at the fork where it has just divided from another.
    chosen: Option<Action>,
    /// Whether it has leapt down the real stack, so that its log lacks some moves.
    has_leapt: bool,
    /// Whether it makes each move, however many there are.
    is_thorough: bool,
    /// How many operators it has reduced, in a table with `#[nonassoc]`. With two, only the graph can tell that they fit.
    operators: usize,
}

/// What a token has shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Survivors {
    Several,
    One,
    /// The graph has to tell.
    Unclear,
}

#[derive(Clone, Debug, Default)]
pub struct PlainStacks {
    /// The first `alive` are in use. The others are kept for their buffers.
    readings: Vec<Reading>,
    alive: usize,
    /// The tokens of this fork.
    tokens: Vec<SymbolId>,
    unwindings: Unwindings,
}

impl Reading {
    /// The index of the frame that `origin` of the top points to.
    fn locate(&self, view: &View, origin: Origin) -> Option<usize> {
        match (origin, self.frames.last()) {
            (Origin::Back(frames), _) => Some(self.base + self.frames.len() - frames),
            (Origin::Slot(0), Some(top)) => top.origin.map(|origin| origin as usize),
            (Origin::Slot(slot), Some(_)) => self.locate_further(view, slot),
            (Origin::Slot(slot), None) => real_slot(view, self.base, slot),
        }
    }

    /// The same for a slot that no frame here keeps. It goes back along the edges.
    fn locate_further(&self, view: &View, mut slot: usize) -> Option<usize> {
        for (below, frame) in self.frames.iter().enumerate().rev() {
            match only_source(view, frame.edge as usize, slot)? {
                Origin::Back(frames) => return Some(self.base + below - frames),
                Origin::Slot(source) => slot = source,
            }
        }
        real_slot(view, self.base, slot)
    }

    /// Pushes a frame along `edge`, by `made`.
    fn push(&mut self, view: &View, edge: usize, made: Move) {
        let shortcut = view.table.shortcut(edge);
        let source = if shortcut.needs_lists() { only_source(view, edge, 0) } else { Some(shortcut.slot()) };
        let origin = source.and_then(|source| self.locate(view, source)).map(|origin| origin as u32);

        self.state = view.table.target(edge);
        self.log.push(made);
        self.frames.push(Frame { state: self.state, edge: edge as u32, origin, moves: self.log.len() as u32 });
    }

    /// `None` if it cannot tell how.
    fn reduce(&mut self, view: &View, reduction: usize) -> Option<()> {
        let reduce = view.table.reduction(reduction);
        if self.is_too_long() {
            return None;
        }
        let origin = self.locate(view, reduce.origin)?;
        let length = self.base + self.frames.len() - origin;

        // A reading that breaks the levels is never left alone, unless `#[nonassoc]` ends the one that keeps to them.
        if view.forks.has_nonassoc && view.forks.operator(reduce.rule).is_some() {
            self.operators += 1;
        }

        self.base = self.base.min(origin);
        self.frames.truncate(origin - self.base);
        let state = self.frames.last().map_or_else(|| view.base.state(origin), |top| top.state);
        let Action::Shift(edge) = view.table.action(state, reduce.head) else { return None };
        self.push(view, edge, Move::Reduce { reduction, length });
        Some(())
    }

    /// Makes the reductions before `token` that it has no choice about. It has one frame above the real stack.
    fn unwind(&mut self, view: &View, token: SymbolId, unwindings: &mut Unwindings) -> Option<()> {
        self.has_leapt = true;
        let mut has_gone_on = Some(());
        while has_gone_on.is_some() {
            if let [top] = self.frames[..] {
                self.log.clear();
                if let Some(later) = unwindings.pass(view, Stop { base: self.base, edge: top.edge as usize }, token) {
                    self.base = later.base;
                    self.frames.clear();
                    self.push(view, later.edge, Move::Shift(later.edge));
                }
            }
            let Action::Reduce(reduction) = self.action(view, token) else { break };
            has_gone_on = self.reduce(view, reduction);
        }
        unwindings.finish(view, token);
        has_gone_on
    }

    fn is_too_long(&self) -> bool {
        self.log.len() >= MAX_MOVES && !self.is_thorough
    }

    fn action(&self, view: &View, token: SymbolId) -> Action {
        match view.table.default_action(self.state) {
            Action::Error => view.table.action(self.state, token),
            action => action,
        }
    }

    /// Whether the two may go on alike for good: they have the same stack, or are in the same round of one list.
    fn meets(&self, view: &View, other: &Reading) -> bool {
        let is_in_list = |reading: &Reading| {
            reading.frames.last().filter(|top| view.table.edge(top.edge as usize).slots != 0).map(|top| top.origin)
        };
        let states = |frame: &Frame| frame.state;
        self.state == other.state
            && (is_in_list(self).is_some() && is_in_list(self) == is_in_list(other)
                || self.base == other.base && self.frames.iter().map(states).eq(other.frames.iter().map(states)))
    }
}

fn real_slot(view: &View, frame: usize, slot: usize) -> Option<usize> {
    (!view.forks.is_uncertain(view.base.state(frame), slot)).then(|| view.base.slot(frame, slot))
}

/// Where `slot` of the target of `edge` comes from, if there is such a slot and it has one source.
fn only_source(view: &View, edge: usize, slot: usize) -> Option<Origin> {
    let mut slots = view.table.lists.list(view.table.edge(edge).slots);
    let place = slots.len().checked_sub(slot + 1)?;
    let mut sources = view.table.lists.list(slots.nth(place)?);
    if sources.len() == 1 { sources.next().map(Origin::from_code) } else { None }
}

impl PlainStacks {
    /// Starts with the real stack as the only reading. The table must hand nothing back.
    pub fn open(&mut self, view: &View) {
        if self.readings.is_empty() {
            self.readings.resize_with(MAX_READINGS, Reading::default);
        }
        self.alive = 1;
        self.tokens.clear();

        let reading = &mut self.readings[0];
        reading.base = view.base.top();
        reading.state = view.base.state(reading.base);
        reading.chosen = None;
        reading.has_leapt = false;
        reading.is_thorough = false;
        reading.operators = 0;
        reading.frames.clear();
        reading.log.clear();
    }

    pub fn feed(&mut self, view: &View, token: SymbolId) -> Survivors {
        self.tokens.push(token);
        let mut survivors = self.try_feed(view, token);
        // The log is made again in full. The frames that it takes off the stack pay for that.
        if survivors == Some(Survivors::One) && self.readings[0].has_leapt {
            let tokens = core::mem::take(&mut self.tokens);
            self.open(view);
            self.readings[0].is_thorough = true;
            tokens.iter().for_each(|&token| survivors = self.try_feed(view, token));
        }
        survivors.unwrap_or(Survivors::Unclear)
    }

    /// Writes the log of the one reading that is left, with its next move last.
    pub fn write_log(&self, view: &View, moves: &mut Vec<Move>) {
        let Reading { frames, log, .. } = &self.readings[0];
        let mut end = log.len();
        for frame in frames.iter().rev().filter(|frame| view.table.shortcut(frame.edge as usize).folds()) {
            moves.extend(log[frame.moves as usize..end].iter().rev());
            moves.push(Move::Fold);
            end = frame.moves as usize;
        }
        moves.extend(log[..end].iter().rev());
    }

    fn try_feed(&mut self, view: &View, token: SymbolId) -> Option<Survivors> {
        let mut index = 0;
        while index < self.alive {
            if self.advance(view, index, token)? {
                index += 1;
            } else {
                self.alive -= 1;
                self.readings.swap(index, self.alive);
            }
        }
        if self.alive == 1 {
            let most_operators = usize::from(!view.forks.needs_edges);
            return (self.readings[0].operators <= most_operators).then_some(Survivors::One);
        } else if self.alive == 0 || token == SymbolId::EOI {
            return None;
        }

        let readings = &mut self.readings[..self.alive];
        for reading in readings.iter_mut() {
            while let Action::Reduce(reduction) = view.table.default_action(reading.state) {
                reading.reduce(view, reduction)?;
            }
        }
        let meets_earlier =
            |index: usize| readings[..index].iter().any(|earlier| earlier.meets(view, &readings[index]));
        (!(1..readings.len()).any(meets_earlier)).then_some(Survivors::Several)
    }

    /// Takes the reading at `index` past `token`. False if it dies.
    fn advance(&mut self, view: &View, index: usize, token: SymbolId) -> Option<bool> {
        loop {
            let reading = &mut self.readings[index];
            match reading.chosen.take().unwrap_or_else(|| reading.action(view, token)) {
                Action::Reduce(reduction) => {
                    let base = reading.base;
                    reading.reduce(view, reduction)?;
                    if reading.base < base && reading.log.len() > MOVES_BEFORE_LEAP && !reading.is_thorough {
                        reading.unwind(view, token, &mut self.unwindings)?;
                    }
                }
                Action::Fork => self.divide(view, index, token)?,
                Action::Shift(_) if token == SymbolId::EOI || reading.is_too_long() => return None,
                Action::Shift(edge) => {
                    reading.push(view, edge, Move::Shift(edge));
                    return Some(true);
                }
                Action::Accept => {
                    reading.log.push(Move::Accept);
                    return Some(true);
                }
                Action::Error => return Some(false),
            }
        }
    }

    /// Gives each action of a forked cell a reading.
    fn divide(&mut self, view: &View, index: usize, token: SymbolId) -> Option<()> {
        let mut actions = view.forks.actions(self.readings[index].state, token);
        self.readings[index].chosen = actions.next();
        for action in actions {
            let (in_use, spare) = self.readings.split_at_mut(self.alive);
            let (original, copy) = (&in_use[index], spare.first_mut()?);
            copy.base = original.base;
            copy.state = original.state;
            copy.has_leapt = original.has_leapt;
            copy.is_thorough = original.is_thorough;
            copy.operators = original.operators;
            copy.frames.clone_from(&original.frames);
            copy.log.clone_from(&original.log);
            copy.chosen = Some(action);
            self.alive += 1;
        }
        Some(())
    }
}
