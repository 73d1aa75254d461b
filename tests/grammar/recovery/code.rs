//! Hooks, guards and actions under recovery.

use super::repairs_of;
use bistack::{ErrorKind, grammar};

#[derive(Default)]
pub struct Layout {
    brackets: usize,
    widths: Vec<usize>,
    /// The text of each bracket that a hook has seen.
    seen: String,
}

grammar! {
    pub struct Indented;
    type State = Layout;
    skip ' '+;
    token Name <- 'a'..='z'+;
    token Indent;
    token Dedent;
    token Newline <- '\n' ' '* -> {
        let width = text.len() - 1;
        if state.brackets > 0 {
            scanner.skip();
        } else if width > state.widths.last().copied().unwrap_or(0) {
            state.widths.push(width);
            scanner.set_kind(token!(Indent));
        } else {
            while state.widths.pop_if(|open| *open > width).is_some() { scanner.insert(token!(Dedent)); }
        }
    };
    token "(" -> { state.brackets += 1; state.seen += text; };
    token ")" -> { state.brackets = state.brackets.saturating_sub(1); state.seen += text; };

    pub program: usize <- all:statement* => { all.len() };
    statement <- Name "=" expr Newline | "if" expr ":" Indent statement+ Dedent;
    expr <- Name | Name "(" expr ** "," ")";
}

/// How many statements there are, the repairs of each error, and the brackets that hooks have seen.
fn indented(text: &str) -> (Option<usize>, Vec<String>, String) {
    let mut layout = Layout::default();
    let (value, errors) = Indented::program(&mut layout).recover(text);
    (value, errors.iter().map(repairs_of).collect(), layout.seen)
}

#[test]
fn an_inserted_bracket_runs_its_hook_and_the_line_end_after_it_counts_again() {
    let rest = "if a:\n  b = g(a,\n    a)\n  c = b\nd = c\n".repeat(12);
    assert_eq!(indented(&format!("a = f(x, y\n{rest}")), (Some(25), vec!["insert `)`".into()], "()".repeat(13)));
    assert_eq!(indented("if a:\n  b = f(x\nc = d\n"), (Some(2), vec!["insert `)`".into()], "()".into()));
}

#[test]
fn a_deleted_bracket_has_no_effect() {
    assert_eq!(indented("a = ( f(x)\nb = c\n"), (Some(2), vec!["delete `(`".into()], "()".into()));
    assert_eq!(indented("a ( = x\nb = c\n"), (Some(2), vec!["delete `(`".into()], String::new()));
    // This one could have come where it stands, and the error shows only at the next token.
    assert_eq!(indented("if x ( :\n  b = c\n").0, Some(1));
    assert_eq!(indented("a = f(g(x))) \nb = c\n").2, "(())");
}

#[test]
fn a_block_that_should_not_have_opened_is_one_error() {
    let (value, repairs, _) = indented("if a:\n  b = c\n     d = e\n  f = g\nh = i\n");
    assert_eq!((value, repairs.len()), (Some(2), 1), "{repairs:?}");
}

grammar! {
    struct Typedefs;
    type State = Vec<&'input str>;
    skip ' ';
    token Name <- 'a'..='z'+;
    token TypeName <- Name if { state.contains(&text) };

    pub items: Vec<&'static str> <- (item ";")*;
    item: &'static str
        <- "type" name:Name => { state.push(name); "type" }
         | "fail" => { Err("failed")? }
         | TypeName "*" Name => { "declaration" }
         | TypeName Name Name => { "pair" }
         | Name "*" Name => { "product" };
}

#[test]
fn no_guard_is_asked_about_a_token_that_is_put_in() {
    for text in ["type t; x * ; x * y;", "type a; x * ; x * y;"] {
        let (value, errors) = Typedefs::items(&mut Vec::new()).recover(text);
        assert_eq!((value, errors.len()), (Some(vec!["type", "product", "product"]), 1), "{text}: {errors:?}");
    }
}

