//! `#[method(top_down)]`.

use crate::message;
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
fn modes_hooks_and_the_other_calls_work_too() {
    grammar! {
        #[method(top_down, k = 2)]
        struct Quoted;
        #[push(string)] token "<";
        mode string { token Text <- 'a'+; #[pop] token ">"; }
        token ";" -> { if span.start == 0 { Err("too early")? } };
        EOI -> { scanner.insert(token!(";")) };
        pub all: Vec<&'input str> <- ("<" text:Text ">" ";" => { text } | "<" ">" end:";" => { end })*;
    }
    assert_eq!(Quoted::all().parse("<aa>;<>").unwrap(), ["aa", ";"]);
    assert_eq!([";", "<a", "<a>>"].map(|text| Quoted::all().parse(text).unwrap_err().column()), [1, 1 + 2, 4]);
    assert_eq!(Quoted::all().tree("<a>").unwrap().root().children().count(), 4);
}
