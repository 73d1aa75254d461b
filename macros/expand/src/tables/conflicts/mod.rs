//! Puts conflicts into words, on the alternatives that cause them, and warns of the ambiguities that forks leave.

mod advice;
mod example;

use crate::check::Marks;
use crate::diagnostic::{Place, Problem};
use crate::lower::{Model, Role, Symbol};
use bistack_automata::explain::{
    Ambiguity, Cause, Choice, Example, Fix, Shortest, ambiguities, differing, explain, fork_everywhere, fork_examples,
};
use bistack_automata::grammar::{ActionId, Grammar};
use bistack_automata::pilot::{Conflict, ConflictKind, Pilot};
use bistack_automata::util::{CollectVec, PushAll};
use bistack_automata::{RuleId, SymbolId};
use bistack_formats::table::Order;
use example::DOT;

/// The most other alternatives that are named in a conflict.
const OTHERS: usize = 4;
/// The most causes that get an error each, and the most that one error lists if there are more.
const ERRORS: usize = 4;
const LISTED: usize = 8;
/// How many steps the searches for examples may take in all.
const STEPS: usize = 60_000;

struct Teller<'t, 's> {
    model: &'t Model<'s>,
    grammar: &'t Grammar,
    shortest: Shortest,
}

/// One error for each cause, or one for all if they are many.
pub fn problems(model: &Model, grammar: &Grammar, pilot: &Pilot) -> Vec<Problem> {
    if pilot.conflicts.is_empty() {
        return Vec::new();
    }
    let apart = apart(grammar, pilot);
    let (grammar, pilot) = apart.as_ref().map_or((grammar, pilot), |(grammar, pilot)| (grammar, pilot));
    let teller = Teller { model, grammar, shortest: Shortest::new(grammar, pilot) };

    let mut problems = Vec::new();
    let mut causes = Vec::new();
    for cause in explain(grammar, pilot, &|symbol| inlined_with(model, symbol), STEPS) {
        match teller.duplicate(&cause) {
            Some(problem) => problems.push(problem),
            None => causes.push(cause),
        }
    }
    if causes.len() > ERRORS {
        problems.push(teller.overview(&causes));
    } else {
        problems.push_all(causes.iter().map(|cause| teller.problem(cause)));
    }
    problems
}

/// What would remove all conflicts, if there are any and it is a single attribute.
pub fn advice_for_all(model: &Model, grammar: &Grammar, pilot: &Pilot) -> Option<String> {
    let fix = fork_everywhere(grammar);
    let is_plain = matches!(&fix, Fix::Fork { obstacles, .. } if obstacles.is_empty());
    let teller = || Teller { model, grammar, shortest: Shortest::new(grammar, pilot) };
    (is_plain && !pilot.conflicts.is_empty()).then(|| teller().advice(&fix))
}

/// A warning for each rule that is found to have two readings of one text, and does not take the first.
pub fn warnings(model: &Model, grammar: &Grammar, pilot: &Pilot) -> Vec<Problem> {
    let on_struct = model.checked.options.marks.allows_deprecated;
    let allows = |marks: Option<&Marks>| marks.and_then(|marks| marks.allows_deprecated).or(on_struct) == Some(true);
    let always_takes_first = grammar.rules.iter().all(|rule| rule.order() != Order::None);
    if always_takes_first
        || !pilot.conflicts.is_empty()
        || !pilot.has_forks()
        || model.productions.iter().all(|rule| allows(rule.marks))
    {
        return Vec::new();
    }
    let teller = Teller { model, grammar, shortest: Shortest::new(grammar, pilot) };
    let found = ambiguities(grammar, pilot, &teller.shortest);
    let unwanted = found.iter().filter(|ambiguity| !allows(model[ambiguity.rule].marks));
    let lints = |rule: SymbolId| model[rule].marks.map(|marks| marks.lints.clone()).unwrap_or_default();
    unwanted
        .take(ERRORS)
        .map(|ambiguity| Problem { lints: lints(ambiguity.rule), ..teller.warning(ambiguity) })
        .collect_vec()
}

