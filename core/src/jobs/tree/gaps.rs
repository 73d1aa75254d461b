//! How the text between two tokens is divided into nodes.
//!
//! Most gaps are one skip. So a gap is one entry, which the parser can write without asking the scanner, and the few places
//! where two skips meet, or where a repair has passed over text, are listed here. So are the names of skips.

use crate::scanner::Skips;
use alloc::vec::Vec;
use bistack_formats::ids::{StateId, SymbolId};
use bistack_formats::vocabulary::UNNAMED_SKIP;
use core::ops::Range;

#[derive(Clone, Debug)]
pub(super) struct Gaps {
    /// Ascending. Deleted text has one at each end, and none inside.
    cuts: Vec<usize>,
    /// Ascending, each with the state that loops on it. Each byte in them is a skip of its own, unless it is deleted.
    runs: Vec<(Range<usize>, StateId)>,
    /// The start of each other skip that has a name, ascending, with that name.
    names: Vec<(usize, SymbolId)>,
    deleted: Vec<Range<usize>>,
}

impl Gaps {
    pub fn new(
        Skips { mut cuts, listed, .. }: Skips,
        runs: Vec<(Range<usize>, StateId)>,
        deleted: &[Range<usize>],
    ) -> Self {
        let names = listed.iter().map(|skip| (skip.start, skip.id)).collect();
        let mut gaps = Gaps { cuts: Vec::new(), runs, names, deleted: deleted.to_vec() };
        gaps.names.sort_by_key(|name| name.0);

        cuts.retain(|&cut| !gaps.is_deleted(cut));
        cuts.extend(deleted.iter().flat_map(|span| [span.start, span.end]));
        cuts.sort_unstable();
        cuts.shrink_to_fit();
        Gaps { cuts, ..gaps }
    }

    /// The symbol that names the skip which begins at `start`, outside a run.
    #[inline]
    pub fn name(&self, start: usize) -> SymbolId {
        match self.names[..self.names.partition_point(|name| name.0 <= start)].last() {
            Some(&(at, name)) if at == start => name,
            _ => UNNAMED_SKIP,
        }
    }

    /// Whether a repair has passed over the byte at `offset`.
    #[inline]
    pub fn is_deleted(&self, offset: usize) -> bool {
        let next = self.deleted.partition_point(|span| span.end <= offset);
        self.deleted.get(next).is_some_and(|span| span.start <= offset)
    }

    /// The state of the run that holds the byte at `offset`, if there is one.
    #[inline]
    pub fn run_at(&self, offset: usize) -> Option<StateId> {
        let (span, state) = self.runs.get(self.runs.partition_point(|run| run.0.end <= offset))?;
        (span.start <= offset).then_some(*state)
    }

    /// The piece of `gap` that holds the byte at `offset`.
    pub fn piece(&self, gap: Range<usize>, offset: usize) -> Range<usize> {
        if gap.len() == 1 {
            return gap;
        }
        if self.run_at(offset).is_some() && !self.is_deleted(offset) {
            return offset..offset + 1;
        }
        let (before, after) = self.cuts.split_at(self.cuts.partition_point(|&cut| cut <= offset));
        let start = before.last().map_or(gap.start, |&cut| cut.max(gap.start));
        let end = after.first().map_or(gap.end, |&cut| cut.min(gap.end));
        start..end
    }
}
