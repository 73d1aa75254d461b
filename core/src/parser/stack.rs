//! The vectored stack: states, each with the indices at which its open rules began.

use crate::ground::ids::{StateId, SymbolId};
use crate::ground::table::{Edge, Origin, Table};
use alloc::vec::Vec;

/// One element of the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Frame {
    /// The state.
    pub state: StateId,
    /// The symbol that led to it.
    pub symbol: SymbolId,
    /// How many rules are open, counting those that began here. Set when an edge opens them.
    pub depth: u32,
    /// Where this frame's slots end in the list of all slots. Slot 0 is the last.
    pub slots_end: u32,
}

/// A vectored stack, real or imagined. The bottom frame is never popped.
pub trait Frames {
    /// The index of the top frame.
    fn top(&self) -> usize;
    /// The frame at `index`.
    fn frame(&self, index: usize) -> Frame;
    /// The element at `index` of the list of all slots.
    fn slot(&self, index: usize) -> u32;
    /// Adds a slot for the frame that is about to be pushed.
    fn push_slot(&mut self, origin: u32);
    /// Adds a frame.
    fn push_frame(&mut self, frame: Frame);
    /// Pops frames, with their slots, until `index` is the top.
    fn pop_to(&mut self, index: usize);

    /// The state on top.
    #[inline(always)]
    fn state(&self) -> StateId {
        self.frame(self.top()).state
    }

    /// The index of the frame that `origin` points to.
    #[inline(always)]
    fn locate(&self, origin: Origin) -> usize {
        match origin {
            Origin::Back(frames) => self.top() - frames,
            Origin::Slot(slot) => self.slot(self.frame(self.top()).slots_end as usize - 1 - slot) as usize,
        }
    }

    /// Pushes the target of `edge`.
    #[inline(always)]
    fn follow(&mut self, table: &Table, edge: Edge, symbol: SymbolId) {
        let mut slots_end = self.frame(self.top()).slots_end;
        if edge.slots != 0 {
            for sources in table.lists.list(edge.slots) {
                let mut oldest = usize::MAX;
                for code in table.lists.list(sources) {
                    oldest = oldest.min(self.locate(Origin::from_code(code)));
                }
                self.push_slot(oldest as u32);
                slots_end += 1;
            }
        }
        self.push_frame(Frame { state: edge.target, symbol, depth: 0, slots_end });
    }
}

/// The stack of a running parse.
///
/// It can go back to its last checkpoint. Merged states reduce on tokens that turn out to be wrong, and what could have
/// come instead must be asked of the stack as it was before those reductions.
#[derive(Clone, Debug)]
pub struct Stack {
    frames: Vec<Frame>,
    slots: Vec<u32>,
    /// How many frames are as they were at the checkpoint.
    intact: usize,
    /// What the checkpoint had above the intact frames, top first.
    lost_frames: Vec<Frame>,
    lost_slots: Vec<u32>,
}

impl Stack {
    /// Frames and slots are indexed by `u32`. One edge adds far fewer slots than the margin left here.
    const CAPACITY: usize = 1 << 31;

    /// A stack that holds `start` alone.
    pub fn new(start: StateId) -> Self {
        let mut frames = Vec::with_capacity(32);
        frames.push(Frame { state: start, symbol: SymbolId::EOI, depth: 0, slots_end: 0 });
        Stack { frames, slots: Vec::new(), intact: 1, lost_frames: Vec::new(), lost_slots: Vec::new() }
    }

    /// Whether the stack can take no more.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.frames.len() | self.slots.len() >= Self::CAPACITY
    }

    /// Notes that the rules which `edge` opens begin at the top frame, and returns how many rules are then open.
    #[inline(always)]
    pub fn nest(&mut self, table: &Table, edge: Edge) -> usize {
        let mut outer = 0;
        for code in table.lists.list(edge.parents) {
            outer = outer.max(self.frames[self.locate(Origin::from_code(code))].depth);
        }
        let top = self.top();
        self.frames[top].depth = outer + 1;
        outer as usize + 1
    }

    /// Makes the present the point that [`Stack::rewind`] returns to.
    #[inline(always)]
    pub fn checkpoint(&mut self) {
        self.intact = self.frames.len();
        self.lost_frames.clear();
        self.lost_slots.clear();
    }

    /// Undoes everything since the checkpoint.
    pub fn rewind(&mut self) {
        self.pop_to(self.intact - 1);
        self.frames.extend(self.lost_frames.drain(..).rev());
        self.slots.extend(self.lost_slots.drain(..).rev());
        self.checkpoint();
    }
}

impl Frames for Stack {
    #[inline(always)]
    fn top(&self) -> usize {
        self.frames.len() - 1
    }

    #[inline(always)]
    fn frame(&self, index: usize) -> Frame {
        self.frames[index]
    }

    #[inline(always)]
    fn slot(&self, index: usize) -> u32 {
        self.slots[index]
    }

    #[inline(always)]
    fn push_slot(&mut self, origin: u32) {
        self.slots.push(origin);
    }

    #[inline(always)]
    fn push_frame(&mut self, frame: Frame) {
        self.frames.push(frame);
    }

    #[inline(always)]
    fn pop_to(&mut self, index: usize) {
        while self.intact > index + 1 {
            self.intact -= 1;
            let (lost, below) = (self.frames[self.intact], self.frames[self.intact - 1]);
            self.lost_frames.push(lost);
            for slot in (below.slots_end..lost.slots_end).rev() {
                self.lost_slots.push(self.slots[slot as usize]);
            }
        }
        self.slots.truncate(self.frames[index].slots_end as usize);
        self.frames.truncate(index + 1);
    }
}
