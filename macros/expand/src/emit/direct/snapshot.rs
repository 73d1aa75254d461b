//! Shows in a diff what a change does to direct code. `SNAPSHOT=overwrite` writes the expected text anew.

use crate::diagnostic::Problems;
use crate::syntax::{self, Cursor};
use crate::{check, stages};
use bistack_automata::util::CollectVec;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

fn direct_code(grammar: TokenStream) -> String {
    let problems = &mut Problems::default();
    let tokens = grammar.into_iter().collect_vec();
    let source = syntax::parse(Cursor::new(&tokens, Span::call_site()), problems).unwrap();
    let checked = check::check(&source, problems);
    let model = stages::model(&checked, problems);
    let stages::Planned { reductions, tables, .. } = stages::plan(&model, problems);
    let tables = tables.unwrap();

    let home = Ident::new("bistack", Span::call_site()).into();
    let super::Code { items, methods, parser, .. } = super::code(&home, &model, &reductions, &tables, true, problems);
    prettyplease::unparse(
        &syn::parse_quote!(#items impl Language for Grammar { #methods } impl DirectCode for Grammar { #parser }),
    )
}

#[test]
fn a_small_grammar_expands_as_recorded() {
    let code = direct_code(quote! {
        struct Grammar;
        skip ' '+;
        token Number: usize <- '0'..='9'+ => { text.len() };
        pub sum: usize <- Number | a:sum "+" b:Number => { a + b };
    });
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/emit/direct/snapshot.txt");
    if std::env::var_os("SNAPSHOT").is_some_and(|mode| mode == "overwrite") {
        std::fs::write(path, &code).unwrap();
    }
    let recorded = std::fs::read_to_string(path).unwrap();
    assert!(code.lines().eq(recorded.lines()), "direct code has changed to:\n{code}");
}

/// Otherwise a stream would run on the table from its second piece on, and a recovery from its first error.
#[test]
fn direct_code_can_take_over_inside_a_list_whose_states_all_know_what_is_beneath() {
    let rules = [
        quote!(pub lines <- () | lines line ";"; line <- "a" | line field; field <- "b" "=" "c";),
        quote!(pub either <- "x" block | "y" block "!"; block <- "{" line; line <- "a" | line field; field <- "b" "c";),
    ];
    for rules in rules {
        let code = direct_code(quote!(struct Grammar; #rules));
        let (_, doors) = code.split_once("match __state.index() {").unwrap();
        let (doors, _) = doors.split_once("=> true").unwrap();
        assert_ne!(doors.trim(), "0", "only the entry is a door of {rules}");
    }
}
