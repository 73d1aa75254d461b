//! Gathers the alternatives of each rule, and tells context rules from rewriting rules.

use super::{Marks, Meaning, RuleIndex, Scope};
use crate::diagnostic::{Place, Problem, Problems};
use crate::syntax::{Alternative, Expr, HeadItem, Name, RuleItem, Spelled, Type};
use bistack_automata::util::{Arrange, CollectVec};
use proc_macro2::TokenStream;

/// All that the items say of one rule name.
pub struct RuleDefinition<'s> {
    pub name: &'s Name,
    pub parameters: &'s [Name],
    /// `None` also for `()`.
    pub ty: Option<Type>,
    /// Empty unless it is an entry.
    pub visibility: TokenStream,
    pub marks: Marks,
    pub bodies: Vec<Body<'s>>,
}

/// One alternative of a plain or context rule.
#[derive(Clone, Copy)]
pub struct Body<'s> {
    pub alternative: &'s Alternative,
    /// How many of its parts are the left context.
    pub left: usize,
    /// How many of its parts are the right context, before any `&`.
    pub right: usize,
    /// Its number among all alternatives of the grammar.
    pub order: usize,
}

/// One alternative of a rewriting rule.
pub struct Rewrite<'s> {
    pub head: &'s [Expr],
    pub alternative: &'s Alternative,
    pub marks: Marks,
    pub order: usize,
}

struct Sorter<'s, 'p> {
    scope: &'p mut Scope<'s>,
    problems: &'p mut Problems,
    rules: Vec<RuleDefinition<'s>>,
    rewrites: Vec<Rewrite<'s>>,
}

/// Adds the rules to `scope`.
pub fn sort_out<'s>(scope: &mut Scope<'s>, problems: &mut Problems) -> (Vec<RuleDefinition<'s>>, Vec<Rewrite<'s>>) {
    let items = &scope.items.rules;
    let mut sorter = Sorter { scope, problems, rules: Vec::new(), rewrites: Vec::new() };
    let owners = items.iter().map(|item| sorter.declare(item)).collect_vec();
    let mut order = 0;
    for (item, owner) in items.iter().zip(owners) {
        match (&item.head, owner) {
            (HeadItem::Long(head), _) => sorter.add_long(item, head, order),
            (_, Some(rule)) => {
                let bodies = item.alternatives.iter().zip(order..);
                let bodies = bodies.map(|(alternative, order)| Body { alternative, left: 0, right: 0, order });
                sorter.rules[rule.index()].bodies.extend(bodies);
            }
            (_, None) => {}
        }
        order += item.alternatives.len();
    }
    for rule in &mut sorter.rules {
        rule.ty = rule.ty.take().filter(|ty| !ty.is_unit());
        check_entry(rule, sorter.problems);
    }
    (sorter.rules, sorter.rewrites)
}

