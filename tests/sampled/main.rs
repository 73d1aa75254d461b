//! A sample of random grammars of each kind, through the macro and rustc, as tables, as direct code and top-down.
//!
//! The value of a rule spells its span and the values of the rules in it. What that should be is worked out here from
//! the reductions, which the tests in `tables/` hold to brute-force derivation.

mod fields;
mod lookaheads;
mod mixed;
#[allow(dead_code, reason = "it is for the programs that `mixed` writes, and is here to be linted")]
mod paths;
mod runs;
mod source;
#[path = "../support/mod.rs"]
mod support;

use bistack_automata::grammar::{Grammar, Head, Method, Prefer, Rule};
use bistack_automata::pilot::Pilot;
use bistack_automata::termination::{Bound, analyse};
use bistack_automata::top_down::generate;
use bistack_automata::{RuleId, SymbolId, pattern::Pattern};
use std::collections::BTreeSet;
use support::METHODS;
use support::derive::all_texts;
use support::notation::{self, Named};
use support::random::{Kind, Random};
use support::run::{Parser, Step};

/// A symbol of a sentential form: its value, and its span in characters.
type Cell = (String, std::ops::Range<usize>);

type Change = fn(&str, &mut Random) -> Named;

/// Each terminal is its character, and no action changes the state.
struct Plain;

impl source::Style for Plain {
    fn terminal(&self, name: char) -> String {
        format!("{name:?}")
    }

    fn rule_action(&mut self, index: usize, _head: char, shown: &str) -> String {
        format!("node({index}, span, {shown}, *state)?")
    }

    fn group_action(&mut self, shown: &str) -> String {
        format!("join({shown})")
    }
}

/// The value of `text` after `steps`, where a space follows each character.
fn value(text: &str, steps: &[Step]) -> String {
    let mut cells: Vec<Cell> = (0..text.len()).map(|at| (String::new(), 2 * at..2 * at + 1)).collect();
    for step in steps {
        let start = step.at;
        let body: Vec<_> = cells.drain(start..start + step.body.len()).collect();
        let before = start.checked_sub(1).map_or(0, |before| cells[before].1.end);
        let solid = || body.iter().map(|cell| &cell.1).filter(|span| !span.is_empty());
        let span =
            solid().next().zip(solid().next_back()).map_or(before..before, |(first, last)| first.start..last.end);
        let inner: String = body.iter().map(|cell| &*cell.0).collect();
        cells.insert(start, (format!("{}@{span:?}({inner})", step.rule.index()), span));
    }
    cells.remove(0).0
}

/// The function that checks `named`, unless the macro would refuse it or it accepts next to nothing.
fn check(name: usize, named: &Named, has_values: bool) -> Option<String> {
    let (parser, mut items) = (Parser::try_new(named)?, source::items(named, has_values, &mut Plain)?);
    let bound = analyse(&named.grammar, &Pilot::new(&named.grammar).ok()?);
    if !matches!(bound, Bound::Linear | Bound::Finite) {
        return None;
    }
    let texts = all_texts(&named.names[2..named.grammar.terminals], 5).into_iter().filter(|text| parser.accepts(text));
    let valued =
        |text: String| (if has_values { value(&text, &parser.parse(&text).steps) } else { String::new() }, text);
    let sentences: Vec<_> = texts.map(valued).collect();
    let options = source::options(named);
    let is_plain = options.is_empty() && named.grammar.is_context_free();
    let is_all_k = |&k: &usize| is_plain && generate(&named.grammar, k, &|_| true).is_ok();
    let top_down = (1..=3).find(is_all_k).map_or(String::new(), |k| format!("method(top_down, k = {k})"));
    let direct = if can_be_direct(&named.grammar, &bound) { "DirectCode" } else { "Table" };
    if sentences.len() <= 1 {
        return None;
    }
    if direct == "DirectCode" && name % 2 == 1 {
        items += &source::padding(named, &Plain);
    }
    Some(format!("check!(grammar{name}, [{options}], {direct}, [{top_down}], {sentences:?}, {items});\n"))
}

/// Whether `#[code(direct)]` gives the grammar a direct parser, by the rules in docs/tables.md.
fn can_be_direct(grammar: &Grammar, bound: &Bound) -> bool {
    let needs_no_second_stack = |rule: &Rule| match &rule.head {
        Head::Plain(_) => true,
        Head::Context { left, right, .. } => left.fixed_length() == Some(0) && right.fixed_length() == Some(1),
        Head::Rewrite(_) => false,
    };
    grammar.method != Method::Trie && *bound == Bound::Linear && grammar.rules.iter().all(needs_no_second_stack)
}

/// The grammar with random levels, and with what they leave settled by rule.
fn with_precedence(rules: &str, random: &mut Random) -> Named {
    with_options(&(random.precedences() + rules), random)
}

/// The grammar under any method, and with its conflicts settled by rule.
fn with_options(rules: &str, random: &mut Random) -> Named {
    notation::grammar(rules).method(random.pick(&METHODS)).prefer(Some(random.pick(&[Prefer::Longest, Prefer::First])))
}

/// The grammar with the reduce set of two rules in three as their right context, which direct code can take.
fn with_right_contexts(rules: &str, random: &mut Random) -> Named {
    let mut named = notation::grammar(rules);
    let Ok(pilot) = Pilot::new(&named.grammar) else { return named };
    for (index, rule) in named.grammar.rules.iter_mut().enumerate() {
        let reductions = pilot.states.iter().flat_map(|state| &state.reductions);
        let own = reductions.filter(|reduce| reduce.by.rule == Some(RuleId::new(index)));
        let set: BTreeSet<_> = own.flat_map(|reduce| reduce.on.iter().map(SymbolId::new)).collect();
        if let (Head::Plain(symbol), true) = (&rule.head, !set.is_empty() && random.below(3) > 0) {
            let (left, right) = (Pattern::Sequence(Vec::new()), Pattern::Leaf(set.into_iter().collect()));
            rule.head = Head::Context { left, symbol: *symbol, right };
        }
    }
    named
}

#[test]
fn random_grammars_give_the_right_values_and_the_same_errors_as_either_kind_of_code() {
    let scale = std::env::var("BISTACK_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let (mut random, mut program, mut count) = (Random::new(3), include_str!("program.txt").to_owned(), 0);
    let as_it_is: Change = |rules, _| notation::grammar(rules);
    let sample = [
        (Kind::Bnf, as_it_is, 8),
        (Kind::Ebnf, as_it_is, 24),
        (Kind::Context, as_it_is, 10),
        (Kind::Rewriting, as_it_is, 6),
        (Kind::Bnf, with_right_contexts, 4),
        (Kind::Ebnf, with_right_contexts, 6),
        (Kind::Bnf, with_options, 4),
        (Kind::Ebnf, with_options, 8),
        (Kind::Context, with_options, 2),
        (Kind::Bnf, with_precedence, 6),
        (Kind::Ebnf, with_precedence, 4),
    ];
    for (kind, change, wanted) in sample {
        let goal = count + wanted * scale;
        while count < goal {
            let named = change(&random.grammar(kind), &mut random);
            let function = check(count, &named, kind != Kind::Rewriting);
            count += usize::from(function.is_some());
            program.extend(function);
        }
    }
    assert!(
        program.matches("top_down, k").count() > 15 && program.contains("k = 2") && program.contains("method(trie)")
    );
    assert!(program.matches("], DirectCode, [").count() > count / 2);
    let calls: Vec<_> = (0..count).map(|name| format!("grammar{name}();")).collect();
    support::rustc::run_all("sampled", &[format!("{program}fn main() {{ {} }}\n", calls.concat())]);
}
