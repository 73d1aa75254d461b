//! `#[fork]` and `#[prefer]` on some rules reach the conflicts in which those rules end or go on, and no others.

use crate::oracle::{Chart, can_accept};
use crate::seeds;
use crate::support::derive::all_texts;
use crate::support::notation::{Named, grammar};
use crate::support::random::{Kind, Random};
use crate::support::run::{Parser, pilot};
use bistack_automata::grammar::{Method, Prefer};
use bistack_automata::net::{ItemId, Role};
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

/// Whether `A` is under way in `conflict`, and the shift would begin its next symbol.
fn goes_on_through_a_rule(named: &Named, pilot: &Pilot, conflict: &Conflict) -> bool {
    let core = pilot.core(conflict.state);
    let is_of_a = |item: &&ItemId| matches!(pilot.net.role(**item), Role::Plain(head) if named.name(head) == 'A');
    let mut arcs = core.items[..core.kernel].iter().filter(is_of_a).flat_map(|&item| &pilot.net[item].arcs);
    matches!(conflict.kind, ConflictKind::ShiftReduce { .. })
        && arcs.any(|arc| pilot.firsts.of_symbol(arc.0).contains(conflict.lookahead.index()))
}

#[test]
fn a_rule_that_is_under_way_forks_for_the_rule_that_it_begins() {
    let named = grammar("S <- N o c | M; N <- n | m; M <- m G x; G <- o c");
    assert!(pilot(&named.forking("M")).conflicts.is_empty());
    assert!(!pilot(&named.forking("S")).conflicts.is_empty());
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

        let unforked = others.iter().copied().filter(|conflict| !goes_on_through_a_rule(&named, &plain, conflict));
        let unforked: Vec<_> = unforked.collect();

        // Under `prefer(longest)` a shift always wins, so the same states are reached.
        for (marked, left) in [(named.forking("A"), unforked), (named.preferring("A", Prefer::Longest), others)] {
            assert_eq!(Vec::from_iter(&pilot(&marked).conflicts), left, "{named}");
            assert_eq!(pilot(&marked.method(Method::Minimal)).conflicts.is_empty(), left.is_empty(), "{named}");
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
