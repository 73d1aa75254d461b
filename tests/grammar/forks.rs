//! `#[fork]` and `#[fork(first)]`: which reading is taken, and the errors.

use crate::message;
use bistack::{ErrorKind, grammar};

grammar! {
    pub struct Script;
    skip ' '+;
    token Name <- 'a'..='z'+;

    pub script: Vec<String> <- (expr ";")*;
    #[fork]
    pub expr: String
        <- "(" names:Name ** "," ")" "=>" body:expr => { format!("fn({}) {body}", names.join(" ")) }
         | "(" inner:expr ")" => { inner }
         | name:Name => { name.to_owned() };
}

grammar! {
    #[fork(first)]
    struct First;
    skip ' '+;
    token Name <- 'a'..='z';

    #[allow(deprecated)]
    pub difference: String
        <- a:difference "-" b:difference => { format!("({a}-{b})") } | name:Name => { name.into() };

    pub branch: String
        <- "if" then:branch other:("else" branch)? => { format!("[{then}{}]", other.unwrap_or_default()) }
         | name:Name => { name.into() };

    pub grouped: &'static str <- "." (product | declaration) ";";
    pub statement: &'static str <- declaration | product;
    declaration: &'static str <- Name "*" Name => { "declaration" };
    product: &'static str <- Name "*" (Name | "1") => { "product" };

    pub filled: (&'input str, bool) <- a:text!("1" | "1" "2") b:"2"? => { (a, b.is_some()) };
    pub cycle: usize <- inner:cycle => { inner + 1 } | nothing inner:cycle "!" => { inner + 10 } | Name => { 0 };
    nothing <- ();
}

grammar! {
    #[fork]
    #[allow(deprecated)]
    struct Plain;
    token Digit <- '0'..='9';
    pub line <- "=" sum ";";
    sum <- sum "+" sum | Digit;
}

#[test]
fn the_reading_that_lets_the_input_go_on_is_taken() {
    assert_eq!(Script::expr().parse("(a)").unwrap(), "a");
    assert_eq!(Script::expr().parse("((a) => (b, c) => ((d)))").unwrap(), "fn(a) fn(b c) d");
}

#[test]
fn an_error_is_where_the_last_reading_ends_and_expects_what_any_does() {
    assert_eq!(message(Script::script().parse("(a) b")), "1:5: unexpected `b`; expected \";\" or \"=>\"");
    assert_eq!(message(Script::script().parse("(a) ?")), "1:5: invalid token `?`; expected \";\" or \"=>\"");
    assert!(Script::script().parse("(a)").unwrap_err().is_incomplete());
}

#[test]
fn the_first_reading_is_the_earlier_alternative_and_then_the_longer_part() {
    assert_eq!(First::difference().parse("a-b-c-d").unwrap(), "(((a-b)-c)-d)");
    assert_eq!(First::branch().parse("if if a else b").unwrap(), "[[ab]]");
    assert_eq!(First::statement().parse("a * b").unwrap(), "declaration");
    assert_eq!(First::statement().parse("a * 1").unwrap(), "product");
    assert_eq!(First::grouped().parse(". a * b;").unwrap(), "product");
    assert_eq!(First::filled().parse("12").unwrap(), ("12", false));
    assert_eq!(First::cycle().parse("a!!").unwrap(), 20);
}

#[test]
fn two_readings_are_an_error_without_first() {
    assert!(Plain::line().parse("=1+2;").is_ok());

    let error = Plain::line().parse("=1+2+3;").unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Ambiguous));
    assert_eq!(error.span(), 1..6);
    assert_eq!(
        error.to_string(),
        "1:2: `1+2+3` can be read in two ways: as sum(1+2) + sum(3) by `sum <- sum \"+\" sum`, \
         and as sum(1) + sum(2+3) by `sum <- sum \"+\" sum`"
    );
}

#[test]
fn a_long_ambiguous_chain_runs_out_of_steps_at_its_rule() {
    let error = First::difference().max_steps(50_000).parse(&"a-".repeat(100_000)).unwrap_err();
    assert!(
        matches!(error.kind(), ErrorKind::OutOfSteps { limit: 50_000, rule, .. } if rule.starts_with("difference"))
    );
    assert!(error.span().start < 4 && error.span().end < 500, "{error:?}");
}

#[test]
fn actions_run_once_in_order_and_need_no_clone() {
    struct Unique;
    grammar! {
        #[fork]
        struct Logged;
        type State = Vec<&'static str>;
        token X: Unique <- 'x' => { state.push("x"); Unique };
        pub all <- left+ "l" | right+ "r";
        left: Unique <- x:X => { state.push("left"); x };
        right: Unique <- x:X => { state.push("right"); x };
    }

    let mut log = Vec::new();
    Logged::all(&mut log).parse("xxr").unwrap();
    assert_eq!(log, ["x", "right", "x", "right"]);
}

