//! Thompson's construction.

use crate::pattern::{Mark, Pattern, Repeat};
use crate::util::CollectVec;

bistack_formats::index_types! {
    /// A node of an [`Nfa`].
    pub struct NodeId;
}

/// A node of an NFA.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node<L> {
    /// Reads something, then goes on.
    Read(L, NodeId),
    /// Goes either way.
    Fork(NodeId, NodeId),
    /// Goes on, past a mark.
    Mark(Mark, NodeId),
    /// The pattern with this number has matched.
    End(usize),
}

/// An NFA, built from the end of each pattern towards its start.
#[derive(Clone, Debug)]
pub struct Nfa<L> {
    /// The nodes.
    pub nodes: Vec<Node<L>>,
}

impl<L> Default for Nfa<L> {
    fn default() -> Self {
        Nfa { nodes: Vec::new() }
    }
}

impl<L> std::ops::Index<NodeId> for Nfa<L> {
    type Output = Node<L>;

    fn index(&self, node: NodeId) -> &Node<L> {
        &self.nodes[node.index()]
    }
}

impl<L> Nfa<L> {
    /// Adds one node.
    pub fn push(&mut self, node: Node<L>) -> NodeId {
        self.nodes.push(node);
        NodeId::new(self.nodes.len() - 1)
    }

    /// A node that goes to any of `ways`, of which there is at least one.
    pub fn fork(&mut self, ways: &[NodeId]) -> NodeId {
        let (&last, others) = ways.split_last().expect("a choice has a branch");
        others.iter().rfold(last, |rest, &way| self.push(Node::Fork(way, rest)))
    }

    /// Adds `pattern` in front of `next` and returns its start. `leaf` does the same for one leaf.
    ///
    /// The caller has checked [`Pattern::size`].
    pub fn add<'p, P>(
        &mut self,
        pattern: &'p Pattern<P>,
        next: NodeId,
        leaf: &mut impl FnMut(&mut Self, &'p P, NodeId) -> NodeId,
    ) -> NodeId {
        match pattern {
            Pattern::Leaf(content) => leaf(self, content, next),
            Pattern::Mark(mark) => self.push(Node::Mark(*mark, next)),
            Pattern::Sequence(parts) => parts.iter().rfold(next, |next, part| self.add(part, next, leaf)),
            Pattern::Choice(branches) => {
                let starts = branches.iter().map(|branch| self.add(branch, next, leaf)).collect_vec();
                self.fork(&starts)
            }
            Pattern::Repeat(repeat) => self.add_repeat(repeat, next, leaf),
        }
    }

    fn add_repeat<'p, P>(
        &mut self,
        repeat: &'p Repeat<P>,
        exit: NodeId,
        leaf: &mut impl FnMut(&mut Self, &'p P, NodeId) -> NodeId,
    ) -> NodeId {
        let mut next = exit;
        let rounds = repeat.rounds();
        for round in (0..rounds).rev() {
            let loops = repeat.max.is_none() && round + 1 == rounds;
            let after = if loops { self.push(Node::Fork(exit, exit)) } else { next };
            let item = self.add(&repeat.item, after, leaf);
            let mut separated = |nfa: &mut Self| repeat.separator.as_ref().map_or(item, |sep| nfa.add(sep, item, leaf));
            if loops {
                self.nodes[after.index()] = Node::Fork(separated(self), exit);
            }
            next = if round > 0 { separated(self) } else { item };
            if round >= repeat.min {
                next = self.push(Node::Fork(next, exit));
            }
        }
        next
    }
}

impl<'p, P> Nfa<&'p P> {
    /// Adds `pattern` in front of `next`, with one node for each leaf.
    pub fn add_plain(&mut self, pattern: &'p Pattern<P>, next: NodeId) -> NodeId {
        self.add(pattern, next, &mut |nfa, leaf, next| nfa.push(Node::Read(leaf, next)))
    }
}
