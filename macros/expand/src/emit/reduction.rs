//! The function that each reduction calls: it takes the body's values, runs the action, and leaves the head's.

use super::action::{self, local};
use super::tracer::tracer;
use super::unpack::unpack;
use super::walk::{self, Guide, Walker, input_stack, stack};
use super::{inline, number, numbered, symbol_pattern, tuple};
use crate::lower::{Head, Model, Outcome, Production, StackId};
use crate::reductions::{Access, Extent, Needs, Reduction, Reductions, Route, Side, Walk, is_reference};
use crate::tables::Tables;
use bistack_automata::util::{Arrange, CollectVec, PushAll};
use bistack_formats::table::Table;
use proc_macro2::TokenStream;
use quote::quote;

/// With `tables`, shapes get tracers, which are faster and take longer to make.
pub fn functions(model: &Model, reductions: &Reductions, tables: Option<&Tables>, shares_steps: bool) -> TokenStream {
    let table = tables.map(|tables| Table::new(&tables.bytes[0]));
    let signature = &model.checked.signature;
    let error = signature.error();
    let error = quote!(__bistack::ActionError<#error>);
    let mut functions = TokenStream::new();
    for (rule, reduction) in reductions.planned() {
        let production = &model.productions[rule];
        let (name, lints) = (numbered("reduce", rule), production.marks.map(|marks| &marks.lints));
        let parameters = reduction.needs.pick([
            quote!(__length: ::core::primitive::usize,),
            quote!(__start: ::core::primitive::usize, __end: ::core::primitive::usize,),
            quote!(__handle: __bistack::Handle<'_>,),
        ]);
        let can_fail = production.is_fallible();
        let head = signature.function(&name, &quote!(#(#parameters)*), can_fail.then_some(&error));
        let success = can_fail.then(|| quote!(__bistack::Ok(())));
        let code = statements(model, table.as_ref(), production, reduction);
        let inline = inline(&code, shares_steps);
        functions.extend(quote! {
            #lints
            #inline
            #head {
                #code
                #success
            }
        });
    }
    functions
}

/// The body of `Language::reduce`.
pub fn dispatch(model: &Model, reductions: &Reductions) -> TokenStream {
    let mut arms = TokenStream::new();
    for (rule, reduction) in reductions.planned() {
        let arguments = reduction.needs.pick([
            quote!(__handle.body.len(),),
            quote!(__handle.start, __handle.end,),
            quote!(__handle,),
        ]);
        let question_mark = model.productions[rule].is_fallible().then(|| quote!(?));
        let (name, rule) = (numbered("reduce", rule), number(rule));
        arms.extend(quote!(#rule => #name(__values, __host, #(#arguments)*) #question_mark,));
    }
    quote!(match __rule.index() { #arms _ => {} } __bistack::Ok(()))
}

impl Needs {
    /// Those of the tokens for length, span and symbols that are needed.
    pub fn pick<T>(self, all: [T; 3]) -> impl Iterator<Item = T> {
        all.into_iter().zip([self.length, self.span, self.symbols]).filter(|pair| pair.1).map(|pair| pair.0)
    }
}

fn statements(model: &Model, table: Option<&Table>, production: &Production, reduction: &Reduction) -> TokenStream {
    let mut code = match &reduction.body {
        Access::Unpack(unpacking) => unpack(model, unpacking),
        Access::Walk(body) => walk(model, table, body),
    };
    let mut borrowed = Vec::new();
    for context in &reduction.contexts {
        code.extend(walk(model, table, context));
        borrowed
            .push_all(context.term.variables().into_iter().filter(|&variable| !is_reference(context.term, variable)));
    }
    if let Head::Rewrite(parts) = &production.head {
        for part in parts.iter().rev() {
            let place = model.stack_of(part.set).map(input_stack).zip(part.variable.map(local));
            code.extend(place.map(|(stack, value)| quote!(__values.#stack.push(#value);)));
        }
    } else {
        // A value of the wrong type is reported at the place of its outcome.
        let at_argument = production.suspects.value.map(|place| Outcome { place, ..production.outcome.clone() });
        let outcome = at_argument.as_ref().unwrap_or(&production.outcome);
        let value = action::outcome(model, outcome, &quote!(__start..__end), Extent::Handle, &borrowed);
        let stack = production.symbol().and_then(|head| model.stack_of(head)).map(stack).into_iter();
        code.extend(quote!(let __head = #value; #(__bistack::push(&mut __values.#stack, __head);)*));
    }
    code
}

/// Statements that leave each variable of `term` in its local. Those of a context refer to values that stay.
fn walk(model: &Model, table: Option<&Table>, &Walk { term, side, route }: &Walk) -> TokenStream {
    let (symbols, start) = match side {
        Side::Left => {
            (quote!(__handle.left), quote!(__handle.left.first().map_or(__handle.start, |first| first.start)))
        }
        Side::Body => (quote!(__handle.body), quote!(__handle.start)),
        Side::Right => (quote!(__handle.right), quote!(__handle.end)),
    };
    let (guide, trace) = match route {
        Route::Peek => (Guide::Peek, quote!()),
        Route::Shape(shape) => match table.and_then(|table| tracer(table, shape)) {
            Some(tracer) => (Guide::Tracer, quote!(let mut __way = #tracer.way(#symbols, &mut __values.__path);)),
            None => {
                let shape = number(shape);
                (Guide::Shape, quote!(__walk.trace(&__TABLES.table, #shape, &mut __values.__path);))
            }
        },
        Route::RankedShape(shape) => {
            let shape = number(shape);
            (Guide::Shape, quote!(__walk.trace_longest(&__TABLES.table, #shape, &mut __values.__path);))
        }
    };
    let mut stacks = model.stacks_in(term);
    stacks.arrange();
    stacks.dedup();
    let iterators = stacks.into_iter().map(|id: StackId| {
        let (values, stack, input) = (walk::values(id), stack(id), input_stack(id));
        let members = symbol_pattern(&model.symbols_on(id));
        let count = quote!(__walk.count(|__symbol| match __symbol { #members => true, _ => false }));
        match side {
            Side::Left => quote!(let mut #values = __bistack::peek(&__values.#stack, #count);),
            Side::Body => quote!(let mut #values = __bistack::drain(&mut __values.#stack, #count);),
            Side::Right => quote!(let mut #values = __bistack::peek(&__values.#input, #count).rev();),
        }
    });
    let statements = Walker { model, guide }.term(term, 0);
    let locals = term.variables().into_iter().map(local).collect_vec();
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
