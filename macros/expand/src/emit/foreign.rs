//! The code that tells the tokens of a `type Token` apart, and takes their values.

use super::number;
use super::scanner::value;
use crate::lower::Model;
use crate::syntax::{Attribute, Cursor, TokenItem, map_tokens};
use bistack_automata::SymbolId;
use bistack_automata::util::CollectVec;
use proc_macro2::{Span, TokenStream};
use quote::quote;

pub fn code(model: &Model) -> TokenStream {
    if model.checked.options.token.is_none() {
        return TokenStream::new();
    }
    let kinds = model.foreign.iter().map(|&(id, item)| kind_arm(id, item));
    let values = model.foreign.iter().filter_map(|&(id, item)| {
        let statements = value(model, id)?;
        let index = number(id.index());
        let pattern = &item.foreign;
        let lints = Attribute::lints(&item.attributes);
        Some(quote! {
            #(#lints)*
            #index => match __foreign { #pattern => { #statements } #[allow(unreachable_patterns)] _ => {} },
        })
    });
    let signature = &model.checked.signature;
    let head = signature.implement(quote!(Foreign), &signature.language());
    let text = signature.text_lifetime();
    let token = &model.checked.options.token;
    quote! {
        #head {
            type Token<#text> = #token;
            #[inline]
            #[allow(unused_variables, unused_mut, unreachable_code, unreachable_patterns)]
            #[allow(clippy::diverging_sub_expression, clippy::match_same_arms, clippy::match_like_matches_macro)]
            fn terminal(__foreign: &Self::Token<'_>) -> ::core::option::Option<__bistack::SymbolId> {
                match *__foreign { #(#kinds)* _ => {} }
                __bistack::None
            }
            #[inline]
            #[allow(unused_mut)]
            fn shift_foreign<#text>(
                __values: &mut Self::Values<#text>,
                __host: &mut __bistack::Host<#text, '_, Self>,
                __token: __bistack::Symbol,
                mut __foreign: Self::Token<#text>,
            ) -> ::core::result::Result<(), Self::Error> {
                match __token.id.index() {
                    #(#values)*
                    _ => <Self as __bistack::Language>::shift(__values, __host, __token)?,
                }
                __bistack::Ok(())
            }
        }
    }
}

/// The arm that returns the kind of `item`.
///
/// The token is only lent. A pattern moves its bindings once its guard has held, so the arm returns from the guard.
fn kind_arm(id: SymbolId, item: &TokenItem) -> TokenStream {
    let index = number(id.index());
    let found = quote!(return __bistack::Some(__bistack::SymbolId::new(#index)));
    let written = item.foreign.clone().unwrap_or_default();
    let tokens = written.clone().into_iter().collect_vec();
    let mut guard = Cursor::new(&tokens, Span::call_site());
    let pattern = guard.take_until(|at| at.is_word("if"));

    // With no action to agree with, a guard sees its bindings by reference, and a pattern may begin with that `&`.
    if item.action.is_none() && (!guard.is_empty() || pattern.is("&")) {
        return quote!(_ if match __foreign { #written => true, _ => false } => #found,);
    }
    let pattern = map_tokens(pattern.tokens(), &mut |at| {
        (at.is_word("ref") && at.ahead(1).is_word("mut")).then(|| at.take(2).take(1).tokens())
    });
    match guard.ahead(1).tokens() {
        condition if condition.is_empty() => quote!(#pattern if #found => {}),
        condition => quote!(#pattern if { let __holds = #condition; __holds } && #found => {}),
    }
}
