//! Forks beside each other feature: guards, hooks, scanners, trees, streams, recovery and search.

use crate::support::derive::all_texts;
use bistack::{ErrorKind, grammar};
use std::fmt::Debug;

grammar! {
    #[fork(first)]
    struct Tangle;
    skip ' '+;
    pub items: Vec<String> <- item+;
    item: String
        <- "a" => { "a".into() }
         | "(" all:item* ")" => { format!("({})", all.join(" ")) }
         | text:text!("(" "a"* ")") "." => { format!("<{text}>") }
         | nothing first:item "." second:item => { format!("[{first} {second}]") };
    nothing <- () | nothing;
}

/// All of a result that does not depend on the path.
fn outcome<T: Debug>(result: Result<T, bistack::Error>) -> String {
    format!("{result:?}")
}

#[test]
fn all_paths_agree_with_parse() {
    for text in all_texts(&['a', '(', ')', '.'], 5) {
        let parsed = outcome(Tangle::items().parse(&text));
        let is_sentence = parsed.starts_with("Ok");

        let mut stream = Tangle::items().stream();
        let fed = text.bytes().try_for_each(|byte| stream.feed(&[byte]));
        assert_eq!(outcome(fed.and_then(|()| stream.finish())), parsed, "`{text}`");

        assert_eq!(Tangle::items().tree(&text).is_ok(), is_sentence, "`{text}`");
        assert_eq!(Tangle::items().trace(&text).error().is_none(), is_sentence, "`{text}`");

        if text.len() < 5 {
            let (value, errors) = Tangle::items().recover(&text);
            assert!(value.is_some() && errors.is_empty() == is_sentence, "`{text}`: {errors:?}");
            assert!(!is_sentence || outcome(Ok(value.unwrap())) == parsed, "`{text}`");
        }
    }
}

#[test]
fn a_search_finds_the_longest_stretches_that_parse() {
    for text in all_texts(&['a', '(', ')', '.'], 4).into_iter().chain(["((a).a.(a.)a".into()]) {
        let mut wanted = Vec::new();
        let mut start = 0;
        while start < text.len() {
            let end = (start + 1..=text.len()).rfind(|&end| Tangle::items().parse(&text[start..end]).is_ok());
            wanted.extend(end.map(|end| start..end));
            start = end.unwrap_or(start + 1);
        }
        let found: Vec<_> = Tangle::items().find_iter(&text).map(|phrase| phrase.span()).collect();
        assert_eq!(found, wanted, "`{text}`");
    }
}

#[test]
fn a_tree_is_that_of_the_winner_and_has_its_skips() {
    let tree = Tangle::items().tree("( a ) . a").unwrap();
    let items: Vec<_> = tree.root().children().filter(|node| node.name() == "item").map(|node| node.text()).collect();
    assert_eq!(items, ["( a ) . a"]);
    assert_eq!(tree.root().leaves().map(|leaf| leaf.text()).collect::<String>(), "( a ) . a");
}

#[test]
fn a_stream_keeps_the_text_that_a_fork_has_read_and_no_more() {
    grammar! {
        #[fork]
        struct Sums;
        skip ' '+;
        token Word: usize <- 'a'..='z'+ => { text.matches('x').count() };
        pub total: usize <- () => { 0 } | total:total line:line => { total + line };
        line: usize <- all:once+ "." => { all.iter().sum() } | all:twice+ "!" => { all.iter().sum() };
        once: usize <- Word;
        twice: usize <- word:Word => { word * 2 };
    }

    let line = format!("x{} ", "a".repeat(60)).repeat(8) + "!";
    let mut stream = Sums::total().max_buffer(2_000).stream();
    line.repeat(50).as_bytes().chunks(7).try_for_each(|piece| stream.feed(piece)).unwrap();
    assert_eq!(stream.finish().unwrap(), 800);

    let endless = Sums::total().max_buffer(2_000).stream().feed(&"x ".repeat(2_000));
    assert!(matches!(endless.unwrap_err().kind(), ErrorKind::BufferFull { .. }));
}

grammar! {
    #[fork]
    struct Lines;
    skip ' '+;
    pub lines: Vec<&'static str> <- line*;
    pub guarded: Vec<&'static str> <- (line | ERROR ";" => { "error" })*;
    line: &'static str <- low+ "." ";" => { "low" } | high+ "!" "!" ";" => { "high" };
    low <- "a" | "(" low ")";
    high <- "a" | "(" high ")";
}

