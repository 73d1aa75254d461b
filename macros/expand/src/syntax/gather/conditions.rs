//! `#[cfg]` and `#[cfg_attr]`.
//!
//! The compiler removes what is switched off from an item before it derives anything for it. So the detour is an enum with
//! one variant under each condition, and the variants that the derive macro still sees are the conditions that hold.
//! Those are then written as `#[cfg(all())]`, and the others as `#[cfg(any())]`.

use super::{Caller, call_again, fingerprint, next_block, regrouped};
use crate::syntax::cursor::flatten;
use crate::syntax::{Attribute, Cursor};
use bistack_automata::util::{CollectVec, Set};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

/// Is told each condition in the order written, with the span of its attribute, and says whether it holds.
type Judge<'j> = &'j mut dyn FnMut(TokenStream, Span) -> bool;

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
    answered(cursor.rest, &mut |condition, _| {
        let variant = variant(variants.len());
        variants.push(quote!(#[cfg(#condition)] #variant));
        false
    })?;

    let tokens = cursor.tokens();
    // An editor completes only through macro calls whose names stay the same while an action is edited.
    let header = cursor.clone().take_until(|at| at.is(";"));
    let name = format_ident!("__Conditions{:016x}", fingerprint(&header.tokens()));
    let derive = format_ident!("{name}Derive");
    let answers = answers_macro(&name);
    Some(quote! {
        use #home::__private::Conditions as #derive;
        #[derive(#derive)]
        #[allow(unknown_lints, clippy::empty_enums, clippy::enum_variant_names)]
        enum #name { #(#variants),* }
        #answers! { { #home::__private::with_answers } { #call } { #tokens } }
    })
}

fn answers_macro(conditions: &Ident) -> Ident {
    format_ident!("{conditions}Answers")
}

/// Given what the compiler has left of the enum, a macro that passes its variants on.
pub fn derive_answers(item: TokenStream) -> Option<TokenStream> {
    let [.., TokenTree::Ident(name), TokenTree::Group(variants)] = &*flatten(item) else { return None };
    let variants = variants.stream().into_iter().filter(|token| matches!(token, TokenTree::Ident(_)));
    let answers = answers_macro(name);
    let definition = format_ident!("{name}Rules");
    Some(quote! {
        macro_rules! #definition {
            ({ $($next:tt)* } $($passed:tt)*) => { $($next)*! { { #(#variants)* } $($passed)* } };
        }
        use #definition as #answers;
    })
}

/// The end of the detour, given what that macro has passed on.
pub fn with_answers(input: TokenStream) -> Option<TokenStream> {
    let input = flatten(input);
    let mut input = Cursor::new(&input, Span::call_site());
    let remaining: Set<String> = next_block(&mut input)?.stream().into_iter().map(|name| name.to_string()).collect();
    let call = next_block(&mut input)?;
    let tokens = flatten(next_block(&mut input)?.stream());

    let mut count = 0;
    let tokens = answered(&tokens, &mut |_, _| {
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
pub(super) fn answered(tokens: &[TokenTree], judge: Judge) -> Option<Vec<TokenTree>> {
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
        let holds = judge(condition.into_iter().concatenate(), span);
        return Some(if holds { quote_spanned!(span=> #[cfg(all())]) } else { quote_spanned!(span=> #[cfg(any())]) });
    }

    let arguments = attribute_arguments(attribute, "cfg_attr")?;
    let mut parts = arguments.split(|token| matches!(token, TokenTree::Punct(comma) if comma.as_char() == ','));
    let holds = judge(parts.next()?.iter().cloned().concatenate(), span);
    let given = parts.filter(|part| holds && !part.is_empty());
    Some(given.map(|part| quote_spanned!(span=> #[#(#part)*])).concatenate())
}
