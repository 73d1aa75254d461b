//! The nodes between one token and the next, which are a *level* of the graph, and the steps that make them.
//!
//! Each reduction goes down from its node, link by link, to where its rule began. A node of the level may gain a link
//! after a reduction has passed it, so the reduction stays there as a *watcher*, and goes down that link too. No step is
//! taken twice, which is why empty rules, hidden left recursion and cycles need no care.

use super::budget::Exhausted;
use super::graph::{Derivation, Descent, Effect, Handed, HandedId, LinkId, Node, NodeId, View};
use super::index::Index;
use super::operators::{Edges, Operand};
use super::recogniser::Recogniser;
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;
use bistack_formats::table::{Action, Origin};

/// What a link costs, besides the step that found it, as it takes memory too.
const LINK_STEPS: usize = 4;

/// A reduction that was started in this level.
#[derive(Clone, Copy, Debug)]
struct Attempt {
    top: NodeId,
    reduction: u32,
    effect: Effect,
}

/// How far down an attempt has come.
#[derive(Clone, Copy, Debug)]
struct Descender {
    attempt: u32,
    node: NodeId,
    origin: Origin,
    input: Option<HandedId>,
    /// How many symbols of the right context are still to be handed back.
    right: usize,
    /// For an operator, the edges that the symbols so far allow it. `None` before the first of them.
    edges: Option<Edges>,
    /// The link by which it has left the top.
    last: Option<LinkId>,
}

/// A token that a node can take, and that is not yet shifted.
#[derive(Clone, Copy, Debug)]
pub struct Shift {
    pub node: NodeId,
    pub edge: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Level {
    /// The next token, once it is known.
    lookahead: Option<SymbolId>,
    /// The nodes that can do nothing until it is.
    pub waiting: Vec<NodeId>,
    pub shifts: Vec<Shift>,
    pub accepting: Option<NodeId>,
    pub unvisited: Vec<NodeId>,
    attempts: Vec<Attempt>,
    descenders: Vec<Descender>,
    /// Each with the index of the one before it at the same node.
    watchers: Vec<(Descender, Option<usize>)>,
    /// For each node of the level.
    pub newest_watchers: Vec<Option<usize>>,
    pub nodes: Index,
    /// The links of the nodes that have several.
    pub links: Index,
    pub inputs: Index,
    walked: Index,
}

pub(super) fn number(input: Option<HandedId>) -> u32 {
    input.map_or(0, |input| input.index() as u32 + 1)
}

impl Level {
    pub fn reset(&mut self) {
        self.lookahead = None;
        self.accepting = None;
        self.waiting.clear();
        self.shifts.clear();
        self.unvisited.clear();
        self.attempts.clear();
        self.descenders.clear();
        self.watchers.clear();
        self.newest_watchers.clear();
        self.nodes.clear();
        self.links.clear();
        self.inputs.clear();
        self.walked.clear();
    }

    pub fn set_lookahead(&mut self, token: SymbolId) {
        self.lookahead = Some(token);
        self.unvisited.append(&mut self.waiting);
    }
}

impl Recogniser {
    /// Takes every step that is possible with what is known of the next token, but for shifting it.
    pub fn run_level(&mut self, view: &View) -> Result<(), Exhausted> {
        loop {
            if let Some(descender) = self.level.descenders.pop() {
                self.walk(view, descender)?;
            } else if let Some(node) = self.level.unvisited.pop() {
                self.visit(view, node);
            } else {
                return Ok(());
            }
            self.steps.spend(1)?;
        }
    }

    fn visit(&mut self, view: &View, node: NodeId) {
        let Node { state, input, .. } = *self.graph.node(node);
        let default = view.table.default_action(state);
        if default != Action::Error {
            return self.act(view, node, default);
        }

        let handed = input.map(|input| self.graph.handed[input.index()].symbol);
        let Some(next) = handed.or(self.level.lookahead) else { return self.level.waiting.push(node) };
        match view.table.action(state, next) {
            Action::Fork => view.forks.actions(state, next).for_each(|action| self.act(view, node, action)),
            action => self.act(view, node, action),
        }
    }

