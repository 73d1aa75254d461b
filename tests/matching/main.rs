//! `patterns!` and `rewrite!`: their tables against naive oracles, and the macros themselves.

mod oracle;
mod patterns;
mod rewrite;
#[path = "../support/mod.rs"]
mod support;
