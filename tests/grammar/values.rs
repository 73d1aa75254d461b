//! Bindings, default values, actions and precedence.

use crate::message;
use bistack::{ErrorKind, grammar};
use std::ops::Range;

grammar! {
    /// Evaluates arithmetic.
    pub struct Calc;

    class Alnum(Digit('0'..='9'), Letter(Capital('A'..='Z'), Small('a'..='z')));
    class Blank(' ', '\t', '\r', '\n');

    skip Blank+;
    token Number: f64 <- Digit+ ('.' Digit+)? => { text.parse()? };

    precedence { left "+" "-"; left "*" "/"; right NEG; }

    pub expr: f64
        <- a:expr "+" b:expr => { a + b }
         | a:expr "-" b:expr => { a - b }
         | a:expr "*" b:expr => { a * b }
         | a:expr "/" b:expr => { a / b }
         | #[prec(NEG)] "-" a:expr => { -a }
         | "(" expr ")"
         | Number;
}

#[test]
fn precedence_has_the_meaning_of_yacc() {
    for (text, value) in
        [("2 * (3 + 4)", 14.0), ("1 + 2 * 3", 7.0), ("8 - 3 - 2", 3.0), ("-2 - -3", 1.0), ("8/2/2", 2.0)]
    {
        assert_eq!(Calc::expr().parse(text).unwrap(), value, "{text}");
    }
    grammar! {
        struct Compare;
        token Name <- 'a'..='z';
        precedence { nonassoc "<"; right "^"; }
        pub e: String <- a:e op:("<" | "^") b:e => { format!("({a}{op}{b})") } | name:Name => { name.into() };
    }
    assert_eq!(Compare::e().parse("a^b^c<d").unwrap(), "((a^(b^c))<d)");
    assert_eq!(message(Compare::e().parse("a<b<c")), "1:4: unexpected `<`; expected \"^\" or end of input");
}

