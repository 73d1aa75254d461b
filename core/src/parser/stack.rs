//! The vectored stack: a frame for each symbol, with the indices at which its open rules began.
//!
//! The top frame is kept apart, in a [`Top`], and is stored only when another is pushed on it. So a chain of reductions
//! writes no frame, and going back to before the chain takes no more than the old top.

use super::Driver;
use super::probe_fork::Forking;
use crate::symbol::{Symbol, cover};
use alloc::boxed::Box;
use alloc::vec::Vec;
use bistack_formats::ids::{StateId, SymbolId};
use bistack_formats::table::{Origin, Shortcut, Table};
use core::ops::Range;

/// One element of the stack.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Frame {
    /// The state.
    pub state: StateId,
    /// The symbol that led to it.
    pub symbol: SymbolId,
    /// Its first slot, if the state has one.
    pub origin: u32,
    /// How many rules are open, counting those that begin with its symbol. 0 if none of those is open.
    pub depth: u32,
}

/// A frame and its index.
#[derive(Clone, Copy, Debug, Default)]
pub struct Top {
    /// The frame.
    pub frame: Frame,
    /// How many frames lie below it.
    pub height: usize,
}

/// All of a stack but its top frame. It may be real or imagined.
pub trait Frames: Sized {
    /// The frame at `index`, which is below the top.
    fn frame(&self, index: usize) -> Frame;
    /// Stores `top`, so that another frame can lie on it. False if the stack can take no more.
    fn store(&mut self, top: Top) -> bool;
    /// A slot beyond the first. Those of all frames are numbered in one row, by `slot_index`.
    fn further_slot(&self, index: usize) -> u32;
    /// Sets such a slot.
    fn set_further_slot(&mut self, index: usize, origin: u32);

    /// The symbols of the frames in `range`. An imagined stack has none.
    #[inline(always)]
    fn symbols(&self, _range: Range<usize>) -> &[Symbol] {
        &[]
    }

    /// Sets the symbol of the frame at `index`.
    #[inline(always)]
    fn set_symbol(&mut self, _index: usize, _symbol: Symbol) {}

    /// Notes that the parser is about to read a token at `top`.
    #[inline(always)]
    fn mark(&mut self, _top: Top) {}

    /// Saves the frames from `index` up as they were at the mark, since they are about to be written over.
    #[inline(always)]
    fn preserve(&mut self, _index: usize, _table: &Table) {}

    /// The stack, if it is a real one.
    #[inline(always)]
    fn as_real(&self) -> Option<&Stack> {
        None
    }

    /// `machine`, if its stack is a real one.
    #[inline(always)]
    fn as_driver<'m, 't>(_machine: &'m mut super::Machine<'t, Self>) -> Option<&'m mut Driver<'t>> {
        None
    }

    /// The index of the frame that `origin` points to, seen from `from`.
    #[inline(always)]
    fn locate(&self, table: &Table, from: Top, origin: Origin) -> usize {
        match origin {
            Origin::Back(frames) => from.height - frames,
            Origin::Slot(slot) if slot == 0 || table.further_slots == 0 => from.frame.origin as usize,
            Origin::Slot(slot) => self.further_slot(slot_index(table, from.height, slot)) as usize,
        }
    }

    /// The stored frame at `index`, as the top.
    #[inline(always)]
    fn stored(&self, index: usize) -> Top {
        Top { frame: self.frame(index), height: index }
    }

    /// The top after `symbol` is pushed along `edge` on `source`, which is stored.
    #[inline(always)]
    fn follow(&mut self, table: &Table, source: Top, edge: usize, symbol: SymbolId) -> Top {
        let shortcut = table.shortcut(edge);
        let (origin, depth) = match shortcut.needs_lists() {
            false => self.follow_shortcut(source, shortcut),
            true => self.follow_lists(table, source, edge),
        };
        Top { frame: Frame { state: table.target(edge), symbol, origin, depth }, height: source.height + 1 }
    }

    /// The first slot and the depth of the frame that an edge with `shortcut` pushes on `source`, which is stored.
    #[inline(always)]
    fn follow_shortcut(&self, source: Top, shortcut: Shortcut) -> (u32, u32) {
        let locate = |origin| match origin {
            Origin::Back(frames) => source.height - frames,
            Origin::Slot(_) => source.frame.origin as usize,
        };
        // The depth of a rule is in the frame of its first symbol. That of the bottom frame is 0.
        let outer = || shortcut.parent().map_or(0, |parent| locate(parent) + 1);
        let depth = if shortcut.nests() { self.frame(outer()).depth + 1 } else { 0 };
        (locate(shortcut.slot()) as u32, depth)
    }

