//! Where recovery gets its tokens: from the grammar's scanner, or from another lexer.

use crate::grammar::{Foreign, Host, Language};
use crate::jobs::foreign::Lexed;
use crate::scanner::{JUNK, PeekFrom, Peeked, Scanner};
use crate::symbol::Symbol;
use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;

/// A source of tokens that can be read at any place, any number of times.
pub(crate) trait Tokens<'i, L: Language> {
    /// Whether they are those of the grammar's scanner, so that a place is an offset in the input.
    const ARE_SCANNED: bool;

    fn peek_match(&self, scanner: &mut Scanner, host: &Host<'i, '_, L>, from: PeekFrom) -> Peeked;

    /// Notes that the parser gets the token at `place`.
    fn hand_over(&mut self, _place: usize) {}

    /// Gives `token` its value.
    fn shift(&mut self, values: &mut L::Values<'i>, host: &mut Host<'i, '_, L>, token: Symbol) -> Result<(), L::Error> {
        L::shift(values, host, token)
    }

    /// What the lexer has said of the junk that starts at byte `start`.
    fn complaint(&mut self, _start: usize) -> Option<String> {
        None
    }
}

pub(crate) struct Scanned;

impl<'i, L: Language> Tokens<'i, L> for Scanned {
    const ARE_SCANNED: bool = true;

    fn peek_match(&self, scanner: &mut Scanner, host: &Host<'i, '_, L>, from: PeekFrom) -> Peeked {
        scanner.peek_match(host, from)
    }
}

/// All the tokens of another lexer. A place is an index.
pub(crate) struct Listed<'i, L: Foreign> {
    symbols: Vec<Symbol>,
    /// Each token, until it is shifted.
    tokens: Vec<Option<L::Token<'i>>>,
    /// The places of those that the parser has got and not shifted.
    handed_over: VecDeque<usize>,
    /// The errors of the lexer that are still to come, each with its start.
    complaints: VecDeque<(usize, Option<String>)>,
    end: usize,
}

impl<'i, L: Foreign> Listed<'i, L> {
    /// The tokens of an input of `length` bytes.
    pub fn new(lexed: impl Iterator<Item = Lexed<'i, L>>, length: usize) -> Self {
        let mut listed = Listed {
            symbols: Vec::new(),
            tokens: Vec::new(),
            handed_over: VecDeque::new(),
            complaints: VecDeque::new(),
            end: length,
        };
        for (token, span) in lexed {
            let id = token.as_ref().ok().and_then(L::terminal).unwrap_or(JUNK);
            listed.symbols.push(Symbol::new(id, span.start, span.end));
            listed.end = listed.end.max(span.end);
            listed.tokens.push(token.map_err(|complaint| listed.complaints.push_back((span.start, complaint))).ok());
        }
        listed
    }
}

impl<'i, L: Foreign> Tokens<'i, L> for Listed<'i, L> {
    const ARE_SCANNED: bool = false;

    fn peek_match(&self, _scanner: &mut Scanner, _host: &Host<'i, '_, L>, from: PeekFrom) -> Peeked {
        match self.symbols.get(from.position) {
            Some(&token) => Peeked { next: from.position + 1, ..Peeked::plain(token) },
            None => Peeked { next: from.position, ..Peeked::plain(Symbol::new(SymbolId::EOI, self.end, self.end)) },
        }
    }

    fn hand_over(&mut self, place: usize) {
        self.handed_over.push_back(place);
    }

    fn shift(&mut self, values: &mut L::Values<'i>, host: &mut Host<'i, '_, L>, token: Symbol) -> Result<(), L::Error> {
        let is_real = !token.made_up && token.id.index() >= SymbolId::BUILT_IN;
        // A token that was handed over and then left to an error alternative is never shifted.
        let mut places = core::iter::from_fn(|| self.handed_over.pop_front());
        let place = if is_real { places.find(|&place| self.symbols.get(place) == Some(&token)) } else { None };
        match place.and_then(|place| self.tokens[place].take()) {
            Some(held) => L::shift_foreign(values, host, token, held),
            None => L::shift(values, host, token),
        }
    }

    fn complaint(&mut self, start: usize) -> Option<String> {
        while self.complaints.front()?.0 < start {
            self.complaints.pop_front();
        }
        self.complaints.front().filter(|complaint| complaint.0 == start)?.1.clone()
    }
}
