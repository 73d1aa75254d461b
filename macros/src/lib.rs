//! The procedural macros of bistack. Programs use them through the `bistack` crate, which documents them.
//!
//! Their code is in `bistack-expand`. Cargo starts on a library while its dependencies are still being compiled, and on a
//! crate of macros only once they are done.
#![forbid(unsafe_code)]

#[cfg(feature = "manual")]
mod manual;

mod diagnostics;

use proc_macro::TokenStream;

/// The back end of `bistack::grammar!`, which passes the path of its crate first.
#[proc_macro]
pub fn grammar(input: TokenStream) -> TokenStream {
    diagnostics::report(bistack_expand::grammar(input.into()))
}

/// The back end of `bistack::patterns!`.
#[proc_macro]
pub fn patterns(input: TokenStream) -> TokenStream {
    diagnostics::report(bistack_expand::patterns(input.into()))
}

/// The back end of `bistack::rewrite!`.
#[proc_macro]
pub fn rewrite(input: TokenStream) -> TokenStream {
    diagnostics::report(bistack_expand::rewrite(input.into()))
}

/// The back end of `bistack::rules!`.
#[proc_macro]
pub fn rules(input: TokenStream) -> TokenStream {
    diagnostics::report(bistack_expand::rules(input.into()))
}

/// Calls a macro again, with the items of the rules that it uses.
#[proc_macro]
pub fn with_sets(input: TokenStream) -> TokenStream {
    bistack_expand::with_sets(input.into()).unwrap_or_default().into()
}

/// Calls a macro again, with the answers to its conditions.
#[proc_macro]
pub fn with_answers(input: TokenStream) -> TokenStream {
    bistack_expand::with_answers(input.into()).unwrap_or_default().into()
}

/// Finds those answers.
#[proc_macro_derive(Conditions)]
pub fn derive_answers(item: TokenStream) -> TokenStream {
    bistack_expand::derive_answers(item.into()).unwrap_or_default().into()
}

/// Gives a page of the manual as a string for rustdoc. The input is the page's path in the package, as a plain string.
#[cfg(feature = "manual")]
#[proc_macro]
pub fn manual_page(path: TokenStream) -> TokenStream {
    let package = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
    match manual::page(package.as_ref(), path.to_string().trim_matches('"').as_ref()) {
        Ok(text) => proc_macro::TokenTree::from(proc_macro::Literal::string(&text)).into(),
        Err(message) => format!("::core::compile_error!({message:?})").parse().unwrap_or_default(),
    }
}
