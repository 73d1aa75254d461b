//! Positions in a shape, and the moves between them that take no symbol.

use super::{Shape, ShapeNode};

/// The open rounds that have matched no text so far. They are the innermost ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct EmptyRounds {
    /// How many of them, from the inside, may end so.
    needed: u16,
    /// Whether there is one more, which may not.
    must_match: bool,
}

/// A node, with what is known of the rounds around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShapePosition {
    /// The index of the node.
    pub node: usize,
    empty: EmptyRounds,
}

impl ShapePosition {
    /// The place at `node`, at the start of a handle or right after some text.
    #[inline]
    pub fn new(node: usize) -> Self {
        ShapePosition { node, empty: EmptyRounds::default() }
    }

    /// The place at `node`, with no text read since this one.
    #[inline]
    pub fn moved_to(self, node: usize) -> Self {
        ShapePosition { node, ..self }
    }

    /// Two numbers that tell it from any other.
    #[inline]
    pub fn key(self) -> [u32; 2] {
        [self.node as u32, u32::from(self.empty.needed) * 2 + u32::from(self.empty.must_match)]
    }

    /// The places that follow without a symbol. `node` is that of this place.
    #[inline]
    pub fn silent_successors(self, node: ShapeNode) -> [Option<ShapePosition>; 2] {
        let to = |node, empty| Some(ShapePosition { node, empty });
        let EmptyRounds { needed, must_match } = self.empty;
        let only = match node {
            ShapeNode::Either(first, second) | ShapeNode::Lazy(first, second) => {
                return [to(first, self.empty), to(second, self.empty)];
            }
            ShapeNode::Open(next)
            | ShapeNode::Close(next)
            | ShapeNode::Mark { next, .. }
            | ShapeNode::Lookahead { next, .. } => to(next, self.empty),
            ShapeNode::Round(next) => to(next, EmptyRounds { needed: 0, must_match: true }),
            ShapeNode::NeededRound(next) => to(next, EmptyRounds { needed: needed + 1, must_match }),
            ShapeNode::EndRound { if_empty, .. } if needed > 0 => {
                to(if_empty, EmptyRounds { needed: needed - 1, must_match })
            }
            ShapeNode::EndRound { next, .. } if !must_match => to(next, self.empty),
            ShapeNode::EndRound { .. } | ShapeNode::Symbol { .. } | ShapeNode::End => None,
        };
        [only, None]
    }

    /// The same, with the one that wins a tie first.
    pub fn ranked_successors(self, node: ShapeNode) -> [Option<ShapePosition>; 2] {
        let [first, second] = self.silent_successors(node);
        if matches!(node, ShapeNode::Lazy(..)) { [second, first] } else { [first, second] }
    }

    /// The first place from this one on at which there is something to rank, if a way gets there.
    #[inline]
    pub fn past_rounds(mut self, shape: Shape) -> Option<ShapePosition> {
        loop {
            let node = shape.node(self.node);
            if !matches!(node, ShapeNode::Round(_) | ShapeNode::NeededRound(_) | ShapeNode::EndRound { .. }) {
                return Some(self);
            }
            self = self.silent_successors(node)[0]?;
        }
    }
}
