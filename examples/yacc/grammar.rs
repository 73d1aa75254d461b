//! The syntax of Bison's input, after its manual. That of POSIX yacc is a part of it.

/// A grammar symbol, as it is written.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Symbol<'a> {
    Name(&'a str),
    Character(String),
    String(String),
}

#[derive(Debug)]
pub enum Item<'a> {
    /// A directive, with those of its arguments that can matter.
    Declaration(&'a str, Vec<Argument<'a>>),
    Rule(&'a str, Vec<Vec<Element<'a>>>),
}

#[derive(Debug)]
pub enum Argument<'a> {
    Symbol(Symbol<'a>),
    Number { is_zero: bool },
    Other,
}

#[derive(Debug)]
pub enum Element<'a> {
    Symbol(Symbol<'a>),
    Action,
    Precedence(Symbol<'a>),
    /// `%expect` or `%expect-rr`, with a count above 0.
    Conflicts,
    /// `%dprec`. Of two readings, that with the greater rank wins.
    Rank(u64),
    Other,
}

bistack::grammar! {
    pub struct Yacc;

    /// Whether the rules have begun.
    type State = bool;

    class Hex(Digit('0'..='9'), 'a'..='f', 'A'..='F');
    class Letter('a'..='z', 'A'..='Z', '_', '.');
    class Inline(ANY - ('\n' | '\r'));

    skip (' ' | '\t'..='\r' | ',')+;
    skip "/*" (ANY - '*' | '*'+ ANY - ('*' | '/'))* '*'+ '/' | ("//" | "#line") Inline*;
    skip "%{" read_on! { code_end(rest, "%}") };

    // The second mark takes in the code after it.
    #[label("\"%%\"")]
    token Mark <- "%%" read_on! { Some(if *state { rest.len() } else { 0 }) } -> { *state = true };

    #[label("a name")]
    token Name <- Letter (Letter | Digit | '-')*;
    #[label("a directive")]
    token Directive <- '%' Name;
    #[label("a number")]
    token Number: u64 <- Digit+ | nocase!("0x") Hex+ => {
        text.split_once(['x', 'X']).map_or_else(|| text.parse(), |(_, digits)| u64::from_str_radix(digits, 16))?
    };
    #[label("a character")]
    token Character: String <- '\'' (Inline - ('\'' | '\\') | '\\' Inline)+ '\'' => { unescape(text) };
    #[label("a string")]
    token String: String <- '"' (Inline - ('"' | '\\') | '\\' Inline)* '"' => { unescape(text) };
    #[label("a type")]
    token Tag <- '<' read_on! { tag_end(rest) };
    #[label("code")]
    token Code <- "%?"? '{' read_on! { code_end(rest, "}") };

    pub file: Vec<Item<'input>> <- mut all:(declaration ";"*)* Mark rules:(rule | declaration ";")+ Mark? => {
        all.extend(rules);
        all
    };

    declaration: Item<'input> <- directive:(Directive | "%expect" | "%expect-rr") arguments:argument* => {
        Item::Declaration(directive, arguments)
    };

    argument: Argument<'input>
        <- symbol:symbol => { Argument::Symbol(symbol) }
         | "_(" alias:String ")" => { Argument::Symbol(Symbol::String(alias)) }
         | number:Number => { Argument::Number { is_zero: number == 0 } }
         | (Tag | Code | "=") => { Argument::Other };

    // Without its semicolon, a rule ends where the next one begins, which takes up to five tokens to see.
    rule: Item<'input> <- head:Name reference? ":" alternatives:(element*) ++ (";"* "|") ";"*
        &(Name reference? ":" | Directive | Mark | EOI) => { Item::Rule(head, alternatives) };

    element: Element<'input>
        <- symbol:symbol reference? => { Element::Symbol(symbol) }
         | Tag? Code reference? => { Element::Action }
         | "%prec" symbol:symbol => { Element::Precedence(symbol) }
         | ("%expect" | "%expect-rr") count:Number => { if count == 0 { Element::Other } else { Element::Conflicts } }
         | "%dprec" rank:Number => { Element::Rank(rank) }
         | ("%empty" | "%merge" Tag) => { Element::Other };

    // These two are inline, so that nothing is reduced before it is clear whether a name begins the next rule.
    #[inline]
    symbol: Symbol<'input>
        <- name:Name => { Symbol::Name(name) }
         | text:Character => { Symbol::Character(text) }
         | text:String => { Symbol::String(text) };
    #[inline]
    reference <- "[" Name "]";
}

/// How far into `rest` the C code ends, with `close`. Strings, characters and comments hide braces.
fn code_end(rest: &str, close: &str) -> Option<usize> {
    let (bytes, mut at, mut depth) = (rest.as_bytes(), 0, 0);
    loop {
        at += match &bytes[at..] {
            next if next.starts_with(close.as_bytes()) && (depth == 0 || close != "}") => {
                return Some(at + close.len());
            }
            [b'/', b'*', ..] => rest[at + 2..].find("*/")? + 4,
            [b'/', b'/', ..] => rest[at..].find(['\n', '\r'])?,
            [quote @ (b'"' | b'\''), inside @ ..] => quoted_length(*quote, inside).map_or(1, |length| length + 2),
            [next, ..] => {
                depth += i64::from(*next == b'{') - i64::from(*next == b'}');
                1
            }
            [] => return None,
        };
    }
}

/// The length of what stands before the closing `quote`, if that is on the same line.
fn quoted_length(quote: u8, inside: &[u8]) -> Option<usize> {
    let mut at = 0;
    while *inside.get(at).filter(|&&byte| byte != b'\n')? != quote {
        at += 1 + usize::from(inside[at] == b'\\');
    }
    Some(at)
}

/// How far into `rest` a type in angle brackets ends. It may hold more of those, and `->`.
fn tag_end(rest: &str) -> Option<usize> {
    let mut depth = 1;
    let end = rest.match_indices(['<', '>']).find(|&(at, bracket)| {
        depth += if bracket == "<" { 1 } else { -i64::from(!rest[..at].ends_with('-')) };
        depth == 0
    });
    end.map(|(at, _)| at + 1)
}

/// The value of a C literal.
fn unescape(literal: &str) -> String {
    let (mut rest, mut value) = (&literal[1..literal.len() - 1], String::new());
    while let Some((plain, escape)) = rest.split_once('\\') {
        let letter = escape.chars().next().unwrap_or('\\');
        let (from, radix, most) = match letter {
            'x' | 'U' => (1, 16, 8),
            'u' => (1, 16, 4),
            _ => (0, 8, 3),
        };
        let end = from + escape[from..].chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
        let named = "abtnvfr".find(letter).map(|at| char::from(7 + at as u8));
        value += plain;
        value.push(
            u32::from_str_radix(&escape[from..end], radix).ok().and_then(char::from_u32).or(named).unwrap_or(letter),
        );
        rest = &escape[end.max(letter.len_utf8())..];
    }
    value + rest
}
