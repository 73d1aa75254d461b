//! The formats that the macro of bistack writes and its run time reads. Programs depend on the `bistack` crate.
//!
//! Each format is defined here once, with its reader and its writer. Nothing here runs a grammar.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod chart;
pub mod fields;
pub mod hints;
pub mod ids;
pub mod lexicon;
pub mod matchers;
pub mod needs;
pub mod recipe;
pub mod rewriting;
pub mod table;
pub mod text;
pub mod variants;
pub mod vocabulary;
