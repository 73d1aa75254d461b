//! What precedence and `prefer` choose.

use crate::support::derive::is_derivation;
use crate::support::notation::grammar;
use crate::support::random::{Kind, Random};
use crate::support::run::{End, Parser};
use crate::{METHODS, seeds};
use bistack_automata::grammar::Prefer::{self, First, Longest};

/// Asserts that `source` needs `prefer`, if one is given, and then reduces `text` so under each method.
fn check(source: &str, prefer: Option<Prefer>, text: &str, reductions: &str) {
    for method in METHODS {
        let named = grammar(source).method(method);
        assert_eq!(Parser::try_new(&named).is_none(), prefer.is_some(), "{named}");
        let run = Parser::new(&named.prefer(prefer)).parse(text);
        assert_eq!((run.end, &*run.reductions()), (End::Accepted, reductions), "{named}");
    }
}

#[test]
fn levels_and_associativity() {
    let source = "left +; right ^; S <- S + S | S ^ S | n";
    check(source, None, "n+n+n", "S<n S<n S<S+S S<n S<S+S");
    check(source, None, "n^n^n", "S<n S<n S<n S<S^S S<S^S");
    check(source, None, "n+n^n", "S<n S<n S<n S<S^S S<S+S");
    check(source, None, "n^n+n", "S<n S<n S<S^S S<n S<S+S");
}

#[test]
fn each_operator_of_a_class_keeps_its_level() {
    check("left +; left ^; S <- S [+^] S | n", None, "n+n^n+n", "S<n S<n S<n S<S^S S<S+S S<n S<S+S");
}

#[test]
fn a_tag_overrides_the_last_terminal() {
    check("left -; left ^; right u; S <- S ^ S | @u - S | n", None, "-n^n", "S<n S<-S S<n S<S^S");
    check("left -; left ^; right u; S <- S ^ S | - S | n", None, "-n^n", "S<n S<n S<S^S S<-S");
}

#[test]
fn nonassoc_refuses_a_chain() {
    for method in METHODS {
        let parser = Parser::new(&grammar("nonassoc =; S <- S = S | n").method(method));
        assert!(parser.accepts("n=n"));
        assert_eq!(parser.parse("n=n=n").end, End::Unexpected(3), "{method:?}");
    }
}

#[test]
fn a_level_with_no_associativity_leaves_its_own_conflict() {
    assert!(Parser::try_new(&grammar("level +; S <- S + S | n")).is_none());
}

#[test]
fn longest_shifts_whatever_the_order() {
    check("S <- i S | i S e S | x", Some(Longest), "iixex", "S<x S<x S<iSeS S<iS");
    check("S <- i S e S | i S | x", Some(Longest), "iixex", "S<x S<x S<iSeS S<iS");
}

#[test]
fn first_shifts_only_for_an_earlier_rule_or_the_same_one() {
    check("S <- i S e S | i S | x", Some(First), "iixex", "S<x S<x S<iSeS S<iS");
    check("S <- i S (e S)? | x", Some(First), "iixex", "S<x S<x S<iSeS S<iS");
    check("S <- A b; A <- a | a b", Some(First), "ab", "A<a S<Ab");
}

#[test]
fn between_reductions_longest_takes_the_longer_body_and_first_the_earlier() {
    let source = "S <- a A | B; A <- b; B <- a b";
    check(source, Some(Longest), "ab", "B<ab S<B");
    check(source, Some(First), "ab", "A<b S<aA");
}

#[test]
fn between_equal_bodies_both_take_the_earlier() {
    for prefer in [Longest, First] {
        check("S <- A | B; B <- a; A <- a", Some(prefer), "a", "B<a S<B");
    }
}

#[test]
fn a_convergence_goes_to_the_longer_handle() {
    for prefer in [Longest, First] {
        check("S <- a A | A; A <- a* b", Some(prefer), "aab", "A<aab S<A");
    }
}

#[test]
fn precedence_comes_before_prefer() {
    check("left +; S <- S + S | S ^ S | n", Some(Longest), "n+n+n^n", "S<n S<n S<S+S S<n S<n S<S^S S<S+S");
}

#[test]
fn whatever_is_settled_the_reductions_are_a_derivation() {
    let mut accepted = 0;
    for seed in seeds(1_000) {
        let mut random = Random::new(seed);
        let kind = random.pick(&[Kind::Bnf, Kind::Ebnf, Kind::Context, Kind::Rewriting]);
        let rules = if seed % 5 == 0 { random.converging_grammar() } else { random.grammar(kind) };
        let named = grammar(&(random.precedences() + &rules)).method(random.pick(&METHODS));
        let Some(parser) = Parser::try_new(&named.prefer(Some(random.pick(&[Longest, First])))) else { continue };
        for (text, run) in parser.explore(4).iter().filter(|(_, run)| run.end == End::Accepted) {
            assert!(is_derivation(&named, text, &run.steps), "{} on `{text}`: {run:?}", parser.named);
            accepted += 1;
        }
    }
    assert!(accepted >= 2_000, "{accepted}");
}
