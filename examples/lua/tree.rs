//! The tree of a Lua program.
//!
//! Chains such as `a + b + c` and `a.b.c` are lists. As nested boxes they would be as deep as they are long, and the
//! parser's depth limit would not keep printing and dropping them from overflowing the stack.
#![allow(dead_code, reason = "the fields are read by `Debug` alone")]

use std::borrow::Cow;
use std::fmt::{self, Debug, Formatter};

pub type Block<'a> = Vec<Statement<'a>>;

#[derive(Debug)]
pub enum Statement<'a> {
    Empty,
    Assign(Vec<Expr<'a>>, Vec<Expr<'a>>),
    Call(Expr<'a>),
    Label(&'a str),
    Break,
    Goto(&'a str),
    Do(Block<'a>),
    While(Expr<'a>, Block<'a>),
    Repeat(Block<'a>, Expr<'a>),
    If {
        branches: Vec<(Expr<'a>, Block<'a>)>,
        otherwise: Option<Block<'a>>,
    },
    /// The range is the first value, the limit and any step.
    NumericFor {
        name: &'a str,
        range: Box<(Expr<'a>, Expr<'a>, Option<Expr<'a>>)>,
        body: Block<'a>,
    },
    GenericFor {
        names: Vec<&'a str>,
        values: Vec<Expr<'a>>,
        body: Block<'a>,
    },
    Function {
        path: Vec<&'a str>,
        method: Option<&'a str>,
        function: Box<Function<'a>>,
    },
    LocalFunction(&'a str, Box<Function<'a>>),
    /// Each name has its attribute, such as `const`.
    Local(Vec<(&'a str, Option<&'a str>)>, Vec<Expr<'a>>),
    Return(Vec<Expr<'a>>),
}

#[derive(Debug)]
pub struct Function<'a> {
    pub parameters: Vec<&'a str>,
    pub is_variadic: bool,
    pub body: Block<'a>,
}

#[derive(Debug)]
pub enum Expr<'a> {
    Nil,
    Bool(bool),
    Integer(i64),
    Float(f64),
    String(Bytes<'a>),
    Varargs,
    Name(&'a str),
    Function(Box<Function<'a>>),
    Table(Vec<Field<'a>>),
    Parenthesised(Box<Expr<'a>>),
    Unary(Operator, Box<Expr<'a>>),
    /// A value, and what is done to it, in order.
    Chain(Box<Expr<'a>>, Vec<Step<'a>>),
}

#[derive(Debug)]
pub enum Step<'a> {
    /// The value so far is the left operand.
    Binary(Operator, Expr<'a>),
    Index(Expr<'a>),
    Field(&'a str),
    Call(Vec<Expr<'a>>),
    Method(&'a str, Vec<Expr<'a>>),
}

#[derive(Debug)]
pub enum Field<'a> {
    Positional(Expr<'a>),
    Named(&'a str, Expr<'a>),
    Keyed(Expr<'a>, Expr<'a>),
}

/// An operator, as it is spelled.
pub struct Operator([u8; 3]);

/// The value of a string.
pub struct Bytes<'a>(pub Cow<'a, [u8]>);

impl<'a> Expr<'a> {
    pub fn then(self, step: Step<'a>) -> Self {
        match self {
            Expr::Chain(first, mut steps) => {
                steps.push(step);
                Expr::Chain(first, steps)
            }
            first => Expr::Chain(Box::new(first), vec![step]),
        }
    }
}

impl Operator {
    pub fn new(spelling: &[u8]) -> Self {
        Operator(std::array::from_fn(|index| spelling.get(index).copied().unwrap_or(b' ')))
    }
}

impl Debug for Operator {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}", self.0.trim_ascii_end().escape_ascii())
    }
}

impl Debug for Bytes<'_> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "\"{}\"", self.0.escape_ascii())
    }
}
