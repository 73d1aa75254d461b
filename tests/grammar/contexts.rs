//! Context rules.

use crate::message;
use bistack::grammar;

#[test]
fn a_right_context_is_matched_and_not_consumed() {
    grammar! {
        struct Words;
        class Alnum(Digit('0'..='9'), Letter(Capital('A'..='Z'), Small('a'..='z')));
        class Blank(' ', '\t', '\r', '\n');
        pub words: Vec<String> <- (identifier Blank+)*;
        identifier: String;
        identifier Blank <- name:text!(Letter Alnum*) Blank => { name.to_owned() };
    }
    assert_eq!(Words::words().parse("a1  Bc\n").unwrap(), ["a1", "Bc"]);
    assert_eq!(message(Words::words().parse("ab")), "1:3: unexpected end of input; expected Alnum or Blank");
}

#[test]
fn a_context_of_two_tokens_ends_rules_that_have_no_semicolon() {
    #[derive(Debug, PartialEq)]
    struct Rule<'a> {
        head: &'a str,
        body: Vec<&'a str>,
    }
    grammar! {
        struct Yacc;
        skip ' '+;
        token Ident <- 'a'..='z'+;
        pub rules: Vec<Rule<'input>> <- rule*;
        rule: Rule<'input> <- head:Ident ":" body:Ident* &(Ident ":" | EOI) => { Rule { head, body } };
    }
    let rules = Yacc::rules().parse("a: b c  d:  e: f").unwrap();
    let rule = |head, body: &[&'static str]| Rule { head, body: body.to_vec() };
    assert_eq!(rules, [rule("a", &["b", "c"]), rule("d", &[]), rule("e", &["f"])]);
}

#[test]
fn bindings_in_contexts_are_references_to_values_that_stay() {
    #[derive(Debug, PartialEq)]
    struct Owned(u32);
    grammar! {
        struct Gaps;
        skip ' ';
        token N: Owned <- '0'..='9'+ => { Owned(text.parse()?) };
        pub filled: Vec<Owned> <- (N | gap)*;
        gap: Owned;
        N gap N <- before:N "_" after:N => { Owned((before.0 + after.0) / 2) };
        N gap <- before:N "=" => { Owned(before.0) };
        gap <- "#" &(all:N+ ";") => { Owned(all.iter().map(|n| n.0).sum()) };
        pub summed: (Owned, Vec<Owned>) <- gap N+ ";";
    }
    assert_eq!(Gaps::filled().parse("2 _ 6 _ 10 =").unwrap(), [2, 4, 6, 8, 10, 10].map(Owned));
    assert_eq!(Gaps::summed().parse("# 1 2 3;").unwrap(), (Owned(6), vec![Owned(1), Owned(2), Owned(3)]));
    assert!(Gaps::filled().parse("_ 6").is_err());
}

#[test]
fn a_last_eoi_is_a_context() {
    grammar! {
        struct File;
        pub file: usize <- items:"a"* EOI => { items.len() };
    }
    assert_eq!(File::file().parse("aaa").unwrap(), 3);
}

#[test]
fn a_token_that_is_a_context_gets_its_value_once_and_first_under_either_kind_of_code() {
    macro_rules! logged {
        ($code:ident, $text:expr) => {{
            grammar! {
                #[code($code)]
                struct G;
                type State = Vec<String>;
                skip ' ';
                token Number: u8 <- '0'..='9'+ => { state.push(text.to_owned()); text.parse()? };
                pub list: Vec<u8> <- item*;
                item: u8 <- n:signed &(Number | "-" | EOI) => { state.push(format!("item {n}")); n };
                signed: u8 <- Number &(Number | "-" | EOI) | "-" n:signed &(Number | "-" | EOI) => { !n };
            }
            let mut log = Vec::new();
            (G::list(&mut log).parse($text).map_err(|error| error.to_string()), log)
        }};
    }
    let (values, log) = logged!(direct, "1 -2 3");
    assert_eq!((values, log.join(",")), (Ok(vec![1, 253, 3]), "1,item 1,2,3,item 253,item 3".into()));
    for text in ["1 -2 3", "--1 2 -", "1 2 300 4", ""] {
        assert_eq!(logged!(direct, text), logged!(table, text));
    }
}
