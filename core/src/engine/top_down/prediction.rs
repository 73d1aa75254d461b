//! The locals of a top-down program, and the steps that it is made of.

use super::review::Review;
use crate::engine::direct::{DirectCode, Exit};
use crate::error::{ActionError, Failure};
use crate::grammar::{Host, Language};
use crate::parser::values::{pop, push};
use crate::scanner::direct::{Cursor, SPECIAL, UNSURE};
use crate::symbol::{Handle, Symbol, cover};
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;
use bistack_formats::needs::Reads;
use core::ops::Range;

/// A running top-down program. Nothing takes its address, so it lives in registers.
pub struct Prediction<'p, L: Language> {
    /// The span of the last token.
    pub cursor: Cursor,
    /// Its kind, or [`UNSURE`] if there is none.
    pub kind: usize,
    is_made_up: bool,
    is_trial: bool,
    /// How many tokens have been read, unless the scanner is inline.
    read: usize,
    /// How many symbols are on the stack, with the empty one at the bottom.
    height: usize,
    symbols: Vec<Symbol>,
    /// The height at which the handle of the reduction at hand begins.
    base: usize,
    /// The same for each open handle whose length varies.
    bases: Vec<usize>,
    /// The return points of the calls that are not written out.
    points: Vec<u32>,
    /// How many rules those stand for.
    depth: usize,
    review: &'p mut Review<L>,
}

impl<'p, L: DirectCode> Prediction<'p, L> {
    const COUNTS: bool = matches!(L::TOP_DOWN, Some(Reads::Height | Reads::Symbols));
    const KEEPS_SYMBOLS: bool = matches!(L::TOP_DOWN, Some(Reads::Symbols));

    #[inline(always)]
    pub(super) fn new(review: &'p mut Review<L>, is_trial: bool) -> Self {
        let position = review.position.unwrap_or(0);
        let bottom = Symbol::new(SymbolId::EOI, position, position);
        Prediction {
            cursor: review.helper.cursor(0).with_opaque_zero(),
            kind: UNSURE,
            is_made_up: false,
            is_trial,
            read: 0,
            height: 1,
            symbols: if Self::KEEPS_SYMBOLS { alloc::vec![bottom] } else { Vec::new() },
            base: 1,
            bases: Vec::new(),
            points: Vec::new(),
            depth: 0,
            review,
        }
    }

    /// Whether actions run. A trial runs none, and so keeps no stack for them.
    #[inline(always)]
    pub fn acts(&self) -> bool {
        !(L::TOP_DOWN_TRIAL && self.is_trial)
    }

    /// The number of the entry.
    #[inline(always)]
    pub fn entry(&self) -> usize {
        self.review.start.index()
    }

    /// The last token.
    #[inline(always)]
    pub fn token(&self) -> Symbol {
        let Cursor { start, end, .. } = self.cursor;
        Symbol { id: SymbolId::new(self.kind), made_up: !L::SCANS_INLINE && self.is_made_up, start, end }
    }

    /// Settles the answer of an inline scanner that can doubt good input.
    #[inline(always)]
    pub fn make_sure(&mut self, host: &mut Host<'_, '_, L>) {
        if self.kind >= SPECIAL {
            (self.kind, self.cursor) = self.review.scan_at(&mut host.lend(), self.cursor);
        }
    }

    /// Takes the next token in hand, where there is no inline scanner.
    #[inline]
    pub fn read(&mut self, host: &mut Host<'_, '_, L>) {
        self.kind = UNSURE;
        if let Some(Symbol { id, made_up, start, end }) = self.review.token(host, self.read) {
            self.kind = id.index();
            self.is_made_up = made_up;
            self.cursor = Cursor { start, end, ..self.cursor };
            self.read += 1;
        }
    }

    /// The kind of the token that comes `distance` after the one at hand.
    #[inline(always)]
    pub fn peek(&mut self, host: &mut Host<'_, '_, L>, distance: usize) -> usize {
        peek(self.review, &mut host.lend(), self.cursor, self.read, distance)
    }

    /// Puts the token at hand on the stack.
    #[inline(always)]
    pub fn shift(&mut self) {
        self.height += usize::from(Self::COUNTS);
        if Self::KEEPS_SYMBOLS && self.acts() {
            let token = self.token();
            push(&mut self.symbols, token);
        }
    }

