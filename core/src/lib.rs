//! The run time of bistack. Programs depend on the `bistack` crate, which re-exports what they need.
//!
//! This crate defines the table formats and everything that reads them. It knows nothing of how tables are built.
#![no_std]
#![deny(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod api;
pub mod direct;
pub mod driver;
pub mod error;
pub mod ids;
pub mod language;
pub mod longest;
pub mod matchers;
mod phrases;
pub mod recover;
pub mod rewrite;
pub mod scan;
pub mod stream;
pub mod syntax;
pub mod table;
pub mod text;
pub mod top_down;
pub mod trace;
pub mod tree;
pub mod values;
