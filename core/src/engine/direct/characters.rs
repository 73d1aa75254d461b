//! What direct code calls where there is no scanner, so that each token is a character.

use super::{Direct, Exit, Plan};
use crate::grammar::{Host, Language};
use crate::parser::{Known, Sink, Stack, Top};
use crate::scanner::direct::{Cursor, SPECIAL, UNSURE};
use crate::scanner::{Lexical, Scanner, variant_nearby};
use crate::symbol::Symbol;
use crate::text::Input;
use bistack_formats::ids::{StateId, SymbolId};
use bistack_formats::table::Action;

impl<L: Language, P: Plan> Direct<'_, L, P> {
    /// Whether a run of characters may be one symbol.
    #[inline(always)]
    pub fn takes_runs(&self) -> bool {
        Self::IS_INLINE && P::Observer::TAKES_RUNS
    }

    /// Passes the characters up to `end`, and gives them as one `symbol`.
    #[inline(always)]
    fn pass(&mut self, symbol: usize, end: usize) -> Symbol {
        (self.cursor.start, self.cursor.end) = (self.cursor.end, end);
        let span = self.window().span(self.cursor);
        Symbol::new(SymbolId::new(symbol), span.start, span.end)
    }

    /// Puts the characters up to `end` on the stack, as one `symbol` on which `state` loops.
    #[inline(always)]
    pub fn shift_run(
        &mut self,
        host: &Host<'_, '_, L>,
        known: Known,
        (state, symbol): (usize, usize),
        end: usize,
        folds: bool,
    ) -> Result<(), Exit> {
        let mut run = self.pass(symbol, end);
        // An error must find the stack as the table would have left it, with several rounds folded.
        run.made_up =
            Self::EXPLAINS && P::Observer::FOLDS && folds && host.source.buffer.boundary(self.cursor.start + 1) < end;
        if !self.stack.push_run(known, run) {
            return Err(Exit::TooDeep);
        }
        if Self::IS_WATCHED {
            self.scanned_to = end;
            self.observer.shift_run(StateId::new(state), run);
        }
        Ok(())
    }

    /// Whether a run whose rules read no more than their spans may become part of the top symbol. An error would miss it.
    #[inline(always)]
    pub fn may_widen(&self) -> bool {
        P::Observer::FOLDS && !Self::EXPLAINS
    }

    /// Makes the characters up to `end`, which are rounds of `symbol`, part of the top symbol.
    #[inline(always)]
    pub fn widen(&mut self, symbol: usize, end: usize) {
        let run = self.pass(symbol, end);
        self.stack.widen_top(run);
    }

    /// Takes the next character in hand, if it is one byte and `kinds` has its token. The other cells of that are 0.
    #[inline(always)]
    fn read_byte(&mut self, host: &Host<'_, '_, L>, kinds: &[u8; 256]) -> bool {
        let kind = host.source.buffer.raw().get(self.cursor.end).map_or(0, |&byte| kinds[usize::from(byte)]);
        if !Self::IS_INLINE || kind == 0 {
            return false;
        }
        self.take_byte(kind.into());
        true
    }

    #[inline(always)]
    fn take_byte(&mut self, kind: usize) {
        (self.cursor.start, self.cursor.end, self.kind) = (self.cursor.end, self.cursor.end + 1, kind);
        (self.is_at_hand, self.is_confirmed) = (true, false);
    }

    /// Takes the next character in hand, whatever it is.
    #[inline(always)]
    fn read_any(&mut self, host: &mut Host<'_, '_, L>, known: Known) -> Result<(), Exit> {
        if self.scans_inline() {
            let start = self.cursor.end;
            (self.kind, self.cursor.end) = scan_apart::<L, P>(self.scanner, &host.lend(), start);
            (self.cursor.start, self.scanned_to) = (start, start);
        }
        self.read(host, known, true)
    }

    /// As [`Direct::read`], with the tokens of most bytes in `kinds`.
    #[inline(always)]
    pub fn read_character(&mut self, host: &mut Host<'_, '_, L>, known: Known, kinds: &[u8; 256]) -> Result<(), Exit> {
        if self.read_byte(host, kinds) { Ok(()) } else { self.read_any(host, known) }
    }

    /// The same as a shared step, which also sets the mark. False if direct code has to stop.
    #[inline(always)]
    pub fn read_and_mark(&mut self, host: &mut Host<'_, '_, L>, kinds: &[u8; 256]) -> bool {
        if !self.read_byte(host, kinds) {
            return if L::NEEDS.token_variants {
                self.read_variant_and_mark(host)
            } else {
                self.read_any_and_mark(host)
            };
        }
        self.mark(Known::NOTHING);
        true
    }

    #[inline(never)]
    fn read_variant_and_mark(&mut self, host: &mut Host<'_, '_, L>) -> bool {
        if Self::IS_INLINE
            && let Some((&byte, rest)) = host.source.buffer.raw()[self.cursor.end..].split_first()
            && let Some(variant) = host.first_bytes().token(byte).and_then(|token| variant_nearby(host, token, rest))
        {
            self.take_byte(variant.index());
            self.mark(Known::NOTHING);
            return true;
        }
        self.read_any_and_mark(host)
    }

    #[inline(never)]
    fn read_any_and_mark(&mut self, host: &mut Host<'_, '_, L>) -> bool {
        self.attempt(|run| run.read_any(host, Known::NOTHING).map(|()| run.mark(Known::NOTHING)))
    }

    /// The code of the action that the forked cell of the token at hand takes, or 0 if the resolver has to find that out.
    #[inline(always)]
    pub fn predict(&mut self, host: &mut Host<'_, '_, L>, known: Known, kinds: &[u8; 256]) -> usize {
        if !Self::IS_INLINE || P::Observer::EXPLAINS_FORKS {
            return 0;
        }
        let (stack, top) = self.stack.lend(known);
        let first = (SymbolId::new(self.kind), self.cursor.end);
        predict_apart::<L, P>(self.scanner, &host.lend(), (stack, top), first, kinds)
    }
}

