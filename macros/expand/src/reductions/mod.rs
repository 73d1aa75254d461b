//! Plans how each reduction gets at the values of its handle. The tables depend on the plan, and `emit` writes it as Rust.

mod predict;
mod readings;
mod sharing;
mod unpack;

pub use predict::{first, in_order_of_tests};
pub use readings::check_readings;
pub use unpack::{Extent, Pop, Position, Rounds, Stretch, Take, Unpacking};

use crate::lower::{Head, Model, Production, Term, Value, Variable};
use bistack_automata::RuleId;
use bistack_automata::grammar::ActionId;
use bistack_automata::shape;
use bistack_automata::util::CollectVec;
use bistack_formats::needs::Reads;
use bistack_formats::table::{Lists, Order};

/// What the code of a reduction reads of its handle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Needs {
    /// The number of symbols in the body.
    pub length: bool,
    /// Where the body starts and ends in the input.
    pub span: bool,
    /// The symbols themselves.
    pub symbols: bool,
}

/// The plan for a production that takes or makes values.
pub struct Reduction<'m> {
    pub body: Access<'m>,
    /// The walks over those contexts of which something is read.
    pub contexts: Vec<Walk<'m>>,
    pub needs: Needs,
}

/// How the values of a body are found.
pub enum Access<'m> {
    Unpack(Unpacking<'m>),
    Walk(Walk<'m>),
}

/// A pass over a part of the handle, from left to right.
pub struct Walk<'m> {
    pub term: &'m Term,
    pub side: Side,
    pub route: Route,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Left,
    Body,
    Right,
}

/// How a walk learns which way its term went.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Route {
    /// The next symbol always tells.
    Peek,
    /// The handle is matched against the table's shape with this number.
    Shape(usize),
    /// The handle can match in several ways, and the first is taken.
    RankedShape(usize),
}

/// The plans of all productions, by `RuleId`. One that leaves all values as they are has none.
pub struct Reductions<'m>(Vec<Option<Reduction<'m>>>);

/// What the tables need to know of the code of the productions.
#[derive(Default)]
pub struct Effects {
    /// For each production, its action, and whether that looks at no more of the handle than its span.
    pub actions: Vec<(ActionId, bool)>,
    /// The productions whose code cannot tell how a handle matched by looking one symbol ahead.
    pub traced: Vec<usize>,
    /// The first lists of the table, which hold the shapes of those.
    pub shapes: Lists,
    /// For each production, whether reducing by it changes nothing that any code reads.
    pub is_silent: Vec<bool>,
    /// For each production, whether it has a function that takes or makes values.
    pub has_code: Vec<bool>,
    /// Whether any such function reads the span or the symbols of its handle.
    pub reads_spans: bool,
}

impl<'m> Reductions<'m> {
    pub fn new(model: &'m Model) -> (Self, Effects) {
        let mut effects = Effects::default();
        let mut plans = Vec::new();
        let mut actions = sharing::Actions::default();
        for (index, production) in model.productions.iter().enumerate() {
            let plan = Reduction::new(model, production, &mut effects.shapes);
            let needs = plan.as_ref().map_or(Needs::default(), |plan| plan.needs);
            effects.actions.push((actions.of(model, index, plan.as_ref()), !needs.length && !needs.symbols));
            let is_traced = plan.as_ref().is_some_and(|plan| plan.has_route(|route| matches!(route, Route::Shape(_))));
            if is_traced && !production.settling.takes_first_way {
                effects.traced.push(index);
            }
            effects.has_code.push(plan.is_some());
            effects.reads_spans |= needs.span || needs.symbols;
            plans.push(plan);
        }

        let reductions = Reductions(plans);
        let tracking = reductions.tracking(model);
        for (plan, production) in reductions.0.iter().zip(&model.productions) {
            let keeps_height = production.body.fixed_length() == Some(1);
            let is_tracked = tracking == Reads::Symbols || tracking == Reads::Height && !keeps_height;
            effects.is_silent.push(plan.is_none() && !is_tracked);
        }
        (reductions, effects)
    }

    /// What a top-down program has to keep for these. It cannot find the span of a failed action afterwards.
    pub fn tracking(&self, model: &Model) -> Reads {
        if model.checked.options.top_down.is_some() && model.productions.iter().any(Production::is_fallible) {
            return Reads::Symbols;
        }
        let mut tracking = Reads::Nothing;
        for Reduction { needs, .. } in self.0.iter().flatten() {
            if needs.span || needs.symbols {
                return Reads::Symbols;
            } else if needs.length {
                tracking = Reads::Height;
            }
        }
        tracking
    }