#[test]
fn a_word_that_was_taken_for_a_type_is_a_name_again_where_it_must_be() {
    grammar! {
        struct Members;
        type State = Vec<&'input str>;
        skip ' ';
        token Name <- 'a'..='z'+;
        token TypeName <- Name if { state.contains(&text) };

        pub items: usize <- all:(item ";")* => { all.len() };
        item <- "type" name:Name => { state.push(name) } | "(" TypeName ")" | TypeName | Name "." "1";
    }
    let text = format!("(x); {}", "x.1; (x); ".repeat(10));
    let (value, errors) = Members::items(&mut Vec::new()).recover(&text);
    assert_eq!((value, errors.len()), (Some(21), 1), "{errors:?}");
}

#[test]
fn guards_see_the_actions_after_one_that_has_failed() {
    let (value, errors) = Typedefs::items(&mut Vec::new()).recover("fail; type t; t x y; t x y;");
    assert_eq!((value, errors.iter().map(ToString::to_string).collect()), (None, vec!["1:1: failed".to_owned()]));
}

#[test]
fn a_failed_hook_makes_up_no_data() {
    grammar! {
        struct Bytes;
        token Number: u8 <- '0'..='9'+ -> { text.parse::<u8>()?; } => { text.parse()? };
        pub list: Vec<u8> <- Number ++ ",";
    }
    let (value, errors) = Bytes::list().recover("1,300,2");
    assert_eq!((value, errors.len(), errors[0].span()), (None, 1, 2..5));
    assert!(matches!(errors[0].kind(), ErrorKind::Action(_)));
}

grammar! {
    struct Settings;
    skip ' '+;
    token Name <- 'a'..='z'+ -> { if text == "hook" { Err("a hook objects")? } };
    token Byte: u8 <- '0'..='9'+ => { text.parse()? };

    pub lines: Vec<String> <- line*;
    line: String
        <- name:Name "=" value:sum ";" => { if name == "line" { Err("a line objects")? } format!("{name}{value}") }
         | bad:ERROR ";" => { if bad == "worse" { Err("the alternative objects")? } format!("<{bad}>") };
    sum: u8
        <- Byte
         | "(" terms:(term:sum => { term.checked_sub(1).ok_or("too small")? })+ ")" => { terms[0] }
         | a:sum "+" b:Byte => { a.checked_add(b).ok_or("too large")? };
}

#[test]
fn failed_code_inside_an_error_alternative_takes_it() {
    for bad in ["b = 300", "b = 200 + 100 + 1", "line = 2", "hook = 2", "b = (1 0 1) + 1"] {
        let (value, errors) = Settings::lines().recover(&format!("a = 1; {bad}; c = 3;"));
        assert_eq!(value, Some(vec!["a1".into(), format!("<{bad}>"), "c3".into()]), "{errors:?}");
        assert!(matches!(&errors[..], [only] if matches!(only.kind(), ErrorKind::Action(_))), "{errors:?}");
    }
    let (value, errors) = Settings::lines().recover("worse; a = 1;");
    assert_eq!((value, errors.len()), (None, 2));
}

enum Lexeme {
    Plus,
    Open,
    Close,
    Number(u32),
}

#[derive(Debug)]
struct OddDigit;

grammar! {
    struct Sum;
    type Token = Lexeme;
    token Plus = Lexeme::Plus;
    token "(" = Lexeme::Open;
    token ")" = Lexeme::Close;
    token Number: u32 = Lexeme::Number(value) => { value };

    pub sum: u32 <- terms:(Number | "(" inner:sum ")" => { inner }) ++ Plus => { terms.iter().sum() };
}

fn lex(text: &str) -> impl Iterator<Item = (Result<Lexeme, OddDigit>, std::ops::Range<usize>)> {
    let lexeme = |character: char| match character {
        '+' => Ok(Lexeme::Plus),
        '(' => Ok(Lexeme::Open),
        ')' => Ok(Lexeme::Close),
        _ => character.to_digit(8).map(Lexeme::Number).ok_or(OddDigit),
    };
    text.char_indices()
        .filter(|(_, character)| *character != ' ')
        .map(move |(at, character)| (lexeme(character), at..at + 1))
}

