//! The parser's table: its encoding, defined here once for the builder and the driver.

mod cells;
mod edge;
mod forks;
mod outline;
mod path;
mod position;
mod rule;
mod shape;

pub use cells::{Cells, List, Lists};
pub use edge::{Edge, Origin, Shortcut};
pub use forks::{Family, ForkRule, Forks, ForksWriter, Operator, Order};
pub use outline::{Dot, Outline, OutlineRule, OutlineSymbol, OutlineWriter};
pub use path::{Passed, ShapePath, Subject};
pub use position::ShapePosition;
pub use rule::{Code, HeadSymbol, Reduce, Reduction};
pub use shape::{Shape, ShapeNode};

use crate::ids::{StateId, SymbolId};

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
        /// How many slots a state can have beyond its first.
        further_slots,
        /// 1 if some rule reads `EOI`.
        shifts_end,
        /// Where the [`Forks`] are in the lists, or 0 if no cell forks.
        forks,
        /// A list of the nonterminals that are skips, in a grammar with no scanner.
        skips,
    }
    sections {
        /// For each state and each page of its row, that page's number. A small table has none, and its pages
        /// are its rows end to end, which saves a lookup.
        rows,
        /// The pages of [`Action`] codes.
        pages,
        /// For each state, the [`Action`] that it takes whatever comes next, or the error code if it must look.
        defaults,
        /// The cells of each [`Edge`].
        edges,
        /// For each edge, its [`Shortcut`].
        shortcuts,
        /// The cells of each [`Reduce`].
        reductions,
        /// The cells of each rule's [`Reduction`].
        rules,
        /// The lists that other sections point to.
        lists,
    }
}

/// What a state does on a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// The symbol cannot come here.
    Error,
    /// Moves the symbol to the stack along this edge.
    Shift(usize),
    /// Makes the reduction with this number.
    Reduce(usize),
    /// The stack holds the entry's rule, and the input is at its end.
    Accept,
    /// There are several readings to follow. [`Forks::actions`] tells how they begin.
    Fork,
}

impl Action {
    /// The cell that stands for this action.
    #[inline]
    pub const fn code(self) -> usize {
        match self {
            Action::Error => 0,
            Action::Accept => 2,
            Action::Fork => 4,
            Action::Shift(edge) => edge * 2 + 1,
            Action::Reduce(reduction) => reduction * 2 + 6,
        }
    }

    /// The inverse of [`Action::code`].
    #[inline(always)]
    pub const fn from_code(code: usize) -> Self {
        if code & 1 == 1 {
            Action::Shift(code / 2)
        } else if code >= 6 {
            Action::Reduce(code / 2 - 3)
        } else if code == 0 {
            Action::Error
        } else if code == 2 {
            Action::Accept
        } else {
            Action::Fork
        }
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
        let row = state.index() * self.row_pages;
        let cell = if self.rows.is_empty() {
            row * PAGE + symbol.index()
        } else {
            self.rows.get(row + symbol.index() / PAGE) * PAGE + symbol.index() % PAGE
        };
        Action::from_code(self.pages.get(cell))
    }

    /// The reduction that `state` makes without looking at the input, or [`Action::Error`].
    #[inline(always)]
    pub const fn default_action(&self, state: StateId) -> Action {
        Action::from_code(self.defaults.get(state.index()))
    }

    /// The same as the number of its reduction, as that is all that a state does without looking.
    #[inline(always)]
    pub const fn default_reduction(&self, state: StateId) -> Option<usize> {
        match self.defaults.get(state.index()) {
            0 => None,
            code => Some(code / 2 - Action::Reduce(0).code() / 2),
        }
    }

    /// What the table holds for its forks, which it must have.
    #[inline]
    pub fn forks(&self) -> Forks<'t> {
        Forks::new(self.lists, self.forks)
    }

    /// The edge along which `state` shifts `symbol`, whatever else it can do.
    #[inline]
    pub fn edge_on(&self, state: StateId, symbol: SymbolId) -> Option<usize> {
        let edge_of = |action| if let Action::Shift(edge) = action { Some(edge) } else { None };
        match self.action(state, symbol) {
            Action::Fork => self.forks().actions(state, symbol).find_map(edge_of),
            action => edge_of(action),
        }
    }

    /// The shape with this number.
    #[inline]
    pub const fn shape(&self, shape: usize) -> Shape<'t> {
        Shape::new(self.lists, shape)
    }
}

impl Table<'_> {
    /// Whether `symbol` is a rule that is a skip. On the stack it has no text, so that no span begins or ends with it.
    #[inline(always)]
    pub fn is_skip(&self, symbol: SymbolId) -> bool {
        // The compiler folds a plain loop over a constant table, which it fails to do with `any`.
        let mut is_skip = false;
        if self.skips != 0 {
            for skip in self.lists.list(self.skips) {
                is_skip |= skip == symbol.index();
            }
        }
        is_skip
    }
}
