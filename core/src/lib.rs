//! The run time of bistack. Programs depend on the `bistack` crate, which re-exports what they need.
//!
//! It runs the tables of `bistack-formats`, and does not know how they are built.
#![no_std]
#![deny(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod api;
pub mod engine;
pub mod error;
mod explain;
pub mod grammar;
pub mod jobs;
pub mod lexicon;
pub mod limits;
pub mod matchers;
pub mod parser;
pub mod scanner;
pub mod symbol;
pub mod text;
mod vector;
