//! From patterns to terms.

use super::value::Rank;
use super::{Binding, Leaf, Lowering, Outcome, Repeat, Scope, Term, Value, Variable};
use crate::check::{Meaning, Member, Members, RuleIndex};
use crate::diagnostic::{Place, Problem};
use crate::syntax::{Alternative, Expr, ExprKind, MAX_DEPTH, Name, Type};

/// How deep a term may be, with inline rules written out.
const MAX_TERM_DEPTH: usize = 2 * MAX_DEPTH;

/// The bindings that one action sees.
#[derive(Default)]
pub(super) struct Bindings {
    pub all: Vec<(String, Variable)>,
    /// Those that may already have a value at the place at hand.
    given: Vec<Variable>,
    /// Which names are wanted, unless all are. With no action none is, and a binding only picks what is passed on.
    pub only: Option<Vec<String>>,
    /// Whether the place at hand is in a context, whose symbols are not consumed.
    pub is_context: bool,
}

impl Bindings {
    pub fn new(has_action: bool) -> Self {
        Bindings { only: (!has_action).then(Vec::new), ..Bindings::default() }
    }

    pub fn variables(&self) -> Vec<Variable> {
        self.all.iter().map(|binding| binding.1).collect()
    }
}

impl Lowering<'_, '_> {
    /// The term for `expr`, which gives its value to `want`.
    pub(super) fn term(&mut self, expr: &Expr, want: Option<Variable>, bindings: &mut Bindings) -> Term {
        if !self.spend(1, expr.place) {
            return Term::EMPTY;
        }
        self.depth += 1;
        let term = match &expr.kind {
            ExprKind::Group(branches) => self.choice(branches, None, want, bindings),
            ExprKind::Repeat(repeat) => Term::Repeat(Box::new(Repeat {
                item: self.term(&repeat.item, want, bindings),
                separator: repeat.separator.as_ref().map(|separator| self.term(separator, None, bindings)),
                min: repeat.min,
                max: repeat.max,
                is_option: repeat.is_option,
            })),
            ExprKind::Bind { name, is_mutable, inner } => {
                let own = self.bind(name, *is_mutable, want.is_some(), bindings);
                self.term(inner, own.or(want), bindings)
            }
            ExprKind::Capture(capture, inner) => match (want, self.term(inner, None, bindings)) {
                (Some(variable), inner) => Term::Capture(variable, *capture, Box::new(inner)),
                (None, inner) => inner,
            },
            ExprKind::Name(name, arguments) => match self.checked.scope.meaning(&name.text) {
                Some(Meaning::Rule(rule)) => self.call(rule, arguments, expr, want, bindings),
                _ => self.symbols(expr, want, bindings),
            },
            ExprKind::Lookahead { is_negated, inner } => {
                let term = self.lookahead(*is_negated, inner, expr, bindings);
                Term::giving_unit(term, want, expr.place)
            }
            _ => self.symbols(expr, want, bindings),
        };
        self.depth -= 1;
        term
    }

    /// Pays for `terms`. False if the grammar has grown too large, which is reported once.
    pub(super) fn spend(&mut self, terms: usize, place: Place) -> bool {
        if self.room > terms && self.depth < MAX_TERM_DEPTH {
            self.room -= terms;
            return true;
        }
        if std::mem::take(&mut self.room) > 0 {
            self.problems.error(match self.inlining.first() {
                Some(rule) => {
                    Problem::new(place, format!("`{rule}` is too large once its inline rules are written out"))
                        .help("take `#[inline]` off one of them")
                }
                None => Problem::new(place, "the grammar is too large once its parameters are filled in"),
            });
        }
        self.is_broken = true;
        false
    }

    /// The variable for `name`, unless nothing would see it.
    fn bind(&mut self, name: &Name, is_mutable: bool, is_taken: bool, bindings: &mut Bindings) -> Option<Variable> {
        if name.text == "_" || bindings.only.as_ref().is_some_and(|only| !only.contains(&name.text)) {
            return None;
        }
        let known = bindings.all.iter().find(|binding| binding.0 == name.text).map(|binding| binding.1);
        let Some(ident) = name.ident().filter(|_| !is_taken && known.is_none_or(|own| !bindings.given.contains(&own)))
        else {
            self.fail(match known {
                _ if is_taken => Problem::new(name.span, format!("`{name}` is inside a part that is bound as a whole"))
                    .help("bind either the whole or its parts"),
                Some(_) => Problem::new(name.span, format!("`{name}` is bound twice")),
                None => Problem::new(name.span, format!("`{name}` cannot name a value")),
            });
            return None;
        };
        let variable = known.unwrap_or_else(|| self.variable(Some(Binding { name: ident, is_mutable })));
        bindings.all.extend(known.is_none().then(|| (name.text.clone(), variable)));
        bindings.given.push(variable);
        Some(variable)
    }

    /// The term for a pattern that is one symbol.
    fn symbols(&mut self, expr: &Expr, want: Option<Variable>, bindings: &Bindings) -> Term {
        match self.members_of(expr) {
            Some(members) if members.others.contains(&Member::Eoi) && !bindings.is_context => {
                self.end_of_input(members, expr, want)
            }
            Some(members) => self.leaf(members, expr, want),
            None => Term::EMPTY,
        }
    }

