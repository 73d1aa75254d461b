//! Matching the handle of a context rule against its shape from the right, as the search pops it.

use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;
use bistack_formats::table::{Shape, ShapeNode};

/// A point in such a handle: the node that comes next, and how many marks lie after it. The default is its end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Suffix {
    pub node: usize,
    pub marks: u8,
}

impl Suffix {
    /// The points from which `symbol` leads here.
    pub fn before(self, shape: Shape, symbol: SymbolId) -> Vec<Suffix> {
        let targets = self.closure(shape);
        let step = |node| {
            let next = shape.after(node, symbol)?;
            targets.iter().find(|target| target.node == next).map(|target| Suffix { node, marks: target.marks })
        };
        (0..shape.size()).filter_map(step).collect()
    }

    /// Whether a handle can begin here.
    pub fn is_whole(self, shape: Shape) -> bool {
        self.closure(shape).iter().any(|point| point.node == shape.start())
    }

    /// The points from which this one is reached without a symbol, and itself.
    fn closure(self, shape: Shape) -> Vec<Suffix> {
        let mut points = alloc::vec![self];
        let mut index = 0;
        while let Some(&Suffix { node: target, marks }) = points.get(index) {
            for node in 0..shape.size() {
                let marks = match shape.node(node) {
                    ShapeNode::Either(first, second) if first == target || second == target => marks,
                    ShapeNode::Mark { next, .. } if next == target => marks.saturating_add(1),
                    _ => continue,
                };
                if points.iter().all(|known| known.node != node) {
                    points.push(Suffix { node, marks });
                }
            }
            index += 1;
        }
        points
    }
}
