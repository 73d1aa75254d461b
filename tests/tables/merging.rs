//! The default table against the canonical one: merging states changes nothing.

use crate::seeds;
use crate::support::notation::{Named, grammar};
use crate::support::random::{Kind, Random};
use crate::support::run::{End, Parser, pilot};
use bistack_automata::grammar::{Method, Prefer};

const LENGTH: usize = 5;

#[derive(Debug, Default)]
struct Tally {
    built: usize,
    refused: usize,
    /// Those where precedence or `prefer` decided something.
    settled: usize,
    /// Those that need more states than LALR(1) has.
    split: usize,
    default_states: usize,
    lalr_states: usize,
}

impl Tally {
    fn compare(&mut self, named: &Named) {
        let (canonical, merged) = (Parser::try_new(&named.method(Method::Canonical)), Parser::try_new(named));
        assert_eq!(merged.is_some(), canonical.is_some(), "{named} builds by one method only");
        let (Some(canonical), Some(merged)) = (canonical, merged) else {
            self.refused += 1;
            return;
        };
        let is_settled = !merged.pilot.used_levels.is_empty() || !merged.pilot.preferred.is_empty();
        let runs = canonical.explore(LENGTH);
        let is_loop = |end| matches!(end, End::OutOfSteps(_));
        let can_loop = !merged.pilot.preferred.is_empty() || runs.values().any(|run| is_loop(run.end));
        for (text, exact) in runs {
            let run = merged.parse(&text);
            if can_loop && (is_loop(run.end) || is_loop(exact.end)) {
                // `prefer` lets cycles such as `A <- A` through, and a reduction on the wrong token may lead into one.
                assert!(run.end != End::Accepted && exact.end != End::Accepted, "{named} on `{text}`");
            } else if let End::Unexpected(_) = exact.end {
                // Either may reduce on the wrong token before it refuses it: by a merged lookahead, or without looking.
                assert_eq!(run.end, exact.end, "{named} on `{text}`");
                assert_eq!(run.steps[..run.confirmed], exact.steps[..exact.confirmed], "{named} on `{text}`");
            } else {
                assert_eq!(run, exact, "{named} on `{text}`");
            }
        }
        let (states, lalr) = (merged.pilot.states.len(), pilot(&named.method(Method::Lalr)));
        assert!(states <= canonical.pilot.states.len(), "{named}");
        if !is_settled && lalr.conflicts.is_empty() && lalr.preferred.is_empty() && lalr.used_levels.is_empty() {
            assert!(states <= lalr.states.len(), "{named} is LALR(1), and needs no more states");
        }
        self.built += 1;
        self.settled += usize::from(is_settled);
        self.split += usize::from(states > lalr.states.len());
        self.default_states += states;
        self.lalr_states += lalr.states.len();
    }
}

fn check(count: u64, prefer: Option<Prefer>, precedences: bool) -> Tally {
    let mut tally = Tally::default();
    for seed in seeds(count) {
        let mut random = Random::new(seed);
        let levels = if precedences && (prefer.is_none() || random.below(2) == 0) {
            random.precedences()
        } else {
            String::new()
        };
        let rules = match random.below(8) {
            0 | 1 => random.crossed_grammar(),
            2 => random.converging_grammar(),
            3 | 4 => random.grammar(Kind::Bnf),
            5 => random.grammar(Kind::Ebnf),
            6 => random.grammar(Kind::Context),
            _ => random.grammar(Kind::Rewriting),
        };
        let named = grammar(&(levels + &rules)).prefer(prefer);
        tally.compare(&if seed % 2 == 0 { named } else { named.without_actions() });
    }
    println!("{tally:?}");
    assert!(tally.built >= 300 && tally.split >= 10, "{tally:?}");
    // Over a third of these grammars are made to need splits, which real ones seldom do.
    assert!(tally.default_states * 100 <= tally.lalr_states * 110, "{tally:?}");
    tally
}

#[test]
fn with_nothing_settled() {
    assert!(check(2_000, None, false).refused >= 300);
}

#[test]
fn with_precedences() {
    assert!(check(3_000, None, true).settled >= 100);
}

#[test]
fn with_prefer_longest() {
    assert!(check(600, Some(Prefer::Longest), true).settled >= 200);
}

#[test]
fn with_prefer_first() {
    assert!(check(600, Some(Prefer::First), true).settled >= 200);
}

#[test]
fn a_grammar_beyond_lalr_builds() {
    let named = grammar("S <- M a | N a; M <- t P | t Q b; N <- u Q | u P b; P <- x; Q <- x");
    let parser = Parser::new(&named);
    assert!(["txa", "txba", "uxa", "uxba"].iter().all(|text| parser.accepts(text)));
    assert!(Parser::try_new(&named.method(Method::Lalr)).is_none());
}

#[test]
fn precedence_does_not_leak_into_a_context_with_no_conflict() {
    let named = grammar("left a; S <- a A a | b A b; A <- a | a a");
    assert!(Parser::new(&named).accepts("baab"));
    assert!(!Parser::new(&named.method(Method::Lalr)).accepts("baab"));
}
