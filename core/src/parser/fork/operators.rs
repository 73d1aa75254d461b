//! The levels of `#[operators]` inside a fork.
//!
//! Where `*` may also belong to an outer rule, `a + b` is reduced before it in one reading, which can then go on to
//! `(a + b) * c`. That *breaks* the levels, so the recogniser does not make that reduction. To tell, each link has [`Edges`].

use super::graph::{Descent, Graph, LinkId, NodeId, View};
use super::handles::{Handles, Step};
use super::index::Index;
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;
use bistack_formats::table::Operator;
use core::ops::Range;

/// For each edge of an operand, the loosest level of the operators that are open to that side.
///
/// Those of a link are the tightest that any of its readings has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Edges {
    pub left: u16,
    pub right: u16,
}

impl Edges {
    /// What a token has, or anything in brackets. A frame of the real stack counts as that, as no reading can change it.
    pub const CLOSED: Self = Edges { left: u16::MAX, right: u16::MAX };
    /// The least of all. Only a shared rule whose match breaks the levels has it.
    pub const ANY: Self = Edges { left: 0, right: 0 };

    pub fn meet(self, least: Edges) -> bool {
        self.left >= least.left && self.right >= least.right
    }

    pub fn tightest(self, other: Edges) -> Edges {
        Edges { left: self.left.max(other.left), right: self.right.max(other.right) }
    }

    pub fn loosest(self, other: Edges) -> Edges {
        Edges { left: self.left.min(other.left), right: self.right.min(other.right) }
    }
}

/// Where in its handle an operand stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    /// Between two operators of a run.
    Inner,
    Right,
    /// It is all of the handle, which then has its edges.
    Whole,
}

/// A symbol of a handle that the levels bear on.
#[derive(Clone, Copy, Debug)]
pub struct Operand {
    pub operator: Operator,
    pub side: Side,
}

impl Operand {
    /// What `symbol` is in a handle of `head`, where it may be the first and the last.
    pub fn new(view: &View, operator: Operator, [head, symbol]: [SymbolId; 2], ends: [bool; 2]) -> Option<Self> {
        let family = view.forks.family(symbol);
        if family.operand != view.forks.family(head).operand {
            return None;
        }
        let side = match ends {
            [true, true] => Side::Whole,
            _ if family.is_operator => return None,
            [true, false] => Side::Left,
            [false, true] if !operator.is_suffix => Side::Right,
            [false, false] if operator.is_run => Side::Inner,
            [false, _] => return None,
        };
        Some(Operand { operator, side })
    }

    /// The least edges that it must have, if its rule is to have `least`.
    pub fn demand(self, least: Edges) -> Edges {
        let Operator { level, groups_left, groups_right, .. } = self.operator;
        match self.side {
            Side::Left => Edges { left: least.left, right: level + u16::from(!groups_left) },
            Side::Inner => Edges { left: level + 1, right: level },
            Side::Right => Edges { left: level + u16::from(!groups_right), right: least.right },
            Side::Whole => least.tightest(Edges { left: 1, right: 1 }),
        }
    }

    /// The tightest edges that its rule can have, if it has `edges` itself.
    pub fn allows(self, edges: Edges) -> Edges {
        let level = self.operator.level;
        match self.side {
            Side::Left => Edges { left: level.min(edges.left), ..Edges::CLOSED },
            Side::Inner => Edges::CLOSED,
            Side::Right => Edges { right: level.min(edges.right), ..Edges::CLOSED },
            Side::Whole => edges,
        }
    }

    /// Whether it would make a chain of a `#[nonassoc]` level, if it had these `edges`.
    pub fn is_forbidden(self, edges: Edges) -> bool {
        self.side == Side::Left && self.operator.is_nonassoc() && edges.right == self.operator.level
    }
}

