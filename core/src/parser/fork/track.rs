//! The handles of a rule as the ranking reads them: first along the real stack, and then through the graph.
//!
//! The real frames that all handles begin with decide nothing, but for the place in the pattern that they lead to. A symbol
//! that the alternatives name only once tells that place, so the frames before it are not read. A folded frame is such a
//! symbol.

use super::choices::{Choices, Item};
use super::graph::{Position, View};
use super::handles::{Handle, Handles, StepId, VertexId};
use super::operators::{Operand, Side, operand_of};
use super::rank::{Contest, Goal, Label, Passage, Point, Spot, Track};
use alloc::vec::Vec;
use bistack_formats::ids::{RuleId, SymbolId};
use bistack_formats::table::{Shape, ShapePosition};

/// The frame after which the handles are read.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    frame: usize,
    /// Its symbol, unless the rule began there.
    symbol: Option<SymbolId>,
}

/// The handles, as one alternative may match them.
pub struct HandleTrack<'h> {
    pub view: &'h View<'h>,
    pub handles: &'h Handles,
    pub alternative: RuleId,
}

/// What a [`Point`] stands for.
#[derive(Clone, Copy)]
enum After {
    Frame(usize),
    Vertex(VertexId),
}

impl After {
    fn point(self) -> Point {
        match self {
            After::Frame(frame) => Point::new(frame * 2),
            After::Vertex(vertex) => Point::new(vertex.index() * 2 + 1),
        }
    }

    fn of(point: Point) -> Self {
        let index = point.index() / 2;
        if point.index() & 1 == 0 { After::Frame(index) } else { After::Vertex(VertexId::new(index)) }
    }
}

/// The handle whose way left `labels`. They are its entry, its steps and its top.
pub fn handle_of(labels: &mut dyn Iterator<Item = Label>) -> Handle {
    let entry = VertexId::new(labels.next().unwrap_or_default().index());
    let mut steps: Vec<_> = labels.map(|label| StepId::new(label.index())).collect();
    let top = steps.pop().unwrap_or_default().index();
    Handle { entry, steps, top }
}

impl Track for HandleTrack<'_> {
    fn position(&self, point: Point) -> Position {
        match After::of(point) {
            After::Frame(frame) if frame == self.handles.origin.index() => self.handles.start,
            After::Frame(frame) => self.view.frame_position(frame),
            After::Vertex(vertex) => self.handles.vertex(vertex).position,
        }
    }

    fn for_each_passage(&self, point: Point, visit: &mut dyn FnMut(Passage)) {
        match After::of(point) {
            After::Frame(frame) => self.leave_frame(frame, visit),
            After::Vertex(vertex) => {
                for id in self.handles.steps_from(vertex) {
                    let step = self.handles.step(id);
                    if step.is_barred || step.is_broken {
                        continue;
                    }
                    let symbol = step.descent.edge.map(|_| step.descent.symbol);
                    visit(Passage {
                        to: After::Vertex(step.to).point(),
                        symbol,
                        label: Some(Label::new(id.index())),
                        is_later: None,
                    });
                }
            }
        }
    }

    fn ending(&self, point: Point) -> Option<Label> {
        let After::Vertex(vertex) = After::of(point) else { return None };
        let stands_for_it = |rule| self.view.forks.alternatives(rule).any(|named| named == self.alternative.index());
        let top = self
            .handles
            .tops
            .iter()
            .position(|top| top.vertex == vertex && !top.is_broken && top.rule.is_none_or(stands_for_it));
        top.map(Label::new)
    }

    fn choices(&self, passage: Passage, known: &Choices) -> [Option<Item>; 3] {
        let HandleTrack { view, handles, alternative } = *self;
        let Some(symbol) = passage.symbol else { return [None; 3] };
        let (inside, operand) = match (After::of(passage.to), passage.label) {
            (After::Frame(frame), _) => {
                let ends = [frame == handles.origin.index() + 1, false];
                let operator = view.forks.operator(alternative);
                (
                    Some(Item::Frame(frame as u32)),
                    operator.and_then(|operator| Operand::new(view, operator, [handles.head, symbol], ends)),
                )
            }
            (After::Vertex(_), label) => {
                let step = handles.step(StepId::new(label.unwrap_or_default().index()));
                let reading = step.descent.link.and_then(|link| known.reading(link, handles.demand(view, step)));
                let frame = || Item::Frame(step.descent.below.index() as u32 + 1);
                let inside = if step.descent.link.is_some() { reading.map(Item::Reading) } else { Some(frame()) };
                (inside, operand_of(view, handles, step))
            }
        };

        let member = Some(Item::Branch(view.forks.family(symbol).operand.index() as u32));
        match operand {
            Some(Operand { operator, side: Side::Left }) => [inside, Some(Item::round(alternative, operator)), None],
            _ if view.table.is_terminal(symbol) => [member, None, None],
            _ => [member, inside, Some(Item::Stop)],
        }
    }
}

impl<'h> HandleTrack<'h> {
    pub fn contest(&'h self, goal: Goal) -> Contest<'h> {
        let forks = &self.view.forks;
        Contest { track: self, forks, shape: forks.shape(self.alternative), order: forks.order(self.alternative), goal }
    }

    fn leave_frame(&self, frame: usize, visit: &mut dyn FnMut(Passage)) {
        let mut goes_on = false;
        for &entry in &self.handles.entries {
            let entered_at = self.handles.vertex(entry).node.index();
            goes_on |= entered_at > frame;
            if entered_at == frame {
                visit(Passage {
                    to: After::Vertex(entry).point(),
                    symbol: None,
                    label: Some(Label::new(entry.index())),
                    is_later: None,
                });
            }
        }

        if goes_on {
            let symbol = Some(self.view.base.symbol(frame + 1).id);
            visit(Passage { to: After::Frame(frame + 1).point(), symbol, label: None, is_later: None });
        }
    }
}

fn nodes_after(shape: Shape<'_>, symbol: SymbolId) -> impl Iterator<Item = usize> {
    (0..shape.size()).filter_map(move |node| shape.after(node, symbol))
}

impl Window {
    /// The one that takes in all of the handles.
    pub fn whole(handles: &Handles) -> Self {
        Window { frame: handles.origin.index(), symbol: None }
    }

    /// Looks back over at most `limit` frames that hold text. If those do not tell the place, there are several starts.
    pub fn new(view: &View, handles: &Handles, alternatives: &[RuleId], mut limit: usize) -> Self {
        let origin = handles.origin.index();
        let lowest = handles.entries.iter().map(|&entry| handles.vertex(entry).node.index()).min();

        for frame in (origin + 1..=lowest.unwrap_or(origin)).rev() {
            let symbol = view.base.symbol(frame);
            if view.is_empty(symbol) {
                continue;
            }
            let count = |&rule: &RuleId| nodes_after(view.forks.shape(rule), symbol.id).count();
            if limit == 0 || alternatives.iter().map(count).sum::<usize>() == 1 {
                return Window { frame, symbol: Some(symbol.id) };
            }
            limit -= 1;
        }
        Window::whole(handles)
    }

    /// The spots at which the handles of the alternative with `shape` may be, after the frame.
    pub fn starts(self, shape: Shape) -> Vec<Spot> {
        let spot = |node| Spot { point: After::Frame(self.frame).point(), place: ShapePosition::new(node) };
        match self.symbol {
            Some(symbol) => nodes_after(shape, symbol).map(spot).collect(),
            None => alloc::vec![spot(shape.start())],
        }
    }
}
