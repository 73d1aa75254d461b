//! The examples of Breveglieri's slides on the ELR method, and of Šturc's "Efficient String Matching and Easy Bottom-Up
//! Parsing".

use crate::slides_pilot::Violation::{Convergence, ReduceReduce, ShiftReduce};
use crate::support::derive::{all_texts, is_derivation};
use crate::support::notation::{Named, grammar};
use crate::support::random::{Kind, Random};
use crate::support::run::{End, Parser, pilot};
use crate::textbook::violations;
use crate::{METHODS, seeds};
use bistack_automata::SymbolId;
use bistack_automata::grammar::{Head, Method};
use bistack_automata::pattern::Pattern;

const RUNNING_EXAMPLE: &str = "E <- T*; T <- '(' E ')' | a";
const EXACT_METHODS: [Method; 2] = [Method::Canonical, Method::Minimal];

fn slide(source: &str, method: Method) -> Named {
    grammar(source).without_actions().method(method)
}

fn assert_language(named: &Named, length: usize, is_sentence: impl Fn(&str) -> bool) {
    let parser = Parser::new(named);
    for text in all_texts(named.alphabet(), length) {
        let run = parser.parse(&text);
        if is_sentence(&text) {
            assert!(
                run.end == End::Accepted && is_derivation(named, &text, &run.steps),
                "{named} on `{text}`: {run:?}"
            );
        } else {
            assert!(matches!(run.end, End::Unexpected(_)), "{named} on `{text}`: {run:?}");
        }
    }
}

#[test]
fn the_running_example_has_nine_states_in_five_kernels() {
    assert_eq!(pilot(&slide(RUNNING_EXAMPLE, Method::Canonical)).state_count(), 9);
    assert_eq!(pilot(&slide(RUNNING_EXAMPLE, Method::Minimal)).state_count(), 5);
}

#[test]
fn the_slides_traces() {
    for method in EXACT_METHODS {
        for (source, text, reductions) in [
            (RUNNING_EXAMPLE, "(()a)", "E< T<(E) T<a E<TT T<(E) E<T"),
            ("S <- I (s I)*; I <- (a t)+", "atatsat", "I<atat I<at S<IsI"),
            ("S <- E | a E; E <- (a a)+", "aaa", "E<aa S<aE"),
            ("S <- E | a E; E <- (a a)+", "aaaa", "E<aaaa S<E"),
            ("S <- a* N; N <- a N b |", "aaab", "N< N<aNb S<aaN"),
            ("S <- a A d | A c; A <- (a b | b) e", "abed", "A<be S<aAd"),
            ("S <- a A d | A c; A <- (a b | b) e", "abec", "A<abe S<Ac"),
        ] {
            let run = Parser::new(&slide(source, method)).parse(text);
            assert_eq!((run.end, &*run.reductions()), (End::Accepted, reductions), "{source}");
        }
    }
}

#[test]
fn no_more_b_than_a() {
    assert_language(&slide("S <- a* N; N <- a N b |", Method::Minimal), 8, |text| {
        !text.contains("ba") && text.matches('b').count() * 2 <= text.len()
    });
}

#[test]
fn the_slides_conflicts() {
    for method in EXACT_METHODS {
        assert_eq!(violations(&slide("S <- a b (c | d) | b c | A e; A <- a S", method)), [Convergence].into());
        assert_eq!(violations(&slide("S <- (a S)*", method)), [ShiftReduce].into());
        assert_eq!(violations(&slide("S <- a S a | b S b |", method)), [ShiftReduce].into());
    }
}

/// `named` with the reduce set of each rule written as its right context.
fn with_reduce_sets_as_contexts(named: &Named) -> Named {
    let built = pilot(named);
    let reductions: Vec<_> = built.states.iter().flat_map(|state| &state.reductions).collect();
    named.changed(|grammar| {
        for (index, rule) in grammar.rules.iter_mut().enumerate() {
            let own = reductions.iter().find(|reduce| reduce.by.rule.is_some_and(|by| by.index() == index));
            let right = Pattern::Leaf(own.expect("every rule is used").on.iter().map(SymbolId::new).collect());
            let symbol = rule.head.symbol().expect("the grammar is context-free");
            rule.head = Head::Context { left: Pattern::EMPTY, symbol, right };
        }
        grammar.method = Method::Minimal;
    })
}

