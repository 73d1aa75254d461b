//! What the resolver asks of the real stack, in terms that hold at any depth, and for a list of any length.
//!
//! A frame is named by its distance from an *anchor*. The top is one. So is a frame far below that a slot points to, such as
//! the start of a long list. How far that is does not matter, unless the frames between are read or taken off.

use super::{Base, Move};
use crate::symbol::Symbol;
use alloc::vec::Vec;
use bistack_formats::ids::StateId;
use core::cell::RefCell;

const ANCHORS: usize = 4;
/// How many frames above an anchor, and below it, go by it.
const ABOVE: usize = 7;
const BELOW: usize = 24;
const NAMES: usize = ABOVE + 1 + BELOW;
/// The answer for a frame that becomes an anchor.
const FAR: u32 = u32::MAX;

/// The numbers are the names of frames, and a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    State(u8),
    Symbol(u8),
    Slot(u8, u16),
    /// Which token comes next.
    Token,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Anchors {
    /// The first `count` are in use. They descend, and no frame is near two of them.
    frames: [usize; ANCHORS],
    count: usize,
}

impl Anchors {
    pub fn new(top: usize) -> Self {
        Anchors { frames: [top; ANCHORS], count: 1 }
    }

    fn name(&self, frame: usize) -> Option<u8> {
        let name = |index: usize| {
            let depth = (self.frames[index] + ABOVE).checked_sub(frame)?;
            (depth < NAMES).then_some((index * NAMES + depth) as u8)
        };
        (0..self.count).find_map(name)
    }

    fn frame(&self, name: u8) -> Option<usize> {
        (self.frames[usize::from(name) / NAMES] + ABOVE).checked_sub(usize::from(name) % NAMES)
    }

    /// What `base` says to `question`. `None` if that has no name.
    #[inline]
    pub fn answer(&mut self, base: &dyn Base, question: Question) -> Option<u32> {
        match question {
            Question::State(name) => Some(base.state(self.frame(name)?).index() as u32),
            Question::Symbol(name) => {
                // Of its span only counts whether it is empty. Nothing is asked below the lowest symbol.
                let frame = self.frame(name)?;
                let symbol = base.symbol(frame);
                Some(
                    (symbol.id.index() as u32) << 2
                        | u32::from(symbol.start == symbol.end) << 1
                        | u32::from(frame == 1),
                )
            }
            Question::Slot(name, slot) => self.origin(base.slot(self.frame(name)?, slot.into())),
            Question::Token => None,
        }
    }

    fn origin(&mut self, frame: usize) -> Option<u32> {
        if let Some(name) = self.name(frame) {
            return Some(name.into());
        }
        // The gap shows in the names: a walk from one anchor to the next comes to a frame that has none.
        if frame + NAMES >= self.frames[self.count - 1] || self.count == ANCHORS {
            return None;
        }
        self.frames[self.count] = frame;
        self.count += 1;
        Some(FAR)
    }
}

/// The questions of one fork, each once and in order, with their answers.
#[derive(Clone, Debug, Default)]
pub struct Record {
    pub answers: Vec<(Question, u32)>,
    /// Whether the fork has depended on nothing else so far.
    pub is_complete: bool,
    anchors: Anchors,
    /// For each name, whether the state has been asked for, and whether the symbol has.
    asked: [u128; 2],
}

impl Record {
    pub fn begin(&mut self, top: usize) {
        self.answers.clear();
        self.is_complete = true;
        self.anchors = Anchors::new(top);
        self.asked = [0; 2];
    }

    /// Whether `log`, whose next move is the last, holds for each fork with these answers. The length of a long list does not.
    pub fn decides(&self, log: &[Move]) -> bool {
        let mut room = Some(BELOW);
        for step in log.iter().rev() {
            room = match *step {
                Move::Shift(_) => room.map(|room| room + 1),
                Move::Reduce { length, .. } => room.and_then(|room| Some(room.checked_sub(length)? + 1)),
                Move::Fold | Move::Accept => room,
            };
        }
        self.is_complete && room.is_some()
    }

    fn note(&mut self, base: &dyn Base, frame: usize, ask: &dyn Fn(u8) -> Question) {
        let Some(name) = self.anchors.name(frame) else { return self.is_complete = false };
        let question = ask(name);
        let is_repeat = match question {
            Question::Slot(..) => self.answers.iter().any(|known| known.0 == question),
            _ => {
                let asked = &mut self.asked[usize::from(matches!(question, Question::Symbol(_)))];
                core::mem::replace(asked, *asked | 1 << name) >> name & 1 == 1
            }
        };
        if !is_repeat {
            match self.anchors.answer(base, question) {
                Some(answer) => self.answers.push((question, answer)),
                None => self.is_complete = false,
            }
        }
    }
}

/// A stack that writes down what it is asked.
pub struct Recording<'r> {
    pub base: &'r dyn Base,
    pub record: RefCell<Record>,
}

impl Base for Recording<'_> {
    fn top(&self) -> usize {
        self.base.top()
    }

    fn state(&self, frame: usize) -> StateId {
        self.record.borrow_mut().note(self.base, frame, &Question::State);
        self.base.state(frame)
    }

    fn symbol(&self, frame: usize) -> Symbol {
        self.record.borrow_mut().note(self.base, frame, &Question::Symbol);
        self.base.symbol(frame)
    }

    fn slot(&self, frame: usize, slot: usize) -> usize {
        match u16::try_from(slot) {
            Ok(slot) => self.record.borrow_mut().note(self.base, frame, &|name| Question::Slot(name, slot)),
            Err(_) => self.pass_over(),
        }
        self.base.slot(frame, slot)
    }

    fn pass_over(&self) {
        self.record.borrow_mut().is_complete = false;
    }
}
