//! The depth limit inside a fork.
//!
//! The real parser counts the open rules exactly when it follows the log. This stops a fork that would never get that far:
//! it finds a lower bound on how many rules the resolver's stacks have opened.

use super::budget::Exhausted;
use super::graph::{NodeId, View};
use super::recogniser::Recogniser;
use alloc::vec::Vec;

#[derive(Clone, Debug, Default)]
pub struct Depths {
    /// For the oldest nodes of the graph, the fewest rules that are open there and began in the fork.
    depths: Vec<u32>,
}

impl Depths {
    pub fn reset(&mut self) {
        self.depths.clear();
    }

    /// Whether each reading that took the last token had more than `limit` rules open.
    pub fn exceed(&mut self, view: &View, resolver: &mut Recogniser, limit: usize) -> Result<bool, Exhausted> {
        if resolver.graph.read.len() <= limit {
            return Ok(false);
        }

        for index in resolver.graph.real + self.depths.len()..resolver.start.node.index() {
            let node = NodeId::new(index);
            let mut fewest = None;
            for (origin, _) in view.forks.open_rules(resolver.graph.node(node).state) {
                resolver.origins.find(
                    view,
                    &resolver.graph,
                    (node, origin),
                    resolver.start.node,
                    &mut resolver.steps,
                )?;
                let outer = resolver.origins.found.iter().map(|&start| self.of(resolver, start));
                fewest = outer.chain(fewest).min();
            }
            self.depths.push(fewest.map_or(0, |outer| outer + 1));
        }

        // A rule that is complete with its first symbol does not count for the real parser.
        Ok(resolver.entered_by.iter().all(|shift| self.of(resolver, shift.node) as usize > limit + 1))
    }

    fn of(&self, resolver: &Recogniser, node: NodeId) -> u32 {
        let index = node.index().checked_sub(resolver.graph.real);
        index.and_then(|index| self.depths.get(index)).copied().unwrap_or(0)
    }
}
