//! Going through a handle from left to right.

use crate::parser::order::trace_longest;
use crate::symbol::{Symbol, cover};
use bistack_formats::ids::SymbolId;
use bistack_formats::table::{Shape, ShapePath, Subject, Table};
use core::ops::Range;

/// A cursor over the symbols of a handle.
#[derive(Debug)]
pub struct Walk<'h> {
    symbols: &'h [Symbol],
    /// Where the handle starts in the input.
    start: usize,
    /// The index of the next symbol.
    pub at: usize,
    forks: core::slice::Iter<'h, bool>,
}

impl<'h> Walk<'h> {
    /// A cursor before `symbols`, which start at byte `start`.
    #[inline(always)]
    pub fn new(symbols: &'h [Symbol], start: usize) -> Self {
        Walk { symbols, start, at: 0, forks: [].iter() }
    }

    /// Matches the handle against `shape`, so that [`Walk::fork`] can answer.
    #[inline]
    pub fn trace(&mut self, table: &Table, shape: usize, path: &'h mut ShapePath) {
        self.follow(ShapePath::trace, table.shape(shape), path);
    }

    /// The same for a ranked shape, of whose ways the longest is taken.
    #[inline]
    pub fn trace_longest(&mut self, table: &Table, shape: usize, path: &'h mut ShapePath) {
        self.follow(trace_longest, table.shape(shape), path);
    }

    fn follow(&mut self, trace: fn(&mut ShapePath, Shape, Subject) -> bool, shape: Shape, path: &'h mut ShapePath) {
        // Each lookahead of a shape allows `ERROR`, which stands for what follows the handle.
        let symbol = |index: usize| self.symbols.get(index).map_or(SymbolId::ERROR, |symbol| symbol.id);
        let subject = Subject { length: self.symbols.len(), symbol: &symbol, next_token: Some(&symbol) };
        let is_match = trace(path, shape, subject);
        assert!(is_match, "a handle matches the shape of its rule");
        self.forks = path.forks.iter();
    }

    /// Whether the handle took the first way at the next fork of its shape.
    #[inline(always)]
    pub fn fork(&mut self) -> bool {
        self.forks.next() == Some(&true)
    }

    /// The number of the next symbol. At the end it is one that no symbol has.
    #[inline(always)]
    pub fn peek(&self) -> usize {
        self.symbols.get(self.at).map_or(usize::MAX, |symbol| symbol.id.index())
    }

    /// Takes the next symbol.
    #[inline(always)]
    pub fn take(&mut self) -> Symbol {
        self.at += 1;
        self.symbols[self.at - 1]
    }

    /// How many symbols of the whole handle have a number that `counts`.
    #[inline(always)]
    pub fn count(&self, counts: impl Fn(usize) -> bool) -> usize {
        self.symbols.iter().filter(|symbol| counts(symbol.id.index())).count()
    }

    /// The bytes that the symbols from index `from` up to the cursor cover.
    #[inline]
    pub fn span_since(&self, from: usize) -> Range<usize> {
        span_of(self.symbols, self.start, from..self.at)
    }
}

/// The bytes that a `part` of `symbols` covers, where all of them start at byte `start`.
#[inline]
pub fn span_of(symbols: &[Symbol], start: usize, part: Range<usize>) -> Range<usize> {
    let before = part.start.checked_sub(1).map_or(start, |before| symbols[before].end.max(start));
    cover(&symbols[part], before)
}
