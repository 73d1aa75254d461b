//! The graph-structured stack: the stacks of all readings, with what they have in common stored once.
//!
//! A *node* is a frame that some stacks have, and each of its *links* leads to a frame that can be below it. The frames of
//! the real stack are the lowest nodes. They are never copied, and each has just one link.

use super::Base;
use super::index::Index;
use super::operators::Edges;
use super::recogniser::Recogniser;
use crate::symbol::Symbol;
use alloc::vec::Vec;
use bistack_formats::ids::{RuleId, StateId, SymbolId};
use bistack_formats::table::{Forks, Operator, Origin, Reduce, Reduction, Table};
use core::ops::Range;

bistack_formats::index_types! {
    /// A frame of the real stack, by its index, or above those a node of the graph.
    pub struct NodeId;
    /// A link. An older one has a lower id.
    pub struct LinkId;
    /// One way in which a link came about.
    pub struct DerivationId;
    /// A symbol that a context rule has handed back, with all those that come after it.
    pub struct HandedId;
}

/// A point in the text. The numbers only ascend with it: they count frames, and then tokens.
pub type Position = u32;

/// All that the resolver reads and does not change.
#[derive(Clone, Copy)]
pub struct View<'v> {
    pub table: &'v Table<'v>,
    pub forks: Forks<'v>,
    pub base: &'v dyn Base,
    /// The resolver, for a trial whose graph stands on the finished levels of the resolver's.
    pub under: Option<&'v Recogniser>,
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub state: StateId,
    /// What is read before the next token.
    pub input: Option<HandedId>,
    pub position: Position,
    /// How many frames lie below it, by its first link.
    pub height: u32,
    pub newest_link: LinkId,
    /// Whether only one stack has this node on top.
    pub is_linear: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub above: NodeId,
    pub below: NodeId,
    pub symbol: SymbolId,
    /// The edge of the table that it follows. With none, the link is no frame and both nodes have one state: it leads
    /// from the first node to the real stack, or stands for a reduction that leaves its head on the input.
    pub edge: Option<u32>,
    pub edges: Edges,
    /// With none, the symbol came from the input.
    pub newest_derivation: Option<DerivationId>,
    /// The next link of the same node.
    pub older: Option<LinkId>,
}

/// A reduction that made a link. Its handles are the paths from `top` down to where the link leads.
#[derive(Clone, Copy, Debug)]
pub struct Derivation {
    pub top: NodeId,
    pub reduction: u32,
    /// The link of `top` that its handles end with, unless they are known to have several or none.
    pub last: Option<LinkId>,
    /// The next derivation of the same link.
    pub older: Option<DerivationId>,
}

#[derive(Clone, Copy, Debug)]
pub struct Handed {
    pub symbol: SymbolId,
    pub start: Position,
    pub rest: Option<HandedId>,
}

/// What a reduction does, in the terms of the resolver.
#[derive(Clone, Copy, Debug)]
pub struct Effect {
    pub rule: RuleId,
    pub head: SymbolId,
    pub origin: Origin,
    /// The lengths of the contexts.
    pub left: usize,
    pub right: usize,
    pub operator: Option<Operator>,
}

/// A link of the graph or of the real stack, as it is passed on the way down.
#[derive(Clone, Copy, Debug)]
pub struct Descent {
    pub below: NodeId,
    pub symbol: SymbolId,
    pub edge: Option<u32>,
    pub edges: Edges,
    /// `None` on the real stack.
    pub link: Option<LinkId>,
}

#[derive(Clone, Debug, Default)]
pub struct Graph {
    /// How many frames the real stack has.
    pub real: usize,
    /// The ids of the first of `nodes` and of `links`. Any between these and the real stack are in the graph underneath.
    pub first_node: usize,
    pub first_link: usize,
    /// The position of the top of the real stack.
    pub base_position: Position,
    /// The symbols after that position, each of which counts for one.
    pub read: Vec<Symbol>,
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
    pub derivations: Vec<Derivation>,
    pub handed: Vec<Handed>,
    /// Whether links over empty text may form a loop.
    pub may_loop: bool,
    /// The tops and reductions whose ways down have met, so that only one of them came to the end.
    pub have_met: Index,
}

impl Descent {
    /// One that has no link, or none yet.
    pub fn new(below: NodeId, symbol: SymbolId, edge: Option<u32>) -> Self {
        Descent { below, symbol, edge, edges: Edges::CLOSED, link: None }
    }
}

