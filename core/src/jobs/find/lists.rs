//! Linked lists that are made once, so that two are equal if their numbers are.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

/// One more than the index of its first cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct List(usize);

impl List {
    pub const EMPTY: Self = List(0);
}

#[derive(Debug, Default)]
pub struct Lists {
    cells: Vec<(usize, List)>,
    known: BTreeMap<(usize, List), List>,
}

impl Lists {
    pub fn push(&mut self, first: usize, rest: List) -> List {
        *self.known.entry((first, rest)).or_insert_with(|| {
            self.cells.push((first, rest));
            List(self.cells.len())
        })
    }

    pub fn split(&self, list: List) -> Option<(usize, List)> {
        list.0.checked_sub(1).map(|cell| self.cells[cell])
    }

    pub fn items(&self, list: List) -> impl Iterator<Item = usize> {
        core::iter::successors(self.split(list), |&(_, rest)| self.split(rest)).map(|cell| cell.0)
    }

    /// `items`, and then `rest`.
    pub fn prepend(&mut self, items: impl DoubleEndedIterator<Item = usize>, rest: List) -> List {
        items.rfold(rest, |rest, first| self.push(first, rest))
    }

    pub fn clear(&mut self) {
        if self.cells.len() > Self::KEPT {
            *self = Lists::default();
        }
    }

    /// So few cells are worth keeping, as most attempts make the same ones.
    const KEPT: usize = 4_096;
}
