//! Places in an outline, and the moves between them that take no symbol.

use bistack_formats::table::{Outline, OutlineNode};

/// The open rounds that have matched no text so far. They are the innermost ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct EmptyRounds {
    /// How many of them, from the inside, may end so.
    needed: u16,
    /// Whether there is one more, which may not.
    must_match: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutlinePosition {
    pub node: usize,
    empty: EmptyRounds,
}

impl OutlinePosition {
    /// The place at `node`, at the start of a handle or right after some text.
    pub fn new(node: usize) -> Self {
        OutlinePosition { node, empty: EmptyRounds::default() }
    }

    /// The place at `node`, with no text read since this one.
    pub fn moved_to(self, node: usize) -> Self {
        OutlinePosition { node, ..self }
    }

    pub fn key(self) -> [u32; 2] {
        [self.node as u32, u32::from(self.empty.needed) * 2 + u32::from(self.empty.must_match)]
    }

    /// The places that follow without a symbol, the preferred one first. `node` is that of this place.
    pub fn silent_successors(self, node: OutlineNode) -> [Option<OutlinePosition>; 2] {
        let to = |node, empty| Some(OutlinePosition { node, empty });
        let EmptyRounds { needed, must_match } = self.empty;
        let only = match node {
            OutlineNode::Either(first, second) => return [to(first, self.empty), to(second, self.empty)],
            OutlineNode::Open(next) | OutlineNode::Close(next) => to(next, self.empty),
            OutlineNode::Round(next) => to(next, EmptyRounds { needed: 0, must_match: true }),
            OutlineNode::NeededRound(next) => to(next, EmptyRounds { needed: needed + 1, must_match }),
            OutlineNode::EndRound { if_empty, .. } if needed > 0 => {
                to(if_empty, EmptyRounds { needed: needed - 1, must_match })
            }
            OutlineNode::EndRound { next, .. } if !must_match => to(next, self.empty),
            OutlineNode::EndRound { .. } | OutlineNode::Symbol { .. } | OutlineNode::End => None,
        };
        [only, None]
    }

    /// The first place from this one on at which there is something to rank, if a way gets there.
    pub fn past_rounds(mut self, outline: Outline) -> Option<OutlinePosition> {
        loop {
            let node = outline.node(self.node);
            if !matches!(node, OutlineNode::Round(_) | OutlineNode::NeededRound(_) | OutlineNode::EndRound { .. }) {
                return Some(self);
            }
            self = self.silent_successors(node)[0]?;
        }
    }
}
