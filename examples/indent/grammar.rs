//! The grammar, and the tree that it builds.
#![allow(dead_code, reason = "the fields are read by `Debug` alone")]

use super::layout::{Change, Layout};

#[derive(Debug)]
pub enum Statement<'a> {
    Assign(&'a str, Expr<'a>),
    Evaluate(Expr<'a>),
    If(Expr<'a>, Vec<Statement<'a>>, Option<Vec<Statement<'a>>>),
    While(Expr<'a>, Vec<Statement<'a>>),
}

#[derive(Debug)]
pub enum Expr<'a> {
    Number(i64),
    Name(&'a str),
    Call(&'a str, Vec<Expr<'a>>),
    /// A piece of a string with nothing interpolated.
    Text(&'a str),
    String(Vec<Expr<'a>>),
    /// Operators of one level, from left to right. As a list, a long chain is not a deep tree.
    Operations(Box<Expr<'a>>, Vec<(&'a str, Expr<'a>)>),
}

bistack::grammar! {
    pub struct Script;

    type State = Layout;

    class Alnum(Digit('0'..='9'), Letter(unicode!(Alphabetic), '_'));
    class Break('\n', '\r');
    class Space(' ', '\t');

    fragment Comment <- '#' (ANY - Break)*;
    skip Space+ | Comment;

    #[label("a name")]
    token Name <- Letter Alnum*;
    #[label("a number")]
    token Number: i64 <- Digit+ => { text.parse()? };

    // A line end takes in all blank lines and comments after it, and then the indentation of the next line.
    #[label("a new line")]
    token Newline <- (Break Space* Comment?)+ -> {
        if state.brackets > 0 {
            scanner.skip();
        } else if !scanner.is_at_end() {
            match state.line(text.rsplit(['\n', '\r']).next().unwrap_or(""))? {
                Change::Opens => scanner.set_kind(token!(Indent)),
                Change::Closes(blocks) => (0..blocks).for_each(|_| scanner.insert(token!(Dedent))),
            }
        }
    };
    #[label("an indented block")]
    token Indent;
    #[label("the end of the block")]
    token Dedent;
    // The last line need not have a line end.
    EOI -> {
        scanner.insert(token!(Newline));
        (0..state.close()).for_each(|_| scanner.insert(token!(Dedent)));
    };
    token "(" -> { state.brackets += 1 };
    token ")" -> { state.brackets = state.brackets.saturating_sub(1) };

    // A string is scanned in a mode of its own, and what is interpolated in the first mode again.
    #[push(string)] token "\"";
    #[pop] token "}";
    mode string {
        #[label("text")]
        token Text <- (ANY - ('"' | '{' | '\\' | Break))+;
        #[label("text")]
        token Escaped: &'input str <- '\\' ('"' | '{' | '\\' | 'n') => { if text == "\\n" { "\n" } else { &text[1..] } };
        #[push(main)] token "{";
        #[pop] token "\"";
    }

    pub program: Vec<Statement<'input>> <- Newline* all:statement*;
    block: Vec<Statement<'input>> <- ":" Indent all:statement+ Dedent;

    #[label("a statement")]
    statement: Statement<'input>
        <- name:Name "=" value:expr Newline+ => { Statement::Assign(name, value) }
         | value:expr Newline+ => { Statement::Evaluate(value) }
         | "if" condition:expr then:block otherwise:("else" block)? => { Statement::If(condition, then, otherwise) }
         | "while" condition:expr body:block => { Statement::While(condition, body) };

    #[label("an expression")]
    expr: Expr<'input> <- level<level<level<atom, "*" | "/">, "+" | "-">, "==" | "<" | ">">;

    level<Operand, Operator>: Expr<'input> <- first:Operand rest:(text!(Operator) Operand)* => {
        if rest.is_empty() { first } else { Expr::Operations(Box::new(first), rest) }
    };

    #[label("an expression")]
    atom: Expr<'input>
        <- value:Number => { Expr::Number(value) }
         | name:Name => { Expr::Name(name) }
         | name:Name "(" arguments:expr ** "," ")" => { Expr::Call(name, arguments) }
         | "(" expr ")"
         | "\"" parts:(text:(Text | Escaped) => { Expr::Text(text) } | "{" expr "}")* "\"" => { Expr::String(parts) };
}