/// Why the parser forks between two rules, for the first `count` pairs of rules that it does for.
pub fn reasons_for_forks(model: &Model, grammar: &Grammar, pilot: &Pilot, count: usize) -> Vec<(Conflict, String)> {
    let teller = Teller { model, grammar, shortest: Shortest::new(grammar, pilot) };
    let reason = |(choices, fork, example): ([Choice; 2], Conflict, Example)| {
        let cause =
            Cause { conflicts: vec![&fork], choices, rules: Vec::new(), example: Some(example), fix: Fix::Unknown };
        let reason = teller.example(&cause);
        (fork, reason)
    };
    fork_examples(grammar, pilot, &teller.shortest, count).into_iter().map(reason).collect_vec()
}

/// The instances of the rule of `symbol`, or none if a class holds it.
fn inlined_with(model: &Model, symbol: SymbolId) -> Vec<SymbolId> {
    let Role::Rule(rule) = model[symbol].role else { return Vec::new() };
    if model.classes.iter().any(|(_, members)| members.contains(&symbol)) {
        return Vec::new();
    }
    let is_sibling = |other: &Symbol| matches!(other.role, Role::Rule(other) if std::ptr::eq(rule, other));
    model.numbered_symbols().filter(|(_, other)| is_sibling(other)).map(|(id, _)| id).collect_vec()
}

/// The same conflicts in a pilot whose alternatives share no final item, so that each is blamed for its own.
///
/// Not for a convergence, which comes of such sharing.
fn apart(shared: &Grammar, pilot: &Pilot) -> Option<(Grammar, Pilot)> {
    let mut grammar = shared.clone();
    grammar.rules.iter_mut().enumerate().for_each(|(index, rule)| rule.action = ActionId::new(index));
    let converges = pilot.conflicts.iter().any(|conflict| matches!(conflict.kind, ConflictKind::Convergence { .. }));
    if converges || grammar.rules.iter().zip(&shared.rules).all(|(rule, shared)| rule.action == shared.action) {
        return None;
    }
    let mut apart = Pilot::new(&grammar).ok()?;
    // Where two alternatives do the same, it does not matter which of them ends.
    apart.conflicts.retain(|conflict| {
        let ConflictKind::ReduceReduce { reductions } = &conflict.kind else { return true };
        let reduce = |&index: &usize| &apart.states[conflict.state.index()].reductions[index];
        let effects = reductions
            .iter()
            .map(reduce)
            .map(|reduce| reduce.by.rule.map(|rule| shared.rule(rule).action))
            .collect_vec();
        effects.iter().any(|effect| *effect != effects[0])
    });
    (!apart.conflicts.is_empty()).then_some((grammar, apart))
}

/// The first `most` of `names`, and how many more there are.
fn list(mut names: Vec<String>, most: usize) -> String {
    let more = names.split_off(most.min(names.len())).len();
    names.join(", ") + &if more > 0 { format!(" and {more} more") } else { String::new() }
}

impl Teller<'_, '_> {
    fn place(&self, rule: Option<RuleId>) -> Place {
        rule.map_or(self.model.checked.source.header.name.span().into(), |rule| {
            self.model.productions[rule.index()].outcome.place
        })
    }

    fn spelling(&self, rule: RuleId) -> String {
        let spelling = &self.model.productions[rule.index()].spelling;
        spelling.char_indices().nth(80).map_or(format!("`{spelling}`"), |(end, _)| format!("`{}…`", &spelling[..end]))
    }

    fn duplicate(&self, cause: &Cause) -> Option<Problem> {
        let [first, second] = [cause.choices[0].rule?, cause.choices[1].rule?];
        let is_same = self.model.productions[first.index()].spelling == self.model.productions[second.index()].spelling;
        (first != second && is_same).then(|| {
            Problem::new(self.place(Some(second)), format!("{} is written twice", self.spelling(second)))
                .help("remove one of the two")
                .related(self.place(Some(first)), "it is first written here")
        })
    }

