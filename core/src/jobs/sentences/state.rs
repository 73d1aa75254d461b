//! The state on which a draft is tried: a clone of the caller's, or else the default.
//!
//! A macro cannot tell which traits a type has. So generated code names an item that is inherent where the type has the
//! trait, and that comes from [`Unable`] where it has not.

use crate::grammar::Language;
use core::marker::PhantomData;

/// Clones a state.
pub struct Cloned<T>(PhantomData<T>);

/// Makes the default state of a grammar.
pub struct Blank<L>(PhantomData<L>);

impl<T: Clone> Cloned<T> {
    /// Whether it can.
    pub const IS_ABLE: bool = true;

    /// The clone.
    pub fn copy(given: &T) -> Option<T> {
        Some(given.clone())
    }
}

impl<L: Language> Blank<L>
where
    for<'i> L::State<'i>: Default,
{
    /// Whether it can.
    pub const IS_ABLE: bool = true;

    /// The default.
    pub fn make<'i>() -> Option<L::State<'i>> {
        Some(Default::default())
    }
}

/// What stands in for those where the state lacks the trait.
pub trait Unable {
    /// It cannot.
    const IS_ABLE: bool = false;

    /// No clone.
    fn copy<T>(_given: &T) -> Option<T> {
        None
    }

    /// No default.
    fn make<T>() -> Option<T> {
        None
    }
}

impl<T> Unable for Cloned<T> {}
impl<L> Unable for Blank<L> {}