impl<'s> Sorter<'s, '_> {
    fn define(&mut self, name: &'s Name, parameters: &'s [Name]) -> Option<RuleIndex> {
        if let Some(Meaning::Rule(rule)) = self.scope.meaning(&name.text) {
            return Some(rule);
        }
        let (rule, (ty, visibility, marks, bodies)) = (RuleIndex::new(self.rules.len()), Default::default());
        self.scope.define(name, Meaning::Rule(rule), self.problems).then(|| {
            self.rules.push(RuleDefinition { name, parameters, ty, visibility, marks, bodies });
            rule
        })
    }

    /// Takes in the head of an item that names its rule.
    fn declare(&mut self, item: &'s RuleItem) -> Option<RuleIndex> {
        let HeadItem::Name { name, parameters, ty } = &item.head else { return None };
        let index = self.define(name, parameters)?;
        self.decorate(index, item);
        let rule = &mut self.rules[index.index()];
        if !rule.parameters.iter().map(|own| &own.text).eq(parameters.iter().map(|own| &own.text)) {
            let problem = Problem::new(name.span, format!("the items of `{name}` differ in their parameters"));
            self.problems.error(problem.related(rule.name.span, "its first item is here"));
            return None;
        }
        for (count, parameter) in parameters.iter().enumerate() {
            if parameters[..count].iter().any(|earlier| earlier.text == parameter.text) {
                self.problems.error(Problem::new(parameter.span, format!("`{name}` has two parameters `{parameter}`")));
            }
        }
        match (&rule.ty, ty) {
            (Some(first), Some(second)) if first.spelling != second.spelling => {
                let problem = Problem::new(second.place, format!("`{name}` is given two different types"));
                self.problems.error(
                    problem.help("one item is enough to give the type").related(first.place, "the first is here"),
                );
                return None;
            }
            (None, _) => rule.ty.clone_from(ty),
            _ => {}
        }
        Some(index)
    }

    fn decorate(&mut self, rule: RuleIndex, item: &RuleItem) {
        let rule = &mut self.rules[rule.index()];
        rule.marks.add(
            &item.attributes,
            &["inline", "label", "fork", "prefer", "operators", "commit", "no_skip", "allow_skip"],
            self.problems,
        );
        if item.lexical.is_some() {
            rule.marks = Marks {
                lexical: item.lexical,
                commits: true,
                no_skip: Some(rule.name.span.into()),
                ..Marks::default()
            };
        }
        if rule.visibility.is_empty() {
            rule.visibility = item.visibility.clone();
        }
    }

    fn add_long(&mut self, item: &'s RuleItem, head: &'s [Expr], order: usize) {
        for (alternative, order) in item.alternatives.iter().zip(order..) {
            let mut splits = self.splits(head, alternative);
            // `a b <- a x b` reads both ways. A name that is not made elsewhere, or else has a type, is what was meant.
            splits.arrange_by(|&(_, name)| match self.scope.meaning(&name.text) {
                Some(Meaning::Rule(rule)) => 1 + usize::from(self.rules[rule.index()].ty.is_none()),
                _ => 0,
            });
            let Some(&(left, name)) = splits.first() else {
                let marks = Marks::new(&item.attributes, &["fork", "prefer"], self.problems);
                self.add_rewrite(item, Rewrite { head, alternative, marks, order });
                continue;
            };
            let Some(rule) = self.define(name, &[]) else { continue };
            if std::ptr::eq(alternative, &item.alternatives[0]) {
                self.decorate(rule, item);
            }
            self.rules[rule.index()].bodies.push(Body { alternative, left, right: head.len() - left - 1, order });
        }
    }

    /// Each place in `head` that holds a rule's name and has the same patterns around it as the body has at its ends.
    fn splits(&self, head: &'s [Expr], alternative: &Alternative) -> Vec<(usize, &'s Name)> {
        let [own, body] = [head, &alternative.parts].map(|parts| parts.iter().map(Expr::to_string).collect_vec());
        if head.iter().any(|part| part.unbind().0.is_some()) || body.len() + 1 < own.len() {
            return Vec::new();
        }
        let agreeing = |pairs: &mut dyn Iterator<Item = (&String, &String)>| pairs.take_while(|(a, b)| a == b).count();
        let prefix = agreeing(&mut own.iter().zip(&body));
        let suffix = agreeing(&mut own.iter().rev().zip(body.iter().rev()));
        let places = (0..head.len()).filter(|&left| left <= prefix && head.len() - left - 1 <= suffix);
        let names = places.filter_map(|left| Some((left, head[left].as_name()?)));
        names.filter(|(_, name)| matches!(self.scope.meaning(&name.text), None | Some(Meaning::Rule(_)))).collect_vec()
    }

    fn add_rewrite(&mut self, item: &RuleItem, rewrite: Rewrite<'s>) {
        let place = rewrite.head[0].place.to(rewrite.head[rewrite.head.len() - 1].place);
        for name in rewrite.head.iter().filter_map(|part| part.unbind().1.as_name()) {
            if self.scope.meaning(&name.text).is_none() {
                self.define(name, &[]);
            }
        }
        let is_string = rewrite.head.iter().all(|part| part.unbind().1.depth == 1);
        if !is_string || rewrite.alternative.action.is_some() {
            self.problems.error(differing_contexts(&rewrite, place));
        } else if !item.visibility.is_empty() {
            self.problems
                .error(Problem::new(place, "a rewriting rule cannot be an entry").help("remove the visibility"));
        } else {
            self.rewrites.push(rewrite);
        }
    }
}

fn differing_contexts(rewrite: &Rewrite, head: Place) -> Problem {
    let (own, body) = (Spelled(rewrite.head), Spelled(&rewrite.alternative.parts));
    let other = match rewrite.alternative.action {
        Some(_) => "any other rule with a long head rewrites, and has no action",
        None => "any other long head is a plain string of symbols",
    };
    Problem::new(head, format!("the contexts differ between `{own}` and `{body}`"))
        .note("a context rule has one rule name in its head, and repeats what stands around it at the ends of its body")
        .note(other)
}

fn check_entry(rule: &mut RuleDefinition, problems: &mut Problems) {
    let name = rule.name;
    let reason = match name.ident() {
        _ if rule.visibility.is_empty() => return,
        _ if !rule.parameters.is_empty() => "it has parameters",
        _ if rule.marks.is_inline => "it is `#[inline]`",
        None => "no Rust function can have that name",
        Some(_) => return,
    };
    let problem = Problem::new(name.span, format!("`{name}` cannot be an entry, as {reason}"));
    problems.error(problem.help("add a `pub` rule that uses it"));
    rule.visibility = TokenStream::new();
}
