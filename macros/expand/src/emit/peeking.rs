//! How far each hook reads beyond its match. A stream has to know that before it runs the hook.

use super::action::provide;
use super::number;
use crate::lower::Model;
use crate::syntax::{Block, Cursor, map_tokens};
use bistack_automata::util::CollectVec;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

/// `Language::peek_length`, unless no hook reads ahead.
pub fn method(model: &Model) -> Option<TokenStream> {
    let arms = model.patterns.iter().enumerate().filter_map(|(index, pattern)| {
        let (index, length) = (number(index), length(&pattern.hook.as_ref()?.block)?);
        Some(quote!(#index => { #length }))
    });
    let arms: TokenStream = arms.concatenate();
    (!arms.is_empty()).then(|| {
        quote! {
            #[inline]
            fn peek_length(__pattern: __bistack::PatternId, __text: &__Input) -> ::core::primitive::usize {
                match __pattern.index() { #arms _ => 0 }
            }
        }
    })
}

/// An expression for the most bytes that `hook` reads, if it reads any.
fn length(hook: &Block) -> Option<TokenStream> {
    let all = quote!(::core::primitive::usize::MAX);
    if hook.calls_scanner("rest") {
        return Some(all);
    } else if !hook.calls_scanner("peek") && !hook.calls_scanner("can_take") {
        return None;
    }

    let mut arguments = Vec::new();
    let (mut passes_scanner, mut may_bind_text, mut defines_constants) = (false, false, false);
    map_tokens(hook.group.stream(), &mut |at| {
        if at.is_word("scanner") && at.ahead(2).is_word("peek") {
            arguments.extend(at.ahead(3).peek_group(Delimiter::Parenthesis).map(|group| group.stream()));
        }
        passes_scanner |= at.is_word("scanner") && !at.ahead(1).is(".");
        may_bind_text |= at.is_word("text") && !at.ahead(1).is(".");
        defines_constants |= ["const", "static", "use"].iter().any(|word| at.is_word(word));
        None
    });
    let means_the_same_outside = |name: &str| match name {
        "text" => !may_bind_text,
        _ => !defines_constants && name.starts_with(char::is_uppercase),
    };
    // A function that is passed a `Lookout` may read all the rest.
    if passes_scanner || !arguments.iter().all(|argument| names_only(argument, &means_the_same_outside)) {
        return Some(all);
    } else if arguments.is_empty() {
        return None;
    }
    let text = provide(hook, "text", || quote!(__text));
    Some(
        quote!(#text let __length: ::core::primitive::usize = 0; #(let __length = __length.max(#arguments);)* __length),
    )
}

/// Whether `expression` cannot leave its function, and all its names `are_known`. Members and modules do not count.
fn names_only(expression: &TokenStream, are_known: &dyn Fn(&str) -> bool) -> bool {
    let mut has_other = false;
    map_tokens(expression.clone(), &mut |at: &mut Cursor| {
        if at.is("..") || at.is(".") && at.ahead(1).is_name() {
            return Some(at.take(2).tokens());
        }
        has_other |= at.is("?")
            || matches!(&at.rest[0], TokenTree::Ident(name) if !at.ahead(1).is("::") && !are_known(&name.to_string()));
        None
    });
    !has_other
}
