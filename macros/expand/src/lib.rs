//! What the macros of bistack expand to. Programs use them through the `bistack` crate, which documents them.
//!
//! Data flows one way: `syntax` reads tokens, `check` resolves names, `lower` numbers symbols and makes plain patterns,
//! `tables` has the automata built, and `emit` writes Rust. Each stage goes on after an error as far as it can.
#![forbid(unsafe_code)]

extern crate proc_macro;

mod check;
mod diagnostic;
mod emit;
mod expand;
mod lower;
mod ordering;
mod patterns;
mod report;
mod rewrite;
mod syntax;
mod tables;
mod views;

pub use syntax::gather::{derive_answers, with_answers, with_sets};

use proc_macro2::TokenStream;

/// The expansion of `grammar!`, from what its wrapper passes.
pub fn grammar(input: TokenStream) -> TokenStream {
    expand::with(expand::grammar, input)
}

/// The expansion of `patterns!`, from what its wrapper passes.
pub fn patterns(input: TokenStream) -> TokenStream {
    expand::with(patterns::expand, input)
}

/// The expansion of `rewrite!`, from what its wrapper passes.
pub fn rewrite(input: TokenStream) -> TokenStream {
    expand::with(rewrite::expand, input)
}

/// The expansion of `rules!`, from what its wrapper passes.
pub fn rules(input: TokenStream) -> TokenStream {
    expand::with(expand::rules, input)
}
