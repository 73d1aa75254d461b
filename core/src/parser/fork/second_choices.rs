//! Precedence among the readings of one text, where the table has had to keep the actions that lose by it.
//!
//! A reading *owes* the moments at which it takes such a second choice. Of two readings, the one that keeps to the first choices
//! for longer wins, before any other order counts.

use super::budget::Exhausted;
use super::graph::{Graph, LinkId, NodeId, Position, View};
use super::handles::{Handles, Step, Top};
use super::index::Index;
use super::operators::Edges;
use super::recogniser::Recogniser;
use alloc::vec::Vec;
use bistack_formats::ids::{StateId, SymbolId};
use bistack_formats::table::Action;
use core::cmp::Ordering;

/// A position, and how many reductions the reading has made there before.
type Moment = (Position, u32);

/// What a reading of some symbols owes.
#[derive(Clone, Debug, Default)]
pub struct Debt {
    /// In ascending order.
    moments: Vec<Moment>,
    /// How many reductions it has made where those symbols end.
    reductions: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Debts {
    /// For a link, the index in `least`.
    known: Index,
    /// The least that any reading of a link owes.
    least: Vec<Debt>,
    /// Links to look at. One whose symbols have been put on top of it has its index in `least`.
    work: Vec<(LinkId, Option<usize>)>,
    handles: Handles,
}

fn key(link: LinkId) -> [u32; 4] {
    [link.index() as u32, 0, 0, 0]
}

/// Less if the reading that owes `one` wins.
fn compare(one: &Debt, other: &Debt) -> Ordering {
    let mut orders = one.moments.iter().zip(&other.moments).map(|(one, other)| other.cmp(one));
    orders.find(|order| order.is_ne()).unwrap_or(one.moments.len().cmp(&other.moments.len()))
}

/// What `action` of `state` on `symbol` adds to a debt: its `moment`, once for each action that precedence likes better.
fn owed(
    view: &View,
    (state, symbol): (StateId, SymbolId),
    action: Action,
    moment: Moment,
) -> impl Iterator<Item = Moment> + use<> {
    let is_forked = view.table.action(state, symbol) == Action::Fork;
    core::iter::repeat_n(moment, if is_forked { view.forks.rank(state, symbol, action) } else { 0 })
}

/// The symbol that comes next at `node`, if it has been read.
fn next_symbol(graph: &Graph, node: NodeId) -> Option<SymbolId> {
    let node = graph.node(node);
    let read = || Some(graph.read.get(node.position.checked_sub(graph.base_position)? as usize)?.id);
    node.input.map(|input| graph.handed[input.index()].symbol).or_else(read)
}

impl Debts {
    pub fn reset(&mut self) {
        self.known.clear();
        self.least.clear();
    }

    /// Finds what the symbols of `handles` owe.
    pub fn learn(&mut self, view: &View, resolver: &mut Recogniser, handles: &Handles) -> Result<(), Exhausted> {
        let links = |handles: &Handles| {
            handles.steps.iter().filter_map(|step| Some((step.descent.link?, None))).collect::<Vec<_>>()
        };
        self.work = links(handles);
        while let Some((link, begun)) = self.work.pop() {
            let is_token = resolver.graph.link(link).newest_derivation.is_none();
            if is_token || begun.is_none() && self.known.get_or_insert(key(link), self.least.len()).is_some() {
                continue;
            }
            let mut inner = core::mem::take(&mut self.handles);
            inner.of_link(view, resolver, link, Edges::ANY)?;
            match begun {
                Some(index) => self.least[index] = self.keep_least(view, &resolver.graph, &mut inner),
                None => {
                    self.work.push((link, Some(self.least.len())));
                    self.least.push(Debt::default());
                    self.work.append(&mut links(&inner));
                }
            }
            self.handles = inner;
        }
        Ok(())
    }

    /// Marks as broken all of `handles` that owe more than the least, and returns that.
    pub fn keep_least(&self, view: &View, graph: &Graph, handles: &mut Handles) -> Debt {
        let mut debts: Vec<Option<Debt>> = alloc::vec![None; handles.vertices.len()];
        let mut work = handles.entries.clone();
        work.iter().for_each(|entry| debts[entry.index()] = Some(Debt::default()));
        let after = |debts: &[Option<Debt>], handles: &Handles, step: &Step| {
            let before = if step.is_barred || step.is_broken { None } else { debts[step.from.index()].clone() };
            Some(self.after_step(view, graph, handles, step, before?))
        };
        while let Some(vertex) = work.pop() {
            for step in handles.steps_from(vertex).map(|step| handles.step(step)) {
                let Some(debt) = after(&debts, handles, step) else { continue };
                if debts[step.to.index()].as_ref().is_none_or(|known| compare(&debt, known).is_lt()) {
                    debts[step.to.index()] = Some(debt);
                    work.push(step.to);
                }
            }
        }
        let is_least = |debt: Option<&Debt>, least: Option<&Debt>| {
            debt.zip(least).is_some_and(|(debt, least)| compare(debt, least).is_le())
        };
        for index in 0..handles.steps.len() {
            let step = &handles.steps[index];
            handles.steps[index].is_broken =
                !is_least(after(&debts, handles, step).as_ref(), debts[step.to.index()].as_ref());
        }

        let total = |top: &Top| {
            let vertex = handles.vertex(top.vertex);
            let mut debt = debts[top.vertex.index()].clone()?;
            if top.rule.is_some()
                && let Some(next) = next_symbol(graph, vertex.node)
            {
                let cell = (graph.state(view, vertex.node), next);
                debt.moments.extend(owed(
                    view,
                    cell,
                    Action::Reduce(top.reduction),
                    (vertex.position, debt.reductions),
                ));
            }
            debt.reductions += 1;
            Some(debt)
        };
        let totals: Vec<_> = handles.tops.iter().map(total).collect();
        let least = totals.iter().flatten().min_by(|one, other| compare(one, other));
        for (top, total) in handles.tops.iter_mut().zip(&totals) {
            top.is_broken = !is_least(total.as_ref(), least);
        }
        least.cloned().unwrap_or_default()
    }

    /// `debt` with that of the symbol of `step` added.
    fn after_step(&self, view: &View, graph: &Graph, handles: &Handles, step: &Step, mut debt: Debt) -> Debt {
        let (Some(link), Some(edge)) = (step.descent.link, step.descent.edge) else { return debt };
        let start = handles.vertex(step.from).position;
        let made_before = |position| if position == start { debt.reductions } else { 0 };
        let mut reductions = made_before(handles.vertex(step.to).position);

        if let Some(inner) = self.known.get(key(link)).map(|index| &self.least[index]) {
            debt.moments.extend(inner.moments.iter().map(|&(position, made)| (position, made_before(position) + made)));
            reductions += inner.reductions;
        } else {
            let cell = (graph.state(view, step.descent.below), step.descent.symbol);
            debt.moments.extend(owed(view, cell, Action::Shift(edge as usize), (start, debt.reductions)));
        }
        Debt { reductions, ..debt }
    }
}
