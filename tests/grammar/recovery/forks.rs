//! Code that fails in text which a fork has read.

use bistack::{ErrorKind, grammar};

grammar! {
    /// Only the sign after the last number tells whether the numbers are to be added or multiplied.
    #[fork]
    struct Postfix;
    type State = Vec<u8>;
    skip ' '+;
    token Byte: u8 <- '0'..='9'+ -> { if text == "13" { Err("a hook objects")? } } => { text.parse()? };

    pub lines: Vec<String> <- line*;
    line: String <- value:total ";" => { value.to_string() } | bad:ERROR ";" => { format!("<{bad}>") };
    pub total: u8
        <- terms:term+ "+" => { terms.into_iter().try_fold(0, u8::checked_add).ok_or("too large")? }
         | factors:factor+ "*" => { factors.into_iter().try_fold(1, u8::checked_mul).ok_or("too large")? };
    term: u8 <- value:Byte => { state.push(value); if value == 7 { Err("no term")? } value };
    factor: u8 <- value:Byte => { state.push(value); if value == 0 { Err("no factor")? } value };
}

fn is_of_code(error: &bistack::Error) -> bool {
    matches!(error.kind(), ErrorKind::Action(_))
}

#[test]
fn the_error_alternative_is_taken() {
    let long = format!("1 7 {}+", "1 ".repeat(100));
    for bad in ["7 +", "1 7 2 +", "2 0 3 *", "1 300 2 +", "1 13 2 *", "200 100 +", "7 7 7 +", &long] {
        let text = format!("0 1 +; {bad}; 7 2 *; {bad};");
        let (value, errors) = Postfix::lines(&mut Vec::new()).recover(&text);
        assert_eq!(value, Some(vec!["1".into(), format!("<{bad}>"), "14".into(), format!("<{bad}>")]), "{errors:?}");
        assert!(errors.len() == 2 && errors.iter().all(is_of_code), "{errors:?}");

        let (_, tree, _) = Postfix::lines(&mut Vec::new()).recover_with_tree(&text);
        assert_eq!(tree.root().leaves().map(|leaf| leaf.text()).collect::<String>(), text);
    }
}

#[test]
fn no_action_runs_twice_or_on_the_text_that_is_given_up() {
    let mut seen = Vec::new();
    assert!(Postfix::lines(&mut seen).recover("1 2 7 3 4 +; 5 6 *;").0.is_some());
    assert_eq!(seen, [1, 2, 7, 5, 6]);
}

#[test]
fn a_syntax_error_in_the_same_alternative_is_no_second_error() {
    let (value, errors) = Postfix::lines(&mut Vec::new()).recover("1 300 2 ? +; 3 +;");
    assert_eq!(value.unwrap(), ["<1 300 2 ? +>", "3"]);
    assert!(matches!(&errors[..], [only] if is_of_code(only)), "{errors:?}");
}

#[test]
fn outside_every_alternative_there_is_no_value_and_later_errors_are_found() {
    let (value, errors) = Postfix::total(&mut Vec::new()).recover("1 7 2 + 3");
    assert_eq!((value, errors.iter().map(bistack::Error::column).collect()), (None, vec![3, 9]));
}

#[test]
fn the_text_of_the_fork_after_the_alternative_is_kept() {
    grammar! {
        #[fork]
        struct Late;
        skip ' ';
        token Byte: u8 <- '0'..='9'+ => { text.parse()? };
        pub all: Vec<Option<u8>> <- items:low* "." | items:high* "!";
        low: Option<u8> <- value:Byte "," => { Some(value) } | ERROR "," => { None };
        high: Option<u8> <- value:Byte "," => { Some(value.checked_mul(2).ok_or("too large")?) } | ERROR "," => { None };
    }
    let (value, errors) = Late::all().recover("1, 200, 3, 999, 5, !");
    assert_eq!((value, errors.len()), (Some(vec![Some(2), None, Some(6), None, Some(10)]), 2));
    let (value, errors) = Late::all().recover(&("200, 1, ".repeat(2_000) + "!"));
    assert_eq!((value, errors.len()), (Some([None, Some(2)].repeat(2_000)), 2_000));
}
