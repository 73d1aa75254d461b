//! The function that each reduction calls: it takes the body's values, runs the action, and leaves the head's.

use super::action::{self, Extent, local};
use super::predict::is_predictable;
use super::unpack::unpack;
use super::walk::{self, Guide, Walker, input_stack, stack};
use super::{inline, number, numbered, symbol_pattern, tuple};
use crate::lower::{Head, Model, Production, StackId, Term, Value, Variable};
use crate::tables::Effects;
use bistack_automata::RuleId;
use bistack_automata::grammar::{ActionId, Fork};
use bistack_automata::util::{Arrange, CollectVec, Map, Set};
use bistack_formats::needs::Reads;
use proc_macro2::TokenStream;
use quote::quote;

/// What the code of a reduction reads of its handle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Needs {
    /// `__length`, the number of symbols in the body.
    pub length: bool,
    /// `__start` and `__end`.
    pub span: bool,
    /// `__handle`.
    pub symbols: bool,
}

/// The code of one production. It is empty if the reduction leaves all values as they are.
#[derive(Default)]
struct Reduction {
    code: TokenStream,
    needs: Needs,
    is_traced: bool,
}

/// The code of all productions, by `RuleId`.
pub struct Reductions(Vec<Reduction>);

/// Which part of a handle a walk is over.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Left,
    Body,
    Right,
}

struct Writer<'w, 's> {
    model: &'w Model<'s>,
    effects: &'w mut Effects,
    /// Whether values that can be filled in two ways are filled in the first.
    takes_first: bool,
    reduction: Reduction,
}

impl Reductions {
    pub fn new(model: &Model) -> (Self, Effects) {
        let (mut effects, mut reductions) = (Effects::default(), Vec::new());
        let (mut shared, mut spellings) = (Map::default(), Set::default());
        for (index, production) in model.productions.iter().enumerate() {
            // The code sees only the handle, and not what a lookahead saw.
            let takes_first = production.settling.fork == Some(Fork::First) && !production.body.has_lookahead();
            let reduction =
                Writer { model, takes_first, effects: &mut effects, reduction: Reduction::default() }.write(production);
            let mut has_action = |term: &Term| matches!(term, Term::Scope(scope) if scope.outcome.action.is_some());
            // An alternative that is written twice stays apart, so that it is a conflict. Forks have their own check.
            let is_new = spellings.insert((production.symbol(), &production.spelling));
            let is_shareable = (is_new || production.settling.fork.is_some())
                && !production.settling.tells_alternatives_apart()
                && production.outcome.action.is_none()
                && !production.body.any(&mut has_action);
            let action = match production.head {
                Head::Plain(head) if is_shareable => *shared.entry((head, reduction.code.to_string())).or_insert(index),
                _ => index,
            };
            effects.actions.push((ActionId::new(action), !reduction.needs.length && !reduction.needs.symbols));
            effects.traced.extend(reduction.is_traced.then_some(index));
            effects.has_code.push(!reduction.code.is_empty());
            effects.reads_spans |= reduction.needs.span || reduction.needs.symbols;
            reductions.push(reduction);
        }
        let reductions = Reductions(reductions);
        let tracking = reductions.tracking(model);
        let is_silent = |(own, production): (&Reduction, &Production)| {
            own.code.is_empty()
                && (tracking == Reads::Nothing
                    || tracking == Reads::Height && production.body.fixed_length() == Some(1))
        };
        effects.is_silent = reductions.0.iter().zip(&model.productions).map(is_silent).collect_vec();
        (reductions, effects)
    }

    /// What a top-down program has to keep for these. It cannot find the span of a failed action afterwards.
    pub fn tracking(&self, model: &Model) -> Reads {
        let needs_spans =
            model.checked.options.top_down.is_some() && model.productions.iter().any(Production::is_fallible);
        let tracking = self.0.iter().map(|Reduction { needs, .. }| match needs.length {
            _ if needs.span || needs.symbols || needs_spans => Reads::Symbols,
            true => Reads::Height,
            false => Reads::Nothing,
        });
        tracking.max().unwrap_or(Reads::Nothing)
    }