    pub(super) fn members_of(&mut self, expr: &Expr) -> Option<Members> {
        let members = match &expr.kind {
            ExprKind::Literal { units, .. } => Some(Members::literal(units)),
            _ => self.checked.lexical.evaluator(&self.checked.scope, self.problems).members(expr),
        };
        self.is_broken |= members.is_none();
        members
    }

    pub(super) fn leaf(&mut self, members: Members, expr: &Expr, want: Option<Variable>) -> Term {
        let take = want.and_then(|variable| Some((variable, self.value_of(&members, expr)?)));
        Term::Leaf(Leaf { set: self.set(members, expr, expr.place), take })
    }

    fn call(
        &mut self,
        rule: RuleIndex,
        arguments: &[Expr],
        expr: &Expr,
        want: Option<Variable>,
        outer: &Bindings,
    ) -> Term {
        let definition = &self.checked.rules[rule.index()];
        if definition.parameters.len() != arguments.len() || !self.check_arguments(expr, definition.name, arguments) {
            self.is_broken = true;
            return Term::EMPTY;
        } else if !definition.marks.is_inline {
            let instance = self.instance(rule, arguments, expr);
            return self.leaf(Member::Rule(instance).into(), expr, want);
        }
        let name = expr.to_string();
        let problem = if self.inlining.contains(&name) {
            Problem::new(expr.place, format!("`{name}` is `#[inline]` and uses itself")).help("take `#[inline]` off")
        } else if definition.bodies.iter().any(|body| body.left + body.right + body.alternative.lookahead.len() > 0) {
            Problem::new(definition.name.span, format!("`{name}` has a context, so it cannot be `#[inline]`"))
        } else if definition.bodies.is_empty() {
            self.is_broken = true;
            if self.checked.source.items.unread.contains(&definition.name.text) {
                return Term::EMPTY;
            }
            Problem::new(definition.name.span, format!("`{name}` has no alternatives"))
        } else {
            let ty = self.type_of_instance(rule, arguments).unwrap_or_else(|| Type::unit(expr.place));
            let branches =
                definition.bodies.iter().map(|body| body.alternative.substitute(definition.parameters, arguments));
            let branches: Vec<_> = branches.collect();
            self.inlining.push(name);
            self.settling.add(&definition.marks);
            let mut bindings = Bindings { is_context: outer.is_context, ..Bindings::new(false) };
            let term = self.choice(&branches, Some(&ty), want, &mut bindings);
            self.inlining.pop();
            return term;
        };
        self.fail(problem);
        Term::EMPTY
    }

    /// The term for a group, or for an inline rule of type `ty`.
    fn choice(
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
            terms.remove(0)
        } else {
            self.merge_leaves(&terms, branches).unwrap_or(Term::Choice(terms))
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
            let wants: Vec<_> = (0..branch.parts.len()).map(|part| want.filter(|_| part == index)).collect();
            return self.sequence(branch, &branch.parts, &wants, bindings);
        }
        let (inner, outcome) = self.valued(branch, &branch.parts, ty, if has_action { &mut own } else { bindings });
        Term::Scope(Box::new(Scope { inner, outcome, variable: want }))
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
        let wants: Vec<_> = chosen.into_iter().map(|is_chosen| is_chosen.then(|| self.variable(None))).collect();
        let term = self.sequence(branch, parts, &wants, bindings);
        let variables =
            if branch.action.is_some() { bindings.variables() } else { wants.into_iter().flatten().collect() };
        if let Some(ty) = ty.filter(|_| is_passed_on && variables.is_empty() && !self.is_broken) {
            let problem =
                Problem::new(branch.place, format!("this alternative has no value of type `{}`", ty.readable()));
            self.fail(
                problem.note("it holds no named token and no rule with a type").help("add an action: `=> { .. }`"),
            );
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
        terms.extend(self.levels.of_branch(branch, is_operator, self.checked, self.problems).map(Term::Precedence));
        if terms.len() == 1 { terms.remove(0) } else { Term::Sequence(terms) }
    }

    pub(super) fn terms(&mut self, parts: &[Expr], wants: &[Option<Variable>], bindings: &mut Bindings) -> Vec<Term> {
        let wants = wants.iter().copied().chain(std::iter::repeat(None));
        parts.iter().zip(wants).map(|(part, want)| self.term(part, want, bindings)).collect()
    }

    /// Which of `parts` make the value where there is no action.
    fn chosen_parts(&mut self, parts: &[Expr]) -> Vec<bool> {
        let ranks: Vec<_> = parts.iter().map(|part| self.rank(part)).collect();
        let best = ranks.iter().copied().max().unwrap_or(Rank::Nothing);
        let count = ranks.iter().filter(|&&rank| rank == best).count();
        let is_enough = best > Rank::Literal || best == Rank::Literal && count == 1;
        ranks.iter().map(|&rank| is_enough && rank == best).collect()
    }

    fn sole_part(&mut self, parts: &[Expr]) -> Option<usize> {
        let chosen = if parts.len() == 1 { vec![true] } else { self.chosen_parts(parts) };
        chosen.iter().position(|&is| is).filter(|&first| !chosen[first + 1..].contains(&true))
    }
}
