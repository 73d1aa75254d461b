//! Finding the bracket, string or mode that an error leaves open.

use super::modes::ModeContents;
use crate::error::{Error, ErrorKind};
use crate::grammar::Tables;
use crate::parser::{Probe, View};
use crate::scanner::{JUNK, ParserQuery, Scanner};
use crate::symbol::Symbol;
use crate::text::Source;
use alloc::vec::Vec;
use bistack_formats::hints::Sort;
use bistack_formats::ids::{ModeId, SymbolId};
use core::ops::Range;

/// How many bytes of a folded repetition are scanned again for its bracket.
const RESCANNED: usize = 1_024;

/// The parser and the scanner, just before the text at fault.
pub(crate) struct OpenerSearch<'s> {
    pub view: View<'s>,
    /// How many frames from the top are looked at.
    pub frames: usize,
    /// The tokens that have been taken and are not on the stack.
    pub later: &'s [Symbol],
    /// A trial that stands after those.
    pub probe: Probe<'s>,
    pub scanner: Option<&'s Scanner>,
}

impl OpenerSearch<'_> {
    /// Tells `error`, which is at a token of kind `found`, what it leaves open.
    pub fn point_at_opener<E>(
        &self,
        tables: &Tables<'static>,
        source: &Source<[u8]>,
        found: SymbolId,
        error: &mut Error<E>,
    ) {
        let Range { start, end } = error.span();
        let found = if matches!(error.kind(), ErrorKind::UnexpectedEnd) { SymbolId::EOI } else { found };
        let is_cut_string = matches!(error.kind(), ErrorKind::InvalidToken)
            && matches!(source.text(start..end), [b'"' | b'\'' | b'`', ..]);
        error.details_mut().opener =
            if is_cut_string { Some(start..start + 1) } else { self.opener(tables, source, found, start) };
    }

    /// Inside a bracket or a mode, only an error at which it could have been closed, or must have been, leaves it open.
    fn opener(
        &self,
        tables: &Tables<'static>,
        source: &Source<[u8]>,
        found: SymbolId,
        at: usize,
    ) -> Option<Range<usize>> {
        let vocabulary = &tables.vocabulary;
        let height = self.view.top.height;
        let open = open_brackets(tables, source, self.view, height + 1 - self.frames..height + 1, self.later);
        let bracket = open.last().filter(|bracket| bracket.is_solid() && vocabulary.sort(bracket.id) != Sort::Layout);

        if let Some((mode, opener)) = self.innermost_mode(tables, found, at)
            && bracket.is_none_or(|bracket| bracket.start < opener.start)
        {
            let contents = ModeContents::of(tables, mode);
            let can_leave = !contents.leaving_skips.is_empty()
                || contents.leaving_tokens.iter().any(|&closer| ParserQuery::takes(&self.probe, closer));
            let is_foreign_text = found == JUNK && mode != ModeId::default();
            return (found == SymbolId::EOI || is_foreign_text || can_leave).then_some(opener);
        }

        let bracket = bracket?;
        let is_other_closer =
            vocabulary.closes(found) && vocabulary.closers_of(bracket.id).all(|closer| closer != found);
        let can_close = vocabulary.closers_of(bracket.id).any(|closer| ParserQuery::takes(&self.probe, closer));
        (found == SymbolId::EOI || is_other_closer || can_close).then(|| bracket.span())
    }

    /// The mode in which the token of kind `found` was scanned that starts `at` this offset, and the match that entered
    /// it. `None` if that token leaves it.
    fn innermost_mode(&self, tables: &Tables<'static>, found: SymbolId, at: usize) -> Option<(ModeId, Range<usize>)> {
        let scanner = self.scanner?;
        let mut modes = scanner.modes.iter().zip(&scanner.mode_openers);
        let (&mode, &[start, end]) = modes.rfind(|(_, [start, end])| start < end && *start < at)?;
        let at_fault = scanner.recent.iter().rfind(|token| token.start == at);
        let has_left =
            at_fault.is_some_and(|token| ModeContents::of(tables, token.mode).leaving_tokens.contains(&found));
        (!has_left).then_some((mode, start..end))
    }
}

/// The brackets that `frames` of the stack and then the tokens `later` leave open, the innermost last.
pub(crate) fn open_brackets(
    tables: &Tables,
    source: &Source<[u8]>,
    view: View,
    frames: Range<usize>,
    later: &[Symbol],
) -> Vec<Symbol> {
    let mut open = Vec::new();
    for index in frames {
        let symbol = view.symbol(index);
        let frame = view.frame(index);
        if !symbol.made_up || !symbol.is_solid() || index < 2 {
            if !is_round_of_text(tables, view, index) {
                pass(tables, &mut open, Symbol { id: frame.symbol, ..symbol });
            }
            continue;
        }

        // This frame is all of a rule but its first symbol, folded into one. Only its state knows of its brackets.
        let first = view.symbol(index - 1);
        let first_bracket = open.pop_if(|bracket| bracket.start == first.start);
        if let Some(kind) = tables.vocabulary.enclosing(frame.state) {
            let found = rescan(tables, source, first.start..symbol.end, kind);
            open.extend(found.or(first_bracket.filter(|bracket| bracket.id == kind)));
        }
    }
    later.iter().for_each(|&token| pass(tables, &mut open, token));
    open
}

/// Whether there is no scanner, and the frame at `index` is one more round of a repetition. A bracket there is only text.
fn is_round_of_text(tables: &Tables, view: View, index: usize) -> bool {
    let frame = view.frame(index);
    tables.vocabulary.symbols_per_word > 1
        && index > 0
        && view.frame(index - 1).state == frame.state
        && tables.table.edge_on(frame.state, frame.symbol).is_some_and(|edge| !tables.table.shortcut(edge).nests())
}

/// Opens or closes a bracket, if `symbol` is one.
fn pass(tables: &Tables, open: &mut Vec<Symbol>, symbol: Symbol) {
    let vocabulary = &tables.vocabulary;
    let innermost = open.last().map(|bracket| bracket.id);
    // Without a scanner, the brackets in a string are tokens like any other.
    let is_in_string = vocabulary.symbols_per_word > 1 && innermost.is_some_and(|kind| vocabulary.closes(kind));
    if vocabulary.closes(symbol.id)
        && innermost.is_some_and(|kind| vocabulary.closers_of(kind).any(|closer| closer == symbol.id))
    {
        open.pop();
    } else if vocabulary.opens(symbol.id) && !is_in_string {
        open.push(symbol);
    }
}

/// The outermost bracket of `kind` that is open at the end of `span`, or of as much of it as is scanned.
fn rescan(tables: &Tables, source: &Source<[u8]>, span: Range<usize>, kind: SymbolId) -> Option<Symbol> {
    let text = source.text(span.start..span.end.min(span.start + RESCANNED));
    let mut open = Vec::new();
    let mut at = 0;
    while at < text.len() {
        let found = tables.lexicon.longest_where(0, text, at, true, &mut |_| true);
        if let Some(id) = found.pattern.and_then(|pattern| tables.vocabulary.pattern(pattern).symbol) {
            pass(tables, &mut open, Symbol::new(id, span.start + at, span.start + found.end));
        }
        at = found.end.max(at + 1);
    }
    open.into_iter().find(|bracket| bracket.id == kind)
}
