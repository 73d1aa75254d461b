//! The code of tokens: actions, guards and hooks.

use super::action::{call, provide, provide_state, with_lints};
use super::walk::stack;
use super::{inline, number, numbered};
use crate::lower::{Hook, HookMention, Model, Role, hook_call};
use crate::syntax::{Block, Type, map_code};
use bistack_automata::SymbolId;
use bistack_automata::util::CollectVec;
use proc_macro2::{Delimiter, Group, TokenStream};
use quote::quote;

pub struct Code {
    pub items: TokenStream,
    /// For the impl of `Language`.
    pub methods: TokenStream,
}

pub fn code(model: &Model, shares_steps: bool) -> Code {
    let signature = &model.checked.signature;
    let (mut items, mut arms) = (super::foreign::code(model), TokenStream::new());
    for (id, symbol) in model.numbered_symbols() {
        let Some(statements) = value(model, id).filter(|_| model.foreign.iter().all(|own| own.0 != id)) else {
            continue;
        };
        let (name, index, lints) =
            (numbered("token", id.index()), number(id.index()), symbol.marks.map(|own| &own.lints));
        let head = signature.function(&name, &quote!(__token: __bistack::Symbol), Some(&signature.error()));
        let inline = inline(&statements, shares_steps);
        items.extend(quote! {
            #lints
            #inline
            #head {
                #statements
                __bistack::Ok(())
            }
        });
        arms.extend(quote!(#index => #name(__values, __host, __token),));
    }
    let text = signature.text_lifetime();
    let mut methods = quote! {
        #[inline]
        fn shift<#text>(
            __values: &mut Self::Values<#text>,
            __host: &mut __bistack::Host<#text, '_, Self>,
            __token: __bistack::Symbol,
        ) -> ::core::result::Result<(), Self::Error> {
            match __token.id.index() { #arms _ => __bistack::Ok(()) }
        }
    };
    methods.extend([guards(model), read_on(model), hooks(model), super::peeking::method(model)].into_iter().flatten());
    Code { items, methods }
}

/// The `let`s of a block that is run for the symbol `__token`.
fn lets(model: &Model, block: &Block, is_mutable: bool) -> TokenStream {
    let text = provide(block, "text", || model.checked.signature.text(quote!(__host.text(__token))));
    let span = provide(block, "span", || quote!(__token.span()));
    [text, span, provide_state(model, block, is_mutable)].into_iter().flatten().concatenate()
}

/// Statements that run the action of `token`, if it has one.
pub(super) fn value(model: &Model, token: SymbolId) -> Option<TokenStream> {
    let symbol = &model[token];
    let Role::Token(item) = symbol.role else { return None };
    let (block, ty) = (item.action.as_ref()?, symbol.ty.clone().unwrap_or_else(|| Type::unit(symbol.place)));
    let (value, stack) =
        (call(model, block, Some(&ty), &lets(model, block, true)), symbol.stack.map(stack).into_iter());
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
            fn classify(__host: &__bistack::Host<'_, '_, Self>, __token: __bistack::Symbol) -> __bistack::SymbolId {
                #(#tests)*
                __token.id
            }
        }
    })
}

fn read_on(model: &Model) -> Option<TokenStream> {
    let text = model.checked.signature.text_lifetime();
    let arms = model.patterns.iter().enumerate().filter_map(|(index, pattern)| {
        let (index, block) = (number(index), pattern.read_on?);
        let lets = lets(model, block, false);
        let rest = provide(block, "rest", || model.checked.signature.text(quote!(__rest)));
        let group = &block.group;
        let more = quote!(#lets #rest let __more: ::core::option::Option<::core::primitive::usize> = #group; __more);
        let more = with_lints(block, more);
        Some(quote!(#index => { #more }))
    });
    let arms: TokenStream = arms.concatenate();
    (!arms.is_empty()).then(|| {
        quote! {
            fn read_on<#text>(
                __host: &__bistack::Host<#text, '_, Self>,
                __pattern: __bistack::PatternId,
                __span: ::core::ops::Range<::core::primitive::usize>,
                __rest: &#text __Input,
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
            let mut lets: TokenStream = provide(&block, "scanner", || scanner(model, &block)).unwrap_or_default();
            lets.extend(self::lets(model, &block, true));
            let call = call(model, &block, Some(&Type::unit(block.group.span().into())), &lets);
            quote!(#pattern => #call,)
        });
    let arms: TokenStream = arms.concatenate();
    (!arms.is_empty()).then(|| {
        quote! {
            fn hook(
                __host: &mut __bistack::Host<'_, '_, Self>,
                __pattern: ::core::option::Option<__bistack::PatternId>,
                __span: ::core::ops::Range<::core::primitive::usize>,
                __scanner: &mut __bistack::Scanner,
                __parser: ::core::option::Option<&dyn __bistack::ParserQuery>,
            ) -> ::core::result::Result<(), Self::Error> {
                let __token = __host.matched(__pattern, &__span);
                match __pattern.map(__bistack::PatternId::index) { #arms _ => {} }
                __bistack::Ok(())
            }
        }
    })
}

/// What the hook `block` sees as `scanner`.
fn scanner(model: &Model, block: &Block) -> TokenStream {
    if !["peek", "rest", "can_take"].iter().any(|method| block.calls_scanner(method)) {
        return quote!(__scanner);
    }
    let rest = model.checked.signature.text(quote!(__host.source.text(__span.end..__host.source.end())));
    quote!(&mut __bistack::Lookout::new(__scanner, __parser, #rest))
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