    fn act(&mut self, view: &View, node: NodeId, action: Action) {
        let input = self.graph.node(node).input;
        match (action, input) {
            (Action::Shift(edge), Some(input)) => {
                let Handed { symbol, rest, .. } = self.graph.handed[input.index()];
                self.follow(view, Descent::new(node, symbol, Some(edge as u32)), rest);
            }
            // The end of the input is still there after it has been shifted.
            (Action::Shift(edge), None) if self.level.lookahead == Some(SymbolId::EOI) => {
                self.follow(view, Descent::new(node, SymbolId::EOI, Some(edge as u32)), None);
            }
            (Action::Shift(edge), None) => self.level.shifts.push(Shift { node, edge: edge as u32 }),
            (Action::Reduce(reduction), _) => {
                let effect = view.effect(reduction);
                let attempt = self.level.attempts.len() as u32;
                self.level.attempts.push(Attempt { top: node, reduction: reduction as u32, effect });
                self.level.descenders.push(Descender {
                    attempt,
                    node,
                    origin: effect.origin,
                    input,
                    right: effect.right,
                    edges: None,
                    last: None,
                });
            }
            (Action::Accept, _) => _ = self.level.accepting.get_or_insert(node),
            (Action::Error | Action::Fork, _) => {}
        }
    }

    fn walk(&mut self, view: &View, descender: Descender) -> Result<(), Exhausted> {
        let Descender { node, origin, .. } = descender;
        let Effect { head, left, operator, .. } = self.level.attempts[descender.attempt as usize].effect;
        if descender.right == 0 && origin == Origin::Back(left) {
            return self.complete(view, descender);
        }

        let is_finished = node < self.start.node;
        let is_real = self.graph.is_real(node);
        let is_fixed = matches!(origin, Origin::Back(_));
        let is_only_way =
            is_finished && is_fixed && (is_real || self.graph.holder(view.under, node).only_link(node).is_some());
        let is_top = node == self.level.attempts[descender.attempt as usize].top;
        let key = [node.index() as u32, origin.code() as u32, number(descender.input), descender.attempt];
        let is_first_step = is_top && self.level.newest_watchers[node.index() - self.start.node.index()].is_none();
        let right_edge = descender.edges.map_or(0, |edges| usize::from(edges.right) + 1);
        let is_new = is_only_way || is_first_step || self.level.walked.raise(key, right_edge);
        if !is_new {
            let Attempt { top, reduction, .. } = self.level.attempts[descender.attempt as usize];
            self.graph.have_met.insert([top.index() as u32, reduction, 0, 0]);
            return Ok(());
        }

        // An operator has to see its operands, but for those on the real stack.
        let can_leap = operator.is_none() || is_real && descender.edges.is_some();
        if is_finished && !is_fixed && left + descender.right == 0 && can_leap {
            return self.leap_to_origins(view, descender);
        }

        if let (Some(operator), Some(_), Origin::Back(1)) = (operator, descender.edges, origin)
            && is_finished
            && !is_real
            && let Some(fitting) = self.left_operands.of(view, &self.graph, node, head, operator)
        {
            for index in fitting {
                self.descend(view, descender, self.left_operands.descent(view, &self.graph, node, index));
            }
            return Ok(());
        }

        if !is_finished {
            let newest = &mut self.level.newest_watchers[node.index() - self.start.node.index()];
            let older = newest.replace(self.level.watchers.len());
            self.level.watchers.push((descender, older));
        }
        let mut next = Some(self.graph.first_descent(view, node));
        while let Some(descent) = next {
            self.descend(view, descender, descent);
            next = self.graph.next_descent(view, descent);
        }
        Ok(())
    }

    fn descend(&mut self, view: &View, mut descender: Descender, descent: Descent) {
        descender.last = descender.last.or(descent.link);
        if descender.right > 0 && descent.edge.is_some() {
            let start = self.graph.position(view, descent.below);
            descender.input = self.hand_back(descent.symbol, start, descender.input);
            descender.right -= 1;
        }
        view.for_each_source(descent, descender.origin, &mut |origin| {
            let below = self.past_operand(view, descender, descent, origin == Origin::Back(0));
            self.level.descenders.extend(below.map(|below| Descender { node: descent.below, origin, ..below }));
        });
    }

