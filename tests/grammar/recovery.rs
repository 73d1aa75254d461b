//! `recover`, `recover_tree` and error alternatives.

mod choice;
mod code;
mod crowds;
mod forks;
mod totality;

use crate::support::random::Random;
use bistack::grammar;

grammar! {
    struct Calc;
    type State = usize;
    skip ' '+;
    #[label("a number")]
    token Number: u8 <- '0'..='9'+ => { *state += 1; text.parse()? };
    precedence { left "+"; }
    pub sums: Vec<u8> <- (sum ";")*;
    sum: u8 <- a:sum "+" b:sum => { a.wrapping_add(b) } | "(" sum ")" | Number;
}

/// The value, and the repairs of each error.
fn recover(text: &str) -> (Option<Vec<u8>>, Vec<String>) {
    let (value, errors) = Calc::sums(&mut 0).recover(text);
    (value, errors.iter().map(repairs_of).collect())
}

fn repairs_of(error: &bistack::Error) -> String {
    error.repairs().iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}

#[test]
fn the_cheapest_repair_is_made_and_named() {
    assert_eq!(recover("1 + 2;"), (Some(vec![3]), vec![]));
    assert_eq!(
        recover("(1 + 2; 4; 5 + 6);  7;"),
        (Some(vec![3, 4, 11, 7]), vec!["insert `)`".into(), "delete `)`".into()])
    );
    assert_eq!(recover("1 + ;"), (Some(vec![1]), vec!["delete `+`".into()]));
    assert_eq!(recover("1 + é$ 2;"), (Some(vec![3]), vec!["delete `é$`".into()]));
    let message = Calc::sums(&mut 0).recover("(1;").1[0].to_string();
    assert_eq!(message, "1:3: unexpected `;`; expected \"+\" or \")\"; to go on, insert `)`");
}

#[test]
fn no_action_runs_on_a_trial_and_one_that_fails_hides_no_later_error() {
    let mut numbers = 0;
    assert_eq!(Calc::sums(&mut numbers).recover("1 + ) 2; 3 + + 4;").0.unwrap().len(), 2);
    assert!(numbers == 4 || numbers == 5, "{numbers}");
    let (value, errors) = Calc::sums(&mut 0).recover("999; 1 + ;");
    assert_eq!((value, errors.iter().map(bistack::Error::column).collect::<Vec<_>>()), (None, vec![1, 10]));
}

#[test]
fn what_is_beyond_a_short_repair_is_skipped_or_closed() {
    assert_eq!(recover(&format!("1 {} + 2;", "? ".repeat(40))).0, Some(vec![3]));
    let (value, errors) = Calc::sums(&mut 0).recover(&"(".repeat(2_000));
    assert_eq!((value, errors.len(), errors[0].repairs().len()), (Some(vec![0]), 1, 2_002));
    let (value, errors) = Calc::sums(&mut 0).recover(&format!("; {}", "1;".repeat(50_000)));
    assert!(value.unwrap().len() >= 50_000 && errors.len() == 1);
}

#[test]
fn the_tree_of_a_broken_text_holds_all_of_it() {
    let tree = Calc::sums(&mut 0).recover_tree("1 ? + 2 + 3; (4;").0.unwrap();
    let marked = |leaf: bistack::Node| match leaf.text() {
        _ if leaf.is_inserted() => format!("<{}>", leaf.name()),
        text if leaf.is_error() => format!("[{text}]"),
        text => text.into(),
    };
    assert_eq!(tree.root().leaves().map(marked).collect::<String>(), "1 [?] + 2 + 3; (4<\")\">;");
}

grammar! {
    struct Lines;
    skip ' ';
    token Word: String <- 'a'..='z'+ => { text.into() };
    pub lines: Vec<String> <- line*;
    line: String <- key:Word "=" value:Word ";" => { key + &value } | bad:ERROR ";" => { format!("<{bad}>") };
}

#[test]
fn an_error_alternative_takes_the_text_around_the_error() {
    let (value, errors) = Lines::lines().recover("a = b; c = d e ?; f = g;");
    assert_eq!((value.unwrap(), errors.len()), (vec!["ab".into(), "<c = d e ?>".into(), "fg".to_owned()], 1));
    assert_eq!(Lines::lines().recover("a = b").0.unwrap(), ["ab"]);
    assert_eq!(Lines::lines().parse("=").unwrap_err().expected(), ["Word", "end of input"]);
}

#[test]
fn recovery_ends_on_any_text_under_any_kind_of_grammar() {
    grammar! {
        #[scanner(contextual)]
        struct Odd;
        skip ' ';
        token Name <- 'a'..='c'+;
        pub rules <- rule+;
        rule <- Name ":" (Name | "(" "a" ")")* &(Name ":" | EOI);
        pub word <- "1" "2" "3" | "1" word B "3";
        "2" B <- "2" "2";
        "3" B <- B "3";
    }
    grammar! {
        struct Quoted;
        #[push(string)] token "(";
        mode string { token Text <- 'a'+; #[pop] token ")"; }
        token ";" -> { if span.start == 3 { Err("unlucky")? } };
        pub all <- ("(" Text ")" ";")*;
    }
    let mut random = Random::new(9);
    for round in 0..400 {
        let pieces = ["1", "2", "3", "+", "(", ")", ";", " ", "a", ":", "=", "é"];
        let text: String =
            (0..random.below(if round == 0 { 4_000 } else { 16 })).map(|_| random.pick(&pieces)).collect();
        macro_rules! check {
            ($($parser:expr),*) => {$({
                let (tree, errors) = $parser.recover_tree(&text);
                assert_eq!(errors.is_empty(), $parser.tree(&text).is_ok(), "{text}");
                assert_eq!(tree.unwrap().root().leaves().map(|leaf| leaf.text()).collect::<String>(), text);
                assert!($parser.recover(&text).1.len() >= errors.len());
            })*};
        }
        check!(Calc::sums(&mut 0), Lines::lines(), Odd::rules(), Odd::word(), Quoted::all());
    }
}
