//! A plain parse keeps nothing for an error, and finds it in a second pass. That must not show.

use bistack::{ErrorKind, grammar};
use std::cell::Cell;

thread_local!(static NUMBERS: Cell<usize> = const { Cell::new(0) });

fn number() -> i64 {
    NUMBERS.set(NUMBERS.get() + 1);
    1
}

grammar! {
    /// Its actions cannot fail and it has no repetition, so its direct code does not count depth.
    struct Sums;
    skip ' '+;
    token One: i64 <- '1' => { number() };
    pub sum: i64 <- () => { 0 } | a:sum b:term ";" => { a + b };
    term: i64 <- One | "(" a:One "+" gap b:term ")" => { a + b } | "[" sum "]" | "-" a:term &(";" | ")") => { a };
    gap <- ();
}

#[test]
fn the_depth_limit_is_exact_and_each_action_runs_once() {
    for (open, close) in [("(1+", ")"), ("[", ";]"), ("-", ""), ("[1; (1 + -", ");]")] {
        let limits =
            |nesting| (0..40).chain(60..75).chain([128, 299, 300, 301, 1000]).map(move |limit| (nesting, limit));
        for (nesting, limit) in [0, 1, 7, 15, 16, 31, 33, 70, 300].into_iter().flat_map(limits) {
            let text = format!("{}1{};", open.repeat(nesting), close.repeat(nesting));
            // A limit on steps leaves the parse to the table, which counts depth as it goes.
            let by_table = Sums::sum().max_depth(limit).max_steps(u64::MAX / 2).parse(&text);
            NUMBERS.set(0);
            let parsed = Sums::sum().max_depth(limit).parse(&text);
            assert_eq!(format!("{parsed:?}"), format!("{by_table:?}"), "{text} within {limit}");
            match parsed {
                Ok(ones) => assert_eq!(NUMBERS.get(), ones as usize, "{text} within {limit}"),
                Err(error) => assert!(matches!(error.kind(), ErrorKind::TooDeep { .. }), "{error}"),
            }
        }
    }
}

grammar! {
    /// As quiet as `Sums`, but for a token's action.
    struct Counting;
    type State = usize;
    token Open <- '(' => { *state += 1 };
    pub nest <- "x" | Open nest ")";
}

#[test]
fn the_action_of_a_token_does_not_run_past_the_depth_limit() {
    let text = format!("{}x{}", "(".repeat(20), ")".repeat(20));
    let (mut by_table, mut opened) = (0, 0);
    Counting::nest(&mut by_table).max_depth(5).max_steps(u64::MAX / 2).parse(&text).unwrap_err();
    Counting::nest(&mut opened).max_depth(5).parse(&text).unwrap_err();
    assert_eq!((opened, by_table), (5, 5));
}

#[test]
fn a_syntax_error_is_found_under_a_high_stack() {
    let text = format!("{}1 1", "(1+".repeat(3_000));
    let error = Sums::sum().parse(&text).unwrap_err();
    assert_eq!(error.span(), 9_002..9_003);
    assert_eq!(error.to_string(), Sums::sum().max_steps(u64::MAX / 2).parse(&text).unwrap_err().to_string());
}

grammar! {
    /// One state reduces `word` in both places, and so also on the token that belongs to the other.
    struct Merged;
    pub pair <- "a" word "x" | "b" word "y";
    word <- "w" => { Err("refused")? } | "w" "w";
}

#[test]
fn an_action_is_not_blamed_for_a_token_that_cannot_come() {
    let refused = Merged::pair().parse("awx").unwrap_err();
    assert_eq!((refused.to_string(), refused.span()), ("1:2: refused".to_owned(), 1..2));
    let unexpected = Merged::pair().parse("awy").unwrap_err();
    assert_eq!(unexpected.span(), 2..3);
}
