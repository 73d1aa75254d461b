//! The three macros, from text to Rust. The first byte picks the macro and the kind of build.
#![no_main]
#![allow(dead_code, unused_imports)]

extern crate proc_macro;

#[path = "../../macros/src/check/mod.rs"]
mod check;
#[path = "../../macros/src/diagnostic.rs"]
mod diagnostic;
#[path = "../../macros/src/emit/mod.rs"]
mod emit;
#[path = "../../macros/src/expand.rs"]
mod expand;
#[path = "../../macros/src/lower/mod.rs"]
mod lower;
#[path = "../../macros/src/ordering.rs"]
mod ordering;
#[path = "../../macros/src/patterns/mod.rs"]
mod patterns;
#[path = "../../macros/src/report/mod.rs"]
mod report;
#[path = "../../macros/src/rewrite.rs"]
mod rewrite;
#[path = "../../macros/src/syntax/mod.rs"]
mod syntax;
#[path = "../../macros/src/tables/mod.rs"]
mod tables;
#[path = "../../macros/src/views.rs"]
mod views;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (expander, profile): (expand::Expander, _) = match text.bytes().next() {
        Some(b'p') => (patterns::expand, "release"),
        Some(b'r') => (rewrite::expand, "release"),
        Some(b'd') => (expand::grammar, "debug"),
        _ => (expand::grammar, "release"),
    };
    // That would read whatever file the fuzzer comes to name.
    if let Some(Ok(tokens)) = text
        .get(1..)
        .filter(|rest| !rest.contains("include_lines"))
        .map(|rest| format!("bistack {profile} {rest}").parse())
    {
        expand::with(expander, tokens, &mut Default::default());
    }
});
