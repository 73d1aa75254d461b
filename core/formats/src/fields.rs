//! The table of bindings: for each alternative, a shape that tells which children of a node are under which.

use super::ids::RuleId;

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
        /// For each rule of the parser's table, a list of the codes of its [`Alternative`]s.
        rules,
        /// The lists that other sections point to.
        lists,
    }
}

/// An alternative that a node may be of.
#[derive(Clone, Copy, Debug)]
pub struct Alternative {
    /// Its shape. Before each child that is bound, that has a mark whose label is a list of the child's fields.
    pub shape: usize,
    /// Whether the shape is ranked, as the bindings can be filled in several ways and the longest is wanted.
    pub is_ranked: bool,
}

impl Alternative {
    /// The cell that stands for it.
    pub fn code(self) -> usize {
        self.shape * 2 + usize::from(self.is_ranked)
    }
}

impl FieldTable<'_> {
    /// The alternatives that a node of `rule` may be of, the earliest first.
    pub fn alternatives(&self, rule: RuleId) -> impl ExactSizeIterator<Item = Alternative> + Clone {
        let codes = self.lists.list(self.rules.get(rule.index()));
        codes.map(|code| Alternative { shape: code / 2, is_ranked: code % 2 == 1 })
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
}
