//! Reports conflicts on the alternatives that cause them.

use crate::diagnostic::{Problem, Problems};
use crate::lower::Model;
use bistack_automata::RuleId;
use bistack_automata::pilot::{Conflict, ConflictKind, Pilot};
use bistack_automata::util::Set;

pub fn report(model: &Model, pilot: &Pilot, problems: &mut Problems) {
    let mut told = Set::default();
    for conflict in &pilot.conflicts {
        let (kind, rules) = rivals(pilot, conflict);
        let Some((first, others)) = rules.split_first().filter(|_| told.insert((kind, rules[0]))) else { continue };
        let (first, next) = (&model.productions[first.index()], model[conflict.lookahead].label());
        let problem =
            Problem::new(first.outcome.place, format!("{kind} conflict in `{}` before {next}", first.spelling));
        let others = others.iter().map(|rule| &model.productions[rule.index()]);
        problems.error(others.fold(problem, |problem, other| {
            problem.related(other.outcome.place, format!("`{}` takes part in that conflict", other.spelling))
        }));
    }
}

/// The name of the conflict's kind, and the rules that take part.
fn rivals(pilot: &Pilot, conflict: &Conflict) -> (&'static str, Vec<RuleId>) {
    let (state, core) = (&pilot[conflict.state], pilot.core(conflict.state));
    let reduced =
        |reductions: &[usize]| reductions.iter().filter_map(|&index| state.reductions[index].by.rule).collect();
    let going_on =
        |symbol| core.items.iter().filter_map(move |&item| pilot.net[pilot.net[item].next(symbol)?].rules.first());
    let (kind, mut rules): (_, Vec<_>) = match &conflict.kind {
        ConflictKind::ShiftReduce { reductions } => {
            ("shift/reduce", [reduced(reductions), going_on(conflict.lookahead).copied().collect()].concat::<RuleId>())
        }
        ConflictKind::ReduceReduce { reductions } => ("reduce/reduce", reduced(reductions)),
        ConflictKind::Convergence { symbol, .. } => ("convergence", going_on(*symbol).copied().collect()),
    };
    let mut seen = Set::default();
    rules.retain(|&rule| seen.insert(rule));
    (kind, rules)
}