#[test]
fn proposition_2() {
    let arithmetic = "E <- E + T | T; T <- T x F | F; F <- '(' E ')' | n".to_owned();
    let mut compared = 0;
    for source in seeds(600).map(|seed| Random::new(seed).grammar(Kind::Bnf)).chain([arithmetic]) {
        let Some(plain) = Parser::try_new(&grammar(&source).method(Method::Slr)) else { continue };
        let augmented = Parser::new(&with_reduce_sets_as_contexts(&plain.named));
        for (text, run) in plain.explore(5) {
            let other = augmented.parse(&text);
            assert_eq!(other.end == End::Accepted, run.end == End::Accepted, "{source} on `{text}`");
            if run.end == End::Accepted {
                assert_eq!(other.reductions(), run.reductions(), "{source} on `{text}`");
            }
        }
        compared += 1;
    }
    assert!(compared >= 200, "{compared}");
}

#[test]
fn as_many_a_as_b_as_c() {
    let sentence = |count| ["a", "b", "c"].map(|symbol| symbol.repeat(count)).concat();
    for method in METHODS {
        let named = grammar("S <- a b c | a S B c; c B <- B c; b B <- b b").method(method);
        assert_language(&named, 7, |text| !text.is_empty() && text == sentence(text.len() / 3));
        let parser = Parser::new(&named);
        for text in (3..9).map(sentence) {
            assert!(parser.accepts(&text), "{named} on `{text}`");
            assert!((0..text.len()).all(|gap| !parser.accepts(&[&text[..gap], &text[gap + 1..]].concat())));
        }
    }
}

#[test]
fn the_copy_language() {
    let source = "S <- a A S | b B S | m; A a <- a A; A b <- b A; B a <- a B; B b <- b B; A m <- m a; B m <- m b";
    for method in EXACT_METHODS {
        let is_copy = |text: &str| text.split_once('m').is_some_and(|(first, second)| first == second);
        assert_language(&grammar(source).method(method), 7, is_copy);
    }
}

#[test]
fn the_trie_cannot_tell_equal_bodies_apart() {
    let named = grammar("S <- a A | b B; A <- c; B <- c");
    assert_eq!(violations(&named.method(Method::Slr)), [].into());
    assert_eq!(violations(&named.method(Method::Trie)), [ReduceReduce].into());
}

#[test]
fn the_trie_finds_errors_late() {
    let named = grammar("S <- a A b; A <- c d");
    assert_eq!(Parser::new(&named).parse("cdb").end, End::Unexpected(0));
    let run = Parser::new(&named.method(Method::Trie)).parse("cdb");
    assert_eq!((run.end, &*run.reductions()), (End::Unexpected(2), "A<cd"));
}

#[test]
fn grammars_that_trap_simpler_constructions() {
    for method in EXACT_METHODS {
        for (source, text) in [
            ("S <- F* G*; F <- d f; G <- d g", "dfdfdg"),
            ("S <- B B A; A <- ; B <- ", ""),
            ("S <- C A; C <- c; c A <- c x", "cx"),
            ("S <- C A; C <- c; A <- c <x>", "cx"),
            ("S <- S a | b", "baa"),
            ("S <- A a | b; A <- S c", "bcaca"),
            ("S <- B A c; A <- b; B <- ; A c <- B", ""),
        ] {
            assert!(Parser::new(&grammar(source).method(method)).accepts(text), "{source}");
        }
        assert_eq!(violations(&grammar("S <- N S a | b; N <- ").method(method)), [ShiftReduce].into());
    }
}

#[test]
fn the_trie_reduces_on_a_nonterminal_that_it_could_also_read() {
    assert!(Parser::new(&grammar("S <- b A; A <- c b; b A <- a; b <- A").method(Method::Trie)).accepts("ca"));
}
