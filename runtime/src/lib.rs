//! What can be done with a grammar. Programs depend on the `bistack` crate, which re-exports what they need.
//!
//! The macro needs nothing from here, so Cargo builds this crate beside the macro's, not before them.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod api;
pub mod error;
pub mod jobs;
pub mod scanner;

use bistack_core::{ground, lexicon, parser};
