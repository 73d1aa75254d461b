//! Symbols as they occur in an input, and the handles that reductions match.

use bistack_formats::ids::SymbolId;
use core::ops::Range;

/// An occurrence of a grammar symbol in the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Symbol {
    /// Which symbol it is.
    pub id: SymbolId,
    /// Whether a rewriting rule, a hook, a repair or folding made it, so that its span does not hold its text.
    pub made_up: bool,
    /// Its first byte. A rule that matched nothing sits at the end of the symbol before it.
    pub start: usize,
    /// The byte after its last.
    pub end: usize,
}

impl Symbol {
    /// A symbol that covers `start..end`.
    #[inline(always)]
    pub const fn new(id: SymbolId, start: usize, end: usize) -> Self {
        Symbol { id, made_up: false, start, end }
    }

    /// The bytes that it covers.
    #[inline(always)]
    pub const fn span(&self) -> Range<usize> {
        self.start..self.end
    }

    /// The same with no text, at the end of the symbol `before` it.
    #[inline(always)]
    pub(crate) const fn emptied_after(self, before: Symbol) -> Self {
        Symbol { start: before.end, end: before.end, ..self }
    }

    /// Whether it covers at least one byte.
    #[inline(always)]
    pub const fn is_solid(&self) -> bool {
        self.start < self.end
    }
}

/// The bytes that `symbols` cover, or the empty range at `fallback`. Their spans may be in any order.
pub fn cover(symbols: &[Symbol], fallback: usize) -> Range<usize> {
    let solid = symbols.iter().filter(|symbol| symbol.is_solid()).map(Symbol::span);
    solid.reduce(|all, next| all.start.min(next.start)..all.end.max(next.end)).unwrap_or(fallback..fallback)
}

/// The symbols that a reduction matched.
#[derive(Clone, Copy, Debug)]
pub struct Handle<'h> {
    /// The left context, which stays on the stack.
    pub left: &'h [Symbol],
    /// The symbols that the head replaces.
    pub body: &'h [Symbol],
    /// The right context, already handed back.
    pub right: &'h [Symbol],
    /// Where the body starts.
    pub start: usize,
    /// Where the body ends.
    pub end: usize,
}

impl<'h> Handle<'h> {
    /// A handle with no contexts.
    #[inline(always)]
    pub const fn plain(body: &'h [Symbol], start: usize, end: usize) -> Self {
        Handle { left: &[], body, right: &[], start, end }
    }
}

/// One symbol of the head of a rewriting rule, as it goes on the input.
#[derive(Clone, Copy, Debug)]
pub struct Replacement {
    /// The symbol.
    pub symbol: Symbol,
    /// Its index in the body, if it comes from there.
    pub from: Option<usize>,
}