#[test]
fn the_tokens_of_another_lexer_are_repaired_and_none_with_a_value_is_put_in() {
    let recover = |text| {
        let (value, errors) = Sum::sum().recover_tokens(text, lex(text));
        (value, errors.iter().map(repairs_of).collect::<Vec<_>>())
    };
    assert_eq!(recover("1 + (2 + 3)"), (Some(6), vec![]));
    assert_eq!(recover("1 + (2 + 3"), (Some(6), vec!["insert `)`".into()]));
    assert_eq!(recover("(1) (2) + 3 + 4 +"), (Some(10), vec!["insert Plus".into(), "delete `+`".into()]));
    assert_eq!(recover("").0, None);
    assert_eq!(Sum::sum().recover_tokens("", lex("1 + + 2")).0, Some(3));
}

#[test]
fn the_error_of_another_lexer_is_kept() {
    let error = Sum::sum().parse_tokens("1+9", lex("1+9")).unwrap_err();
    assert_eq!((error.span(), error.lexer_error()), (2..3, Some("OddDigit")));
    assert!(error.to_string().starts_with("1:3: invalid token `9`: OddDigit; expected"), "{error}");

    let (value, errors) = Sum::sum().recover_tokens("1+9 2", lex("1+9 2"));
    assert_eq!((value, errors[0].lexer_error()), (Some(3), Some("OddDigit")));
}

#[test]
fn the_error_of_another_lexer_need_not_be_debug() {
    struct Mute;
    let error = Sum::sum().parse_tokens("9", lex("9").map(|(token, span)| (token.map_err(|_| Mute), span)));
    assert_eq!(error.unwrap_err().lexer_error(), Some("Mute"));

    let worded = || lex("9").map(|(token, span)| (token.map_err(|_| "no digit"), span));
    assert_eq!(Sum::sum().parse_tokens("9", worded()).unwrap_err().lexer_error(), None);
    let described = Sum::sum().parse_tokens("9", worded().map(bistack::Described)).unwrap_err();
    assert_eq!(described.lexer_error(), Some("\"no digit\""));
    assert_eq!(Sum::sum().tree_tokens("9", worded()).unwrap_err().lexer_error(), described.lexer_error());
}

#[test]
fn a_tree_over_another_lexer_holds_every_byte() {
    let text = " 1 + (2) ";
    let tree = Sum::sum().tree_tokens(text, lex(text)).unwrap();
    assert_eq!(
        tree.root().leaves().map(|leaf| leaf.text()).collect::<Vec<_>>(),
        [" ", "1", " ", "+", " ", "(", "2", ")", " "]
    );
    assert!(matches!(Sum::sum().tree_tokens("1", lex("1+2")).unwrap_err().kind(), ErrorKind::InvalidToken));
}

grammar! {
    /// The guard reads what the hook of its own token has just written.
    struct Counted;
    type State = usize;
    skip ' '+;
    token Word <- 'a'..='z'+ -> { *state += 1; };
    token Second <- Word if { state.is_multiple_of(2) };
    pub pairs <- (Word Second)*;
}

#[test]
fn a_guard_sees_the_hook_of_its_own_token() {
    assert!(Counted::pairs(&mut 0).parse("a b c d").is_ok());
    assert!(Counted::pairs(&mut 0).recover("a b c d").1.is_empty());
}

grammar! {
    /// The fork opens and closes at the `;`, and the action of its winner decides what the next word is.
    #[fork(first)]
    struct Declared;
    type State = bool;
    token Word <- 'a'..='z'+;
    token Known <- Word if { *state };
    pub uses <- head ";" Known;
    head <- declaration | mention;
    declaration <- "!" => { *state = true };
    mention <- "!";
}

#[test]
fn a_guard_sees_the_actions_of_a_fork_that_one_token_opens_and_closes() {
    assert!(Declared::uses(&mut false).parse("!;a").is_ok());
    assert!(Declared::uses(&mut false).recover("!;a").1.is_empty());
}
