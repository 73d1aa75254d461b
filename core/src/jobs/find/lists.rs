//! Linked lists that are made once, so that two are equal if their numbers are.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

/// So few cells are worth keeping, as most attempts make the same ones.
const KEPT: usize = 4_096;

/// One more than the index of its first cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct List(usize);

impl List {
    pub const EMPTY: Self = List(0);
}

/// All lists. A cell is an item and the rest of its list.
#[derive(Debug, Default)]
pub struct Lists {
    cells: Vec<(usize, List)>,
    known: BTreeMap<(usize, List), List>,
}

impl Lists {
    /// `first`, and then `rest`.
    pub fn push(&mut self, first: usize, rest: List) -> List {
        *self.known.entry((first, rest)).or_insert_with(|| {
            self.cells.push((first, rest));
            List(self.cells.len())
        })
    }

    /// The first item and the rest.
    pub fn split(&self, list: List) -> Option<(usize, List)> {
        list.0.checked_sub(1).map(|cell| self.cells[cell])
    }

    pub fn items(&self, list: List) -> impl Iterator<Item = usize> {
        core::iter::successors(self.split(list), |&(_, rest)| self.split(rest)).map(|(item, _)| item)
    }

    /// `items`, and then `rest`.
    pub fn prepend(&mut self, items: &[usize], rest: List) -> List {
        items.iter().rfold(rest, |rest, &first| self.push(first, rest))
    }

    /// Frees the cells if there are many. No list may be in use.
    pub fn trim(&mut self) {
        if self.cells.len() > KEPT {
            *self = Lists::default();
        }
    }
}
