//! The grammar of Lua 5.4, after sections 3 and 9 of its reference manual.

use super::literals::{decimal, hexadecimal, long_bracket_end, long_string, short_string};
use super::tree::{Block, Bytes, Expr, Field, Function, Operator, Statement, Step};

bistack::grammar! {
    /// Lua 5.4. What only a compiler checks, such as the targets of `goto`, is not looked at.
    #[bytes]
    pub struct Lua;

    class Alnum(Digit('0'..='9'), Letter('a'..='z', 'A'..='Z', '_'));
    class Hex(Digit, 'a'..='f', 'A'..='F');
    class Blank(' ', '\t', '\x0b', '\x0c', Newline('\n', '\r'));
    class Inline(ANY - Newline);

    fragment LongBracket <- '[' '='* '[';

    #[start]
    skip '#' (ANY - '\n')*;
    skip Blank+;
    skip "--" LongBracket read_on! { long_bracket_end(text, rest) };
    skip "--" (Inline - '[' Inline* | '[' '='* (Inline - ('[' | '=') Inline*)?)?;

    #[label("a name")]
    token Name: &'input str <- Letter Alnum* => { str::from_utf8(text)? };

    fragment Mantissa <- Digit+ ('.' Digit*)? | '.' Digit+;
    fragment HexMantissa <- nocase!("0x") (Hex+ ('.' Hex*)? | '.' Hex+);
    fragment Power <- ('+' | '-')? Digit+;
    #[label("a number")]
    token Decimal: Expr<'input> <- Mantissa (nocase!("e") Power)? => { decimal(text)? };
    #[label("a number")]
    token Hexadecimal: Expr<'input> <- HexMantissa (nocase!("p") Power)? => { hexadecimal(text)? };
    // Lua does not read `1or` as two tokens. No rule takes this one, so it is an error.
    #[allow(unused)]
    token Malformed <- (Decimal | Hexadecimal) (Alnum | '.');

    fragment Escape <- '\\' (regex!(r#"[abfnrtv\\"'0-9]|\r\n?|\n\r?"#) | 'z' Blank* | 'x' Hex{2} | "u{" Hex+ '}');
    #[label("a string")]
    token ShortString: Bytes<'input>
        <- '"' (Inline - ('"' | '\\') | Escape)* '"' | '\'' (Inline - ('\'' | '\\') | Escape)* '\''
        => { short_string(text)? };
    #[label("a string")]
    token LongString: Bytes<'input> <- LongBracket read_on! { long_bracket_end(text, rest) } => { long_string(text) };

    class Binary(
        "or", "and", "<", ">", "<=", ">=", "~=", "==", "|", "~", "&", "<<", ">>", "..", "+", "-", "*", "/", "//", "%", "^"
    );

    precedence {
        left "or";
        left "and";
        left "<" ">" "<=" ">=" "~=" "==";
        left "|";
        left "~";
        left "&";
        left "<<" ">>";
        right "..";
        left "+" "-";
        left "*" "/" "//" "%";
        order UNARY;
        right "^";
        // A bracket on a new line goes on with a call, and starts no statement.
        order COMPLETE;
        order "(";
    }

    /// A chunk, or the inside of a block.
    pub block: Block<'input> <- mut all:statement* last:("return" expr ** "," ";"?)? => {
        all.extend(last.map(Statement::Return));
        all
    };

    #[label("a statement")]
    statement: Statement<'input>
        <- ";" => { Statement::Empty }
         | targets:variable ++ "," "=" values:exprs => { Statement::Assign(targets, values) }
         | #[prec(COMPLETE)] call:call => { Statement::Call(call) }
         | "::" name:Name "::" => { Statement::Label(name) }
         | "break" => { Statement::Break }
         | "goto" name:Name => { Statement::Goto(name) }
         | body:body => { Statement::Do(body) }
         | "while" condition:expr body:body => { Statement::While(condition, body) }
         | "repeat" body:block "until" condition:expr => { Statement::Repeat(body, condition) }
         | "if" branches:(expr "then" block) ++ "elseif" otherwise:("else" block)? "end" => {
               Statement::If { branches, otherwise }
           }
         | "for" name:Name "=" range:(expr "," expr ("," expr)?) body:body => {
               Statement::NumericFor { name, range: Box::new(range), body }
           }
         | "for" names:Name ++ "," "in" values:exprs body:body => { Statement::GenericFor { names, values, body } }
         | "function" path:Name ++ "." method:(":" Name)? function:function => {
               Statement::Function { path, method, function }
           }
         | "local" "function" name:Name function:function => { Statement::LocalFunction(name, function) }
         | "local" names:(Name ("<" Name ">")?) ++ "," values:("=" exprs)? => {
               Statement::Local(names, values.unwrap_or_default())
           };

    body: Block<'input> <- "do" block "end";
    exprs: Vec<Expr<'input>> <- expr ++ ",";

    #[label("an expression")]
    expr: Expr<'input>
        <- "nil" => { Expr::Nil }
         | "false" => { Expr::Bool(false) }
         | "true" => { Expr::Bool(true) }
         | "..." => { Expr::Varargs }
         | "function" function:function => { Expr::Function(function) }
         | Decimal | Hexadecimal | string | table
         | #[prec(COMPLETE)] prefix
         | left:expr operator:Binary right:expr => { left.then(Step::Binary(Operator::new(operator), right)) }
         | #[prec(UNARY)] operator:("not" | "#" | "-" | "~") operand:expr => {
               Expr::Unary(Operator::new(operator), Box::new(operand))
           };

    // Inline, so that the parser need not say what a call is part of until it sees what follows.
    #[inline]
    prefix: Expr<'input> <- variable | call | "(" inner:expr ")" => { Expr::Parenthesised(Box::new(inner)) };

    variable: Expr<'input>
        <- name:Name => { Expr::Name(name) }
         | table:prefix "[" key:expr "]" => { table.then(Step::Index(key)) }
         | table:prefix "." name:Name => { table.then(Step::Field(name)) };

    call: Expr<'input>
        <- callee:prefix arguments:arguments => { callee.then(Step::Call(arguments)) }
         | object:prefix ":" name:Name arguments:arguments => { object.then(Step::Method(name, arguments)) };

    arguments: Vec<Expr<'input>> <- "(" expr ** "," ")" | only:(string | table) => { vec![only] };
    string: Expr<'input> <- value:(ShortString | LongString) => { Expr::String(value) };

    function: Box<Function<'input>>
        <- "(" parameters:Name ** "," ")" body:block "end" => {
               Box::new(Function { parameters, is_variadic: false, body })
           }
         | "(" parameters:(Name ",")* "..." ")" body:block "end" => {
               Box::new(Function { parameters, is_variadic: true, body })
           };

    table: Expr<'input> <- "{" fields:(field ++ ("," | ";") ("," | ";")?)? "}" => { Expr::Table(fields.unwrap_or_default()) };

    field: Field<'input>
        <- "[" key:expr "]" "=" value:expr => { Field::Keyed(key, value) }
         | name:Name "=" value:expr => { Field::Named(name, value) }
         | value:expr => { Field::Positional(value) };
}
