//! The lifetimes and types that a grammar's code is generic over.
//!
//! The run time asks that the code work for an input of any lifetime. A grammar cannot promise that if its error borrows
//! the input, or if it ties `'input` to its own parameters, as `&'arena Node<'input>` does. Then the input is *pinned*:
//! `'input` is one more parameter of the grammar, and the state carries the proof that the input has that lifetime.

use super::Options;
use crate::syntax::{HeadItem, Items, Name, Type};
use bistack_automata::util::{CollectVec, PushAll};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{GenericParam, Lifetime};

pub struct Signature {
    pub is_pinned: bool,
    /// Whether the run time holds a reference to the state as its state, as it must where that has no size.
    pub lends_state: bool,
    /// The lifetime for which a parser borrows the state.
    pub state_lifetime: Lifetime,
    /// The parameters of the struct, and `'input` if it is pinned. These lists have no bounds, and end with a comma.
    pub outer_parameters: TokenStream,
    /// Those, and the lifetime of the state if it is lent.
    pub parameters: TokenStream,
    /// The same, to pass on.
    pub arguments: TokenStream,
    /// `where` and all bounds, if there are any.
    pub bounds: TokenStream,
}

impl Signature {
    pub fn new(items: &Items, options: &Options) -> Self {
        let written = items.generics.as_ref().map(|generics| generics.written.clone()).unwrap_or_default();
        let bounds = bounds(&written);
        let declares = |name: &str| written.lifetimes().any(|parameter| parameter.lifetime.ident == name);
        let state_lifetime = Lifetime::new(if declares("state") { "'__state" } else { "'state" }, Span::call_site());

        let may_lack_size = options.state.as_ref().filter(|state| may_lack_size(state, &bounds));
        let is_pinned = declares("input")
            || bounds.to_string().contains("'input")
            || options.error.iter().chain(may_lack_size).any(Type::borrows_input)
            || ties_input_to_parameters(items, &written);
        let lends_state = may_lack_size.is_some() || is_pinned && options.state.is_some();

        let input = (is_pinned && !declares("input")).then(|| quote!('input,));
        let state = lends_state.then(|| quote!(#state_lifetime,));
        let parameters = written.params.iter().map(|parameter| match parameter {
            GenericParam::Const(syn::ConstParam { ident, ty, .. }) => quote!(const #ident: #ty),
            other => argument(other),
        });
        let outer_parameters = quote!(#input #(#parameters,)*);
        let arguments = written.params.iter().map(argument);
        Signature {
            is_pinned,
            lends_state,
            parameters: quote!(#state #outer_parameters),
            arguments: quote!(#state #input #(#arguments,)*),
            state_lifetime,
            outer_parameters,
            bounds,
        }
    }
}

fn argument(parameter: &GenericParam) -> TokenStream {
    match parameter {
        GenericParam::Lifetime(parameter) => parameter.lifetime.to_token_stream(),
        other => name(other).to_token_stream(),
    }
}

fn name(parameter: &GenericParam) -> &Ident {
    match parameter {
        GenericParam::Lifetime(parameter) => &parameter.lifetime.ident,
        GenericParam::Type(parameter) => &parameter.ident,
        GenericParam::Const(parameter) => &parameter.ident,
    }
}

fn bounds(written: &syn::Generics) -> TokenStream {
    let mut all = Vec::new();
    for syn::LifetimeParam { lifetime, bounds, .. } in written.lifetimes().filter(|it| !it.bounds.is_empty()) {
        all.push(quote!(#lifetime: #bounds));
    }
    for syn::TypeParam { ident, bounds, .. } in written.type_params().filter(|it| !it.bounds.is_empty()) {
        all.push(quote!(#ident: #bounds));
    }
    all.push_all(written.where_clause.iter().flat_map(|clause| &clause.predicates).map(ToTokens::to_token_stream));
    if all.is_empty() { quote!() } else { quote!(where #(#all,)*) }
}

/// Whether `state` is spelled as a trait object, a slice, `str`, or a lone name where some parameter is `?Sized`.
fn may_lack_size(state: &Type, bounds: &TokenStream) -> bool {
    match &*state.tokens.clone().into_iter().collect_vec() {
        [TokenTree::Ident(word)] => word == "str" || bounds.to_string().contains('?'),
        [TokenTree::Ident(word), ..] => word == "dyn",
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::Bracket => {
            !group.stream().into_iter().any(|token| token.to_string() == ";")
        }
        _ => false,
    }
}

/// Whether one type names both a parameter of the struct and something that may borrow the input.
fn ties_input_to_parameters(items: &Items, written: &syn::Generics) -> bool {
    let ties = |ty: &Type, of_rule: &[Name]| {
        written.params.iter().any(|parameter| ty.mentions(&name(parameter).to_string()))
            && (ty.borrows_input() || of_rule.iter().any(|parameter| ty.mentions(&parameter.text)))
    };
    let rule_ties = |head: &HeadItem| match head {
        HeadItem::Name { parameters, ty: Some(ty), .. } => ties(ty, parameters),
        _ => false,
    };
    items.rules.iter().any(|rule| rule_ties(&rule.head))
        || items.tokens.iter().filter_map(|token| token.ty.as_ref()).any(|ty| ties(ty, &[]))
        || items.types.iter().any(|(_, ty)| ties(ty, &[]))
}
