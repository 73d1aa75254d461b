//! The table constructions of bistack: grammars in, tables or conflicts out. Nothing here knows of syntax, spans or I/O.
//!
//! The vocabulary, counted out on `e <- t*; t <- '(' e ')' | 'a'`:
//!
//! - Its *symbols* are the *terminals* `(`, `)` and `a`, the two built-in ones, and the *nonterminals* `e` and `t`.
//! - It has three *rules*: a rule is one alternative with its head.
//! - It has two *machines*, and one more for its entry. A machine is the DFA of one head's bodies, and a state of a
//!   machine is an *item*. All machines together are the *net*.
//! - A *core* is a set of items: its *kernel*, which have matched something, and the initial items that they predict.
//! - A *state* is a core with lookaheads. The states and their transitions are the *pilot*, which becomes the table.
#![forbid(unsafe_code)]

pub mod chars;
pub mod explain;
pub mod grammar;
pub mod lexicon;
pub mod lookahead;
pub mod matchers;
pub mod net;
pub mod nfa;
pub mod pattern;
pub mod pilot;
mod ranks;
pub mod recipe;
pub mod rewriting;
pub mod shape;
pub mod termination;
pub mod top_down;
pub mod util;

pub use bistack_formats::ids::{ModeId, PatternId, RuleId, StateId, SymbolId};
