//! What grammars read.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Debug;
use core::ops::Range;

mod sealed {
    pub trait Sealed {}
    impl Sealed for str {}
    impl Sealed for [u8] {}
}

/// What a grammar reads: `str`, or `[u8]` under `#[bytes]`.
pub trait Input: sealed::Sealed + Debug + AsRef<[u8]> + 'static {
    /// The value of a character class: `char` or `u8`.
    type Unit: Copy;

    #[doc(hidden)]
    type Owned: Default + core::ops::Deref<Target = Self>;

    #[doc(hidden)]
    const IS_TEXT: bool;

    #[doc(hidden)]
    fn append_to(&self, owned: &mut Self::Owned);

    #[doc(hidden)]
    fn slice(&self, span: Range<usize>) -> &Self;

    /// The same, or `None` if `span` does not fit.
    #[doc(hidden)]
    fn try_slice(&self, span: Range<usize>) -> Option<&Self>;

    /// The longest start of `bytes` that is of this type.
    #[doc(hidden)]
    fn from_bytes(bytes: &[u8]) -> &Self;

    #[doc(hidden)]
    fn first_unit(&self) -> Self::Unit;

    /// The input as a Rust literal.
    #[doc(hidden)]
    fn quoted(&self) -> String;

    /// The first place at or after `at` where the input can be cut.
    #[doc(hidden)]
    fn boundary(&self, at: usize) -> usize;

    #[doc(hidden)]
    #[inline(always)]
    fn raw(&self) -> &[u8] {
        self.as_ref()
    }
}

impl Input for str {
    type Unit = char;
    type Owned = String;

    const IS_TEXT: bool = true;

    fn append_to(&self, owned: &mut String) {
        owned.push_str(self);
    }

    #[inline(always)]
    fn slice(&self, span: Range<usize>) -> &str {
        &self[span]
    }

    #[inline(always)]
    fn try_slice(&self, span: Range<usize>) -> Option<&str> {
        self.get(span)
    }

    fn from_bytes(bytes: &[u8]) -> &str {
        bistack_formats::text::valid_start(bytes)
    }

    #[inline(always)]
    fn first_unit(&self) -> char {
        self.chars().next().unwrap_or_default()
    }

    fn quoted(&self) -> String {
        format!("{self:?}")
    }

    fn boundary(&self, at: usize) -> usize {
        (at..self.len()).find(|&at| self.is_char_boundary(at)).unwrap_or(self.len())
    }
}

impl Input for [u8] {
    type Unit = u8;
    type Owned = Vec<u8>;

    const IS_TEXT: bool = false;

    fn append_to(&self, owned: &mut Vec<u8>) {
        owned.extend_from_slice(self);
    }

    #[inline(always)]
    fn slice(&self, span: Range<usize>) -> &[u8] {
        &self[span]
    }

    #[inline(always)]
    fn try_slice(&self, span: Range<usize>) -> Option<&[u8]> {
        self.get(span)
    }

    fn from_bytes(bytes: &[u8]) -> &[u8] {
        bytes
    }

    #[inline(always)]
    fn first_unit(&self) -> u8 {
        self.first().copied().unwrap_or_default()
    }

    fn quoted(&self) -> String {
        format!("\"{}\"", self.escape_ascii())
    }

    fn boundary(&self, at: usize) -> usize {
        at.min(self.len())
    }
}
