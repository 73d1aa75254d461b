//! Pairs of features on which the table, direct code and top-down could part. `tests/sampled/` draws many more.

use crate::support::engines::assert_asked_for;
use bistack::{ErrorKind, grammar};
use std::collections::HashSet;
use std::ops::Range;

/// Runs `check` once for each option, with `G` as the grammar of `items` under it. `parser` is one of its parsers.
macro_rules! under {
    ([$($option:meta),*] $parser:expr, $items:tt $check:block) => { $(under!(@one $option, $parser, $items $check);)* };
    (@one $option:meta, $parser:expr, { $($items:tt)* } $check:block) => {{
        grammar! { #[$option] struct G; $($items)* }
        println!("under {}", stringify!($option));
        assert_asked_for(stringify!($option), $parser.__engine());
        $check
    }};
}

macro_rules! each_method {
    ($parser:expr, $items:tt $check:block) => {
        under!([code(table), code(direct), method(top_down, k = 2)] $parser, $items $check)
    };
}

#[test]
fn a_mode_that_a_skip_enters_is_entered_once_and_must_be_left() {
    each_method!(G::pair(), {
        #[push(main)] skip "(";
        #[pop] skip ")";
        pub pair <- first | second;
        first <- "a" "b";
        second <- "a" "c";
    } {
        for text in ["ab", "a(b)", "(a)(c)", "((a)c)", ")ab"] {
            G::pair().parse(text).unwrap();
        }
        for text in ["a(b", "(ac", "ab(", "((a)b"] {
            let error = G::pair().parse(text).unwrap_err();
            assert_eq!((error.span(), error.is_incomplete()), (text.len()..text.len(), true), "{text}");
        }
    });
}

#[test]
fn an_empty_rule_has_the_span_of_its_node() {
    each_method!(G::block(), {
        skip ' '+;
        pub block: Vec<Range<usize>> <- first:nothing "{" inner:item last:nothing "}" => { vec![first, inner, last] };
        item: Range<usize> <- nothing "x";
        nothing: Range<usize> <- () => { span };
    } {
        for text in ["{x}", "{   x }", "  { x}  "] {
            let tree = G::block().tree(text).unwrap();
            let nodes = tree.root().descendants().filter(|node| node.name() == "nothing");
            assert_eq!(G::block().parse(text).unwrap(), nodes.map(|node| node.span()).collect::<Vec<_>>(), "{text:?}");
        }
    });
}

#[test]
fn a_byte_order_mark_is_passed_over_unless_the_grammar_can_begin_with_it() {
    each_method!(G::line(), {
        token Text <- (ANY - ('#' | '!'))+;
        pub line: &'input str <- comment | command;
        pub text: &'input str <- Text;
        comment: &'input str <- "#" Text;
        command: &'input str <- "#" text!("!");
    } {
        assert_eq!(G::line().parse("\u{feff}#note").unwrap(), "note");
        assert_eq!(G::line().parse("\u{feff}#!").unwrap(), "!");
        assert_eq!(G::text().parse("\u{feff}a").unwrap(), "\u{feff}a");
        assert_eq!(G::line().parse("\u{feff}\u{feff}#!").unwrap_err().span(), 3..6);
    });
}

#[test]
fn reading_on_and_hooks_see_what_earlier_actions_have_done() {
    under!([code(table), code(direct)] G::record(&mut 0), {
        type State = usize;
        token Digit <- '0'..='9';
        token Word <- 'a'..='z'+;
        token Field <- ':' read_on! { Some(*state) };
        token "+" -> { *state += 1 };
        pub record: (&'input str, Option<&'input str>) <- width ("," | "+") Field Word?;
        width <- digit:Digit ";" => { *state = digit.parse()? };
    } {
        assert_eq!(G::record(&mut 0).parse("2;,:abc").unwrap(), (":ab", Some("c")));
        assert_eq!(G::record(&mut 0).parse("2;+:abc").unwrap(), (":abc", None));
    });
}

#[test]
fn a_guard_never_sees_an_action_that_only_a_merged_state_would_run() {
    under!([code(table), code(direct), method(lalr), method(canonical)] G::unit(&mut Vec::new()), {
        type State = Vec<&'input str>;
        skip ' ';
        token Name <- 'a'..='z'+;
        token TypeName <- Name if { state.contains(&text) };
        pub unit <- typedef TypeName | "(" typedef Name ")";
        typedef <- "type" name:Name "!"? => { state.push(name) };
    } {
        for (text, is_sentence) in [("type a! a", true), ("type a b", false), ("type a a", false), ("(type a b)", true)] {
            assert_eq!(G::unit(&mut Vec::new()).parse(text).is_ok(), is_sentence, "{text}");
            assert_eq!(G::unit(&mut Vec::new()).recover(text).1.is_empty(), is_sentence, "{text}");
        }
    });
}

#[test]
fn a_tree_that_comes_with_a_value_has_the_kinds_that_actions_decide() {
    under!([code(table), code(direct)] G::items(&mut HashSet::new()), {
        type State = HashSet<&'input str>;
        skip ' ';
        token Name <- 'a'..='z'+;
        token TypeName <- Name if { state.contains(text) };
        pub items: Vec<char> <- (item ";")*;
        item: char
            <- "type" name:Name => { state.insert(name); 't' }
             | TypeName "*" Name => { 'd' }
             | Name "*" Name => { 'p' };
    } {
        let (items, tree) = G::items(&mut HashSet::new()).parse_with_tree("a * b; type a; a * b;").unwrap();
        let types: Vec<_> = tree.root().leaves().filter(|leaf| leaf.name() == "TypeName").map(|leaf| leaf.span()).collect();
        assert_eq!((&*items, &*types), (&['p', 't', 'd'][..], std::slice::from_ref(&(15..16))));

        let (items, tree, errors) = G::items(&mut HashSet::new()).recover_with_tree("type a; a * b");
        assert_eq!((items, errors.len()), (Some(vec!['t', 'd']), 1));
        assert!(tree.root().leaves().any(|leaf| leaf.name() == "TypeName"));
    });
}

#[test]
fn the_depth_limit_also_counts_rules_that_are_not_recursive() {
    each_method!(G::first(), {
        pub first <- "(" second ")";
        second <- "[" third "]";
        third <- "{" fourth "}";
        fourth <- "<" fifth ">";
        fifth <- "x" "y";
    } {
        let parse = |depth| G::first().max_depth(depth).parse("([{<xy>}])");
        assert!(matches!(parse(3).unwrap_err().kind(), ErrorKind::TooDeep { .. }));
        parse(5).unwrap();
    });
}

/// It would take minutes if each item cost as much as the nest is deep.
#[test]
fn a_deep_nest_does_not_slow_what_lies_in_or_after_it() {
    each_method!(G::items(), {
        pub items <- item*;
        item <- "a" | list;
        list <- "[" item* "]";
    } {
        let (open, close, items) = ("[".repeat(4_000), "]".repeat(4_000), "[a]".repeat(100_000));
        G::items().parse(&format!("{open}{close}{items}")).unwrap();
        G::items().parse(&format!("{open}{items}{close}")).unwrap();
    });
}
