//! The ways through a tree, apart from its kinds and the type of its text, so that they are compiled once for all grammars.

use super::entry::{Entries, Entry, Maker, Role};
use super::gaps::Gaps;
use super::node_id::NodeId;
use super::write::SeenSpan;
use crate::grammar::Fields;
use crate::grammar::Tables;
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;
use bistack_formats::table::Reduction;
use core::ops::Range;

#[derive(Clone, Debug)]
pub(super) struct Structure {
    pub tables: &'static Tables<'static>,
    pub fields: &'static Fields,
    pub entries: Entries,
    pub gaps: Gaps,
    pub seen_spans: Vec<SeenSpan>,
}

impl Structure {
    pub fn root(&self) -> NodeId {
        NodeId::new(self.entries.last())
    }
}

/// A structure with its text, which divides its runs.
#[derive(Clone, Copy)]
pub(super) struct Navigator<'t, 'i> {
    pub structure: &'t Structure,
    pub text: &'i [u8],
    pub is_utf8: bool,
}

impl Navigator<'_, '_> {
    #[inline]
    pub fn is(&self, index: usize, role: Role) -> bool {
        self.structure.entries.all[index].is(role)
    }

    /// Its role and its number.
    #[inline]
    pub fn entry(&self, id: NodeId) -> Entry {
        if self.is(id.index(), Role::Run) { self.entry_in_run(id) } else { self.structure.entries.all[id.index()] }
    }

    #[inline]
    pub fn is_rule(&self, id: NodeId) -> bool {
        id.below() > 0 || self.structure.entries.all[id.index()].maker().is_some()
    }

    #[inline]
    pub fn is_token(&self, id: NodeId) -> bool {
        id.below() == 0 && self.structure.entries.all[id.index()].holds_token()
    }

    /// A skip with no name has `EOI`, and deleted text has `ERROR`.
    #[inline]
    pub fn symbol(&self, id: NodeId) -> SymbolId {
        let entry = self.entry(id);
        match entry.maker() {
            Some(Maker::Alternative(rule)) => match self.structure.tables.table.rule(rule) {
                Reduction::Plain(head) | Reduction::Context { head, .. } | Reduction::ShapedContext { head, .. } => {
                    head
                }
                Reduction::Rewrite(_) => unreachable!("a rewriting rule is no alternative"),
            },
            None if self.is_deleted(id) => SymbolId::ERROR,
            None if entry.is(Role::Gap) => self.name_of_skip(self.structure.entries.start(id.index()) + id.offset()),
            Some(Maker::Other(_)) | None => SymbolId::new(entry.number()),
        }
    }

    #[inline]
    pub fn is_deleted(&self, id: NodeId) -> bool {
        let Structure { entries, gaps, .. } = self.structure;
        self.is(id.index(), Role::Gap) && gaps.is_deleted(entries.start(id.index()) + id.offset())
    }

    /// The bytes of the whole entry at `index`.
    #[inline]
    fn extent(&self, index: usize) -> Range<usize> {
        self.structure.entries.start(index)..self.structure.entries.all[index].end()
    }

    pub fn span(&self, id: NodeId) -> Range<usize> {
        let Structure { gaps, seen_spans, .. } = self.structure;
        let extent = self.extent(id.index());
        if self.is(id.index(), Role::Gap) {
            return gaps.piece(extent.clone(), extent.start + id.offset());
        }
        if self.is(id.index(), Role::Run) {
            return self.character_span(extent.start + id.offset());
        }
        if extent.is_empty()
            && let Ok(seen) = seen_spans.binary_search_by_key(&id.index(), |seen| seen.entry)
        {
            let offset = seen_spans[seen].offset;
            return offset..offset;
        }
        extent
    }

    /// The highest node of the entry at `index` that holds the byte at `offset`.
    fn piece_at(&self, index: usize, offset: usize) -> NodeId {
        if self.is(index, Role::Run) {
            return self.round_at(index, offset);
        }
        if !self.is(index, Role::Gap) {
            return NodeId::new(index);
        }
        let gap = self.extent(index);
        NodeId::within(index, self.structure.gaps.piece(gap.clone(), offset).start - gap.start, 0)
    }

