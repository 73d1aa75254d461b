//! A grammar together with its input and its state.

use super::{Language, Tables};
use crate::lexicon::Lexicon;
use crate::parser::View;
use crate::scanner::direct::Cursor;
use crate::scanner::{Fault, FirstBytes, Lexical, ParserQuery, Scanner};
use crate::symbol::Symbol;
use crate::text::{Input, Source};
use bistack_formats::ids::{ModeId, PatternId};
use bistack_formats::needs::Needs;
use bistack_formats::vocabulary::Vocabulary;
use core::ops::Range;

/// What the code of a grammar works on, besides values.
pub struct Host<'i, 'r, L: Language> {
    /// The input.
    pub source: Source<'i, L::Input>,
    /// The caller's state.
    pub state: &'r mut L::State<'i>,
}

impl<'i, L: Language> Host<'i, '_, L> {
    /// The tables of the grammar.
    #[inline(always)]
    pub(crate) fn tables(&self) -> &'static Tables<'static> {
        L::tables(self.state)
    }

    /// A host to lend to a call, so that the compiler can go on knowing what this one holds.
    #[inline(always)]
    pub fn lend(&mut self) -> Host<'i, '_, L> {
        Host { source: self.source, state: self.state }
    }

    /// The text of `symbol`. One that the input does not hold has the shortest text of its kind.
    #[inline(always)]
    pub fn text(&self, symbol: Symbol) -> &'i L::Input {
        if symbol.made_up {
            L::Input::from_bytes(self.vocabulary().sample(symbol.id))
        } else {
            self.source.text(symbol.span())
        }
    }

    /// What the hook of `pattern` is run for. An empty match is a token that a repair has put in.
    #[inline(always)]
    pub fn matched(&self, pattern: Option<PatternId>, span: &Range<usize>) -> Symbol {
        let inserted = match pattern {
            Some(pattern) if span.start == span.end => self.vocabulary().token_of(pattern),
            _ => None,
        };
        Symbol { id: inserted.unwrap_or_default(), made_up: inserted.is_some(), start: span.start, end: span.end }
    }

    /// The character or byte that `symbol` is.
    #[inline(always)]
    pub fn unit(&self, symbol: Symbol) -> <L::Input as Input>::Unit {
        self.text(symbol).first_unit()
    }
}

impl<L: Language> Lexical for Host<'_, '_, L> {
    type Input = L::Input;
    type Error = L::Error;

    const NEEDS: Needs = L::NEEDS;

    #[inline(always)]
    fn lexicon(&self) -> &'static Lexicon<'static> {
        &self.tables().lexicon
    }

    #[inline(always)]
    fn vocabulary(&self) -> &'static Vocabulary<'static> {
        &self.tables().vocabulary
    }

    #[inline(always)]
    fn first_bytes(&self) -> &'static FirstBytes {
        L::first_bytes(self.state)
    }

    #[inline(always)]
    fn source(&self) -> Source<'_, L::Input> {
        self.source
    }

    #[inline(always)]
    fn scan<const SHOWS_SKIPS: bool>(mode: ModeId, bytes: &[u8], cursor: &mut Cursor) -> usize {
        match mode.index() {
            0 => L::scan::<SHOWS_SKIPS>(bytes, cursor),
            mode => L::scan_in_mode::<SHOWS_SKIPS>(mode, bytes, cursor),
        }
    }

    #[inline]
    fn read_on(&self, pattern: PatternId, span: Range<usize>, limit: usize) -> Option<usize> {
        let rest = self.source.text(span.end..limit);
        L::read_on(self, pattern, span, rest)
    }

    #[inline]
    fn peek_length(&self, pattern: PatternId, span: Range<usize>) -> usize {
        L::peek_length(pattern, self.source.text(span))
    }

    #[inline]
    fn hook(
        &mut self,
        pattern: Option<PatternId>,
        span: Range<usize>,
        scanner: &mut Scanner,
        parser: Option<&dyn ParserQuery>,
    ) -> Result<(), L::Error> {
        L::hook(self, pattern, span, scanner, parser)
    }
}

/// The scanner's step. All parses of a grammar share this one copy.
#[inline(never)]
pub(crate) fn scan<L: Language>(
    scanner: &mut Scanner,
    host: &mut Host<'_, '_, L>,
    parser: Option<View>,
) -> Result<Option<Symbol>, Fault<L::Error>> {
    scanner.next(host, parser.as_ref().map(|view| view as &dyn ParserQuery))
}
