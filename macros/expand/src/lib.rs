//! What the macros of bistack expand to. Programs use them through the `bistack` crate, which documents them.
//!
//! Data flows one way: `syntax` reads tokens, `check` resolves names, `lower` numbers symbols and makes plain patterns,
//! `reductions` plans how values are taken from handles, `tables` has the automata built, and `emit` writes Rust. Each stage
//! goes on after an error as far as it can.
//!
//! With the feature `text`, the function `tables` runs all stages but the last on a string, with no compiler around it.
#![forbid(unsafe_code)]

extern crate proc_macro;

mod check;
mod diagnostic;
mod emit;
mod expand;
mod lower;
mod optimisation;
mod ordering;
mod patterns;
mod reductions;
mod report;
mod rewrite;
mod stages;
mod syntax;
mod tables;
#[cfg(feature = "text")]
mod text;
mod views;

pub use diagnostic::{Place, Problem};
pub use expand::Expansion;
pub use syntax::gather::{derive_answers, with_answers, with_sets};
#[cfg(feature = "text")]
#[cfg(feature = "text")]
pub use text::{Built, Diagnostic, Entry, Location, tables};

use proc_macro2::TokenStream;

/// The expansion of `grammar!`, from what its wrapper passes.
pub fn grammar(input: TokenStream) -> Expansion {
    expand::with(expand::grammar, input)
}

/// The expansion of `patterns!`, from what its wrapper passes.
pub fn patterns(input: TokenStream) -> Expansion {
    expand::with(patterns::expand, input)
}

/// The expansion of `rewrite!`, from what its wrapper passes.
pub fn rewrite(input: TokenStream) -> Expansion {
    expand::with(rewrite::expand, input)
}

/// The expansion of `rules!`, from what its wrapper passes.
pub fn rules(input: TokenStream) -> Expansion {
    expand::with(expand::rules, input)
}
