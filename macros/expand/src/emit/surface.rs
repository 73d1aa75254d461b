//! What users see: the struct, the enum of kinds, and the struct's functions.

use super::number;
use crate::check::{Marks, Signature};
use crate::lower::{Model, Role, Symbol};
use crate::syntax::{Generics, Header, Name, Subject, Type};
use crate::tables::Tables;
use bistack_automata::pilot::Pilot;
use bistack_automata::util::{CollectVec, Graph, PushAll, Set};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::GenericParam;

/// For each symbol of the vocabulary, its variant of the enum of kinds, and the docs of that.
pub fn variants(model: &Model) -> Vec<Option<(Ident, String)>> {
    let variant = |name: &Name, noun: &str| Some((name.ident()?, format!("The {noun} `{name}`.")));
    let of_symbol = |symbol: &Symbol| match symbol.role {
        Role::Token(crate::syntax::TokenItem { subject: Subject::Named(name), .. }) => variant(name, "token"),
        Role::Rule(rule) if symbol.is_named_skip() => variant(rule.name, "skip"),
        Role::Rule(rule) if rule.marks.lexical.is_none() => variant(rule.name, "rule"),
        _ => None,
    };
    model.symbols.iter().map(of_symbol).chain(model.named_skips().map(|name| variant(name, "skip"))).collect_vec()
}

/// The struct that a macro adds, with the docs `otherwise` if it has none.
pub fn struct_item(header: &Header, marks: &Marks, otherwise: &str) -> TokenStream {
    struct_with(header, marks, otherwise, &quote!())
}

