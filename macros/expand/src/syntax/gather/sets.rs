//! `rules!` and `use`.
//!
//! A *set* of rules is a `macro_rules!` that appends its name and its items to what it is given, and calls the next macro of
//! a list. The detour goes through all the sets that are used, and writes each `use path;` as `use "name" { items };`.
//!
//! A set takes its own detours before it is defined. So its paths and conditions mean what they do where it is written.

use super::{Caller, call_again, fingerprint, next_block, regrouped};
use crate::diagnostic::{Parsed, Problem, Problems};
use crate::syntax::cursor::flatten;
use crate::syntax::header::{attributes, visibility};
use crate::syntax::shared::check_set;
use crate::syntax::split::next_item;
use crate::syntax::{Attribute, Cursor, Name, map_code};
use bistack_automata::util::{CollectVec, Set};
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use std::ops::Range;
use syn::parse::Parser;

/// Where the path of each `use` stands in `tokens`.
pub(super) fn paths(tokens: &[TokenTree]) -> Vec<Range<usize>> {
    let mut cursor = Cursor::new(tokens, Span::call_site());
    let mut paths = Vec::new();
    if cursor.find(|at| at.is_word("use")).is_none() {
        return paths;
    }

    // Mistakes are reported when the items are read.
    let mut problems = Problems::default();
    while let Some(mut item) = next_item(&mut cursor, &mut problems) {
        let is_on = attributes(&mut item).is_ok_and(|all| !all.iter().any(Attribute::is_off));
        visibility(&mut item);
        if is_on && item.is_word("use") && syn::Path::parse_mod_style.parse2(item.ahead(1).tokens()).is_ok() {
            let end = tokens.len() - cursor.rest.len();
            paths.push(end + 1 - item.rest.len()..end);
        }
    }
    paths
}

/// `set` is the name of the caller, if that is a `rules!`.
pub(super) fn detour(Caller { home, call }: &Caller, set: Option<Name>, cursor: Cursor) -> Option<TokenStream> {
    let paths = paths(cursor.rest);
    let mut macros = paths.iter().map(|path| cursor.rest[path.clone()].iter().cloned().concatenate::<TokenStream>());
    let first = macros.next()?;

    // Sets that wait for each other are never defined, of which the compiler says only that it cannot find them.
    let (mut check, mut proof) = Default::default();
    if let Some(set) = set {
        let witness = format_ident!("__uses_of_{set}");
        let spanned = format_ident!("{witness}", span = cursor.rest[paths[0].start].span());
        check = Some(quote! {
            #[allow(non_camel_case_types)]
            struct #witness;
            const _: () = #home::__private::check_uses::<#spanned>();
        });
        proof = Some(quote!(impl #home::__private::FoundUses for #witness {}));
    }

    let tokens = cursor.tokens();
    Some(quote! {
        #check
        #first! { $ [#({ #macros })* { #home::__private::with_sets }] { #call } { #proof } { #tokens } }
    })
}

/// The end of the detour, given what the last set has passed on.
pub fn with_sets(input: TokenStream) -> Option<TokenStream> {
    let input = flatten(input);
    let mut input = Cursor::new(input.get(2..)?, Span::call_site());
    let call = next_block(&mut input)?;
    let proof = next_block(&mut input)?.stream();
    let mut tokens = flatten(next_block(&mut input)?.stream());

    for (path, set) in paths(&tokens).into_iter().zip(input.rest.chunks(2)).rev() {
        tokens.splice(path, set.iter().cloned());
    }
    empty_repeated_sets(&mut tokens, &mut Set::default());
    let call = call_again(call, tokens);
    Some(quote!(#proof #call))
}

/// A set's items stand where it is first used.
fn empty_repeated_sets(tokens: &mut [TokenTree], seen: &mut Set<String>) {
    for index in 2..tokens.len() {
        if let [TokenTree::Ident(word), TokenTree::Literal(name), TokenTree::Group(block)] = &tokens[index - 2..=index]
            && word == "use"
            && block.delimiter() == Delimiter::Brace
        {
            let is_first = seen.insert(name.to_string());
            let mut items = if is_first { flatten(block.stream()) } else { Vec::new() };
            empty_repeated_sets(&mut items, seen);
            tokens[index] = regrouped(block, items);
        }
    }
}

/// What a `rules!` expands to, once it has no detour left.
pub fn define(mut cursor: Cursor, problems: &mut Problems) -> Parsed<TokenStream> {
    let attributes = attributes(&mut cursor)?;
    let visibility = visibility(&mut cursor);
    let start = cursor;
    let Some(name) = cursor.name().ok().and_then(|name| name.ident()).filter(|_| cursor.is(";")) else {
        return Problem::new(start.span(), "`rules!` must begin with its name")
            .help("write `pub(crate) name;` first; the struct belongs in the `grammar!` that uses the rules")
            .into();
    };
    let (attributes, misplaced): (Vec<_>, Vec<_>) =
        attributes.iter().partition(|attribute| attribute.name.text == "doc" || attribute.is_lint());
    for attribute in misplaced {
        let problem = Problem::new(attribute.place, format!("`rules!` takes no `#[{}]`", attribute.name));
        problems.error(problem.help("options go on the struct of the grammar that uses the rules"));
    }
    check_set(cursor, problems);

    // Exported macros share one namespace for each crate, and the sets of a grammar may come from several crates.
    let items = escaped(cursor.ahead(1).tokens());
    let unique = format_ident!("__rules_{}_{:016x}", name, fingerprint(&items));
    let label = unique.to_string();
    let export = (visibility.to_string() == "pub").then(|| quote!(#[macro_export]));
    let attributes = attributes.iter().map(|attribute| &attribute.tokens);
    Ok(quote! {
        #[doc(hidden)]
        #export
        #[allow(unused_macros, non_local_definitions)]
        macro_rules! #unique {
            ($dollar:tt [{ $($next:tt)* } $($later:tt)*] $($found:tt)*) => {
                $($next)*! { $dollar [$($later)*] $($found)* #label { #items } }
            };
        }
        #(#attributes)*
        #[doc(inline)]
        #[allow(unused_imports, clippy::single_component_path_imports)]
        #visibility use #unique as #name;
    })
}

/// `items` for the body of a `macro_rules!`, where `$` is special and `crate` would be the crate that calls it.
fn escaped(items: TokenStream) -> TokenStream {
    map_code(items, &mut |at| {
        let restriction = at.ahead(1).peek_group(Delimiter::Parenthesis).map(Group::stream);
        if at.is_word("pub") && restriction.is_some() {
            Some(at.take(2).tokens())
        } else if at.is_word("crate") && at.ahead(1).is("::") {
            Some(quote_spanned!(at.take(1).rest[0].span()=> $crate))
        } else {
            at.eat("$").then(|| quote!($dollar))
        }
    })
}
