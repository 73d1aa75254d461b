//! What users see: the struct, the enum of kinds, and the struct's functions.

use super::{number, numbered};
use crate::check::Marks;
use crate::lower::{Model, Role, Symbol};
use crate::syntax::{Header, Subject, Type};
use crate::tables::Tables;
use bistack_automata::pilot::Pilot;
use bistack_automata::util::{Graph, Set};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// The variant of the enum of kinds for `symbol`, and its docs.
pub fn variant(symbol: &Symbol) -> Option<(Ident, String)> {
    let (name, noun) = match symbol.role {
        Role::Token(crate::syntax::TokenItem { subject: Subject::Named(name), .. }) => (name, "token"),
        Role::Rule(rule) => (rule.name, "rule"),
        _ => return None,
    };
    Some((name.ident()?, format!("The {noun} `{name}`.")))
}

/// The struct that a macro adds, with the docs `otherwise` if it has none.
pub fn struct_item(Header { attributes, visibility, name }: &Header, marks: &Marks, otherwise: &str) -> TokenStream {
    let derives = attributes.iter().filter(|attribute| attribute.name.text == "derive").map(|derive| &derive.tokens);
    let (docs, lints) = (docs_or(&marks.docs, otherwise), &marks.lints);
    quote!(#docs #(#derives)* #lints #visibility struct #name;)
}

pub fn types(model: &Model) -> TokenStream {
    let source = model.checked.source;
    let mut types = struct_item(&source.header, &model.checked.options.marks, "A grammar.");
    if let Some(Header { attributes, visibility, name }) = source.items.kinds.first() {
        let mut seen = Set::default();
        let variants = model.symbols.iter().filter_map(variant).filter(|(name, _)| seen.insert(name.to_string()));
        let variants = variants.map(|(name, docs)| quote!(#[doc = #docs] #name));
        let has_docs = attributes.iter().any(|attribute| attribute.name.text == "doc");
        let docs = (!has_docs).then(|| quote!(#[doc = "The named tokens and rules of a grammar."]));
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
        let borrows: Vec<_> = model
            .symbols
            .iter()
            .map(|own| own.stack.is_some_and(|id| model.stacks[id.index()].borrows_input()))
            .collect();
        for (state, _) in pilot.numbered_states() {
            for (_, arc, target) in pilot.transitions(state) {
                arcs.push((target.index() as u32, state.index() as u32));
                shifting.extend(borrows[arc.symbol.index()].then_some(state.index()));
            }
        }
    }
    Graph::new(pilot.states.len(), &arcs).reach(shifting)
}

pub fn docs_or(docs: &TokenStream, otherwise: &str) -> TokenStream {
    if docs.is_empty() { quote!(#[doc = #otherwise]) } else { docs.clone() }
}

pub fn entries(model: &Model, tables: Option<&Tables>) -> TokenStream {
    let (parameter, state, argument) = match model.checked.options.state {
        Some(_) => (quote!(state: &'state mut __State<'input>), quote!(&'state mut __State<'input>), quote!(state)),
        None => (quote!(), quote!(()), quote!(())),
    };
    let (generics, comma) =
        if parameter.is_empty() { (quote!(), quote!()) } else { (quote!(<'state, 'input>), quote!(,)) };
    let (mut impls, mut functions) = (TokenStream::new(), TokenStream::new());
    let borrowing = tables.map(|tables| borrowing_states(model, &tables.pilot));
    for (start, &(symbol, rule)) in model.entries.iter().enumerate() {
        let (output, index) = (numbered("Output", start), number(start));
        let ty = rule.ty.as_ref().map_or(quote!(()), |ty| ty.tokens.clone());
        let value =
            model[symbol].stack.map(super::walk::stack).map(|stack| quote!(__bistack::pop(&mut __values.#stack)));
        let marker = quote!(__Entry<#index, (__Language, #output<'static>)>);
        let rule_symbol = number(symbol.index());
        let borrows = borrowing.as_ref().is_some_and(|states| states[start]);
        impls.extend(quote! {
            type #output<'input> = #ty;
            impl __bistack::Entry for #marker {
                type Language = __Language;
                type Output<'input> = #output<'input>;
                const START: __bistack::StateId = __bistack::StateId::new(#index);
                const SYMBOL: __bistack::SymbolId = __bistack::SymbolId::new(#rule_symbol);
                const BORROWS: ::core::primitive::bool = #borrows;
                #[inline]
                fn finish<'input>(__values: &mut <__Language as __bistack::Language>::Values<'input>) -> Self::Output<'input> {
                    #value
                }
            }
        });
        impls.extend(
            (!quote!(#ty).to_string().contains("'input")).then(|| quote!(impl __bistack::Owning for #marker {})),
        );
        let (visibility, name) = (&rule.visibility, rule.name.ident());
        let docs = docs_or(&rule.marks.docs, &format!("The parser of `{}`.", rule.name));
        functions.extend(quote! {
            #docs
            #[inline]
            #visibility const fn #name #generics (#parameter) -> __bistack::Parser<#marker, #state> {
                __bistack::Parser::new(#argument)
            }
        });
    }
    let is_free = |name: &str| model.entries.iter().all(|(_, rule)| rule.name.text != name);
    if is_free("STATES") {
        let states = number(tables.map_or(0, |tables| {
            tables.top_down.as_ref().map_or(tables.pilot.state_count(), |own| own.program.statements.len())
        }));
        functions.extend(quote! {
            /// The number of states of the parser.
            pub const STATES: ::core::primitive::usize = #states;
        });
    }
    if is_free("tokens") {
        let generics = if generics.is_empty() { quote!(<'input>) } else { generics };
        functions.extend(quote! {
            /// The tokens of `input`.
            #[allow(private_interfaces)]
            pub fn tokens #generics (#parameter #comma input: &'input __Input) -> __bistack::Tokens<'input, __Language, #state> {
                __bistack::Tokens::new(#argument, input)
            }
        });
    }
    let name = &model.checked.source.header.name;
    quote! {
        // With the user's types as a parameter, an impl is no more public than they are.
        pub struct __Entry<const START: ::core::primitive::usize, T>(::core::marker::PhantomData<T>);
        #impls
        #[allow(dead_code, non_snake_case, unreachable_pub, clippy::should_implement_trait, clippy::self_named_constructors)]
        impl #name { #functions }
    }
}
