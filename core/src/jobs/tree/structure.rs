//! The ways through a tree, apart from its text and its kinds, so that they are compiled once for all grammars.

use super::entry::{Entries, Entry, Maker, Role};
use super::fields::Fields;
use super::gaps::Gaps;
use super::write::SeenSpan;
use crate::jobs::grammar::Tables;
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;
use bistack_formats::table::Reduction;
use core::ops::Range;

/// Which node of a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Place {
    /// Its entry.
    pub index: usize,
    /// In a gap, how far into it the piece starts. Otherwise 0.
    offset: usize,
}

impl Place {
    /// The node of the entry at `index`, or the first if it has several.
    pub fn new(index: usize) -> Self {
        Place { index, offset: 0 }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Structure {
    pub tables: &'static Tables<'static>,
    pub fields: &'static Fields,
    pub entries: Entries,
    pub gaps: Gaps,
    pub seen_spans: Vec<SeenSpan>,
}

impl Structure {
    #[inline]
    pub fn entry(&self, place: Place) -> Entry {
        self.entries.all[place.index]
    }

    pub fn root(&self) -> Place {
        Place::new(self.entries.last())
    }

    /// Skipped text has `EOI`, and deleted text has `ERROR`.
    #[inline]
    pub fn symbol(&self, place: Place) -> SymbolId {
        let entry = self.entry(place);
        match entry.maker() {
            Some(Maker::Alternative(rule)) => match self.tables.table.rule(rule) {
                Reduction::Plain(head) | Reduction::Context { head, .. } | Reduction::ShapedContext { head, .. } => {
                    head
                }
                Reduction::Rewrite(_) => unreachable!("a rewriting rule is no alternative"),
            },
            None if self.is_deleted(place) => SymbolId::ERROR,
            Some(Maker::Other(_)) | None => SymbolId::new(entry.number()),
        }
    }

    #[inline]
    pub fn is_deleted(&self, place: Place) -> bool {
        self.entry(place).is(Role::Gap) && self.gaps.is_deleted(self.entries.start(place.index) + place.offset)
    }

    /// The bytes of the whole entry at `index`.
    #[inline]
    fn extent(&self, index: usize) -> Range<usize> {
        self.entries.start(index)..self.entries.all[index].end()
    }

    pub fn span(&self, place: Place) -> Range<usize> {
        let extent = self.extent(place.index);
        if self.entry(place).is(Role::Gap) {
            return self.gaps.piece(extent.clone(), extent.start + place.offset);
        }
        if extent.is_empty()
            && let Ok(seen) = self.seen_spans.binary_search_by_key(&place.index, |seen| seen.entry)
        {
            let offset = self.seen_spans[seen].offset;
            return offset..offset;
        }
        extent
    }

    /// The node of the entry at `index` that holds the byte at `offset`.
    fn piece_at(&self, index: usize, offset: usize) -> Place {
        if !self.entries.all[index].is(Role::Gap) {
            return Place::new(index);
        }
        let gap = self.extent(index);
        Place { index, offset: self.gaps.piece(gap.clone(), offset).start - gap.start }
    }

    /// The last node of the entry at `index`.
    fn last_piece(&self, index: usize) -> Place {
        self.piece_at(index, self.entries.all[index].end().saturating_sub(1))
    }

    #[inline]
    pub fn parent(&self, place: Place) -> Option<Place> {
        self.entries.parent(place.index).map(Place::new)
    }

    #[inline]
    pub fn first_child(&self, place: Place) -> Option<Place> {
        self.entries.first_child(place.index).map(Place::new)
    }

    pub fn next_sibling(&self, place: Place) -> Option<Place> {
        if self.entry(place).is(Role::Gap) {
            let gap = self.extent(place.index);
            let end = self.span(place).end;
            if end < gap.end {
                return Some(Place { offset: end - gap.start, ..place });
            }
        }
        self.entries.next_sibling(place.index).map(Place::new)
    }

    pub fn previous_sibling(&self, place: Place) -> Option<Place> {
        if place.offset > 0 {
            return Some(self.piece_at(place.index, self.entries.start(place.index) + place.offset - 1));
        }
        self.entries.previous_sibling(place.index).map(|index| self.last_piece(index))
    }

    /// The node after `place` in preorder, among those below `top`.
    pub fn following(&self, mut place: Place, top: Place) -> Option<Place> {
        if let Some(child) = self.first_child(place) {
            return Some(child);
        }
        while place != top {
            match self.next_sibling(place) {
                Some(sibling) => return Some(sibling),
                None => place = self.parent(place)?,
            }
        }
        None
    }

    /// The node before `place` in preorder.
    pub fn preceding(&self, place: Place) -> Option<Place> {
        self.previous_sibling(place).map(|sibling| self.last_descendant(sibling)).or_else(|| self.parent(place))
    }

    /// The last node in preorder of `place` and those below it.
    pub fn last_descendant(&self, mut place: Place) -> Place {
        while let Some(child) = self.entries.last_child(place.index) {
            place = self.last_piece(child);
        }
        place
    }

    /// The leaf that holds the byte at `offset`.
    pub fn leaf_at(&self, offset: usize) -> Option<Place> {
        // A rule ends where its last leaf does, so the first entry that gets past any place is a leaf.
        let index = self.entries.all.partition_point(|entry| entry.end() <= offset);
        (index <= self.entries.last()).then(|| self.piece_at(index, offset))
    }

    /// The lowest node that holds `range`.
    pub fn covering(&self, range: Range<usize>) -> Option<Place> {
        let length = self.entry(self.root()).end();
        if range.start > range.end || range.end > length {
            return None;
        } else if length == 0 {
            return Some(self.root());
        }

        // Both ends climb to the same node. The one that is nearer to it gets there first.
        let first = range.start.min(length - 1);
        let last = range.end.saturating_sub(1).max(first);
        let mut climbers = [self.leaf_at(first)?, self.leaf_at(last)?];
        loop {
            for climber in &mut climbers {
                let span = self.span(*climber);
                if span.start <= range.start && range.end <= span.end {
                    return Some(*climber);
                }
                *climber = self.parent(*climber)?;
            }
        }
    }
}

/// A node and all below it, in preorder, from either end.
#[derive(Clone)]
pub(super) struct Preorder<'t> {
    structure: &'t Structure,
    top: Place,
    /// The first that has not been given. `None` once all have.
    front: Option<Place>,
    /// The last that has not been given. It is not looked for until it is asked for.
    back: Option<Place>,
}

impl<'t> Preorder<'t> {
    pub fn new(structure: &'t Structure, top: Place) -> Self {
        Preorder { structure, top, front: Some(top), back: None }
    }
}

impl Iterator for Preorder<'_> {
    type Item = Place;

    #[inline]
    fn next(&mut self) -> Option<Place> {
        let place = self.front?;
        self.front = if self.front == self.back { None } else { self.structure.following(place, self.top) };
        Some(place)
    }
}

impl DoubleEndedIterator for Preorder<'_> {
    fn next_back(&mut self) -> Option<Place> {
        let front = self.front?;
        let place = self.back.unwrap_or_else(|| self.structure.last_descendant(self.top));
        if place == front {
            self.front = None;
        } else {
            self.back = self.structure.preceding(place);
        }
        Some(place)
    }
}