/// The work of [`Direct::predict`], given the `first` token and its end.
#[inline(never)]
fn predict_apart<L: Language, P: Plan>(
    scanner: &mut Scanner,
    host: &Host<'_, '_, L>,
    (stack, top): (&mut Stack, Top),
    (first, mut at): (SymbolId, usize),
    kinds: &[u8; 256],
) -> usize {
    let later = core::iter::from_fn(|| {
        let kind;
        (kind, at) = match kinds[usize::from(*host.source.buffer.raw().get(at)?)] {
            0 => scan_apart::<L, P>(scanner, host, at),
            kind => (kind.into(), at + 1),
        };
        (kind < SPECIAL).then(|| SymbolId::new(kind))
    });
    stack.recall_action(&host.tables().table, top, core::iter::once(first).chain(later)).map_or(0, Action::code)
}

/// The answer of a direct scanner at `start`, with the right variant, and where its match ends.
#[inline(never)]
fn scan_apart<L: Language, P: Plan>(scanner: &mut Scanner, host: &Host<'_, '_, L>, start: usize) -> (usize, usize) {
    let bytes = host.source.buffer.raw();
    let (kind, end) = match bytes.get(start).and_then(|&byte| host.first_bytes().token(byte)) {
        Some(token) => (token.index(), start + 1),
        None => {
            let mut cursor = Cursor { start, end: start, ..Cursor::default() };
            (L::scan::<false>(bytes, &mut cursor), cursor.end)
        }
    };
    if !L::NEEDS.token_variants || kind >= SPECIAL {
        return (kind, end);
    }

    let token = SymbolId::new(kind);
    let variant = match variant_nearby(host, token, &bytes[end..]) {
        // In a piece of the input, the scanner's step sees to a walk that has to wait.
        None if P::IS_WHOLE => scanner.refine(host, Symbol::new(token, start, end), start).map(|token| token.id),
        variant => variant,
    };
    (variant.map_or(UNSURE, SymbolId::index), end)
}
