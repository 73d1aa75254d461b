//! Following the advice for the conflicts of a random grammar removes them all, and loses no sentence.

use crate::oracle::{Chart, can_accept};
use crate::seeds;
use crate::support::derive::{all_texts, sentences};
use crate::support::notation::{Named, grammar};
use crate::support::random::{Kind, Random};
use crate::support::run::{Parser, pilot};
use bistack_automata::explain::{Fix, Shortest, ambiguities, explain, fork_everywhere};
use bistack_automata::grammar::{Fork, Method};
use bistack_automata::pilot::Pilot;
use std::collections::BTreeMap;

const LENGTH: usize = 7;
const STEPS: usize = 1_500;

fn fixes(named: &Named) -> Vec<Fix> {
    let pilot = pilot(named);
    explain(&named.grammar, &pilot, &|symbol| vec![symbol], STEPS).into_iter().map(|cause| cause.fix).collect()
}

fn apply(named: &Named, fixes: &[Fix]) -> Named {
    fixes.iter().fold(named.clone(), |named, fix| named.changed(|grammar| *grammar = fix.apply(grammar)))
}

fn can_parse(named: &Named, pilot: &Pilot, text: &str) -> bool {
    (3..30).any(|height| can_accept(named, pilot, text, height))
}

/// The pilot of `named` with only the actions that precedence picks, as it is where no fork covers them.
fn without_second_choices(named: &Named) -> Pilot {
    let all = pilot(named);
    let mut picked = all.clone();
    for (id, _) in all.numbered_states() {
        for cell in all.forks(id) {
            let (first, state) = (all.first_choices(&named.grammar, id, &cell), &mut picked.states[id.index()]);
            for &index in cell.reductions.iter().filter(|index| !first.reductions.contains(index)) {
                state.reductions[index].on.remove(cell.lookahead.index());
            }
            all.core(id).arc_on(cell.lookahead).into_iter().for_each(|arc| state.targets[arc] = first.shift);
        }
    }
    picked
}

fn random_grammar(random: &mut Random) -> Named {
    let levels = if random.below(4) == 0 { random.precedences() } else { String::new() };
    let rules = match random.below(10) {
        0 | 1 => random.operator_grammar(),
        2 | 3 => random.dangling_grammar(),
        4 => random.crossed_grammar(),
        5..=7 => random.grammar(Kind::Bnf),
        _ => random.grammar(Kind::Ebnf),
    };
    grammar(&(levels + &rules)).method(random.pick(&[Method::Minimal, Method::Minimal, Method::Minimal, Method::Lalr]))
}

#[test]
fn all_fixes_together_leave_no_conflict_and_lose_no_sentence() {
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    for seed in seeds(500) {
        let named = random_grammar(&mut Random::new(seed));
        let fixes = fixes(&named);
        let mended = apply(&named, &fixes);
        let table = pilot(&mended);
        assert!(table.conflicts.is_empty(), "{fixes:?} leave a conflict in {named}");
        for fix in &fixes {
            let kind = format!("{fix:?}").split([' ', '(']).next().unwrap().to_owned();
            *counts.entry(kind).or_default() += 1;
        }
        if fixes.iter().all(|fix| matches!(fix, Fix::Fork { .. })) {
            continue;
        }

        // What the grammar's own precedence gives up is not lost by a fix.
        let forking = apply(&named, &[fork_everywhere(&named.grammar)]);
        let before = without_second_choices(&forking);
        let parser = (!table.has_forks()).then(|| Parser::new(&mended));
        let texts = sentences(&named, if parser.is_some() { LENGTH } else { LENGTH - 2 });
        for text in texts.iter().step_by(texts.len() / 200 + 1) {
            let is_taken =
                parser.as_ref().map_or_else(|| can_parse(&mended, &table, text), |parser| parser.accepts(text));
            let was_given_up = || !before.used_levels.is_empty() && !can_accept(&forking, &before, text, 12);
            assert!(is_taken || was_given_up(), "{fixes:?} lose `{text}` of {named}");
        }
    }
    println!("{counts:?}");
    assert_eq!(counts.len(), 7, "{counts:?}");
}

#[test]
fn grammars_with_lookaheads_and_contexts_are_mended_too() {
    for seed in seeds(200) {
        let mut random = Random::new(seed);
        let has_contexts = seed % 2 == 0;
        let written = match has_contexts {
            true => grammar(&random.grammar(Kind::Context)),
            false => grammar(&random.grammar_with_lookaheads(Kind::Bnf)),
        };
        let named = written.with_variants();
        let pilot_before = pilot(&named);
        let variants = |symbol| {
            (0..named.names.len())
                .map(bistack_automata::SymbolId::new)
                .filter(|&other| named.name(other) == named.name(symbol))
                .collect()
        };
        let fixes: Vec<_> =
            explain(&named.grammar, &pilot_before, &variants, STEPS).into_iter().map(|cause| cause.fix).collect();

        let mended = apply(&named, &fixes);
        let table = pilot(&mended);
        assert!(table.conflicts.is_empty(), "{fixes:?} leave a conflict in {named}");
        if !has_contexts && !table.has_forks() {
            let parser = Parser::new(&mended);
            for text in all_texts(written.alphabet(), 4).iter().filter(|text| Chart::new(&written, text).is_sentence())
            {
                assert!(parser.accepts(text), "{fixes:?} lose `{text}` of {named}");
            }
        }
    }
}

#[test]
fn precedence_is_not_advised_where_it_would_refuse_a_space_before_a_comma() {
    let named = grammar("S <- o a (W , W a)* _* W c; W <- | W _");
    assert!(matches!(fixes(&named)[..], [Fix::Fork { kind: Fork::First, .. }]));
}

#[test]
fn a_context_is_not_advised_where_precedence_would_settle_its_clash() {
    let named = grammar("right _; T <- o W P? W c; P <- a | a W , W P; W <- @_ B*; B <- _");
    let mended = apply(&named, &fixes(&named));
    assert!(mended.grammar.is_context_free());
    assert!(can_parse(&mended, &pilot(&mended), "oa__,ac"));
}

/// The rules that are found to be ambiguous.
fn ambiguous_rules(named: &Named) -> String {
    let pilot = pilot(named);
    let found = ambiguities(&named.grammar, &pilot, &Shortest::new(&named.grammar, &pilot));
    found.iter().map(|ambiguity| named.name(ambiguity.rule)).collect()
}

#[test]
fn an_ambiguity_is_found_in_the_rule_where_the_readings_meet() {
    assert_eq!(ambiguous_rules(&grammar("S <- x T; T <- A | B; A <- a; B <- a").forking("A")), "T");
    assert_eq!(ambiguous_rules(&grammar("S <- E; E <- E + E | n").forking("E")), "E");
}

#[test]
fn what_is_no_second_reading_is_no_ambiguity() {
    assert_eq!(ambiguous_rules(&grammar("S <- a S a | b S b |").forking("S")), "");
    assert_eq!(ambiguous_rules(&grammar("S <- S | a").forking("S")), "");
    assert_eq!(ambiguous_rules(&grammar("S <- E x y; E <- E + E | E x E | n").operators('E', "").forking("E")), "");
}
