//! The scanner by itself.

use crate::error::Error;
use crate::explain::ErrorContext;
use crate::grammar::{Host, Language, Tables};
use crate::parser::Halt;
use crate::scanner::{Fault, Matched, Scanner, Skips};
use crate::symbol::Symbol;
use crate::text::{Input, Position, Segment, Source};
use bistack_formats::ids::{ModeId, SymbolId};
use bistack_formats::vocabulary::Vocabulary;
use core::borrow::BorrowMut;
use core::fmt::{self, Debug, Formatter};
use core::ops::Range;

/// A token of the input. `K` is the grammar's `enum Kind`, if it has one.
pub struct Token<'i, K = (), I: ?Sized = str> {
    vocabulary: &'static Vocabulary<'static>,
    symbol: Symbol,
    kind: Option<K>,
    is_skipped: bool,
    text: &'i I,
}

impl<'i, K: Copy, I: Input + ?Sized> Token<'i, K, I> {
    /// The name of the token in the grammar. That of a literal is in double quotes, and a skip with no name has `skip`.
    pub fn name(&self) -> &'static str {
        self.vocabulary.name_of_leaf(self.symbol.id, self.is_skipped)
    }

    /// Whether it is a skip, or a token that its hook has skipped. Only [`Tokens::with_skips`] yields those.
    pub fn is_skipped(&self) -> bool {
        self.is_skipped
    }

    /// Its variant of the grammar's `enum Kind`. A literal or a skip with no name has none.
    pub fn kind(&self) -> Option<K> {
        self.kind
    }

    /// Its text.
    pub fn text(&self) -> &'i I {
        self.text
    }

    /// Its bytes in the input.
    pub fn span(&self) -> Range<usize> {
        self.symbol.span()
    }
}

impl<K: Copy, I: ?Sized> Clone for Token<'_, K, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K: Copy, I: ?Sized> Copy for Token<'_, K, I> {}

impl<K: Copy, I: Input + ?Sized> Debug for Token<'_, K, I> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {:?} at {:?}", self.name(), self.text, self.span())
    }
}

/// The tokens of an input, without its skips. The first error is the last item, but for [`Tokens::keep_going`].
#[must_use = "iterators are lazy"]
pub struct Tokens<'i, L: Language, S = ()> {
    input: &'i L::Input,
    state: S,
    scanner: Scanner,
    is_done: bool,
    /// Whether it is past what can only open the input, not done, and in no mode, with no token that a hook has put in.
    is_under_way: bool,
    /// If it goes on after errors: a place up to which lines have been counted, so that none is counted twice.
    counted: Option<Position>,
}

impl<'i, L: Language, S> Tokens<'i, L, S> {
    #[doc(hidden)]
    pub fn new(state: S, input: &'i L::Input) -> Self {
        Tokens { input, state, scanner: Scanner::default(), is_done: false, is_under_way: false, counted: None }
    }

    /// Yields one error for each stretch that is no token, and goes on after it, as a highlighter must.
    ///
    /// A stretch ends at the next character where a token or a skip begins. One that `read_on!` finds no end for takes the
    /// rest of the input. The error of a hook takes the place of its match.
    pub fn keep_going(self) -> Self {
        Tokens { counted: Some(Position::START), ..self }
    }

    /// Yields skips too, and a byte order mark as one. The texts of the items, end to end, are then the input.
    pub fn with_skips(mut self) -> TokensWithSkips<'i, L, S> {
        self.scanner.skips = Some(Skips { lists_all: true, ..Skips::default() });
        TokensWithSkips { tokens: self, after_skips: None }
    }
}

impl<L: Language, S> Debug for Tokens<'_, L, S> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Tokens").field("position", &self.scanner.position).finish_non_exhaustive()
    }
}

impl<'i, L: Language, S: BorrowMut<L::State<'i>>> Iterator for Tokens<'i, L, S> {
    type Item = Result<Token<'i, L::Kind, L::Input>, Error<L::Error>>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let at_once =
            (L::SCANS_INLINE && self.is_under_way).then(|| self.scanner.scan_at_once::<Host<L>>(self.input.raw()));
        let token = match at_once.flatten() {
            Some((id, Range { start, end })) => {
                // An error of the scanner looks at only the one token before it.
                self.scanner.recent[1] = Matched { id, mode: ModeId::default(), start, end };
                Symbol::new(id, start, end)
            }
            None => {
                match if L::SCANS_INLINE && !L::NEEDS.scanner_has_memory() { self.step_apart() } else { self.step() }? {
                    Ok(token) => token,
                    Err(error) => return Some(Err(error)),
                }
            }
        };
        Some(Ok(self.item(token, false)))
    }
}

