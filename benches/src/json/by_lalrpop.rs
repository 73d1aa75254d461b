use super::Json;
use lalrpop_util::lalrpop_mod;
use logos::Logos;
use std::sync::LazyLock;

lalrpop_mod!(json_builtin);
lalrpop_mod!(json_table);
lalrpop_mod!(
    #[allow(warnings)]
    json_ascent
);

#[derive(Logos, Clone, Debug)]
#[logos(utf8 = false, skip r"[ \t\r\n]+")]
pub enum Token<'a> {
    #[token("{")]
    LBrace,
    #[token("}")]
    RBrace,
    #[token("[")]
    LBracket,
    #[token("]")]
    RBracket,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token("null")]
    Null,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?", |lex| text(lex.slice()).parse().ok())]
    Num(f64),
    #[regex(br#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#, |lex| unquote(lex.slice()))]
    Str(&'a str),
}

fn text(bytes: &[u8]) -> &str {
    // SAFETY: only lexed here from a `str`, and cut next to ASCII bytes.
    unsafe { std::str::from_utf8_unchecked(bytes) }
}

fn unquote(bytes: &[u8]) -> &str {
    text(&bytes[1..bytes.len() - 1])
}

/// lalrpop with its own lexer, whose regexes are compiled once, on first use.
pub fn lalrpop_builtin(src: &str) -> Option<Json<'_>> {
    static PARSER: LazyLock<json_builtin::ValueParser> = LazyLock::new(json_builtin::ValueParser::new);
    PARSER.parse(src).ok()
}

/// Table-driven lalrpop over logos tokens.
pub fn lalrpop_logos(src: &str) -> Option<Json<'_>> {
    json_table::ValueParser::new().parse(tokens(src)).ok()
}

/// `#[recursive_ascent]` lalrpop over logos tokens.
pub fn lalrpop_logos_ascent(src: &str) -> Option<Json<'_>> {
    json_ascent::ValueParser::new().parse(tokens(src)).ok()
}

/// Locations are `()`, which keeps the parser's stack entries small.
fn tokens(src: &str) -> impl Iterator<Item = Result<((), Token<'_>, ()), ()>> {
    Token::lexer(src.as_bytes()).map(|token| Ok(((), token?, ())))
}
