//! Fields: which children of a node are under which bindings of its alternative.
//!
//! The parser does not know, since a machine forgets its way and alternatives with one action share their reductions. So
//! when a field is asked for, the children are matched against a small NFA of the alternatives that the node may be of.
//! Parsing pays nothing for this, and a binding cannot change a table.

use super::entry::{Entry, Maker, Role};
use super::structure::{Place, Structure};
use crate::ground::ids::SymbolId;
use crate::ground::symbol::Symbol;
use crate::parser::values::Part;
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

/// What generated code says of a grammar's bindings.
#[derive(Clone, Copy, Debug)]
pub struct Fields {
    /// The bytes of a [`FieldTable`], in a `static` that no other grammar shares.
    pub table: &'static [u8],
    /// The alternatives whose bindings `#[fork(first)]` has to fill in the first of several ways.
    pub ambiguous: &'static [Part],
}

impl Fields {
    /// Whether both are of one grammar.
    #[inline]
    pub(super) fn is(&self, other: &Fields) -> bool {
        core::ptr::eq(self.table, other.table)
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
    /// Its index in [`Fields::ambiguous`].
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
    fn step(&self, step: usize) -> FieldStep {
        let cell = |cell| self.steps.get(step * FieldStep::CELLS + cell);
        match (cell(0) & 3, cell(0) >> 2) {
            (0, symbols) => FieldStep::Child { symbols, fields: cell(2), next: cell(1) },
            (1, symbols) => FieldStep::Lookahead(symbols, cell(1)),
            (2, first) => FieldStep::Fork(first, cell(1)),
            _ => FieldStep::End,
        }
    }

    fn alternative(&self, list: usize) -> Alternative {
        let [start, lowest, count, ambiguous] = [1, 2, 3, 4].map(|cell| self.lists.get(list + cell));
        Alternative { start, lowest, count, ambiguous: ambiguous.checked_sub(1) }
    }

    fn field(&self, name: &str) -> Option<usize> {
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

    fn holds(&self, set: usize, symbol: SymbolId) -> bool {
        self.lists.list(set).ranges_contain(symbol.index())
    }
}

/// A child that is a symbol of its parent's alternative.
struct Child {
    entry: usize,
    symbol: SymbolId,
    /// The list of the fields that it is under, once a way has been found.
    fields: usize,
}

/// Finds the way of a node's children through its alternative.
struct Matcher<'m> {
    structure: &'m Structure,
    table: FieldTable<'m>,
    node: Place,
    children: Vec<Child>,
}

impl Structure {
    /// The entries of the children of `node` that are under the binding `name`.
    pub(super) fn bound_children(&self, node: Place, name: &str) -> Vec<usize> {
        let table = FieldTable::new(self.fields.table);
        let (Some(Maker::Alternative(rule)), Some(field)) = (self.entry(node).maker(), table.field(name)) else {
            return Vec::new();
        };
        let alternatives = table.lists.list(table.rules.get(rule.index())).map(|list| table.alternative(list));
        if alternatives.len() == 0 {
            return Vec::new();
        }

        let entries = &self.entries;
        let children = core::iter::successors(entries.first_child(node.index), |&child| entries.next_sibling(child))
            .filter(|&entry| !entries.all[entry].is(Role::Gap))
            .map(|entry| Child { entry, symbol: self.symbol(Place::new(entry)), fields: 0 });
        let mut matcher = Matcher { structure: self, table, node, children: children.collect() };

        // A repair or a rewriting rule may have replaced the token that a lookahead saw.
        let mut attempts = [true, false].into_iter().flat_map(|looks| alternatives.clone().map(move |it| (it, looks)));
        if !attempts.any(|(alternative, looks_ahead)| matcher.fill(alternative, looks_ahead)) {
            return Vec::new();
        }
        let is_bound = |child: &Child| table.lists.list(child.fields).any(|listed| listed == field);
        matcher.children.into_iter().filter(is_bound).map(|child| child.entry).collect()
    }
}

impl Matcher<'_> {
    /// Gives each child its fields, if they match `alternative`.
    fn fill(&mut self, alternative: Alternative, looks_ahead: bool) -> bool {
        let is_match = self.search(alternative, looks_ahead);
        if let Some(part) = alternative.ambiguous.filter(|_| is_match) {
            let handle: Vec<_> = self.children.iter().map(|child| Symbol::new(child.symbol, 0, 0)).collect();
            self.follow(alternative, &self.structure.fields.ambiguous[part].first_way(&handle));
        }
        is_match
    }

    /// A depth-first search that tries no fork twice at one child, so it is linear in the children.
    fn search(&mut self, Alternative { start, lowest, count, .. }: Alternative, looks_ahead: bool) -> bool {
        let length = self.children.len();
        let mut is_tried = Bits::default();
        let mut untried = Vec::new();
        let mut step = start;
        let mut position = 0;
        loop {
            let next = match self.table.step(step) {
                FieldStep::End if position == length => return true,
                FieldStep::Child { symbols, fields, next }
                    if position < length && self.table.holds(symbols, self.children[position].symbol) =>
                {
                    self.children[position].fields = fields;
                    Some((next, position + 1))
                }
                FieldStep::Lookahead(symbols, next) => {
                    (!looks_ahead || self.table.holds(symbols, self.token_from(position))).then_some((next, position))
                }
                FieldStep::Fork(first, second) => {
                    let is_new = is_tried.insert(position * count + step - lowest);
                    untried.extend(is_new.then_some((second, position)));
                    is_new.then_some((first, position))
                }
                _ => None,
            };
            let Some(next) = next.or_else(|| untried.pop()) else { return false };
            (step, position) = next;
        }
    }

    /// Goes the way that `forks` tell.
    fn follow(&mut self, alternative: Alternative, forks: &[bool]) {
        let mut forks = forks.iter();
        let mut children = self.children.iter_mut();
        let mut step = alternative.start;
        loop {
            step = match self.table.step(step) {
                FieldStep::Child { fields, next, .. } => {
                    let Some(child) = children.next() else { return };
                    child.fields = fields;
                    next
                }
                FieldStep::Lookahead(_, next) => next,
                FieldStep::Fork(first, second) => match forks.next() {
                    Some(true) => first,
                    Some(false) => second,
                    None => return,
                },
                FieldStep::End => return,
            };
        }
    }

    /// The first token of the input from the child at `position` on.
    fn token_from(&self, position: usize) -> SymbolId {
        let entries = &self.structure.entries;
        let from = self.children.get(position).map_or(self.node.index, |child| entries.subtree_start(child.entry));
        let token = entries.all[from..].iter().copied().find(|entry| entry.is_token());
        token.map(Entry::number).map_or(SymbolId::EOI, SymbolId::new)
    }
}

/// A set of numbers that grows as needed.
#[derive(Default)]
struct Bits(Vec<u64>);

impl Bits {
    /// Whether `number` is new.
    fn insert(&mut self, number: usize) -> bool {
        let mask = 1 << (number % 64);
        if number / 64 >= self.0.len() {
            self.0.resize(number / 64 + 1, 0);
        }
        let word = &mut self.0[number / 64];
        let is_new = *word & mask == 0;
        *word |= mask;
        is_new
    }
}
