//! From the links of the winning stack to the moves that the real parser has to make.

use super::choose::Chooser;
use super::graph::{LinkId, View};
use super::operators::Edges;
use super::recogniser::Recogniser;
use super::verdict::Verdict;
use super::{Move, Refusal};
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;
use bistack_formats::table::Order;

/// A link whose moves are still to be written.
#[derive(Clone, Debug)]
struct Task {
    link: LinkId,
    /// The cyclic rules that enclose it over the same text, as a range of [`Logger::enclosing`].
    enclosing: core::ops::Range<u32>,
    /// What the operator around it asks of it.
    least: Edges,
}

#[derive(Clone, Debug, Default)]
pub struct Logger {
    /// The log, with the next move last. A reduction comes after all of its handle, so it is written first.
    pub moves: Vec<Move>,
    /// Whether each choice among readings is noted in `verdicts`, and not only one that is an error.
    pub explains: bool,
    pub verdicts: Vec<Verdict>,
    /// If an ambiguity does not stop the parse: those that it has passed, each with its first reading.
    pub ambiguities: Option<Vec<Verdict>>,
    /// Whether this fork has added one.
    pub has_passed_ambiguity: bool,
    work: Vec<Task>,
    enclosing: Vec<SymbolId>,
    /// The links of the handle at hand, from the left, each with what is asked of it.
    children: Vec<(LinkId, Edges)>,
}

impl Logger {
    pub fn reset(&mut self, explains: bool) {
        self.moves.clear();
        self.verdicts.clear();
        self.explains = explains;
        self.has_passed_ambiguity = false;
    }

    /// Puts the moves that make `link`, which stays on the stack, in front of the log.
    pub fn write(
        &mut self,
        view: &View,
        resolver: &mut Recogniser,
        chooser: &mut Chooser,
        link: LinkId,
    ) -> Result<(), Refusal> {
        // The lengths of later reductions count frames, so only one that stays on the stack can be folded.
        if resolver.graph.link(link).edge.is_some_and(|edge| view.table.shortcut(edge as usize).folds()) {
            self.moves.push(Move::Fold);
        }

        self.enclosing.clear();
        self.work.clear();
        self.work.push(Task { link, enclosing: 0..0, least: Edges::ANY });

        while let Some(Task { link, enclosing, least }) = self.work.pop() {
            resolver.steps.spend(1)?;
            let made = *resolver.graph.link(link);
            if made.newest_derivation.is_none() {
                self.moves.extend(made.edge.map(|edge| Move::Shift(edge as usize)));
                continue;
            }

            let first = self.enclosing.len();
            if view.forks.has_cycles && view.forks.is_cyclic(made.symbol) {
                self.enclosing.extend_from_within(enclosing.start as usize..enclosing.end as usize);
                self.enclosing.push(made.symbol);
            }

            let (reduction, length) = match self.plain_handle(view, resolver, link) {
                Some(found) => found,
                None => self.chosen_handle(view, resolver, chooser, (link, first, least))?,
            };
            self.moves.push(Move::Reduce { reduction, length });

            let inherited = first as u32..self.enclosing.len() as u32;
            for &(child, least) in &self.children {
                let is_inside =
                    !inherited.is_empty() && resolver.graph.stretch(view, child) == resolver.graph.stretch(view, link);
                let enclosing = if is_inside { inherited.clone() } else { 0..0 };
                self.work.push(Task { link: child, enclosing, least });
            }
        }
        Ok(())
    }

    /// The reduction and the length of the handle of `link`, in the usual case that the graph does not branch on the way.
    fn plain_handle(&mut self, view: &View, resolver: &Recogniser, link: LinkId) -> Option<(usize, usize)> {
        let graph = &resolver.graph;
        let mut last = graph.only_ending(link);
        let link = graph.link(link);
        let derivation = graph.derivations[link.newest_derivation?.index()];
        if derivation.older.is_some() || graph.may_loop {
            return None;
        }

        let effect = view.effect(derivation.reduction as usize);
        if effect.operator.is_some() {
            return None;
        }

        let mut length = effect.left;
        let mut node = derivation.top;
        self.children.clear();
        while node != link.below && !graph.is_real(node) {
            let child = last.take().or(graph.only_link(node))?;
            self.children.push((child, Edges::ANY));
            length += usize::from(graph.link(child).edge.is_some());
            node = graph.link(child).below;
        }
        self.children.reverse();
        Some((derivation.reduction as usize, length + node.index() - link.below.index()))
    }

    /// The same for the handle that wins. The rules that enclose `link` are those from `first` on.
    fn chosen_handle(
        &mut self,
        view: &View,
        resolver: &mut Recogniser,
        chooser: &mut Chooser,
        (link, first, least): (LinkId, usize, Edges),
    ) -> Result<(usize, usize), Refusal> {
        let choice = chooser.choose(view, resolver, link, (&self.enclosing[first..], least))?;
        let handles = &chooser.handles;

        let handle = &choice.winner.handle;
        let top = handles.tops[handle.top];
        let mut length = handles.vertex(top.vertex).left + handles.frames_before(handle.entry).len();
        self.children.clear();
        for &step in &handle.steps {
            let step = handles.step(step);
            let asked = handles.demand(view, step);
            length += usize::from(step.descent.edge.is_some());
            self.children.extend(step.descent.link.map(|link| (link, asked)));
        }

        let is_error = choice.rival.is_some() && view.forks.order(choice.winner.alternative) == Order::None;
        if is_error || self.explains {
            let end = resolver.graph.stretch(view, link).end;
            let verdict = Verdict::new(view, &resolver.graph, handles, &choice, end);
            self.has_passed_ambiguity |= is_error;
            match &mut self.ambiguities {
                Some(passed) if is_error => passed.extend(verdict),
                _ => self.verdicts.extend(verdict),
            }
        }
        if is_error && self.ambiguities.is_none() {
            return Err(Refusal::Ambiguous);
        }
        Ok((top.reduction, length))
    }
}
