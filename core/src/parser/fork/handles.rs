//! All the handles that one rule has over one stretch of text, as a small graph that is read from left to right.
//!
//! A *vertex* is a node, as one reduction passed it on its way down. A *step* leads up along a link. Each path from an
//! *entry* to a *top* is a handle, once the real frames between the rule's start and that entry are put in front of it.

use super::budget::Exhausted;
use super::graph::{Descent, Effect, Graph, LinkId, NodeId, Position, View};
use super::index::Index;
use super::operators::Edges;
use super::recogniser::Recogniser;
use alloc::vec::Vec;
use bistack_formats::ids::{RuleId, SymbolId};
use bistack_formats::table::Origin;

bistack_formats::index_types! {
    pub struct VertexId;
    pub struct StepId;
}

#[derive(Clone, Copy, Debug)]
pub struct Vertex {
    pub node: NodeId,
    pub position: Position,
    origin: Origin,
    /// The length of the left context, and how much of the right one lies below.
    pub left: usize,
    right: usize,
    /// The rule, if it has a level of `#[operators]`. Such rules share no vertex.
    pub operator: Option<RuleId>,
    pub first_step: Option<StepId>,
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub descent: Descent,
    pub from: VertexId,
    pub to: VertexId,
    /// The next step from the same vertex.
    pub sibling: Option<StepId>,
    /// Whether it would put a rule inside itself.
    pub is_barred: bool,
    /// Whether it would break the levels of `#[operators]`, or loses by precedence.
    pub is_broken: bool,
}

/// Where handles end, and the rule that the table reduces by there. An open rule has none yet.
#[derive(Clone, Copy, Debug)]
pub struct Top {
    pub vertex: VertexId,
    pub rule: Option<RuleId>,
    pub reduction: usize,
    /// Whether its handles lose by precedence.
    pub is_broken: bool,
}

/// One handle.
#[derive(Clone, Debug, Default)]
pub struct Handle {
    pub entry: VertexId,
    pub steps: Vec<StepId>,
    /// The index of its top.
    pub top: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Handles {
    /// The node at which the rule began, or its body if it has a left context.
    pub origin: NodeId,
    /// The position of that node.
    pub start: Position,
    /// What the handles were reduced to.
    pub head: SymbolId,
    /// What the operator around them asks of that.
    pub least: Edges,
    pub vertices: Vec<Vertex>,
    pub steps: Vec<Step>,
    pub entries: Vec<VertexId>,
    pub tops: Vec<Top>,
    /// The right context that the handles must have, as symbols and their starts. `EOI` is left out.
    context: Vec<(SymbolId, Position)>,
    /// The link that all of them end with, if that is known.
    ending: Option<LinkId>,
    known: Index,
}

impl Handles {
    /// Finds the handles that were reduced to `link`, which is to have the edges `least`.
    pub fn of_link(
        &mut self,
        view: &View,
        resolver: &mut Recogniser,
        link: LinkId,
        least: Edges,
    ) -> Result<(), Exhausted> {
        let graph = &resolver.graph;
        let ending = graph.only_ending(link);
        let link = *graph.link(link);
        self.reset(link.below);
        self.ending = ending;
        self.head = link.symbol;
        self.least = least;

        let mut input = graph.node(link.above).input;
        while let Some(handed) = input.map(|input| graph.handed[input.index()]) {
            self.context.push((handed.symbol, handed.start));
            input = handed.rest;
        }
        if link.edge.is_none() {
            self.context.remove(0);
        }

        for derivation in graph.derivations_from(link.newest_derivation) {
            let effect = view.effect(derivation.reduction as usize);
            let node = derivation.top;
            let position = graph.position(view, node);
            let Effect { rule, origin, left, right, operator, .. } = effect;
            let operator = operator.and(Some(rule));
            let vertex = self.add(Vertex { node, position, origin, left, right, operator, first_step: None });
            self.tops.push(Top {
                vertex,
                rule: Some(rule),
                reduction: derivation.reduction as usize,
                is_broken: false,
            });
        }
        self.explore(view, resolver)
    }

    /// Finds what the rule that is open at `node`, and began at `start`, may have matched so far.
    pub fn of_open_rule(
        &mut self,
        view: &View,
        resolver: &mut Recogniser,
        (node, origin): (NodeId, Origin),
        start: NodeId,
    ) -> Result<(), Exhausted> {
        self.reset(start);
        let position = resolver.graph.position(view, node);
        let vertex = self.add(Vertex { node, position, origin, left: 0, right: 0, operator: None, first_step: None });
        self.tops.push(Top { vertex, rule: None, reduction: 0, is_broken: false });
        self.explore(view, resolver)
    }

    pub fn vertex(&self, vertex: VertexId) -> &Vertex {
        &self.vertices[vertex.index()]
    }

    pub fn step(&self, step: StepId) -> &Step {
        &self.steps[step.index()]
    }

    /// The steps from `vertex`.
    pub fn steps_from(&self, vertex: VertexId) -> impl Iterator<Item = StepId> {
        core::iter::successors(self.vertex(vertex).first_step, |&step| self.step(step).sibling)
    }

    /// The handle, if there is only one.
    pub fn only_handle(&self) -> Option<Handle> {
        let ([entry], [top]) = (&self.entries[..], &self.tops[..]) else { return None };
        let mut steps = Vec::new();
        let mut vertex = *entry;
        while let Some(step) = self.vertex(vertex).first_step {
            if self.step(step).sibling.is_some() || vertex == top.vertex {
                return None;
            }
            steps.push(step);
            vertex = self.step(step).to;
        }
        Some(Handle { entry: *entry, steps, top: 0 })
    }

