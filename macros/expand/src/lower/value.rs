//! The values of patterns, and their types.

use super::pattern::Bindings;
use super::{Lowering, Term, Value, Variable};
use crate::check::{Meaning, Member, Members, RuleIndex};
use crate::diagnostic::Problem;
use crate::syntax::{Capture, Expr, ExprKind, Type, map_tokens};
use bistack_automata::util::CollectVec;
use proc_macro2::TokenStream;
use quote::quote;

/// How much a part matters to the value of an alternative that has no action. The parts that matter most make it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Nothing,
    Literal,
    Class,
    Named,
    Bound,
}

/// Types longer than this come only of parameters that grow without end.
const MAX_TYPE_LENGTH: usize = 4_000;

impl Lowering<'_, '_> {
    pub(super) fn rank(&mut self, expr: &Expr) -> Rank {
        let meaning =
            if let ExprKind::Name(name, _) = &expr.kind { self.checked.scope.meaning(&name.text) } else { None };
        match (&expr.kind, meaning) {
            (_, Some(Meaning::Rule(rule))) if self.checked.rules[rule.index()].ty.is_some() => Rank::Named,
            (_, Some(Meaning::Rule(_) | Meaning::Eoi | Meaning::Error)) => Rank::Nothing,
            (ExprKind::Literal { .. } | ExprKind::Nocase(_), _) => Rank::Literal,
            (ExprKind::Bind { name, .. }, _) => {
                if name.text == "_" {
                    Rank::Nothing
                } else {
                    Rank::Bound
                }
            }
            (ExprKind::Lookahead { .. }, _) => Rank::Nothing,
            (ExprKind::Capture(..), _) => Rank::Named,
            (ExprKind::Repeat(repeat), _) => self.rank(&repeat.item),
            (ExprKind::Group(branches), _) if branches.iter().any(|branch| branch.action.is_some()) => Rank::Named,
            (ExprKind::Group(branches), _) => branches
                .iter()
                .flat_map(|branch| &branch.parts)
                .map(|part| self.rank(part))
                .max()
                .unwrap_or(Rank::Nothing),
            _ => {
                let members = self.members_of(expr).unwrap_or_default();
                let rank = |member: &Member| match member {
                    Member::Token(_) => Rank::Named,
                    Member::Rule(_) if self.type_of(member).is_some() => Rank::Named,
                    Member::Literal(_) | Member::Nocase(_) => Rank::Class,
                    _ => Rank::Nothing,
                };
                members
                    .others
                    .iter()
                    .map(rank)
                    .chain(members.characters.first().map(|_| Rank::Class))
                    .max()
                    .unwrap_or(Rank::Nothing)
            }
        }
    }

    pub(super) fn type_of(&self, member: &Member) -> Option<&Type> {
        match member {
            Member::Token(token) => self.checked.scope.token(*token).value_type(),
            Member::Rule(rule) => self.instances[rule.index()].ty.as_ref(),
            _ => None,
        }
    }

    /// Where the value of each of `members` is, if they agree on that and on its type.
    pub(super) fn common_value(&self, members: &Members) -> Option<Value> {
        if members.others.is_empty() {
            return Some(if members.literals == members.characters { Value::Text } else { Value::Character });
        }
        let value = |member| match (self.type_of(member), member) {
            (Some(ty), _) => (Value::Stacked, &*ty.spelling),
            (None, Member::Rule(_) | Member::Eoi) => (Value::Unit, ""),
            (None, Member::Token(token)) if self.checked.scope.token(*token).ty.as_ref().is_some_and(Type::is_unit) => {
                (Value::Unit, "")
            }
            (None, _) => (Value::Text, ""),
        };
        let mut values = members.others.iter().map(value).chain(members.characters.first().map(|_| (Value::Text, "")));
        values.next().filter(|&first| values.all(|other| other == first)).map(|first| first.0)
    }

