//! Gives one action to the alternatives of a rule that do the same, so that the parser need not tell them apart.

use super::{Access, Pop, Reduction, Route, first, in_order_of_tests};
use crate::lower::{Head, Model, SetId, Term};
use bistack_automata::grammar::ActionId;
use bistack_automata::util::{Map, Set};

/// The productions met so far.
#[derive(Default)]
pub struct Actions<'m> {
    spellings: Set<(Option<SetId>, &'m str)>,
    /// The first production with each head and each [`description`].
    firsts: Map<(SetId, String), usize>,
}

impl<'m> Actions<'m> {
    /// The action of the production at `index`, which has this `plan`.
    pub fn of(&mut self, model: &'m Model, index: usize, plan: Option<&Reduction>) -> ActionId {
        let production = &model.productions[index];
        let mut has_action = |term: &Term| matches!(term, Term::Scope(scope) if scope.outcome.action.is_some());
        // An alternative that is written twice stays apart, so that it is a conflict. Forks have their own check.
        let is_new = self.spellings.insert((production.symbol(), &production.spelling));
        if let Head::Plain(head) = production.head
            && (is_new || production.settling.fork.is_some())
            && !production.settling.tells_alternatives_apart()
            && production.outcome.action.is_none()
            && !production.body.any(&mut has_action)
            && let Some(description) = description(model, &production.body, plan)
        {
            return ActionId::new(*self.firsts.entry((head, description)).or_insert(index));
        }
        ActionId::new(index)
    }
}

/// A text that two plans have in common only if the code of either serves for both. `None` if `plan` is like no other.
fn description(model: &Model, body: &Term, plan: Option<&Reduction>) -> Option<String> {
    let Some(plan) = plan else { return Some("nothing".to_owned()) };
    // No two productions have a variable in common. Without one, the code only drops values.
    if body.any(&mut |term| term.own_variable().is_some()) {
        return None;
    }
    let mut text = String::new();
    match &plan.body {
        Access::Unpack(unpacking) => {
            for pop in &unpacking.pops {
                match pop {
                    Pop::Value { piece, stack } => text += &format!("pop {piece} {} ", stack.index()),
                    Pop::Rounds(rounds) => {
                        let is_option = rounds.repeat.is_option;
                        text += &format!("rounds {} {} {} {is_option} ", rounds.others, rounds.round, rounds.separator);
                        model.stacks_in(&rounds.repeat.item).iter().for_each(|id| text += &format!("{} ", id.index()));
                    }
                }
            }
        }
        Access::Walk(walk) if walk.route == Route::Peek => describe_walk(model, body, &mut text),
        Access::Walk(_) => return None,
    }
    Some(text)
}

/// Appends the steps of a walk over `term`, and the tests of the next symbol that steer it.
fn describe_walk(model: &Model, term: &Term, text: &mut String) {
    match term {
        Term::Leaf(leaf) => match model.stack_of(leaf.set) {
            Some(stack) => *text += &format!("drop {} ", stack.index()),
            None => *text += "pass ",
        },
        Term::Choice(branches) => {
            for (index, branch) in in_order_of_tests(model, branches).into_iter().enumerate() {
                if index + 1 < branches.len() {
                    *text += &format!("if {:?} ", first(model, [branch]).0);
                }
                *text += "{ ";
                describe_walk(model, branch, text);
                *text += "} ";
            }
        }
        Term::Repeat(repeat) => {
            let (begins, goes_on) = (first(model, [&repeat.item]).0, first(model, repeat.later_round()).0);
            *text += &format!("while {begins:?} {goes_on:?} {} {:?} ", repeat.min, repeat.max);
            for part in term.children() {
                *text += "{ ";
                describe_walk(model, part, text);
                *text += "} ";
            }
        }
        _ => term.children().for_each(|part| describe_walk(model, part, text)),
    }
}
