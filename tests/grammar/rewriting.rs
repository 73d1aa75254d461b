//! Rules with any head, and the budget of steps.

use crate::message;
use bistack::{ErrorKind, grammar};

/// All texts over `letters` of up to `length`.
fn texts(letters: &str, length: usize) -> Vec<String> {
    let longer = |texts: &Vec<String>| {
        Some(texts.iter().flat_map(|text| letters.chars().map(move |next| format!("{text}{next}"))).collect())
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(length + 1).flatten().collect()
}

grammar! {
    struct Abc;
    pub s <- 'a' 'b' 'c' | 'a' s B 'c';
    'c' B <- B 'c';
    'b' B <- 'b' 'b';
}

#[test]
fn abc_and_the_copy_grammar_accept_exactly_their_languages() {
    grammar! {
        struct Copy;
        pub s <- 'a' A s | 'b' B s | 'm';
        A 'a' <- 'a' A;  A 'b' <- 'b' A;  B 'a' <- 'a' B;  B 'b' <- 'b' B;
        A 'm' <- 'm' 'a';  B 'm' <- 'm' 'b';
    }
    let accepted: Vec<_> = texts("abc", 9).into_iter().filter(|text| Abc::s().parse(text).is_ok()).collect();
    assert_eq!(accepted, ["abc", "aabbcc", "aaabbbccc"]);
    for text in texts("abm", 7) {
        let is_copy = text.split_once('m').is_some_and(|(first, second)| first == second);
        assert_eq!(Copy::s().parse(&text).is_ok(), is_copy, "{text}");
    }
}

#[test]
fn a_left_context_can_be_a_rule() {
    grammar! {
        struct After;
        pub s <- c a;
        c <- 'c';
        'c' a <- 'c' 'x';
    }
    After::s().parse("cx").unwrap();
}

#[test]
fn values_are_carried_by_name() {
    #[derive(Debug, PartialEq)]
    struct Owned(u32);
    grammar! {
        struct Moves;
        class Name(Word, Caps);
        skip ' ';
        token N: Owned <- '0'..='9'+ => { Owned(text.parse()?) };
        token Word <- 'a'..='z'+;
        token Caps <- 'A'..='Z'+;

        pub swapped: (Owned, &'input str) <- "(" N Name ")";
        "(" n:N w:Name <- "<" w:Name n:N;

        pub gathered: (Vec<Owned>, &'input str) <- "=" all Word;
        all: Vec<Owned>;
        "=" ns:all w:Word <- "[" w:Word ns:N* "]";
    }
    assert_eq!(Moves::swapped().parse("( 1 a )").unwrap(), (Owned(1), "a"));
    assert_eq!(Moves::swapped().parse("< AB 2 )").unwrap(), (Owned(2), "AB"));
    assert_eq!(Moves::gathered().parse("[ x 1 2 ]").unwrap(), (vec![Owned(1), Owned(2)], "x"));
}

#[test]
fn a_context_of_rules_and_repetitions_looks_any_distance_ahead() {
    grammar! {
        struct Arrow;
        skip ' ';
        token Name <- 'a'..='z';
        pub expr: &'input str <- lambda names ")" "=>" Name => { "function" } | tuple names ")" ";" => { "tuple" };
        lambda <- "(" &(names ")" "=>");
        tuple <- "(" &(names ")" ";");
        names <- Name ** ",";
    }
    assert_eq!(Arrow::expr().parse("(a, b, c) => a").unwrap(), "function");
    assert_eq!(Arrow::expr().parse("(a, b, c);").unwrap(), "tuple");
}

#[test]
fn the_budget_names_the_rule_that_is_going_round() {
    let text = ["a", "b", "c"].map(|letter| letter.repeat(100)).concat();
    Abc::s().parse(&text).unwrap();
    let error = Abc::s().max_steps(2_000).parse(&text).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::OutOfSteps { limit: 2_000, rule: r#""c" B <- B "c""#, .. }), "{error}");
}

#[test]
fn a_text_that_grows_for_ever_ends_in_an_error() {
    grammar! {
        #[prefer(first)]
        struct Grows;
        'a' 'b' 'b' <- 'a' 'b';
        pub s <- 'a' 'b'* 'c';
    }
    assert!(message(Grows::s().parse("abc")).contains(r#"`"a" "b" "b" <- "a" "b"` is still going"#));
}
