//! The code of tokens: actions, guards and hooks.

use super::action::{call, provide, provide_state, with_lints};
use super::walk::stack;
use super::{inline, number, numbered};
use crate::lower::{Hook, HookMention, Model, Role, hook_call};
use crate::syntax::{Block, Type, map_code};
use bistack_automata::SymbolId;
use proc_macro2::{Delimiter, Group, TokenStream};
use quote::quote;

pub struct Code {
    pub items: TokenStream,
    /// For the impl of `Language`.
    pub methods: TokenStream,
}

pub fn code(model: &Model) -> Code {
    let (mut items, mut arms) = (super::foreign::code(model), TokenStream::new());
    for (id, symbol) in model.numbered_symbols() {
        let Some(statements) = value(model, id).filter(|_| model.foreign.iter().all(|own| own.0 != id)) else {
            continue;
        };
        let (name, index, lints) =
            (numbered("token", id.index()), number(id.index()), symbol.marks.map(|own| &own.lints));
        let inline = inline(&statements);
        items.extend(quote! {
            #lints
            #inline
            fn #name<'input>(__values: &mut __Values<'input>, __host: &mut __Host<'input, '_>, __token: __bistack::Symbol) -> __Result {
                #statements
                __bistack::Ok(())
            }
        });
        arms.extend(quote!(#index => #name(__values, __host, __token),));
    }
    let mut methods = quote! {
        #[inline]
        fn shift<'input>(__values: &mut Self::Values<'input>, __host: &mut __Host<'input, '_>, __token: __bistack::Symbol) -> __Result {
            match __token.id.index() { #arms _ => __bistack::Ok(()) }
        }
    };
    methods.extend([guards(model), read_on(model), hooks(model)].into_iter().flatten());
    Code { items, methods }
}

/// The `let`s of a block that is run for the symbol `__token`.
fn lets(model: &Model, block: &Block, is_mutable: bool) -> TokenStream {
    let (text, span) =
        (provide(block, "text", || quote!(__host.text(__token))), provide(block, "span", || quote!(__token.span())));
    [text, span, provide_state(model, block, is_mutable)].into_iter().flatten().collect()
}

/// Statements that run the action of `token`, if it has one.
pub(super) fn value(model: &Model, token: SymbolId) -> Option<TokenStream> {
    let symbol = &model[token];
    let Role::Token(item) = symbol.role else { return None };
    let (block, ty) = (item.action.as_ref()?, symbol.ty.clone().unwrap_or_else(|| Type::unit(symbol.place)));
    let (value, stack) = (call(block, Some(&ty), &lets(model, block, true)), symbol.stack.map(stack).into_iter());
    Some(quote!(let __value = #value; #(__bistack::push(&mut __values.#stack, __value);)*))
}

fn guards(model: &Model) -> Option<TokenStream> {
    let tests = model.guards.iter().map(|&(base, token, block)| {
        let (base, token, lets, group) =
            (number(base.index()), number(token.index()), lets(model, block, false), &block.group);
        let holds = with_lints(block, quote!(#lets let __holds = #group; __holds));
        quote! {
            if __token.id.index() == #base && __bistack::run(|| -> ::core::primitive::bool { #holds }) {
                return __bistack::SymbolId::new(#token);
            }
        }
    });
    (!model.guards.is_empty()).then(|| {
        quote! {
            #[inline]
            fn classify(__host: &__Host<'_, '_>, __token: __bistack::Symbol) -> __bistack::SymbolId {
                #(#tests)*
                __token.id
            }
        }
    })
}

fn read_on(model: &Model) -> Option<TokenStream> {
    let arms = model.patterns.iter().enumerate().filter_map(|(index, pattern)| {
        let (index, block) = (number(index), pattern.read_on?);
        let (lets, rest, group) = (lets(model, block, false), provide(block, "rest", || quote!(__rest)), &block.group);
        let more = quote!(#lets #rest let __more: ::core::option::Option<::core::primitive::usize> = #group; __more);
        let more = with_lints(block, more);
        Some(quote!(#index => { #more }))
    });
    let arms: TokenStream = arms.collect();
    (!arms.is_empty()).then(|| {
        quote! {
            fn read_on<'input>(
                __host: &__Host<'input, '_>,
                __pattern: __bistack::PatternId,
                __span: ::core::ops::Range<::core::primitive::usize>,
                __rest: &'input __Input,
            ) -> ::core::option::Option<::core::primitive::usize> {
                let __token = __bistack::Symbol::new(__bistack::SymbolId::EOI, __span.start, __span.end);
                match __pattern.index() { #arms _ => __bistack::None }
            }
        }
    })
}

fn hooks(model: &Model) -> Option<TokenStream> {
    let hooked =
        model.patterns.iter().enumerate().filter_map(|(index, pattern)| Some((number(index), pattern.hook.as_ref()?)));
    let hooked = hooked.map(|(index, hook)| (quote!(__bistack::Some(#index)), hook));
    let arms =
        hooked.chain(model.end_hook.iter().map(|hook| (quote!(__bistack::None), hook))).map(|(pattern, hook)| {
            let block = resolved(hook);
            let mut lets = lets(model, &block, true);
            lets.extend(provide(&block, "scanner", || quote!(__scanner)));
            let call = call(&block, Some(&Type::unit(block.group.span().into())), &lets);
            quote!(#pattern => #call,)
        });
    let arms: TokenStream = arms.collect();
    (!arms.is_empty()).then(|| {
        quote! {
            fn hook(
                __host: &mut __Host<'_, '_>,
                __pattern: ::core::option::Option<__bistack::PatternId>,
                __span: ::core::ops::Range<::core::primitive::usize>,
                __scanner: &mut __bistack::Scanner,
            ) -> __Result {
                let __token = __bistack::Symbol::new(__bistack::SymbolId::EOI, __span.start, __span.end);
                match __pattern.map(__bistack::PatternId::index) { #arms _ => {} }
                __bistack::Ok(())
            }
        }
    })
}

/// The block of `hook`, with values in place of `token!` and `mode!`.
fn resolved(hook: &Hook) -> Block {
    if hook.mentions.is_empty() {
        return hook.block.clone();
    }
    let mut mentions = hook.mentions.iter();
    let stream = map_code(hook.block.group.stream(), &mut |at| {
        hook_call(at)?;
        mentions
            .next()
            .map(|mention| match *mention {
                HookMention::Token(token) => (quote!(TokenId), quote!(SymbolId), token.index()),
                HookMention::Mode(mode) => (quote!(Mode), quote!(ModeId), mode.index()),
            })
            .map(|(wrapper, id, index)| quote!(__bistack::#wrapper(__bistack::#id::new(#index))))
    });
    let mut group = Group::new(Delimiter::Brace, stream);
    group.set_span(hook.block.group.span());
    let mut block = Block::new(group);
    block.lints.clone_from(&hook.block.lints);
    block
}
