//! The table of bindings: for each alternative, an NFA that tells which children of a node are under which.

use super::ids::SymbolId;
use alloc::vec::Vec;

crate::table_format! {
    /// The bindings of a grammar.
    pub struct FieldTable;
    /// Writes a [`FieldTable`].
    pub struct FieldTableWriter;
    numbers {
        /// How many different names are bound.
        name_count,
    }
    sections {
        /// The bytes of the names, in ascending order. A *field* is the number of a name.
        names,
        /// Where each name begins, and where the last one ends.
        bounds,
        /// For each rule of the parser's table, a list of the alternatives that its nodes may be of, the earliest first.
        /// Each is the list that [`Alternative::cells`] gives.
        rules,
        /// The cells of each [`FieldStep`].
        steps,
        /// The lists that other sections point to.
        lists,
    }
}

/// The NFA of an alternative.
#[derive(Clone, Copy, Debug)]
pub struct Alternative {
    /// The step that it starts with.
    pub start: usize,
    /// The lowest of its steps.
    pub lowest: usize,
    /// How many steps it has.
    pub count: usize,
    /// Its index among the alternatives whose bindings can be filled in several ways.
    pub ambiguous: Option<usize>,
}

impl Alternative {
    /// The list that stands for it in a table.
    pub fn cells(self) -> [usize; 4] {
        [self.start, self.lowest, self.count, self.ambiguous.map_or(0, |index| index + 1)]
    }
}

/// A node of such an NFA. A set of symbols is a list of inclusive bounds.
#[derive(Clone, Copy, Debug)]
pub enum FieldStep {
    /// Takes one child.
    Child {
        /// The set that its symbol is in.
        symbols: usize,
        /// A list of the fields that it is under.
        fields: usize,
        /// The step after.
        next: usize,
    },
    /// Goes on to the second number, if the next token is in the set that is the first.
    Lookahead(usize, usize),
    /// Goes either way, and rather the first.
    Fork(usize, usize),
    /// The children end here.
    End,
}

impl FieldStep {
    /// How many cells a step takes.
    pub const CELLS: usize = 3;

    /// Appends this step to a table's `steps`.
    pub fn write(self, cells: &mut Vec<usize>) {
        cells.extend(match self {
            FieldStep::Child { symbols, fields, next } => [symbols << 2, next, fields],
            FieldStep::Lookahead(symbols, next) => [symbols << 2 | 1, next, 0],
            FieldStep::Fork(first, second) => [first << 2 | 2, second, 0],
            FieldStep::End => [3, 0, 0],
        });
    }
}

impl FieldTable<'_> {
    /// The step with this number.
    pub fn step(&self, step: usize) -> FieldStep {
        let cell = |cell| self.steps.get(step * FieldStep::CELLS + cell);
        match (cell(0) & 3, cell(0) >> 2) {
            (0, symbols) => FieldStep::Child { symbols, fields: cell(2), next: cell(1) },
            (1, symbols) => FieldStep::Lookahead(symbols, cell(1)),
            (2, first) => FieldStep::Fork(first, cell(1)),
            _ => FieldStep::End,
        }
    }

    /// The alternative that `list` stands for.
    pub fn alternative(&self, list: usize) -> Alternative {
        let [start, lowest, count, ambiguous] = [1, 2, 3, 4].map(|cell| self.lists.get(list + cell));
        Alternative { start, lowest, count, ambiguous: ambiguous.checked_sub(1) }
    }

    /// The number of `name`, if it is bound anywhere.
    pub fn field(&self, name: &str) -> Option<usize> {
        let mut candidates = 0..self.name_count;
        while !candidates.is_empty() {
            let middle = candidates.start.midpoint(candidates.end);
            match self.names.bytes()[self.bounds.get(middle)..self.bounds.get(middle + 1)].cmp(name.as_bytes()) {
                core::cmp::Ordering::Less => candidates.start = middle + 1,
                core::cmp::Ordering::Equal => return Some(middle),
                core::cmp::Ordering::Greater => candidates.end = middle,
            }
        }
        None
    }

    /// Whether `symbol` is in `set`.
    pub fn holds(&self, set: usize, symbol: SymbolId) -> bool {
        self.lists.list(set).ranges_contain(symbol.index())
    }
}
