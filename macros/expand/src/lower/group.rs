//! From groups and their branches to terms, and how each gets its value.

use super::pattern::Bindings;
use super::value::Rank;
use super::{Committed, Leaf, Lowering, Note, Outcome, Scope, Term, Value, Variable};
use crate::check::{Member, Members};
use crate::diagnostic::{Place, Problem};
use crate::syntax::{Alternative, Capture, Expr, Type};
use bistack_automata::util::{CollectVec, PushAll};
use bistack_formats::table::Order;

impl Lowering<'_, '_> {
    /// The term for a group, or for an inline rule of type `ty`.
    pub(super) fn choice(
        &mut self,
        branches: &[Alternative],
        ty: Option<&Type>,
        want: Option<Variable>,
        bindings: &mut Bindings,
    ) -> Term {
        let (before, mut given) = (bindings.given.len(), Vec::new());
        let mut terms = Vec::new();
        for branch in branches {
            terms.push(self.branch(branch, ty, want, bindings));
            given.extend(bindings.given.drain(before..));
        }
        bindings.given.extend(given);
        if terms.len() == 1 {
            return terms.remove(0);
        } else if let Some(leaf) = self.merge_leaves(&terms, branches) {
            return leaf;
        }
        let places = branches.iter().map(|branch| branch.place).collect_vec();
        match self.merge_texts(&terms) {
            Some((variable, texts)) => {
                Term::Capture(variable, Capture::Text, Box::new(self.noted_if_committed(Term::Choice(texts), places)))
            }
            None => self.noted_if_committed(Term::Choice(terms), places),
        }
    }

    pub(super) fn noted_as_no_skip(&self, term: Term) -> Term {
        if self.checked.places_skips() { Term::Noted(Note::NoSkip, Box::new(term)) } else { term }
    }

    pub(super) fn noted_if_committed(&self, term: Term, places: Vec<Place>) -> Term {
        if self.commits {
            Term::Noted(Note::Committed(Committed { places, tests: Vec::new() }), Box::new(term))
        } else {
            term
        }
    }

    /// One leaf for a choice between leaves whose values are of one kind.
    fn merge_leaves(&mut self, terms: &[Term], branches: &[Alternative]) -> Option<Term> {
        let (mut union, mut takes) = (Members::default(), Vec::new());
        for term in terms {
            let Term::Leaf(leaf) = term else { return None };
            union.add(self.members(leaf.set));
            takes.push(leaf.take);
        }
        // A leaf forgets the order of its branches, which decides between two readings of the same text.
        let has_rule = union.others.iter().any(|member| matches!(member, Member::Rule(_)));
        if has_rule && self.settling.order() != Order::None {
            return None;
        }

        let variable = takes[0].map(|take| take.0);
        let has = |value| takes.contains(&variable.map(|variable| (variable, value)));
        let value = match variable {
            _ if takes.iter().any(|take| take.map(|take| take.0) != variable) => return None,
            None => None,
            // A literal next to a class of characters is one more character.
            Some(_) if union.others.is_empty() && has(Value::Character) => Some(Value::Character),
            Some(_) => Some(self.common_value(&union)?),
        };
        let set = self.set(union, &"", branches[0].place);
        Some(Term::Leaf(Leaf { set, take: variable.zip(value) }))
    }

    fn branch(
        &mut self,
        branch: &Alternative,
        ty: Option<&Type>,
        want: Option<Variable>,
        bindings: &mut Bindings,
    ) -> Term {
        if let Some(first) = branch.lookahead.first() {
            self.fail(Problem::new(first.place, "a right context can only end a whole alternative of a rule"));
        }
        let has_action = branch.action.is_some();
        if bindings.is_context && has_action {
            if want.is_some() {
                let problem = Problem::new(branch.place, "this action would run in a context, and use up its values");
                self.fail(problem.help("bind only tokens and plain rules in a context"));
            }
            let mut unbound = Bindings { is_context: true, ..Bindings::new(false) };
            return self.sequence(branch, &branch.parts, &[], &mut unbound);
        } else if !has_action && want.is_none() {
            return self.sequence(branch, &branch.parts, &[], bindings);
        }
        let mut own = Bindings::new(true);
        let ty = ty.filter(|_| !bindings.is_context);
        let passed = if has_action { None } else { self.sole_part(&branch.parts).filter(|_| ty.is_none()) };
        if let Some(index) = passed {
            let wants = (0..branch.parts.len()).map(|part| want.filter(|_| part == index)).collect_vec();
            return self.sequence(branch, &branch.parts, &wants, bindings);
        }
        let (inner, outcome) = self.valued(branch, &branch.parts, ty, if has_action { &mut own } else { bindings });
        let stateful = branch.action.as_ref().and_then(|block| block.uses("state")).map(|_| branch.to_string());
        Term::Scope(Box::new(Scope { inner, outcome, variable: want, stateful }))
    }

