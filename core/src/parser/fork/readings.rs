//! The first readings of the symbols in some handles, which the order of `#[fork(ordered)]` looks into.
//!
//! A reading is made of those of its symbols, so these come first. They are kept until the fork closes.

use super::budget::Exhausted;
use super::choices::ReadingId;
use super::choose::Chooser;
use super::graph::{LinkId, View};
use super::handles::{Handles, Step, VertexId};
use super::index::Index;
use super::operators::Edges;
use super::recogniser::Recogniser;
use alloc::vec::Vec;

#[derive(Clone, Debug, Default)]
pub struct Reader {
    /// Links to read, each with what is asked of it. One whose symbols have been put on top of it has its reading.
    work: Vec<(LinkId, Edges, Option<ReadingId>)>,
    /// The handles that wait for the readings.
    waiting: Handles,
    seen: Index,
    vertices: Vec<VertexId>,
}

impl Chooser {
    /// Finds the readings that it takes to rank the handles at hand.
    pub fn read_symbols(&mut self, view: &View, resolver: &mut Recogniser) -> Result<(), Exhausted> {
        if view.forks.has_second_choices {
            self.debts.learn(view, resolver, &self.handles)?;
        }
        if !view.forks.is_ordered || !self.reader.has_rival_symbols(&self.handles) {
            return Ok(());
        }
        self.reader.work.clear();
        self.reader.add_symbols(view, resolver, &mut self.handles);

        core::mem::swap(&mut self.handles, &mut self.reader.waiting);
        while let Some((link, least, begun)) = self.reader.work.pop() {
            let end = resolver.graph.stretch(view, link).end;
            if let Some(reading) = begun {
                self.handles.of_link(view, resolver, link, least)?;
                let choice = self.rank_by_levels(view, resolver)?;
                self.ranker.choices.finish_reading(reading, choice.and_then(|choice| choice.choices));
            } else if let Some(reading) = self.ranker.choices.begin_reading(link, least, end) {
                self.reader.work.push((link, least, Some(reading)));
                self.handles.of_link(view, resolver, link, least)?;
                self.reader.add_symbols(view, resolver, &mut self.handles);
            }
        }
        core::mem::swap(&mut self.handles, &mut self.reader.waiting);
        Ok(())
    }
}

impl Reader {
    /// Whether two of `handles` may first differ inside a symbol. If not, their own choices tell them apart.
    fn has_rival_symbols(&mut self, handles: &Handles) -> bool {
        self.seen.clear();
        let is_new = |step: &Step| {
            let start = handles.vertex(step.from).position;
            step.descent.edge.is_none() || self.seen.insert([start, step.descent.symbol.index() as u32, 0, 0])
        };
        let has_operator = handles.tops.iter().any(|top| handles.vertex(top.vertex).operator.is_some());
        has_operator || handles.entries.len() > 1 || !handles.steps.iter().all(is_new)
    }

    /// Adds the links of those `handles` that keep to the levels.
    fn add_symbols(&mut self, view: &View, resolver: &Recogniser, handles: &mut Handles) {
        if view.forks.has_operators {
            handles.mark_broken(view);
        }
        self.seen.clear();
        self.vertices.clone_from(&handles.entries);
        while let Some(vertex) = self.vertices.pop() {
            for step in handles.steps_from(vertex).map(|step| handles.step(step)).filter(|step| !step.is_broken) {
                let link = step.descent.link.filter(|&link| resolver.graph.link(link).newest_derivation.is_some());
                self.work.extend(link.map(|link| (link, handles.demand(view, step), None)));
                if self.seen.insert([step.to.index() as u32, 0, 0, 0]) {
                    self.vertices.push(step.to);
                }
            }
        }
    }
}
