//! Errors of rules that are written in characters.

use crate::message;
use crate::support::random::Random;
use bistack::grammar;

grammar! {
    #[scanner(none)]
    struct Lists;
    pub list <- "(" item* ")";
    item <- ANY - ('(' | ')' | '"' | '\'') | '"' (ANY - '"')* '"' | '\'' (ANY - '\'')* '\'' | list;
}

#[test]
fn only_the_sets_of_the_open_rules_are_expected_and_the_closer_is_named() {
    let mut random = Random::new(6);
    for _ in 0..300 {
        let mut text = String::from("(");
        let mut quote = None;
        for _ in 0..random.below(8) {
            let character = random.pick(&['a', '(', '"', '\'', ' ']);
            text.push(character);
            quote = match quote {
                None if matches!(character, '"' | '\'') => Some(character),
                Some(open) if open == character => None,
                _ => quote,
            };
        }
        let (set, closer) = match quote {
            Some('"') => (r#"ANY - "\"""#, r#""\"""#),
            Some(_) => (r#"ANY - "'""#, r#""'""#),
            None => (r#"ANY - ("(" | ")" | "\"" | "'")"#, r#"")""#),
        };
        let error = Lists::list().parse(&text).unwrap_err();
        assert_eq!(
            error.expected().iter().filter(|name| name.starts_with("ANY")).collect::<Vec<_>>(),
            [&set],
            "{text}"
        );
        assert!(error.to_string().contains(closer), "{text}: {error}");
    }
}

#[test]
fn the_character_that_is_refused_is_not_expected() {
    grammar! {
        #[scanner(none)]
        struct Narrowed;
        class Digit('0'..='9');
        pub first <- !'x' ANY;
        pub number <- !'0' Digit+;
        pub later <- mark ANY;
        mark <- "#" !'x';
        pub keyword <- "if" !('a'..='w') ANY*;
        pub letter <- 'a'..='w';
    }
    assert_eq!(message(Narrowed::first().parse("x")), r#"1:1: unexpected `x`; expected ANY - "x""#);
    assert_eq!(message(Narrowed::number().parse("01")), r#"1:1: unexpected `0`; expected Digit - "0""#);
    assert!(!Narrowed::later().parse("#x").unwrap_err().expected().contains(&"ANY"));
    assert_eq!(Narrowed::keyword().parse("ifa").unwrap_err().expected(), ["ANY - 'a'..='w'", "end of input"]);
    assert_eq!(message(Narrowed::letter().parse(" ")), "1:1: unexpected ` `; expected 'a'..='w'");
}
