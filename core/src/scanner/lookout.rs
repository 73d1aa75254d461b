//! What a hook can ask about the parser and the text that is to come.

use super::{ParserQuery, Scanner, TokenId};
use crate::text::Input;
use core::ops::{Deref, DerefMut};

/// The `scanner` of a hook that calls `scanner.peek(..)`, `scanner.rest()` or `scanner.can_take(..)`. It is a [`Scanner`] in all else.
///
/// Only such a hook makes a stream wait, or a grammar keep its parser ready to be asked.
pub struct Lookout<'h, 'i, I: ?Sized = str> {
    scanner: &'h mut Scanner,
    parser: Option<&'h dyn ParserQuery>,
    rest: &'i I,
}

impl<'h, 'i, I: ?Sized> Lookout<'h, 'i, I> {
    #[doc(hidden)]
    #[inline]
    pub fn new(scanner: &'h mut Scanner, parser: Option<&'h dyn ParserQuery>, rest: &'i I) -> Self {
        Lookout { scanner, parser, rest }
    }

    /// All the input after the present match. In a stream, the hook waits until the input has ended.
    #[inline]
    pub fn rest(&self) -> &'i I {
        self.rest
    }

    /// The next `length` bytes of [`Lookout::rest`], or up to the end of that character or of the input.
    ///
    /// A stream waits only for those, if the hook spells `length` with literals, constants and `text`.
    #[inline]
    pub fn peek(&self, length: usize) -> &'i I
    where
        I: Input,
    {
        self.rest.slice(0..self.rest.boundary(length))
    }

    /// Whether the parser could take `token` in place of the present match. What this hook has put in does not count yet.
    ///
    /// False where there is no parser, as under `tokens`.
    #[inline]
    pub fn can_take(&self, token: TokenId) -> bool {
        self.parser.is_some_and(|parser| parser.takes(token.0))
    }
}

impl<I: ?Sized> Deref for Lookout<'_, '_, I> {
    type Target = Scanner;

    fn deref(&self) -> &Scanner {
        self.scanner
    }
}

impl<I: ?Sized> DerefMut for Lookout<'_, '_, I> {
    fn deref_mut(&mut self) -> &mut Scanner {
        self.scanner
    }
}