    pub fn uses_shapes(&self) -> bool {
        self.0.iter().flatten().any(|plan| plan.has_route(|route| route != Route::Peek))
    }

    /// What the function of `rule` takes, if it has one.
    pub fn needs(&self, rule: RuleId) -> Option<Needs> {
        self.0[rule.index()].as_ref().map(|plan| plan.needs)
    }

    /// Each plan, with the index of its production.
    pub fn planned(&self) -> Vec<(usize, &Reduction<'m>)> {
        self.0.iter().enumerate().filter_map(|(index, plan)| Some((index, plan.as_ref()?))).collect_vec()
    }
}

impl<'m> Reduction<'m> {
    fn new(model: &Model, production: &'m Production, shapes: &mut Lists) -> Option<Self> {
        if changes_nothing(model, production) {
            return None;
        }
        // The code sees only the handle, and not what a lookahead saw.
        let order = if production.body.has_lookahead() { Order::None } else { production.settling.order() };
        // A committed choice is made at its start, where the next symbol of the handle shows it. A grammar with errors
        // has no sets of those symbols.
        let is_committed =
            production.settling.commits && production.body.has_lookahead() && !model.next_symbols.is_empty();
        let mut walk = |term: &'m Term, side| {
            let route = if predict::is_predictable(model, term) {
                Route::Peek
            } else if is_committed {
                let pattern = term.pattern_for_values(&|set| model[set].clone());
                Route::Shape(shape::add_with_lookaheads(&pattern, Order::None, Some(&model.next_symbols), shapes))
            } else if order != Order::None && model.has_two_readings(term) {
                Route::RankedShape(shape::add(&model.body(term), order, shapes))
            } else {
                Route::Shape(shape::add(&model.body(term), Order::None, shapes))
            };
            Walk { term, side, route }
        };

        let (body, mut needs) = match unpack::plan(model, &production.body) {
            Some((unpacking, needs)) => (Access::Unpack(unpacking), needs),
            None => (Access::Walk(walk(&production.body, Side::Body)), Needs { symbols: true, ..Needs::default() }),
        };
        let mut contexts = Vec::new();
        if let Head::Context { left, right, .. } = &production.head {
            for (term, side) in [(left, Side::Left), (right, Side::Right)] {
                if term.is_read() {
                    contexts.push(walk(term, side));
                    needs.symbols = true;
                }
            }
        }
        match production.head {
            Head::Rewrite(_) if moves_no_value(model, production) => return None,
            Head::Rewrite(_) => {}
            _ => needs.span |= Extent::Handle.needs_span(&production.outcome),
        }
        Some(Reduction { body, contexts, needs })
    }

    fn has_route(&self, is_wanted: fn(Route) -> bool) -> bool {
        let body = if let Access::Walk(walk) = &self.body { Some(walk) } else { None };
        self.contexts.iter().chain(body).any(|walk| is_wanted(walk.route))
    }
}

/// Whether the body has no value, or just the one that becomes the head's and is on its stack already.
fn changes_nothing(model: &Model, production: &Production) -> bool {
    let (outcome, body) = (&production.outcome, &production.body);
    let Some(head) = production.symbol().map(|head| model.stack_of(head)) else { return false };
    let is_idle = outcome.action.as_ref().is_none_or(|block| block.is_empty() && outcome.variables.is_empty());
    let stacks = model.stacks_in(body);
    match (&*outcome.variables, head) {
        _ if !is_idle => false,
        ([], None) => stacks.is_empty() && !body.is_read() && outcome.ty.as_ref().is_none_or(|ty| ty.is_unit()),
        (&[variable], Some(head)) => {
            let has_scope_or_capture = body.any(&mut |term| matches!(term, Term::Scope(_) | Term::Capture(..)));
            stacks == [head] && is_reference(body, variable) && !has_scope_or_capture
        }
        _ => false,
    }
}

/// Whether a rewriting rule takes no value from its body. Its head then has none either.
fn moves_no_value(model: &Model, production: &Production) -> bool {
    !production.body.is_read() && model.stacks_in(&production.body).is_empty()
}

/// Whether `variable` is just one stacked value, which in a context is a reference as it is.
pub fn is_reference(term: &Term, variable: Variable) -> bool {
    match term {
        Term::Leaf(leaf) => leaf.take == Some((variable, Value::Stacked)),
        Term::Sequence(_) | Term::Capture(..) => term.children().any(|part| is_reference(part, variable)),
        _ => false,
    }
}