grammar! {
    struct Shapes;
    skip ' '+;
    token N: u32 <- '0'..='9'+ => { text.parse()? };
    token W <- 'a'..='z'+;

    pub option: (Option<u32>, Option<&'input str>) <- N? W?;
    pub star: Vec<u32> <- "[" N* "]";
    pub counted: (Vec<u32>, Vec<&'input str>) <- N{2} W{1,3};
    pub at_least: Vec<u32> <- N{2,};
    pub separated: Vec<u32> <- N ** ",";
    pub pairs: Vec<(&'input str, u32)> <- (W "=" N) ++ ",";
    pub numbers: Vec<(u32, u32)> <- (N "=" N)*;
    pub nested: Vec<Vec<u32>> <- ("[" N* "]")*;
    pub picked: u32 <- N "," chosen:N;
    pub lifted: (Vec<u32>, Vec<Option<&'input str>>) <- (n:N ("=" w:W)?)* => { (n, w) };
    pub either: (Option<u32>, Option<&'input str>) <- (n:N | w:W) => { (n, w) };
    pub both: u32 <- (n:N | "(" n:N ")") => { n };
    pub operators: (Vec<u32>, Vec<&'input str>) <- n:N ++ op:("+" | "-") => { (n, op) };
    pub group_actions: i64 <- sign:("+" => { 1 } | "-" => { -1 } | () => { 0 }) n:N => { sign * i64::from(n) };
    pub trailing: Vec<u32> <- n:N ++ "," ","? => { n };
    pub last_apart: (Vec<u32>, u32) <- first:N* last:N => { (first, last) };
    pub grown: Vec<u32> <- mut all:grown n:N => { all.push(n); all } | () => { Vec::new() };
    pub captured: (&'input str, Range<usize>) <- "(" text!(N+) span!(W*) ")";
    pub spanned: Range<usize> <- "(" inner ")";
    inner: Range<usize> <- W N? => { span };
    pub untyped <- N W N*;
}

#[test]
fn options_and_repetitions_give_options_and_vectors() {
    assert_eq!(Shapes::option().parse("").unwrap(), (None, None));
    assert_eq!(Shapes::option().parse("1 a").unwrap(), (Some(1), Some("a")));
    assert_eq!(Shapes::star().parse("[1 2 3]").unwrap(), [1, 2, 3]);
    assert_eq!(Shapes::counted().parse("1 2 a b").unwrap(), (vec![1, 2], vec!["a", "b"]));
    assert!(Shapes::counted().parse("1 2 a b c d").is_err() && Shapes::counted().parse("1 a").is_err());
    assert_eq!(Shapes::at_least().parse("1 2 3").unwrap(), [1, 2, 3]);
    assert!(Shapes::at_least().parse("1").is_err());
    assert_eq!(Shapes::separated().parse("").unwrap(), []);
    assert_eq!(Shapes::separated().parse("1,2").unwrap(), [1, 2]);
    assert_eq!(Shapes::pairs().parse("a=1,b=2").unwrap(), [("a", 1), ("b", 2)]);
    assert_eq!(Shapes::numbers().parse("1=2 3=4").unwrap(), [(1, 2), (3, 4)]);
    assert_eq!(Shapes::nested().parse("[1 2] [] [3]").unwrap(), [vec![1, 2], vec![], vec![3]]);
    Shapes::untyped().parse("1 a 2 3").unwrap();
}

#[test]
fn bindings_are_lifted_out_of_groups() {
    assert_eq!(Shapes::picked().parse("1,2").unwrap(), 2);
    assert_eq!(Shapes::lifted().parse("1=a 2").unwrap(), (vec![1, 2], vec![Some("a"), None]));
    assert_eq!(Shapes::either().parse("a").unwrap(), (None, Some("a")));
    assert_eq!(Shapes::both().parse("(4)").unwrap(), 4);
    assert_eq!(Shapes::operators().parse("1+2-3").unwrap(), (vec![1, 2, 3], vec!["+", "-"]));
    assert_eq!(["+2", "-2", "2"].map(|text| Shapes::group_actions().parse(text).unwrap()), [2, -2, 0]);
    assert_eq!(Shapes::grown().parse("1 2").unwrap(), [1, 2]);
}

#[test]
fn a_handle_that_one_symbol_cannot_predict_is_still_taken_apart() {
    assert_eq!(Shapes::trailing().parse("1,2,").unwrap(), [1, 2]);
    assert_eq!(Shapes::trailing().parse("1,2").unwrap(), [1, 2]);
    assert_eq!(Shapes::last_apart().parse("1 2 3").unwrap(), (vec![1, 2], 3));
}

#[test]
fn spans_cover_what_matched_and_no_skipped_text() {
    assert_eq!(Shapes::captured().parse("( 1  2 a b )").unwrap(), ("1  2", 7..10));
    assert_eq!(Shapes::captured().parse("( 1 )").unwrap(), ("1", 3..3));
    assert_eq!(Shapes::spanned().parse("( x   )").unwrap(), 2..3);
}

#[test]
fn an_action_fails_with_its_own_error_at_its_span() {
    #[derive(Debug, PartialEq)]
    struct Odd(u8);
    grammar! {
        struct Even;
        type Error = Odd;
        skip ' ';
        token N: u8 <- '0'..='9' => { text.parse().map_err(|_| Odd(0))? };
        pub all: Vec<u8> <- sum*;
        sum: u8 <- a:N "+" b:N => { if (a + b) % 2 == 1 { return Err(Odd(a + b)); } a + b };
    }
    assert_eq!(Even::all().parse("1+1 2+2").unwrap(), [2, 4]);
    let error = Even::all().parse("1+1 2 + 3").unwrap_err();
    assert_eq!((error.kind(), error.span()), (&ErrorKind::Action(Odd(5)), 4..9));
}

#[test]
fn actions_run_once_in_order_on_the_state() {
    grammar! {
        struct Log;
        type State = Vec<&'input str>;
        skip ' ';
        token W <- 'a'..='z'+ => { state.push(text) };
        pub all <- item* => { state.push("all") };
        item <- W (";" => { state.push("end") })? => { state.push("item") };
    }
    let mut log = Vec::new();
    Log::all(&mut log).parse("a; b").unwrap();
    assert_eq!(log, ["a", "end", "item", "b", "item", "all"]);
}
