//! When a fork that has a graph closes, and with which stack.

use super::graph::{NodeId, View};
use super::operators::Edges;
use super::{Refusal, Resolver};
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;
use bistack_formats::table::Action;

/// The steps that a fork may spend on trying to close early, besides half as many as it has spent on going on.
const SETTLING_STEPS: u64 = 20_000;
/// Most forks die by themselves before they have read so many tokens.
const PATIENCE: usize = 4;
/// How many real frames are searched for an error alternative. If there are more, one is taken to be there.
const SEARCHED_FRAMES: usize = 256;

impl Resolver {
    /// A node up to which the reading is now known, and can go on the real stack.
    pub(super) fn winner(&mut self, view: &View) -> Result<Option<NodeId>, Refusal> {
        let Some(node) = self.certain_node(view)? else { return Ok(None) };
        // A frame of the real stack has no edges.
        let graph = &self.recogniser.graph;
        let has_edges = || graph.oldest_links(node).any(|link| graph.link(link).edges != Edges::CLOSED);
        Ok(if view.forks.needs_edges && has_edges() { None } else { Some(node) })
    }

    fn certain_node(&mut self, view: &View) -> Result<Option<NodeId>, Refusal> {
        self.heads.clear();
        self.heads.extend(self.recogniser.newest_nodes());

        // Readings often meet in reductions that need no token, and the next one should be scanned with the fork closed.
        // But a cyclic rule may yet be reduced around such a node, and that would change what may be inside it.
        if self.only_stack(view).is_none() && !view.forks.has_cycles {
            self.recogniser.run_level(view)?;
            self.heads.clone_from(&self.recogniser.level.waiting);
        }
        if let Some(head) = self.only_stack(view) {
            return Ok(Some(head));
        }

        let before = self.spent();
        let going_on = before - self.spent_before - self.spent_settling;
        let is_worth_trying = self.heads.len() == 1 || self.recogniser.graph.read.len() >= PATIENCE;
        if !is_worth_trying || self.spent_settling > SETTLING_STEPS + going_on / 2 {
            return Ok(None);
        }

        let settled = self.settle(view)?;
        self.spent_settling += self.spent() - before;
        self.recogniser.steps.refund(self.spent() - before);
        Ok(settled)
    }

    fn only_stack(&mut self, view: &View) -> Option<NodeId> {
        let &[head] = &self.heads[..] else { return None };
        self.recogniser.mark_linear(view);
        self.recogniser.graph.is_linear(view, head).then_some(head)
    }

    /// What lies above the node is read again, so it has to be the lesser part.
    fn settle(&mut self, view: &View) -> Result<Option<NodeId>, Refusal> {
        let graph = &self.recogniser.graph;
        let lowest = graph.base_position + graph.read.len().div_ceil(2).max(self.handed_back + 1) as u32;
        let Some(node) = self.settler.common_node(&mut self.recogniser, &self.heads, lowest)? else { return Ok(None) };

        self.recogniser.mark_linear(view);
        let mut verdicts = Vec::new();
        let wanted = self.logger.explains.then_some(&mut verdicts);
        let is_settled = self.settler.settle(view, &mut self.recogniser, &mut self.chooser, node, wanted)?;
        if is_settled {
            self.logger.verdicts.append(&mut verdicts);
        }
        Ok(is_settled.then_some(node))
    }

    /// Writes the moves that lead from the real stack to the winning one with `head` on top.
    pub(super) fn close(&mut self, view: &View, head: NodeId) -> Result<(), Refusal> {
        let mut node = head;
        while !self.recogniser.graph.is_real(node) {
            let link = self.settler.winning_link(&self.recogniser, node);
            self.logger.write(view, &mut self.recogniser, &mut self.chooser, link)?;
            node = self.recogniser.graph.link(link).below;
        }
        self.is_open = false;
        Ok(())
    }

    /// Closes the fork with the stack that has a state for `ERROR` nearest to its top. False if none has such a state.
    pub(in crate::parser) fn close_at_error(&mut self, view: &View) -> Result<bool, Refusal> {
        self.need_graph(view)?;
        self.recogniser.run_level(view)?;

        let graph = &self.recogniser.graph;
        let takes_error = |&node: &NodeId| view.table.action(graph.state(view, node), SymbolId::ERROR) != Action::Error;
        let resumes_at = |head: NodeId| {
            let mut nodes = alloc::vec![head];
            nodes.extend(graph.oldest_links(head).map(|link| graph.link(link).below));
            let base = nodes[nodes.len() - 1].index();
            nodes.extend((0..base).rev().take(SEARCHED_FRAMES).map(NodeId::new));

            let nearest = nodes.into_iter().find(takes_error).map(|node| graph.position(view, node));
            nearest.or((base > SEARCHED_FRAMES).then_some(0))
        };

        let candidates = self.recogniser.level.waiting.iter().filter_map(|&head| Some((resumes_at(head)?, head)));
        let Some((_, head)) = candidates.max() else { return Ok(false) };
        self.settler.pin_oldest(&self.recogniser, head);
        self.close(view, head).map(|()| true)
    }
}
