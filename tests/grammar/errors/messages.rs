//! The words of errors: labels, long lists, what is left open, and the errors of hooks.

use crate::message;
use bistack::grammar;

#[test]
fn a_label_works_on_anything_and_is_listed_once() {
    grammar! {
        struct Labels;
        #[label("a number")] token Decimal <- '0'..='9'+;
        #[label("a number")] token Hex <- "0x" '0'..='9'+;
        pub numbers <- Decimal | Hex;

        #[label("a sign")] class Additive("+", "-");
        #[label("a sign")] class Multiplicative("*", "/");
        pub signs <- Additive | Multiplicative;

        #[label("a value")] truth <- "true" | "false";
        #[label("a value")] nothing <- "nil" | "none";
        #[inline] #[label("a value")] unsure <- "maybe" | "?"? numbers;
        pub values <- truth | nothing | unsure;

        #[label("an arrow")] token "->";
        #[label("a list")] list<X> <- "[" X "]" | "(" X ")";
        pub others <- "->" | list<"x">;
    }
    assert_eq!(Labels::numbers().parse("").unwrap_err().expected(), ["a number"]);
    assert_eq!(Labels::signs().parse("").unwrap_err().expected(), ["a sign"]);
    assert_eq!(Labels::values().parse("").unwrap_err().expected(), ["a value"]);
    assert_eq!(Labels::others().parse("").unwrap_err().expected(), ["a list", "an arrow"]);
}

grammar! {
    struct Script;
    skip (' ' | '\n')+;
    token Name <- 'a'..='z'+;
    token Quoted <- '\'' (ANY - ('\'' | '\n'))* '\'';
    #[push(string)] token "\"";
    mode string { token Text <- (ANY - ('"' | '\n'))+; #[pop] token "\""; }
    precedence { left "||" "&&" "==" "!=" "===" "!==" "<" ">" "<=" ">=" "+" "-" "*" "/"; }

    pub items <- item*;
    item <- Name "=" expr ";" | "in" Name "{" item* "}" | "while" expr "do" item* "end";
    expr <- expr ("||" | "&&" | "==" | "!=" | "===" | "!==" | "<" | ">" | "<=" | ">=" | "+" | "-" | "*" | "/") expr
          | "(" expr ")" | "[" expr ** "," "]" | "\"" Text? "\"" | Quoted | Name;
}

#[test]
fn a_long_list_is_summed_up_and_names_what_would_close_the_construct() {
    assert_eq!(message(Script::items().parse("a = (b c);")), "1:8: unexpected `c`; expected \")\" or an operator");
    assert_eq!(message(Script::items().parse("a = b c")), "1:7: unexpected `c`; expected \";\" or an operator");
    assert_eq!(message(Script::items().parse("while b c")), "1:9: unexpected `c`; expected \"do\" or an operator");
    assert_eq!(Script::items().parse("a = b c").unwrap_err().expected().len(), 15);
}

#[test]
fn an_error_points_at_what_it_leaves_open() {
    // The opener is the token after the `^`.
    let cases = [
        "a = ^(b + (c) ",
        "a = (b + ^[c, [d]);",
        "a = ^(b;",
        "in a { a = b; } in b ^{ in c { a = (b); } a = b; a = b;",
        "^while a do while b do end a = b;",
        "a = (^\"text",
        "a = (^\"text\n\");",
        "a = (^'text\n');",
        "a = (b + + c);",
        "in a { a = b; } a = ",
    ];
    for case in cases {
        let text = case.replace('^', "");
        let start = |error: &bistack::Error| error.opened_at().map(|opener| opener.start);
        assert_eq!(start(&Script::items().parse(&text).unwrap_err()), case.find('^'), "{case}");
        assert_eq!(start(&Script::items().recover(&text).1[0]), case.find('^'), "{case}");
    }
}

#[test]
fn render_shows_the_line_of_the_opener() {
    let text = format!("in outer {{\n{}", "  in inner { a = (b); }\n".repeat(9));
    let rendered = Script::items().parse(&text).unwrap_err().render("f", &text);
    let lines = ["  --> f:11:1", "   |", " 1 | in outer {", "   |          - opened here", "11 |", "   | ^"];
    assert_eq!(rendered.lines().skip(1).collect::<Vec<_>>(), lines);
}

#[test]
fn a_hook_can_place_its_error() {
    grammar! {
        struct Escapes;
        token Text <- '"' (ANY - '"')* '"' -> {
            if let Some(at) = text.find('\\') {
                scanner.blame(span.start + at..span.start + at + 2);
                return Err("no such escape".into());
            }
        };
        token "!" -> { scanner.blame(std::ops::Range { start: 40, end: 30 }); Err("far off")? };
        pub texts <- (Text | "!")*;
    }
    assert_eq!(Escapes::texts().parse(r#""a""b\q""#).unwrap_err().span(), 5..7);
    assert_eq!(Escapes::texts().recover(r#""a""b\q""#).1[0].span(), 5..7);
    // A span that ends inside a character, or beyond the input, is made to fit.
    assert_eq!(Escapes::texts().parse(r#""\é""#).unwrap_err().span(), 1..4);
    assert_eq!(Escapes::texts().parse("!").unwrap_err().span(), 1..1);
}
