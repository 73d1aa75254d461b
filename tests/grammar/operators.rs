//! `#[operators]` with runs, rules of their own and shared levels, in the table and inside forks.

use bistack::{ErrorKind, grammar};

/// The same operators with no fork, and where each of them can also follow the whole expression.
macro_rules! levels {
    ($(#[$option:meta])* $name:ident, $($after:literal)?) => {
        grammar! {
            $(#[$option])*
            struct $name;
            skip ' ';
            token Name <- 'a'..='z';
            pub line: String <- value:expr $((("*" | "/" | "+" | "-" | "<") $after)?)? => { value };
            #[operators(tightest_first)]
            expr: String
                <- product
                 | #[same_level] a:expr "/" b:expr => { format!("({a}/{b})") }
                 | sum
                 | a:expr ("<" b:expr)+ => { format!("({a}<{})", b.join("<")) }
                 | "!" a:expr => { format!("(!{a})") }
                 | name:Name => { name.into() };
            product: String <- a:expr "*" b:expr => { format!("({a}*{b})") };
            sum: String <- a:expr "+" b:expr => { format!("({a}+{b})") } | a:expr "-" b:expr => { format!("({a}-{b})") };
        }
    };
}
levels!(Unforked,);
levels!(
    #[fork]
    Forked,
    "."
);
levels!(
    #[fork(first)]
    First,
    "."
);

#[test]
fn runs_and_rules_of_their_own_keep_to_the_levels() {
    let cases = [
        ("a+b*c", "(a+(b*c))"),
        ("a*b+c*d-e", "(((a*b)+(c*d))-e)"),
        ("a/b*c/d", "(((a/b)*c)/d)"),
        ("a<b+c<d*e", "(a<(b+c)<(d*e))"),
        ("a<!b<c+d", "(a<(!(b<(c+d))))"),
        ("a*!b+c", "(a*(!(b+c)))"),
    ];
    for (text, wanted) in cases {
        assert_eq!(Unforked::line().parse(text).unwrap(), wanted);
        for text in [text.to_owned(), format!("{text}*."), format!("{text}<.")] {
            assert_eq!(
                [Forked::line().parse(&text).unwrap(), First::line().parse(&text).unwrap()],
                [wanted; 2],
                "{text}"
            );
        }
    }
}

#[test]
fn the_levels_do_not_hold_where_another_rule_uses_an_operator() {
    grammar! {
        #[fork(first)]
        struct Calls;
        token Name <- 'a'..='z';
        pub statement: String <- call ";" | expr ".";
        #[operators(tightest_first)]
        expr: String <- call | a:expr "+" b:expr => { format!("({a}+{b})") } | name:Name => { name.into() };
        call: String <- callee:expr "!" => { format!("{callee}!") };
    }

    assert_eq!(Calls::statement().parse("a+b!.").unwrap(), "(a+b!)");
    assert_eq!(Calls::statement().parse("a+b!;").unwrap(), "(a+b)!");
}

#[test]
fn the_loosest_root_comes_first() {
    grammar! {
        #[fork(first)]
        struct Filter;
        skip ' ';
        token Name <- 'a'..='z';
        #[operators(tightest_first)]
        pub test: String
            <- x:test "BETWEEN" low:test "AND" high:test => { format!("[{x}, {low}, {high}]") }
             | a:test "AND" b:test => { format!("({a} & {b})") }
             | name:Name => { name.into() };
    }

    assert_eq!(Filter::test().parse("x BETWEEN a AND b AND c").unwrap(), "([x, a, b] & c)");
    let long = Filter::test().parse(&format!("x{}", " AND x BETWEEN a AND b".repeat(60))).unwrap();
    assert_eq!(long.matches("[x, a, b]").count(), 60);
    assert!(Filter::test().trace("x BETWEEN a AND b AND c").to_string().contains("its operator is the looser"));
}

#[test]
fn a_long_chain_parses_where_its_operator_is_also_a_prefix() {
    grammar! {
        #[fork(first)]
        struct Applied;
        skip ' ';
        #[operators(tightest_first)]
        pub expr: i32 <- f:expr x:expr => { f * x } | "-" a:expr => { -a } | a:expr "-" b:expr => { a - b } | "1" => { 1 };
    }

    assert_eq!(Applied::expr().parse(&format!("1{}", " - 1".repeat(500))).unwrap(), -499);
}

#[test]
fn a_reading_that_breaks_the_levels_does_not_outlast_a_chain_that_does_not_group() {
    grammar! {
        #[fork(first)]
        struct Ranges;
        #[operators(tightest_first)]
        pub expr <- expr ":" expr | #[nonassoc] expr "<" expr | expr ":" | "1";
    }

    assert!(Ranges::expr().parse("1<1:<1").is_ok());
    assert!(Ranges::expr().parse("1<1:1<1").is_err());
}

#[test]
fn a_chain_that_does_not_group_is_a_syntax_error_on_every_path() {
    grammar! {
        #[fork]
        #[allow(deprecated)]
        struct Compare;
        skip ' ';
        token Name <- 'a'..='z';
        pub lines <- (expr ";")*;
        #[operators(tightest_first)]
        expr <- #[nonassoc] expr "<" expr | expr expr | Name | "<" Name ">";
    }

    let text = "a; a < b < c; b;";
    let error = Compare::lines().parse(text).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::UnexpectedToken) && error.span() == (9..10), "{error}");
    assert_eq!(Compare::lines().parse_prefix(text).unwrap().1, 2);
    let (value, errors) = Compare::lines().recover(text);
    assert_eq!((value, errors.len()), (Some(()), 1));
}
