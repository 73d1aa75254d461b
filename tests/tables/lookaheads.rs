//! `!x` and `peek!(x)` in the table, against a chart that looks at the text.

use crate::oracle::{Chart, can_accept};
use crate::seeds;
use crate::support::derive::all_texts;
use crate::support::notation::grammar;
use crate::support::random::{Kind, Random};
use crate::support::run::{Parser, pilot};
use bistack_automata::grammar::Method;

const LENGTH: usize = 4;

#[derive(Debug, Default)]
struct Tally {
    built: usize,
    /// Those that have a conflict without their lookaheads.
    mended: usize,
    with_variants: usize,
    forked: usize,
}

#[test]
fn random_grammars_accept_their_languages() {
    let mut tally = Tally::default();
    for seed in seeds(700) {
        let mut random = Random::new(seed);
        let kind = random.pick(&[Kind::Bnf, Kind::Ebnf]);
        let written = grammar(&random.grammar_with_lookaheads(kind));
        let written = if seed % 2 == 0 { written } else { written.without_actions() };
        let named = written.with_variants();

        let methods = [Method::Canonical, Method::Minimal, Method::Lalr, Method::Slr];
        let parsers: Vec<_> = methods.iter().map_while(|&method| Parser::try_new(&named.method(method))).collect();
        assert_ne!(parsers.len(), 1, "{named} builds by the canonical method only");
        let forking = parsers.is_empty().then(|| pilot(&named.forking("SABC")));
        for text in all_texts(written.alphabet(), LENGTH - usize::from(parsers.is_empty())) {
            let is_sentence = Chart::new(&written, &text).is_sentence();
            for parser in &parsers {
                assert_eq!(parser.accepts(&text), is_sentence, "{} on `{text}`", parser.named);
            }
            if let Some(pilot) = &forking {
                let heights = if is_sentence { 3..40 } else { 6..7 };
                let is_accepted = heights.into_iter().any(|height| can_accept(&named, pilot, &text, height));
                assert_eq!(is_accepted, is_sentence, "{named} with forks on `{text}`");
            }
        }

        let all = (0..named.grammar.terminals).map(bistack_automata::SymbolId::new).collect();
        let builds_without = Parser::try_new(&written.changed(|grammar| grammar.lookaheads.fill(all))).is_some();
        assert!(!builds_without || !parsers.is_empty(), "the lookaheads of {named} add a conflict");
        tally.built += usize::from(!parsers.is_empty());
        tally.mended += usize::from(!parsers.is_empty() && !builds_without);
        tally.with_variants += usize::from(!parsers.is_empty() && !named.grammar.variants.is_empty());
        tally.forked += usize::from(forking.is_some());
    }
    println!("{tally:?}");
    assert!(tally.built > 200 && tally.mended > 30 && tally.with_variants > 30 && tally.forked > 100, "{tally:?}");
}

/// Asserts that `source` has no conflict, and that its sentences of up to five tokens are `sentences`.
fn check(source: &str, sentences: &[&str]) {
    let named = grammar(source).with_variants();
    let parser = Parser::new(&named);
    let accepted: Vec<_> = all_texts(named.alphabet(), 5).into_iter().filter(|text| parser.accepts(text)).collect();
    assert_eq!(accepted, sentences, "{named}");
}

#[test]
fn a_rule_is_restricted_for_one_caller_and_not_for_the_other() {
    check("S <- ~a X c | X d; X <- Y; Y <- a | b", &["ad", "bc", "bd"]);
}

#[test]
fn a_lookahead_reaches_through_an_empty_rule() {
    check("S <- ~a O [ab]; O <- c?", &["b", "ca", "cb"]);
}

#[test]
fn a_last_lookahead_stops_a_reduction_that_would_be_made_by_default() {
    check("S <- X [ab]; X <- c ~a", &["cb"]);
}

#[test]
fn a_last_lookahead_settles_the_dangling_else() {
    check("S <- i S ~e | i S e S | x", &["x", "ix", "iix", "iiix", "ixex", "iiiix", "iixex", "ixeix"]);
}

#[test]
fn a_lookahead_sees_into_a_rule_that_a_context_has_put_back() {
    check("S <- X N; X <- Y ~a; Y <- <c> N; N <- a | b", &["cb"]);
    check("S <- c ~a X | c X d; X <- c <[ab]>", &["cb", "cad", "cbd"]);
}
