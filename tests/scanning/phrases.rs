//! `find_iter`, held to trying `parse` on each substring.

use crate::{Random, jumble};
use bistack::{BottomUp, Entry, ErrorKind, Language, Parser, Searchable, grammar};
use std::ops::Range;

/// Whether `text` parses, and begins and ends with a token.
fn is_phrase<R: Entry<Language: BottomUp + for<'i> Language<Input = str, State<'i> = ()>>>(
    parser: Parser<R>,
    text: &str,
) -> bool {
    parser.tree(text).is_ok_and(|tree| {
        let mut leaves = tree.root().leaves();
        leaves.next().is_some_and(|first| first.is_token() && leaves.next_back().is_none_or(|last| last.is_token()))
    })
}

/// Compares on random texts of `pieces`. The long ones repeat a stretch, so that what is remembered gets used.
#[track_caller]
pub fn agrees<R: Entry<Language: for<'i> Searchable<Input = str, State<'i> = ()>>>(parser: Parser<R>, pieces: &[&str]) {
    let (mut random, mut found) = (Random::new(pieces.len() as u64), 0);
    for round in 0..260 {
        let mut text = jumble(&mut random, pieces, 14);
        if round % 20 == 0 {
            let stretch = jumble(&mut random, pieces, 3);
            text = stretch.repeat(100 / stretch.len().max(1)) + &text + &jumble(&mut random, pieces, 2).repeat(8);
        }
        let cuts: Vec<_> = (0..=text.len()).filter(|&at| text.is_char_boundary(at)).collect();
        let mut expected: Vec<Range<usize>> = Vec::new();
        for &start in &cuts {
            if expected.last().is_none_or(|last| last.end <= start) {
                let mut spans = cuts.iter().rev().filter(|&&end| end > start).map(|&end| start..end);
                expected.extend(spans.find(|span| is_phrase(parser, &text[span.clone()])));
            }
        }
        assert_eq!(parser.find_iter(&text).map(|phrase| phrase.span()).collect::<Vec<_>>(), expected, "in {text:?}");
        found += expected.len();
    }
    assert!(found > 30, "only {found} phrases were there to find");
}

grammar! {
    struct Sums;
    skip ' '+;
    skip "/*" ('a' | '1' | ' ')* "*/";
    token Number: f64 <- '1'+ ('.' '1'+)? ('e' '+' '1')? => { text.parse()? };
    token Name <- ('a' | 'e' | 'é')+;
    precedence { left "+" "/"; left "*"; right "**"; }
    pub sum <- sum ("+" | "*" | "/" | "**") sum | "(" sum ** "," ")" | Number | Name;
    pub statement <- sum ";" | "a" sum "ee";
}

const SUMS: [&str; 16] = ["1", "1", ".", "e", "+", "a", "é", "*", "/", "/*", " ", "(", ")", ",", ";", "ee"];

#[test]
fn tokens_that_are_cut_or_overshoot() {
    agrees(Sums::sum(), &SUMS);
    agrees(Sums::statement(), &["1", "+", "a", ";", "(", ")", "ee", " ", "**"]);
}

#[test]
fn the_nfa_and_modes() {
    grammar! {
        #[scanner(nfa)]
        struct Quoted;
        token Name <- ('a' | 'é')+ ('-' 'a'+)*;
        #[push(string)]
        token "<";
        mode string {
            token Text <- 'a'+;
            #[pop]
            token ">";
        }
        pub list <- (Name | "<" Text? ">") ++ "-";
    }
    agrees(Quoted::list(), &["a", "é", "-", "<", ">", "<a>"]);
}

#[test]
fn context_rules() {
    grammar! {
        struct Contexts;
        skip ' ';
        pub rules <- rule+ ".";
        rule <- 'a' ":" 'a'* &('a' ":" | ".");
        pub ended <- item+;
        item <- 'a' 'b'* &('a' | EOI);
        pub ranges <- ('1' | dash)+ ";";
        '1' dash '1' <- '1' '-' '1';
        pub marked <- "(" 'b'* mark;
        "(" 'b'* mark <- "(" 'b'* "!";
    }
    agrees(Contexts::rules(), &["a", "a:", ":", ".", " "]);
    agrees(Contexts::ended(), &["a", "b", " ", "."]);
    agrees(Contexts::ranges(), &["1", "1", "-", ";"]);
    agrees(Contexts::marked(), &["(", "b", "!"]);
}

#[test]
fn rewriting_rules_and_empty_rules() {
    grammar! {
        struct Abc;
        pub word <- 'a' 'b' 'c' | 'a' word B 'c';
        'b' B <- 'b' 'b';
        'c' B <- B 'c';
    }
    agrees(Abc::word(), &["a", "b", "c", "abc", "aabbcc", "bbcc"]);
    grammar! {
        struct Brackets;
        pub all <- one*;
        one <- '(' all ')' | sign 'a';
        sign <- '-'?;
    }
    agrees(Brackets::all(), &["(", ")", "a", "-", "x"]);
}

#[test]
fn actions_run_only_on_what_is_found() {
    grammar! {
        struct Pairs;
        type State = Vec<u8>;
        token Number: u8 <- '0'..='9'+ => { text.parse().inspect(|&number| state.push(number))? };
        pub pair: (u8, Range<usize>) <- "(" a:Number "," b:Number ")" => { (a + b, span) };
    }
    let (text, mut seen) = ("(1,2 (3,4)\n é(999,1) (5,6)", Vec::new());
    let found: Vec<_> =
        Pairs::pair(&mut seen).find_iter(text).map(|own| (own.line(), own.column(), own.into_value())).collect();
    assert_eq!(found, [(1, 6, (7, 5..10)), (2, 11, (11, 22..27))]);
    assert_eq!(seen, [3, 4, 5, 6]);
    let error = Pairs::pair(&mut seen).find_iter(text).results().find_map(Result::err).unwrap();
    assert_eq!((error.span(), error.line(), error.column()), (15..18, 2, 4));
}

/// Each of these would take hours if it were quadratic.
#[test]
fn long_near_misses_take_linear_time() {
    const N: usize = 60_000;
    let nested = "(".repeat(N) + "1" + &")".repeat(N);
    for text in
        ["(".repeat(N), nested, "1+".repeat(N), "1**".repeat(N), "1".repeat(N), "1/*".to_owned() + &"1".repeat(N)]
    {
        assert_eq!(Sums::statement().find_iter(&text).count(), 0);
    }
    assert_eq!(Sums::statement().find_iter(&"(1,".repeat(N)).count(), 0);
    let error = Sums::sum().find_iter(&("(".repeat(N) + &")".repeat(N))).results().next().unwrap().unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::TooDeep { .. }));
}
