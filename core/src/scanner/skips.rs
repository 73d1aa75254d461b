//! Notes skips, for a tree or a list of tokens.
//!
//! A tree sees the gaps between tokens by itself. All that it needs is where to divide them, and which pieces have names.

use super::direct::{Cursor, SKIPPED};
use super::{Lexical, Scanner};
use crate::symbol::Symbol;
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use bistack_formats::ids::{ModeId, PatternId, SymbolId};
use bistack_formats::vocabulary::{UNNAMED_SKIP, Vocabulary};
use core::ops::Range;

/// What has been noted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Skips {
    /// The places where two skips meet, and last of all the end of the last skip.
    pub cuts: Vec<usize>,
    /// The skips that have a name, and the tokens that their hooks have skipped.
    pub listed: VecDeque<Symbol>,
    /// Whether the other skips are listed too.
    pub lists_all: bool,
}

impl Skips {
    #[inline]
    pub fn note(&mut self, name: SymbolId, span: Range<usize>) {
        match self.cuts.last_mut() {
            Some(last_end) if *last_end != span.start => *last_end = span.end,
            _ => self.cuts.push(span.end),
        }
        self.list(name, span);
    }

    #[inline]
    pub fn list(&mut self, name: SymbolId, span: Range<usize>) {
        if name != UNNAMED_SKIP || self.lists_all {
            self.listed.push_back(Symbol::new(name, span.start, span.end));
        }
    }

    /// Notes that `span` stands apart from the skips around it, whether or not those are noted.
    pub fn set_apart(&mut self, span: Range<usize>) {
        self.cuts.extend([span.start, span.end, span.end]);
    }

    /// These and `others`, in no order.
    pub fn joined(mut self, others: Skips) -> Skips {
        self.cuts.extend(others.cuts);
        self.listed.extend(others.listed);
        self
    }

    pub fn forget_after(&mut self, position: usize) {
        if self.cuts.last() > Some(&position) {
            while self.cuts.pop_if(|cut| *cut > position).is_some() {}
            // The last of the list is the one that the next skip may write over.
            self.cuts.push(position);
        }
        while self.listed.back().is_some_and(|skip| skip.end > position) {
            self.listed.pop_back();
        }
    }
}

impl Scanner {
    /// Notes that `span` was skipped, under this `name`.
    #[inline]
    pub(crate) fn note_skip(&mut self, name: SymbolId, span: Range<usize>) {
        if let Some(skips) = &mut self.skips {
            skips.note(name, span);
        }
    }

    /// The same for a match of `pattern`.
    #[inline]
    pub(crate) fn note_skipped(&mut self, vocabulary: &Vocabulary, pattern: Option<PatternId>, span: Range<usize>) {
        if let Some(skips) = &mut self.skips {
            skips.note(pattern.map_or(UNNAMED_SKIP, |pattern| vocabulary.name_when_skipped(pattern)), span);
        }
    }

    /// Notes the skips that a direct scanner has passed over, on its way from `start` to the match at `cursor`.
    #[inline]
    pub(crate) fn note_passed<G: Lexical>(&mut self, mode: ModeId, bytes: &[u8], start: usize, cursor: Cursor) {
        if cursor.other_skips > 0 {
            self.note_each_skip::<G>(mode, bytes, start..cursor.start, cursor.horizon);
        } else if start < cursor.start {
            self.note_skip(UNNAMED_SKIP, start..cursor.start);
        }
    }

    /// Scans `passed` once more. That keeps the scanner of a plain parse free of all this.
    #[inline(never)]
    fn note_each_skip<G: Lexical>(&mut self, mode: ModeId, bytes: &[u8], passed: Range<usize>, horizon: usize) {
        let mut cursor = Cursor { start: passed.start, end: passed.start, horizon, ..Cursor::default() };
        while cursor.end < passed.end
            && let Some(name) = G::scan::<true>(mode, bytes, &mut cursor).checked_sub(SKIPPED)
        {
            self.note_skip(SymbolId::new(name), cursor.start..cursor.end);
        }
    }
}
