//! Outlines: patterns as NFAs that still show where their parts begin and end, so that two matches can be ranked.

use super::{Cells, Lists};
use crate::ids::SymbolId;
use alloc::vec::Vec;

/// A node of an outline. Numbers are the indices of nodes, unless said otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutlineNode {
    /// Takes one symbol that lies in a list of ranges.
    Symbol {
        /// The list.
        ranges: usize,
        /// What follows.
        next: usize,
    },
    /// Goes either way. At equal length the first wins.
    Either(usize, usize),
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

impl OutlineNode {
    const CELLS: usize = 2;

    fn cells(self) -> [usize; Self::CELLS] {
        let (tag, first, second) = match self {
            OutlineNode::Symbol { ranges, next } => (0, next, ranges),
            OutlineNode::Either(first, second) => (1, first, second),
            OutlineNode::Open(next) => (2, next, 0),
            OutlineNode::Close(next) => (3, next, 0),
            OutlineNode::Round(next) => (4, next, 0),
            OutlineNode::NeededRound(next) => (5, next, 0),
            OutlineNode::EndRound { next, if_empty } => (6, next, if_empty),
            OutlineNode::End => (7, 0, 0),
        };
        [first << 3 | tag, second]
    }
}

/// The outline of one pattern.
#[derive(Clone, Copy, Debug)]
pub struct Outline<'t> {
    lists: Cells<'t>,
    nodes: usize,
}

impl<'t> Outline<'t> {
    /// The outline that [`Outline::write`] put at `nodes`.
    pub const fn new(lists: Cells<'t>, nodes: usize) -> Self {
        Outline { lists, nodes }
    }

    /// Adds an outline to `lists`, and returns where it is. It starts at its last node.
    pub fn write(nodes: &[OutlineNode], lists: &mut Lists) -> usize {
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
    pub fn node(&self, index: usize) -> OutlineNode {
        let at = self.nodes + 1 + index * OutlineNode::CELLS;
        let tagged = self.lists.get(at);
        let first = tagged >> 3;
        let second = self.lists.get(at + 1);
        match tagged & 7 {
            0 => OutlineNode::Symbol { ranges: second, next: first },
            1 => OutlineNode::Either(first, second),
            2 => OutlineNode::Open(first),
            3 => OutlineNode::Close(first),
            4 => OutlineNode::Round(first),
            5 => OutlineNode::NeededRound(first),
            6 => OutlineNode::EndRound { next: first, if_empty: second },
            _ => OutlineNode::End,
        }
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.lists.get(self.nodes) / OutlineNode::CELLS
    }

    /// The node that follows, if the one at `index` takes `symbol`.
    pub fn after(&self, index: usize, symbol: SymbolId) -> Option<usize> {
        let OutlineNode::Symbol { ranges, next } = self.node(index) else { return None };
        self.lists.list(ranges).ranges_contain(symbol.index()).then_some(next)
    }
}