    /// The same for any edge. It also fills the further slots.
    #[inline(never)]
    fn follow_lists(&mut self, table: &Table, source: Top, edge: usize) -> (u32, u32) {
        let edge = table.edge(edge);
        let slots = table.lists.list(edge.slots).map(|sources| table.lists.list(sources));
        if slots.len() > 1 {
            self.preserve(source.height + 1, table);
        }
        let first = self.fill_slots(table, source, slots);
        let parents = table.lists.list(edge.parents);
        (first, if edge.shortcut.nests() { self.depth_inside(table, source, parents) } else { 0 })
    }

    /// Fills the further slots of the frame on `source`, and returns its first. Each of `slots`, from the last to the
    /// first, is the oldest of some origins, which are given by their codes.
    #[inline(always)]
    fn fill_slots(
        &mut self,
        table: &Table,
        source: Top,
        slots: impl ExactSizeIterator<Item = impl Iterator<Item = usize>>,
    ) -> u32 {
        // Without a slot it is the frame below, as it is after a shortcut.
        let mut first = source.height as u32;
        let mut slot = slots.len();
        for codes in slots {
            slot -= 1;
            let mut oldest = source.height;
            for code in codes {
                oldest = oldest.min(self.locate(table, source, Origin::from_code(code)));
            }
            match slot {
                0 => first = oldest as u32,
                _ => self.set_further_slot(slot_index(table, source.height + 1, slot), oldest as u32),
            }
        }
        first
    }

    /// The depth of a rule that opens on `source`, inside those whose origins have the codes `parents`.
    #[inline(always)]
    fn depth_inside(&self, table: &Table, source: Top, parents: impl Iterator<Item = usize>) -> u32 {
        let mut outer = 0;
        for code in parents {
            let parent = self.locate(table, source, Origin::from_code(code));
            outer = outer.max(self.frame(source.height.min(parent + 1)).depth);
        }
        outer + 1
    }

    /// The bytes that the symbols above `origin` and up to `last` cover.
    #[inline(always)]
    fn span(&self, table: &Table, origin: usize, last: usize) -> Range<usize> {
        match self.symbols(origin..last + 1) {
            [_, first, .., last] | [_, first @ last] if first.is_solid() && last.is_solid() && table.rewrites == 0 => {
                first.start..last.end
            }
            [before, handle @ ..] => ragged_span(handle, before.end),
            [] => 0..0,
        }
    }

    /// Makes one symbol of all but the first that the only open rule has matched, and returns the new height.
    ///
    /// The first stays, as its frame holds the depth of the rule.
    #[inline(always)]
    fn fold(&mut self, table: &Table, top: Top) -> usize {
        let first = top.frame.origin as usize + 1;
        if top.height <= first + 1 {
            return top.height;
        }
        let Range { start, end } = self.span(table, first, top.height);
        self.set_symbol(first + 1, Symbol { id: top.frame.symbol, made_up: true, start, end });
        first + 1
    }
}

#[inline(never)]
fn ragged_span(handle: &[Symbol], before: usize) -> Range<usize> {
    cover(handle, before)
}

/// Where `slot`, which is not the first, of the frame at `index` is among all further slots.
#[inline(always)]
pub(super) fn slot_index(table: &Table, index: usize, slot: usize) -> usize {
    index * table.further_slots + slot - 1
}

/// The stack of a running parse.
///
/// It can go back to its mark. Merged states reduce on tokens that turn out to be wrong, and what could have come instead
/// must be asked of the stack as it was before those reductions.
#[derive(Clone, Debug)]
pub struct Stack {
    /// Room for frames. What lies at or above the top is stale.
    pub(super) frames: Vec<Frame>,
    /// The symbol of each frame, the top included, so with room for one more. The bottom one is empty, where the parse began.
    pub(super) symbols: Vec<Symbol>,
    further_slots: Vec<u32>,
    /// How much room direct code may ask for, if it does not count depth.
    pub(super) free_room: usize,
    /// The top when the last token was read.
    mark: Top,
    /// How many frames are as they were then.
    intact: usize,
    /// The frames of that time above those, the highest first, and their further slots.
    lost_frames: Vec<Frame>,
    lost_slots: Vec<u32>,
    /// The resolver, if the table forks.
    pub(super) forking: Option<Box<dyn Forking>>,
    /// Whether that is ahead of this stack. The contextual scanner asks for each token, and this spares it a call.
    pub(super) has_open_fork: bool,
}

