//! The rules of a top-down program as a flow chart, for a grammar that has no table.

use crate::ids::SymbolId;

crate::table_format! {
    /// The rules as a flow chart.
    pub struct Chart;
    /// Writes a [`Chart`].
    pub struct ChartWriter;
    numbers {
        /// How many symbols are terminals.
        terminals,
    }
    sections {
        /// The cells of each [`ChartNode`].
        nodes,
        /// For each nonterminal, its first node.
        starts,
        /// For each entry, its nonterminal.
        entries,
        /// The lists that other sections point to.
        lists,
    }
}

/// A node of a chart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChartNode {
    /// Reads a token that lies in a list of ranges, and goes on.
    Read(usize, usize),
    /// Calls a rule, and goes on.
    Call(SymbolId, usize),
    /// Goes to any of a list of nodes.
    Choose(usize),
    /// Ends a rule.
    Return,
}

impl ChartNode {
    /// The cells that stand for this node.
    pub fn cells(self) -> [usize; 2] {
        match self {
            ChartNode::Read(ranges, next) => [ranges << 2, next],
            ChartNode::Call(rule, next) => [rule.index() << 2 | 1, next],
            ChartNode::Choose(ways) => [ways << 2 | 2, 0],
            ChartNode::Return => [3, 0],
        }
    }
}

impl Chart<'_> {
    /// The node with this number.
    pub fn node(&self, node: usize) -> ChartNode {
        let (first, next) = (self.nodes.get(2 * node), self.nodes.get(2 * node + 1));
        [
            ChartNode::Read(first >> 2, next),
            ChartNode::Call(SymbolId::new(first >> 2), next),
            ChartNode::Choose(first >> 2),
            ChartNode::Return,
        ][first & 3]
    }

    /// Whether the rule can read more from `node` on.
    pub fn goes_on(&self, node: usize) -> bool {
        match self.node(node) {
            // A choice with one way is a step that reads nothing, and leads on to the rule's end or to a read.
            ChartNode::Choose(ways) if self.lists.get(ways) == 1 => self.goes_on(self.lists.get(ways + 1)),
            node => node != ChartNode::Return,
        }
    }
}
