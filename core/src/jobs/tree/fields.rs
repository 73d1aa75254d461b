//! Fields: which children of a node are under which bindings of its alternative.
//!
//! The parser does not know, since a machine forgets its way and alternatives with one action share their reductions. So
//! when a field is asked for, the children are matched against the shapes of the alternatives that the node may be of.
//! Parsing pays nothing for this, and a binding cannot change a table.

use super::entry::{Distances, Maker, Role};
use super::node_id::NodeId;
use super::structure::Navigator;
use crate::parser::order::trace_longest;
use alloc::vec::Vec;
use bistack_formats::fields::{Alternative, FieldTable};
use bistack_formats::ids::SymbolId;
use bistack_formats::table::{Shape, ShapePath, Subject};

impl Navigator<'_, '_> {
    /// The children of `node` that are under the binding `name`.
    pub(super) fn bound_children(&self, node: NodeId, name: &str) -> Vec<NodeId> {
        let table = FieldTable::new(self.structure.fields.table);
        let (Some(Maker::Alternative(rule)), Some(field)) = (self.entry(node).maker(), table.field(name)) else {
            return Vec::new();
        };
        let alternatives = table.alternatives(rule);
        if alternatives.len() == 0 {
            return Vec::new();
        }

        let children = core::iter::successors(self.first_child(node), |&child| self.next_sibling(child));
        let children: Vec<_> = children.filter(|child| !self.is(child.index(), Role::Gap)).collect();
        let symbol = |index: usize| self.symbol(children[index]);
        let next_token = |index: usize| match children.get(index) {
            Some(&child) if self.is(child.index(), Role::Run) => self.symbol(child.with_below(0)),
            Some(&child) => self.first_token(self.structure.entries.subtree_start(child.index())),
            // The rules of a round are reduced whatever follows them.
            None => self.first_token(node.index()),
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
        let distance = self.structure.entries.all[index..].iter().position(|entry| entry.holds_token());
        distance.map_or(SymbolId::EOI, |distance| self.symbol(self.first_piece(index + distance).with_below(0)))
    }
}
