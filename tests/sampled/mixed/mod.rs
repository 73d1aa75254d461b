//! Random grammars that mix the features of the scanner and of actions, each run on every path.
//!
//! This module draws the grammars and their inputs, and writes them as programs. Those take in `../paths`, which runs
//! each path and holds it to the canonical table. A failure prints the grammar, the input and both outcomes.

mod actions;
mod features;
mod inputs;
mod tokens;

use crate::source;
use crate::support::notation::{self, Named};
use crate::support::random::{Kind, Random};
use crate::support::rustc;
use actions::Actions;
use bistack_automata::grammar::Body;
use bistack_automata::pattern::Pattern;
use bistack_automata::pilot::Pilot;
use bistack_automata::termination::{Bound, analyse};
use bistack_automata::top_down::generate;
use features::{Feature, Features};
use tokens::Tokens;

/// How many grammars go into one program.
const BATCH: usize = 15;
/// How many grammars are drawn for one set of features, before the set counts as impossible.
const MOST_DRAWS: usize = 20_000;

#[test]
fn every_path_agrees_with_the_canonical_table() {
    check_sample("mixed", 1, 30);
}

#[test]
#[ignore = "builds for several minutes"]
fn every_path_agrees_in_a_large_sample() {
    let seed = std::env::var("BISTACK_SEED").map_or(2, |seed| seed.parse().unwrap());
    check_sample("mixed_large", seed, 180);
}

fn check_sample(name: &str, seed: u64, count: usize) {
    let mut random = Random::new(seed);
    let sample = features::covering_all_pairs(count, &mut random);

    let programs: Vec<String> = sample.chunks(BATCH).map(|batch| program(batch, &mut random)).collect();
    rustc::run_all(name, &programs);
}

fn program(batch: &[Features], random: &mut Random) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests");
    let mut program = format!(
        "#![allow(warnings)]\n#[macro_use] #[path = {:?}] mod paths;\n#[path = {:?}] mod random;\nuse paths::world::*;\n",
        format!("{folder}/sampled/paths/mod.rs"),
        format!("{folder}/support/random.rs"),
    );
    program += "mod support { pub(crate) use crate::random; }\n";

    let mut calls = String::new();
    for (index, features) in batch.iter().enumerate() {
        let case = (0..MOST_DRAWS).find_map(|_| case(features, index % 2 == 1, random));
        let case = case.unwrap_or_else(|| panic!("no grammar that was drawn has {features:?}"));
        program += &format!("fn case{index}() -> paths::case::Case {{\n{case}\n}}\n");
        calls += &format!("case{index}(), ");
    }
    program + &format!("fn main() {{ paths::check_all(&[{calls}]) }}\n")
}

/// A call of `case!` for a grammar with `features`, unless the rules that are drawn do not allow them.
fn case(features: &Features, is_padded: bool, random: &mut Random) -> Option<String> {
    let named = rules(features, random)?;
    let lookahead = if features.has(Feature::TopDown) { Some(top_down_lookahead(&named)?) } else { None };
    let tokens = Tokens::draw(named.alphabet(), features, random)?;
    let inputs = inputs::draw(&named, &tokens, random)?;
    let mut actions = Actions::draw(&named, &tokens, features, random)?;
    let mut rules = source::items(&named, true, &mut actions)?;
    if is_padded {
        rules += &source::padding(&named, &actions);
    }
    if features.has(Feature::GroupActions) && !actions.has_group_action {
        return None;
    }

    // Where the time of scanning would show, the table runs in place of the program.
    let writes_state = rules.contains("state.act") || tokens.items.contains("state.act");
    let steers = writes_state && (features.has(Feature::Hooks) || tokens.reads_state);
    let engine = if features.has(Feature::Hooks) || steers { "Table" } else { "TopDown" };
    let top_down = lookahead.map_or(String::new(), |k| format!("method(top_down, k = {k}), {engine}"));

    let fork = features.has(Feature::Forks).then(|| random.pick(&["fork", "fork(first)", "fork(ordered)"]));
    let scanner = features.has(Feature::Contextual).then_some("scanner(contextual)");
    let options = fork.into_iter().chain(scanner).collect::<Vec<_>>().join(", ");

    // An ambiguous phrase is found and is then an error, which the oracle of the search cannot tell from no phrase.
    let search = if features.has(Feature::Hooks) || fork == Some("fork") { "" } else { "find" };
    let items = tokens.items + &rules;
    let methods = ["method(canonical)".into(), "code(table)".into()]
        .into_iter()
        .chain(lookahead.map(|k| format!("method(top_down, k = {k})")));
    if (writes_state || fork == Some("fork(ordered)"))
        && methods.into_iter().any(|method: String| is_refused(&method, &options, &items))
    {
        return None;
    }
    let about = format!("{features:?} {options}\n{items}");
    Some(format!(
        "case! {{ about: {about:?}, scans_by_state: {}, steers: {steers}, forks: {}, inputs: {inputs:?},\n\
         options: [{options}], top_down: [{top_down}], search: [{search}],\n{items}}}",
        tokens.reads_state,
        fork.is_some(),
    ))
}

/// Whether the macro refuses the grammar, as an action could not run in order, or its rules cannot be `ordered`.
fn is_refused(method: &str, options: &str, items: &str) -> bool {
    let options = options.split(", ").filter(|option| !option.is_empty()).chain([method]);
    let attributes: String = options.map(|option| format!("#[{option}]")).collect();
    let errors = bistack_expand::tables(&format!("{attributes} struct G; type State = World; {items}")).err();
    errors.iter().flatten().any(|error| {
        ["would run late", "hold this action back", "in a grammar with `#[fork(ordered)]`"]
            .iter()
            .any(|words| error.to_string().contains(words))
    })
}

/// Rules over up to five terminals. They have a conflict if and only if they are to fork.
fn rules(features: &Features, random: &mut Random) -> Option<Named> {
    let kind = random.pick(&[Kind::Bnf, Kind::Ebnf, Kind::Ebnf]);
    let mut drawn = random.grammar(kind);
    if features.has(Feature::EmptyRules) && features.has(Feature::Spans) {
        // An empty rule is where the rule before it ends, which direct code works out only when it must. That is seldom drawn.
        drawn = format!("S <- EF; E <- aD; F <- ; {}", drawn.replace('S', "D"));
    }
    let vary = |name| if matches!(name, 'a'..='c') && random.below(4) == 0 { random.pick(&['d', 'e']) } else { name };
    let named = notation::grammar(&drawn.chars().map(vary).collect::<String>());

    let is_empty = |body: &Body| matches!(body, Pattern::Sequence(parts) if parts.is_empty());
    let has_empty_rule = named.grammar.rules.iter().any(|rule| is_empty(&rule.body));
    let is_large_enough = named.alphabet().len() >= 3 && named.grammar.symbols - named.grammar.terminals >= 2;
    if !is_large_enough || has_empty_rule != features.has(Feature::EmptyRules) {
        return None;
    }

    let pilot = Pilot::new(&named.grammar).ok()?;
    if features.has(Feature::Forks) {
        return (!pilot.conflicts.is_empty()).then_some(named);
    }
    let ends = || matches!(analyse(&named.grammar, &pilot), Bound::Linear | Bound::Finite);
    (pilot.conflicts.is_empty() && ends()).then_some(named)
}

fn top_down_lookahead(named: &Named) -> Option<usize> {
    (1..=3).find(|&k| generate(&named.grammar, k, &|_| true).is_ok())
}
