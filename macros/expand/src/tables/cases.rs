//! Lets `nocase!("select")` take the text `select` in a grammar that also has the literal `"select"`.
//!
//! The scanner makes the literal of that text. So the literal joins each set that holds the `nocase!`, unless that gives the
//! parser a new choice, as in `"select" => { 1 } | nocase!("select") => { 2 }`. There the literal wins, as it does in the scanner.

use super::trial::{Trial, parties};
use crate::diagnostic::{Problem, Problems};
use crate::lower::{Head, Model, Priority, Role, ScanPattern, SetId, Term, names, narrow_leaves, split_mixed_leaves};
use bistack_automata::SymbolId;
use bistack_automata::chars::{self, Matcher};
use bistack_automata::grammar::SymbolSet;
use bistack_automata::pattern::Pattern;
use bistack_automata::util::{Arrange, CollectVec, PushAll, Set};
use bistack_formats::vocabulary::ModeChange;

/// The most tables that are built to find the alternatives that the literals can join.
const TRIALS: usize = 32;

/// A token that matches a word in any case, and a literal that is one of those cases.
#[derive(Clone, Copy)]
struct Case {
    word: SymbolId,
    literal: SymbolId,
}

/// A part of the model that literals can join.
#[derive(Clone, Copy)]
enum Site {
    Lookaheads,
    Production(usize),
}

pub fn join_cases<'s>(model: Model<'s>, problems: &mut Problems) -> Model<'s> {
    if problems.has_errors() {
        return model;
    }
    let cases = cases(&model);
    if cases.is_empty() {
        return model;
    }
    let Some(known) = choices(model.clone()) else { return model };
    let joined = |sites: &[Site], cases: &[Case]| {
        let mut joined = model.clone();
        sites.iter().for_each(|&site| join(&mut joined, site, cases));
        split_mixed_leaves(&mut joined);
        joined
    };

    let uses_word = |index: &usize| cases.iter().any(|case| uses(&model, *index, case.word));
    let productions = (0..model.productions.len()).filter(uses_word).map(Site::Production);
    let all = [Site::Lookaheads].into_iter().chain(productions).collect_vec();
    let (mut sites, mut work) = (Vec::new(), vec![&all[..]]);
    for _ in 0..TRIALS {
        let Some(tried) = work.pop() else { break };
        if choices(joined(&[&sites, tried].concat(), &cases))
            .is_some_and(|found| found.iter().all(|choice| known.contains(choice)))
        {
            sites.extend_from_slice(tried);
        } else if tried.len() > 1 {
            let (front, back) = tried.split_at(tried.len() / 2);
            work.extend([back, front]);
        }
    }

    let is_joined = |case: &&Case| {
        sites.iter().any(|site| matches!(site, Site::Production(index) if uses(&model, *index, case.word)))
    };
    for case in cases.iter().filter(is_joined).filter(|case| has_code(&model, case.word)) {
        let (word, literal) = (&model[case.word], &model[case.literal]);
        if !model.allows_unused(word.marks) {
            let problem = Problem::new(
                literal.place,
                format!("`{}` takes its text from `{}` everywhere", literal.name, word.name),
            );
            let problem = problem
                .related(word.place, "a literal wins over this token, and does not run its code or change the mode");
            problems.error(problem.help(format!("write `{}` in place of the literal", word.name)));
        }
    }
    let plain = cases.iter().copied().filter(|case| !has_code(&model, case.word)).collect_vec();
    joined(&sites, &plain)
}

fn cases(model: &Model) -> Vec<Case> {
    let tokens = || {
        model
            .patterns
            .iter()
            .filter(|pattern| !pattern.is_lookalike)
            .filter_map(|pattern| Some((pattern.symbol?, pattern)))
    };
    let literals = tokens().filter(|(token, _)| model[*token].priority == Priority::Literal);
    let literals = literals
        .filter_map(|(token, pattern)| Some((token, pattern.mode, chars::sample(&pattern.text)?)))
        .collect_vec();

    let mut cases = Vec::new();
    for (word, pattern) in tokens().filter(|(token, _)| model[*token].is_nocase()) {
        let matcher = Matcher::new(&pattern.text);
        let matching = literals.iter().filter(|(_, mode, units)| *mode == pattern.mode && matcher.matches(units));
        cases.push_all(matching.map(|&(literal, ..)| Case { word, literal }));
    }
    cases
}

/// Whether a match of `token` does more than stand for its text.
fn has_code(model: &Model, token: SymbolId) -> bool {
    let has_effect = |pattern: &ScanPattern| pattern.hook.is_some() || pattern.change != ModeChange::Stay;
    matches!(model[token].role, Role::Token(item) if item.action.is_some())
        || model.patterns.iter().any(|pattern| pattern.symbol == Some(token) && has_effect(pattern))
}

fn uses(model: &Model, production: usize, token: SymbolId) -> bool {
    let mut is_use = |term: &Term| matches!(term, Term::Leaf(leaf) if model[leaf.set].contains(&token));
    model.productions[production].terms().iter().any(|term| term.any(&mut is_use))
}

/// The alternatives that take part in each choice of the parser. `None` if the model has an error.
fn choices(mut model: Model) -> Option<Set<[Vec<usize>; 2]>> {
    narrow_leaves(&mut model);
    let trial = Trial::new(model).filter(Trial::fills_bindings_in_one_way)?;
    let pilot = trial.unsettled_pilot()?;
    let alternatives = |rules: Vec<bistack_automata::RuleId>| {
        let mut orders = rules.iter().map(|rule| trial.model.productions[rule.index()].order).collect_vec();
        orders.arrange();
        orders.dedup();
        orders
    };
    Some(pilot.conflicts.iter().map(|conflict| <[_; 2]>::from(parties(&pilot, conflict)).map(alternatives)).collect())
}

fn join(model: &mut Model, site: Site, cases: &[Case]) {
    let Site::Production(index) = site else {
        for allowed in &mut model.lookaheads {
            for case in cases {
                if names(allowed, case.word) && !names(allowed, case.literal) {
                    match allowed.binary_search(&case.literal) {
                        Ok(place) => _ = allowed.remove(place),
                        Err(place) => allowed.insert(place, case.literal),
                    }
                }
            }
        }
        return;
    };

    let mut production = model.productions[index].clone();
    join_term(model, &mut production.body, cases);
    if let Head::Context { left, right, .. } = &mut production.head {
        join_term(model, left, cases);
        join_term(model, right, cases);
    }
    let mut labelled = std::mem::take(&mut model.labelled);
    for alternative in labelled.iter_mut().filter(|alternative| alternative.order == production.order) {
        alternative.pattern = alternative.pattern.map(&mut |child| {
            Pattern::Leaf(crate::lower::Child {
                set: joined_set(model, child.set, cases),
                labels: child.labels.clone(),
            })
        });
    }
    model.labelled = labelled;
    model.productions[index] = production;
}

fn join_term(model: &mut Model, term: &mut Term, cases: &[Case]) {
    match term {
        Term::Leaf(leaf) => leaf.set = joined_set(model, leaf.set, cases),
        _ => term.children_mut().for_each(|part| join_term(model, part, cases)),
    }
}

fn joined_set(model: &mut Model, set: SetId, cases: &[Case]) -> SetId {
    let literals = cases.iter().filter(|case| model[set].contains(&case.word)).map(|case| case.literal);
    let mut joined: SymbolSet = literals.chain(model[set].iter().copied()).collect_vec();
    joined.arrange();
    joined.dedup();
    if joined == model[set] { set } else { model.add_set(joined) }
}
