//! The types and generics of generated items, and the ways in which their code reaches the state and the text.

use crate::check::Signature;
use crate::lower::Model;
use crate::syntax::Type;
use proc_macro2::TokenStream;
use quote::quote;

impl Signature {
    pub fn is_generic(&self) -> bool {
        !self.arguments.is_empty()
    }

    /// The lifetime that the run time gives the input.
    pub fn text_lifetime(&self) -> TokenStream {
        if self.is_pinned { quote!('__text) } else { quote!('input) }
    }

    /// The lifetimes that are parameters, though the struct need not declare them.
    pub fn added_lifetimes(&self) -> impl Iterator<Item = TokenStream> {
        let state = &self.state_lifetime;
        [self.is_pinned.then(|| quote!('input)), self.lends_state.then(|| quote!(#state))].into_iter().flatten()
    }

    /// `ty`, where [`Signature::text_lifetime`] is not declared.
    pub fn outside(&self, ty: &Type) -> TokenStream {
        if self.is_pinned { ty.tokens.clone() } else { ty.with_lifetime("input", "static") }
    }

    /// The type that implements `Language`.
    pub fn language(&self) -> TokenStream {
        let arguments = &self.arguments;
        quote!(__Language<#arguments>)
    }

    /// The head of the impl of the run time's trait `name` for `ty`.
    pub fn implement(&self, name: TokenStream, ty: &TokenStream) -> TokenStream {
        let Signature { parameters, bounds, .. } = self;
        quote!(impl<#parameters> __bistack::#name for #ty #bounds)
    }

    /// The head of a function that takes the values, the host and `more`, and can fail if there is an `error`.
    pub fn function(&self, name: &proc_macro2::Ident, more: &TokenStream, error: Option<&TokenStream>) -> TokenStream {
        let Signature { parameters, arguments, bounds, .. } = self;
        let text = self.text_lifetime();
        let result = error.map(|error| quote!(-> ::core::result::Result<(), #error>));
        quote! {
            fn #name<#text, #parameters>(
                __values: &mut __Values<#text, #arguments>,
                __host: &mut __bistack::Host<#text, '_, __Language<#arguments>>,
                #more
            ) #result #bounds
        }
    }

    /// The error of actions.
    pub fn error(&self) -> TokenStream {
        let arguments = &self.arguments;
        quote!(__Error<#arguments>)
    }

    /// An expression for `text`, which is a part of the input, with the lifetime `'input`.
    pub fn text(&self, text: TokenStream) -> TokenStream {
        if self.is_pinned { quote!(__host.state.pin(#text)) } else { text }
    }

    /// The place of the user's state.
    pub fn state(&self) -> TokenStream {
        match (self.is_pinned, self.lends_state) {
            (true, _) => quote!(*__host.state.inner),
            (false, true) => quote!(**__host.state),
            (false, false) => quote!(*__host.state),
        }
    }

    /// The type of what an entry is passed, given that of the user's state.
    pub fn borrowed(&self, state: Option<&TokenStream>) -> TokenStream {
        let lifetime = &self.state_lifetime;
        match state {
            // The brackets keep `dyn A + B` together.
            Some(state) if self.lends_state => quote!(&#lifetime mut (#state)),
            Some(state) => quote!(&#lifetime mut #state),
            None => quote!(()),
        }
    }

    /// The type of the run time's state, given that of the user's, for an input with the lifetime `text`.
    pub fn kept(&self, state: Option<&TokenStream>, text: &TokenStream) -> TokenStream {
        let borrowed = self.borrowed(state);
        match state {
            _ if self.is_pinned => quote!(__bistack::Pinned<#text, 'input, __Input, #borrowed>),
            Some(state) if !self.lends_state => state.clone(),
            _ => borrowed,
        }
    }
}

/// The visibility of the types that implement the run time's traits.
///
/// Their impls may name a trait that bounds a parameter, as in `B::Node`, and that may be as private as the struct.
pub fn visibility(model: &Model) -> TokenStream {
    let source = model.checked.source;
    if source.items.generics.is_some() { source.header.visibility.clone() } else { quote!(pub) }
}

/// A type that uses each parameter, and is `Send` and `Sync` whatever they are. It uses the lifetimes `more` as well.
pub fn marker(model: &Model, more: &[TokenStream]) -> TokenStream {
    let written = model.checked.source.items.generics.iter().map(|generics| &generics.written);
    let lifetimes = written.clone().flat_map(syn::Generics::lifetimes).map(|parameter| &parameter.lifetime);
    let types = written.flat_map(syn::Generics::type_params).map(|parameter| &parameter.ident);
    quote!(::core::marker::PhantomData<fn() -> (#(&#more (),)* #(&#lifetimes (),)* #(*const #types,)*)>)
}