#[test]
fn a_repair_may_go_on_with_any_reading() {
    let many = "a ".repeat(300);
    for (text, wanted) in
        [(format!("{many} (a ! ! ; a . ;"), ["high", "low"]), (format!("{many} ) . ; a ! ! ;"), ["low", "high"])]
    {
        let (value, errors) = Lines::lines().recover(&text);
        assert_eq!((value.unwrap(), errors.len()), (wanted.to_vec(), 1), "{errors:?}");
    }
}

#[test]
fn an_error_alternative_is_taken_from_inside_a_fork() {
    let (value, errors) = Lines::guarded().recover("a . ; a (a ; a ! ! ;");
    assert_eq!((value.unwrap(), errors.len()), (vec!["low", "error", "high"], 1));
}

#[test]
fn guards_and_hooks_see_each_action_that_no_fork_can_hold_back() {
    #[derive(Default)]
    struct Seen {
        types: Vec<char>,
        /// How many types there were as each name was scanned.
        scans: Vec<usize>,
        uses: usize,
    }
    grammar! {
        #[fork]
        struct Types;
        type State = Seen;
        token Name <- 'a'..='z' -> { state.scans.push(state.types.len()) };
        token Type <- Name if { state.types.iter().any(|&name| text.starts_with(name)) };
        pub all: Vec<&'static str> <- line*;
        line: &'static str
            <- names:defined+ "." => { state.types.extend(names); "defines" }
             | used+ "!" => { "uses" }
             | Type "?" => { "asks" };
        defined: char <- name:Name => { name.chars().next().unwrap() };
        used <- Name => { state.uses += 1 };
    }

    let mut seen = Seen::default();
    assert_eq!(Types::all(&mut seen).parse("aab.a?c!").unwrap(), ["defines", "asks", "uses"]);
    assert_eq!((seen.scans, seen.uses), (vec![0, 0, 0, 3, 3], 1));
}

#[test]
fn the_contextual_scanner_tries_the_tokens_of_every_reading() {
    grammar! {
        #[fork]
        #[scanner(contextual)]
        struct Soft;
        skip ' ';
        token Name <- 'a'..='z'+;
        pub item: &'static str <- one ":" "as" Name "." => { "one" } | other ":" Name "to" ">" ">" => { "other" } | ">>" => { "" };
        one <- "#";
        other <- "#";
    }

    assert_eq!(Soft::item().parse("# : as to .").unwrap(), "one");
    assert_eq!(Soft::item().parse("# : to to >>").unwrap(), "other");
}

#[test]
fn the_tokens_of_another_lexer_keep_their_values() {
    enum Token {
        Text(String),
        Up,
        Down,
    }
    grammar! {
        #[fork]
        struct Cases;
        type Token = Token;
        token Text: String = Token::Text(value) => { value };
        token Up = Token::Up;
        token Down = Token::Down;
        pub all: Vec<String> <- (all:upper+ Up => { all.concat() } | all:lower+ Down => { all.concat() })*;
        upper: String <- text:Text => { text.to_uppercase() };
        lower: String <- text:Text => { text.to_lowercase() };
    }

    let text = "aB^cDe_";
    let token = |(at, name)| match name {
        '^' => (Token::Up, at..at + 1),
        '_' => (Token::Down, at..at + 1),
        _ => (Token::Text(name.into()), at..at + 1),
    };
    assert_eq!(Cases::all().parse_tokens(text, text.char_indices().map(token)).unwrap(), ["AB", "cde"]);
}

grammar! {
    /// `list` can be inside itself over the same text. Its action names `state`, so a trial must confirm each token.
    #[fork(first)]
    struct Cyclic;
    type State = usize;
    pub list <- "a" | list tail => { *state += 1 };
    tail <- () | word => { *state += 10 } | tail ">";
    word <- "b"+ => { *state += 100 };
}

#[test]
fn a_trial_does_not_take_a_rule_that_may_be_empty_for_empty() {
    for text in ["ab", "a>>", "ab>b"] {
        assert_eq!(Cyclic::list(&mut 0).parse(text).map_err(|error| error.to_string()), Ok(()), "{text}");
        assert!(Cyclic::list(&mut 0).recover(text).1.is_empty(), "{text}");
    }
}
