//! Fields: which children of a node are under which bindings of its alternative.
//!
//! The parser does not know, since a machine forgets its way and alternatives with one action share their reductions. So
//! when a field is asked for, the children are matched against the shapes of the alternatives that the node may be of.
//! Parsing pays nothing for this, and a binding cannot change a table.

use super::entry::{Entry, Maker, Role};
use super::structure::{NodeId, Structure};
use crate::parser::order::trace_longest;
use alloc::vec::Vec;
use bistack_formats::fields::{Alternative, FieldTable};
use bistack_formats::ids::SymbolId;
use bistack_formats::table::{Shape, ShapePath, Subject};

impl Structure {
    /// The entries of the children of `node` that are under the binding `name`.
    pub(super) fn bound_children(&self, node: NodeId, name: &str) -> Vec<usize> {
        let table = FieldTable::new(self.fields.table);
        let (Some(Maker::Alternative(rule)), Some(field)) = (self.entry(node).maker(), table.field(name)) else {
            return Vec::new();
        };
        let alternatives = table.alternatives(rule);
        if alternatives.len() == 0 {
            return Vec::new();
        }

        let entries = &self.entries;
        let children = core::iter::successors(entries.first_child(node.index), |&child| entries.next_sibling(child));
        let children: Vec<_> = children.filter(|&entry| !entries.all[entry].is(Role::Gap)).collect();
        let symbol = |index: usize| self.symbol(NodeId::new(children[index]));
        let next_token = |index: usize| {
            self.first_token(children.get(index).map_or(node.index, |&child| entries.subtree_start(child)))
        };

        let mut path = ShapePath::default();
        let mut matches = |subject: Subject| {
            alternatives.clone().any(|Alternative { shape, is_ranked }| {
                let trace = if is_ranked { trace_longest } else { ShapePath::trace };
                trace(&mut path, Shape::new(table.lists, shape), subject)
            })
        };
        // A repair or a rewriting rule may have replaced the token that a lookahead saw.
        let subject = Subject::new(children.len(), &symbol);
        if !matches(Subject { next_token: Some(&next_token), ..subject }) && !matches(subject) {
            return Vec::new();
        }
        let bound = path.marks.iter().filter(|mark| table.lists.list(mark.label).any(|listed| listed == field));
        bound.map(|mark| children[mark.position]).collect()
    }

    /// The first token of the input from the entry at `index` on.
    fn first_token(&self, index: usize) -> SymbolId {
        let token = self.entries.all[index..].iter().copied().find(|entry| entry.is_token());
        token.map(Entry::number).map_or(SymbolId::EOI, SymbolId::new)
    }
}
