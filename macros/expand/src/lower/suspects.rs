//! Finds the argument that is at fault, if an alternative of a rule with parameters has a mistake in one of its uses.

use super::Lowering;
use crate::check::{Meaning, RuleIndex};
use crate::diagnostic::{Place, Problem};
use crate::syntax::{Alternative, Expr, ExprKind, Name};
use bistack_automata::util::CollectVec;

#[derive(Clone, Debug, Default)]
pub struct Suspects {
    /// An argument that is not just one symbol, and so changes the shape of the alternative; and the use that has it.
    shape: Option<(Place, String)>,
    /// The argument whose value is that of the alternative, if the rule's type is not made from its type.
    pub value: Option<Place>,
}

impl Suspects {
    /// `problem`, which comes of the shape of the alternative, at the argument that has given it that shape.
    pub fn blame(&self, problem: Problem) -> Problem {
        match &self.shape {
            Some((argument, call)) => problem.caused_by(*argument, call),
            None => problem,
        }
    }
}

impl Lowering<'_, '_> {
    /// The suspects of the alternative `written` of `rule`, which is `filled` with the arguments.
    pub(super) fn suspects(&mut self, rule: RuleIndex, written: &Alternative, filled: &Alternative) -> Suspects {
        let instance = &self.instances[rule.index()];
        if instance.arguments.is_empty() {
            return Suspects::default();
        }
        let definition = &self.checked.rules[instance.definition.index()];
        let (call, arguments) = (instance.name.clone(), instance.arguments.clone());
        let pairs = definition.parameters.iter().zip(&arguments);

        let is_used = |parameter| written.parts.iter().chain(&written.lookahead).any(|part| mentions(part, parameter));
        let shaping = pairs.clone().find(|&(parameter, argument)| is_used(parameter) && self.changes_shape(argument));
        let shape = shaping.map(|(_, argument)| (argument.place, call));

        let ranks = filled.parts.iter().map(|part| self.rank(part)).collect_vec();
        let valued =
            written.parts.iter().zip(&ranks).filter(|(_, rank)| Some(*rank) == ranks.iter().max()).collect_vec();
        let value = match (&*valued, &definition.ty, &written.action) {
            ([(part, _)], Some(ty), None) => {
                pairs.clone().find(|(parameter, _)| mentions(part, parameter) && !ty.mentions(&parameter.text))
            }
            _ => None,
        };
        Suspects { shape, value: value.map(|(_, argument)| argument.place) }
    }

    fn changes_shape(&self, argument: &Expr) -> bool {
        match &argument.kind {
            ExprKind::Name(name, _) => match self.checked.scope.meaning(&name.text) {
                Some(Meaning::Rule(rule)) => self.checked.rules[rule.index()].marks.is_inline,
                meaning => meaning == Some(Meaning::Eoi),
            },
            ExprKind::Group(_) | ExprKind::Repeat(_) | ExprKind::Lookahead { .. } | ExprKind::Capture(..) => true,
            _ => false,
        }
    }
}

/// Whether `parameter` stands in `expr`, and not as the argument of another rule.
fn mentions(expr: &Expr, parameter: &Name) -> bool {
    if let ExprKind::Name(name, _) = &expr.kind {
        return name.text == parameter.text;
    }
    let mut is_found = false;
    expr.for_each_child(&mut |child| is_found |= mentions(child, parameter));
    is_found
}
