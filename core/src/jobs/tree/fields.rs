//! Fields: which children of a node are under which bindings of its alternative.
//!
//! The parser does not know, since a machine forgets its way and alternatives with one action share their reductions. So
//! when a field is asked for, the children are matched against a small NFA of the alternatives that the node may be of.
//! Parsing pays nothing for this, and a binding cannot change a table.

use super::entry::{Entry, Maker, Role};
use super::structure::{NodeId, Structure};
use crate::symbol::Symbol;
use alloc::vec::Vec;
use bistack_formats::fields::{Alternative, FieldStep, FieldTable};
use bistack_formats::ids::SymbolId;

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
    node: NodeId,
    children: Vec<Child>,
}

impl Structure {
    /// The entries of the children of `node` that are under the binding `name`.
    pub(super) fn bound_children(&self, node: NodeId, name: &str) -> Vec<usize> {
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
            .map(|entry| Child { entry, symbol: self.symbol(NodeId::new(entry)), fields: 0 });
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
        if let Some(part) = alternative.ambiguous
            && is_match
        {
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