impl<'v> View<'v> {
    #[inline]
    pub fn new(table: &'v Table<'v>, base: &'v dyn Base) -> Self {
        View { table, forks: table.forks(), base, under: None }
    }

    pub fn effect(&self, reduction: usize) -> Effect {
        let Reduce { rule, origin, .. } = self.table.reduction(reduction);
        let operator = self.forks.operator(rule);
        match self.table.rule(rule) {
            Reduction::Plain(head) => Effect { rule, head, origin, left: 0, right: 0, operator },
            Reduction::Context { head, left, right } => Effect { rule, head, origin, left, right, operator },
            _ => unreachable!("a table that forks has only plain rules, and contexts of fixed lengths"),
        }
    }

    /// The edge along which `state` shifts `symbol`, whatever else it can do.
    pub fn edge_on(&self, state: StateId, symbol: SymbolId) -> Option<u32> {
        self.table.edge_on(state, symbol).map(|edge| edge as u32)
    }

    /// Calls `visit` with each origin, seen from below `descent`, that `origin` may be when seen from above it.
    pub fn for_each_source(&self, descent: Descent, origin: Origin, visit: &mut dyn FnMut(Origin)) {
        match (descent.edge, origin) {
            (None, _) => visit(origin),
            (Some(_), Origin::Back(frames)) => visit(Origin::Back(frames - 1)),
            (Some(edge), Origin::Slot(slot)) => {
                let mut slots = self.table.lists.list(self.table.edge(edge as usize).slots);
                let last = slots.len() - 1;
                for code in self.table.lists.list(slots.nth(last - slot).unwrap_or(0)) {
                    visit(Origin::from_code(code));
                }
            }
        }
    }

    /// Whether `symbol` holds no token. A hook may make a token that holds no text.
    pub fn is_empty(&self, symbol: Symbol) -> bool {
        symbol.start == symbol.end && self.forks.is_nullable(symbol.id)
    }

    /// The position of the real frame at `index`.
    pub fn frame_position(&self, index: usize) -> Position {
        let last_solid = (1..=index).rev().find(|&frame| !self.is_empty(self.base.symbol(frame)));
        last_solid.unwrap_or(0) as Position
    }
}

impl Graph {
    /// Makes this an empty graph on the real stack.
    pub fn reset(&mut self, view: &View) {
        self.real = view.base.top() + 1;
        self.first_node = self.real;
        self.base_position = view.frame_position(view.base.top());
        self.may_loop = false;
        self.have_met.clear();
        self.read.clear();
        self.nodes.clear();
        self.links.clear();
        self.derivations.clear();
        self.handed.clear();
    }

