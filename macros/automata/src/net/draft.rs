//! One machine before it joins the net, and the steps that make it minimal.

use super::{Item, ItemId, Level};
use crate::SymbolId;
use crate::util::{Arrange, Graph, Interner, PushAll, Transition, equivalent_states};

/// A machine whose items are numbered from 0.
#[derive(Default)]
pub struct Draft {
    pub items: Vec<Item>,
    pub operand: Option<SymbolId>,
    pub left_operands: Vec<SymbolId>,
    pub levels: Vec<Level>,
}

impl Draft {
    /// Changes the number of each item that an arc or a level names.
    pub fn renumber(&mut self, new: &dyn Fn(ItemId) -> ItemId) {
        for item in &mut self.items {
            item.arcs.iter_mut().for_each(|arc| arc.1 = new(arc.1));
        }
        for level in &mut self.levels {
            level.alone = new(level.alone);
            level.with_tighter = new(level.with_tighter);
        }
    }

    /// Drops the arcs into items from which no final one can be reached, as where a class is empty.
    pub fn prune(&mut self) {
        let items = &mut self.items;
        let mut arcs = Vec::new();
        for (item, from) in items.iter().zip(0..) {
            arcs.push_all(item.arcs.iter().map(|arc| (arc.1.index() as u32, from)));
        }
        let finals = (0..items.len()).filter(|&item| !items[item].finals.is_empty());
        let alive = Graph::new(items.len(), &arcs).reach(finals);
        items.iter_mut().for_each(|item| item.arcs.retain(|arc| alive[arc.1.index()]));
    }

    /// Merges the items that end and go on alike. The initial item stays apart.
    pub fn minimise(&mut self) {
        let mut finals = Interner::default();
        let mut outputs = vec![finals.push_apart(Vec::new()) as u32];
        outputs.push_all(self.items[1..].iter().map(|item| finals.intern(item.finals.clone()) as u32));

        let mut transitions = Vec::new();
        for (item, from) in self.items.iter().zip(0..) {
            let arcs = item.arcs.iter();
            transitions.push_all(arcs.map(|arc| Transition {
                from,
                label: arc.0.index() as u32,
                to: arc.1.index() as u32,
            }));
        }
        let classes = equivalent_states(&outputs, &transitions);

        for (mut item, &class) in std::mem::take(&mut self.items).into_iter().zip(&classes) {
            match self.items.get_mut(class) {
                Some(kept) => kept.rules.append(&mut item.rules),
                None => self.items.push(item),
            }
        }
        for item in &mut self.items {
            item.rules.arrange();
            item.rules.dedup();
        }
        self.renumber(&|item| ItemId::new(classes[item.index()]));
    }
}
