//! Transitions, and what they do to the vectored stack.
//!
//! In `list <- "[" item* "]"` the start of the handle is no fixed distance down, so each frame inside the brackets keeps
//! its index in a *slot*. An edge says where the slots of the new frame come from.

use super::{Action, Table};
use crate::ids::StateId;
use alloc::vec::Vec;

/// Where on the stack an open rule began, seen from the top frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Origin {
    /// This many frames down. Most rules have matched a fixed number of symbols at a given point.
    Back(usize),
    /// At the index that the top frame keeps in this slot.
    Slot(usize),
}

impl Origin {
    /// The cell that stands for this origin.
    #[inline]
    pub const fn code(self) -> usize {
        match self {
            Origin::Back(frames) => frames * 2,
            Origin::Slot(slot) => slot * 2 + 1,
        }
    }

    /// The inverse of [`Origin::code`].
    #[inline(always)]
    pub const fn from_code(code: usize) -> Self {
        if code & 1 == 0 { Origin::Back(code / 2) } else { Origin::Slot(code / 2) }
    }
}

/// A transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    /// The state that it leads to.
    pub target: StateId,
    /// A list with one entry for each slot of the target, last slot first. An entry is a list of [`Origin`] codes, of
    /// which the slot takes the oldest; there are several only where a convergence is preferred or forked.
    pub slots: usize,
    /// A list of the [`Origin`]s of the rules that are waiting for those which this edge opens.
    pub parents: usize,
    /// The same in one word.
    pub shortcut: Shortcut,
}

/// What an edge does, in one word. Nearly all edges fill one slot at most and have one parent at most, and for those
/// the parser reads no list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Shortcut(usize);

impl Shortcut {
    const NESTS: usize = 1;
    const FOLDS: usize = 2;
    const NEEDS_LISTS: usize = 4;
    const HAS_PARENT: usize = 8;
    /// The slot's origin code is in the second byte, and the parent's in the third.
    const CODES: usize = 0xff;

    /// The shortcut of an edge with these sources for each slot, and these `parents`.
    pub fn new(slots: &[Vec<Origin>], parents: &[Origin], nests: bool, folds: bool) -> Self {
        let flags = if nests { Self::NESTS } else { 0 } | if folds { Self::FOLDS } else { 0 };
        let fits = |origin: &Origin| matches!(origin, Origin::Slot(0) | Origin::Back(0..128));
        let slot = match slots {
            [] => Some(0),
            [sources] if sources.len() == 1 && fits(&sources[0]) => Some(sources[0].code() << 8),
            _ => None,
        };
        let parent = match parents {
            [] => Some(0),
            [only] if fits(only) && *only != Origin::Back(0) => Some(only.code() << 16 | Self::HAS_PARENT),
            _ => None,
        };
        Shortcut(flags | slot.zip(parent).map_or(Self::NEEDS_LISTS, |(slot, parent)| slot | parent))
    }

    /// The shortcut that [`Shortcut::bits`] came from.
    #[inline(always)]
    pub const fn from_bits(bits: usize) -> Self {
        Shortcut(bits)
    }

    /// The word.
    pub const fn bits(self) -> usize {
        self.0
    }

    /// Whether the edge opens a rule and leaves it open, and so counts towards the depth limit.
    #[inline(always)]
    pub const fn nests(self) -> bool {
        self.0 & Self::NESTS != 0
    }

    /// Whether the target is inside a repetition whose symbols nobody reads, so that they can be folded into one.
    #[inline(always)]
    pub const fn folds(self) -> bool {
        self.0 & Self::FOLDS != 0
    }

    /// Whether only the lists of the [`Edge`] tell its slots and parents.
    #[inline(always)]
    pub const fn needs_lists(self) -> bool {
        self.0 & Self::NEEDS_LISTS != 0
    }

    /// Where the target's slot comes from: the first slot or a fixed distance. Without a slot, it means nothing.
    #[inline(always)]
    pub const fn slot(self) -> Origin {
        Origin::from_code(self.0 >> 8 & Self::CODES)
    }

    /// Where the rule began that waits for those which the edge opens: the first slot or a fixed distance.
    #[inline(always)]
    pub const fn parent(self) -> Option<Origin> {
        if self.0 & Self::HAS_PARENT == 0 { None } else { Some(Origin::from_code(self.0 >> 16)) }
    }
}

impl Edge {
    const CELLS: usize = 3;

    /// Appends this edge to a table.
    pub fn write(self, table: &mut super::TableWriter) -> Action {
        table.edges.extend([self.target.index(), self.slots, self.parents]);
        table.shortcuts.push(self.shortcut.0);
        Action::Shift(table.shortcuts.len() - 1)
    }
}

impl Table<'_> {
    /// The state that the edge of an [`Action::Shift`] leads to.
    #[inline(always)]
    pub const fn target(&self, edge: usize) -> StateId {
        StateId::new(self.edges.get(edge * Edge::CELLS))
    }

    /// The shortcut of that edge.
    #[inline(always)]
    pub const fn shortcut(&self, edge: usize) -> Shortcut {
        Shortcut(self.shortcuts.get(edge))
    }

    /// All of that edge.
    #[inline]
    pub const fn edge(&self, edge: usize) -> Edge {
        let at = edge * Edge::CELLS;
        Edge {
            target: self.target(edge),
            slots: self.edges.get(at + 1),
            parents: self.edges.get(at + 2),
            shortcut: self.shortcut(edge),
        }
    }
}
