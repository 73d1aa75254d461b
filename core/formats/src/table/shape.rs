//! Shapes: the patterns of alternatives as small NFAs, which tell how a handle has matched.
//!
//! A machine is a DFA, and forgets which way an option or a repetition went. Where an action, a context or a field needs to
//! know, the handle is matched once more against its shape. A *ranked* shape also shows where its parts and rounds begin and
//! end, so that the first of several ways can be told.

use super::{Cells, Lists};
use crate::ids::SymbolId;
use alloc::vec::Vec;

/// A node of a shape. Numbers are the indices of nodes, unless said otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShapeNode {
    /// Takes one symbol that lies in a list of ranges.
    Symbol {
        /// The list.
        ranges: usize,
        /// What follows.
        next: usize,
    },
    /// Goes either way. At equal length the first wins.
    Either(usize, usize),
    /// The same, but the second wins.
    Lazy(usize, usize),
    /// Notes the position with a label.
    Mark {
        /// The label.
        label: usize,
        /// What follows.
        next: usize,
    },
    /// Goes on if the next token lies in a list of ranges.
    Lookahead {
        /// The list.
        ranges: usize,
        /// What follows.
        next: usize,
    },
    /// A part of the pattern begins.
    Open(usize),
    /// The part that began last ends.
    Close(usize),
    /// A round of a repetition begins, which must match some text.
    Round(usize),
    /// A round begins that the repetition cannot do without, and that may therefore be empty.
    NeededRound(usize),
    /// The round that began last ends.
    EndRound {
        /// What follows if it matched some text.
        next: usize,
        /// What follows if it is a needed round and matched none.
        if_empty: usize,
    },
    /// The handle ends here.
    End,
}

impl ShapeNode {
    const CELLS: usize = 2;

    fn cells(self) -> [usize; Self::CELLS] {
        let (tag, first, second) = match self {
            ShapeNode::Symbol { ranges, next } => (0, next, ranges),
            ShapeNode::Either(first, second) => (1, first, second),
            ShapeNode::Open(next) => (2, next, 0),
            ShapeNode::Close(next) => (3, next, 0),
            ShapeNode::Round(next) => (4, next, 0),
            ShapeNode::NeededRound(next) => (5, next, 0),
            ShapeNode::EndRound { next, if_empty } => (6, next, if_empty),
            ShapeNode::Mark { label, next } => (7, next, label),
            ShapeNode::Lookahead { ranges, next } => (8, next, ranges),
            ShapeNode::Lazy(first, second) => (9, first, second),
            ShapeNode::End => (10, 0, 0),
        };
        [first << 4 | tag, second]
    }
}

/// The shape of one pattern.
#[derive(Clone, Copy, Debug)]
pub struct Shape<'t> {
    lists: Cells<'t>,
    nodes: usize,
}

impl<'t> Shape<'t> {
    /// The shape that [`Shape::write`] put at `nodes`.
    pub const fn new(lists: Cells<'t>, nodes: usize) -> Self {
        Shape { lists, nodes }
    }

    /// Adds a shape to `lists`, and returns where it is. It starts at its last node, and ends at its first.
    pub fn write(nodes: &[ShapeNode], lists: &mut Lists) -> usize {
        let mut cells = Vec::new();
        for node in nodes {
            cells.extend(node.cells());
        }
        lists.add(&cells)
    }

    /// The node at which a handle begins.
    pub fn start(&self) -> usize {
        self.size() - 1
    }

    /// The node at `index`.
    #[inline]
    pub fn node(&self, index: usize) -> ShapeNode {
        let at = self.nodes + 1 + index * ShapeNode::CELLS;
        let tagged = self.lists.get(at);
        let first = tagged >> 4;
        let second = self.lists.get(at + 1);
        match tagged & 15 {
            0 => ShapeNode::Symbol { ranges: second, next: first },
            1 => ShapeNode::Either(first, second),
            2 => ShapeNode::Open(first),
            3 => ShapeNode::Close(first),
            4 => ShapeNode::Round(first),
            5 => ShapeNode::NeededRound(first),
            6 => ShapeNode::EndRound { next: first, if_empty: second },
            7 => ShapeNode::Mark { label: second, next: first },
            8 => ShapeNode::Lookahead { ranges: second, next: first },
            9 => ShapeNode::Lazy(first, second),
            _ => ShapeNode::End,
        }
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.lists.get(self.nodes) / ShapeNode::CELLS
    }

    /// The node that follows, if the one at `index` takes `symbol`.
    pub fn after(&self, index: usize, symbol: SymbolId) -> Option<usize> {
        let ShapeNode::Symbol { ranges, next } = self.node(index) else { return None };
        self.holds(ranges, symbol).then_some(next)
    }

    /// Whether `symbol` lies in the list `ranges` of a node.
    #[inline]
    pub fn holds(&self, ranges: usize, symbol: SymbolId) -> bool {
        self.lists.list(ranges).ranges_contain(symbol.index())
    }
}
