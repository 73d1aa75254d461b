//! What the driver tells whoever builds values, trees or traces.

use crate::ground::ids::{RuleId, SymbolId};
use crate::ground::table::Table;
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
}

/// The bytes that `symbols` cover, or the empty range at `fallback`. Their spans may be in any order.
pub fn cover(symbols: &[Symbol], fallback: usize) -> Range<usize> {
    let solid = symbols.iter().filter(|symbol| symbol.start < symbol.end).map(Symbol::span);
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

/// Keeps whatever belongs to the symbols on the two stacks. The defaults keep nothing.
pub trait Semantics {
    /// What stops a parse from this side.
    type Failure;

    /// Whether the driver may fold the symbols of a repetition that no action reads into one.
    const FOLDS: bool = true;

    /// The driver's table, where it is a constant, so that the compiler can fold its layout into the loop.
    const TABLE: Option<&'static Table<'static>> = None;

    /// The kind that `token` has now. Asked each time that the parser looks at a token it has not yet shifted.
    #[inline(always)]
    fn classify(&mut self, token: Symbol) -> SymbolId {
        token.id
    }

    /// `token` goes on the stack for the first time.
    #[inline(always)]
    fn shift(&mut self, _token: Symbol) -> Result<(), Self::Failure> {
        Ok(())
    }

    /// `head` replaces the body of `handle` on top of the stack.
    #[inline(always)]
    fn reduce(&mut self, _rule: RuleId, _head: SymbolId, _handle: Handle) -> Result<(), Self::Failure> {
        Ok(())
    }

    /// `symbol` moves from the top of the stack to the input.
    #[inline(always)]
    fn hand_back(&mut self, _symbol: Symbol) {}

    /// `symbol`, which a reduction put on the input, moves to the stack.
    #[inline(always)]
    fn shift_again(&mut self, _symbol: Symbol) {}

    /// `body` leaves the stack and `head` goes on the input, its first symbol on top.
    #[inline(always)]
    fn rewrite(&mut self, _rule: RuleId, _body: &[Symbol], _head: &[Replacement]) -> Result<(), Self::Failure> {
        Ok(())
    }
}

/// The semantics of a recogniser.
#[derive(Clone, Copy, Debug)]
pub struct Recognise;

impl Semantics for Recognise {
    type Failure = core::convert::Infallible;
}
