//! Where an open rule may have begun, seen from a node whose links are all known.
//!
//! A frame of the vectored stack has one origin in each slot. A node has a set of them, which is found by going down and
//! then remembered, so that a long list is not gone through again for each of its elements.

use super::budget::{Exhausted, Steps};
use super::graph::{Graph, NodeId, View};
use super::index::{Index, Key};
use crate::symbol::Symbol;
use alloc::vec::Vec;
use bistack_formats::ids::StateId;
use bistack_formats::table::Origin;
use core::ops::Range;

/// The most origins that are remembered for a real frame.
const FEW: usize = 4;

/// The origins of an uncertain slot of a real frame. They hold from fork to fork, for as long as the frame is there.
#[derive(Clone, Copy, Debug)]
struct Lasting {
    state: StateId,
    symbol: Symbol,
    origins: [NodeId; FEW],
    count: usize,
}

/// The origins of slots of the graph's nodes.
#[derive(Clone, Debug, Default)]
struct Known {
    /// For each node of the graph, as far as needed, its newest entry.
    newest: Vec<Option<u32>>,
    entries: Vec<Entry>,
    sets: Vec<NodeId>,
}

#[derive(Clone, Debug)]
struct Entry {
    slot: u32,
    set: Range<u32>,
    older: Option<u32>,
}

impl Known {
    fn get(&self, graph: &Graph, node: NodeId, slot: usize) -> Option<&[NodeId]> {
        let entry = |index: Option<u32>| index.map(|index| &self.entries[index as usize]);
        let newest = *self.newest.get(node.index().checked_sub(graph.first_node)?)?;
        let mut entries = core::iter::successors(entry(newest), |later| entry(later.older));
        let set = &entries.find(|entry| entry.slot as usize == slot)?.set;
        Some(&self.sets[set.start as usize..set.end as usize])
    }

    fn insert(&mut self, graph: &Graph, node: NodeId, slot: usize, set: Range<u32>) {
        let Some(index) = node.index().checked_sub(graph.first_node) else { return };
        self.newest.resize(self.newest.len().max(index + 1), None);
        let older = self.newest[index].replace(self.entries.len() as u32);
        self.entries.push(Entry { slot: slot as u32, set, older });
    }
}

#[derive(Clone, Debug, Default)]
pub struct Origins {
    /// The answer to the last question, in ascending order.
    pub found: Vec<NodeId>,
    known: Known,
    /// For a real frame and a slot, its place in `lasting`.
    known_lasting: Index,
    lasting: Vec<Lasting>,
    work: Vec<(NodeId, Origin)>,
    seen: Index,
    passed: Vec<(NodeId, usize)>,
}

fn key(node: NodeId, number: usize) -> Key {
    [node.index() as u32, number as u32, 0, 0]
}

impl Origins {
    /// Forgets the nodes of the graph.
    pub fn reset(&mut self) {
        self.known.newest.clear();
        self.known.entries.clear();
        self.known.sets.clear();
    }

    /// Sets `found` to the nodes that `origin` of `node` may be. Nodes from `unfinished` on may still gain links.
    pub fn find(
        &mut self,
        view: &View,
        graph: &Graph,
        (node, origin): (NodeId, Origin),
        unfinished: NodeId,
        steps: &mut Steps,
    ) -> Result<(), Exhausted> {
        self.found.clear();
        self.work.clear();
        self.seen.clear();
        self.passed.clear();
        self.work.push((node, origin));

        // The slots that are passed before the way first divides have the very set that is asked for.
        let mut undivided = None;
        while let Some((node, origin)) = self.work.pop() {
            let is_new = undivided.is_none() || self.seen.insert(key(node, origin.code()));
            if is_new && !self.look_up(view, graph, node, origin) {
                if let Origin::Slot(slot) = origin
                    && node < unfinished
                {
                    self.passed.push((node, slot));
                }
                self.go_down(view, graph, node, origin);
            }
            if self.work.len() > 1 {
                undivided.get_or_insert(self.passed.len());
            }
            steps.spend(1)?;
        }

        steps.spend(self.found.len())?;
        if self.found.len() > 1 {
            self.found.sort_unstable();
            self.found.dedup();
            self.passed.truncate(undivided.unwrap_or(usize::MAX));
        }
        self.remember(view, graph);
        Ok(())
    }

    fn go_down(&mut self, view: &View, graph: &Graph, node: NodeId, origin: Origin) {
        let mut next = Some(graph.first_descent(view, node));
        while let Some(descent) = next {
            view.for_each_source(descent, origin, &mut |source| self.work.push((descent.below, source)));
            next = graph.next_descent(view, descent);
        }
    }

    /// Adds the origins to `found`, if they are known without going down.
    fn look_up(&mut self, view: &View, graph: &Graph, node: NodeId, origin: Origin) -> bool {
        match origin {
            Origin::Back(0) => self.found.push(node),
            Origin::Back(frames) if graph.is_real(node) => self.found.push(NodeId::new(node.index() - frames)),
            Origin::Back(_) => return false,
            Origin::Slot(slot) if graph.is_real(node) => return self.look_up_real(view, node, slot),
            Origin::Slot(slot) => {
                let underneath = || view.under.and_then(|under| under.origins.known.get(&under.graph, node, slot));
                let known = self.known.get(graph, node, slot).or_else(underneath);
                let Some(origins) = known else { return false };
                self.found.extend_from_slice(origins);
            }
        }
        true
    }

    fn look_up_real(&mut self, view: &View, node: NodeId, slot: usize) -> bool {
        let state = view.base.state(node.index());
        if !view.forks.is_uncertain(state, slot) {
            self.found.push(NodeId::new(view.base.slot(node.index(), slot)));
            return true;
        }

        let Some(known) = self.known_lasting.get(key(node, slot)) else { return false };
        let lasting = &self.lasting[known];
        let is_same_frame = lasting.state == state && lasting.symbol == view.base.symbol(node.index());
        if is_same_frame {
            view.base.pass_over();
            self.found.extend_from_slice(&lasting.origins[..lasting.count]);
        }
        is_same_frame
    }

    fn remember(&mut self, view: &View, graph: &Graph) {
        if self.passed.is_empty() {
            return;
        }
        let start = self.known.sets.len() as u32;
        self.known.sets.extend_from_slice(&self.found);
        let set = start..self.known.sets.len() as u32;

        while let Some((node, slot)) = self.passed.pop() {
            if graph.is_real(node) {
                self.remember_real(view, node, slot);
            } else {
                self.known.insert(graph, node, slot, set.clone());
            }
        }
    }

    /// A frame is known again by its symbol. One over no text may be made twice, on different frames, and so may one
    /// that is handed back.
    fn remember_real(&mut self, view: &View, node: NodeId, slot: usize) {
        let symbol = view.base.symbol(node.index());
        let count = self.found.len();
        if symbol.start == symbol.end || view.table.hands_back != 0 || count > FEW {
            return;
        }

        let mut lasting = Lasting { state: view.base.state(node.index()), symbol, origins: [node; FEW], count };
        lasting.origins[..count].copy_from_slice(&self.found);
        match self.known_lasting.get_or_insert(key(node, slot), self.lasting.len()) {
            Some(known) => self.lasting[known] = lasting,
            None => self.lasting.push(lasting),
        }
    }
}