    pub(super) fn value_of(&mut self, members: &Members, expr: &Expr) -> Option<Value> {
        let value = self.common_value(members);
        if value.is_none() {
            let problem = Problem::new(expr.place, format!("the members of `{expr}` have different types"));
            self.fail(problem.help(format!("give each its own alternative, or take the text with `text!({expr})`")));
        }
        value
    }

    /// The type of `rule`, with the types of `arguments` in place of its parameters.
    pub(super) fn type_of_instance(&mut self, rule: RuleIndex, arguments: &[Expr]) -> Option<Type> {
        let definition = &self.checked.rules[rule.index()];
        let declared = definition.ty.as_ref()?;
        let mut types = Vec::new();
        for (parameter, argument) in definition.parameters.iter().zip(arguments) {
            if declared.mentions(&parameter.text) {
                types.push((&*parameter.text, self.type_of_argument(argument)));
            }
        }
        let tokens = map_tokens(declared.tokens.clone(), &mut |at| {
            // What follows `::` is no parameter.
            let skipped = if at.is("::") && at.ahead(2).is_name() { Some(at.take(3).tokens()) } else { None };
            skipped.or_else(|| types.iter().find(|(parameter, _)| at.eat_word(parameter)).map(|(_, ty)| ty.clone()))
        });
        let ty = Type::new(tokens, declared.place);
        if ty.spelling.len() > MAX_TYPE_LENGTH {
            self.fail(Problem::new(declared.place, format!("the type of `{}` grows without end", definition.name)));
            self.room = 0;
            return None;
        }
        Some(ty).filter(|ty| !ty.is_unit())
    }

    fn type_of_argument(&mut self, argument: &Expr) -> TokenStream {
        let variable = self.variable(None);
        let term = self.term(argument, Some(variable), &mut Bindings::new(false));
        self.type_in(&term, variable).unwrap_or_else(|| {
            if !self.is_broken {
                let problem = Problem::new(argument.place, "the type of this argument is not written anywhere");
                self.fail(problem.help("make it a rule with a type"));
            }
            quote!(())
        })
    }

    /// The type that `variable` has after `term`, unless only Rust can infer it.
    fn type_in(&self, term: &Term, variable: Variable) -> Option<TokenStream> {
        let bytes = self.checked.source.bytes;
        let text = if bytes { quote!(&'input [::core::primitive::u8]) } else { quote!(&'input ::core::primitive::str) };
        let inside = || self.type_in(term.children().find(|child| child.variables().contains(&variable))?, variable);
        Some(match term {
            Term::Leaf(leaf) => match leaf.take?.1 {
                Value::Unit => quote!(()),
                Value::Text => text,
                Value::Character if bytes => quote!(::core::primitive::u8),
                Value::Character => quote!(::core::primitive::char),
                Value::Stacked => self.type_of(self.members(leaf.set).others.first()?)?.tokens.clone(),
            },
            Term::Capture(_, Capture::Text, _) => text,
            Term::Capture(_, Capture::Span, _) => quote!(::core::ops::Range<::core::primitive::usize>),
            Term::Capture(_, Capture::Position, _) => quote!(__bistack::Position),
            Term::Repeat(repeat) => {
                let item = inside()?;
                if repeat.is_option { quote!(::core::option::Option<#item>) } else { quote!(__bistack::Vec<#item>) }
            }
            Term::Scope(scope) => match &scope.outcome.ty {
                Some(ty) => ty.tokens.clone(),
                None if scope.outcome.action.is_some() => return None,
                None => {
                    let parts = scope.outcome.variables.iter().map(|&part| self.type_in(&scope.inner, part));
                    let parts = parts.collect_all()?;
                    quote!((#(#parts),*))
                }
            },
            _ => inside()?,
        })
    }
}

impl crate::syntax::TokenItem {
    /// The type of the values that its action makes.
    pub fn value_type(&self) -> Option<&Type> {
        self.ty.as_ref().filter(|ty| !ty.is_unit() && (self.action.is_some() || self.is_broken))
    }
}