    /// Notes that a handle whose length varies began `back` symbols ago.
    #[inline(always)]
    pub fn begin(&mut self, back: usize) {
        if Self::COUNTS && self.acts() {
            push(&mut self.bases, self.height - back);
        }
    }

    /// Begins a reduction of `length` symbols, or else of the handle that began last.
    #[inline(always)]
    pub fn select(&mut self, length: Option<usize>) {
        if Self::COUNTS && self.acts() {
            self.base = if let Some(length) = length { self.height - length } else { pop(&mut self.bases) };
        }
    }

    /// How many symbols the handle has.
    #[inline(always)]
    pub fn length(&self) -> usize {
        self.height - self.base
    }

    /// The bytes that the handle covers.
    #[inline(always)]
    pub fn span(&self) -> Range<usize> {
        match self.symbols.get(self.base - 1..).unwrap_or_default() {
            [_, first, .., last] | [_, first @ last] if first.is_solid() && last.is_solid() => first.start..last.end,
            [before, handle @ ..] => cover(handle, before.end),
            [] => 0..0,
        }
    }

    /// The handle.
    #[inline(always)]
    pub fn handle(&self) -> Handle<'_> {
        let Range { start, end } = self.span();
        Handle::plain(&self.symbols[self.base..], start, end)
    }

    /// Puts `head` in place of the handle.
    #[inline(always)]
    pub fn reduce(&mut self, head: usize) {
        if Self::KEEPS_SYMBOLS && self.acts() {
            let Range { start, end } = self.span();
            self.symbols.truncate(self.base);
            push(&mut self.symbols, Symbol::new(SymbolId::new(head), start, end));
        }
        self.height = self.base + usize::from(Self::COUNTS);
    }

    /// Takes the result of a rule's action.
    #[inline(always)]
    pub fn rule_acted(&mut self, result: Result<(), ActionError<L::Error>>) -> Result<(), Exit> {
        let Err(error) = result else { return Ok(()) };
        self.review.failure = Some(error.within(self.span()));
        Err(Exit::Failed)
    }

    /// Takes the result of a token's action.
    #[inline(always)]
    pub fn token_acted(&mut self, result: Result<(), L::Error>) -> Result<(), Exit> {
        let Err(error) = result else { return Ok(()) };
        self.review.failure = Some(Failure { error, span: self.token().span() });
        Err(Exit::Failed)
    }

    /// Stores a return point that stands for `rules` open rules.
    #[inline(always)]
    pub fn call(&mut self, point: u32, rules: usize) {
        push(&mut self.points, point);
        self.depth += rules;
    }

    /// Takes the last return point.
    #[inline(always)]
    pub fn take_point(&mut self) -> u32 {
        pop(&mut self.points)
    }

    /// Notes how many open rules that point stood for.
    #[inline(always)]
    pub fn returned(&mut self, rules: usize) {
        self.depth -= rules;
    }

    /// Fails if the input is too deep. At most `written_out` more rules are open than the return points stand for, so only
    /// near the limit does that take a second look at the input.
    #[inline(always)]
    pub fn check_depth(&mut self, host: &mut Host<'_, '_, L>, written_out: usize) -> Result<(), Exit> {
        let read = (!L::SCANS_INLINE).then_some(self.read);
        let is_near = self.depth + written_out > self.review.limits.depth;
        if is_near && self.review.is_too_deep(&mut host.lend(), read) { Err(Exit::TooDeep) } else { Ok(()) }
    }
}

#[inline(never)]
fn peek<L: DirectCode>(
    review: &mut Review<L>,
    host: &mut Host<'_, '_, L>,
    mut cursor: Cursor,
    read: usize,
    distance: usize,
) -> usize {
    if !L::SCANS_INLINE {
        return review.token(host, read + distance - 1).map_or(UNSURE, |token| token.id.index());
    }
    let mut kind = UNSURE;
    for _ in 0..distance {
        kind = L::scan::<false>(host.source.bytes().buffer, &mut cursor);
        if kind >= SPECIAL {
            (kind, cursor) = review.scan_at(host, cursor);
        }
    }
    kind
}
