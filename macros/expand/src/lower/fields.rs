//! Which symbols of each alternative are under which bindings, for the fields of a tree.
//!
//! The term of a production keeps only the bindings that an action reads. So the alternatives are lowered once more, with each
//! binding as a label. Nothing that the parser is built from sees the result.

use super::pattern::Bindings;
use super::{Lowering, SetId, Settling, Term, Variable};
use crate::check::{Meaning, Member, RuleIndex};
use crate::syntax::{Capture, Expr, ExprKind, Name};
use bistack_automata::pattern::{Mark, Pattern, Repeat};
use bistack_automata::util::CollectVec;

/// An alternative of a rule in which something is bound.
#[derive(Clone)]
pub struct Labelled {
    pub head: SetId,
    /// As in its production.
    pub order: usize,
    /// Its body, without contexts.
    pub pattern: Pattern<Child>,
    /// Its bindings, each as often as it is written.
    pub names: Vec<Name>,
}

/// One child of a node.
#[derive(Clone)]
pub struct Child {
    pub set: SetId,
    /// The bindings that it is under, as indices into [`Labelled::names`].
    pub labels: Vec<usize>,
}

impl Lowering<'_, '_> {
    /// All alternatives of the rules that may bind something. Each mistake in them has been reported already.
    pub(super) fn label_alternatives(&mut self) -> Vec<Labelled> {
        let mut labelled = Vec::new();
        if self.room == 0 {
            return labelled;
        }
        let problems = std::mem::take(self.problems);
        self.room = super::TERMS;
        for rule in 0..self.instances.len() {
            if self.is_symbol(&self.instances[rule]) {
                self.label_rule(RuleIndex::new(rule), &mut labelled);
            }
        }
        self.labels = None;
        *self.problems = problems;
        labelled
    }

    fn label_rule(&mut self, rule: RuleIndex, labelled: &mut Vec<Labelled>) {
        let instance = &self.instances[rule.index()];
        let definition = &self.checked.rules[instance.definition.index()];
        let written = definition.bodies.iter().flat_map(|body| &body.alternative.parts);
        if !written.chain(&instance.arguments).any(|part| self.may_bind(part)) {
            return;
        }

        let name = instance.name.clone();
        let arguments = instance.arguments.clone();
        let head = self.set(Member::Rule(rule).into(), &name, definition.name.span.into());
        for (index, body) in definition.bodies.iter().enumerate() {
            let parts = &body.alternative.parts[body.left..body.alternative.parts.len() - body.right];
            let parts = parts.iter().map(|part| part.substitute(definition.parameters, &arguments)).collect_vec();
            self.settling = Settling::of_alternative(self.checked, definition, index);
            self.commits = self.settling.commits;
            self.inlining = vec![name.clone()];
            self.labels = Some(Vec::new());
            let term = Term::Sequence(self.terms(&parts, &[], &mut Bindings::new(false)));

            let names = self.labels.take().unwrap_or_default();
            labelled.push(Labelled { head, order: body.order, pattern: pattern(&term, &[]), names });
        }
    }

    fn may_bind(&self, expr: &Expr) -> bool {
        let mut may_bind = match &expr.kind {
            ExprKind::Bind { .. } => true,
            ExprKind::Name(name, _) => matches!(self.checked.scope.meaning(&name.text),
                Some(Meaning::Rule(rule)) if self.checked.rules[rule.index()].marks.is_inline),
            _ => false,
        };
        expr.for_each_child(&mut |child| may_bind = may_bind || self.may_bind(child));
        may_bind
    }

    /// The term for `name:inner` while alternatives are labelled. No value is wanted then, so a capture can only be a label.
    pub(super) fn label(&mut self, name: &Name, inner: &Expr, bindings: &mut Bindings) -> Term {
        let Some(labels) = self.labels.as_mut().filter(|_| name.text != "_") else {
            return self.term(inner, None, bindings);
        };
        let label = Variable::new(labels.len());
        labels.push(name.clone());
        Term::Capture(label, Capture::Span, Box::new(self.term(inner, None, bindings)))
    }
}

/// What `term` matches, where it is under `labels`.
fn pattern(term: &Term, labels: &[usize]) -> Pattern<Child> {
    let all = |parts: &[Term]| parts.iter().map(|part| pattern(part, labels)).collect_vec();
    match term {
        Term::Leaf(leaf) => Pattern::Leaf(Child { set: leaf.set, labels: labels.to_vec() }),
        Term::Sequence(parts) => Pattern::Sequence(all(parts)),
        Term::Choice(branches) => Pattern::Choice(all(branches)),
        Term::Repeat(repeat) => Pattern::Repeat(Box::new(Repeat {
            item: pattern(&repeat.item, labels),
            // A list's value does not hold its separators either.
            separator: repeat.separator.as_ref().map(|separator| pattern(separator, &[])),
            min: repeat.min,
            max: repeat.max,
            is_lazy: repeat.is_lazy,
        })),
        Term::Capture(label, _, inner) => pattern(inner, &[labels, &[label.index()]].concat()),
        Term::Scope(scope) => pattern(&scope.inner, labels),
        Term::Noted(_, inner) => pattern(inner, labels),
        Term::Precedence(_) => Pattern::EMPTY,
        Term::Lookahead(lookahead) => Pattern::Mark(Mark::Lookahead(*lookahead)),
    }
}
