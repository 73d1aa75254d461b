//! Tells whether the hidden rules of a model change what it parses.
//!
//! They do if the parser ever has a choice about ending one: precedence, `prefer` or a fork would then make a choice that the
//! grammar as written does not have.

use super::trial::{Trial, parties};
use crate::lower::Model;
use bistack_automata::RuleId;
use bistack_automata::pilot::ConflictKind;
use bistack_automata::top_down::generate;
use bistack_automata::util::Set;

/// The productions, as written, whose hidden rules change a choice of the parser. `None` if the trial fails and none is to blame.
pub fn faults(model: Model) -> Option<Set<usize>> {
    let trial = Trial::new(model)?;
    let Trial { model, effects, grammar } = &trial;
    let pilot = trial.unsettled_pilot()?;
    // Precedence asks only for the token and the rule that ends. The other ways of settling also ask which rule goes on.
    let is_settled_by_rules = grammar.prefer.is_some()
        || grammar.rules.iter().any(|rule| rule.fork.is_some() || rule.prefer.is_some() || rule.operator.is_some());

    let origin = |rule: &RuleId| model.productions[rule.index()].origin;
    let mut faults = Set::default();
    for conflict in &pilot.conflicts {
        let (ending, going_on) = parties(&pilot, conflict);
        let is_open = is_settled_by_rules || matches!(conflict.kind, ConflictKind::Convergence { .. });
        let ending = ending.iter().filter_map(origin).filter(|end| is_open || end.is_hidden || end.changes_precedence);
        faults.extend(ending.map(|origin| origin.production));
        if is_open {
            faults.extend(going_on.iter().filter_map(origin).map(|origin| origin.production));
        }
    }
    if !faults.is_empty() {
        return Some(faults);
    }

    let works = match model.checked.options.top_down {
        Some((k, _)) => generate(grammar, k, &|rule| !effects.is_silent[rule.index()]).is_ok(),
        None => pilot.conflicts.is_empty() || trial.has_no_conflict(),
    };
    works.then_some(faults)
}