/// The same, with `rest` after its name.
fn struct_with(header: &Header, marks: &Marks, otherwise: &str, rest: &TokenStream) -> TokenStream {
    let Header { attributes, visibility, name } = header;
    let derives = attributes.iter().filter(|attribute| attribute.name.text == "derive").map(|derive| &derive.tokens);
    let (docs, lints) = (docs_or(&marks.docs, otherwise), &marks.lints);
    quote!(#docs #(#derives)* #lints #visibility struct #name #rest;)
}

/// The parameters and the field of the struct. Its bounds are on its functions, as they may name `'input`.
fn struct_generics(model: &Model) -> TokenStream {
    let Some(Generics { written, .. }) = &model.checked.source.items.generics else { return quote!() };
    let parameters = written.params.iter().map(|parameter| match parameter {
        GenericParam::Lifetime(syn::LifetimeParam { lifetime, .. }) => quote!(#lifetime),
        GenericParam::Type(syn::TypeParam { ident, eq_token, default, .. }) => {
            quote!(#ident: ?::core::marker::Sized #eq_token #default)
        }
        GenericParam::Const(constant) => quote!(#constant),
    });
    let marker = super::signature::marker(model, &[]);
    quote!(<#(#parameters),*>(#marker))
}

pub fn types(model: &Model) -> TokenStream {
    let source = model.checked.source;
    let mut types = struct_with(&source.header, &model.checked.options.marks, "A grammar.", &struct_generics(model));
    if let Some(Header { attributes, visibility, name }) = source.items.kinds.first() {
        let mut seen = Set::default();
        let variants = variants(model).into_iter().flatten().filter(|(name, _)| seen.insert(name.to_string()));
        let variants = variants.map(|(name, docs)| quote!(#[doc = #docs] #name));
        let has_docs = attributes.iter().any(|attribute| attribute.name.text == "doc");
        let docs = (!has_docs).then(|| quote!(#[doc = "The named tokens, skips and rules of a grammar."]));
        let attributes = attributes.iter().map(|attribute| &attribute.tokens);
        types.extend(quote! {
            #docs
            #(#attributes)*
            #[derive(
                ::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::cmp::PartialEq, ::core::cmp::Eq,
                ::core::cmp::PartialOrd, ::core::cmp::Ord, ::core::hash::Hash
            )]
            #[allow(non_camel_case_types, dead_code, clippy::enum_variant_names, clippy::upper_case_acronyms)]
            #visibility enum #name { #(#variants),* }
        });
    }
    types
}

/// For each state, whether a parse can go on from it to stack a value that borrows the input.
fn borrowing_states(model: &Model, pilot: &Pilot) -> Vec<bool> {
    let (mut arcs, mut shifting) = (Vec::new(), Vec::new());
    if model.stacks.iter().any(Type::borrows_input) {
        let borrows = model
            .symbols
            .iter()
            .map(|own| own.stack.is_some_and(|id| model.stacks[id.index()].borrows_input()))
            .collect_vec();
        for (state, _) in pilot.numbered_states() {
            for (_, arc, target) in pilot.transitions(state) {
                arcs.push((target.index() as u32, state.index() as u32));
                shifting.push_all(borrows[arc.symbol.index()].then_some(state.index()));
            }
        }
    }
    Graph::new(pilot.states.len(), &arcs).reach(shifting)
}

pub fn docs_or(docs: &TokenStream, otherwise: &str) -> TokenStream {
    if docs.is_empty() { quote!(#[doc = #otherwise]) } else { docs.clone() }
}

/// How the struct's functions take the state, and hand it to the run time.
struct Passing {
    /// Their own lifetimes.
    generics: TokenStream,
    /// Empty, or with a comma after it.
    parameter: TokenStream,
    /// The type of `argument`.
    held: TokenStream,
    argument: TokenStream,
}

impl Passing {
    fn new(model: &Model) -> Self {
        let signature = &model.checked.signature;
        let state = model.checked.options.state.as_ref().map(|state| &state.tokens);
        let held = signature.borrowed(state);
        let lifetime = &signature.state_lifetime;
        let input = (!signature.is_pinned).then(|| quote!('input));
        let mut passing = match state {
            Some(_) => {
                let parameter = quote!(state: #held,);
                Passing { generics: quote!(#lifetime, #input), parameter, held, argument: quote!(state) }
            }
            None => Passing { generics: quote!(), parameter: quote!(), held, argument: quote!(()) },
        };

        if signature.is_pinned {
            let argument = &passing.argument;
            passing.argument = quote!(__bistack::Pinned::new(#argument));
            passing.held = signature.kept(state, &quote!('input));
        }
        passing
    }
}

pub fn entries(model: &Model, tables: Option<&Tables>) -> TokenStream {
    let signature = &model.checked.signature;
    let Passing { generics, parameter, held, argument } = Passing::new(model);
    let language = signature.language();
    let text = signature.text_lifetime();
    let (mut impls, mut functions) = (TokenStream::new(), TokenStream::new());
    let borrowing = tables.map(|tables| borrowing_states(model, &tables.pilot));
    for (start, &(symbol, rule)) in model.entries.iter().enumerate() {
        let index = number(start);
        let ty = rule.ty.clone().unwrap_or_else(|| Type::unit(rule.name.span.into()));
        let output = signature.outside(&ty);
        let value =
            model[symbol].stack.map(super::walk::stack).map(|stack| quote!(__bistack::pop(&mut __values.#stack)));
        let marker = quote!(__Entry<#index, (#language, #output)>);
        let head = signature.implement(quote!(Entry), &marker);
        let rule_symbol = number(symbol.index());
        let borrows = borrowing.as_ref().is_some_and(|states| states[start]);
        impls.extend(quote! {
            #head {
                type Language = #language;
                type Output<#text> = #ty;
                const BORROWS: ::core::primitive::bool = #borrows;
                #[inline(always)]
                fn start(_: &<#language as __bistack::Language>::State<'_>) -> (__bistack::StateId, __bistack::SymbolId) {
                    (__bistack::StateId::new(#index), __bistack::SymbolId::new(#rule_symbol))
                }
                #[inline]
                fn finish<#text>(__values: &mut <#language as __bistack::Language>::Values<#text>) -> Self::Output<#text> {
                    #value
                }
            }
        });
        if !ty.borrows_input() && !signature.is_pinned {
            let head = signature.implement(quote!(Owning), &marker);
            impls.extend(quote!(#head {}));
        }
        let (visibility, name) = (&rule.visibility, rule.name.ident());
        let docs = docs_or(&rule.marks.docs, &format!("The parser of `{}`.", rule.name));
        functions.extend(quote! {
            #docs
            #[inline]
            #visibility const fn #name<#generics>(#parameter) -> __bistack::Parser<#marker, #held> {
                __bistack::Parser::new(#argument)
            }
        });
    }
    let is_free = |name: &str| model.entries.iter().all(|(_, rule)| rule.name.text != name);
    if is_free("STATES") {
        let states = number(tables.map_or(0, Tables::state_count));
        functions.extend(quote! {
            /// The number of states of the parser.
            pub const STATES: ::core::primitive::usize = #states;
        });
    }
    if is_free("tokens") {
        let generics = if generics.is_empty() && !signature.is_pinned { quote!('input) } else { generics };
        functions.extend(quote! {
            /// The tokens of `input`.
            #[allow(private_interfaces)]
            pub fn tokens<#generics>(#parameter input: &'input __Input) -> __bistack::Tokens<'input, #language, #held> {
                __bistack::Tokens::new(#argument, input)
            }
        });
    }
    let name = &model.checked.source.header.name;
    let visibility = super::signature::visibility(model);
    let Signature { outer_parameters, bounds, .. } = signature;
    let arguments = model.checked.source.items.generics.as_ref().map(|generics| generics.written.split_for_impl().1);
    quote! {
        // With the user's types as a parameter, an impl is no more public than they are.
        #visibility struct __Entry<const START: ::core::primitive::usize, T>(::core::marker::PhantomData<T>);
        #impls
        #[allow(dead_code, non_snake_case, unreachable_pub, clippy::should_implement_trait, clippy::self_named_constructors)]
        #[allow(private_bounds, unused_lifetimes, clippy::extra_unused_lifetimes, clippy::type_complexity)]
        impl<#outer_parameters> #name #arguments #bounds { #functions }
    }
}
