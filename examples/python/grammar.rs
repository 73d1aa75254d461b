//! The grammar of Python 3.12, after chapters 2 and 6 to 8 of its language reference.
//!
//! Targets, patterns and expressions each have rules of their own. Where the parser cannot yet tell which it is reading,
//! it forks: at a target, at the soft keyword `match`, and at a bracket after `with`.

// With their paths spelled out, these are found also where a test or benchmark names this file by `#[path]`.
#[path = "grammar/expressions.rs"]
mod expressions;
#[path = "grammar/patterns.rs"]
mod patterns;
#[path = "grammar/statements.rs"]
mod statements;
#[path = "grammar/targets.rs"]
mod targets;
#[path = "grammar/tokens.rs"]
mod tokens;

// The types and actions of all the parts are looked up here.
use super::layout::{Layout, last_line};
use super::literals::{check_bytes, check_string, conversion};
use super::tree::{
    Alias, Argument, Block, Case, Class, Clause, DictItem, Expr, Field, Function, Handler, Parameter, Parameters,
    Pattern, Piece, Statement, Step, Target, Try, TypeParameter, WithItem, prepend,
};

bistack::grammar! {
    /// Python 3.12, as `ast.parse` takes it. What only the compiler checks, such as `return` outside a function, is not
    /// looked at.
    pub struct Python;
    pub mod views;

    type State = Layout;

    use tokens::rules;
    use expressions::rules;
    use targets::rules;
    use patterns::rules;
    use statements::rules;

    /// One or more, and perhaps a comma after the last.
    #[inline]
    commas<Item>: Vec<Item> <- items:Item ++ "," ","?;
    /// The same with at least one comma, which is what makes a tuple.
    #[inline]
    tuple<Item>: Vec<Item> <- mut items:(Item ",")+ last:Item? => { items.extend(last); items };
}
