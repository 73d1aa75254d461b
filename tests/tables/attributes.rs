//! `#[fork]` and `#[prefer]` on some rules reach the conflicts in which those rules end or go on, and no others.

use crate::oracle::{Chart, can_accept};
use crate::seeds;
use crate::support::derive::all_texts;
use crate::support::notation::{Named, grammar};
use crate::support::random::{Kind, Random};
use crate::support::run::{Parser, pilot};
use bistack_automata::grammar::{Method, Prefer};
use bistack_automata::pilot::{Conflict, ConflictKind, Pilot};

fn random_grammar(seed: u64) -> Named {
    let mut random = Random::new(seed);
    grammar(&match random.below(5) {
        0 => random.crossed_grammar(),
        1 => random.converging_grammar(),
        2 => random.grammar(Kind::Ebnf),
        _ => random.grammar(Kind::Bnf),
    })
}

/// The heads of the items that end in `conflict`, or read its symbol.
fn heads(named: &Named, pilot: &Pilot, conflict: &Conflict) -> String {
    let items = &pilot.core(conflict.state).items;
    let ending =
        |reductions: &[usize]| reductions.iter().map(|&at| pilot[conflict.state].reductions[at].place).collect();
    let reading = (0..items.len()).filter(|&place| pilot.net[items[place]].next(conflict.lookahead).is_some());
    let places: Vec<usize> = match &conflict.kind {
        ConflictKind::ShiftReduce { reductions } => [ending(reductions), reading.collect::<Vec<_>>()].concat(),
        ConflictKind::ReduceReduce { reductions } => ending(reductions),
        ConflictKind::Convergence { places, .. } => places.clone(),
    };
    let rules = places.iter().filter_map(|&place| pilot.net[items[place]].rules.first());
    rules.filter_map(|&rule| named.grammar.rule(rule).head.symbol()).map(|head| named.name(head)).collect()
}

#[test]
fn the_conflicts_of_other_rules_stay() {
    let mut partly_mended = 0;
    for seed in seeds(600) {
        let named = random_grammar(seed).method(Method::Canonical);
        let plain = pilot(&named);
        let others: Vec<_> =
            plain.conflicts.iter().filter(|conflict| !heads(&named, &plain, conflict).contains('A')).collect();
        partly_mended += usize::from((1..plain.conflicts.len()).contains(&others.len()));

        // Under `prefer(longest)` a shift always wins, so the same states are reached.
        for marked in [named.forking("A"), named.preferring("A", Prefer::Longest)] {
            assert_eq!(Vec::from_iter(&pilot(&marked).conflicts), others, "{named}");
            assert_eq!(pilot(&marked.method(Method::Minimal)).conflicts.is_empty(), others.is_empty(), "{named}");
        }
    }
    assert!(partly_mended > 30, "{partly_mended}");
}

#[test]
fn prefer_on_every_rule_is_prefer_on_the_struct() {
    for seed in seeds(200) {
        let named = random_grammar(seed);
        let prefer = if seed % 2 == 0 { Prefer::First } else { Prefer::Longest };
        let on_rules = Parser::new(&named.preferring("SABC", prefer));
        assert_eq!(on_rules.explore(4), Parser::new(&named.prefer(Some(prefer))).explore(4), "{named}");
    }
}

#[test]
fn prefer_on_a_rule_goes_before_a_fork() {
    let named = grammar("S <- i S | i S e S | A; A <- B x y | C x z; B <- a; C <- a").forking("SABC");
    let table = pilot(&named.preferring("S", Prefer::Longest));
    let forks = table.numbered_states().flat_map(|(state, _)| table.forks(state));
    assert_eq!(forks.map(|cell| named.name(cell.lookahead)).collect::<String>(), "x");
}

#[test]
fn forked_cells_keep_every_sentence() {
    let mut forking = 0;
    for seed in seeds(300) {
        let named = random_grammar(seed).forking("SABC");
        let table = pilot(&named);
        assert!(table.conflicts.is_empty(), "{named}");
        forking += usize::from(table.has_forks());
        for text in all_texts(named.alphabet(), 4).iter().filter(|text| Chart::new(&named, text).is_sentence()) {
            assert!((3..30).any(|height| can_accept(&named, &table, text, height)), "{named} loses `{text}`");
        }
    }
    assert!(forking > 100, "{forking}");
}
