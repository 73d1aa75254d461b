//! The run time of bistack. Programs depend on the `bistack` crate, which re-exports what they need.
//!
//! This crate defines the table formats and everything that reads them. It knows nothing of how tables are built.
#![no_std]
#![deny(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod api;
pub mod ground;
pub mod jobs;
pub mod matchers;
pub mod parser;
pub mod scanner;
