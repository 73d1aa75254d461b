//! The symbols on the stack, for direct code whose actions read spans or text.

use crate::ground::ids::SymbolId;
use crate::parser::{Handle, Symbol, cover};
use alloc::vec::Vec;

/// The symbols of the stack, above an empty placeholder.
#[derive(Debug)]
pub struct Trail(Vec<Symbol>);

impl Trail {
    /// The stack of a parse that begins at byte `position`.
    #[inline]
    pub fn new(position: usize) -> Self {
        let mut symbols = Vec::with_capacity(64);
        symbols.push(Symbol::new(SymbolId::EOI, position, position));
        Trail(symbols)
    }

    /// How many symbols there are, with the placeholder.
    #[inline(always)]
    pub fn height(&self) -> usize {
        self.0.len()
    }

    /// Adds a symbol.
    #[inline(always)]
    pub fn push(&mut self, symbol: Symbol) {
        self.0.push(symbol);
    }

    /// The symbols above the first `base`.
    #[inline(always)]
    pub fn handle(&self, base: usize) -> Handle<'_> {
        let body = &self.0[base..];
        let span = match body {
            [first, .., last] | [first @ last] if first.start < first.end && last.start < last.end => {
                first.start..last.end
            }
            _ => self.ragged_span(base),
        };
        Handle::plain(body, span.start, span.end)
    }

    #[inline(never)]
    fn ragged_span(&self, base: usize) -> core::ops::Range<usize> {
        cover(&self.0[base..], self.0[base - 1].end)
    }

    /// Puts `symbol` in place of all above the first `base`.
    #[inline(always)]
    pub fn replace(&mut self, base: usize, symbol: usize, start: usize, end: usize) {
        self.0.truncate(base);
        self.push(Symbol::new(SymbolId::new(symbol), start, end));
    }

    /// Puts `symbol` in place of the top one.
    #[inline(always)]
    pub fn rename(&mut self, symbol: usize) {
        if let Some(top) = self.0.last_mut() {
            top.id = SymbolId::new(symbol);
        }
    }

    /// Makes one symbol of all above the first `base`, which no action reads.
    #[inline]
    pub fn fold(&mut self, base: usize) {
        let Handle { start, end, .. } = self.handle(base);
        self.replace(base, SymbolId::EOI.index(), start, end);
    }
}
