//! Tells whether the hidden rules of a model change what it parses.
//!
//! They do if the parser ever has a choice about ending one: precedence, `prefer` or a fork would then make a choice that the
//! grammar as written does not have.

use super::{add_variants, rules};
use crate::diagnostic::Problems;
use crate::lower::Model;
use crate::reductions::Reductions;
use bistack_automata::RuleId;
use bistack_automata::grammar::Grammar;
use bistack_automata::pilot::{Conflict, ConflictKind, Pilot};
use bistack_automata::top_down::generate;
use bistack_automata::util::{CollectVec, Set};

/// The productions, as written, whose hidden rules change a choice of the parser. `None` if the trial fails and none is to blame.
pub fn faults(mut trial: Model) -> Option<Set<usize>> {
    let mut problems = Problems::default();
    add_variants(&mut trial, &mut problems);
    if problems.has_errors() {
        return None;
    }
    let (_, effects) = Reductions::new(&trial);
    let grammar = rules::grammar(&trial, &effects);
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
        faults.extend(ending.map(|origin| origin.production));
        if is_open {
            faults.extend(going_on.iter().filter_map(origin).map(|origin| origin.production));
        }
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
