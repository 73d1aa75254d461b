//! Replacing some of the user's tokens, without changing what the others mean.
//!
//! `macro_rules!` keeps a fragment such as `$e` together in an invisible group. The compiler honours that group only in
//! a stream that no procedural macro has rebuilt, so a group is rebuilt only if something in it changes.

use super::Cursor;
use bistack_automata::util::CollectVec;
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};

/// May take some tokens from the cursor, and give others for them.
type Replace<'r> = &'r mut dyn FnMut(&mut Cursor) -> Option<TokenStream>;

/// The words that only a statement or an item can begin with.
const STATEMENTS: [&str; 11] = ["let", "pub", "fn", "struct", "enum", "impl", "trait", "mod", "use", "const", "static"];

/// `stream`, after `replace` was asked at each place at any depth.
pub fn map_tokens(stream: TokenStream, replace: Replace) -> TokenStream {
    changed(stream.clone(), false, replace).unwrap_or(stream)
}

/// As [`map_tokens`], for the inside of a block. A fragment beside a change gets brackets if it needs them.
pub fn map_code(stream: TokenStream, replace: Replace) -> TokenStream {
    changed(stream.clone(), true, replace).unwrap_or(stream)
}

/// `None` if nothing was replaced.
fn changed(stream: TokenStream, is_code: bool, replace: Replace) -> Option<TokenStream> {
    let tokens = stream.into_iter().collect_vec();
    let mut cursor = Cursor::new(&tokens, Span::call_site());
    let mut mapped = Vec::new();
    let mut has_changed = false;

    while let Some(token) = cursor.rest.first() {
        if let Some(replacement) = replace(&mut cursor) {
            mapped.extend(replacement);
            has_changed = true;
            continue;
        }
        cursor = cursor.ahead(1);
        if let TokenTree::Group(group) = token
            && let Some(inside) = changed(group.stream(), is_code, replace)
        {
            mapped.push(regrouped(group, group.delimiter(), inside));
            has_changed = true;
        } else {
            mapped.push(token.clone());
        }
    }

    if has_changed && is_code {
        bracket_fragments(&mut mapped);
    }
    has_changed.then(|| mapped.into_iter().concatenate())
}

fn regrouped(old: &Group, delimiter: Delimiter, inside: TokenStream) -> TokenTree {
    let mut group = Group::new(delimiter, inside);
    group.set_span(old.span());
    group.into()
}

/// Puts round brackets in place of the invisible ones that an operator beside them could tear apart.
fn bracket_fragments(tokens: &mut [TokenTree]) {
    let is_operator = |token: Option<&TokenTree>| match token {
        Some(TokenTree::Punct(punct)) => !matches!(punct.as_char(), ',' | ';' | ':'),
        Some(TokenTree::Ident(word)) => word == "as",
        Some(TokenTree::Group(group)) => matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::Bracket),
        _ => false,
    };
    for index in 0..tokens.len() {
        let before = index.checked_sub(1).map(|before| &tokens[before]);
        let has_operator = is_operator(before) || is_operator(tokens.get(index + 1));
        let is_range_end = |at: usize| Cursor::new(&tokens[at..], Span::call_site()).is("..=");
        if let TokenTree::Group(group) = &tokens[index]
            && group.delimiter() == Delimiter::None
            && has_operator
            && can_be_torn(group)
            && !(is_negative_literal(group) && (is_range_end(index + 1) || is_range_end(index.saturating_sub(3))))
        {
            let mut bracketed = regrouped(group, Delimiter::Parenthesis, group.stream());
            // As a part of the expansion, the brackets draw no lint where they are needless.
            bracketed.set_span(Span::call_site());
            tokens[index] = bracketed;
        }
    }
}

/// Whether `fragment` is an expression, a type or a pattern with an operator at its top.
fn can_be_torn(fragment: &Group) -> bool {
    let tokens = fragment.stream().into_iter().collect_vec();
    let start = Cursor::new(&tokens, Span::call_site());
    let is_statement = start.is("#") || STATEMENTS.iter().any(|word| start.is_word(word));
    if is_statement || start.find(|at| at.is(";")).is_some() {
        return false;
    }
    match &*tokens {
        [TokenTree::Group(inner)] if inner.delimiter() == Delimiter::None => can_be_torn(inner),
        [] | [_] => false,
        // A lifetime.
        [TokenTree::Punct(quote), _] if quote.as_char() == '\'' => false,
        _ => syn::parse2::<syn::Path>(fragment.stream()).is_err(),
    }
}

/// A range pattern takes no brackets around such an end.
fn is_negative_literal(fragment: &Group) -> bool {
    syn::parse2::<syn::Lit>(fragment.stream()).is_ok()
}
