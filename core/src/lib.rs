//! The engine of bistack. Programs depend on the `bistack` crate, which re-exports what they need.
//!
//! This crate holds what both the macro and the run time need: the table formats, the automata that match text, and the
//! parser's step. It knows nothing of how tables are built, nor of a grammar's Rust code.
#![no_std]
#![deny(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod ground;
pub mod lexicon;
pub mod matchers;
pub mod parser;
