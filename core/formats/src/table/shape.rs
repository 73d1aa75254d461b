//! Shapes: small NFAs that tell how a handle matched its rule.
//!
//! A machine is a DFA and forgets which way an option or a repetition went. Where an action or a context needs to know,
//! and the next symbol does not tell, the handle is matched once more against the rule's shape.

use super::Cells;
use crate::ids::SymbolId;
use alloc::vec::Vec;

/// A node of a shape. Numbers are node indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShapeNode {
    /// Takes one symbol that lies in a list of ranges, then goes on.
    Symbol(usize, usize),
    /// Goes either way.
    Fork(usize, usize),
    /// Notes the position, then goes on.
    Cut(usize),
    /// The handle ends here.
    End,
}

impl ShapeNode {
    /// How many cells a node takes.
    pub const CELLS: usize = 2;

    /// Appends this node to a section of shapes.
    pub fn write(self, nodes: &mut Vec<usize>) {
        nodes.extend(match self {
            ShapeNode::Symbol(ranges, next) => [ranges << 2, next],
            ShapeNode::Fork(first, second) => [first << 2 | 1, second],
            ShapeNode::Cut(next) => [2, next],
            ShapeNode::End => [3, 0],
        });
    }
}

/// The shapes of a grammar.
#[derive(Clone, Copy, Debug)]
pub struct Shapes<'t> {
    /// The nodes.
    pub nodes: Cells<'t>,
    /// The lists of ranges.
    pub lists: Cells<'t>,
}

/// The way that a handle takes through a shape. Its buffers are kept for the next handle.
#[derive(Clone, Debug, Default)]
pub struct ShapePath {
    /// For each fork passed, whether the first way was taken.
    pub forks: Vec<bool>,
    /// For each cut passed, how many symbols came before it.
    pub cuts: Vec<usize>,
    untried: Vec<Untried>,
    /// One bit for each position and node already tried, which keeps the search linear in the handle.
    tried: Vec<u64>,
}

#[derive(Clone, Copy, Debug)]
struct Untried {
    node: usize,
    position: usize,
    forks: usize,
    cuts: usize,
}

impl Shapes<'_> {
    fn node(&self, node: usize) -> ShapeNode {
        let (first, second) = (self.nodes.get(node * ShapeNode::CELLS), self.nodes.get(node * ShapeNode::CELLS + 1));
        match first & 3 {
            0 => ShapeNode::Symbol(first >> 2, second),
            1 => ShapeNode::Fork(first >> 2, second),
            2 => ShapeNode::Cut(second),
            _ => ShapeNode::End,
        }
    }

    /// Finds the way of a handle of `length` symbols through `shape`, which the rule's machine has shown to exist.
    ///
    /// `shape` is a list of the shape's start node, its lowest node and its node count.
    pub fn trace(&self, shape: usize, length: usize, symbol: &dyn Fn(usize) -> SymbolId, path: &mut ShapePath) {
        let [mut node, lowest, count] = [1, 2, 3].map(|cell| self.lists.get(shape + cell));
        let mut position = 0;
        path.forks.clear();
        path.cuts.clear();
        path.untried.clear();
        path.tried.clear();
        path.tried.resize(((length + 1) * count).div_ceil(64), 0);
        loop {
            match self.node(node) {
                ShapeNode::End if position == length => return,
                ShapeNode::Symbol(ranges, next)
                    if position < length && self.lists.list(ranges).ranges_contain(symbol(position).index()) =>
                {
                    (node, position) = (next, position + 1);
                }
                ShapeNode::Cut(next) => {
                    path.cuts.push(position);
                    node = next;
                }
                ShapeNode::Fork(first, second) if path.first_try(position * count + node - lowest) => {
                    path.untried.push(Untried {
                        node: second,
                        position,
                        forks: path.forks.len(),
                        cuts: path.cuts.len(),
                    });
                    path.forks.push(true);
                    node = first;
                }
                _ => {
                    let untried = path.untried.pop().expect("a handle matches the shape of its rule");
                    path.forks.truncate(untried.forks);
                    path.forks.push(false);
                    path.cuts.truncate(untried.cuts);
                    (node, position) = (untried.node, untried.position);
                }
            }
        }
    }
}

impl ShapePath {
    fn first_try(&mut self, bit: usize) -> bool {
        let (word, mask) = (&mut self.tried[bit / 64], 1 << (bit % 64));
        let first = *word & mask == 0;
        *word |= mask;
        first
    }
}

/// A point in a handle that is read backwards: the node that comes next, and how many cuts lie after it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ShapePlace {
    /// The node.
    pub node: usize,
    /// The cuts.
    pub cuts: u8,
}

impl Shapes<'_> {
    fn nodes_of(&self, shape: usize) -> impl Iterator<Item = (usize, ShapeNode)> {
        let lowest = self.lists.get(shape + 2);
        (lowest..lowest + self.lists.get(shape + 3)).map(|node| (node, self.node(node)))
    }

    /// The place after the last symbol of a handle.
    pub fn end(&self, shape: usize) -> ShapePlace {
        let end = self.nodes_of(shape).find(|node| node.1 == ShapeNode::End);
        ShapePlace { node: end.map_or(0, |end| end.0), cuts: 0 }
    }

    /// The places from which `place` is reached without a symbol, and itself.
    fn leading_to(&self, shape: usize, place: ShapePlace) -> Vec<ShapePlace> {
        let (mut places, mut next) = (alloc::vec![place], 0);
        while let Some(&ShapePlace { node: target, cuts }) = places.get(next) {
            for (node, kind) in self.nodes_of(shape) {
                let cuts = match kind {
                    ShapeNode::Fork(first, second) if first == target || second == target => cuts,
                    ShapeNode::Cut(after) if after == target => cuts.saturating_add(1),
                    _ => continue,
                };
                if places.iter().all(|known| known.node != node) {
                    places.push(ShapePlace { node, cuts });
                }
            }
            next += 1;
        }
        places
    }

    /// The places from which `symbol` leads to `place`.
    pub fn before(&self, shape: usize, place: ShapePlace, symbol: SymbolId) -> Vec<ShapePlace> {
        let targets = self.leading_to(shape, place);
        let step = |(node, kind)| match kind {
            ShapeNode::Symbol(ranges, next) if self.lists.list(ranges).ranges_contain(symbol.index()) => {
                targets.iter().find(|target| target.node == next).map(|target| ShapePlace { node, cuts: target.cuts })
            }
            _ => None,
        };
        self.nodes_of(shape).filter_map(step).collect()
    }

    /// Whether a handle can begin at `place`.
    pub fn can_start(&self, shape: usize, place: ShapePlace) -> bool {
        self.leading_to(shape, place).iter().any(|place| place.node == self.lists.get(shape + 1))
    }
}
