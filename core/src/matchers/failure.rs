//! Aho and Corasick's automaton: the trie, and for each node a link to follow where it has no child.

use super::{Engine, Output, listed};
use bistack_formats::matchers::Links;

/// The engine over [`Links`].
#[derive(Debug)]
pub struct AhoCorasick(Links<'static>);

impl AhoCorasick {
    /// Reads what the writer of [`Links`] made.
    pub const fn new(bytes: &'static [u8]) -> Self {
        AhoCorasick(Links::new(bytes))
    }

    #[inline(always)]
    fn next(&self, mut node: usize, class: usize) -> usize {
        let links = &self.0;
        while node != 0 && class != links.foreign {
            let mut children = links.children.get(node)..links.children.get(node + 1);
            match children.find(|&child| links.labels.get(child) >= class) {
                Some(child) if links.labels.get(child) == class => return child,
                _ => node = links.failures.get(node),
            }
        }
        links.roots.get(class)
    }
}

impl Engine for AhoCorasick {
    type State = usize;

    fn start(&self) -> usize {
        0
    }

    #[inline(always)]
    fn step(&self, node: &mut usize, byte: u8) -> bool {
        *node = self.next(*node, self.0.classes.byte(byte.into()));
        self.0.outputs.get(*node) != 0
    }

    #[inline(always)]
    fn is_idle(&self, node: &usize) -> bool {
        *node == 0
    }

    #[inline(always)]
    fn output(&self, node: &usize, cursor: &mut usize) -> Option<Output> {
        listed(self.0.lists.list(self.0.outputs.get(*node)), cursor)
    }
}