    pub fn uses_shapes(&self) -> bool {
        self.0.iter().any(|reduction| reduction.is_traced)
    }

    /// What the function of `rule` takes, if it has one.
    pub fn needs(&self, rule: RuleId) -> Option<Needs> {
        Some(&self.0[rule.index()]).filter(|reduction| !reduction.code.is_empty()).map(|reduction| reduction.needs)
    }

    fn with_code(&self) -> impl Iterator<Item = (usize, &Reduction)> {
        self.0.iter().enumerate().filter(|(_, reduction)| !reduction.code.is_empty())
    }

    pub fn functions(&self, model: &Model) -> TokenStream {
        let signature = &model.checked.signature;
        let error = signature.error();
        let error = quote!(__bistack::ActionError<#error>);
        let function = |(rule, Reduction { code, needs, .. }): (usize, &Reduction)| {
            let (name, lints) = (numbered("reduce", rule), model.productions[rule].marks.map(|marks| &marks.lints));
            let parameters = needs.pick([
                quote!(__length: ::core::primitive::usize,),
                quote!(__start: ::core::primitive::usize, __end: ::core::primitive::usize,),
                quote!(__handle: __bistack::Handle<'_>,),
            ]);
            let head = signature.function(&name, &quote!(#(#parameters)*), &error);
            let inline = inline(code);
            quote! {
                #lints
                #inline
                #head {
                    #code
                    __bistack::Ok(())
                }
            }
        };
        self.with_code().map(function).collect()
    }

    /// The body of `Language::reduce`.
    pub fn dispatch(&self) -> TokenStream {
        let arms = self.with_code().map(|(rule, reduction)| {
            let arguments = reduction.needs.pick([
                quote!(__handle.body.len(),),
                quote!(__handle.start, __handle.end,),
                quote!(__handle,),
            ]);
            let (name, rule) = (numbered("reduce", rule), number(rule));
            quote!(#rule => #name(__values, __host, #(#arguments)*),)
        });
        quote!(match __rule.index() { #(#arms)* _ => __bistack::Ok(()) })
    }
}

impl Needs {
    /// Those of the tokens for length, span and symbols that are needed.
    pub fn pick<T>(self, all: [T; 3]) -> impl Iterator<Item = T> {
        all.into_iter().zip([self.length, self.span, self.symbols]).filter(|own| own.1).map(|own| own.0)
    }
}

impl Writer<'_, '_> {
    fn write(mut self, production: &Production) -> Reduction {
        if self.changes_nothing(production) {
            return self.reduction;
        }
        let model = self.model;
        let mut code = match unpack(model, &production.body) {
            Some((code, needs)) => {
                self.reduction.needs = needs;
                code
            }
            None => self.walk(&production.body, Side::Body),
        };
        let mut borrowed = Vec::new();
        if let Head::Context { left, right, .. } = &production.head {
            for (term, side) in
                [(left, Side::Left), (right, Side::Right)].into_iter().filter(|(term, _)| term.is_read())
            {
                code.extend(self.walk(term, side));
                borrowed.extend(term.variables().into_iter().filter(|&variable| !is_reference(term, variable)));
            }
        }
        if let Head::Rewrite(parts) = &production.head {
            for part in parts.iter().rev() {
                let place = model.stack_of(part.set).map(input_stack).zip(part.variable.map(local));
                code.extend(place.map(|(stack, value)| quote!(__values.#stack.push(#value);)));
            }
        } else {
            let span = || {
                self.reduction.needs.span = true;
                quote!(__start..__end)
            };
            let value = action::outcome(model, &production.outcome, span, Extent::Handle, &borrowed);
            let stack = production.symbol().and_then(|head| model.stack_of(head)).map(stack).into_iter();
            code.extend(quote!(let __head = #value; #(__bistack::push(&mut __values.#stack, __head);)*));
        }
        Reduction { code, ..self.reduction }
    }

    /// Whether the body has no value, or just the one that becomes the head's and is on its stack already.
    fn changes_nothing(&self, production: &Production) -> bool {
        let (outcome, body) = (&production.outcome, &production.body);
        let Some(head) = production.symbol().map(|head| self.model.stack_of(head)) else { return false };
        let is_idle = outcome.action.as_ref().is_none_or(|block| block.is_empty() && outcome.variables.is_empty());
        let stacks = self.model.stacks_in(body);
        match (&*outcome.variables, head) {
            _ if !is_idle => false,
            ([], None) => stacks.is_empty() && !body.is_read() && outcome.ty.as_ref().is_none_or(|ty| ty.is_unit()),
            (&[variable], Some(head)) => {
                stacks == [head] && is_reference(body, variable) && !has_scope_or_capture(body)
            }
            _ => false,
        }
    }

    /// Statements that leave each variable of `term` in its local. Those of a context refer to values that stay.
    fn walk(&mut self, term: &Term, side: Side) -> TokenStream {
        let model = self.model;
        self.reduction.needs.symbols = true;
        let (symbols, start) = match side {
            Side::Left => {
                (quote!(__handle.left), quote!(__handle.left.first().map_or(__handle.start, |first| first.start)))
            }
            Side::Body => (quote!(__handle.body), quote!(__handle.start)),
            Side::Right => (quote!(__handle.right), quote!(__handle.end)),
        };
        let guide = if is_predictable(model, term) { Guide::Peek } else { Guide::Shape };
        let trace = (guide == Guide::Shape).then(|| {
            if self.takes_first && model.has_two_readings(term) {
                let pattern = walk::part(&model.body(term));
                return quote! {
                    const __PATTERN: __bistack::Part = #pattern;
                    let __forks = __PATTERN.first_way(#symbols);
                    __walk.follow(&__forks);
                };
            }
            self.reduction.is_traced = true;
            let shape = number(self.effects.shapes.add(&model.body(term)));
            quote!(__walk.trace(&__TABLES.table, #shape, &mut __values.__path);)
        });
        let mut stacks = model.stacks_in(term);
        stacks.arrange();
        stacks.dedup();
        let iterators = stacks.into_iter().map(|id: StackId| {
            let (values, own, input, members) =
                (walk::values(id), stack(id), input_stack(id), symbol_pattern(&model.symbols_on(id)));
            let count = quote!(__walk.count(|__symbol| match __symbol { #members => true, _ => false }));
            match side {
                Side::Left => quote!(let mut #values = __bistack::peek(&__values.#own, #count);),
                Side::Body => quote!(let mut #values = __bistack::drain(&mut __values.#own, #count);),
                Side::Right => quote!(let mut #values = __bistack::peek(&__values.#input, #count).rev();),
            }
        });
        let (statements, locals) = (Walker { model, guide }.term(term, 0), term.variables().into_iter().map(local));
        let locals = locals.collect_vec();
        let results = tuple(&locals);
        quote! {
            let (#(#locals,)*) = {
                let mut __walk = __bistack::Walk::new(#symbols, #start);
                #trace
                #(#iterators)*
                #statements
                #results
            };
        }
    }
}

/// Whether `variable` is just one stacked value, which in a context is a reference as it is.
fn is_reference(term: &Term, variable: Variable) -> bool {
    match term {
        Term::Leaf(leaf) => leaf.take == Some((variable, Value::Stacked)),
        Term::Sequence(_) | Term::Capture(..) => term.children().any(|part| is_reference(part, variable)),
        _ => false,
    }
}

fn has_scope_or_capture(term: &Term) -> bool {
    term.any(&mut |term| matches!(term, Term::Scope(_) | Term::Capture(..)))
}