    /// How many bytes its parts take.
    pub fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.nodes) + size_of_val(&*self.links) + size_of_val(&*self.derivations)
    }

    pub fn is_real(&self, node: NodeId) -> bool {
        node.index() < self.real
    }

    /// The id that the next node gets.
    pub fn next_node(&self) -> NodeId {
        NodeId::new(self.first_node + self.nodes.len())
    }

    /// The id that the next link gets.
    pub fn next_link(&self) -> LinkId {
        LinkId::new(self.first_link + self.links.len())
    }

    /// The graph that has `node`, which is not a real frame.
    pub fn holder<'g>(&'g self, under: Option<&'g Recogniser>, node: NodeId) -> &'g Graph {
        match under {
            Some(under) if node.index() < self.first_node => &under.graph,
            _ => self,
        }
    }

    /// A node of this very graph.
    pub fn node(&self, node: NodeId) -> &Node {
        &self.nodes[node.index() - self.first_node]
    }

    pub fn node_mut(&mut self, node: NodeId) -> &mut Node {
        &mut self.nodes[node.index() - self.first_node]
    }

    pub fn link(&self, link: LinkId) -> &Link {
        &self.links[link.index() - self.first_link]
    }

    pub fn link_mut(&mut self, link: LinkId) -> &mut Link {
        &mut self.links[link.index() - self.first_link]
    }

    pub fn state(&self, view: &View, node: NodeId) -> StateId {
        if self.is_real(node) { view.base.state(node.index()) } else { self.holder(view.under, node).node(node).state }
    }

    pub fn position(&self, view: &View, node: NodeId) -> Position {
        if self.is_real(node) {
            view.frame_position(node.index())
        } else {
            self.holder(view.under, node).node(node).position
        }
    }

    pub fn height(&self, view: &View, node: NodeId) -> u32 {
        if self.is_real(node) { node.index() as u32 } else { self.holder(view.under, node).node(node).height }
    }

    /// The position after all that has been read.
    pub fn end(&self) -> Position {
        self.base_position + self.read.len() as Position
    }

    pub fn is_linear(&self, view: &View, node: NodeId) -> bool {
        self.is_real(node) || self.holder(view.under, node).node(node).is_linear
    }

    /// The link of a node of the graph, if it has just one.
    pub fn only_link(&self, node: NodeId) -> Option<LinkId> {
        let link = self.node(node).newest_link;
        self.link(link).older.is_none().then_some(link)
    }

    /// The links of one stack with `head` on top, down to the real one. The oldest link of a node is in no loop.
    pub fn oldest_links(&self, head: NodeId) -> impl Iterator<Item = LinkId> {
        let oldest = |node: NodeId| {
            let newest = (!self.is_real(node)).then(|| self.node(node).newest_link);
            core::iter::successors(newest, |&link| self.link(link).older).last()
        };
        core::iter::successors(oldest(head), move |&link| oldest(self.link(link).below))
    }

    pub fn descent(&self, link: LinkId) -> Descent {
        let Link { below, symbol, edge, edges, .. } = *self.link(link);
        Descent { below, symbol, edge, edges, link: Some(link) }
    }

    /// The newest way down from `node`, which is not the bottom frame. [`Graph::next_descent`] gives the others.
    pub fn first_descent(&self, view: &View, node: NodeId) -> Descent {
        if !self.is_real(node) {
            let holder = self.holder(view.under, node);
            return holder.descent(holder.node(node).newest_link);
        }
        let below = node.index() - 1;
        let symbol = view.base.symbol(node.index()).id;
        Descent::new(NodeId::new(below), symbol, view.edge_on(view.base.state(below), symbol))
    }

    pub fn next_descent(&self, view: &View, descent: Descent) -> Option<Descent> {
        let link = descent.link?;
        let holder = match view.under {
            Some(under) if link.index() < self.first_link => &under.graph,
            _ => self,
        };
        Some(holder.descent(holder.link(link).older?))
    }

    /// `newest`, and the derivations of the same link before it.
    pub fn derivations_from(&self, newest: Option<DerivationId>) -> impl Iterator<Item = &Derivation> {
        let get = |id: Option<DerivationId>| id.map(|id| &self.derivations[id.index()]);
        core::iter::successors(get(newest), move |derivation| get(derivation.older))
    }

    /// Notes that `derivation` makes `link`.
    pub fn derive(&mut self, link: LinkId, derivation: Derivation) {
        let older = self.link(link).newest_derivation;
        let mut next = older;
        while let Some(known) = next.map(|id| &mut self.derivations[id.index()]) {
            if known.top == derivation.top && known.reduction == derivation.reduction {
                known.last.take_if(|last| Some(*last) != derivation.last);
                return;
            }
            next = known.older;
        }
        self.link_mut(link).newest_derivation = Some(DerivationId::new(self.derivations.len()));
        self.derivations.push(Derivation { older, ..derivation });
    }

    /// The last link of all handles of `link`, if that is known to be one and the same.
    ///
    /// A node that ends a right-recursive chain has a link for each level of it, and each handle would search them all.
    pub fn only_ending(&self, link: LinkId) -> Option<LinkId> {
        let derivation = self.derivations[self.link(link).newest_derivation?.index()];
        let have_met = self.have_met.get([derivation.top.index() as u32, derivation.reduction, 0, 0]).is_some();
        if derivation.older.is_some() || self.may_loop || have_met {
            return None;
        }
        derivation.last
    }

    /// The text that `link` covers.
    pub fn stretch(&self, view: &View, link: LinkId) -> Range<Position> {
        let link = self.link(link);
        self.position(view, link.below)..self.node(link.above).position
    }

    /// The bytes between two positions.
    pub fn bytes(&self, view: &View, stretch: Range<Position>) -> Range<usize> {
        let ending_at = |position: Position| match position.checked_sub(self.base_position + 1) {
            Some(index) => self.read[index as usize],
            None => view.base.symbol(position as usize),
        };
        let end = ending_at(stretch.end).end;
        let first = (stretch.start + 1..=stretch.end).map(ending_at).find(|&symbol| !view.is_empty(symbol));
        first.map_or(end, |first| first.start)..end
    }
}
