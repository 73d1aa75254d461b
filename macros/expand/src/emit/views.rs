//! Writes the module of views. Each is a node with a type, and finds its fields through [`super::fields`].

use super::surface::docs_or;
use super::symbol_pattern;
use crate::lower::Model;
use crate::syntax::Header;
use crate::views::{Method, View};
use bistack_automata::util::CollectVec;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;

/// The module, if the grammar asks for one.
pub fn module(home: &TokenTree, model: &Model, views: &[View]) -> TokenStream {
    let source = model.checked.source;
    let Some(Header { attributes, visibility, name, .. }) = source.items.views.first() else { return quote!() };
    let has_docs = attributes.iter().any(|attribute| attribute.name.text == "doc");
    let docs = (!has_docs).then(|| quote!(#[doc = "Typed views of the nodes of a syntax tree."]));
    let attributes = attributes.iter().map(|attribute| &attribute.tokens);

    let input = if source.bytes { quote!([::core::primitive::u8]) } else { quote!(::core::primitive::str) };
    let kind_visibility = source.items.kinds.first().map_or(quote!(pub), |kind| one_module_down(&kind.visibility));
    let items = views.iter().map(|view| item(view, views));
    quote! {
        #docs
        #(#attributes)*
        #[allow(
            dead_code, non_camel_case_types, non_snake_case, private_interfaces, unnameable_types, unreachable_pub,
            unused_qualifications, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction
        )]
        #visibility mod #name {
            use #home::__private as __bistack;
            #[doc(hidden)]
            pub trait __Grammar {
                type Kind: ::core::marker::Copy + 'static;
                const FIELDS: &'static __bistack::Fields;
            }
            #[doc(hidden)]
            #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
            #kind_visibility struct __Anchor;
            type __Node<'tree, 'input> = __bistack::Node<'tree, 'input, <__Anchor as __Grammar>::Kind, #input>;
            #(#items)*
        }
    }
}

/// Tells the module which grammar it is of. It cannot look for itself, since `super` does not see into a function.
pub fn anchor(model: &Model) -> TokenStream {
    let items = &model.checked.source.items;
    let Some(module) = items.views.first().map(|header| &header.name) else { return quote!() };
    let kind = items.kinds.first().map(|header| &header.name).map_or(quote!(()), |name| quote!(#name));
    quote! {
        impl #module::__Grammar for #module::__Anchor {
            type Kind = #kind;
            const FIELDS: &'static __bistack::Fields = __FIELDS;
        }
    }
}

/// What means the same as `visibility` in a child module.
fn one_module_down(visibility: &TokenStream) -> TokenStream {
    let path: Vec<_> = match visibility.clone().into_iter().nth(1) {
        Some(TokenTree::Group(group)) => {
            group.stream().into_iter().filter(|token| token.to_string() != "in").collect_vec()
        }
        _ if visibility.is_empty() => return quote!(pub(super)),
        _ => return visibility.clone(),
    };
    match path.split_first().map(|(first, rest)| (first.to_string(), rest)) {
        Some((first, rest)) if first == "self" => quote!(pub(in super #(#rest)*)),
        Some((first, _)) if first == "super" => quote!(pub(in super::#(#path)*)),
        _ => visibility.clone(),
    }
}

fn item(view: &View, views: &[View]) -> TokenStream {
    let View { name, rule, .. } = view;
    let Shape { declaration, cast, node } =
        if view.variants.is_empty() { as_struct(name) } else { as_enum(view, views) };
    let docs = docs_or(&rule.marks.docs, &format!("A node of the rule `{}`.", rule.name));
    let cast_docs = format!("The view of `node`, if that is of the rule `{}`.", rule.name);
    let symbols = symbol_pattern(&view.symbols);
    let methods = view.methods.iter().map(|it| method(it, views));
    // In this module a name can only be a view's, so the caller can shadow none of these.
    quote! {
        #docs
        #[derive(
            ::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::cmp::PartialEq, ::core::cmp::Eq,
            ::core::hash::Hash
        )]
        #declaration

        impl<'tree, 'input> #name<'tree, 'input> {
            fn __takes(node: __Node<'tree, 'input>) -> ::core::primitive::bool {
                ::core::matches!(node.__rule_in(<__Anchor as __Grammar>::FIELDS), __bistack::Some(#symbols))
            }

            #[doc = #cast_docs]
            #[inline]
            pub fn cast(node: __Node<'tree, 'input>) -> ::core::option::Option<Self> {
                if Self::__takes(node) { #cast } else { __bistack::None }
            }

            /// The node that this is a view of.
            #[inline]
            pub fn node(&self) -> __Node<'tree, 'input> {
                #node
            }

            #(#methods)*
        }
    }
}

/// What differs between a struct and an enum.
struct Shape {
    declaration: TokenStream,
    /// The view of `node`, which is of the right rule.
    cast: TokenStream,
    /// The node of `self`.
    node: TokenStream,
}

fn as_struct(name: &Ident) -> Shape {
    Shape {
        declaration: quote!(pub struct #name<'tree, 'input>(__Node<'tree, 'input>);),
        cast: quote!(__bistack::Some(Self(node))),
        node: quote!(self.0),
    }
}

/// A variant holds the view of the only child that is a rule.
fn as_enum(view: &View, views: &[View]) -> Shape {
    let name = &view.name;
    let variants = view.variants.iter().map(|variant| &views[variant.index()]);
    let docs = variants.clone().map(|variant| format!("The rule `{}`.", variant.rule.name));
    let names = variants.map(|variant| at_call_site(&variant.name)).collect_vec();
    Shape {
        declaration: quote!(pub enum #name<'tree, 'input> { #(#[doc = #docs] #names(#names<'tree, 'input>),)* }),
        cast: quote! {
            let child = ::core::iter::Iterator::find(&mut node.children(), __bistack::Node::is_rule)?;
            #(if let __bistack::Some(view) = #names::cast(child) { return __bistack::Some(Self::#names(view)); })*
            __bistack::None
        },
        // Anyone can make a variant, also of a node that has another parent.
        node: quote! {
            let child = match self { #(Self::#names(view) => view.node(),)* };
            child.parent().filter(|parent| Self::__takes(*parent)).unwrap_or(child)
        },
    }
}

fn method(Method { name, binding, item, is_many }: &Method, views: &[View]) -> TokenStream {
    let field = &binding.text;
    let view = item.map(|item| at_call_site(&views[item.index()].name));
    let item = view.as_ref().map_or(quote!(__Node), |view| quote!(#view));
    let view = view.into_iter();
    if *is_many {
        let docs = format!("The children that are bound to `{field}`.");
        return quote! {
            #[doc = #docs]
            #[inline]
            pub fn #name(&self)
                -> impl ::core::iter::DoubleEndedIterator<Item = #item<'tree, 'input>> + ::core::clone::Clone + use<'tree, 'input>
            {
                self.node().fields(#field) #(.filter_map(#view::cast))*
            }
        };
    }
    let docs = format!("The child that is bound to `{field}`, if it is there.");
    quote! {
        #[doc = #docs]
        #[inline]
        pub fn #name(&self) -> ::core::option::Option<#item<'tree, 'input>> {
            self.node().field(#field) #(.and_then(#view::cast))*
        }
    }
}

/// Only the declaration of a view is at its rule, so that an editor leads there and finds no use in it.
fn at_call_site(name: &Ident) -> Ident {
    let mut name = name.clone();
    name.set_span(Span::call_site());
    name
}