    /// A handle whose links are all older than `link`, as those of the handle that made it are.
    pub fn handle_before(&self, link: LinkId) -> Option<Handle> {
        // For each vertex reached, the vertex and the step before it.
        let mut reached: Vec<Option<Option<(VertexId, StepId)>>> = alloc::vec![None; self.vertices.len()];
        let mut work = self.entries.clone();
        work.iter().for_each(|entry| reached[entry.index()] = Some(None));
        while let Some(vertex) = work.pop() {
            for step in self.steps_from(vertex).filter(|&step| self.step(step).descent.link < Some(link)) {
                let to = self.step(step).to;
                if reached[to.index()].is_none() {
                    reached[to.index()] = Some(Some((vertex, step)));
                    work.push(to);
                }
            }
        }

        let top = self.tops.iter().position(|top| reached[top.vertex.index()].is_some())?;
        let mut handle = Handle { entry: self.tops[top].vertex, steps: Vec::new(), top };
        while let Some(Some((before, step))) = reached[handle.entry.index()] {
            handle.entry = before;
            handle.steps.push(step);
        }
        handle.steps.reverse();
        Some(handle)
    }

    /// The real frames that a handle from `entry` begins with.
    pub fn frames_before(&self, entry: VertexId) -> core::ops::Range<usize> {
        self.origin.index() + 1..self.vertex(entry).node.index() + 1
    }

    fn reset(&mut self, origin: NodeId) {
        self.origin = origin;
        self.least = Edges::ANY;
        self.ending = None;
        self.vertices.clear();
        self.steps.clear();
        self.entries.clear();
        self.tops.clear();
        self.context.clear();
        self.known.clear();
    }

    fn add(&mut self, vertex: Vertex) -> VertexId {
        let operator = vertex.operator.map_or(0, |rule| rule.index() + 1);
        let key = [vertex.node.index(), vertex.origin.code(), vertex.left << 16 | vertex.right, operator]
            .map(|part| part as u32);
        let fresh = self.vertices.len();
        let known = self.known.get_or_insert(key, fresh);
        if known.is_none() {
            self.vertices.push(vertex);
        }
        VertexId::new(known.unwrap_or(fresh))
    }

    /// Goes down from each vertex, in the order in which they turn up.
    fn explore(&mut self, view: &View, resolver: &mut Recogniser) -> Result<(), Exhausted> {
        self.start = resolver.graph.position(view, self.origin);
        let mut index = 0;
        while let Some(&vertex) = self.vertices.get(index) {
            let id = VertexId::new(index);
            index += 1;

            if vertex.right == 0 && vertex.origin == Origin::Back(vertex.left) {
                self.entries.extend((vertex.node == self.origin).then_some(id));
            } else if resolver.graph.is_real(vertex.node) && vertex.left + vertex.right == 0 {
                let from = (vertex.node, vertex.origin);
                resolver.origins.find(view, &resolver.graph, from, resolver.start.node, &mut resolver.steps)?;
                self.entries.extend(resolver.origins.found.contains(&self.origin).then_some(id));
            } else {
                self.go_down(view, resolver, id)?;
            }
        }
        Ok(())
    }

    fn go_down(&mut self, view: &View, resolver: &mut Recogniser, to: VertexId) -> Result<(), Exhausted> {
        let Recogniser { graph, left_operands, steps, start, .. } = resolver;
        let Vertex { node, origin, operator, .. } = *self.vertex(to);
        if let Some(last) = self.ending.take() {
            self.descend(view, graph, to, graph.descent(last));
            return steps.spend(1);
        }
        if let (Some(operator), Origin::Back(1)) = (operator.and_then(|rule| view.forks.operator(rule)), origin)
            && node < start.node
            && self.tops.iter().all(|top| top.vertex != to)
            && !graph.is_real(node)
            && let Some(fitting) = left_operands.of(view, graph, node, self.head, operator)
        {
            steps.spend(fitting.len())?;
            fitting.for_each(|index| self.descend(view, graph, to, left_operands.descent(view, graph, node, index)));
            return Ok(());
        }

        let mut next = Some(graph.first_descent(view, node));
        while let Some(descent) = next {
            steps.spend(1)?;
            self.descend(view, graph, to, descent);
            next = graph.next_descent(view, descent);
        }
        Ok(())
    }

    /// Adds the steps along `descent` that lead to `to`, if a handle can have them.
    fn descend(&mut self, view: &View, graph: &Graph, to: VertexId, descent: Descent) {
        let above = *self.vertex(to);
        let position = graph.position(view, descent.below);
        let mut right = above.right;
        let mut fits = position >= self.start;
        if right > 0 && descent.edge.is_some() {
            right -= 1;
            let wanted = self.context.get(right).copied().unwrap_or((SymbolId::EOI, position));
            fits &= wanted == (descent.symbol, position);
        }
        if !fits {
            return;
        }

        view.for_each_source(descent, above.origin, &mut |origin| {
            let from = self.add(Vertex { node: descent.below, position, origin, right, first_step: None, ..above });
            let sibling = self.vertices[from.index()].first_step.replace(StepId::new(self.steps.len()));
            self.steps.push(Step { descent, from, to, sibling, is_barred: false, is_broken: false });
        });
    }
}
