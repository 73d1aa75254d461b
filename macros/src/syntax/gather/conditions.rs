//! `#[cfg]` and `#[cfg_attr]`.
//!
//! The compiler removes what is switched off from an item before it derives anything for it. So the detour is an enum with
//! one variant under each condition, and the variants that the derive macro still sees are the conditions that hold.
//! It writes those as `#[cfg(all())]`, and the others as `#[cfg(any())]`.

use super::{Caller, call_again, fingerprint, next_block, regrouped};
use crate::syntax::cursor::flatten;
use crate::syntax::{Attribute, Cursor};
use bistack_automata::util::Set;
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

/// Is told each condition in the order written, and says whether it holds.
type Judge<'j> = &'j mut dyn FnMut(TokenStream) -> bool;

impl Attribute {
    /// Whether it is a `#[cfg]` that is known not to hold.
    pub fn is_off(&self) -> bool {
        self.name.text == "cfg" && known_answer(&self.arguments) == Some(false)
    }

    /// Whether it is a `#[cfg]` that is known to hold.
    pub fn is_on(&self) -> bool {
        self.name.text == "cfg" && known_answer(&self.arguments) == Some(true)
    }
}

fn known_answer(condition: &[TokenTree]) -> Option<bool> {
    match condition {
        [TokenTree::Ident(word), TokenTree::Group(list)] if list.stream().is_empty() => {
            (word == "all" || word == "any").then(|| word == "all")
        }
        _ => None,
    }
}

fn variant(index: usize) -> Ident {
    format_ident!("Holds{index}")
}

pub(super) fn detour(Caller { home, call }: &Caller, cursor: Cursor) -> Option<TokenStream> {
    let mut variants = Vec::new();
    answered(cursor.rest, &mut |condition| {
        let variant = variant(variants.len());
        variants.push(quote!(#[cfg(#condition)] #variant));
        false
    })?;

    let tokens = cursor.tokens();
    let name = format_ident!("__Conditions{:016x}", fingerprint(&tokens));
    Some(quote! {
        #[derive(#home::__private::Conditions)]
        #[bistack_call({ #call } { #tokens })]
        #[allow(unknown_lints, clippy::empty_enums, clippy::enum_variant_names)]
        enum #name { #(#variants),* }
    })
}

/// The end of the detour, given what the compiler has left of its enum.
pub fn with_answers(item: TokenStream) -> Option<TokenStream> {
    let item = flatten(item);
    let TokenTree::Group(variants) = item.last()? else { return None };
    let remaining: Set<String> = variants.stream().into_iter().map(|token| token.to_string()).collect();
    let passed = item.iter().find_map(|token| attribute_arguments(token, "bistack_call"))?;

    let mut passed = Cursor::new(&passed, Span::call_site());
    let call = next_block(&mut passed)?;
    let tokens = flatten(next_block(&mut passed)?.stream());
    let mut count = 0;
    let tokens = answered(&tokens, &mut |_| {
        count += 1;
        remaining.contains(&variant(count - 1).to_string())
    })?;
    Some(call_again(call, tokens))
}

/// The arguments, if `token` is `[name(arguments)]`.
fn attribute_arguments(token: &TokenTree, name: &str) -> Option<Vec<TokenTree>> {
    let TokenTree::Group(brackets) = token else { return None };
    match &*flatten(brackets.stream()) {
        [TokenTree::Ident(word), TokenTree::Group(arguments)] if word == name => Some(flatten(arguments.stream())),
        _ => None,
    }
}

/// `tokens` with the answers in place of the conditions. `None` if there is no open condition.
fn answered(tokens: &[TokenTree], judge: Judge) -> Option<Vec<TokenTree>> {
    let mut changed: Option<Vec<TokenTree>> = None;
    let mut index = 0;
    while index < tokens.len() {
        let (length, replacement) = match &tokens[index..] {
            [TokenTree::Punct(hash), attribute, ..] if hash.as_char() == '#' => (2, answer(attribute, judge)),
            [TokenTree::Group(group), ..] if holds_grammar(group.delimiter(), &tokens[..index]) => {
                let inside = answered(&flatten(group.stream()), judge);
                (1, inside.map(|inside| regrouped(group, inside).into()))
            }
            _ => (1, None),
        };
        match (replacement, &mut changed) {
            (Some(replacement), _) => changed.get_or_insert_with(|| tokens[..index].to_vec()).extend(replacement),
            (None, Some(changed)) => changed.extend_from_slice(&tokens[index..index + length]),
            (None, None) => {}
        }
        index += length;
    }
    changed
}

/// Whether such brackets, after the tokens `before`, can hold a part of the grammar. Rust code is left to the compiler.
fn holds_grammar(delimiter: Delimiter, before: &[TokenTree]) -> bool {
    match (delimiter, before) {
        (Delimiter::Parenthesis, _) => true,
        (Delimiter::Brace, [.., TokenTree::Ident(word), TokenTree::Ident(_)]) if word == "mode" => true,
        (Delimiter::Brace, [.., TokenTree::Ident(word)]) => word == "precedence",
        _ => false,
    }
}

/// What takes the place of `#attribute`, if that has an open condition.
fn answer(attribute: &TokenTree, judge: Judge) -> Option<TokenStream> {
    let span = attribute.span();
    if let Some(condition) = attribute_arguments(attribute, "cfg") {
        if known_answer(&condition).is_some() {
            return None;
        }
        let holds = judge(condition.into_iter().collect());
        return Some(if holds { quote_spanned!(span=> #[cfg(all())]) } else { quote_spanned!(span=> #[cfg(any())]) });
    }

    let arguments = attribute_arguments(attribute, "cfg_attr")?;
    let mut parts = arguments.split(|token| matches!(token, TokenTree::Punct(comma) if comma.as_char() == ','));
    let holds = judge(parts.next()?.iter().cloned().collect());
    let given = parts.filter(|part| holds && !part.is_empty());
    Some(given.map(|part| quote_spanned!(span=> #[#(#part)*])).collect())
}
