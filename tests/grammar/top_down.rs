//! `#[method(top_down)]`.

use crate::message;
use crate::support::engines::Engine;
use bistack::{ErrorKind, grammar};

grammar! {
    #[method(top_down, k = 3)]
    struct Statements;
    skip ' ';
    token Name <- 'a'..='z';
    token Number: u8 <- '0'..='9'+ => { text.parse()? };

    // No table with one token of lookahead can tell `target` from `callee`.
    pub statement: String
        <- name:target "(" ")" "=" value:sum => { format!("{name} is {value}") }
         | name:callee "(" value:sum ")" => { format!("{name} of {value}") };
    target: &'input str <- Name;
    callee: &'input str <- Name;
    sum: u8 <- term | a:sum "-" b:term => { a.checked_sub(b).ok_or("below zero")? };
    #[label("a term")]
    term: u8 <- Number | "[" all:sum ** "," "]" => { all.into_iter().max().unwrap_or(0) };
}

#[test]
fn lookahead_goes_past_one_token_and_left_recursion_groups_to_the_left() {
    assert_eq!(Statements::statement().__engine(), Engine::TopDown);
    assert_eq!(Statements::statement().parse("f() = 9 - 3 - [1, 2]").unwrap(), "f is 4");
    assert_eq!(Statements::statement().parse("\u{feff}f(7)").unwrap(), "f of 7");
}

#[test]
fn errors_are_at_the_first_wrong_token_however_far_the_program_looked() {
    let message = |text| message(Statements::statement().parse(text));
    assert_eq!(message("f(="), "1:3: unexpected `=`; expected a term or \")\"");
    assert_eq!(message("f(1 ?"), "1:5: invalid token `?`; expected \")\" or \"-\"");
    assert_eq!(message("f() = [1 - 2]"), "1:8: below zero");
    assert!(message("f(999)").starts_with("1:3: number too large"));
    assert!(Statements::statement().parse("f(").unwrap_err().is_incomplete());
}

#[test]
fn depth_is_limited_and_costs_no_native_stack() {
    let work = || {
        let nested = |depth| format!("f({}{})", "[".repeat(depth), "]".repeat(depth));
        Statements::statement().parse(&nested(9_999)).unwrap();
        assert!(matches!(
            Statements::statement().parse(&nested(10_000)).unwrap_err().kind(),
            ErrorKind::TooDeep { .. }
        ));
        Statements::statement().max_depth(usize::MAX).parse(&nested(300_000)).unwrap();
        assert!(
            Statements::statement().max_depth(usize::MAX).parse(&nested(50_000)[..50_000]).unwrap_err().is_incomplete()
        );
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_grammar_with_hooks_is_left_to_its_table() {
    grammar! {
        #[method(top_down, k = 2)]
        #[allow(unused)]
        struct Quoted;
        #[push(string)] token "<";
        mode string { token Text <- 'a'+; #[pop] token ">"; }
        token ";" -> { if span.start == 0 { Err("too early")? } };
        EOI -> { scanner.insert(token!(";")) };
        pub all: Vec<&'input str> <- ("<" text:Text ">" ";" => { text } | "<" ">" end:";" => { end })*;
    }
    assert_ne!(Quoted::all().__engine(), Engine::TopDown);
    assert_eq!(Quoted::all().parse("<aa>;<>").unwrap(), ["aa", ";"]);
    assert_eq!([";", "<a", "<a>>"].map(|text| Quoted::all().parse(text).unwrap_err().column()), [1, 1 + 2, 4]);
    assert_eq!(Quoted::all().tree("<a>").unwrap().root().children().count(), 4);
}

#[test]
fn modes_and_hooks_work_without_a_table() {
    grammar! {
        #[method(top_down, k = 3)]
        struct Quoted;
        #[push(string)] token "<";
        mode string { token Text <- 'a'+; #[pop] token ">"; }
        token ";" -> { if span.start == 0 { Err("too early")? } };
        EOI -> { scanner.insert(token!(";")) };
        pub all: Vec<&'input str> <- (full "<" text:Text ">" ";" => { text } | empty "<" ">" end:";" => { end })*;
        full <- ();
        empty <- ();
    }
    assert_eq!(Quoted::all().__engine(), Engine::TopDown);
    assert_eq!(Quoted::all().parse("<aa>;<>").unwrap(), ["aa", ";"]);
    assert_eq!([";", "<a", "<a>>"].map(|text| Quoted::all().parse(text).unwrap_err().column()), [1, 1 + 2, 4]);
}

#[test]
fn actions_that_fail_or_change_the_state_run_as_they_do_by_the_table() {
    bistack::rules! {
        logged;
        type State = String;
        token Letter: char <- 'a'..='b' => { state.push('t'); text.parse()? };
        pub all <- (item ";")*;
        item <- Letter "=" value => { state.push('=') } | Letter ":" => { state.push(':') } | value "!";
        value <- () => { state.push('0') } | "(" letter:Letter ")" => { if letter == 'b' { Err("no b")? } state.push('v') };
    }
    grammar! { #[code(table)] struct Table; use logged; }
    grammar! { #[method(top_down, k = 2)] struct Down; use logged; }
    assert_eq!(Down::all(&mut String::new()).__engine(), Engine::TopDown);
    assert_eq!(Down::all(&mut String::new()).max_steps(99).__engine(), Engine::Table);

    let mut accepted = 0;
    let mut texts = vec![String::new()];
    for _ in 0..5 {
        texts = texts
            .iter()
            .flat_map(|text| ["a", "=", ":", "(a)", "(b)", "!", ";"].map(|next| text.clone() + next))
            .collect();
        for text in &texts {
            let (mut wanted, mut log) = (String::new(), String::new());
            let result = Down::all(&mut log).parse(text).map_err(|error| error.to_string());
            assert_eq!(result, Table::all(&mut wanted).parse(text).map_err(|error| error.to_string()), "{text}");
            assert_eq!(log, wanted, "{text}");
            accepted += usize::from(result.is_ok());
        }
    }
    assert!(accepted > 10);
}

#[test]
fn only_what_can_leave_an_action_counts_as_a_failure() {
    fn can_fail<R: bistack::Entry>(_: bistack::Parser<R>) -> bool {
        <R::Language as bistack::Language>::TOP_DOWN_TRIAL
    }
    macro_rules! refuse {
        () => {
            return Err("refused".into())
        };
    }
    macro_rules! check {
        ($can_fail:literal, $($code:tt)*) => {{
            grammar! { #[method(top_down)] struct G; pub s: bool <- "a" => { $($code)* }; }
            assert_eq!((can_fail(G::s()), G::s().parse("a").is_err()), ($can_fail, $can_fail));
        }};
    }
    check!(false, let words = vec![format!("{:?}", 1)]; words.into_iter().all(|word| word != "2"));
    check!(false, if !(std::matches!("a".len(), 1)) { unreachable!() } true);
    check!(true, refuse!());
    check!(true, format!("{}!", "a".parse::<u8>()?).is_empty());
}
