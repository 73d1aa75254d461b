//! The pilot and the vectored stack against those of the slides.

use crate::seeds;
use crate::slides_pilot::{SlidesPilot, Violation};
use crate::support::notation::{Named, grammar};
use crate::support::random::{Kind, Random};
use crate::support::run::{End, Parser, pilot};
use bistack_automata::grammar::Method;
use bistack_automata::pilot::ConflictKind;
use std::collections::BTreeSet;

/// The kinds of conflict that the real pilot finds.
pub fn violations(named: &Named) -> BTreeSet<Violation> {
    let kinds = pilot(named).conflicts.into_iter().map(|conflict| match conflict.kind {
        ConflictKind::ShiftReduce { .. } => Violation::ShiftReduce,
        ConflictKind::ReduceReduce { .. } => Violation::ReduceReduce,
        ConflictKind::Convergence { .. } => Violation::Convergence,
    });
    kinds.collect()
}

fn compare(named: &Named) -> SlidesPilot {
    let (oracle, canonical) = (SlidesPilot::new(named), named.method(Method::Canonical));
    assert_eq!(pilot(&canonical).states.len(), oracle.state_count(), "{canonical}");
    for named in [named, &canonical] {
        assert_eq!(violations(named), oracle.violations, "{named}");
    }
    if oracle.violations.is_empty() {
        let merged = Parser::new(named);
        for (text, exact) in Parser::new(&canonical).explore(5) {
            let (end, expected) = oracle.parse(&text);
            for run in [exact, merged.parse(&text)] {
                let made = run.steps.iter().map(|step| (char::from(step.head.as_bytes()[0]), step.at, step.body.len()));
                // A state with one reduction makes it without looking, so that an error may come after a few more.
                let made: Vec<_> = made.take(if end == End::Accepted { usize::MAX } else { expected.len() }).collect();
                assert_eq!((run.end, &made), (end, &expected), "{named} on `{text}`");
            }
        }
    }
    oracle
}

#[test]
fn random_grammars() {
    let (mut built, mut refused) = (0, [0; 3]);
    for seed in seeds(1_000) {
        let named = grammar(&Random::new(seed).grammar(if seed % 3 == 0 { Kind::Bnf } else { Kind::Ebnf }));
        let oracle = compare(&if seed % 2 == 0 { named } else { named.without_actions() });
        built += usize::from(oracle.violations.is_empty());
        oracle.violations.iter().for_each(|&violation| refused[violation as usize] += 1);
    }
    assert!(built >= 150 && refused.iter().all(|&count| count >= 50), "{built} {refused:?}");
}

#[test]
fn converging_items_are_told_apart_by_their_lookaheads() {
    let oracles = seeds(600).map(|seed| compare(&grammar(&Random::new(seed).converging_grammar()).without_actions()));
    let told_apart = oracles.filter(|oracle| oracle.converges && oracle.violations.is_empty()).count();
    assert!(told_apart >= 40, "{told_apart}");
}
