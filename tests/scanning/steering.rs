//! The calls that give no value, in grammars whose actions steer the scanner.

use bistack::grammar;
use std::collections::HashSet;

#[test]
fn they_take_what_parse_takes_where_actions_steer_a_guard() {
    grammar! {
        struct Typedefs;
        type State = HashSet<&'input str>;
        skip ' '+;
        token Name <- 'a'..='z'+;
        token TypeName <- Name if { state.contains(text) };
        pub items <- item*;
        item <- "type" name:Name ";" => { state.insert(name); } | TypeName Name ";";
    }
    let text = "type t; t x;";
    assert_eq!(Typedefs::items(&mut HashSet::new()).tree(text).unwrap().token_at(8).unwrap().name(), "TypeName");
    assert!(Typedefs::items(&mut HashSet::new()).recover_tree(text).1.is_empty());
    assert!(Typedefs::items(&mut HashSet::new()).trace(text).error().is_none());
    assert_eq!(Typedefs::items(&mut HashSet::new()).recover_tree("type t t x;").1.len(), 1);
}

#[derive(Default)]
struct Counts {
    length: usize,
    noted: usize,
    records: usize,
}

#[test]
fn or_a_hook_or_a_block_that_reads_on() {
    grammar! {
        struct Counted;
        type State = Counts;
        token Length: () <- '0'..='9' => { state.length = text.parse()? };
        token Body <- ':' read_on! { Some(state.length) };
        pub records <- (Length Body)*;
    }
    assert_eq!(Counted::records(&mut Counts::default()).tree("2:ab1::").unwrap().root().children().count(), 4);

    grammar! {
        struct Relayed;
        type State = Counts;
        skip ' ' -> { state.noted = state.records };
        token "x" -> { if state.noted > 0 { scanner.set_kind(token!("y")) } };
        pub pair <- first "y";
        first <- "x" => { state.records += 1 };
    }
    assert!(Relayed::pair(&mut Counts::default()).tree("x x").is_ok());
}

#[test]
fn no_action_runs_where_none_can_change_a_token() {
    grammar! {
        struct Apart;
        type State = Counts;
        skip ' ' -> { state.records += 10 };
        token Body <- ':' read_on! { Some(state.length) };
        pub record <- Body => { state.records += 1 };
    }
    let mut counts = Counts { length: 1, ..Counts::default() };
    Apart::record(&mut counts).tree(" :a").unwrap();
    assert_eq!(counts.records, 10);
}
