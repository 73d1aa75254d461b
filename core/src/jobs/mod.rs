//! What can be done with a grammar. A job has the [`engine`](crate::engine) run a parse, and makes its result of that.
//!
//! Two jobs follow the table by themselves: `find`, which tries every end of a phrase at once, and `rewrite`.

pub(crate) mod find;
pub(crate) mod foreign;
pub(crate) mod parse;
pub(crate) mod prefix;
pub(crate) mod recover;
pub mod rewrite;
pub mod sentences;
pub(crate) mod stream;
pub mod trace;
pub mod tree;
