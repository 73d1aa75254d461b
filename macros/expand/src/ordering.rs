//! Has the actions of groups and inline rules that name `state` run in the order of the text, wherever that changes no parse.
//!
//! Each such group is tried as a hidden rule, which is kept only if `tables` finds no fault with it.

use crate::diagnostic::{Problem, Problems};
use crate::lower::{Hoister, Later, Model, Waiting};
use crate::tables;

/// How often the table is built, each time without the groups that were at fault, before all stay late.
const ATTEMPTS: usize = 3;

/// A production with groups that wait.
struct Candidate {
    production: usize,
    groups: Vec<Waiting>,
}

/// `model`, with hidden rules where they are needed and harmless.
pub fn order_actions<'s>(model: Model<'s>, problems: &mut Problems) -> Model<'s> {
    if problems.has_errors() || model.checked.options.state.is_none() {
        return model;
    }
    let hoister = Hoister::new(&model);
    let mut candidates = candidates(&model, &hoister, problems);

    for attempt in 1..=ATTEMPTS {
        if candidates.is_empty() {
            break;
        }
        let trial = hoisted(&model, &hoister, &candidates);
        let faults = match tables::faults(trial.clone()) {
            Some(faults) if faults.is_empty() => return trial,
            Some(faults) if attempt < ATTEMPTS => Some(faults),
            _ => None,
        };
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
fn hoisted<'s>(model: &Model<'s>, hoister: &Hoister<'_, 's>, candidates: &[Candidate]) -> Model<'s> {
    let mut trial = model.clone();
    for (index, production) in std::mem::take(&mut trial.productions).into_iter().enumerate() {
        if candidates.iter().any(|candidate| candidate.production == index) {
            hoister.hoist(index, &mut trial);
        } else {
            trial.productions.push(production);
        }
    }
    trial
}
