//! From the alternatives of a rule to productions.

use super::pattern::Bindings;
use super::{Head, Instance, Lowering, Production, Settling, Suspects, Term};
use crate::check::{Body, Meaning, Member, RuleIndex};
use crate::diagnostic::{Place, Problem};
use crate::syntax::{Alternative, Expr, ExprKind, MAX_DEPTH, Name, Spelled, Type};
use bistack_automata::util::CollectVec;

/// How many nodes the arguments of one use may have.
const MAX_ARGUMENTS: usize = 500;
/// How many different uses of rules with parameters there may be.
const MAX_INSTANCES: usize = 5_000;
/// How many nodes the pattern of one alternative may have, with its counts written out.
const MAX_SIZE: usize = 100_000;

impl<'s> Lowering<'_, 's> {
    /// False if the arguments of `call` cannot be used.
    pub(super) fn check_arguments(&mut self, call: &Expr, rule: &Name, arguments: &[Expr]) -> bool {
        if call.size > MAX_ARGUMENTS || call.depth > MAX_DEPTH / 2 || self.instance_of.len() > MAX_INSTANCES {
            if std::mem::take(&mut self.room) > 0 {
                let problem = Problem::new(call.place, format!("the arguments of `{rule}` grow without end"));
                self.fail(problem.note("each different use of a rule with parameters becomes a rule of its own"));
            }
            return false;
        }
        let bound = arguments.iter().find_map(free_binding);
        bound.inspect(|name| self.fail(Problem::new(name.span, "an argument cannot bind a name"))).is_none()
    }

    /// The nonterminal for `rule` with `arguments`, which `call` spells.
    pub(super) fn instance(&mut self, rule: RuleIndex, arguments: &[Expr], call: &Expr) -> RuleIndex {
        if arguments.is_empty() {
            return rule;
        }
        let name = call.to_string();
        let mut key = name.clone();
        describe_values(call, &mut key);
        if let Some(&known) = self.instance_of.get(&key) {
            return known;
        }
        let ty = self.type_of_instance(rule, arguments);
        self.instances.push(Instance { definition: rule, arguments: arguments.to_vec(), name, ty });
        self.instance_of.insert(key, RuleIndex::new(self.instances.len() - 1));
        RuleIndex::new(self.instances.len() - 1)
    }

    pub(super) fn is_symbol(&self, instance: &Instance) -> bool {
        let definition = &self.checked.rules[instance.definition.index()];
        !definition.marks.is_inline && definition.parameters.len() == instance.arguments.len()
    }

    pub(super) fn add_productions(&mut self, rule: RuleIndex) {
        let instance = &self.instances[rule.index()];
        if !self.is_symbol(instance) {
            return;
        }
        let (definition, arguments) = (&self.checked.rules[instance.definition.index()], instance.arguments.clone());
        for (index, body) in definition.bodies.iter().enumerate() {
            self.settling = Settling::of_alternative(self.checked, definition, index);
            self.commits = self.settling.commits;
            self.is_lexical = definition.marks.lexical.is_some();
            self.function_lints = definition.marks.lints.to_string();
            let filled =
                (!arguments.is_empty()).then(|| body.alternative.substitute(definition.parameters, &arguments));
            self.add_production(rule, body, filled.as_ref().unwrap_or(body.alternative));
        }
    }

    fn add_production(&mut self, rule: RuleIndex, body: &Body, alternative: &Alternative) {
        let Instance { definition, name, ty, .. } = &self.instances[rule.index()];
        let (definition, name) = (&self.checked.rules[definition.index()], name.clone());
        let ty = ty.clone().unwrap_or_else(|| Type::unit(alternative.place));
        let parts = &alternative.parts;
        // A last `EOI` is a right context, which every method with contexts takes. Forks, operators and placed skips need a plain rule.
        let may_have_context =
            || self.checked.first_fork().is_none() && self.settling.operator.is_none() && !self.checked.places_skips();
        let is_end =
            |part: &Expr| part.as_name().is_some_and(|own| self.checked.scope.meaning(&own.text) == Some(Meaning::Eoi));
        let ends_input = parts.len() > body.left && parts.last().is_some_and(is_end) && may_have_context();
        let right = body.right.max(usize::from(ends_input));
        let (left_parts, right_parts) = (&parts[..body.left], &parts[parts.len() - right..]);

        self.is_broken = false;
        self.inlining = vec![name.clone()];
        let mut bindings = Bindings::new(alternative.action.is_some());
        bindings.is_context = true;
        let left = self.terms(left_parts, &[], &mut bindings);
        let mut right = self.terms(right_parts, &[], &mut bindings);
        right.extend(self.terms(&alternative.lookahead, &[], &mut bindings));
        bindings.is_context = false;
        let own_parts = &parts[body.left..parts.len() - right_parts.len()];
        let (term, outcome) = self.valued(alternative, own_parts, Some(&ty), &mut bindings);

        let symbol = self.set(Member::Rule(rule).into(), &name, definition.name.span.into());
        let is_plain = left.is_empty() && right.is_empty();
        let (left, right) = (Term::Sequence(left), Term::Sequence(right));
        let suspects = self.suspects(rule, body.alternative, alternative);
        self.check_ends(&left, &right, alternative.place, &suspects);
        let head = if is_plain { Head::Plain(symbol) } else { Head::Context { left, symbol, right } };
        let side = |parts: &[Expr]| (!parts.is_empty()).then(|| Spelled(parts).to_string());
        let sides = [side(left_parts), Some(name), side(&parts[parts.len() - body.right..])];
        let spelling = format!("{} <- {alternative}", sides.into_iter().flatten().collect_vec().join(" "));
        self.keep(Production {
            suspects,
            head,
            body: term,
            outcome,
            spelling,
            marks: Some(&definition.marks),
            order: body.order,
            settling: self.settling,
            origin: None,
        });
    }

    /// Adds `production`, unless it has an error.
    pub(super) fn keep(&mut self, production: Production<'s>) {
        if !self.is_broken && production.terms().iter().any(|term| term.pattern(&|_| ()).size(&|()| 1) > MAX_SIZE) {
            let message = format!("`{}` is too large once its counts are written out", self.inlining[0]);
            let problem = Problem::new(production.outcome.place, message);
            self.fail(production.suspects.blame(problem.help("match any number, and check it in the action")));
        }
        if !self.is_broken {
            self.productions.push(production);
        }
    }

    /// Checks that the contexts hold `EOI` nowhere but at the very end of `right`.
    fn check_ends(&mut self, left: &Term, right: &Term, place: Place, suspects: &Suspects) {
        if self.holds_end(left) || !self.ends_last(right) {
            let problem = Problem::new(place, "in a context, `EOI` can only come last");
            self.fail(suspects.blame(problem.note("nothing follows the end of the input")));
        }
    }

    fn holds_end(&self, term: &Term) -> bool {
        term.any(&mut |term| matches!(term, Term::Leaf(leaf) if self.members(leaf.set).others.contains(&Member::Eoi)))
    }

    fn ends_last(&self, term: &Term) -> bool {
        match term {
            Term::Sequence(parts) => parts
                .split_last()
                .is_none_or(|(last, others)| self.ends_last(last) && !others.iter().any(|other| self.holds_end(other))),
            Term::Repeat(repeat) if repeat.max != Some(1) => !self.holds_end(term),
            _ => term.children().all(|child| self.ends_last(child)),
        }
    }
}

/// A name that `expr` binds for an action outside it.
fn free_binding(expr: &Expr) -> Option<&Name> {
    match &expr.kind {
        ExprKind::Bind { name, .. } => Some(name),
        ExprKind::Group(branches) => branches
            .iter()
            .filter(|branch| branch.action.is_none())
            .flat_map(|branch| &branch.parts)
            .find_map(free_binding),
        _ => {
            let mut found = None;
            expr.for_each_child(&mut |child| found = found.or_else(|| free_binding(child)));
            found
        }
    }
}

/// Adds to `key` what the spelling of `expr` leaves out and its value depends on.
fn describe_values(expr: &Expr, key: &mut String) {
    match &expr.kind {
        ExprKind::Capture(capture, _) => key.push_str(&format!("{capture:?}")),
        ExprKind::Bind { name, .. } => key.push_str(&name.text),
        ExprKind::Group(branches) => {
            key.extend(branches.iter().flat_map(|branch| &branch.attributes).map(|own| own.tokens.to_string()));
            key.extend(
                branches.iter().map(|own| own.action.as_ref().map_or(String::new(), |own| own.group.to_string())),
            );
        }
        _ => {}
    }
    key.push('/');
    expr.for_each_child(&mut |child| describe_values(child, key));
}
