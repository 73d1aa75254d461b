//! Makes hidden rules of the groups and inline rules whose actions name `state`.
//!
//! Such an action is otherwise a part of the reduction around it. In `(name:Name "=" e ";" => { state.bind(name) })* e`
//! it would run after the actions of every `e`. A hidden rule is reduced where the group ends, and makes no node in a tree.

use super::{Head, Leaf, Model, Outcome, Production, Scope, SetId, Settling, StackId, Symbol, Term, Value};
use crate::diagnostic::Place;
use crate::syntax::Block;
use bistack_automata::SymbolId;
use bistack_automata::grammar::Precedence;
use bistack_automata::util::{CollectVec, Graph, PushAll};

/// What can happen between the end of a group and the end of the handle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Later {
    #[default]
    Nothing,
    /// Text is matched.
    Text,
    /// Code of the grammar runs.
    Code,
    /// Code runs that sees the state.
    State,
}

/// A group or an inline rule whose action names `state`, and which does not end its handle.
pub struct Waiting {
    pub place: Place,
    pub action: Option<Block>,
    pub later: Later,
    /// Whether it is in a repetition with no bound, whose rounds would pile up while it waits.
    pub is_repeated: bool,
    /// Whether its value is needed and only Rust knows its type, so that no stack can hold it.
    pub lacks_type: bool,
}

/// What follows a place in a handle.
#[derive(Clone, Copy, Default)]
struct Rest {
    later: Later,
    is_repeated: bool,
    may_have_token: bool,
    must_have_token: bool,
}

/// Finds the groups that wait in a model, and hoists them in a copy of it.
pub struct Hoister<'h, 's> {
    model: &'h Model<'s>,
    /// For each symbol, what happens while it is matched.
    effects: Vec<Later>,
}

/// How a hidden rule, or the production that it was taken out of, has come about.
#[derive(Clone, Copy)]
pub struct Origin {
    /// The index of the production in the model as written.
    pub production: usize,
    pub is_hidden: bool,
    /// Whether the outer production has lost the token that gave it its precedence.
    pub changes_precedence: bool,
}

impl<'h, 's> Hoister<'h, 's> {
    /// Only code that `sees_state` counts as [`Later::State`].
    pub fn new(model: &'h Model<'s>, sees_state: &dyn Fn(&Block) -> bool) -> Self {
        let effect_of = |action: &Block| if sees_state(action) { Later::State } else { Later::Code };
        let scanning = if model.scanner_code().any(sees_state) { Later::State } else { Later::Text };
        let token_effect = |symbol: &Symbol| match symbol.role {
            super::Role::Token(item) => item.action.iter().map(effect_of).fold(scanning, Later::max),
            _ => scanning,
        };
        let mut effects = model.symbols.iter().map(token_effect).collect_vec();
        for production in &model.productions {
            let Some(head) = production.symbol() else { continue };
            let effect = &mut effects[model[head][0].index()];
            *effect = production.actions().into_iter().map(effect_of).fold(Later::Text, Later::max).max(*effect);
        }

        let contents = model.contents();
        let arcs =
            (0..effects.len()).flat_map(|head| contents.successors(head).iter().map(move |&part| (part, head as u32)));
        let users = Graph::new(effects.len(), &arcs.collect_vec());
        for effect in [Later::Code, Later::State] {
            let reached = users.reach((0..effects.len()).filter(|&symbol| effects[symbol] == effect));
            for symbol in (0..reached.len()).filter(|&symbol| reached[symbol]) {
                effects[symbol] = effects[symbol].max(effect);
            }
        }
        Hoister { model, effects }
    }

    pub fn waiting(&self, production: &Production) -> Vec<Waiting> {
        let mut waiting = Vec::new();
        self.visit(&mut production.body.clone(), Rest::default(), &mut |term, rest| {
            let Term::Scope(scope) = term else { return };
            let lacks_type = scope.variable.is_some() && scope.outcome.ty.is_none();
            let Outcome { place, action, .. } = scope.outcome.clone();
            waiting.push(Waiting { place, action, later: rest.later, is_repeated: rest.is_repeated, lacks_type });
        });
        waiting
    }

