//! The stages of an expansion, in order.

use crate::diagnostic::Problems;
use crate::syntax::{self, Cursor};
use crate::{check, emit, lower, tables};
use proc_macro2::{TokenStream, TokenTree};

/// Expands one of the macros, given the path of the `bistack` crate and the user's tokens.
pub type Expander = fn(&TokenTree, Cursor, &mut Problems) -> TokenStream;

/// Runs `expand` on what the wrapper of a macro passes.
pub fn with(expand: Expander, input: TokenStream, problems: &mut Problems) -> TokenStream {
    let mut input = input.into_iter();
    let Some(home) = input.next() else { return TokenStream::new() };
    let Some(tokens) = problems.take(syntax::shallow(input.collect())) else { return TokenStream::new() };
    let mut output = expand(&home, Cursor::new(&tokens, proc_macro2::Span::call_site()), problems);
    output.extend(problems.warning_items());
    output
}

pub fn grammar(home: &TokenTree, cursor: Cursor, problems: &mut Problems) -> TokenStream {
    let Some(source) = syntax::parse(cursor, problems) else { return TokenStream::new() };
    let checked = check::check(&source, problems);
    let model = lower::lower(&checked, problems);
    let (reductions, effects) = emit::Reductions::new(&model);
    let tables = if problems.has_errors() { None } else { tables::build(&model, effects, problems) };
    emit::grammar(home, &model, &reductions, tables.as_ref())
}
