//! Long and ordinary text under `#[fork(first)]`, with the default limits.

use bistack::{ErrorKind, grammar};
use std::collections::HashSet;

#[test]
fn a_list_of_lists_takes_a_long_run() {
    grammar! {
        #[scanner(none)]
        #[fork(first)]
        struct Template;
        pub document: Vec<usize> <- (tag | words)*;
        tag: usize <- "{{" 'a'..='z'+ "}}" => { 0 };
        words: usize <- run:text!((ANY - '{')+) => { run.len() };
    }

    let run = "x".repeat(20_000);
    assert_eq!(Template::document().parse(&format!("{run}{{{{a}}}}{run}")).unwrap(), [20_000, 0, 20_000]);
}

#[test]
fn blanks_on_both_sides_of_a_bracket_hold_nothing_back() {
    grammar! {
        #[scanner(none)]
        #[fork(first)]
        struct Json;
        pub text <- ws value ws;
        ws <- ' '*;
        open <- ws "[" ws;
        close <- ws "]" ws;
        comma <- ws "," ws;
        value <- open (value (comma value)*)? close | '0'..='9'+;
    }

    let mut stream = Json::text().max_buffer(64).stream();
    stream.feed(b" [ ").unwrap();
    (0..10_000).for_each(|_| stream.feed(b"[ 1 , [ ] ] , ").unwrap());
    stream.feed(b"1 ] ").unwrap();
    stream.finish().unwrap();
}

#[test]
fn a_guard_sees_the_actions_after_a_dangling_else() {
    grammar! {
        #[fork(first)]
        struct Scopes;
        type State = HashSet<&'input str>;
        skip ' '+;
        token Name <- 'a'..='z'+;
        token TypeName <- Name if { state.contains(text) };
        pub item: &'static str
            <- "type" name:Name ";" => { state.insert(name); "type" }
             | TypeName "*" Name ";" => { "declaration" }
             | Name "*" Name ";" => { "product" }
             | "if" then:item other:("else" item)? => { other.unwrap_or(then) }
             | "{" all:item+ "}" => { all[all.len() - 1] };
    }

    for text in ["if a * b; else { type t; t * x; }", "if if a * b; else { type t; t * x; }"] {
        assert_eq!(Scopes::item(&mut HashSet::new()).parse(text).unwrap(), "declaration", "{text}");
    }
}

#[test]
fn short_forks_stay_cheap_on_a_deep_stack() {
    grammar! {
        #[fork(first)]
        struct Script;
        skip ' '+;
        token Name <- 'a'..='z'+;
        pub block: Vec<usize> <- statement*;
        statement: usize
            <- "if" Name a:statement b:("else" statement)? => { a + b.unwrap_or(0) }
             | Name "=" a:value ";"? => { a }
             | call => { 1 };
        prefix <- Name | call | "(" value ")";
        call <- prefix "(" value ** "," ")";
        #[operators(tightest_first)]
        value: usize <- #[right] a:value ".." b:value => { a + b } | prefix => { 1 };
    }

    assert_eq!(Script::block().parse(&format!("{}f()", "if c x = y; else ".repeat(4_000))).unwrap(), [4_001]);
    assert_eq!(Script::block().parse(&format!("a = b{}", " .. f(x)".repeat(4_000))).unwrap(), [4_001]);
    assert_eq!(Script::block().parse(&format!("a = b{} (g)()", " .. c".repeat(4_000))).unwrap(), [4_001]);
}

grammar! {
    struct Generic;
    enum Kind;
    skip (' ' | '\n')+;
    token Name <- 'a'..='z'+;
    pub file: usize <- functions:function* => { functions.len() };
    function <- "fn" Name "{" (expr ";")* "}";
    #[fork]
    #[allow(deprecated)]
    #[operators(tightest_first)]
    expr <- expr type_args? args | #[nonassoc] expr ("<" | ">") expr | "(" expr ")" | Name;
    type_args <- "<" Name ++ "," ">";
    args <- "(" expr ** "," ")";
}

