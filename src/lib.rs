//! A parser generator in a macro.
//!
//! [`grammar!`] takes tokens, EBNF rules, context rules and typed actions, and builds a `const` table for a two-stack
//! automaton while your crate compiles. A conflict is a compile error. There is no build script.
//!
//! ```
//! bistack::grammar! {
//!     /// Adds up numbers.
//!     pub struct Sum;
//!
//!     skip ' '+;
//!     token Number: u64 <- '0'..='9'+ => { text.parse()? };
//!
//!     pub sum: u64 <- terms:Number ++ "+" => { terms.iter().sum() };
//! }
//!
//! assert_eq!(Sum::sum().parse("1 + 2 + 39")?, 42);
//! let error = Sum::sum().parse("1 + + 2").unwrap_err();
//! assert_eq!(error.to_string(), "1:5: unexpected `+`; expected Number");
//! # Ok::<(), bistack::Error>(())
//! ```
//!
//! Each `pub` rule becomes a function that returns a [`Parser`].
//!
//! Start with the [tutorial](manual::tutorial). The [manual] has a page for each topic.
#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;

#[cfg(any(doc, doctest))]
pub mod manual;

pub use bistack_core::api::{
    Described, DescribedToken, Parser, Phrase, Phrases, Sentences, SpannedToken, Stream, Token, Tokens, TokensWithSkips,
};
pub use bistack_core::engine::{Entry, Owning};
#[cfg(feature = "std")]
pub use bistack_core::error::ReadError;
pub use bistack_core::error::{BoxedError, Error, ErrorKind, Repair};
pub use bistack_core::grammar::{BottomUp, Foreign, Language, Prefixed, Searchable};
pub use bistack_core::jobs::rewrite::Rewriter;
pub use bistack_core::jobs::sentences::Generable;
pub use bistack_core::jobs::trace::{Step, Trace};
pub use bistack_core::jobs::tree::{Node, OwnedTree, Tree};
pub use bistack_core::matchers::{Engine, Match, MatchStream};
pub use bistack_core::scanner::{Lookout, Mode, Scanner, TokenId};
pub use bistack_core::text::lines::Position;
pub use bistack_core::text::{AsBytes, DecodeError, Input, decode};

/// Makes a parser of a grammar.
///
/// The first item is a struct, which gets a function for each `pub` rule, `tokens`, and the constant `STATES`.
///
/// | Item | Meaning |
/// | --- | --- |
/// | `class Letter(Small('a'..='z'), '_');` | Named sets of symbols |
/// | `token Name <- Letter+;` | A token; `token T: Type <- .. => { .. };` gives it a value |
/// | `skip ' '+;` | Text that is dropped between tokens |
/// | `fragment Exponent <- 'e' Digit+;` | A piece of tokens |
/// | `precedence { left "+"; left "*"; }` | Operators, the loosest first |
/// | `pub sum: u64 <- a:sum "+" b:sum => { a + b } \| Number;` | A rule |
/// | `before rule after <- before body after;` | A rule that holds only in a context |
/// | `type Error = E;` `type State = S;` | The error of actions, and their state |
/// | `use lexical;` | The items of a [`rules!`] |
///
/// [`manual::language`] is the full reference.
#[macro_export]
macro_rules! grammar {
    ($($items:tt)*) => { $crate::__private::grammar! { $crate $($items)* } };
}

/// Names items for grammars to `use`.
///
/// The first item is the name, with a visibility as for `use`. Any item of a [`grammar!`] but its struct can follow.
///
/// ```
/// bistack::rules! {
///     lexical;
///     skip ' '+;
///     token Name <- 'a'..='z'+;
/// }
///
/// bistack::grammar! {
///     struct Names;
///     use lexical;
///     pub names: Vec<&'input str> <- Name ** ",";
/// }
///
/// assert_eq!(Names::names().parse("a, b")?, ["a", "b"]);
/// # Ok::<(), bistack::Error>(())
/// ```
///
/// [`manual::programs`] is the full reference.
#[macro_export]
macro_rules! rules {
    ($($items:tt)*) => { $crate::__private::rules! { $crate $($items)* } };
}

