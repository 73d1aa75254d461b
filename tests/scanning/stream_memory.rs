//! What a stream lets go of.

use crate::{Random, jumble};
use bistack::grammar;

grammar! {
    struct Log;
    type State = usize;
    token Word <- 'a'..='z'+;
    pub grouped <- (key:Word "=" value:Word "\n" => { *state += key.len() + value.len() })*;
    pub borrowing <- record*;
    record <- pair:pair "\n" => { *state += pair.0.len() + pair.1.len() };
    pair: (&'input str, &'input str) <- Word "=" Word;
}

#[test]
fn a_repeated_group_that_names_the_state_runs_as_each_round_ends() {
    let mut total = 0;
    Log::grouped(&mut total).max_buffer(32).parse_reader("ab=cd\n".repeat(1_000).as_bytes()).unwrap();
    assert_eq!(total, 4_000);
}

#[test]
fn text_is_let_go_once_no_value_borrows_it() {
    let mut total = 0;
    let mut stream = Log::borrowing(&mut total).max_buffer(32).stream();
    // Each piece ends inside a record.
    stream.feed("ab=c").unwrap();
    (0..1_000).for_each(|_| stream.feed("d\nab=c").unwrap());
    stream.feed("d\n").unwrap();
    stream.finish().unwrap();
    assert_eq!(total, 4_004);
}

grammar! {
    struct Mixed;
    type State = Vec<String>;
    type Error = String;
    skip ' ' | '\n';
    token Word: &'input str <- ('a'..='z' | 'é')+ => { if text == "no" { return Err("word".into()) } text };
    token Number: u8 <- '0'..='9'+ => { text.parse().map_err(|_| "number")? };

    pub count: usize <- () => { 0 } | count:count line:line => { state.push(line); count + 1 };
    line: String
        <- at:position!("(") number:Number words:words all:text!(")" ";"?) => { format!("{at:?} {number} {words:?} {all}") }
         | key:key ":" value:Word => { format!("{key}:{value}") };
    words: Vec<&'input str> <- words:Word* => { if words.len() == 3 { return Err("three".into()) } words };
    key: &'input str <- Word &":";
}

#[test]
fn actions_that_wait_give_the_values_and_errors_of_parse() {
    let good = ["(1 a é)", "(2);", "a:b ", "\n", "(3 b\n) ;"];
    let bad = ["(1 a b c)", "(1 a b c;", "(300)", "(1 no ?", "(1 a", "a:no", ""];
    let mut random = Random::new(6);
    for _ in 0..400 {
        let text = jumble(&mut random, &good, 20) + random.pick(&bad) + &jumble(&mut random, &good, 2);
        let (mut expected_log, mut log) = (Vec::new(), Vec::new());
        let expected = Mixed::count(&mut expected_log).parse(&text);

        let mut stream = Mixed::count(&mut log).max_buffer(40).stream();
        let fed = text.as_bytes().chunks(1 + random.below(30)).try_for_each(|piece| stream.feed(piece));
        let result = fed.and_then(|()| stream.finish());
        assert_eq!((result, log), (expected, expected_log), "{text:?}");
    }
}

#[test]
fn the_action_that_uses_up_a_borrowing_value_can_steer_the_scanner() {
    grammar! {
        struct Typedefs;
        type State = std::collections::HashSet<String>;
        skip ' ';
        token Name <- 'a'..='z'+;
        token TypeName <- Name if { state.contains(text) };
        pub items <- item*;
        item <- "type" name:name ";" => { state.insert(name.into()); } | TypeName name ";";
        name: &'input str <- Name;
    }
    let text = format!("type t; {}type u; u y;", "t x;".repeat(1_000));
    Typedefs::items(&mut Default::default()).max_buffer(16).parse_reader(text.as_bytes()).unwrap();

    // Here the first name is still alive when the guard has to know it.
    grammar! {
        struct Early;
        type State = std::collections::HashSet<String>;
        skip ' ';
        token Name <- 'a'..='z'+;
        token TypeName <- Name if { state.contains(text) };
        pub length: usize <- name:name TypeName => { name.len() };
        name: &'input str <- name:Name ";" => { state.insert(name.into()); name };
    }
    assert_eq!(Early::length(&mut Default::default()).parse_reader("ab; ab".as_bytes()).unwrap(), 2);
}

const ARROW: &str = "->";

grammar! {
    struct Peeking;
    type State = Vec<String>;
    skip ' ' | '-' | '>' | 'é';
    token "a" -> { state.push(scanner.peek(1).into()) };
    token "b" -> { state.push(scanner.peek(ARROW.len()).into()); state.push(scanner.peek(0).into()) };
    token Run <- 'c'+ -> { state.push(scanner.peek(text.len() + 1).into()) };
    token "d" -> { let length = state.len(); let next = scanner.peek(length); state.push(next.into()) };
    pub all <- ("a" | "b" | Run | "d")*;
}

#[test]
fn a_hook_that_peeks_sees_whole_characters_and_waits_only_for_those() {
    let mut seen = Vec::new();
    Peeking::all(&mut seen).parse("aéb-écc a").unwrap();
    assert_eq!(seen, ["é", "-é", "", " a", ""]);

    let mut random = Random::new(7);
    for pieces in [&["a", "b", "cc ", "->", "é"][..], &["a", "d", "é"]] {
        let text = jumble(&mut random, pieces, 300);
        let (mut expected, mut seen) = (Vec::new(), Vec::new());
        Peeking::all(&mut expected).parse(&text).unwrap();

        // How far the hook of `d` peeks is not known before it runs.
        let mut stream = Peeking::all(&mut seen).max_buffer(if text.contains('d') { 1_000 } else { 12 }).stream();
        text.as_bytes().chunks(1).for_each(|piece| stream.feed(piece).unwrap());
        stream.finish().unwrap();
        assert_eq!(seen, expected);
    }
}

#[test]
fn a_function_that_is_passed_a_lookout_sees_all_the_rest() {
    fn note(scanner: &bistack::Lookout, seen: &mut Vec<String>) {
        seen.push(scanner.rest().into());
    }
    grammar! {
        struct Passing;
        type State = Vec<String>;
        token "a" -> { if scanner.can_take(token!("a")) { note(scanner, state) } };
        pub all <- "a"*;
    }
    let mut seen = Vec::new();
    let mut stream = Passing::all(&mut seen).stream();
    (0..3).for_each(|_| stream.feed("a").unwrap());
    stream.finish().unwrap();
    assert_eq!(seen, ["aa", "a", ""]);
}
