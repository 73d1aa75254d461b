//! How the text between two tokens is divided into nodes.
//!
//! Most gaps are one skip. So a gap is one entry, which the parser can write without asking the scanner, and the few places
//! where two skips meet, or where a repair has passed over text, are listed here.

use alloc::vec::Vec;
use core::ops::Range;

#[derive(Clone, Debug)]
pub(super) struct Gaps {
    /// Ascending. Deleted text has one at each end, and none inside.
    cuts: Vec<usize>,
    /// Ascending. Each byte in them is a skip of its own, unless it is deleted.
    runs: Vec<Range<usize>>,
    deleted: Vec<Range<usize>>,
}

impl Gaps {
    pub fn new<'c>(cuts: impl Iterator<Item = &'c usize>, runs: Vec<Range<usize>>, deleted: &[Range<usize>]) -> Self {
        let mut gaps = Gaps { cuts: Vec::new(), runs, deleted: deleted.to_vec() };
        let mut kept: Vec<_> = cuts.copied().filter(|&cut| !gaps.is_deleted(cut)).collect();
        kept.extend(deleted.iter().flat_map(|span| [span.start, span.end]));
        kept.sort_unstable();
        kept.shrink_to_fit();
        gaps.cuts = kept;
        gaps
    }

    /// Whether a repair has passed over the byte at `offset`.
    #[inline]
    pub fn is_deleted(&self, offset: usize) -> bool {
        any_holds(&self.deleted, offset)
    }

    /// The piece of `gap` that holds the byte at `offset`.
    pub fn piece(&self, gap: Range<usize>, offset: usize) -> Range<usize> {
        if gap.len() == 1 {
            return gap;
        }
        if any_holds(&self.runs, offset) && !self.is_deleted(offset) {
            return offset..offset + 1;
        }
        let (before, after) = self.cuts.split_at(self.cuts.partition_point(|&cut| cut <= offset));
        let start = before.last().map_or(gap.start, |&cut| cut.max(gap.start));
        let end = after.first().map_or(gap.end, |&cut| cut.min(gap.end));
        start..end
    }
}

/// Whether one of `spans`, which ascend, holds the byte at `offset`.
#[inline]
fn any_holds(spans: &[Range<usize>], offset: usize) -> bool {
    let next = spans.partition_point(|span| span.end <= offset);
    spans.get(next).is_some_and(|span| span.start <= offset)
}
