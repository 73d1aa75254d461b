//! The levels of `#[operators]` inside a fork.
//!
//! Where `*` may also belong to an outer rule, `a + b` is reduced before it in one reading, which can then go on to
//! `(a + b) * c`. Such a reading *breaks* the levels, and loses to any that does not.

use super::budget::Exhausted;
use super::graph::{LinkId, Position, View};
use super::handles::{Handles, Step};
use super::index::Index;
use super::recogniser::Recogniser;
use alloc::vec::Vec;
use bistack_formats::table::Operator;

/// For each edge of an operand, the loosest level of the operators that are open to that side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edges {
    left: u32,
    right: u32,
}

impl Edges {
    /// What a token has, or anything in brackets.
    const CLOSED: Self = Edges { left: u32::MAX, right: u32::MAX };
    /// The least that any operand has.
    pub const ANY: Self = Edges { left: 0, right: 0 };

    fn meet(self, least: Edges) -> bool {
        self.left >= least.left && self.right >= least.right
    }
}

/// The sides to which a step leaves its operator open, by being an operand there.
struct Opening {
    operator: Operator,
    left: bool,
    right: bool,
}

fn opening(view: &View, handles: &Handles, step: &Step) -> Option<Opening> {
    let rule = handles.vertex(step.to).operator?;
    let operator = view.forks.operator(rule)?;
    let is_operand = |symbol| view.forks.original(symbol) == view.forks.original(handles.head);

    let is_first = handles.entries.contains(&step.from);
    let first_frame = is_first.then(|| handles.frames_before(step.from).next()).flatten();
    let first = first_frame.map_or(step.descent.symbol, |frame| view.base.symbol(frame).id);

    let is_last = handles.tops.iter().any(|top| top.vertex == step.to);
    let last = if step.descent.edge.is_some() { step.descent.symbol } else { view.base.symbol(view.base.top()).id };
    Some(Opening { operator, left: is_first && is_operand(first), right: is_last && is_operand(last) })
}

/// The least edges that the symbol of `step` must have, if its rule is to have `least`.
pub fn demand(view: &View, handles: &Handles, step: &Step, least: Edges) -> Edges {
    match opening(view, handles, step) {
        Some(Opening { operator, left: true, .. }) if handles.frames_before(step.from).is_empty() => {
            Edges { left: least.left, right: operator.level + u32::from(!operator.groups_left) }
        }
        Some(Opening { operator, right: true, .. }) => {
            Edges { left: operator.level + u32::from(!operator.groups_right), right: least.right }
        }
        _ => Edges::ANY,
    }
}

/// If `step` makes its `#[nonassoc]` rule an operand of one of the same level, the position before the second operator.
pub fn forbidden_after(view: &View, handles: &Handles, step: &Step, least: Edges) -> Option<Position> {
    let Opening { operator, left, right } = opening(view, handles, step)?;
    let is_nonassoc = !operator.groups_left && !operator.groups_right;
    let is_beside_its_like = left && least.left == operator.level + 1 || right && least.right == operator.level + 1;
    (is_nonassoc && is_beside_its_like).then(|| handles.vertex(step.to).position)
}

/// Finds out which links have a reading that keeps to the levels.
#[derive(Clone, Debug, Default)]
pub struct Grader {
    /// For each link, its place in `grades`.
    known: Index,
    /// The tightest edges that such readings have. `None` if there is no such reading.
    grades: Vec<Option<Edges>>,
    /// Links to grade. One whose children have been put on top of it has its place in `grades`.
    work: Vec<(LinkId, Option<usize>)>,
    handles: Handles,
}

fn key(link: LinkId) -> [u32; 4] {
    [link.index() as u32, 0, 0, 0]
}

impl Grader {
    /// Forgets the grades, as links may have been added or taken back since.
    pub fn reset(&mut self) {
        self.known.clear();
        self.grades.clear();
    }

    /// Marks the steps of `handles` that break the levels, if their rule is to have the edges `least`. True if there is one.
    pub fn mark_broken(
        &mut self,
        view: &View,
        resolver: &mut Recogniser,
        handles: &mut Handles,
        least: Edges,
    ) -> Result<bool, Exhausted> {
        self.work.clear();
        self.work.extend(handles.steps.iter().filter_map(|step| Some((step.descent.link?, None))));
        self.grade_all(view, resolver)?;
        Ok(self.mark(view, handles, least))
    }

    fn mark(&self, view: &View, handles: &mut Handles, least: Edges) -> bool {
        for index in 0..handles.steps.len() {
            let step = &handles.steps[index];
            let is_too_loose = opening(view, handles, step).is_some_and(|Opening { operator, left, right }| {
                left && operator.level < least.left || right && operator.level < least.right
            });
            let operand_fits = self.grade(step).is_some_and(|edges| edges.meet(demand(view, handles, step, least)));
            handles.steps[index].is_broken = is_too_loose || !operand_fits;
        }
        handles.steps.iter().any(|step| step.is_broken)
    }

    fn grade(&self, step: &Step) -> Option<Edges> {
        let known = step.descent.link.and_then(|link| self.known.get(key(link)));
        known.map_or(Some(Edges::CLOSED), |known| self.grades[known])
    }

    fn grade_all(&mut self, view: &View, resolver: &mut Recogniser) -> Result<(), Exhausted> {
        let mut handles = core::mem::take(&mut self.handles);
        while let Some((link, place)) = self.work.pop() {
            let is_token = resolver.graph.link(link).newest_derivation.is_none();
            if is_token || place.is_none() && self.known.get_or_insert(key(link), self.grades.len()).is_some() {
                continue;
            }

            handles.of_link(view, resolver, link)?;
            if let Some(place) = place {
                self.mark(view, &mut handles, Edges::ANY);
                self.grades[place] = self.tightest_edges(view, &handles);
            } else {
                // A link that turns out to be inside itself finds this grade.
                self.work.push((link, Some(self.grades.len())));
                self.grades.push(Some(Edges::CLOSED));
                self.work.extend(handles.steps.iter().filter_map(|step| Some((step.descent.link?, None))));
            }
        }
        self.handles = handles;
        Ok(())
    }

    /// The tightest left edge of the handles with no broken step, and their tightest right edge.
    fn tightest_edges(&self, view: &View, handles: &Handles) -> Option<Edges> {
        let mut reached: Vec<Option<Edges>> = alloc::vec![None; handles.vertices.len()];
        let mut work = handles.entries.clone();
        work.iter().for_each(|entry| reached[entry.index()] = Some(Edges::CLOSED));

        while let Some(vertex) = work.pop() {
            for step in handles.steps_from(vertex).map(|step| handles.step(step)).filter(|step| !step.is_broken) {
                let mut edges = Edges { right: u32::MAX, ..reached[vertex.index()]? };
                let operand = self.grade(step)?;
                if let Some(open) = opening(view, handles, step) {
                    let first = if handles.frames_before(step.from).is_empty() { operand } else { Edges::CLOSED };
                    edges.left = if open.left { open.operator.level.min(first.left) } else { edges.left };
                    edges.right = if open.right { open.operator.level.min(operand.right) } else { edges.right };
                }

                let known = reached[step.to.index()];
                reached[step.to.index()] = tightest(known.into_iter().chain([edges]));
                work.extend((reached[step.to.index()] != known).then_some(step.to));
            }
        }
        tightest(handles.tops.iter().filter_map(|top| reached[top.vertex.index()]))
    }
}

fn tightest(all: impl Iterator<Item = Edges>) -> Option<Edges> {
    all.reduce(|one, other| Edges { left: one.left.max(other.left), right: one.right.max(other.right) })
}
