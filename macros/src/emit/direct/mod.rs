//! Direct code: the scanner and the parser as control flow, specialised from the tables within a budget.
//!
//! It holds none of the user's tokens, so it is written as text, which an unoptimised macro does far faster.

mod bytes;
mod flow;
mod layout;
mod parser;
mod pieces;
mod scanner;
mod top_down;

use super::Reductions;
use crate::lower::{Head, Model, Production};
use crate::tables::Tables;
use bistack_automata::termination::Bound;
use bistack_core::ground::vocabulary::ModeChange;
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use scanner::Scanner;

#[derive(Default)]
pub struct Code {
    pub items: TokenStream,
    /// For the impl of `Language`.
    pub methods: TokenStream,
}

/// As much direct code as suits the grammar, which may be none.
pub fn code(home: &TokenTree, model: &Model, reductions: &Reductions, tables: &Tables) -> Code {
    let scans_by_itself = !model.checked.options.is_contextual && model.checked.options.token.is_none();
    let mut scanner = tables.automaton.dfa().filter(|_| scans_by_itself).and_then(|dfa| Scanner::new(model, dfa));
    let mut methods = scanner.as_mut().map_or(String::new(), |scanner| {
        let signature =
            "fn scan(__bytes: &[::core::primitive::u8], __cursor: &mut __bistack::Cursor) -> ::core::primitive::usize";
        format!("#[inline(always)] {signature} {{ __direct::{}(__bytes, __cursor) }}", scanner.site(None))
    });
    let (is_plain, replayed) = (
        model.productions.iter().all(only_glances) && tables.bound == Bound::Linear,
        scanner.as_mut().filter(|_| can_replay(model)),
    );
    let parser = match &tables.top_down {
        _ if model.entries.is_empty() => None,
        Some(own) => Some(top_down::code(model, reductions, own, replayed)),
        None => replayed.filter(|_| is_plain).and_then(|scanner| parser::code(model, reductions, tables, scanner)),
    };
    methods.extend(parser.as_ref().map(|parser| &*parser.methods));
    let texts = [
        scanner.map_or(String::new(), Scanner::finish),
        parser.map_or(String::new(), |parser| parser.function),
        methods,
    ];
    let [scanner, parser, methods]: [TokenStream; 3] = texts.map(|text| text.parse().expect("direct code is Rust"));
    let lints = quote!(#[allow(unused, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]);
    let parser = (!parser.is_empty()).then(|| quote!(#lints #parser));
    // A module keeps the caller's names, which could turn a local into a pattern, away from the scanner.
    let items =
        quote!(#lints mod __direct { use #home::__private::{self as __bistack, Cursor, Run}; #scanner } #parser);
    Code { items, methods }
}

/// Whether the rule has no context, but perhaps one symbol on its right that it does not read.
fn only_glances(production: &Production) -> bool {
    match &production.head {
        Head::Plain(_) => true,
        Head::Context { left, right, .. } => {
            left.fixed_length() == Some(0) && right.fixed_length() == Some(1) && !left.is_read() && !right.is_read()
        }
        Head::Rewrite(_) => false,
    }
}

/// Whether scanning the input a second time, from any token on, gives the same tokens and changes nothing.
fn can_replay(model: &Model) -> bool {
    let mut tokens = model.patterns.iter().filter(|pattern| pattern.symbol.is_some());
    !model.scans_by_state() && tokens.all(|token| token.mode.index() == 0 && token.change == ModeChange::Stay)
}

/// A Rust pattern for `numbers`, which ascend.
fn numbers(numbers: impl IntoIterator<Item = usize>) -> String {
    let runs = runs(numbers)
        .into_iter()
        .map(|(low, high)| if low == high { low.to_string() } else { format!("{low}..={high}") });
    runs.collect::<Vec<_>>().join("|")
}

/// The first and last of each run of consecutive numbers.
fn runs(numbers: impl IntoIterator<Item = usize>) -> Vec<(usize, usize)> {
    let numbers: Vec<_> = numbers.into_iter().collect();
    numbers.chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run[run.len() - 1])).collect()
}

/// The keys that go with each value, in the order of the first.
fn grouped<V: PartialEq>(pairs: impl IntoIterator<Item = (usize, V)>) -> Vec<(Vec<usize>, V)> {
    let mut groups: Vec<(Vec<usize>, V)> = Vec::new();
    for (key, value) in pairs {
        match groups.iter_mut().find(|group| group.1 == value) {
            Some(group) => group.0.push(key),
            None => groups.push((vec![key], value)),
        }
    }
    groups
}
