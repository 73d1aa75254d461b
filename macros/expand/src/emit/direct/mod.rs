//! Direct code: the scanner's step and the parser's, specialised from the tables into control flow, within a budget.
//!
//! Each writer first makes a graph of small typed blocks, and `flow` turns that into Rust. The result has no logic of its
//! own: it is a sequence of calls, with constants, of the pieces that the run time's own steps are made of.

/// `quote!` with names that the caller can neither see nor shadow.
macro_rules! code {
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}

mod actions;
mod condition;
mod contests;
mod flow;
mod parser;
mod scanner;
mod tail;
mod top_down;

use super::number;
use crate::diagnostic::{Problem, Problems};
use crate::lower::Model;
use crate::reductions::Reductions;
use crate::tables::{Tables, Usage};
use actions::Actions;
use bistack_automata::util::runs;
use proc_macro2::{TokenStream, TokenTree};
use scanner::Scanner;

#[derive(Default)]
pub struct Code {
    pub items: TokenStream,
    /// For the impl of `Language`.
    pub methods: TokenStream,
    /// For the impl of `DirectCode`.
    pub parser: TokenStream,
    /// For the impl of `TopDown`.
    pub program: TokenStream,
    /// Whether the parser calls its steps and holds no copies. It then holds none of the actions or the scanner either.
    pub shares_steps: bool,
}

/// The direct code of a grammar. Unless it `is_wanted`, there is only what a top-down program cannot do without.
pub fn code(
    home: &TokenTree,
    model: &Model,
    reductions: &Reductions,
    tables: &Tables,
    is_wanted: bool,
    problems: &mut Problems,
) -> Code {
    let program = tables.top_down.as_ref().filter(|top_down| top_down.usage != Usage::Never);
    if !is_wanted && program.is_none() {
        return Code::default();
    }

    let needs = tables.needs;
    let dfa = if needs.foreign { None } else { tables.automaton.dfa() };
    let mut scanner = dfa.and_then(|dfa| Scanner::new(model, dfa));
    // A top-down program may scan further ahead than the table would.
    let may_scan_inline = match program {
        Some(_) => needs.scans_by_position(),
        None => !needs.token_variants || parser::has_only_characters(model),
    };
    let inline_scanner = if may_scan_inline { scanner.as_mut() } else { None };
    let scans_inline = inline_scanner.is_some();

    let actions = &Actions { model, reductions };
    let parser = match program {
        _ if model.entries.is_empty() || needs.foreign => None,
        Some(program) => Some(top_down::code(actions, tables, program, inline_scanner)),
        None => parser::code(actions, tables, inline_scanner),
    };
    if parser.is_none() && !model.entries.is_empty() {
        warn_if_asked(model, "parser", parser::obstacle(model, tables).unwrap_or("it would be too large"), problems);
    }
    if scanner.is_none() && !needs.contextual && !needs.foreign && !model.checked.options.uses_nfa {
        warn_if_asked(model, "scanner", "it would be too large", problems);
    }
    let Code { items: constants, methods: parser_methods, parser, program, shares_steps } = parser.unwrap_or_default();
    let Code { items: functions, methods: scanner_methods, .. } =
        scanner.map(|scanner| scanner.finish(shares_steps)).unwrap_or_default();

    let lints = lints();
    // In a module, no name of the caller's can turn a local into a pattern.
    let items = code! {
        #lints
        mod __direct {
            use #home::__private::{self as __bistack, Cursor, Err, Known, None, Ok, Run, SKIPPED, SPECIAL, Some, UNSURE};
            #functions
            #constants
        }
    };
    let methods = code!(const SCANS_INLINE: ::core::primitive::bool = #scans_inline; #scanner_methods #parser_methods);
    Code { items, methods, parser, program, shares_steps }
}

/// Says why `part` is left to the tables, if the grammar has `#[code(direct)]`.
fn warn_if_asked(model: &Model, part: &str, reason: &str, problems: &mut Problems) {
    if let Some((true, option)) = model.checked.options.is_direct
        && !model.allows_unused(None)
    {
        let problem = Problem::new(option, format!("the {part} runs from its table and not as direct code: {reason}"));
        problems.warn(problem.help("remove this option, or mark the struct `#[allow(unused)]`"));
    }
}

/// Direct code holds none of the user's tokens, so no lint has anything to tell them of it.
fn lints() -> TokenStream {
    code!(#[allow(unused, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)])
}

/// A Rust pattern for `numbers`, which ascend.
fn numbers(numbers: impl IntoIterator<Item = usize>) -> TokenStream {
    let ranges = runs(numbers).into_iter().map(|(low, high)| {
        let high = (low < high).then(|| number(high)).into_iter();
        let low = number(low);
        code!(#low #(..= #high)*)
    });
    code!(#(#ranges)|*)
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

/// The name `{stem}{index}`, for an item of the module of direct code.
fn item_name(stem: &str, index: usize) -> proc_macro2::Ident {
    proc_macro2::Ident::new(&format!("{stem}{index}"), proc_macro2::Span::mixed_site())
}
