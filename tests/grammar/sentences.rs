//! `sentences` and `sentence_from`, with each feature of a grammar.

use crate::support::random::Random;
use std::collections::BTreeSet;

/// Takes 200 sentences of up to `$max_len` bytes, all of which must parse, and tries `sentence_from` too.
macro_rules! sentences {
    ($parser:expr, $max_len:expr) => {{
        let all: Vec<_> = $parser.sentences(1).max_len($max_len).take(200).collect();
        assert_eq!(all.len(), 200);
        for text in &all {
            assert!(text.len() <= $max_len && $parser.parse(text).is_ok(), "{text:?}");
        }
        assert!(all.iter().any(|text| text.len() > $max_len / 2), "{all:?}");

        for bytes in [&[][..], &[0; 9], &[255; 9], b"any bytes at all"] {
            let text = $parser.sentence_from(bytes).unwrap();
            assert!($parser.parse(&text).is_ok(), "{text:?}");
        }
        all
    }};
}

bistack::grammar! {
    struct Lets;
    skip ' '+;
    skip '#' ('a'..='z')* '\n';
    token Name <- ('i' | 'f' | 'n')+;
    token Byte: u8 <- '0'..='9'+ => { text.parse()? };
    precedence { nonassoc "<"; left "-"; }

    pub statements <- (Name Name "=" expr ";" | "if" expr "in" !"if" statements "fi" | ERROR ";")*;
    expr <- expr "<" expr | expr "-" expr | "(" expr ")" | Name "--"? | Byte;
    pub nested <- "(" nested ")" | "=";
}

#[test]
fn keywords_precedence_lookaheads_and_the_actions_of_tokens_are_respected() {
    let all = sentences!(Lets::statements(), 120).concat();
    assert!(["<", "--", "if", "#", "("].iter().all(|piece| all.contains(piece)));
}

#[test]
fn a_seed_always_gives_the_same_sentences() {
    let first = |seed| Lets::statements().sentences(seed).max_len(40).take(3).collect::<Vec<_>>();
    assert_eq!(first(7), ["", "nfinifn iif=i;i f=n;", "ni n#\n=((93)<27);"]);
    assert_ne!(first(7), first(8));
}

#[test]
fn fewer_bytes_give_shorter_sentences() {
    let mut random = Random::new(1);
    let totals = [0, 4, 16, 64].map(|count| {
        let mut length = || {
            let bytes: Vec<u8> = (0..count).map(|_| random.below(256) as u8).collect();
            Lets::statements().sentence_from(&bytes).unwrap().len()
        };
        (0..50).map(|_| length()).sum::<usize>()
    });
    assert!(totals[0] == 0 && totals.is_sorted_by(|less, more| less < more), "{totals:?}");
}

#[test]
fn depth_costs_no_stack_and_keeps_to_the_limit() {
    let deep = || Lets::nested().max_depth(usize::MAX).sentence_from(&[127; 100_000]).unwrap();
    let text = std::thread::Builder::new().stack_size(128 << 10).spawn(deep).unwrap().join().unwrap();
    assert!(text.matches('(').count() > 20_000);
    sentences!(Lets::nested().max_depth(20), 60);
}

#[test]
fn a_small_language_is_covered_exactly() {
    bistack::grammar! {
        #[scanner(none)]
        struct Brackets;
        pub balanced <- ("(" balanced ")" | "é")*;
    }
    let mut words = vec![String::new()];
    for index in 0..(1..=6).map(|length| 3usize.pow(length - 1)).sum() {
        words.extend(["(", ")", "é"].map(|next| words[index].clone() + next));
    }
    words.retain(|word| word.len() <= 6 && Brackets::balanced().parse(word).is_ok());

    let made: BTreeSet<_> = Brackets::balanced().sentences(0).max_len(6).take(10_000).collect();
    assert_eq!(made, words.into_iter().collect());
}

#[test]
fn contexts_and_rewriting_rules_are_respected() {
    bistack::grammar! {
        struct Contexts;
        skip ' '+;
        token Name <- 'a'..='z'+;
        pub rules <- rule*;
        rule <- Name ":" Name* &(Name ":" | EOI);
        pub gaps <- (Name | gap)*;
        gap: ();
        Name gap Name <- Name "_" Name;
    }
    sentences!(Contexts::rules(), 200);
    assert!(sentences!(Contexts::gaps(), 100).concat().contains('_'));

    bistack::grammar! {
        struct Abc;
        pub word <- 'a' 'b' 'c' | 'a' word B 'c';
        'b' B <- 'b' 'b';
        'c' B <- B 'c';
    }
    sentences!(Abc::word(), 24);
}

