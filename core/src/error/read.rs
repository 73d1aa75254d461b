//! The error of a reader, in a form that can be cloned and compared.

use alloc::sync::Arc;
use std::io;

/// The error of a reader. It dereferences to the [`io::Error`], and two are equal if their kinds are.
#[derive(Clone, Debug)]
pub struct ReadError(pub(crate) Arc<io::Error>);

impl core::ops::Deref for ReadError {
    type Target = io::Error;

    fn deref(&self) -> &io::Error {
        &self.0
    }
}

impl PartialEq for ReadError {
    fn eq(&self, other: &Self) -> bool {
        self.kind() == other.kind()
    }
}

impl Eq for ReadError {}
