//! Has the actions of groups and inline rules that name `state` run in the order of the text, and round by round in a repetition.
//!
//! Each such group is tried as a hidden rule, which is kept only if `tables` finds no fault with it. A group that has to stay
//! late is an error, if that can change what it or later code finds in the state.

use crate::diagnostic::{Problem, Problems};
use crate::lower::{Hoister, Later, Model, Waiting};
use crate::syntax::StateUse;
use crate::tables;

/// A production with groups that wait.
struct Candidate {
    production: usize,
    groups: Vec<Waiting>,
}

/// Why groups stay late, and the way out.
struct Obstacle {
    reason: &'static str,
    help: &'static str,
}

const GUESS: Obstacle = Obstacle {
    reason: "to run it sooner, the parser would have to guess where its text ends",
    help: "make the group a rule of its own and settle the conflict, as with `#[fork]`, or use `state` in the rule's action",
};
const REWRITING: Obstacle =
    Obstacle { reason: "it is in a rewriting rule", help: "use `state` in the action of a rule instead" };
const NO_TYPE: Obstacle = Obstacle {
    reason: "the value of a group in this alternative has no written type, so it cannot be kept meanwhile",
    help: "make that group a rule with a type, which may be `#[inline]`",
};

/// `model`, with hidden rules where they are needed and harmless.
pub fn order_actions<'s>(model: Model<'s>, problems: &mut Problems) -> Model<'s> {
    if problems.has_errors() || model.checked.options.state.is_none() {
        return model;
    }
    let hoister = Hoister::new(&model, &|block| block.uses("state").is_some());
    let mut candidates = candidates(&model, &hoister, problems);

    while !candidates.is_empty() {
        let trial = hoisted(&model, &hoister, &candidates);
        let faults = tables::faults(trial.clone());
        if faults.as_ref().is_some_and(|faults| faults.is_empty()) {
            return trial;
        }
        // With none to blame, those go first that no code with `state` comes after.
        let has_optional = !candidates.iter().all(Candidate::precedes_state);
        let is_at_fault = |candidate: &mut Candidate| match &faults {
            Some(faults) => faults.contains(&candidate.production),
            None => !has_optional || !candidate.precedes_state(),
        };
        for candidate in candidates.extract_if(.., is_at_fault) {
            candidate.refuse(&model, &GUESS, problems);
        }
    }
    model
}

/// The groups of one production move together, or they would change places among themselves.
fn candidates(model: &Model, hoister: &Hoister, problems: &mut Problems) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for (index, production) in model.productions.iter().enumerate() {
        let candidate = Candidate { production: index, groups: hoister.waiting(production) };
        if candidate.groups.iter().all(|group| group.later < Later::Code && !group.is_repeated) {
            continue;
        } else if production.symbol().is_none() {
            candidate.refuse(model, &REWRITING, problems);
        } else if candidate.groups.iter().any(|group| group.lacks_type) {
            candidate.refuse(model, &NO_TYPE, problems);
        } else {
            candidates.push(candidate);
        }
    }
    candidates
}

impl Candidate {
    fn precedes_state(&self) -> bool {
        self.groups.iter().any(|group| group.later == Later::State)
    }

    /// Reports each group whose action interferes with the code of later text.
    fn refuse(&self, model: &Model, obstacle: &Obstacle, problems: &mut Problems) {
        for (index, group) in self.groups.iter().enumerate().filter(|(_, group)| group.later == Later::State) {
            let state_use = StateUse::of(&group.action);
            let hoister = Hoister::new(model, &|block| StateUse::of([block]).interferes_with(&state_use));
            if hoister.waiting(&model.productions[self.production])[index].later == Later::State {
                let message = "this action would run late, after code of later text that shares `state` with it";
                problems.error(Problem::new(group.place, message).note(obstacle.reason).help(obstacle.help));
            }
        }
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
