//! `find_iter` where the scanner depends on more than the text, and under a budget of steps.

use crate::phrases::agrees;
use bistack::{ErrorKind, grammar};
use std::ops::Range;

macro_rules! spans {
    ($parser:expr, $text:expr) => {
        $parser.find_iter($text).map(|phrase| phrase.span()).collect::<Vec<Range<usize>>>()
    };
}

#[test]
fn the_contextual_scanner_chooses_by_the_whole_stack() {
    grammar! {
        #[scanner(contextual)]
        struct Angles;
        token Name <- 'a'..='z'+;
        pub item <- "<" name ">" ">" | "(" name ">>" | "[" name ">" "!"? ">" item | "{" name (">>" | ">") "!";
        name <- Name "!"?;
    }
    assert_eq!(spans!(Angles::item(), "(a>> <a>>"), [0..4, 5..9]);
    agrees(Angles::item(), &["<a", "(a", "[a", "{a", ">", ">>", ">>", "!"]);
}

#[test]
fn the_contextual_scanner_tells_keywords_from_names() {
    macro_rules! soft {
        ($($option:meta),*) => {{
            grammar! {
                $(#[$option])*
                struct Soft;
                skip ' ';
                token Name <- 'a'..='z'+;
                token Hex <- ('0'..='9' | 'a'..='f')+;
                pub items <- item+;
                item <- "if" sign Name ";" | "(" sign ("if" ")" | Name ";") | "#" sign Hex "g"?;
                sign <- "-" "-"?;
            }
            agrees(Soft::items(), &["if", "if-", "(-", "#-", "a", "1", "g", " ", ";", ")", "if;"]);
        }};
    }
    soft!(scanner(contextual));
    soft!(scanner(contextual), scanner(nfa));
}

/// Each `if` can be read in two ways that meet again, and there are far too many to try them all.
#[test]
fn choices_of_the_contextual_scanner_do_not_multiply() {
    grammar! {
        #[scanner(contextual)]
        struct Words;
        token Name <- 'a'..='z'+;
        pub words <- (sign ("if" | Name))+ ".";
        sign <- "-" "-"?;
    }
    let words = "-if".repeat(5_000);
    assert_eq!(Words::words().find_iter(&words).count(), 0);
    assert_eq!(Words::words().find_iter(&(words + ".")).count(), 1);
}

#[test]
fn a_guard_or_reading_on_may_end_a_phrase_inside_a_word() {
    grammar! {
        struct Units;
        token Number <- '0'..='9'+;
        token Word <- ('a'..='z' | 'µ')+;
        token Unit <- Word if { text == "kg" || text == "µg" };
        token Letter <- Word if { text == "k" };
        token Even <- '#' '0'..='9'+ read_on! { (text.len() % 2 == 1).then_some(0) };
        token Digits <- '$' read_on! { Some(rest.bytes().take_while(u8::is_ascii_digit).count()) };
        token Pair <- Digits if { text.len() == 3 };
        pub amount <- Number Unit | Letter Number? | Even | Pair;
    }
    assert_eq!(spans!(Units::amount(), "12kgs 3µgµ #123 $123"), [0..4, 6..10, 13..16, 18..21]);
    agrees(Units::amount(), &["1", "12", "k", "g", "kg", "µ", "s", "#", "$", " "]);

    // No guard is asked about a word that cannot end the phrase.
    assert_eq!(Units::amount().find_iter(&"1".repeat(60_000)).count(), 0);
}

#[test]
fn a_token_that_looks_ahead_sees_the_end_of_the_phrase() {
    grammar! {
        struct Ranges;
        token Float <- '1'+ '.' !'.';
        token Whole <- '1'+;
        token Call <- 'a'+ peek!('(' | 'a');
        token Word <- 'a'+ !'1';
        pub item <- Float | Whole ".." Whole | Call "(" ")" | Call Word | Word "!" | "(" Word;
    }
    assert_eq!(spans!(Ranges::item(), "1..x 1..1"), [0..2, 5..9]);
    agrees(Ranges::item(), &["1", ".", "..", "a", "aa", "(", ")", "!"]);
}

#[test]
fn a_convergence_is_settled_as_in_a_parse() {
    grammar! {
        #[prefer(longest)]
        struct Overlaps;
        pub item <- run "x" | "a" run "y" | "a" "a" run "z"?;
        run <- "a"* "b";
    }
    agrees(Overlaps::item(), &["a", "a", "b", "bx", "by", "z"]);
}

#[test]
fn the_steps_are_counted_for_each_phrase() {
    grammar! {
        struct Lists;
        token Number: u32 <- '0'..='9'+ => { text.parse()? };
        pub sum: u32 <- "[" terms:(Number | sum) ** "," "]" => { terms.iter().sum() };
    }
    let long = format!("[{}[]] ", "[],".repeat(20));
    let text = "[1,[2]] ".repeat(100) + &long + &"[3] ".repeat(100);

    let results: Vec<_> = Lists::sum().max_steps(2).find_iter(&text).results().collect();
    assert_eq!(results.len(), 201);
    assert_eq!(results.iter().filter(|result| result.is_ok()).count(), 200);
    assert!(matches!(results[100].as_ref().unwrap_err().kind(), ErrorKind::OutOfSteps { limit: 2, .. }));
}

#[test]
fn a_search_that_runs_out_of_steps_says_so_and_goes_on() {
    grammar! {
        #[prefer(first)]
        struct Growing;
        "a" "b" "b" <- "a" "b";
        pub word <- "x" | "a" "b"* "c";
    }
    let results: Vec<_> = Growing::word().max_steps(50).find_iter("x abc x abc x").results().collect();
    let is_out_of_steps = |error: &bistack::Error| matches!(error.kind(), ErrorKind::OutOfSteps { limit: 50, .. });
    let errors: Vec<_> = results.iter().map(|result| result.as_ref().is_err_and(is_out_of_steps)).collect();
    assert_eq!(errors, [false, true, false, true, false]);
}