#[test]
fn forks_and_operators_give_no_ambiguous_text() {
    bistack::grammar! {
        #[fork]
        #[allow(deprecated)]
        struct Forked;
        token Name <- 'a'..='z';
        pub sum <- sum "+" sum | "(" Name ** "," ")" "=>" Name | "(" sum ")" | level;
        #[operators(tightest_first)]
        level <- "-" level | level "*" level | #[nonassoc] level "<" level | Name;
    }
    sentences!(Forked::sum(), 40);

    bistack::grammar! {
        #[fork(first)]
        struct Cyclic;
        pub list <- list list | list | "a" | ();
    }
    sentences!(Cyclic::list(), 8);
}

#[test]
fn every_method_and_scanner_has_sentences() {
    bistack::grammar! {
        #[method(top_down, k = 3)]
        struct TopDown;
        pub list <- (one "x" "y" | other "x" "z")*;
        one <- "a";
        other <- "a";
    }
    sentences!(TopDown::list(), 60);

    bistack::grammar! {
        #[method(trie)]
        #[scanner(nfa)]
        #[bytes]
        struct Trie;
        token High <- (ANY - ('\0'..='\x7f'))+;
        pub list <- "[" list "]" | High;
    }
    assert!(sentences!(Trie::list(), 60).iter().any(|bytes| str::from_utf8(bytes).is_err()));

    bistack::grammar! {
        #[scanner(contextual)]
        struct Contextual;
        skip "_";
        token Name <- ('i' | 'f')+;
        pub list <- ("if" Name Name)*;
    }
    sentences!(Contextual::list(), 60);
}

#[test]
fn modes_and_tokens_that_read_on_are_written() {
    bistack::grammar! {
        struct Strings;
        skip ' '+;
        token Name <- unicode!(Greek)+;
        token Raw <- "/*" read_on! { rest.find("*/").map(|at| at + 2) };
        #[push(string)] token "\"";
        #[pop] token "}";
        mode string {
            token Text <- (ANY - ('"' | '{'))+;
            #[push(main)] token "{";
            #[pop] token "\"";
        }
        pub values <- (Name | Raw | "\"" (Text | "{" values "}")* "\"")*;
    }
    let all = sentences!(Strings::values(), 200).concat();
    assert!(all.contains("*/") && all.contains('{'));
}

#[test]
fn hooks_and_guards_see_a_state_of_their_own() {
    bistack::grammar! {
        struct Types;
        type State = Vec<String>;
        skip ' '+;
        token Name <- 'a'..='z'+;
        token Type <- Name if { state.iter().any(|name| name == text) };
        token "!" -> { scanner.insert(token!(Mark)) };
        token Mark;
        pub items <- (definition | "*" Type | "!" Mark)*;
        definition <- "+" name:Name ";" => { state.push(name.to_owned()) };
    }
    let all = sentences!(Types::items(&mut vec!["t".to_owned()]), 100).concat();
    assert!(all.contains('*') && all.contains('!'));

    let mut state = Vec::new();
    assert_eq!(Types::items(&mut state).sentences(0).take(20).count(), 20);
    assert!(state.is_empty());
}

#[test]
fn a_state_that_borrows_the_input_starts_from_its_default() {
    bistack::grammar! {
        struct Distinct;
        type State = BTreeSet<&'input str>;
        token Name <- 'a'..='z';
        pub names <- (name:Name => { state.insert(name).then_some(()).ok_or("twice")? })*;
    }
    sentences!(Distinct::names(&mut BTreeSet::new()), 12);

    // A grammar whose state has a default for one lifetime only must still compile.
    struct Last<'a>(&'a str);
    #[allow(clippy::derivable_impls, reason = "a derived one would hold for every lifetime")]
    impl Default for Last<'static> {
        fn default() -> Self {
            Last("")
        }
    }
    bistack::grammar! {
        struct Keeping;
        type State = Last<'input>;
        pub word <- word:"a" => { state.0 = word };
    }
    assert!(Keeping::word(&mut Last::default()).parse("a").is_ok());
}

#[test]
fn actions_that_cannot_refuse_a_text_do_not_run() {
    bistack::grammar! {
        struct Quotients;
        token Number: u8 <- '0'..='9'+ => { text.parse()? };
        pub quotient: u8 <- left:quotient "/" right:Number => { left / right } | Number;
    }
    assert!(Quotients::quotient().sentences(0).take(100).any(|text| text.contains("/0/")));
}

#[test]
fn they_end_where_there_are_none() {
    bistack::grammar! {
        #[allow(unused)]
        struct Barren;
        token Name <- 'a'..='z'+;
        pub endless <- "(" endless ")";
        pub refused <- Name+ => { Err("never")? };
        pub long <- "0"{30};
    }
    assert_eq!(Barren::endless().sentences(0).next(), None);
    assert_eq!(Barren::refused().sentences(0).max_len(4).next(), None);
    assert_eq!(Barren::endless().sentence_from(b"abc"), None);
    assert_eq!(Barren::long().sentences(0).max_len(29).next(), None);
    assert_eq!(Barren::long().sentences(0).max_len(usize::MAX).next(), Some("0".repeat(30)));
}
