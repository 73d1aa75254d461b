//! `parse_prefix`.

use crate::message;
use bistack::ErrorKind;

/// Holds `parse_prefix` to `parse` of each start, on all texts of up to `$length` characters. Each token is one character.
macro_rules! agrees_with_parse {
    ($entry:path, $alphabet:literal, $length:literal) => {
        let mut texts = vec![String::new()];
        for _ in 0..$length {
            texts = texts.iter().flat_map(|text| $alphabet.chars().map(move |next| format!("{text}{next}"))).collect();
            for text in &texts {
                let ends = (0..=text.len()).rev().filter(|&end| !text[..end].ends_with(' '));
                let mut sentences = ends.filter_map(|end| {
                    let mut actions = Vec::new();
                    $entry(&mut actions).parse(&text[..end]).ok().map(|()| (end, actions))
                });

                let mut actions = Vec::new();
                let end = $entry(&mut actions).parse_prefix(text).ok().map(|((), end)| end);
                assert_eq!(
                    (end, actions),
                    sentences.next().map_or((None, vec![]), |(end, all)| (Some(end), all)),
                    "{text:?}"
                );
            }
        }
    };
}

type Spans = Vec<std::ops::Range<usize>>;

#[test]
fn it_is_the_longest_start_that_parses_and_no_other_action_runs() {
    bistack::grammar! {
        struct Sums;
        type State = Spans;
        skip ' ';
        token One: () <- '1' => { state.push(span) };
        pub sum <- sum "+" atom => { state.push(span) } | atom;
        atom <- One | "(" sum ")" => { state.push(span) };
    }
    agrees_with_parse!(Sums::sum, "1+() ?", 4);

    bistack::grammar! {
        #[fork]
        struct Palindromes;
        type State = Spans;
        pub even <- "a" even "a" => { state.push(span) } | "b" even "b" => { state.push(span) } | ();
    }
    agrees_with_parse!(Palindromes::even, "ab?", 6);

    bistack::grammar! {
        #[scanner(contextual)]
        struct Modes;
        type State = Spans;
        #[push(inside)] token "<";
        mode inside { #[pop] token ">"; token "a"; }
        pub items <- (item => { state.push(span) })*;
        item <- "<" | ">" | "a" &("a" | ">") | "b" !"b" ("a" | "b");
    }
    agrees_with_parse!(Modes::items, "<>ab", 5);
}

bistack::grammar! {
    struct Calls;
    skip ' '+;
    token Number: u8 <- '0'..='9'+ => { text.parse()? };
    pub call: usize <- Number => { 0 } | callee:call "(" arguments:call ** "," ")" => { callee + arguments.len() };
}

#[test]
fn the_prefix_may_end_far_before_the_parser_stops() {
    let text = format!("1(2) ({} 999", "3,".repeat(1_000));
    assert_eq!(Calls::call().parse_prefix(&text).unwrap(), (1, 4));
}

#[test]
fn errors_are_those_of_parse() {
    assert_eq!(message(Calls::call().parse_prefix(" )")), "1:2: unexpected `)`; expected Number");
    assert!(matches!(Calls::call().parse_prefix("999 x").unwrap_err().kind(), ErrorKind::Action(_)));
    let deep = "1(".repeat(50) + &")".repeat(50);
    assert!(matches!(Calls::call().max_depth(9).parse_prefix(&deep).unwrap_err().kind(), ErrorKind::TooDeep { .. }));
}

#[test]
fn it_scans_one_token_past_where_a_sentence_could_go_and_each_token_once() {
    bistack::grammar! {
        struct Counted;
        type State = usize;
        token Letter <- 'a'..='z' -> { *state += 1 };
        pub pair <- Letter Letter;
    }
    let mut scanned = 0;
    assert_eq!(Counted::pair(&mut scanned).parse_prefix("abcdefgh").unwrap(), ((), 2));
    assert_eq!(scanned, 3);
}

#[test]
fn a_last_lookahead_sees_what_really_follows() {
    bistack::grammar! {
        #[scanner(none)]
        struct Letters;
        class Letter('a'..='z');
        pub keyword <- "if" !Letter;
        pub whole <- "if" EOI;
        pub callee <- "f" peek!('(');
        pub kind: u8 <- "f" peek!('(') => { 1 } | "f" !'(' => { 2 };
    }
    let end = |result: Result<((), usize), _>| result.ok().map(|((), end)| end);
    assert_eq!(
        ["iffy", "if(", "if?", "if"].map(|text| end(Letters::keyword().parse_prefix(text))),
        [None, Some(2), Some(2), Some(2)]
    );
    assert_eq!(["if junk", "if"].map(|text| end(Letters::whole().parse_prefix(text))), [None, Some(2)]);
    assert_eq!(["f(", "f?", "f"].map(|text| end(Letters::callee().parse_prefix(text))), [Some(1), None, None]);
    assert_eq!(["f(", "fx", "f"].map(|text| Letters::kind().parse_prefix(text).unwrap()), [(1, 1), (2, 1), (2, 1)]);

    bistack::grammar! {
        #[fork]
        struct Statements;
        skip ' ';
        pub list: usize <- all:statement* => { all.len() };
        pub file <- all;
        all <- statement* EOI;
        statement <- "go" (";" | EOI);
    }
    let prefixes = ["go; go ", "go; go ?", "go; go go"].map(|text| Statements::list().parse_prefix(text).unwrap());
    assert_eq!(prefixes, [(2, 6), (1, 3), (1, 3)]);
    assert_eq!(["go; ", "go; ?"].map(|text| end(Statements::file().parse_prefix(text))), [Some(3), None]);
}

#[test]
fn a_hook_that_fails_where_the_sentence_could_go_on_is_an_error() {
    bistack::grammar! {
        struct Numbers;
        skip ' ';
        skip '\t' -> { return Err("a tab".into()) };
        token Number <- '0'..='9'+ -> { text.parse::<u8>()?; };
        pub list <- Number+;
        pub one <- Number;
    }
    assert_eq!(Numbers::list().parse_prefix("1 2 ;").unwrap().1, 3);
    assert_eq!(Numbers::list().parse_prefix("1 999 2 ;").unwrap_err().span(), 2..5);
    assert_eq!(Numbers::list().parse_prefix("1\t2").unwrap_err().span(), 1..2);
    assert_eq!(["1 999", "1\t2"].map(|text| Numbers::one().parse_prefix(text).unwrap().1), [1, 1]);
}
