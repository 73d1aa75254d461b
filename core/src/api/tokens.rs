//! The scanner by itself.

use crate::ground::error::{Error, Scene, Stop};
use crate::ground::ids::SymbolId;
use crate::ground::text::{Input, Source};
use crate::ground::vocabulary::Syntax;
use crate::jobs::grammar::{Host, Language};
use crate::parser::Symbol;
use crate::scanner::{Scanned, Scanner};
use core::borrow::BorrowMut;
use core::fmt::{self, Debug, Formatter};
use core::ops::Range;

/// A token of the input. `K` is the grammar's `enum Kind`, if it has one.
pub struct Token<'i, K = (), I: ?Sized = str> {
    syntax: &'static Syntax<'static>,
    symbol: Symbol,
    kind: Option<K>,
    text: &'i I,
}

impl<'i, K: Copy, I: Input + ?Sized> Token<'i, K, I> {
    /// The name of the token in the grammar. That of a literal is in double quotes.
    pub fn name(&self) -> &'static str {
        self.syntax.name(self.symbol.id)
    }

    /// Its variant of the grammar's `enum Kind`. A literal has none.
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

/// The tokens of an input, without its skips. The first error is the last item.
#[must_use = "iterators are lazy"]
pub struct Tokens<'i, L: Language, S = ()> {
    input: &'i L::Input,
    state: S,
    scanner: Scanner,
    /// Whether the direct scanner may be tried first.
    is_plain: bool,
    is_done: bool,
}

impl<'i, L: Language, S> Tokens<'i, L, S> {
    #[doc(hidden)]
    pub fn new(state: S, input: &'i L::Input) -> Self {
        Tokens { input, state, scanner: Scanner::default(), is_plain: false, is_done: false }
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
        let direct = if self.is_plain { self.scanner.next_direct::<L>(self.input.raw()) } else { None };
        let token = match direct {
            Some(token) => token,
            None => match self.next_in_full()? {
                Ok(token) => token,
                Err(error) => return Some(Err(error)),
            },
        };
        let host = Host::<L> { source: Source::whole(self.input), state: self.state.borrow_mut() };
        let symbol = Symbol { id: L::classify(&host, token), ..token };
        let kind = L::KINDS.get(symbol.id.index()).copied().flatten();
        Some(Ok(Token { syntax: L::SYNTAX, symbol, kind, text: host.text(symbol) }))
    }
}

impl<'i, L: Language, S: BorrowMut<L::State<'i>>> Tokens<'i, L, S> {
    /// Kept out of line, so that the caller's loop holds only the direct scanner.
    #[inline(never)]
    fn next_in_full(&mut self) -> Option<Result<Symbol, Error<L::Error>>> {
        if self.is_done {
            return None;
        }
        let mut host = Host::<L> { source: Source::whole(self.input), state: self.state.borrow_mut() };
        let scanned = self.scanner.next(&mut host, None);
        self.is_done = scanned.is_err();
        self.is_plain = !self.is_done && self.scanner.is_plain();
        match scanned {
            Ok(Scanned::Token(token)) if token.id != SymbolId::EOI => Some(Ok(token)),
            Ok(_) => None,
            Err(fault) => {
                let scene =
                    Scene { syntax: L::SYNTAX, source: host.source.bytes(), scanner: &self.scanner, prospect: None };
                Some(Err(scene.explain(Stop::Scanner(fault), 0, None)))
            }
        }
    }
}

impl<'i, L: Language, S: BorrowMut<L::State<'i>>> core::iter::FusedIterator for Tokens<'i, L, S> {}
