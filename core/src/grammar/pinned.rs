//! The state of a grammar whose code works for an input of one lifetime only.

/// The user's state, and the proof that an input which lives for `'text` lives for `'input`.
///
/// A parser only ever holds one in which the two are the same, and so takes no other input.
pub struct Pinned<'text, 'input, I: ?Sized, S> {
    /// A reference to the user's state, or `()`.
    pub inner: S,
    proof: fn(&'text I) -> &'input I,
}

impl<'input, I: ?Sized, S> Pinned<'input, 'input, I, S> {
    /// The state for an input of that lifetime.
    pub const fn new(inner: S) -> Self {
        Pinned { inner, proof: core::convert::identity }
    }
}

impl<'text, 'input, I: ?Sized, S> Pinned<'text, 'input, I, S> {
    /// `text`, with the lifetime that the grammar's types name.
    #[inline(always)]
    pub fn pin(&self, text: &'text I) -> &'input I {
        (self.proof)(text)
    }
}

impl<I: ?Sized, S: Copy> Clone for Pinned<'_, '_, I, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: ?Sized, S: Copy> Copy for Pinned<'_, '_, I, S> {}