    /// The first node of the entry at `index`.
    #[inline]
    pub fn first_piece(&self, index: usize) -> NodeId {
        if self.is(index, Role::Run) { self.first_round(index) } else { NodeId::new(index) }
    }

    /// The last node of the entry at `index`.
    fn last_piece(&self, index: usize) -> NodeId {
        self.piece_at(index, self.structure.entries.all[index].end().saturating_sub(1))
    }

    #[inline]
    pub fn parent(&self, id: NodeId) -> Option<NodeId> {
        if id.above() > 0 {
            return Some(id.with_below(id.below() + 1));
        }
        self.structure.entries.parent(id.index()).map(NodeId::new)
    }

    #[inline(always)]
    pub fn first_child(&self, id: NodeId) -> Option<NodeId> {
        if id.below() > 0 {
            return Some(id.with_below(id.below() - 1));
        }
        self.structure.entries.first_child(id.index()).map(|index| self.first_piece(index))
    }

    pub fn next_sibling(&self, id: NodeId) -> Option<NodeId> {
        if self.is(id.index(), Role::Run) {
            if id.above() > 0 {
                return None;
            } else if let Some(next) = self.next_round(id) {
                return Some(next);
            }
        } else if self.is(id.index(), Role::Gap) {
            let gap = self.extent(id.index());
            let end = self.structure.gaps.piece(gap.clone(), gap.start + id.offset()).end;
            if end < gap.end {
                return Some(NodeId::within(id.index(), end - gap.start, 0));
            }
        }
        self.structure.entries.next_sibling(id.index()).map(|index| self.first_piece(index))
    }

    pub fn previous_sibling(&self, id: NodeId) -> Option<NodeId> {
        let entries = &self.structure.entries;
        if id.above() > 0 {
            return None;
        }
        if id.offset() > 0 {
            return Some(self.piece_at(id.index(), entries.start(id.index()) + id.offset() - 1));
        }
        entries.previous_sibling(id.index()).map(|index| self.last_piece(index))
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
        while let Some(child) = self.structure.entries.last_child(id.index()) {
            id = self.last_piece(child);
        }
        id.with_below(0)
    }

    /// The leaf that holds the byte at `offset`.
    pub fn leaf_at(&self, offset: usize) -> Option<NodeId> {
        let entries = &self.structure.entries;
        // A rule ends where its last leaf does, so the first entry that gets past any place is a leaf.
        let index = entries.all.partition_point(|entry| entry.end() <= offset);
        (index <= entries.last()).then(|| self.piece_at(index, offset).with_below(0))
    }

    /// The lowest node that holds `range`.
    pub fn covering(&self, range: Range<usize>) -> Option<NodeId> {
        let root = self.structure.root();
        let length = self.structure.entries.all[root.index()].end();
        if range.start > range.end || range.end > length {
            return None;
        } else if length == 0 {
            return Some(root);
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
pub(super) struct Preorder<'t, 'i> {
    navigator: Navigator<'t, 'i>,
    top: NodeId,
    /// The first that has not been given. `None` once all have.
    front: Option<NodeId>,
    /// The last that has not been given. It is not looked for until it is asked for.
    back: Option<NodeId>,
}

impl<'t, 'i> Preorder<'t, 'i> {
    pub fn new(navigator: Navigator<'t, 'i>, top: NodeId) -> Self {
        Preorder { navigator, top, front: Some(top), back: None }
    }
}

impl Iterator for Preorder<'_, '_> {
    type Item = NodeId;

    #[inline]
    fn next(&mut self) -> Option<NodeId> {
        let id = self.front?;
        self.front = if self.front == self.back { None } else { self.navigator.following(id, self.top) };
        Some(id)
    }
}

impl DoubleEndedIterator for Preorder<'_, '_> {
    fn next_back(&mut self) -> Option<NodeId> {
        let front = self.front?;
        let id = self.back.unwrap_or_else(|| self.navigator.last_descendant(self.top));
        if id == front {
            self.front = None;
        } else {
            self.back = self.navigator.preceding(id);
        }
        Some(id)
    }
}
