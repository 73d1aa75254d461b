//! Calls of the user's blocks.

use super::numbered;
use crate::lower::{Binding, Model, Outcome, Variable};
use crate::reductions::Extent;
use crate::syntax::{Block, Type};
use bistack_automata::util::CollectVec;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

/// The local that holds `variable`.
pub fn local(variable: Variable) -> Ident {
    numbered("v", variable.index())
}

/// A `let` for `name`, if `block` uses that.
pub fn provide(block: &Block, name: &str, value: impl FnOnce() -> TokenStream) -> Option<TokenStream> {
    let (name, value) = (block.uses(name)?, value());
    // The block may mean something else by the word, and then leaves this unused.
    Some(quote!(let #name = #value; let _ = &#name;))
}

/// The `let` for `state`, if there is one and `block` uses it.
pub fn provide_state(model: &Model, block: &Block, is_mutable: bool) -> Option<TokenStream> {
    model.checked.options.state.as_ref()?;
    let state = model.checked.signature.state();
    provide(block, "state", || if is_mutable { quote!(&mut #state) } else { quote!(&#state) })
}

/// The inside of a block expression that holds `block`, under the lint levels of that.
pub fn with_lints(block: &Block, expression: TokenStream) -> TokenStream {
    let lints = &block.lints;
    if lints.is_empty() { expression } else { quote!({ #(#lints)* { #expression } }) }
}

/// An expression that runs `block` after `lets`, and leaves the enclosing function if that fails.
pub fn call(model: &Model, block: &Block, ty: Option<&Type>, lets: &TokenStream) -> TokenStream {
    call_blaming(model, block, ty, lets, None)
}

/// As [`call`], with an expression for the span that an error is to have.
fn call_blaming(
    model: &Model,
    block: &Block,
    ty: Option<&Type>,
    lets: &TokenStream,
    span: Option<&TokenStream>,
) -> TokenStream {
    let (group, ty) = (&block.group, ty.map_or(quote!(_), |ty| ty.tokens.clone()));
    // The block may always panic, and that is no cause for a warning.
    let run = quote!(#[allow(clippy::diverging_sub_expression)] let __value: #ty = #group;);
    if !block.may_return {
        return with_lints(block, quote!({ #lets #run #[allow(unreachable_code)] let __value = __value; __value }));
    }

    let blame = span.map(
        |span| quote!(.map_err(|__error| __bistack::ActionError { error: __error, span: __bistack::Some(#span) })),
    );
    let error = model.checked.signature.error();
    let expression = quote!({
        #lets
        __bistack::run(|| -> ::core::result::Result<#ty, #error> {
            #run
            #[allow(unreachable_code)]
            let __value = __bistack::Ok(__value);
            __value
        }) #blame ?
    });
    with_lints(block, expression)
}

/// The expression for `outcome`. `span` is that of what it matched, and `borrowed` are the variables to lend.
pub fn outcome(
    model: &Model,
    outcome: &Outcome,
    span: &TokenStream,
    extent: Extent,
    borrowed: &[Variable],
) -> TokenStream {
    let Some(block) = &outcome.action else {
        // A value of the wrong type is the alternative's fault, so rustc should point there.
        let span = Span::call_site().located_at(outcome.place.first);
        let parts = outcome.variables.iter().map(|&variable| Ident::new(&local(variable).to_string(), span));
        let value = match &*parts.collect_vec() {
            [part] => quote!(#part),
            parts => quote_spanned!(span=> (#(#parts),*)),
        };
        let ty = outcome.ty.iter();
        return quote!({ let __value #(: #ty)* = #value; __value });
    };
    let mut lets: TokenStream =
        provide(block, "span", || span.clone()).into_iter().chain(provide_state(model, block, true)).concatenate();
    for &variable in &outcome.variables {
        let Some(Binding { name, is_mutable }) = &model.variables[variable.index()] else { continue };
        let (value, mutable) = (local(variable), is_mutable.then(|| quote_spanned!(name.span()=> mut)));
        let lend = borrowed.contains(&variable).then(|| quote!(&));
        lets.extend(quote!(let #mutable #name = #lend #value;));
    }

    let blamed = extent.places_error(outcome).then_some(span);
    call_blaming(model, block, outcome.ty.as_ref(), &lets, blamed)
}
