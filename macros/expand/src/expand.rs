//! The expansions of `grammar!` and `rules!`, and what all four macros have in common.

use crate::diagnostic::{Problem, Problems};
use crate::stages::{self, Planned};
use crate::syntax::{self, Cursor, gather};
use crate::{check, emit, optimisation};
use bistack_automata::util::CollectVec;
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;

/// What a macro expands to.
#[derive(Default)]
pub struct Expansion {
    /// All that could be written, with the code that makes the compiler print any warnings.
    pub items: TokenStream,
    /// The mistakes in the input.
    pub errors: Vec<Problem>,
}

/// Expands one of the macros. The first argument is the path of the `bistack` crate.
pub type Expander = fn(&TokenTree, Cursor, &mut Problems) -> TokenStream;

/// Runs `expand` on what the wrapper of a macro passes: the path of the `bistack` crate, and then the user's tokens.
pub fn with(expand: Expander, input: TokenStream) -> Expansion {
    let mut input = input.into_iter();
    let Some(home) = input.next() else { return Expansion::default() };

    let input: TokenStream = input.concatenate();
    let has_expectation = emit::has_expectation(&input);

    let mut problems = Problems::default();
    let mut items = match problems.take(syntax::shallow(input)) {
        Some(tokens) => expand(&home, Cursor::new(&tokens, Span::call_site()), &mut problems),
        None => TokenStream::new(),
    };
    items.extend(problems.warning_items());
    if has_expectation {
        items = emit::relax_expectations(items);
    }
    Expansion { items, errors: problems.errors }
}

/// What the macro `name` has to expand to first, if it has conditions or uses rules.
fn detour(name: TokenStream, home: &TokenTree, cursor: Cursor) -> Option<TokenStream> {
    gather::detour(&gather::Caller { home, call: quote!(#name #home) }, cursor)
}

pub fn rules(home: &TokenTree, cursor: Cursor, problems: &mut Problems) -> TokenStream {
    if let Some(detour) = detour(quote!(rules), home, cursor) {
        return detour;
    }
    let defined = gather::define(cursor, problems);
    problems.take(defined).unwrap_or_default()
}

pub fn grammar(home: &TokenTree, cursor: Cursor, problems: &mut Problems) -> TokenStream {
    if let Some(detour) = detour(quote!(grammar), home, cursor) {
        return detour;
    }
    let Some(source) = syntax::parse(cursor, problems) else { return TokenStream::new() };
    let checked = check::check(&source, problems);
    problems.lints.clone_from(&checked.options.marks.lints);
    let model = stages::model(&checked, problems);
    let Planned { views, reductions, tables } = stages::plan(&model, problems);
    let is_optimised = optimisation::wants_direct_code().unwrap_or_else(|message| {
        problems.error(Problem::new(source.header.name.span(), message));
        false
    });
    let call = emit::Call { home: home.clone(), is_optimised };
    let mut output = emit::grammar(&call, &model, &reductions, tables.as_ref(), problems);
    output.extend(emit::views_module(home, &model, &views));
    output
}
