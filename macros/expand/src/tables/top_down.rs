//! Has the top-down program built, and reports what that method cannot take.

use super::needs;
use crate::check::MAX_LOOKAHEAD;
use crate::diagnostic::{Place, Problem, Problems};
use crate::lower::{Head, Model, Production, Term};
use crate::reductions::Effects;
use bistack_automata::grammar::Grammar;
use bistack_automata::pilot::Pilot;
use bistack_automata::top_down::{Program, Refusal, generate};
use bistack_automata::util::{CollectVec, PushAll};
use bistack_automata::{RuleId, SymbolId};
use bistack_formats::needs::Needs;

/// How much more lookahead is tried, to say which `k` would do.
const FURTHER: usize = 4;

pub struct TopDown {
    /// As the report shows it.
    pub program: Program,
    /// As direct code runs it.
    pub with_calls: Program,
    pub chart: Vec<u8>,
    pub usage: Usage,
}

/// When `parse` runs the program. Where the grammar has a table, that is its meaning, and the program must not differ from it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    Always,
    /// On bad input it would run other actions than the table does, and that would show. So it first goes over the input
    /// with no actions, and leaves a bad one to the table.
    AfterTrial,
    /// It would scan at other times than the table does, and that would show.
    Never,
}

/// The program, and the pilot, which serves the other calls if it has no conflicts.
pub fn build(model: &Model, grammar: &Grammar, effects: &Effects, problems: &mut Problems) -> Option<(Pilot, TopDown)> {
    let (k, option) = model.checked.options.top_down?;
    for (place, what) in unsupported(model, option) {
        problems.error(
            Problem::new(place, format!("the top-down method has no {what}"))
                .help("remove `#[method(top_down)]` to use that"),
        );
    }
    let pilot = (!problems.has_errors())
        .then(|| Pilot::new(grammar))?
        .map_err(|error| problems.error(super::too_large(model, error)))
        .ok()?;
    match generate(grammar, k, &|rule| !effects.is_silent[rule.index()]) {
        Ok((network, mut program)) => {
            let with_calls = program.with_calls();
            program.optimise();
            let usage = if pilot.conflicts.is_empty() {
                let needs = needs::of(model, effects, &needs::code(model, effects), false);
                usage_beside_table(model, needs, &with_calls, option, problems)
            } else {
                Usage::Always
            };
            Some((pilot, TopDown { program, with_calls, chart: network.encode(grammar), usage }))
        }
        Err(refusal) => {
            let mut problem = refused(model, &refusal, k);
            let mut larger = (k + 1..=MAX_LOOKAHEAD.min(k + FURTHER)).map(|k| (k, generate(grammar, k, &|_| true)));
            if let Some((k, Ok(_))) = larger.find(|(_, result)| !matches!(result, Err(Refusal::Undecided { .. }))) {
                problem = problem.help(format!("`k = {k}` takes this grammar"));
            }
            problem.helps.push_all(pilot.conflicts.is_empty().then(|| "the default method takes this grammar".into()));
            problems.error(problem);
            None
        }
    }
}

fn usage_beside_table(model: &Model, needs: Needs, program: &Program, option: Place, problems: &mut Problems) -> Usage {
    let obstacle = if needs.hooks {
        Some("the program would run hooks at other times than the table, which all other calls use")
    } else if needs.reads_on_by_state && needs.scanner_shares_state {
        Some("a `read_on!` block names `state`, and the program may scan before the action that changes it")
    } else {
        None
    };
    if let Some(obstacle) = obstacle {
        if !model.allows_unused(None) {
            let message = format!("`parse` runs the table and not the top-down program: {obstacle}");
            problems
                .warn(Problem::new(option, message).help("remove this option, or mark the struct `#[allow(unused)]`"));
        }
        return Usage::Never;
    }

    let looks_further = program.statements.iter().any(|statement| statement.tests.len() > 1);
    let actions_show = needs.observable_actions
        || model.productions.iter().any(Production::is_fallible)
        || looks_further && needs.telling_tokens;
    if actions_show { Usage::AfterTrial } else { Usage::Always }
}

fn unsupported(model: &Model, option: Place) -> Vec<(Place, &'static str)> {
    let (options, items) = (&model.checked.options, &model.checked.source.items);
    let mut found = Vec::from_iter(
        items.levels.first().map(|level| (level.place, "precedence; each level needs a rule of its own")),
    );
    found.push_all(model.guards.iter().map(|guard| (guard.2.group.span().into(), "guards")));
    found.push_all(model.hook_that_asks_parser().map(|hook| (hook.group.span().into(), "`can_take`")));
    found.push_all(options.token.as_ref().map(|token| (token.place, "`type Token`")));
    found.push_all(options.prefer.map(|_| (option, "`prefer`")));
    found.push_all(options.is_contextual.then_some((option, "contextual scanner")));
    found.extend(matches!(options.is_direct, Some((false, _))).then_some((option, "`code(table)`")));
    for production in &model.productions {
        let has_error = production
            .body
            .any(&mut |term| matches!(term, Term::Leaf(leaf) if model[leaf.set].contains(&SymbolId::ERROR)));
        found.push_all(
            match production.head {
                Head::Plain(_) => has_error.then_some("error alternatives"),
                Head::Context { .. } => Some("context rules"),
                Head::Rewrite(_) => Some("rewriting rules"),
            }
            .map(|what| (production.outcome.place, what)),
        );
    }
    found
}

fn refused(model: &Model, refusal: &Refusal, k: usize) -> Problem {
    let rule =
        |rule: RuleId| (model.productions[rule.index()].outcome.place, &model.productions[rule.index()].spelling);
    match refusal {
        Refusal::TooLarge(own) => {
            Problem::new(rule(*own).0, format!("`{}` has too many lookahead strings", rule(*own).1))
        }
        Refusal::LeftRecursion(cycle) => {
            let steps = cycle.iter().map(|&own| format!("`{}`", rule(own).1)).collect_vec();
            Problem::new(
                rule(cycle[0]).0,
                "the top-down method takes left recursion only where an alternative begins with its own head",
            )
            .note(format!("the cycle is {}, and back", steps.join(" → ")))
        }
        Refusal::Undecided { ways, shared } => {
            let (first, tokens) =
                (ways[0].or(ways[1]).unwrap_or_default(), shared.iter().map(|&own| model[own].label()).collect_vec());
            let ((place, spelling), lookahead) =
                (rule(first), if k == 1 { "1 token".into() } else { format!("{k} tokens") });
            let both = format!("both can begin with {}", tokens.join(" "));
            match ways[1].filter(|_| ways[0].is_some()) {
                Some(second) if second != first => {
                    Problem::new(place, format!("{lookahead} cannot tell `{spelling}` from `{}`", rule(second).1))
                        .note(both)
                }
                Some(_) => Problem::new(place, format!("{lookahead} cannot tell two ways through `{spelling}` apart"))
                    .note(both),
                None => Problem::new(
                    place,
                    format!("{lookahead} cannot tell going on with `{spelling}` from ending its rule"),
                )
                .note(both),
            }
        }
    }
}
