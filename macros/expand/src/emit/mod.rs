//! Writes the Rust for a model.
//!
//! All but the struct and the enum of kinds is inside one `const _`, under names that begin with two underscores.
//! Actions are there too, so they see the caller's scope. There, `__bistack` is the run time.

mod action;
mod direct;
mod expectations;
mod foreign;
mod language;
mod peeking;
mod reduction;
mod scanner;
mod sentences;
mod signature;
#[cfg(test)]
mod snapshots;
mod surface;
mod tracer;
mod unpack;
mod views;
mod walk;

pub use expectations::{has_expectation, relax_expectations};
pub use surface::struct_item;
pub use views::module as views_module;

use crate::diagnostic::Problems;
use crate::lower::Model;
use crate::reductions::Reductions;
use crate::tables::Tables;
use bistack_automata::SymbolId;
use bistack_automata::util::CollectVec;
use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::quote;

/// What is known of the crate that calls the macro.
pub struct Call {
    /// The path of the `bistack` crate.
    pub home: TokenTree,
    /// Whether its build cares more for speed than for size or compile time.
    pub is_optimised: bool,
}

/// `tables` is absent if the grammar has errors. All else is still written, so that no errors follow from its lack.
pub fn grammar(
    call: &Call,
    model: &Model,
    reductions: &Reductions,
    tables: Option<&Tables>,
    problems: &mut Problems,
) -> TokenStream {
    let (types, lints) = (surface::types(model), &model.checked.options.marks.lints);
    let (language, entries) =
        (language::items(call, model, reductions, tables, problems), surface::entries(model, tables));
    let (home, variables) = (&call.home, [crate::report::VARIABLE, crate::optimisation::VARIABLE]);
    let sentences = sentences::items(model, tables);
    quote! {
        #types
        #lints
        const _: () = {
            use #home::__private as __bistack;
            #(const _: ::core::option::Option<&::core::primitive::str> = ::core::option_env!(#variables);)*
            #language
            #entries
            #sentences
        };
    }
}

fn number(number: usize) -> Literal {
    Literal::usize_unsuffixed(number)
}

/// A tuple, to end a block with. That of no items is no tokens.
fn tuple<T: quote::ToTokens>(items: impl IntoIterator<Item = T>) -> TokenStream {
    let items = items.into_iter().collect_vec();
    if items.is_empty() { quote!() } else { quote!((#(#items,)*)) }
}

/// The name `__{stem}{index}`.
fn numbered(stem: &str, index: usize) -> Ident {
    Ident::new(&format!("__{stem}{index}"), Span::call_site())
}

/// A Rust pattern for the numbers of `symbols`, which ascend. It matches no number of a symbol if there are none.
fn symbol_pattern(symbols: &[SymbolId]) -> TokenStream {
    let mut ranges = bistack_automata::shape::ranges(symbols).peekable();
    if ranges.peek().is_none() {
        return quote!(4_294_967_294);
    }
    let ranges = ranges.map(|[low, high]| (number(low), (low < high).then(|| number(high)).into_iter()));
    let ranges = ranges.map(|(low, high)| quote!(#low #(..= #high)*));
    quote!(#(#ranges)|*)
}

/// The attribute for a function with this body. A short one is cheaper to copy than to call from direct code,
/// unless that `shares_steps`: the table and all copies of such code call one copy of each action.
fn inline(body: &TokenStream, shares_steps: bool) -> TokenStream {
    const SHORT: usize = 140;
    if shares_steps {
        return quote!(#[inline(never)]);
    }
    let (mut work, mut count) = (vec![body.clone().into_iter()], 0);
    while let Some(tokens) = work.last_mut().filter(|_| count <= SHORT) {
        match tokens.next() {
            Some(proc_macro2::TokenTree::Group(group)) => work.push(group.stream().into_iter()),
            Some(_) => count += 1,
            None => _ = work.pop(),
        }
    }
    if count <= SHORT { quote!(#[inline(always)]) } else { quote!(#[inline]) }
}
