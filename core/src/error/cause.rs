//! The source of an action's error.
//!
//! The error type of a grammar need not implement [`Error`], so generic code cannot ask for it. Generated code knows the
//! type, and calls `find` on a [`CauseFinder`]. Method lookup goes on through `Deref` until the bounds of an impl hold.

use core::error::Error;
use core::ops::Deref;

/// What [`Error::source`] gives.
pub type Cause<'e> = Option<&'e (dyn Error + 'static)>;

/// The function that finds the source of an `E`.
pub(crate) type CauseOf<E> = fn(&E) -> Cause<'_>;

/// Such a function as a part of an error, where it takes no part in comparisons.
pub(super) struct Link<E>(pub Option<CauseOf<E>>);

impl<E> Clone for Link<E> {
    fn clone(&self) -> Self {
        Link(self.0)
    }
}

impl<E> PartialEq for Link<E> {
    fn eq(&self, _other: &Self) -> bool {
        true
    }
}

impl<E> Eq for Link<E> {}

/// Finds the source of an error.
pub struct CauseFinder<'e, E>(BehindPointer<'e, E>);

/// The same for a pointer to an error, such as `Box<dyn Error>` or anyhow's error.
pub struct BehindPointer<'e, E>(&'e E);

/// The same for any other type, which has none.
pub struct NoCause;

impl<'e, E> CauseFinder<'e, E> {
    /// The finder for `error`.
    pub fn new(error: &'e E) -> Self {
        CauseFinder(BehindPointer(error))
    }
}

impl<'e, E: Error> CauseFinder<'e, E> {
    /// The source.
    pub fn find(&self) -> Cause<'e> {
        self.0.0.source()
    }
}

impl<'e, E> Deref for CauseFinder<'e, E> {
    type Target = BehindPointer<'e, E>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<'e, E: Deref<Target: Error>> BehindPointer<'e, E> {
    /// The source.
    pub fn find(&self) -> Cause<'e> {
        Error::source(&**self.0)
    }
}

impl<E> Deref for BehindPointer<'_, E> {
    type Target = NoCause;

    fn deref(&self) -> &NoCause {
        &NoCause
    }
}

impl NoCause {
    /// No source.
    pub fn find(&self) -> Cause<'static> {
        None
    }
}
