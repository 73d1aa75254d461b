//! The errors of a grammar's own code, on their way to becoming an [`Error`](super::Error).

use core::ops::Range;

/// An error of the grammar's code, and the span of what that code was run for.
#[derive(Debug)]
pub struct Failure<E> {
    /// The error.
    pub error: E,
    /// The span.
    pub span: Range<usize>,
}

/// The error of one of the actions that a reduction runs.
#[derive(Debug)]
pub struct ActionError<E> {
    /// What the action returned.
    pub error: E,
    /// What the action of a group or an inline rule matched. `None` stands for the whole handle.
    pub span: Option<Range<usize>>,
}

impl<E> ActionError<E> {
    /// The failure, given the span of the whole handle.
    pub fn within(self, handle: Range<usize>) -> Failure<E> {
        Failure { error: self.error, span: self.span.unwrap_or(handle) }
    }
}

impl<E> From<E> for ActionError<E> {
    fn from(error: E) -> Self {
        ActionError { error, span: None }
    }
}
