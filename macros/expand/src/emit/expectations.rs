//! `#[expect(..)]` on an item whose code is written in several places.
//!
//! The compiler wants each copy of the attribute fulfilled by itself, where the user expects the lint anywhere in the item.

use crate::syntax::{Cursor, map_tokens};
use bistack_automata::util::Map;
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::quote;

/// The lints that also stand for warnings of the macro, which the compiler does not see under the attribute.
const OF_THE_MACRO: [&str; 3] = ["unused", "dead_code", "deprecated"];

/// Whether `tokens` have an `#[expect(..)]`.
pub fn has_expectation(tokens: &TokenStream) -> bool {
    !copies(tokens).is_empty()
}

/// `code` with `allow` in place of each `expect` that the compiler cannot judge.
pub fn relax_expectations(code: TokenStream) -> TokenStream {
    let copies = copies(&code);
    map_tokens(code, &mut |at| {
        let (word, lints) = expectation(*at)?;
        let is_of_the_macro = lints.stream().into_iter().any(|lint| OF_THE_MACRO.contains(&&*lint.to_string()));
        if copies.get(&key(&word, &lints)) == Some(&1) && !is_of_the_macro {
            return None;
        }
        at.take(2);
        let allow = Ident::new("allow", word.span());
        Some(quote!(#[#allow #lints]))
    })
}

/// How often each expectation stands in `tokens`.
fn copies(tokens: &TokenStream) -> Map<String, usize> {
    let mut copies = Map::default();
    map_tokens(tokens.clone(), &mut |at| {
        let (word, lints) = expectation(*at)?;
        *copies.entry(key(&word, &lints)).or_default() += 1;
        None
    });
    copies
}

/// The word `expect` and its list, if such an attribute begins `at` this place.
fn expectation(at: Cursor) -> Option<(Ident, Group)> {
    if !at.is("#") {
        return None;
    }
    let mut inside = at.ahead(1).peek_group(Delimiter::Bracket)?.stream().into_iter();
    match (inside.next()?, inside.next()?) {
        (TokenTree::Ident(word), TokenTree::Group(lints)) if word == "expect" => Some((word, lints)),
        _ => None,
    }
}

/// A text that the copies of one attribute share.
fn key(word: &Ident, lints: &Group) -> String {
    format!("{:?} {lints}", word.span())
}
