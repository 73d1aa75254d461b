//! The ways through a tree, apart from its text and its kinds, so that they are compiled once for all grammars.

use super::entry::{Entries, Entry, Maker, Role};
use super::gaps::Gaps;
use super::write::SeenSpan;
use crate::grammar::Fields;
use crate::grammar::Tables;
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;
use bistack_formats::table::Reduction;
use core::ops::Range;

/// Which node of a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NodeId {
    /// Its entry.
    pub index: usize,
    /// In a gap, how far into it the piece starts. Otherwise 0.
    offset: usize,
}

impl NodeId {
    /// The node of the entry at `index`, or the first if it has several.
    pub fn new(index: usize) -> Self {
        NodeId { index, offset: 0 }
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
    pub fn entry(&self, id: NodeId) -> Entry {
        self.entries.all[id.index]
    }

    pub fn root(&self) -> NodeId {
        NodeId::new(self.entries.last())
    }

    /// Skipped text has `EOI`, and deleted text has `ERROR`.
    #[inline]
    pub fn symbol(&self, id: NodeId) -> SymbolId {
        let entry = self.entry(id);
        match entry.maker() {
            Some(Maker::Alternative(rule)) => match self.tables.table.rule(rule) {
                Reduction::Plain(head) | Reduction::Context { head, .. } | Reduction::ShapedContext { head, .. } => {
                    head
                }
                Reduction::Rewrite(_) => unreachable!("a rewriting rule is no alternative"),
            },
            None if self.is_deleted(id) => SymbolId::ERROR,
            Some(Maker::Other(_)) | None => SymbolId::new(entry.number()),
        }
    }

    #[inline]
    pub fn is_deleted(&self, id: NodeId) -> bool {
        self.entry(id).is(Role::Gap) && self.gaps.is_deleted(self.entries.start(id.index) + id.offset)
    }

    /// The bytes of the whole entry at `index`.
    #[inline]
    fn extent(&self, index: usize) -> Range<usize> {
        self.entries.start(index)..self.entries.all[index].end()
    }

    pub fn span(&self, id: NodeId) -> Range<usize> {
        let extent = self.extent(id.index);
        if self.entry(id).is(Role::Gap) {
            return self.gaps.piece(extent.clone(), extent.start + id.offset);
        }
        if extent.is_empty()
            && let Ok(seen) = self.seen_spans.binary_search_by_key(&id.index, |seen| seen.entry)
        {
            let offset = self.seen_spans[seen].offset;
            return offset..offset;
        }
        extent
    }

    /// The node of the entry at `index` that holds the byte at `offset`.
    fn piece_at(&self, index: usize, offset: usize) -> NodeId {
        if !self.entries.all[index].is(Role::Gap) {
            return NodeId::new(index);
        }
        let gap = self.extent(index);
        NodeId { index, offset: self.gaps.piece(gap.clone(), offset).start - gap.start }
    }

    /// The last node of the entry at `index`.
    fn last_piece(&self, index: usize) -> NodeId {
        self.piece_at(index, self.entries.all[index].end().saturating_sub(1))
    }

    #[inline]
    pub fn parent(&self, id: NodeId) -> Option<NodeId> {
        self.entries.parent(id.index).map(NodeId::new)
    }

    #[inline]
    pub fn first_child(&self, id: NodeId) -> Option<NodeId> {
        self.entries.first_child(id.index).map(NodeId::new)
    }

    pub fn next_sibling(&self, id: NodeId) -> Option<NodeId> {
        if self.entry(id).is(Role::Gap) {
            let gap = self.extent(id.index);
            let end = self.span(id).end;
            if end < gap.end {
                return Some(NodeId { offset: end - gap.start, ..id });
            }
        }
        self.entries.next_sibling(id.index).map(NodeId::new)
    }

    pub fn previous_sibling(&self, id: NodeId) -> Option<NodeId> {
        if id.offset > 0 {
            return Some(self.piece_at(id.index, self.entries.start(id.index) + id.offset - 1));
        }
        self.entries.previous_sibling(id.index).map(|index| self.last_piece(index))
    }

    /// The node after `id` in preorder, among those below `top`.
    pub fn following(&self, mut id: NodeId, top: NodeId) -> Option<NodeId> {
        if let Some(child) = self.first_child(id) {
            return Some(child);
        }
        while id != top {
            match self.next_sibling(id) {
                Some(sibling) => return Some(sibling),
                None => id = self.parent(id)?,
            }
        }
        None
    }

    /// The node before `id` in preorder.
    pub fn preceding(&self, id: NodeId) -> Option<NodeId> {
        self.previous_sibling(id).map(|sibling| self.last_descendant(sibling)).or_else(|| self.parent(id))
    }

    /// The last node in preorder of `id` and those below it.
    pub fn last_descendant(&self, mut id: NodeId) -> NodeId {
        while let Some(child) = self.entries.last_child(id.index) {
            id = self.last_piece(child);
        }
        id
    }

    /// The leaf that holds the byte at `offset`.
    pub fn leaf_at(&self, offset: usize) -> Option<NodeId> {
        // A rule ends where its last leaf does, so the first entry that gets past any place is a leaf.
        let index = self.entries.all.partition_point(|entry| entry.end() <= offset);
        (index <= self.entries.last()).then(|| self.piece_at(index, offset))
    }

    /// The lowest node that holds `range`.
    pub fn covering(&self, range: Range<usize>) -> Option<NodeId> {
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
    top: NodeId,
    /// The first that has not been given. `None` once all have.
    front: Option<NodeId>,
    /// The last that has not been given. It is not looked for until it is asked for.
    back: Option<NodeId>,
}

impl<'t> Preorder<'t> {
    pub fn new(structure: &'t Structure, top: NodeId) -> Self {
        Preorder { structure, top, front: Some(top), back: None }
    }
}

impl Iterator for Preorder<'_> {
    type Item = NodeId;

    #[inline]
    fn next(&mut self) -> Option<NodeId> {
        let id = self.front?;
        self.front = if self.front == self.back { None } else { self.structure.following(id, self.top) };
        Some(id)
    }
}

impl DoubleEndedIterator for Preorder<'_> {
    fn next_back(&mut self) -> Option<NodeId> {
        let front = self.front?;
        let id = self.back.unwrap_or_else(|| self.structure.last_descendant(self.top));
        if id == front {
            self.front = None;
        } else {
            self.back = self.structure.preceding(id);
        }
        Some(id)
    }
}