#[test]
fn a_reading_that_breaks_the_levels_of_operators_loses() {
    grammar! {
        #[fork(first)]
        struct Query;
        skip ' '+;
        token Name <- 'a'..='z';
        #[operators(tightest_first)]
        pub test: String
            <- "-" a:test => { format!("(-{a})") }
             | a:test "&" b:test => { format!("({a}&{b})") }
             | a:test "|" b:test => { format!("({a}|{b})") }
             | "[" low:test "&" high:test "]" => { format!("[{low},{high}]") }
             | "{" all:test+ "}" => { all.join(" ") }
             | a:test "-" b:test => { format!("({a}-{b})") }
             | name:Name => { name.into() };
    }

    assert_eq!(Query::test().parse("[a | b & c]").unwrap(), "[(a|b),c]");
    assert_eq!(Query::test().parse("[a | b & c & d]").unwrap(), "[(a|(b&c)),d]");
    assert_eq!(Query::test().parse("[a | b & c | d & e & f]").unwrap(), "[((a|(b&c))|(d&e)),f]");
    assert_eq!(Query::test().parse("{a & b - c | d}").unwrap(), "((a&b)-(c|d))");
}

#[test]
fn an_operator_that_does_not_group_is_refused_inside_a_fork_too() {
    grammar! {
        #[fork(first)]
        struct Compare;
        #[operators(tightest_first)]
        pub test <- #[nonassoc] test "<" test | test "&" test | "[" test "<" test "]" | "a";
    }

    assert!(Compare::test().parse("[a<a<a]").is_ok() && Compare::test().parse("[a<a&a<a<a]").is_ok());
    assert!(message(Compare::test().parse("a<a<a")).starts_with("1:4: unexpected `<`"));
    for text in ["[a<a<a<a<a]", "[a<a<a<a<a&a]"] {
        assert!(message(Compare::test().parse(text)).contains("unexpected `<`"), "{text}");
    }
}

#[test]
fn contexts_are_matched_inside_a_fork() {
    grammar! {
        #[fork]
        struct Marks;
        pub line: String <- all:low* "." => { all.concat() } | all:high* "!" => { all.concat() };
        low: &'static str <- "a" => { "a" } | "b" &("a" "a") => { "b2" } | "c" => { "c" };
        high: &'static str <- "a" => { "A" } | "b" => { "B" } | "c" after_c => { "CD" };
        after_c: ();
        "c" after_c <- "c" "d";
    }

    assert_eq!(Marks::line().parse("abaa.").unwrap(), "ab2aa");
    assert_eq!(Marks::line().parse("abaacd!").unwrap(), "ABAACD");
    assert_eq!(Marks::line().parse("aba.").unwrap_err().column(), 4);
}

#[test]
fn a_trace_tells_where_a_fork_opened_and_why_a_reading_won() {
    let notes = |trace: String| trace.lines().filter(|line| !line.contains(" |")).collect::<Vec<_>>().join("\n");
    assert_eq!(
        notes(Script::script().trace("(a);").to_string()),
        "fork at `)`: reduce by `expr <- Name`, or shift\n  \
         reduce by `expr <- Name` wins, as the only reading left after `;`\naccept"
    );

    let trace = First::statement().trace("a*b").to_string();
    let verdict = "declaration(a*b) by `statement <- declaration` comes before product(a*b) by `statement <- product`: \
                   its alternative is the earlier";
    assert!(trace.contains(verdict), "{trace}");
}

grammar! {
    /// The top of the stack and the tokens after the fork are the same after `a` and after `b`, and the winner is not.
    #[fork]
    struct Crossed;
    pub all: String <- items:item* => { items.into_iter().collect() };
    item: char <- "a" far_p "," "x" | "a" far_q "," "y" | "b" far_p "," "y" | "b" far_q "," "x" | p "," "x" | q "," "y";
    far_p: char <- "-" "-" "-" p;
    far_q: char <- "-" "-" "-" q;
    p: char <- "n" => { 'p' };
    q: char <- "n" => { 'q' };
}

#[test]
fn a_fork_that_comes_again_ends_as_it_would_alone() {
    let items = [("a---n,x", 'p'), ("a---n,y", 'q'), ("b---n,x", 'q'), ("b---n,y", 'p'), ("n,x", 'p'), ("n,y", 'q')];
    let order = (0..6_usize.pow(3)).flat_map(|code| [code % 6, code / 6 % 6, code / 36]);
    let (text, winners): (String, String) = order.map(|index| items[index]).unzip();
    assert_eq!(Crossed::all().parse(&text).unwrap(), winners);
}

#[test]
fn of_three_readings_every_table_names_the_same_two() {
    macro_rules! nested {
        ($name:ident $($method:ident)?) => {
            grammar! {
                #[fork]
                $(#[method($method)])?
                #[allow(deprecated)]
                struct $name;
                pub s <- (b "b"+)+ | b "b"+ "k";
                b <- "c"? | ("a" | b) b "c" | "d" (b b)* (b "b"+ | "c" "d") "b";
            }
        };
    }
    nested!(Merged);
    nested!(Canonical canonical);

    for error in [Merged::s().parse("cccbb"), Canonical::s().parse("cccbb")].map(message) {
        assert!(error.contains("as b(cc) b() c by") && error.contains("as b(c) b(c) c by"), "{error}");
    }
}
