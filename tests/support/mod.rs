//! Grammars written as text, a seeded generator of them, and oracles that share no code with the tables.
//!
//! A test binary takes these in with `#[path = "../support/mod.rs"] mod support;`.
#![allow(dead_code, reason = "each test binary uses its own part")]

pub mod derive;
pub mod earley;
pub mod engines;
pub mod forking;
pub mod notation;
pub mod random;
pub mod readings;
pub mod run;
pub mod rustc;

use bistack_automata::grammar::Method;

pub const METHODS: [Method; 5] = [Method::Canonical, Method::Minimal, Method::Lalr, Method::Slr, Method::Trie];
