//! The procedural macros of bistack. Programs use them through the `bistack` crate, which documents them.
//!
//! Data flows one way: `syntax` reads tokens, `check` resolves names, `lower` numbers symbols and makes plain patterns,
//! `tables` has the automata built, and `emit` writes Rust. Each stage goes on after an error as far as it can.
//!
//! This is the only file that uses proc-macro-error, which is no longer maintained.
#![forbid(unsafe_code)]

mod check;
mod diagnostic;
mod emit;
mod expand;
mod lower;
mod ordering;
mod patterns;
mod report;
mod rewrite;
mod syntax;
mod tables;
mod views;

use diagnostic::{Place, Problems};
use proc_macro::TokenStream;
use proc_macro_error::{Diagnostic, Level, SpanRange, diagnostic, proc_macro_error, set_dummy};

/// The back end of `bistack::grammar!`, which passes the path of its crate first.
#[proc_macro_error]
#[proc_macro]
pub fn grammar(input: TokenStream) -> TokenStream {
    run(input, expand::grammar)
}

/// The back end of `bistack::patterns!`.
#[proc_macro_error]
#[proc_macro]
pub fn patterns(input: TokenStream) -> TokenStream {
    run(input, patterns::expand)
}

/// The back end of `bistack::rewrite!`.
#[proc_macro_error]
#[proc_macro]
pub fn rewrite(input: TokenStream) -> TokenStream {
    run(input, rewrite::expand)
}

/// The back end of `bistack::rules!`.
#[proc_macro_error]
#[proc_macro]
pub fn rules(input: TokenStream) -> TokenStream {
    run(input, expand::rules)
}

/// Calls a macro again, with the items of the rules that it uses.
#[proc_macro]
pub fn with_sets(input: TokenStream) -> TokenStream {
    syntax::gather::with_sets(input.into()).unwrap_or_default().into()
}

/// Calls a macro again, with the answers to its conditions.
#[proc_macro]
pub fn with_answers(input: TokenStream) -> TokenStream {
    syntax::gather::with_answers(input.into()).unwrap_or_default().into()
}

/// Finds those answers.
#[proc_macro_derive(Conditions)]
pub fn derive_answers(item: TokenStream) -> TokenStream {
    syntax::gather::derive_answers(item.into()).unwrap_or_default().into()
}

fn run(input: TokenStream, expand: expand::Expander) -> TokenStream {
    let mut problems = Problems::default();
    let output = expand::with(expand, input.into(), &mut problems);
    if !problems.has_errors() {
        return output.into();
    }
    let error = |Place { first, last }, message: String| diagnostic!(SpanRange { first, last }, Level::Error, message);
    let indented = |note: &String| note.replace('\n', "\n          ");
    for problem in problems.errors {
        let noted = problem.notes.iter().map(indented).fold(error(problem.place, problem.message), Diagnostic::note);
        problem.helps.iter().map(indented).fold(noted, Diagnostic::help).emit();
        // On stable Rust a note loses its span, so a second place is a diagnostic of its own.
        problem.related.into_iter().for_each(|(place, message)| error(place, message).emit());
    }
    set_dummy(output);
    TokenStream::new()
}
