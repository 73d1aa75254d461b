//! The leftmost way of a handle through its shape.

use super::{Shape, ShapeNode};
use crate::ids::SymbolId;
use alloc::vec::Vec;

/// The symbols that are matched against a shape.
#[derive(Clone, Copy)]
pub struct Subject<'s> {
    /// How many there are.
    pub length: usize,
    /// The one at an index.
    pub symbol: &'s dyn Fn(usize) -> SymbolId,
    /// The first token from an index on. With none, every lookahead holds.
    pub next_token: Option<&'s dyn Fn(usize) -> SymbolId>,
}

impl<'s> Subject<'s> {
    /// Symbols for which every lookahead holds.
    #[inline]
    pub fn new(length: usize, symbol: &'s dyn Fn(usize) -> SymbolId) -> Self {
        Subject { length, symbol, next_token: None }
    }
}

/// A [`ShapeNode::Mark`] that a way has passed.
#[derive(Clone, Copy, Debug)]
pub struct Passed {
    /// Its label.
    pub label: usize,
    /// How many symbols came before it.
    pub position: usize,
}

/// The way that a handle takes through a shape. Its buffers are kept for the next handle.
#[derive(Clone, Debug, Default)]
pub struct ShapePath {
    /// For each [`ShapeNode::Either`] passed, whether the first way was taken.
    pub forks: Vec<bool>,
    /// The marks passed.
    pub marks: Vec<Passed>,
    /// Room for a tracer, which finds the way by tables and notes a set of nodes at each symbol.
    pub sets: Vec<u8>,
    untried: Vec<Untried>,
    /// One bit for each position and node already tried, which keeps the search linear in the handle.
    tried: Vec<u64>,
}

#[derive(Clone, Copy, Debug)]
struct Untried {
    node: usize,
    position: usize,
    forks: usize,
    marks: usize,
}

impl ShapePath {
    /// Becomes the way of `subject` through `shape` that goes the first way wherever it can. False if there is none.
    pub fn trace(&mut self, shape: Shape, subject: Subject) -> bool {
        let size = shape.size();
        let mut node = shape.start();
        let mut position = 0;
        self.forks.clear();
        self.marks.clear();
        self.untried.clear();
        self.tried.clear();
        loop {
            match shape.node(node) {
                ShapeNode::End if position == subject.length => return true,
                ShapeNode::Symbol { ranges, next }
                    if position < subject.length && shape.holds(ranges, (subject.symbol)(position)) =>
                {
                    node = next;
                    position += 1;
                }
                ShapeNode::Lookahead { ranges, next }
                    if subject.next_token.is_none_or(|token| shape.holds(ranges, token(position))) =>
                {
                    node = next
                }
                ShapeNode::Mark { label, next } => {
                    self.marks.push(Passed { label, position });
                    node = next;
                }
                ShapeNode::Either(first, second) if self.is_first_try(position * size + node) => {
                    self.untried.push(Untried {
                        node: second,
                        position,
                        forks: self.forks.len(),
                        marks: self.marks.len(),
                    });
                    self.forks.push(true);
                    node = first;
                }
                _ => {
                    let Some(untried) = self.untried.pop() else { return false };
                    self.forks.truncate(untried.forks);
                    self.forks.push(false);
                    self.marks.truncate(untried.marks);
                    node = untried.node;
                    position = untried.position;
                }
            }
        }
    }

    /// The symbols from the mark with this index up to the next one.
    #[inline]
    pub fn after_mark(&self, mark: usize) -> core::ops::Range<usize> {
        self.marks[mark].position..self.marks[mark + 1].position
    }

    fn is_first_try(&mut self, bit: usize) -> bool {
        if bit / 64 >= self.tried.len() {
            self.tried.resize(bit / 64 + 16, 0);
        }
        let word = &mut self.tried[bit / 64];
        let mask = 1 << (bit % 64);
        let is_first = *word & mask == 0;
        *word |= mask;
        is_first
    }
}
