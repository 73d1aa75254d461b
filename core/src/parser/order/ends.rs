//! Where the open parts of a way end, which is all that ranks it.

use alloc::vec::Vec;
use bistack_formats::table::ShapeNode;
use core::cmp::Ordering;

bistack_formats::index_types! {
    /// A list of those ends, the innermost first.
    pub struct EndsId;
}

/// All such lists. They share their outer ends.
#[derive(Clone, Debug, Default)]
pub struct Ends {
    /// An end, and the list of those around it.
    cells: Vec<(u32, EndsId)>,
}

impl Ends {
    /// Stands for any number of parts that end in text which has not been read.
    pub const UNENDED: EndsId = EndsId::new(0);

    /// Forgets all lists. It must be called before the first is made.
    pub fn reset(&mut self) {
        self.cells.clear();
        self.cells.push((u32::MAX, Ends::UNENDED));
    }

    /// The ends of a way that is at `node` and `position`, if it has the ends `after` once it has passed that node.
    pub fn before(&mut self, node: ShapeNode, position: u32, after: EndsId) -> EndsId {
        match node {
            ShapeNode::Open(_) => self.cells[after.index()].1,
            ShapeNode::Close(_) => {
                self.cells.push((position, after));
                EndsId::new(self.cells.len() - 1)
            }
            _ => after,
        }
    }

    /// Greater if the outermost part whose ends differ is longer in `first`.
    pub fn compare(&self, mut first: EndsId, mut second: EndsId) -> Ordering {
        let mut order = Ordering::Equal;
        while first != second {
            let (first_end, first_outer) = self.cells[first.index()];
            let (second_end, second_outer) = self.cells[second.index()];
            order = first_end.cmp(&second_end).then(order);
            first = first_outer;
            second = second_outer;
        }
        order
    }
}
