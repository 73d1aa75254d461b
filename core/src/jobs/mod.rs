//! What can be done with a grammar. Each job calls the scanner's step and the parser's, and holds no copy of them.

pub mod direct;
pub(crate) mod explain;
pub(crate) mod find;
pub(crate) mod foreign;
mod fork_notes;
mod forks;
pub mod grammar;
mod hopeful;
mod offers;
mod opener;
pub(crate) mod parse;
pub mod pinned;
pub(crate) mod prefix;
pub(crate) mod recover;
pub mod rewrite;
pub(crate) mod run;
pub mod sentences;
pub(crate) mod session;
pub(crate) mod stream;
pub mod top_down;
pub mod trace;
pub mod tree;
