//! Random grammars accept their languages: each derived sentence is accepted, and each accepted text is derived by the
//! reductions that were made.

use crate::support::derive::{is_derivation, sentences};
use crate::support::notation::grammar;
use crate::support::random::{Kind, Random};
use crate::support::run::{End, Parser};
use crate::{METHODS, seeds};
use bistack_automata::grammar::{Head, Method};

const LENGTH: usize = 5;

/// How many grammars showed what.
#[derive(Debug, Default)]
struct Tally {
    /// By method.
    built: [usize; METHODS.len()],
    with_empty_reductions: usize,
    changed_by_long_rules: usize,
}

fn check(kind: Kind, count: u64) -> Tally {
    let mut tally = Tally::default();
    for seed in seeds(count) {
        let named = grammar(&Random::new(seed).grammar(kind));
        let named = if seed % 2 == 0 { named } else { named.without_actions() };
        // Each method is weaker than the one before it.
        let parsers: Vec<_> = METHODS.iter().map_while(|&method| Parser::try_new(&named.method(method))).collect();
        if parsers.is_empty() {
            continue;
        }
        let derived = sentences(&named, LENGTH);
        let mut has_empty_reduction = false;
        for (parser, built) in parsers.iter().zip(&mut tally.built) {
            *built += 1;
            let named = &parser.named;
            for sentence in &derived {
                assert!(parser.accepts(sentence), "{named} loses `{sentence}`: {:?}", parser.parse(sentence));
            }
            // The trie finds errors late, so that it has many more texts to go through.
            let is_trie = named.grammar.method == Method::Trie;
            for (text, run) in parser.explore(if is_trie { LENGTH - 2 } else { LENGTH }) {
                if run.end == End::Accepted {
                    assert!(is_derivation(named, &text, &run.steps), "{named} on `{text}`: {run:?}");
                    assert!(derived.contains(&text) || !named.grammar.is_context_free(), "{named} accepts `{text}`");
                    has_empty_reduction |= run.steps.iter().any(|step| step.body.is_empty());
                } else if named.grammar.is_context_free() {
                    assert!(matches!(run.end, End::Unexpected(_)), "{named} on `{text}`: {:?}", run.end);
                }
            }
        }
        tally.with_empty_reductions += usize::from(has_empty_reduction);
        if !named.grammar.is_context_free() {
            let plain = named.changed(|grammar| grammar.rules.retain(|rule| matches!(rule.head, Head::Plain(_))));
            tally.changed_by_long_rules += usize::from(!derived.is_subset(&sentences(&plain, LENGTH)));
        }
    }
    println!("{tally:?}");
    assert!(tally.built.iter().all(|&built| built >= 300) && tally.with_empty_reductions >= 100, "{tally:?}");
    tally
}

#[test]
fn bnf() {
    check(Kind::Bnf, 2_000);
}

#[test]
fn ebnf() {
    check(Kind::Ebnf, 3_000);
}

#[test]
fn context_rules() {
    assert!(check(Kind::Context, 6_000).changed_by_long_rules >= 200);
}

#[test]
fn rewriting_rules() {
    assert!(check(Kind::Rewriting, 3_000).changed_by_long_rules >= 200);
}