    /// Has the reductions that have passed the node of `link` go down it too.
    pub(super) fn tell_watchers(&mut self, view: &View, link: LinkId) {
        let mut next = self.level.newest_watchers[self.graph.link(link).above.index() - self.start.node.index()];
        while let Some(index) = next {
            let (watcher, older) = self.level.watchers[index];
            self.descend(view, watcher, self.graph.descent(link));
            next = older;
        }
    }

    /// Ends the reduction of `descender` at each node where its rule may have begun.
    fn leap_to_origins(&mut self, view: &View, descender: Descender) -> Result<(), Exhausted> {
        self.origins.find(view, &self.graph, (descender.node, descender.origin), self.start.node, &mut self.steps)?;
        for index in 0..self.origins.found.len() {
            let node = self.origins.found[index];
            let mut below = Some(descender);
            if descender.edges.is_some() {
                let first = self.graph.first_descent(view, NodeId::new(node.index() + 1));
                below = self.past_operand(view, descender, first, true);
            }
            if let Some(below) = below {
                self.complete(view, Descender { node, ..below })?;
            }
        }
        Ok(())
    }

    /// `descender` with the edges that the symbol of `descent` leaves its rule. `None` if that breaks the levels.
    fn past_operand(
        &mut self,
        view: &View,
        descender: Descender,
        descent: Descent,
        is_first: bool,
    ) -> Option<Descender> {
        let Effect { head, operator, .. } = self.level.attempts[descender.attempt as usize].effect;
        let (Some(mut operator), Some(_)) = (operator, descent.edge) else { return Some(descender) };
        if self.is_lenient && operator.is_nonassoc() {
            operator.groups_left = true;
        }

        let mut edges = descender.edges.unwrap_or(Edges::CLOSED);
        if let Some(operand) =
            Operand::new(view, operator, [head, descent.symbol], [is_first, descender.edges.is_none()])
        {
            if operand.is_forbidden(descent.edges) {
                self.forbidden_after = Some(self.graph.position(view, descender.node));
            }
            edges = match descent.edges.meet(operand.demand(Edges::ANY)) {
                true => edges.loosest(operand.allows(descent.edges)),
                false if operator.is_shared => Edges::ANY,
                false => return None,
            };
        }
        Some(Descender { edges: Some(edges), ..descender })
    }

    /// Ends a reduction whose body begins at the node of `descender`.
    fn complete(&mut self, view: &View, descender: Descender) -> Result<(), Exhausted> {
        let Attempt { top, reduction, effect } = self.level.attempts[descender.attempt as usize];
        let below = descender.node;
        let state = self.graph.state(view, below);
        self.steps.rule = effect.rule;

        if view.forks.has_cycles && self.repeats_real_frame(view, below, effect.head) {
            return Ok(());
        }

        let fresh = self.graph.next_link();
        let link = if effect.left > 0 {
            let input = self.hand_back(effect.head, self.graph.position(view, below), descender.input);
            self.join(view, state, input, Descent::new(below, effect.head, None))
        } else {
            let Some(edge) = view.edge_on(state, effect.head) else { return Ok(()) };
            let edges = descender.edges.unwrap_or(Edges::CLOSED);
            self.follow(view, Descent { edges, ..Descent::new(below, effect.head, Some(edge)) }, descender.input)
        };

        let came_from_input = link < fresh && self.graph.link(link).newest_derivation.is_none();
        if !came_from_input {
            self.graph.derive(link, Derivation { top, reduction, last: descender.last, older: None });
        }
        self.steps.spend(if link == fresh { LINK_STEPS } else { 0 })
    }

    /// Whether `head` from `below` up to here is on the real stack already, so that this one would be inside itself.
    ///
    /// A trial cannot tell, and need not: it chooses no reading.
    fn repeats_real_frame(&self, view: &View, below: NodeId, head: SymbolId) -> bool {
        let frame = below.index() + 1;
        frame < self.graph.real
            && view.base.has_spans()
            && view.base.symbol(frame).id == head
            && view.frame_position(frame) == self.graph.end()
            && view.forks.is_cyclic(head)
    }
}
