//! Has the actions of groups and inline rules that name `state` run in the order of the text, wherever that changes no parse.
//!
//! Each such group is tried as a hidden rule. That is kept only if the parser never has a choice about ending it: where
//! precedence, `prefer` or a fork made that choice, the grammar would mean something else than was written.

use crate::check::Checked;
use crate::diagnostic::{Problem, Problems};
use crate::emit::Reductions;
use crate::lower::{self, Hoister, Later, Model, Waiting};
use crate::tables;
use bistack_automata::RuleId;
use bistack_automata::grammar::Grammar;
use bistack_automata::pilot::{Conflict, ConflictKind, Pilot};
use bistack_automata::top_down::generate;
use bistack_automata::util::{CollectVec, Set};

/// How often the table is built, each time without the groups that were at fault, before all stay late.
const ATTEMPTS: usize = 3;

/// A production with groups that wait.
struct Candidate {
    production: usize,
    groups: Vec<Waiting>,
}

/// The model of `checked`, with hidden rules where they are needed and harmless.
pub fn lower<'s>(checked: &'s Checked<'s>, problems: &mut Problems) -> Model<'s> {
    let model = lower::lower(checked, problems);
    if problems.has_errors() || checked.options.state.is_none() {
        return model;
    }
    let hoister = Hoister::new(&model);
    let mut candidates = candidates(&model, &hoister, problems);

    for attempt in 1..=ATTEMPTS {
        if candidates.is_empty() {
            break;
        }
        let faults = faults(trial(checked, &hoister, &candidates));
        if faults.as_ref().is_some_and(Set::is_empty) {
            return trial(checked, &hoister, &candidates);
        }
        let faults = faults.filter(|_| attempt < ATTEMPTS);
        let is_at_fault =
            |candidate: &mut Candidate| faults.as_ref().is_none_or(|all| all.contains(&candidate.production));
        for candidate in candidates.extract_if(.., is_at_fault) {
            let reason = "to run it sooner, the parser would have to guess where its text ends";
            warn_of_late(&candidate.groups, reason, "use `state` in the action of a rule instead", problems);
        }
    }
    model
}

/// The groups of one production move together, or they would change places among themselves.
fn candidates(model: &Model, hoister: &Hoister, problems: &mut Problems) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for (index, production) in model.productions.iter().enumerate() {
        let groups = hoister.waiting(production);
        if groups.iter().all(|group| group.later < Later::Code) {
            continue;
        } else if production.symbol().is_none() {
            warn_of_late(&groups, "it is in a rewriting rule", "use `state` in the action of a rule instead", problems);
        } else if groups.iter().any(|group| group.lacks_type) {
            let reason = "the value of a group in this alternative has no written type, so it cannot be kept meanwhile";
            warn_of_late(&groups, reason, "make that group a rule with a type, which may be `#[inline]`", problems);
        } else {
            candidates.push(Candidate { production: index, groups });
        }
    }
    candidates
}

fn warn_of_late(groups: &[Waiting], reason: &str, help: &str, problems: &mut Problems) {
    for group in groups.iter().filter(|group| group.later == Later::State) {
        let message = format!("this action names `state`, and runs late, after the actions of later text: {reason}");
        problems.warn(Problem::new(group.place, message).help(help));
    }
}

/// The model with the groups of `candidates` hoisted.
fn trial<'s>(checked: &'s Checked<'s>, hoister: &Hoister<'_, 's>, candidates: &[Candidate]) -> Model<'s> {
    let mut trial = lower::lower(checked, &mut Problems::default());
    for (index, production) in std::mem::take(&mut trial.productions).into_iter().enumerate() {
        if candidates.iter().any(|candidate| candidate.production == index) {
            hoister.hoist(index, &mut trial);
        } else {
            trial.productions.push(production);
        }
    }
    trial
}

/// The candidates whose hidden rules change a choice of the parser. `None` if the trial fails and none is to blame.
fn faults(mut trial: Model) -> Option<Set<usize>> {
    let mut problems = Problems::default();
    tables::add_variants(&mut trial, &mut problems);
    if problems.has_errors() {
        return None;
    }
    let (_, effects) = Reductions::new(&trial);
    let grammar = trial.grammar(&effects);
    let pilot = Pilot::new(&unsettled(&grammar)).ok()?;
    // Precedence asks only for the token and the rule that ends. The other ways of settling also ask which rule goes on.
    let is_settled_by_rules = grammar.prefer.is_some()
        || grammar.rules.iter().any(|rule| rule.fork.is_some() || rule.prefer.is_some() || rule.operator.is_some());

    let origin = |rule: &RuleId| trial.productions[rule.index()].origin;
    let mut faults = Set::default();
    for conflict in &pilot.conflicts {
        let (ending, going_on) = parties(&pilot, conflict);
        let is_open = is_settled_by_rules || matches!(conflict.kind, ConflictKind::Convergence { .. });
        let ending = ending.iter().filter_map(origin).filter(|end| is_open || end.is_hidden || end.changes_precedence);
        let going_on = going_on.iter().filter_map(origin).filter(|_| is_open);
        faults.extend(ending.chain(going_on).map(|origin| origin.production));
    }
    if !faults.is_empty() {
        return Some(faults);
    }

    let works = match trial.checked.options.top_down {
        Some((k, _)) => generate(&grammar, k, &|rule| !effects.is_silent[rule.index()]).is_ok(),
        None => pilot.conflicts.is_empty() || Pilot::new(&grammar).is_ok_and(|pilot| pilot.conflicts.is_empty()),
    };
    works.then_some(faults)
}

/// `grammar` with nothing that settles a conflict, so that its conflicts are all the choices that its parser has.
fn unsettled(grammar: &Grammar) -> Grammar {
    let mut unsettled = Grammar { precedence: Vec::new(), prefer: None, ..grammar.clone() };
    for rule in &mut unsettled.rules {
        rule.fork = None;
        rule.prefer = None;
        rule.operator = None;
    }
    unsettled
}

/// The rules that can end in `conflict`, and those that can go on.
fn parties(pilot: &Pilot, conflict: &Conflict) -> (Vec<RuleId>, Vec<RuleId>) {
    let items = &pilot.core(conflict.state).items;
    let (reductions, symbol): (&[usize], _) = match &conflict.kind {
        ConflictKind::ShiftReduce { reductions } => (reductions, Some(conflict.lookahead)),
        ConflictKind::ReduceReduce { reductions } => (reductions, None),
        ConflictKind::Convergence { symbol, .. } => (&[], Some(*symbol)),
    };
    let ending = reductions.iter().filter_map(|&index| pilot[conflict.state].reductions[index].by.rule);
    let targets = items.iter().filter_map(|&item| pilot.net[item].next(symbol?));
    (ending.collect_vec(), targets.flat_map(|item| &pilot.net[item].rules).copied().collect_vec())
}