impl<'i, L: Language, S: BorrowMut<L::State<'i>>> Tokens<'i, L, S> {
    #[inline(always)]
    fn item(&mut self, scanned: Symbol, is_skipped: bool) -> Token<'i, L::Kind, L::Input> {
        let host = Host::<L> { source: Source::whole(self.input), state: self.state.borrow_mut() };
        let symbol = if is_skipped { scanned } else { Symbol { id: L::classify(&host, scanned), ..scanned } };
        let kind = L::KINDS.get(symbol.id.index()).copied().flatten();
        Token { vocabulary: &host.tables().vocabulary, symbol, kind, is_skipped, text: host.text(symbol) }
    }

    #[inline(always)]
    fn step(&mut self) -> Option<Result<Symbol, Error<L::Error>>> {
        let mut host = Host::<L> { source: Source::whole(self.input), state: self.state.borrow_mut() };
        if self.is_done || !self.scanner.open(&host, None) {
            return None;
        }
        let scanned = match self.scanner.next(&mut host, None) {
            Ok(token) => token.filter(|token| token.id != SymbolId::EOI).map(Ok),
            Err(fault) => Some(Err(self.fail(fault))),
        };
        self.is_under_way = !self.is_done && self.scanner.is_at_rest();
        scanned
    }

    #[cold]
    #[inline(never)]
    fn step_apart(&mut self) -> Option<Result<Symbol, Error<L::Error>>> {
        self.step()
    }

    #[cold]
    fn fail(&mut self, mut fault: Fault<L::Error>) -> Error<L::Error> {
        let tables = L::tables(self.state.borrow_mut());
        let source = Source::whole(self.input).bytes();
        let Some(counted) = self.counted else {
            self.is_done = true;
            return Self::explain(tables, source, Some(&self.scanner), fault);
        };

        self.is_done = matches!(fault, Fault::Unterminated(_) | Fault::Unclosed);
        let start = match &mut fault {
            Fault::NoMatch(span) => {
                self.scanner
                    .pass_junk(&Host::<L> { source: Source::whole(self.input), state: self.state.borrow_mut() });
                span.end = self.scanner.position;
                span.start
            }
            Fault::Failed(failure) => failure.span.start,
            Fault::Unterminated(_) | Fault::Unclosed => counted.offset,
        };
        let counted = source.position_after(counted, start.clamp(counted.offset, source.end()));
        self.counted = Some(counted);

        // With the scanner, an error finds out whether the input is only cut short, and may read all the rest for that.
        let is_last = self.is_done || self.scanner.position == source.end();
        if is_last {
            return Self::explain(tables, source, Some(&self.scanner), fault);
        }
        Self::explain(
            tables,
            Source { segments: &[Segment { position: counted, index: counted.offset }], ..source },
            None,
            fault,
        )
    }

    fn explain(
        tables: &'static Tables<'static>,
        source: Source<[u8]>,
        scanner: Option<&Scanner>,
        fault: Fault<L::Error>,
    ) -> Error<L::Error> {
        ErrorContext { tables, source, scanner, parser: None, reach: 0 }.explain(Halt::Failed(fault), L::cause, 0, None)
    }
}

impl<'i, L: Language, S: BorrowMut<L::State<'i>>> core::iter::FusedIterator for Tokens<'i, L, S> {}

/// The tokens and the skips of an input. [`Tokens::with_skips`] makes it.
#[must_use = "iterators are lazy"]
pub struct TokensWithSkips<'i, L: Language, S = ()> {
    tokens: Tokens<'i, L, S>,
    /// What the scanner has come to after the skips that it has listed.
    after_skips: Option<Result<Symbol, Error<L::Error>>>,
}

impl<L: Language, S> TokensWithSkips<'_, L, S> {
    /// As [`Tokens::keep_going`].
    pub fn keep_going(self) -> Self {
        TokensWithSkips { tokens: self.tokens.keep_going(), ..self }
    }
}

impl<L: Language, S> Debug for TokensWithSkips<'_, L, S> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("TokensWithSkips").field(&self.tokens).finish()
    }
}

impl<'i, L: Language, S: BorrowMut<L::State<'i>>> Iterator for TokensWithSkips<'i, L, S> {
    type Item = Result<Token<'i, L::Kind, L::Input>, Error<L::Error>>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.after_skips.is_none() {
            self.after_skips = self.tokens.step();
        }
        let skips = self.tokens.scanner.skips.as_mut()?;
        skips.cuts.clear();

        // The hook of a skip can put in a token before it.
        let limit = if let Some(Ok(token)) = self.after_skips { token.start } else { usize::MAX };
        if let Some(&skip) = skips.listed.front()
            && skip.end <= limit
        {
            skips.listed.pop_front();
            return Some(Ok(self.tokens.item(skip, true)));
        }
        Some(self.after_skips.take()?.map(|token| self.tokens.item(token, false)))
    }
}

impl<'i, L: Language, S: BorrowMut<L::State<'i>>> core::iter::FusedIterator for TokensWithSkips<'i, L, S> {}