#[test]
fn recovery_reports_each_ambiguity_and_goes_on() {
    let text = "fn p { x; }\nfn q { f(a < b, c > (d)); }\nfn r { y y; }\nfn s { g(h(a < b, c > (d))); }\n";
    let (tree, errors) = Generic::file().recover_tree(text);
    assert_eq!(tree.unwrap().root().fields("functions").count(), 4);

    let found: Vec<_> =
        errors.iter().map(|error| (error.line(), matches!(error.kind(), ErrorKind::Ambiguous))).collect();
    assert_eq!(found, [(2, true), (3, false), (4, true)]);
    assert_eq!(errors[0].to_string(), Generic::file().parse(text).unwrap_err().to_string());
    assert_eq!(Generic::file().recover(text).0, Some(4));
}

#[test]
fn a_fork_that_holds_too_much_is_refused_at_its_rule() {
    grammar! {
        #[fork(first)]
        struct Late;
        pub all <- line<"0"> | line<"1"> | line<"2"> | line<"3"> | line<"4"> | line<"5"> | line<"6"> | line<"7">;
        line<End> <- word<End>+ End;
        word<End> <- letter<End>;
        letter<End> <- "a" | "-" End;
    }

    let error = Late::all().parse(&"a".repeat(1_000_000)).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::OutOfSteps { .. }) && error.span().start < 2, "{error:?}");
    assert!(error.to_string().ends_with(" MiB; `.max_steps(n)` lifts that limit"), "{error}");
}

#[test]
fn precedence_under_a_fork_leaves_a_bracket_its_closer() {
    grammar! {
        #[fork(first)]
        struct Bars;
        skip ' ';
        token Name <- 'a'..='z';
        precedence { left "=="; left "|"; }
        pub item: String <- expr | "|" inner:expr "|" => { format!("|{inner}|") };
        expr: String
            <- a:expr operator:("|" | "==") b:expr => { format!("({a}{operator}{b})") }
             | name:Name => { name.into() };
    }

    assert_eq!(Bars::item().parse("|a == b|").unwrap(), "|(a==b)|");
    assert_eq!(Bars::item().parse("|a == b | c == d|").unwrap(), "|((a==(b|c))==d)|");
    assert!(Bars::item().parse(&format!("|a{}|", " == b | c".repeat(2_000))).is_ok());
}

#[test]
fn a_long_run_of_between_conditions_parses() {
    grammar! {
        #[fork(first)]
        struct Filter;
        skip ' ';
        token Name <- 'a'..='z';
        #[operators(tightest_first)]
        pub test: usize
            <- test "BETWEEN" test "AND" test => { 1 }
             | a:test "AND" b:test => { a + b }
             | Name => { 0 };
    }

    let conditions = |count| " AND x BETWEEN a AND b".repeat(count);
    assert_eq!(Filter::test().parse(&format!("x{}", conditions(5_000))).unwrap(), 5_000);
    assert!(Filter::test().trace(&format!("x{}", conditions(400))).to_string().trim_end().ends_with("accept"));

    let (value, errors) = Filter::test().recover(&format!("x{0} x{0}", conditions(1_000)));
    assert_eq!((value, errors.len()), (Some(2_000), 1));
}

#[test]
fn many_lazy_comments_parse_again_and_on_several_threads() {
    grammar! {
        #[scanner(none)]
        #[fork(ordered)]
        struct Comments;
        pub file: Vec<usize> <- (comment | 'a'..='z' => { 0 })*;
        comment: usize <- "/*" body:text!(lazy!(ANY*)) "*/" => { body.len() };
    }

    let text = "/* a * b */x".repeat(2_000);
    let parse = || (0..3).for_each(|_| assert_eq!(Comments::file().parse(&text).unwrap(), [7, 0].repeat(2_000)));
    std::thread::scope(|scope| (0..3).for_each(|_| _ = scope.spawn(parse)));
}

#[test]
fn precedence_ranks_three_actions_of_one_fork() {
    grammar! {
        #[fork]
        struct Choices;
        token Name <- 'a'..='z';
        precedence { right "?"; left ":"; }
        pub expr: String
            <- a:expr ":" b:expr => { format!("({a}:{b})") }
             | #[prec("?")] a:expr "?" b:expr ":" c:expr => { format!("[{a} {b} {c}]") }
             | name:Name => { name.into() };
    }

    assert_eq!(Choices::expr().parse("a?b:c?d:e").unwrap(), "[a b [c d e]]");
}
