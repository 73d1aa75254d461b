//! The expansions of `grammar!` and `rules!`, and what all four macros have in common.

use crate::check;
use crate::diagnostic::Problems;
use crate::emit::{self, Call};
use crate::stages::{self, Planned};
use crate::syntax::{self, Cursor, gather};
use proc_macro2::TokenStream;
use quote::quote;

impl Call {
    /// What the macro `name` has to expand to first, if it has conditions or uses rules.
    fn detour(&self, name: TokenStream, cursor: Cursor) -> Option<TokenStream> {
        let home = &self.home;
        let profile = if self.is_optimised { quote!(release) } else { quote!(debug) };
        gather::detour(&gather::Caller { home, call: quote!(#name #home #profile) }, cursor)
    }
}

/// Expands one of the macros.
pub type Expander = fn(&Call, Cursor, &mut Problems) -> TokenStream;

/// Runs `expand` on what the wrapper of a macro passes. After a mistake, what it can still write follows the errors, so
/// that the code which uses it draws none of its own.
pub fn with(expand: Expander, input: TokenStream) -> TokenStream {
    let mut input = input.into_iter();
    let Some((home, profile)) = input.next().zip(input.next()) else { return TokenStream::new() };
    let call = Call { home, is_optimised: profile.to_string() == "release" };

    let mut problems = Problems::default();
    let tokens = problems.take(syntax::shallow(input.collect()));
    let items = tokens.map(|tokens| expand(&call, Cursor::new(&tokens, proc_macro2::Span::call_site()), &mut problems));
    let (errors, warnings) = (problems.error_items(), problems.warning_items());
    quote!(#errors #items #warnings)
}

pub fn rules(call: &Call, cursor: Cursor, problems: &mut Problems) -> TokenStream {
    if let Some(detour) = call.detour(quote!(rules), cursor) {
        return detour;
    }
    let defined = gather::define(cursor, problems);
    problems.take(defined).unwrap_or_default()
}

pub fn grammar(call: &Call, cursor: Cursor, problems: &mut Problems) -> TokenStream {
    if let Some(detour) = call.detour(quote!(grammar), cursor) {
        return detour;
    }
    let Some(source) = syntax::parse(cursor, problems) else { return TokenStream::new() };
    let checked = check::check(&source, problems);
    let model = stages::model(&checked, problems);
    let Planned { views, reductions, tables } = stages::plan(&model, problems);
    let mut output = emit::grammar(call, &model, &reductions, tables.as_ref());
    output.extend(emit::views_module(call, &model, &views));
    output
}
