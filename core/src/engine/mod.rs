//! Runs a parse of a grammar: by the table, by direct code or by a top-down program. `choice` alone says which.

pub(crate) mod choice;
pub mod direct;
mod entry;
pub(crate) mod leading;
pub(crate) mod run;
pub(crate) mod session;
pub mod top_down;
pub(crate) mod whole;

pub use choice::Engine;
pub use entry::{Entry, ErrorOf, InputOf, KindOf, Owning, StateOf};
