//! JSON with the rules of RFC 8259, in which the blanks between two marks may belong to either.

use crate::heat::Heat;
use pest::Parser;

bistack::grammar! {
    #[scanner(none)]
    #[fork(first)]
    pub struct Json;

    class Digit('0'..='9');
    class HexDigit(Digit, 'a'..='f', 'A'..='F');

    pub json_text <- ws value ws;
    begin_array <- ws '[' ws;
    begin_object <- ws '{' ws;
    end_array <- ws ']' ws;
    end_object <- ws '}' ws;
    name_separator <- ws ':' ws;
    value_separator <- ws ',' ws;
    ws <- (' ' | '\t' | '\n' | '\r')*;

    value <- false_name | null_name | true_name | object | array | number | string;
    false_name <- "false";
    null_name <- "null";
    true_name <- "true";

    object <- begin_object (member (value_separator member)*)? end_object;
    member <- string name_separator value;
    array <- begin_array (value (value_separator value)*)? end_array;

    number <- minus? int frac? exp?;
    decimal_point <- '.';
    digit1_9 <- '1'..='9';
    e <- 'e' | 'E';
    exp <- e (minus | plus)? Digit+;
    frac <- decimal_point Digit+;
    int <- zero | digit1_9 Digit*;
    minus <- '-';
    plus <- '+';
    zero <- '0';

    string <- quotation_mark character* quotation_mark;
    character <- unescaped | escape ('"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't' | 'u' HexDigit{4});
    escape <- '\\';
    quotation_mark <- '"';
    unescaped <- ' '..='!' | '#'..='[' | ']'..='\u{10ffff}';
}

#[derive(pest_derive::Parser)]
#[grammar = "scannerless/rfc8259.pest"]
struct Pest;

pub fn heat(text: &str, _variant: usize) -> Result<Heat<'_>, String> {
    let mut heat = Heat::new(text.len());
    let tree = move || Json::json_text().tree(text);
    super::enter_trees(&mut heat, "bistack", tree, move || Pest::parse(Rule::document, text))?;
    Ok(heat)
}
