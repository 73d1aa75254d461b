//! The parser's table: its encoding, defined here once for the builder and the driver.

mod cells;
mod rule;
mod shape;

pub use cells::{Cells, List, Lists};
pub use rule::{HeadSymbol, Reduction};
pub use shape::{ShapeNode, ShapePath, ShapePlace, Shapes};

use crate::ground::ids::{RuleId, StateId, SymbolId};

/// Rows are cut into pages of this many columns, and equal pages are stored once.
pub const PAGE: usize = 16;

crate::table_format! {
    /// The table that drives a parse. State `i` is the start state of entry `i`.
    pub struct Table;
    /// Writes a [`Table`].
    pub struct TableWriter;
    numbers {
        /// How many symbols are terminals.
        terminals,
        /// How many pages make a row.
        row_pages,
        /// 1 if a parse may take more than linear time, and so runs under a step budget.
        budgeted,
        /// 1 if some rule reorders or replaces symbols, so that spans on the stack need not ascend.
        rewrites,
        /// 1 if some rule has a context or rewrites, so that the input stack is used.
        hands_back,
    }
    sections {
        /// For each state and each page of its row, that page's number.
        rows,
        /// The pages of [`Action`] codes.
        pages,
        /// For each state, the [`Action`] that it takes whatever comes next, or the error code if it must look.
        defaults,
        /// The cells of each [`Edge`].
        edges,
        /// For each reduce action, its rule and the [`Origin`] of its handle.
        reductions,
        /// The cells of each rule's [`Reduction`].
        rules,
        /// The [`ShapeNode`]s that split a handle into contexts and body.
        shapes,
        /// The lists that other sections point to.
        lists,
    }
}

/// What a state does on a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// The symbol cannot come here.
    Error,
    /// Moves the symbol to the stack along this edge.
    Shift(usize),
    /// Makes the reduction with this number.
    Reduce(usize),
    /// The stack holds the entry's rule, and the input is at its end.
    Accept,
}

impl Action {
    /// The cell that stands for this action.
    #[inline]
    pub const fn code(self) -> usize {
        match self {
            Action::Error => 0,
            Action::Accept => 2,
            Action::Shift(edge) => edge * 2 + 1,
            Action::Reduce(reduction) => reduction * 2 + 4,
        }
    }

    #[inline(always)]
    const fn from_code(code: usize) -> Self {
        if code & 1 == 1 {
            Action::Shift(code / 2)
        } else if code >= 4 {
            Action::Reduce(code / 2 - 2)
        } else if code == 0 {
            Action::Error
        } else {
            Action::Accept
        }
    }
}

/// Where on the stack an open rule began, seen from the top frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Origin {
    /// This many frames down. Most rules have matched a fixed number of symbols at a given point.
    Back(usize),
    /// At the index that the top frame keeps in this slot: the vectored stack.
    Slot(usize),
}

impl Origin {
    /// The cell that stands for this origin.
    #[inline]
    pub const fn code(self) -> usize {
        match self {
            Origin::Back(frames) => frames * 2,
            Origin::Slot(slot) => slot * 2 + 1,
        }
    }

    /// The inverse of [`Origin::code`].
    #[inline(always)]
    pub const fn from_code(code: usize) -> Self {
        if code & 1 == 0 { Origin::Back(code / 2) } else { Origin::Slot(code / 2) }
    }
}

/// A transition, with what it does to the vectored stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    /// The state that it leads to.
    pub target: StateId,
    /// A list with one entry for each slot of the target, last slot first. An entry is a list of [`Origin`] codes, of
    /// which the slot takes the oldest; there are several only where `prefer` settled a convergence.
    pub slots: usize,
    /// A list of the [`Origin`]s of the rules that are waiting for those which this edge opens.
    pub parents: usize,
    /// Whether the edge opens a rule and leaves it open, and so counts towards the depth limit.
    pub nests: bool,
    /// Whether the target is inside a repetition whose symbols nobody reads, so that they can be folded into one.
    pub folds: bool,
}

impl Edge {
    const CELLS: usize = 3;

    /// Appends this edge to a table's `edges`.
    pub fn write(self, edges: &mut alloc::vec::Vec<usize>) -> Action {
        let target = self.target.index() << 2 | usize::from(self.nests) << 1 | usize::from(self.folds);
        edges.extend([target, self.slots, self.parents]);
        Action::Shift(edges.len() / Self::CELLS - 1)
    }
}

impl<'t> Table<'t> {
    /// The number of states.
    pub const fn states(&self) -> usize {
        self.defaults.len()
    }

    /// Whether `symbol` is a terminal.
    #[inline]
    pub const fn is_terminal(&self, symbol: SymbolId) -> bool {
        symbol.index() < self.terminals
    }

    /// What `state` does on `symbol`. Callers try [`Table::default_action`] first.
    #[inline(always)]
    pub const fn action(&self, state: StateId, symbol: SymbolId) -> Action {
        let page = self.rows.get(state.index() * self.row_pages + symbol.index() / PAGE);
        Action::from_code(self.pages.get(page * PAGE + symbol.index() % PAGE))
    }

    /// The reduction that `state` makes without looking at the input, or [`Action::Error`].
    #[inline(always)]
    pub const fn default_action(&self, state: StateId) -> Action {
        Action::from_code(self.defaults.get(state.index()))
    }

    /// The edge of an [`Action::Shift`].
    #[inline(always)]
    pub const fn edge(&self, edge: usize) -> Edge {
        let at = edge * Edge::CELLS;
        let target = self.edges.get(at);
        Edge {
            target: StateId::new(target >> 2),
            nests: target & 2 != 0,
            folds: target & 1 != 0,
            slots: self.edges.get(at + 1),
            parents: self.edges.get(at + 2),
        }
    }

    /// The rule of an [`Action::Reduce`], and where its handle begins.
    #[inline(always)]
    pub const fn reduction(&self, reduction: usize) -> (RuleId, Origin) {
        (RuleId::new(self.reductions.get(reduction * 2)), Origin::from_code(self.reductions.get(reduction * 2 + 1)))
    }

    /// The shapes that this table's rules refer to.
    pub const fn shapes(&self) -> Shapes<'t> {
        Shapes { nodes: self.shapes, lists: self.lists }
    }
}
