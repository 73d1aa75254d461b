//! Long lookaheads, `#[commit]` and `#[no_skip]`, against a plain interpreter of PEGs and through the macro.

#[path = "../support/mod.rs"]
mod support;

mod commit;
mod compiled;
mod expression;
mod interpreter;
mod lookaheads;
mod random;
mod recursion;
mod sample;
mod skips;