    /// The term for `parts` of `branch`, and how its value is made: by its action, or out of the parts that matter most.
    pub(super) fn valued(
        &mut self,
        branch: &Alternative,
        parts: &[Expr],
        ty: Option<&Type>,
        bindings: &mut Bindings,
    ) -> (Term, Outcome) {
        let is_passed_on = branch.action.is_none() && !ty.is_some_and(Type::is_unit);
        let chosen = if is_passed_on { self.chosen_parts(parts) } else { Vec::new() };
        let wants = chosen.into_iter().map(|is_chosen| is_chosen.then(|| self.variable(None))).collect_vec();
        let mut term = self.sequence(branch, parts, &wants, bindings);
        let variables =
            if branch.action.is_some() { bindings.variables() } else { wants.into_iter().flatten().collect_vec() };
        if let Some(ty) = ty.filter(|_| is_passed_on && variables.is_empty() && !self.is_broken) {
            let problem =
                Problem::new(branch.place, format!("this alternative has no value of type `{}`", ty.readable()));
            self.fail(
                problem.note("it holds no named token and no rule with a type").help("add an action: `=> { .. }`"),
            );
        }

        if let (Some(ty), &[variable], true) = (ty, &*variables, is_passed_on) {
            infer_types(&mut term, variable, ty);
        }

        // An `#[expect]` that stood twice around one block would be unfulfilled once.
        let mut action = branch.action.clone();
        if let Some(action) = &mut action {
            action.lints.retain(|lint| !self.function_lints.contains(&lint.to_string()));
        }
        (term, Outcome { action, variables, ty: ty.cloned(), place: branch.place })
    }

    /// `wants` has the variable of each part, as far as it goes.
    pub(super) fn sequence(
        &mut self,
        branch: &Alternative,
        parts: &[Expr],
        wants: &[Option<Variable>],
        bindings: &mut Bindings,
    ) -> Term {
        let mut terms = self.terms(parts, wants, bindings);
        let is_operator = self.depth == 0 && self.settling.operator.is_some();
        terms.push_all(self.levels.of_branch(branch, is_operator, self.checked, self.problems).map(Term::Precedence));
        if terms.len() == 1 { terms.remove(0) } else { Term::Sequence(terms) }
    }

    pub(super) fn terms(&mut self, parts: &[Expr], wants: &[Option<Variable>], bindings: &mut Bindings) -> Vec<Term> {
        let wants = wants.iter().copied().chain(std::iter::repeat(None));
        parts.iter().zip(wants).map(|(part, want)| self.term(part, want, bindings)).collect_vec()
    }

    /// Which of `parts` make the value where there is no action.
    fn chosen_parts(&mut self, parts: &[Expr]) -> Vec<bool> {
        let ranks = parts.iter().map(|part| self.rank(part)).collect_vec();
        let best = ranks.iter().copied().max().unwrap_or(Rank::Nothing);
        let count = ranks.iter().filter(|&&rank| rank == best).count();
        let is_enough = best > Rank::Literal || best == Rank::Literal && count == 1;
        ranks.iter().map(|&rank| is_enough && rank == best).collect_vec()
    }

    fn sole_part(&mut self, parts: &[Expr]) -> Option<usize> {
        let chosen = if parts.len() == 1 { vec![true] } else { self.chosen_parts(parts) };
        chosen.iter().position(|&is| is).filter(|&first| !chosen[first + 1..].contains(&true))
    }
}

/// Gives their types to the groups that name `state` and make `variable`, which is of type `ty` after `term`.
///
/// The value of such a group has to be kept on a stack, if its action is to run in the order of the text.
fn infer_types(term: &mut Term, variable: Variable, ty: &Type) {
    match term {
        Term::Scope(scope) if scope.variable == Some(variable) && scope.stateful.is_some() => {
            scope.outcome.ty.get_or_insert_with(|| ty.clone());
        }
        Term::Repeat(repeat) => {
            if let Some(item) = ty.argument_of(if repeat.is_option { "Option" } else { "Vec" }) {
                infer_types(&mut repeat.item, variable, &item);
            }
        }
        Term::Sequence(_) | Term::Choice(_) | Term::Noted(..) => {
            term.children_mut().for_each(|part| infer_types(part, variable, ty))
        }
        _ => {}
    }
}
