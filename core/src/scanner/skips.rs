//! Notes where two skips meet, for a tree.
//!
//! The tree sees the gaps between tokens by itself. All that it needs from the scanner is where to divide them.

use super::direct::Cursor;
use super::{Lexical, Scanner};
use core::ops::Range;

impl Scanner {
    /// Notes that `span` was skipped.
    #[inline]
    pub(crate) fn note_skip(&mut self, span: Range<usize>) {
        let Some(skips) = &mut self.skips else { return };
        match skips.last_mut() {
            Some(last_end) if *last_end != span.start => *last_end = span.end,
            _ => skips.push(span.end),
        }
    }

    /// Notes that `span` stands apart from the skips around it, whether or not those are noted.
    #[cold]
    pub(super) fn note_apart(&mut self, span: Range<usize>) {
        if let Some(skips) = &mut self.skips {
            skips.extend([span.start, span.end, span.end]);
        }
    }

    /// Notes the skips that a direct scanner has passed over, on its way from `start` to the match at `cursor`.
    #[inline]
    pub(crate) fn note_passed<G: Lexical>(&mut self, bytes: &[u8], start: usize, cursor: Cursor) {
        if cursor.other_skips > 0 {
            self.note_each_skip::<G>(bytes, start..cursor.start, cursor.horizon);
        } else if start < cursor.start {
            self.note_skip(start..cursor.start);
        }
    }

    /// Scans `passed` once more. That is rare enough, and keeps the scanner of a plain parse free of all this.
    #[inline(never)]
    fn note_each_skip<G: Lexical>(&mut self, bytes: &[u8], passed: Range<usize>, horizon: usize) {
        let mut cursor = Cursor { start: passed.start, end: passed.start, horizon, ..Cursor::default() };
        while cursor.end < passed.end && G::scan::<true>(bytes, &mut cursor) == super::direct::SKIPPED {
            self.note_skip(cursor.start..cursor.end);
        }
    }
}
