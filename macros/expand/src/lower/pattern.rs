//! From patterns to terms.

use super::{Binding, Leaf, Lowering, Repeat, Term, Variable};
use crate::check::{Meaning, Member, Members, RuleIndex};
use crate::diagnostic::{Place, Problem};
use crate::syntax::{Expr, ExprKind, MAX_DEPTH, Name, Type};
use bistack_automata::util::{CollectVec, PushAll};
use bistack_formats::table::Order;

/// How deep a term may be, with inline rules written out.
const MAX_TERM_DEPTH: usize = 2 * MAX_DEPTH;

/// The bindings that one action sees.
#[derive(Default)]
pub(super) struct Bindings {
    pub all: Vec<(String, Variable)>,
    /// Those that may already have a value at the place at hand.
    pub given: Vec<Variable>,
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
        self.all.iter().map(|binding| binding.1).collect_vec()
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
            ExprKind::Repeat(repeat) if repeat.is_lazy && self.settling.order() != Order::Choices => {
                let problem = Problem::new(expr.place, "`lazy!` can only stand in a rule with `#[fork(ordered)]`");
                self.fail(problem.note("only that order asks whether a repetition takes one more round"));
                Term::EMPTY
            }
            ExprKind::Repeat(repeat) => {
                let term = Term::Repeat(Box::new(Repeat {
                    item: self.term(&repeat.item, want, bindings),
                    separator: repeat.separator.as_ref().map(|separator| self.term(separator, None, bindings)),
                    min: repeat.min,
                    max: repeat.max,
                    is_option: repeat.is_option,
                    is_lazy: repeat.is_lazy,
                    stops: None,
                }));
                let is_free = !repeat.is_lazy && repeat.max != Some(repeat.min);
                if is_free { self.noted_if_committed(term, vec![expr.place]) } else { term }
            }
            ExprKind::Bind { name, inner, .. } if self.labels.is_some() => self.label(name, inner, bindings),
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
            ExprKind::Regex(_) if self.is_lexical => self.regex(expr),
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
        bindings.all.push_all(known.is_none().then(|| (name.text.clone(), variable)));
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
        if self.needs_spelling(&members) {
            return self.spelled_out(members, expr, want);
        }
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
            let branches = branches.collect_vec();
            self.inlining.push(name);
            self.settling.add(&definition.marks);
            let mut bindings = Bindings { is_context: outer.is_context, ..Bindings::new(false) };
            let outer_commits = std::mem::replace(&mut self.commits, self.checked.commits(&definition.marks));
            let term = self.choice(&branches, Some(&ty), want, &mut bindings);
            self.commits = outer_commits;
            let name = self.inlining.pop().unwrap_or_default();
            let is_new = self.inline_labels.iter().all(|(known, _)| *known != name);
            if let Some(label) = definition.marks.label.as_ref().filter(|_| is_new) {
                self.inline_labels.push((name, (label.clone(), term.clone())));
            }
            return if definition.marks.no_skip.is_some() { self.noted_as_no_skip(term) } else { term };
        };
        self.fail(problem);
        Term::EMPTY
    }
}
