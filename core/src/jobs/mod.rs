//! What can be done with a grammar. Each job calls the scanner's step and the parser's, and holds no copy of them.

pub(crate) mod find;
pub mod grammar;
pub mod recover;
pub mod rewrite;
pub mod stream;
pub mod top_down;
pub mod trace;
pub mod tree;
