//! The grammar of TOML 1.1.0, with the rules and names of its ABNF. Each character is a symbol.
//!
//! Three rules fork, each for a few characters: a blank after a key may come before a dot, a blank after a date may
//! come before a time, and a quote in a long string may be the first of the three that close it.

use super::document::Document;
use super::scalars::{Date, Offset, Time, character, float, integer, with_escapes};
use super::value::{Key, Table, Text, Value};

bistack::grammar! {
    /// TOML 1.1.0. Its actions fill the `Document`.
    #[scanner(none)]
    pub struct Toml;

    type State = Document<'input>;

    #[label("a digit")]
    class Digit('0'..='9');
    #[label("a hexadecimal digit")]
    class HexDigit(Digit, 'a'..='f', 'A'..='F');

    // ---- Lines ----

    pub toml: Table<'input> <- expression ++ newline => { state.finish()? };
    expression <- ws ((entry | table) ws)? comment?;
    entry <- pair:keyval => { state.insert(pair)? };

    #[label("a blank")]
    class WsChar(' ', '\t');
    ws <- WsChar*;
    #[label("the end of the line")]
    newline <- '\n' | "\r\n";

    #[label("text")]
    class NonEol('\t', ' '..='~', '\u{80}'..='\u{10ffff}');
    #[label("a comment")]
    comment <- '#' NonEol*;

    // ---- Keys and values ----

    keyval: (Key<'input>, Value<'input>) <- key:key ws '=' ws value:val;

    #[fork]
    #[label("a key")]
    key: Key<'input> <- simple_key ++ (ws '.' ws);
    #[label("a key")]
    simple_key: Text<'input> <- basic_string | literal_string | name:text!(KeyChar+) => { name.into() };
    #[label("a key")]
    class KeyChar('a'..='z', 'A'..='Z', Digit, '-', '_');

    #[label("a value")]
    val: Value<'input>
        <- text:string => { Value::String(text) }
         | truth:boolean => { Value::Boolean(truth) }
         | items:array => { Value::Array(items) }
         | table:inline_table => { Value::Table(table) }
         | date_time
         | number:float => { Value::Float(number) }
         | number:integer => { Value::Integer(number) };

    boolean: bool <- "true" => { true } | "false" => { false };

    // ---- Strings ----

    string: Text<'input> <- ml_basic_string | basic_string | ml_literal_string | literal_string;

    #[label("text")]
    class Unescaped(NonEol - ('"' | '\\'));
    basic_string: Text<'input>
        <- '"' first:text!(Unescaped*) rest:(escaped text!(Unescaped*))* '"' => { with_escapes(first, &rest) };
    #[label("an escape")]
    escaped: char
        <- "\\\"" => { '"' }
         | "\\\\" => { '\\' }
         | "\\b" => { '\x08' }
         | "\\e" => { '\x1b' }
         | "\\f" => { '\x0c' }
         | "\\n" => { '\n' }
         | "\\r" => { '\r' }
         | "\\t" => { '\t' }
         | "\\x" code:text!(HexDigit{2}) => { character(code)? }
         | "\\u" code:text!(HexDigit{4}) => { character(code)? }
         | "\\U" code:text!(HexDigit{8}) => { character(code)? };

    // The lookaheads say what the specification says in prose: a line end just after the opening quotes is no part of
    // the string, and a backslash at the end of a line takes all the white space that follows.
    ml_basic_string: Text<'input> <- "\"\"\"" (newline | !('\n' | '\r')) body:ml_basic_body "\"\"\"" => { body.into() };
    #[fork]
    ml_basic_body: String <- first:mlb_content? rest:(mlb_quotes mlb_content)* last:mlb_quotes? => {
        let mut body = first.unwrap_or_default();
        body.extend(rest.iter().flat_map(|(quotes, content)| [quotes, content.as_str()]));
        body + last.unwrap_or("")
    };
    #[inline]
    mlb_quotes: &'input str <- text!('"'{1,2});
    mlb_content: String <- characters:mlb_char+ => { characters.into_iter().flatten().collect() };
    mlb_char: Option<char>
        <- plain:Unescaped => { Some(plain) }
         | meant:escaped => { Some(meant) }
         | newline => { Some('\n') }
         | '\\' ws newline (WsChar | newline)* !(WsChar | '\n' | '\r') => { None };

    #[label("text")]
    class LiteralChar(NonEol - '\'');
    literal_string: Text<'input> <- '\'' body:text!(LiteralChar*) '\'' => { body.into() };

    ml_literal_string: Text<'input> <- "'''" (newline | !('\n' | '\r')) body:ml_literal_body "'''" => {
        if body.contains('\r') { body.replace("\r\n", "\n").into() } else { body.into() }
    };
    #[fork]
    ml_literal_body: &'input str <- text!(mll_content* ('\''{1,2} mll_content+)* '\''{0,2});
    #[inline]
    mll_content <- LiteralChar | newline;

    // ---- Numbers ----

    integer: i64
        <- digits:text!(dec_int) => { integer(digits, 10)? }
         | "0x" digits:text!(digits<HexDigit>) => { integer(digits, 16)? }
         | "0o" digits:text!(digits<'0'..='7'>) => { integer(digits, 8)? }
         | "0b" digits:text!(digits<'0'..='1'>) => { integer(digits, 2)? };
    dec_int <- sign? (Digit | '1'..='9' ('_'? Digit)+);
    digits<Allowed> <- Allowed ('_'? Allowed)*;
    #[inline]
    sign <- '+' | '-';

    float: f64 <- spelling:text!(dec_int (exp | frac exp?) | sign? ("inf" | "nan")) => { float(spelling)? };
    frac <- '.' digits<Digit>;
    exp <- nocase!("e") sign? digits<Digit>;

    // ---- Dates and times ----

    #[fork]
    date_time: Value<'input>
        <- date:full_date time_delim time:partial_time offset:time_offset => {
             Value::OffsetDateTime(date, time, offset)
         }
         | date:full_date time_delim time:partial_time => { Value::LocalDateTime(date, time) }
         | date:full_date => { Value::LocalDate(date) }
         | time:partial_time => { Value::LocalTime(time) };
    time_delim <- nocase!("t") | ' ';

    full_date: Date <- year:text!(Digit{4}) '-' month:two_digits '-' day:two_digits => {
        Date::new(year.parse()?, month, day)?
    };
    partial_time: Time
        <- hour:two_digits ':' minute:two_digits (':' second:two_digits fraction:('.' text!(Digit+))?)? => {
            Time::new(hour, minute, second.unwrap_or(0), fraction.flatten().unwrap_or(""))?
        };
    time_offset: Offset
        <- nocase!("z") => { Offset::UTC }
         | side:text!(sign) hours:two_digits ':' minutes:two_digits => { Offset::new(side == "-", hours, minutes)? };
    two_digits: u8 <- digits:text!(Digit{2}) => { digits.parse()? };

    // ---- Arrays and tables ----

    // The ABNF has these lists as right recursion, which would count each item as a level of nesting.
    array: Vec<Value<'input>> <- '[' items:separated<val> ']';
    inline_table: Table<'input> <- '{' pairs:separated<keyval> '}' => { Table::inline(pairs)? };
    #[inline]
    separated<Item>: Vec<Item>
        <- ws_comment_newline mut items:(Item ws_comment_newline ',' ws_comment_newline)*
           last:(Item ws_comment_newline)? => {
            items.extend(last);
            items
        };
    ws_comment_newline <- (WsChar | comment? newline)*;

    #[label("a table")]
    table <- std_table | array_table;
    std_table <- '[' ws path:key ws ']' => { state.open_table(path)? };
    array_table <- "[[" ws path:key ws "]]" => { state.append_table(path)? };
}
