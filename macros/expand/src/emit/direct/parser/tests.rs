use super::shared::MAX_FUNCTIONS;
use super::{Actions, Code, Form, States, write};
use crate::diagnostic::Problems;
use crate::emit::direct;
use crate::emit::snapshots::{assert_recorded, formatted, written};
use crate::lower::Model;
use crate::reductions::Reductions;
use crate::tables::Tables;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

/// All direct code, in the form that the grammar gets.
fn direct_code(model: &Model, reductions: &Reductions, tables: &Tables) -> TokenStream {
    let home = Ident::new("bistack", Span::call_site()).into();
    let Code { items, methods, parser, .. } =
        direct::code(&home, model, reductions, tables, true, &mut Problems::default());
    quote!(#items impl Language for Grammar { #methods } impl DirectCode for Grammar { #parser })
}

fn sums() -> TokenStream {
    quote! {
        struct Grammar;
        skip ' '+;
        token Number: usize <- '0'..='9'+ => { text.len() };
        pub sum: usize <- Number | a:sum "+" b:Number => { a + b };
    }
}

#[test]
fn direct_code_is_as_recorded() {
    assert_recorded("unrolled.txt", &formatted(sums(), direct_code));
}

#[test]
fn shared_steps_are_as_recorded() {
    let code = formatted(sums(), |model, reductions, tables| {
        let actions = &Actions { model, reductions };
        let states = &States::new(actions, tables, false).unwrap();
        let Code { items, parser, .. } = write(Form::Shared, &states.by_heat, actions, tables, states, None).unwrap();
        quote!(mod __direct { #items } impl DirectCode for Grammar { #parser })
    });
    assert_recorded("shared.txt", &code);
}

/// Otherwise a stream would run on the table from its second piece on, and a recovery from its first error.
#[test]
fn direct_code_can_take_over_inside_a_list_whose_states_all_know_a_suffix() {
    let rules = [
        quote!(pub lines <- () | lines line ";"; line <- "a" | line field; field <- "b" "=" "c";),
        quote!(pub either <- "x" block | "y" block "!"; block <- "{" line; line <- "a" | line field; field <- "b" "c";),
    ];
    for rules in rules {
        let code = formatted(quote!(struct Grammar; #rules), direct_code);
        let (_, resume_states) = code.split_once("match __state.index() {").unwrap();
        let (resume_states, _) = resume_states.split_once("=> true").unwrap();
        assert_ne!(resume_states.trim(), "0", "direct code takes over only at the entry of {rules}");
    }
}

#[test]
fn long_counts_get_direct_code_within_the_budgets() {
    for rules in [quote!(line <- 'a'{0,990};), quote!(line <- word{0,990}; word <- 'a' 'b'*;)] {
        let grammar = quote!(#[scanner(none)] struct Grammar; pub lines <- (line "\n")*; #rules);
        let code = written(grammar, direct_code).to_string();
        let (functions, calls) = (code.matches("pub fn step").count(), code.matches("__direct :: step").count());
        assert!((1..=MAX_FUNCTIONS).contains(&functions), "{functions} functions for {rules}");
        assert!((100..Form::Shared.max_blocks()).contains(&calls), "{calls} calls for {rules}");
    }
}