/// Makes a searcher for many patterns at once.
///
/// The struct gets `find_overlapping`, `find_iter`, `matches`, `stream` and the constant `PATTERNS`.
///
/// ```
/// bistack::patterns! {
///     struct Words;
///     class Digit('0'..='9');
///     "ab"; "abcd"; "id" Digit+;
/// }
///
/// let found: Vec<_> = Words::find_iter("abcd id42").map(|found| (found.pattern(), found.span())).collect();
/// assert_eq!(found, [(1, 0..4), (2, 5..9)]);
/// ```
///
/// [`manual::patterns`] is the full reference.
#[macro_export]
macro_rules! patterns {
    ($($items:tt)*) => { $crate::__private::patterns! { $crate $($items)* } };
}

/// Makes a function that rewrites text until no rule matches.
///
/// The struct gets `rewrite` and `max_steps`. A rule replaces its right side by its left.
///
/// ```
/// bistack::rewrite! {
///     struct Sort;
///     'a' 'b' <- 'b' 'a';
/// }
///
/// assert_eq!(Sort::rewrite("baxba")?, "abxab");
/// # Ok::<(), bistack::Error>(())
/// ```
///
/// [`manual::contexts`] is the full reference.
#[macro_export]
macro_rules! rewrite {
    ($($items:tt)*) => { $crate::__private::rewrite! { $crate $($items)* } };
}

/// What generated code names. None of it is stable.
#[doc(hidden)]
pub mod __private {
    pub use alloc::string::String;
    pub use alloc::vec::Vec;
    pub use bistack_core::api::{Parser, Tokens};
    pub use bistack_core::engine::direct::{Direct, DirectCode, Exit, Plan, arm_in};
    pub use bistack_core::engine::top_down::{Prediction, TopDown};
    pub use bistack_core::engine::{Engine as ParseEngine, Entry, Owning};
    pub use bistack_core::error::{ActionError, BoxedError, Cause, CauseFinder};
    pub use bistack_core::grammar::pinned::Pinned;
    pub use bistack_core::grammar::{BottomUp, Fields, Foreign, Host, Language, Prefixed, Searchable, Tables};
    pub use bistack_core::jobs::rewrite::{Rewriter, System};
    pub use bistack_core::jobs::sentences::Generable;
    pub use bistack_core::jobs::sentences::state::{Blank, Cloned, Unable};
    pub use bistack_core::jobs::tree::Node;
    pub use bistack_core::lexicon::Lexicon;
    pub use bistack_core::lexicon::runs::{Run, run_end, run_step};
    pub use bistack_core::matchers::*;
    pub use bistack_core::parser::values::*;
    pub use bistack_core::parser::{EdgeLists, Known};
    pub use bistack_core::scanner::direct::{Cursor, OVERSHOOT, SKIPPED, SPECIAL, UNSURE};
    pub use bistack_core::scanner::{Lookout, Mode, ParserQuery, Scanner, TokenId};
    pub use bistack_core::symbol::{Handle, Symbol};
    pub use bistack_core::text::lines::{Lines, Position};
    pub use bistack_core::text::{AsBytes, Input, Position as Counted};
    pub use bistack_formats::chart::Chart;
    pub use bistack_formats::ids::*;
    pub use bistack_formats::needs::Reads;
    pub use bistack_formats::recipe::Recipe;
    pub use bistack_formats::rewriting::Rules;
    pub use bistack_formats::table::ShapePath;
    pub use bistack_macros::*;
    pub use core::option::Option::{None, Some};
    pub use core::result::Result::{Err, Ok};

    /// Is implemented for a `rules!` once all that it uses has been found.
    #[diagnostic::on_unimplemented(
        message = "these rules `use` others that do not exist, or that `use` them in turn",
        label = "look for a wrong path or a cycle, from here on",
        note = "rules may name each other without `use`; to break a cycle, `use` both in the grammar"
    )]
    pub trait FoundUses {}

    pub const fn check_uses<T: FoundUses>() {}
}
