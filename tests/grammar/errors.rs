//! The errors of `parse`.

mod blame;
mod characters;
mod messages;
mod modes;

use crate::message;
use bistack::{ErrorKind, grammar};

grammar! {
    struct Nest;
    skip (' ' | '\n' | '\r')+;
    token Name <- ('a'..='z' | 'é')+;
    token Number <- '0'..='9'+ ('.' '0'..='9'+)?;
    pub list <- "[" item ** "," "]";
    item <- list | Name | "(" sum ")";
    sum <- sum "+" Number | Number;
}

#[test]
fn an_error_has_its_position_and_what_was_expected() {
    let error = Nest::list().parse("[a,\r\n é b]").unwrap_err();
    assert_eq!((error.span(), error.line(), error.column()), (9..10, 2, 4));
    assert!(matches!(error.kind(), ErrorKind::UnexpectedToken));
    assert_eq!(error.expected(), ["\",\"", "\"]\""]);
    assert_eq!(message(Nest::list().parse("[a ?]")), "1:4: invalid token `?`; expected \",\" or \"]\"");
}

#[test]
fn only_an_input_that_stops_short_is_incomplete() {
    for (text, is_incomplete) in
        [("[(1+", true), ("[(1+)", false), ("[(1.", true), ("[a.", false), ("", true), ("[] a", false)]
    {
        assert_eq!(Nest::list().parse(text).unwrap_err().is_incomplete(), is_incomplete, "{text}");
    }
}

#[test]
fn depth_is_limited_and_length_is_not() {
    let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
    Nest::list().parse(&nested(10_000)).unwrap();
    let error = Nest::list().parse(&nested(10_001)).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::TooDeep { limit: 10_000, .. }));
    assert_eq!(error.to_string(), "1:10001: nesting is deeper than the limit of 10000; `.max_depth(n)` raises it");
    Nest::list().max_depth(200_000).parse(&nested(200_000)).unwrap();
    let flat = format!("[{}({}1)]", "a,".repeat(20_000), "1+".repeat(20_000));
    Nest::list().max_depth(3).parse(&flat).unwrap();
}

#[test]
fn only_what_can_follow_at_that_place_is_expected() {
    grammar! {
        struct Places;
        pub all <- "a" item "x" | "b" item "y" | "c" item "z";
        item <- "i" "j"?;
    }
    assert_eq!(Places::all().parse("bix").unwrap_err().expected(), ["\"y\"", "\"j\""]);
}

#[test]
fn classes_and_labelled_rules_are_expected_by_name() {
    grammar! {
        struct Labels;
        class Digit('0'..='9');
        #[label("an operator")]
        class Operator("+", "-");
        pub line <- "=" sum | Digit+;
        #[label("a sum")]
        sum <- sum Operator Digit | Digit | "(" sum ")";
    }
    let expected = |text| Labels::line().parse(text).unwrap_err().expected().join(", ");
    assert_eq!(["", "=", "=(1"].map(expected), ["Digit, \"=\"", "a sum", "an operator, \")\""]);
}

#[test]
fn carets_stand_under_the_text_at_fault() {
    grammar! {
        struct Any;
        pub until <- (ANY - '!')*;
    }
    let lines = |text: &str| {
        let rendered = Any::until().parse(text).unwrap_err().render("f", text);
        rendered.lines().skip(3).map(|line| line.split_once("| ").unwrap().1.to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(lines("a\r\n\tb!c\r\nd"), ["    b!c", "     ^"]);
    assert_eq!(lines("a\r日本e\u{301}!"), ["日本e\u{301}!", "     ^"]);
    assert_eq!(lines("\u{feff}\u{1b}[m\u{202e}!"), [r"\u{1b}[m\u{202e}!", "                ^"]);
    let long = lines(&format!("{0}!{0}", "é".repeat(100_000)));
    assert_eq!(long, [format!("…{0}!{0}…", "é".repeat(50)), format!("{}^", " ".repeat(51))]);
    assert!(Any::until().parse("ab!").unwrap_err().render("f", "é").starts_with("error: invalid token `!`"));
}
