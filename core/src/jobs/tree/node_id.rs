//! Which node of a tree is meant. An entry that is a gap or a run holds several.

use core::num::NonZeroUsize;

/// Ids are in postorder. One is two words, also in an `Option`, so that a call returns it in registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NodeId {
    /// The entry at 0 is no node.
    index: NonZeroUsize,
    /// From the high bits down: its offset, and a byte each for the nodes below it and above it in its round.
    place: u64,
}

impl NodeId {
    /// The node of the entry at `index`, or the first if that is a gap.
    #[inline]
    pub fn new(index: usize) -> Self {
        NodeId::within(index, 0, 0)
    }

    /// The highest node that starts at `offset` in the entry at `index`, and that has `below` nodes of that entry under it.
    #[inline]
    pub fn within(index: usize, offset: usize, below: u8) -> Self {
        let index = NonZeroUsize::new(index).expect("the first entry is no node");
        NodeId { index, place: (offset as u64) << 16 | u64::from(below) << 8 }
    }

    /// Its entry.
    #[inline]
    pub fn index(self) -> usize {
        self.index.get()
    }

    /// In a gap or a run, how far into it the node starts. Otherwise 0.
    #[inline]
    pub fn offset(self) -> usize {
        (self.place >> 16) as usize
    }

    /// In a run, how many nodes of its round lie below it. Otherwise 0.
    #[inline]
    pub fn below(self) -> u8 {
        (self.place >> 8) as u8
    }

    /// The same for those above it.
    #[inline]
    pub fn above(self) -> u8 {
        self.place as u8
    }

    /// The node of the same round that has `below` nodes under it.
    #[inline]
    pub fn with_below(self, below: u8) -> Self {
        let above = self.below() + self.above() - below;
        NodeId { place: self.place & !0xffff | u64::from(below) << 8 | u64::from(above), ..self }
    }
}
