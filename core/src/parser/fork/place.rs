//! Places in an outline, and the moves between them that take no symbol.

use crate::ground::table::{Outline, OutlineNode};

/// The open rounds that have matched no text so far. They are the innermost ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct EmptyRounds {
    /// How many of them, from the inside, may end so.
    needed: u16,
    /// Whether there is one more, which may not.
    must_match: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub node: usize,
    empty: EmptyRounds,
}

/// A move to `place`. `is_first` tells which way it takes, where the code of an action asks that.
pub struct SilentMove {
    pub place: Place,
    pub is_first: Option<bool>,
}

impl Place {
    /// The place at `node`, at the start of a handle or right after some text.
    pub fn new(node: usize) -> Self {
        Place { node, empty: EmptyRounds::default() }
    }

    /// The place at `node`, with no text read since this one.
    pub fn moved_to(self, node: usize) -> Self {
        Place { node, ..self }
    }

    pub fn key(self) -> [u32; 2] {
        [self.node as u32, u32::from(self.empty.needed) * 2 + u32::from(self.empty.must_match)]
    }

    /// The moves that take no symbol, the preferred one first.
    pub fn silent_moves(self, outline: Outline) -> [Option<SilentMove>; 2] {
        let to = |node, empty, is_first| Some(SilentMove { place: Place { node, empty }, is_first });
        let EmptyRounds { needed, must_match } = self.empty;
        let only = match outline.node(self.node) {
            OutlineNode::Either(first, second) => {
                return [to(first, self.empty, Some(true)), to(second, self.empty, Some(false))];
            }
            OutlineNode::Open(next) | OutlineNode::Close(next) => to(next, self.empty, None),
            OutlineNode::Round(next) => to(next, EmptyRounds { needed: 0, must_match: true }, None),
            OutlineNode::NeededRound(next) => to(next, EmptyRounds { needed: needed + 1, must_match }, None),
            OutlineNode::EndRound { next, if_empty } if needed > 0 => {
                let declines_a_round = if_empty != next;
                to(if_empty, EmptyRounds { needed: needed - 1, must_match }, declines_a_round.then_some(false))
            }
            OutlineNode::EndRound { next, .. } if !must_match => to(next, self.empty, None),
            OutlineNode::EndRound { .. } | OutlineNode::Symbol { .. } | OutlineNode::End => None,
        };
        [only, None]
    }
}
