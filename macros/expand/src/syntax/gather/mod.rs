//! Gathers what a macro cannot see by itself: which `#[cfg]`s hold, and the items that a `use` stands for.
//!
//! For either, the macro expands to a *detour*: code that has the compiler supply the answers, and then calls the macro
//! again with them written in. All conditions take one detour, and all `use`s another. The tokens keep their spans.

mod conditions;
mod sets;

pub use conditions::{derive_answers, with_answers};
pub use sets::{define, with_sets};

use super::Cursor;
use super::header::{attributes, visibility};
use crate::syntax::Attribute;
use bistack_automata::util::CollectVec;
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::quote;
use std::hash::{DefaultHasher, Hash, Hasher};

/// The macro that takes a detour.
pub struct Caller<'c> {
    /// The path of the `bistack` crate.
    pub home: &'c TokenTree,
    /// The name of the macro, and then what its wrapper passes.
    pub call: TokenStream,
}

/// The detour that the macro has to take before it can read `cursor`, if there is one.
pub fn detour(caller: &Caller, cursor: Cursor) -> Option<TokenStream> {
    let mut header = cursor;
    let is_off = attributes(&mut header).is_ok_and(|all| all.iter().any(Attribute::is_off));
    if is_off {
        return Some(TokenStream::new());
    }

    visibility(&mut header);
    let set = header.name().ok().filter(|_| header.is(";"));
    conditions::detour(caller, cursor).or_else(|| sets::detour(caller, set, cursor))
}

/// The places in `cursor` that only the compiler could fill in, each with what stands there.
#[cfg(feature = "text")]
pub fn unknowns(cursor: Cursor) -> Vec<(crate::diagnostic::Place, &'static str)> {
    let mut unknowns = Vec::new();
    conditions::answered(cursor.rest, &mut |_, attribute| {
        unknowns.push((attribute.into(), "`#[cfg]`"));
        false
    });
    for path in sets::paths(cursor.rest) {
        unknowns.push((crate::diagnostic::Place::of(&cursor.rest[path.start - 1..path.end], cursor.end), "`use`"));
    }
    unknowns
}

/// The call that ends a detour. `call` holds a [`Caller::call`].
fn call_again(call: &Group, tokens: Vec<TokenTree>) -> TokenStream {
    let mut passed = call.stream().into_iter();
    let name = passed.next();
    let home = passed.next();
    quote!(#home::__private::#name! { #home #(#passed)* #(#tokens)* })
}

/// A number that tells this expansion from all others, also of other crates, for names that must not clash.
fn fingerprint(tokens: &TokenStream) -> u64 {
    let mut hasher = DefaultHasher::new();
    format!("{:?} {tokens}", Span::call_site()).hash(&mut hasher);
    hasher.finish()
}

fn regrouped(old: &Group, tokens: impl IntoIterator<Item = TokenTree>) -> TokenTree {
    let mut group = Group::new(old.delimiter(), tokens.into_iter().concatenate());
    group.set_span(old.span());
    group.into()
}

fn next_block<'t>(cursor: &mut Cursor<'t>) -> Option<&'t Group> {
    cursor.group(Delimiter::Brace)
}