impl Stack {
    /// Slots hold indices of frames as `u32`.
    const CAPACITY: usize = 1 << 31;
    const FIRST_ROOM: usize = 32;

    /// The stack under `bottom`, for a parse that begins at byte `position`.
    pub(super) fn new(bottom: Top, position: usize) -> Self {
        Stack {
            frames: alloc::vec![bottom.frame; Self::FIRST_ROOM],
            symbols: alloc::vec![Symbol::new(SymbolId::EOI, position, position); Self::FIRST_ROOM + 1],
            further_slots: Vec::new(),
            free_room: Self::CAPACITY,
            mark: bottom,
            intact: 1,
            lost_frames: Vec::new(),
            lost_slots: Vec::new(),
            forking: None,
            has_open_fork: false,
        }
    }

    /// Undoes what has happened to the frames since the mark, and returns the top of that time.
    pub(super) fn rewind(&mut self, table: &Table) -> Top {
        while self.intact <= self.mark.height {
            let lost = self.lost_frames.pop().unwrap_or_default();
            if let Some(frame) = self.frames.get_mut(self.intact) {
                *frame = lost;
            }
            for slot in (1..=table.further_slots).rev() {
                let origin = self.lost_slots.pop().unwrap_or_default();
                self.set_further_slot(slot_index(table, self.intact, slot), origin);
            }
            self.intact += 1;
        }
        self.mark
    }

    /// Makes room for a frame at `height`. False if the stack can take no more.
    #[cold]
    #[inline(never)]
    pub(super) fn grow_to(&mut self, height: usize) -> bool {
        let room = (height + 1).next_power_of_two();
        if room <= Self::CAPACITY {
            self.frames.resize(room, Frame::default());
            self.symbols.resize(room + 1, self.symbols[0]);
        }
        room <= Self::CAPACITY
    }

    #[cold]
    fn add_further_slot(&mut self, index: usize, origin: u32) {
        self.further_slots.resize(2 * index + 1, 0);
        self.further_slots[index] = origin;
    }

    #[inline(never)]
    fn save_down_to(&mut self, index: usize, table: &Table) {
        if self.intact > self.mark.height {
            self.lost_frames.clear();
            self.lost_slots.clear();
        }
        while self.intact > index {
            self.intact -= 1;
            // The top of that time is in the mark, and need not have had room among the frames.
            self.lost_frames.push(self.frames.get(self.intact).copied().unwrap_or_default());
            for slot in 1..=table.further_slots {
                self.lost_slots.push(self.further_slot(slot_index(table, self.intact, slot)));
            }
        }
    }
}

impl Frames for Stack {
    #[inline(always)]
    fn frame(&self, index: usize) -> Frame {
        self.frames[index]
    }

    #[inline(always)]
    fn store(&mut self, top: Top) -> bool {
        if let Some(frame) = self.frames.get_mut(top.height) {
            *frame = top.frame;
        } else if self.grow_to(top.height) {
            self.frames[top.height] = top.frame;
        } else {
            return false;
        }
        true
    }

    #[inline]
    fn further_slot(&self, index: usize) -> u32 {
        self.further_slots.get(index).copied().unwrap_or(0)
    }

    #[inline(always)]
    fn set_further_slot(&mut self, index: usize, origin: u32) {
        match self.further_slots.get_mut(index) {
            Some(slot) => *slot = origin,
            None => self.add_further_slot(index, origin),
        }
    }

    #[inline(always)]
    fn symbols(&self, range: Range<usize>) -> &[Symbol] {
        &self.symbols[range]
    }

    #[inline(always)]
    fn set_symbol(&mut self, index: usize, symbol: Symbol) {
        self.symbols[index] = symbol;
    }

    #[inline(always)]
    fn mark(&mut self, top: Top) {
        self.mark = top;
        self.intact = top.height + 1;
    }

    #[inline(always)]
    fn preserve(&mut self, index: usize, table: &Table) {
        if index < self.intact {
            self.save_down_to(index, table);
        }
    }

    #[inline(always)]
    fn as_real(&self) -> Option<&Stack> {
        Some(self)
    }

    #[inline(always)]
    fn as_driver<'m, 't>(machine: &'m mut Driver<'t>) -> Option<&'m mut Driver<'t>> {
        Some(machine)
    }
}
