//! Very many errors, close together.

use super::repairs_of;
use crate::support::random::Random;
use bistack::grammar;

grammar! {
    #[scanner(none)]
    struct Csv;
    pub rows: Vec<&'input str> <- text!(row)*;
    row <- cell ++ "," "\n";
    cell <- (ANY - (',' | '\n' | '"'))* | '"' (ANY - ('"' | '\n') | "\"\"")* '"';
}

grammar! {
    struct Items;
    skip (' ' | '\n')+;
    token Name <- 'a'..='z'+;
    token Number <- '0'..='9'+;
    pub statements: Vec<&'input str> <- text!(Name ("=" expr)? ";")*;
    pub calls: Vec<&'input str> <- text!(Name "(" expr ** "," ")" | "stop" Number)*;
    pub list: Vec<&'input str> <- "[" text!(expr) ** "," "]";
    pub numbers: Vec<&'input str> <- Number*;
    expr <- (Number | "(" expr ")") ++ "+";
}

/// Mixes `good` and `bad` items at random, and asserts that `recover` keeps each good one.
fn check(good: &[&str], bad: &[&str], joint: &str, recover: impl Fn(&str) -> Vec<String>) {
    let mut random = Random::new(23);
    for (length, bad_in_ten) in [(12, 5), (60, 5), (60, 8), (1_200, 2), (1_200, 5), (1_200, 8)] {
        let items: Vec<_> = (0..length)
            .map(|_| if random.below(10) < bad_in_ten { random.pick(bad) } else { random.pick(good) })
            .collect();
        let text = items.join(joint);
        let kept = recover(&text);
        for item in good {
            let written = items.iter().filter(|other| *other == item).count();
            let found = kept.iter().filter(|other| other == item).count();
            assert!(found >= written, "{found} of {written} `{item}` in {:?}", &text[..text.len().min(900)]);
        }
    }
}

fn owned(items: Option<Vec<&str>>) -> Vec<String> {
    items.unwrap().into_iter().map(String::from).collect()
}

#[test]
fn good_rows_are_kept_among_bad_ones() {
    let bad = ["a,\"b\"x,c\n", "\"b\"xyz\n", "a\"b\n", "\"a\" \"b\" \"c\"\n"];
    check(&["q,w,e\n", "z\n", "\"r\",t\n"], &bad, "", |text| owned(Csv::rows().recover(text).0));
}

#[test]
fn good_statements_are_kept_among_bad_ones() {
    let bad = ["b = 1 1;", "b = ;", "b = + + = = 3 3 + +;", "b = ) ? ) ? ) ?;", "b = (1;"];
    for joint in ["\n", " "] {
        check(&["x;", "y = 7;", "z = (7 + 8);"], &bad, joint, |text| owned(Items::statements().recover(text).0));
    }
}

#[test]
fn good_lines_are_kept_where_no_token_ends_them() {
    let bad = ["g(1 1)", "g(= = = = = =)", "? = ? = ? =", "g(1,,)"];
    check(&["f()", "stop 7", "h(7, 8)"], &bad, "\n", |text| owned(Items::calls().recover(text).0));
}

#[test]
fn good_elements_are_kept_among_bad_ones() {
    let bad = ["a b c d e f", "1 1", "?", "1 + = = = = = ="];
    check(&["7", "8 + 9"], &bad, ", ", |text| owned(Items::list().recover(&format!("[{text}]")).0));
}

#[test]
fn one_mistake_that_is_made_after_each_token_loses_none() {
    for count in [8, 2_000] {
        assert_eq!(Items::list().recover(&format!("[{}]", "7 ".repeat(count))).0, Some(vec!["7"; count]));
        assert_eq!(Items::numbers().recover(&"7 ? ".repeat(count)).0, Some(vec!["7"; count]));
    }
}

#[test]
fn two_stray_quotes_do_not_swallow_the_rows_between_them() {
    grammar! {
        #[scanner(none)]
        struct Multiline;
        pub rows: Vec<&'input str> <- text!(row)*;
        row <- cell ++ "," "\n";
        cell <- (ANY - (',' | '\n' | '"'))* | '"' (ANY - '"' | "\"\"")* '"';
    }
    for good in ["q\n", "one,two,three,four\n"] {
        for bad in ["a\"b\n", "5\" disk,7,8\n", "disk,3,5\"\n"] {
            let rows = owned(Multiline::rows().recover(&format!("{bad}{good}").repeat(401)).0);
            let kept = rows.iter().filter(|row| *row == good).count();
            // The last two quotes make a sound end of the text.
            assert!(kept >= 400, "{kept} of {good:?} among {bad:?}");
        }
    }
    let text = "a,b\"one\ntwo\",c\nq\n";
    assert_eq!(Multiline::rows().recover(text).0.unwrap().len(), 2);
}

#[test]
fn each_bad_row_is_an_error_of_its_own() {
    let text = "q,w,e\na,\"b\"x,c\n".repeat(3_000);
    let (rows, errors) = Csv::rows().recover(&text);
    assert_eq!((rows.unwrap().len(), errors.len()), (6_000, 3_000));
}

#[test]
fn a_repair_does_not_depend_on_errors_far_before_it() {
    let last = "a = 1; b = 1 + 2) + 3; c = = ( ( 4; d;";
    let repairs = |text: &str| {
        let errors = Items::statements().recover(text).1;
        errors.iter().filter(|error| error.span().start >= text.len() - last.len()).map(repairs_of).collect::<Vec<_>>()
    };
    let sound = "a = 1 + 2;\n".repeat(4_000);
    let crowd = "b = + + = = 3 3 + +; c = 1 1; d = (((;\n".repeat(300);
    assert_eq!(repairs(&format!("{crowd}{sound}{last}")), repairs(&format!("{sound}{last}")));
}

#[test]
fn errors_inside_one_long_fork_are_each_repaired() {
    grammar! {
        #[fork]
        struct Late;
        pub all: usize <- all:low* "." => { all.len() } | all:high* "!" => { all.len() };
        low <- "a" "=" "b" ";";
        high <- "a" "=" "b" ";";
    }
    let text = ("a=b;".repeat(60) + "a==b;").repeat(100) + "!";
    let (count, errors) = Late::all().recover(&text);
    assert_eq!((count, errors.len()), (Some(6_100), 100));
}