    /// Adds the production with this `index` to `copy`, after a hidden rule for each of its groups that waits.
    pub fn hoist(&self, index: usize, copy: &mut Model<'s>) {
        let mut production = self.model.productions[index].clone();
        let Some(head) = production.symbol() else { return copy.productions.push(production) };
        let owner = &self.model[self.model[head][0]];
        let mut origin = Origin { production: index, is_hidden: false, changes_precedence: false };
        let has_mark = production.body.any(&mut |term| matches!(term, Term::Precedence(_)));
        let Production { marks, order, settling, .. } = production;

        self.visit(&mut production.body, Rest::default(), &mut |term, rest| {
            let Term::Scope(scope) = std::mem::replace(term, Term::EMPTY) else { return };
            let (name, set) = add_symbol(copy, owner, &scope);
            let value = if copy.stack_of(set).is_some() { Value::Stacked } else { Value::Unit };
            *term = Term::Leaf(Leaf { set, take: scope.variable.map(|variable| (variable, value)) });

            // A handle has the precedence of its last token, which may have been in the group.
            if has_mark || !rest.must_have_token {
                match common_precedence(copy, &scope.inner).filter(|_| !has_mark && !rest.may_have_token) {
                    Some(precedence) => *term = Term::Sequence(vec![term.clone(), Term::Precedence(precedence)]),
                    None => origin.changes_precedence = true,
                }
            }
            copy.productions.push(Production {
                suspects: Default::default(),
                head: Head::Plain(set),
                spelling: format!("{name} <- {}", scope.stateful.unwrap_or_default()),
                body: scope.inner,
                outcome: scope.outcome,
                marks,
                order,
                settling: Settling { operator: None, ..settling },
                origin: Some(Origin { is_hidden: true, ..origin }),
            });
        });
        copy.productions.push(Production { origin: Some(origin), ..production });
    }

    /// Calls `see` with each scope that waits, the inner ones first. `see` may replace it.
    fn visit(&self, term: &mut Term, rest: Rest, see: &mut dyn FnMut(&mut Term, Rest)) {
        match term {
            Term::Sequence(parts) => {
                let mut rest = rest;
                for part in parts.iter_mut().rev() {
                    let from_here = self.before(part, rest);
                    self.visit(part, rest, see);
                    rest = from_here;
                }
            }
            Term::Repeat(repeat) if repeat.max != Some(1) => {
                let is_repeated = rest.is_repeated || repeat.max.is_none();
                let again = Rest { must_have_token: rest.must_have_token, is_repeated, ..self.before(term, rest) };
                term.children_mut().for_each(|part| self.visit(part, again, see));
            }
            Term::Scope(scope) if scope.stateful.is_some() => {
                self.visit(&mut scope.inner, Rest::default(), see);
                if rest.later > Later::Nothing {
                    see(term, rest);
                }
            }
            _ => term.children_mut().for_each(|part| self.visit(part, rest, see)),
        }
    }

    /// What follows the place before `term`, if `rest` follows that.
    fn before(&self, term: &Term, mut rest: Rest) -> Rest {
        rest.must_have_token |= must_have_token(self.model, term);
        term.any(&mut |term| {
            match term {
                Term::Leaf(leaf) => {
                    for symbol in &self.model[leaf.set] {
                        rest.later = rest.later.max(self.effects[symbol.index()]);
                        rest.may_have_token |= symbol.index() < self.model.terminals;
                    }
                }
                Term::Scope(scope) if scope.stateful.is_some() => rest.later = rest.later.max(Later::Text),
                _ => {}
            }
            false
        });
        rest
    }
}

fn must_have_token(model: &Model, term: &Term) -> bool {
    let is_rule = |set: &SetId| model[*set].iter().any(|symbol| symbol.index() >= model.terminals);
    term.pattern(&|set| set).cheapest(&|set| is_rule(set).then_some(0)).is_none()
}

/// The precedence of each token that can be the last in `term`, if there always is one and they all have the same.
fn common_precedence(model: &Model, term: &Term) -> Option<Precedence> {
    let mut precedences = Vec::new();
    term.for_each_leaf(&mut |leaf| {
        let tokens = model[leaf.set].iter().filter(|symbol| symbol.index() < model.terminals);
        precedences.push_all(tokens.map(|&token| model[token].precedence));
    });
    precedences.dedup();
    match *precedences {
        [precedence] if must_have_token(model, term) => precedence,
        _ => None,
    }
}

/// Adds the hidden symbol for `scope`, which is in a rule of `owner`, and returns its name and its set.
fn add_symbol<'s>(model: &mut Model<'s>, owner: &Symbol<'s>, scope: &Scope) -> (String, SetId) {
    let ty = scope.outcome.ty.clone().filter(|ty| !ty.is_unit() && scope.variable.is_some());
    let stack = ty.as_ref().map(|ty| {
        let known = model.stacks.iter().position(|stacked| stacked.spelling == ty.spelling);
        StackId::new(known.unwrap_or_else(|| {
            model.stacks.push(ty.clone());
            model.stacks.len() - 1
        }))
    });
    let name = format!("({})", scope.stateful.as_deref().unwrap_or_default());
    let set = model.add_set(vec![SymbolId::new(model.symbols.len())]);
    let plain = Symbol::plain(name.clone(), owner.role, scope.outcome.place, None);
    model.symbols.push(Symbol { ty, stack, is_hidden: true, ..plain });
    (name, set)
}
