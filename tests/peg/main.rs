//! Long lookaheads, `#[commit]` and `#[no_skip]`, against a plain interpreter of PEGs and through the macro.

#[path = "../support/mod.rs"]
mod support;

mod expression;
mod interpreter;
mod random;
