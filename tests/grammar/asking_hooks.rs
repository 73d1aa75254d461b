//! Hooks that ask the parser and look ahead, and a scanner that keeps going.

use crate::support::engines::assert_asked_for;
use bistack::{ErrorKind, Scanner, TokenId};

fn end_statement(scanner: &mut Scanner, semicolon: TokenId) {
    scanner.insert(semicolon);
}

bistack::rules! {
    script;
    skip ' '+;
    skip '\n' -> {
        if scanner.can_take(token!(";")) && !scanner.rest().trim_start().starts_with('+') {
            end_statement(scanner, token!(";"));
        }
    };
    token "}" -> { if !scanner.can_take(token!("}")) { scanner.insert_before(token!(";")) } };
    EOI -> { if scanner.can_take(token!(";")) { scanner.insert_before(token!(";")) } };
    token Name <- 'a'..='z'+;

    pub statements: String <- all:statement* => { all.concat() };
    statement: String
        <- names:Name ++ "+" ";" => { names.join("+") + ";" }
         | "{" inner:statements "}" => { format!("{{{inner}}}") };
}

macro_rules! under {
    ($($test:ident: $(#[$option:meta])* { $($more:tt)* })*) => {$(
        #[test]
        fn $test() {
            bistack::grammar! { $(#[$option])* struct Script; use script; $($more)* }
            assert_asked_for(stringify!($($option)*), Script::statements().__engine());
            let text = "a\n\n+ b +\nc\n{ d }\n{ e; }f";
            let whole = "a+b+c;{d;}{e;}f;";
            assert_eq!(Script::statements().parse(text).unwrap(), whole);
            assert!(Script::statements().parse("a b").is_err());
            assert_eq!(Script::statements().recover(text).0.unwrap(), whole);
            let (value, errors) = Script::statements().recover("a ? \n{ b }\nc\nd");
            assert_eq!((value.as_deref(), errors.len()), (Some("a;{b;}c;d;"), 1));

            let tree = Script::statements().tree(text).unwrap();
            assert_eq!(tree.root().text(), text);
            for size in 1..4 {
                let mut stream = Script::statements().stream();
                text.as_bytes().chunks(size).for_each(|piece| stream.feed(piece).unwrap());
                assert_eq!(stream.finish().unwrap(), whole);
            }
        }
    )*};
}

under! {
    semicolons_by_the_table: #[code(table)] {}
    semicolons_by_direct_code: #[code(direct)] {}
    semicolons_by_the_contextual_scanner: #[scanner(contextual)] {}
    semicolons_in_a_fork: #[fork] { statement <- label ("+" label)* ":" => { String::new() }; label <- Name; }
}

#[test]
fn tokens_are_put_in_around_a_match_in_order() {
    bistack::grammar! {
        struct Around;
        token A; token B; token C;
        token "x" -> { scanner.insert(token!(C)); scanner.insert_before(token!(A)); scanner.insert_before(token!(B)) };
        skip ' ' -> { scanner.insert(token!(C)); scanner.insert_before(token!(A)) };
    }
    let tokens: Vec<_> = Around::tokens("x ").map(Result::unwrap).map(|token| (token.name(), token.span())).collect();
    assert_eq!(tokens, [("A", 0..0), ("B", 0..0), ("\"x\"", 0..1), ("C", 1..1), ("A", 1..1), ("C", 2..2)]);
}

bistack::grammar! {
    struct Colours;
    skip (' ' | '\n')+;
    token Word <- 'a'..='z'+ -> { if text == "no" { return Err("refused".into()) } };
    token "&&";
    token Quoted <- '"' 'a'..='z'* '"';
    token Raw <- '#' read_on! { rest.find('#').map(|end| end + 1) };
    #[push(inside)] token "<";
    mode inside { #[pop] token ">"; }
}

fn coloured(text: &str) -> Vec<String> {
    let show = |item: Result<bistack::Token, bistack::Error>| match item {
        Ok(token) => token.text().to_owned(),
        Err(error) => format!("{}:{}[{}]", error.line(), error.column(), &text[error.span()]),
    };
    Colours::tokens(text).keep_going().map(show).collect()
}

#[test]
fn a_scanner_that_keeps_going_has_one_error_for_each_stretch() {
    assert_eq!(
        coloured("a ?é? b\n&x \"c\nno d?"),
        ["a", "1:3[?é?]", "b", "2:1[&]", "x", "2:4[\"]", "c", "3:1[no]", "d", "3:5[?]"]
    );
    assert_eq!(coloured("? #a b"), ["1:1[?]", "1:3[#a b]"]);
    assert_eq!(coloured("<a><"), ["<", "1:2[a]", ">", "<", "1:5[]"]);

    let first = Colours::tokens("? a").next().unwrap().unwrap_err();
    assert!(matches!(first.kind(), ErrorKind::InvalidToken));
    assert_eq!(Colours::tokens("? a").count(), 1);
}