/// The operands that `step` stands for: its own symbol, and the first and the last of any real frames before it.
fn operands(view: &View, handles: &Handles, step: &Step) -> [Option<Operand>; 3] {
    let Some(operator) = handles.vertex(step.to).operator.and_then(|rule| view.forks.operator(rule)) else {
        return [None; 3];
    };
    let operand = |symbol, ends| Operand::new(view, operator, [handles.head, symbol], ends);

    let is_entry = handles.entries.contains(&step.from);
    let frames = if is_entry { handles.frames_before(step.from) } else { 0..0 };
    let is_frame = step.descent.edge.is_some();
    let is_last = handles.tops.iter().any(|top| top.vertex == step.to);
    let is_one_frame = is_last && !is_frame && frames.len() == 1;

    let mut found = [None; 3];
    if is_frame {
        found[0] = operand(step.descent.symbol, [is_entry && frames.is_empty(), is_last]);
    }
    if !frames.is_empty() {
        found[1] = operand(view.base.symbol(frames.start).id, [true, is_one_frame]);
    }
    if is_last && !is_frame {
        found[2] = operand(view.base.symbol(view.base.top()).id, [is_one_frame, true]);
    }
    found
}

/// The symbol of `step` as an operand, if it is one.
pub fn operand_of(view: &View, handles: &Handles, step: &Step) -> Option<Operand> {
    operands(view, handles, step)[0]
}

impl Handles {
    /// The least edges that the symbol of `step` must have.
    pub fn demand(&self, view: &View, step: &Step) -> Edges {
        operand_of(view, self, step).map_or(Edges::ANY, |operand| operand.demand(self.least))
    }

    /// Marks the steps that break the levels. True if there is one.
    pub fn mark_broken(&mut self, view: &View) -> bool {
        for index in 0..self.steps.len() {
            let step = &self.steps[index];
            let operands = operands(view, self, step);
            let is_too_loose = operands.iter().flatten().any(|operand| !operand.allows(Edges::CLOSED).meet(self.least));
            let fits = operands[0].is_none_or(|operand| step.descent.edges.meet(operand.demand(self.least)));
            self.steps[index].is_broken = is_too_loose || !fits;
        }
        self.steps.iter().any(|step| step.is_broken)
    }
}

/// The links of finished nodes that can be a left operand.
///
/// In a chain, a node has a link for each earlier operand, and few of them fit. So they are picked out once.
#[derive(Clone, Debug, Default)]
pub struct LeftOperands {
    /// For a node, a rule and a least right edge, the index in `lists`.
    known: Index,
    lists: Vec<Range<usize>>,
    links: Vec<LinkId>,
}

impl LeftOperands {
    pub fn reset(&mut self) {
        self.known.clear();
        self.lists.clear();
        self.links.clear();
    }

    /// Which ways down from the finished `node` can begin a handle of `operator` with more symbols. `None` if any may.
    pub fn of(
        &mut self,
        view: &View,
        graph: &Graph,
        node: NodeId,
        head: SymbolId,
        operator: Operator,
    ) -> Option<Range<usize>> {
        let holder = graph.holder(view.under, node);
        if operator.is_shared || operator.is_nonassoc() || holder.only_link(node).is_some() {
            return None;
        }

        let least = Operand { operator, side: Side::Left }.demand(Edges::ANY);
        let key = [node.index() as u32, head.index() as u32, least.right.into(), 0];
        if let Some(known) = self.known.get_or_insert(key, self.lists.len()) {
            return Some(self.lists[known].clone());
        }

        let start = self.links.len();
        let mut next = Some(graph.first_descent(view, node));
        while let Some(descent) = next {
            if descent.edges.meet(least)
                || Operand::new(view, operator, [head, descent.symbol], [true, false]).is_none()
            {
                self.links.extend(descent.link);
            }
            next = graph.next_descent(view, descent);
        }
        self.lists.push(start..self.links.len());
        Some(start..self.links.len())
    }

    /// One of those of `node`, by its index.
    pub fn descent(&self, view: &View, graph: &Graph, node: NodeId, index: usize) -> Descent {
        graph.holder(view.under, node).descent(self.links[index])
    }
}