    fn action(&self, choice: Choice) -> String {
        match choice.rule.map(|rule| self.spelling(rule)) {
            Some(rule) if choice.reduces => format!("end {rule}"),
            Some(rule) => format!("go on with {rule}"),
            None => "end the whole input".into(),
        }
    }

    fn summary(&self, cause: &Cause) -> String {
        let conflict = cause.conflicts[0];
        let next = self.model[conflict.lookahead].label();
        match (&conflict.kind, cause.choices[0].rule) {
            (ConflictKind::Convergence { .. }, Some(rule)) => {
                format!("convergence conflict: {} can have begun at two places", self.spelling(rule))
            }
            (ConflictKind::ShiftReduce { .. }, _) => format!("shift/reduce conflict before {next}"),
            _ => format!("reduce/reduce conflict before {next}"),
        }
    }

    fn problem(&self, cause: &Cause) -> Problem {
        let [first, second] = cause.choices.map(|choice| choice.rule);
        let place = self.place(first.or(second));
        let mut problem = Problem::new(place, self.summary(cause)).note(self.example(cause));
        if let Some(rule) = second
            && let Some(line) = self.place(second).line_seen_from(place)
            && Some(&line) != place.line_seen_from(place).as_ref()
        {
            problem = problem.note(format!("{} is on {line}", self.spelling(rule)));
        }

        let shown = [first, second].map(|rule| rule.map(|rule| self.spelling(rule)));
        let mut others = cause.rules.iter().map(|&rule| self.spelling(rule)).collect_vec();
        others.dedup();
        others.retain(|other| shown.iter().flatten().all(|shown| shown != other));
        if !others.is_empty() {
            problem = problem.note(format!("the same cause makes conflicts for {}", list(others, OTHERS)));
        }
        problem.notes.extend(self.operator_hint(cause));
        problem.help(self.advice(&cause.fix))
    }

    /// One error for many `causes`.
    fn overview(&self, causes: &[Cause]) -> Problem {
        let place = self.place(None);
        let mut problem = Problem::new(place, format!("the grammar has conflicts of {} causes", causes.len()));
        // To list one more cause is as short as to count it.
        let listed = if causes.len() == LISTED + 1 { causes.len() } else { LISTED };
        for cause in causes.iter().take(listed) {
            let [first, second] = cause.choices;
            let line = self.place(first.rule.or(second.rule)).line_seen_from(place);
            let line = line.map_or_else(String::new, |line| line + ": ");
            let advice = self.advice(&cause.fix);
            let action = advice.split_once(", so that").map_or(&*advice, |(action, _)| action).replace('\n', "\n    ");
            let choices = format!("{}, or {}", self.action(first), self.action(second));
            problem = problem.note(format!("{line}{}\n    {choices}\n    to mend it, {action}", self.summary(cause)));
        }
        if causes.len() > listed {
            problem = problem.note(format!("and {} more", causes.len() - listed));
        }
        problem.help(format!("to mend them all, {}", self.advice(&fork_everywhere(self.grammar))))
    }

    fn warning(&self, Ambiguity { rule, derivations: [one, other] }: &Ambiguity) -> Problem {
        let without_dot =
            |text: String| text.replace(&format!(" {DOT}"), "").replace(&format!("{DOT} "), "").replace(DOT, "");
        let [first, second] = [(one, other), (other, one)].map(|(a, b)| without_dot(self.derivation(differing(a, b))));
        let name = self.rule_names(&[*rule]);
        let readings =
            if first == second { format!("{first} by two alternatives") } else { format!("{first} or {second}") };

        let input = without_dot(self.input(one));
        let message = format!("{name} is ambiguous, so the input `{input}` is an error: it holds {readings}");
        Problem::new(self.model[*rule].place, message)
            .help(format!("put `#[fork(first)]` on {name} to take the first reading"))
    }
}
