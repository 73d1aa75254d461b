//! Shows in a diff what a change does to generated code. `SNAPSHOT=overwrite` writes the expected texts anew.

use super::{reduction, scanner};
use crate::diagnostic::Problems;
use crate::lower::Model;
use crate::reductions::Reductions;
use crate::syntax::{self, Cursor};
use crate::tables::Tables;
use crate::{check, stages};
use bistack_automata::util::CollectVec;
use proc_macro2::{Span, TokenStream};
use quote::quote;

type Write = fn(&Model, &Reductions, &Tables) -> TokenStream;

/// The items that `write` makes for `grammar`.
pub fn written(grammar: TokenStream, write: Write) -> TokenStream {
    let problems = &mut Problems::default();
    let tokens = grammar.into_iter().collect_vec();
    let source = syntax::parse(Cursor::new(&tokens, Span::call_site()), problems).unwrap();
    let checked = check::check(&source, problems);
    let model = stages::model(&checked, problems);
    let stages::Planned { reductions, tables, .. } = stages::plan(&model, problems);
    write(&model, &reductions, &tables.unwrap())
}

/// The same as formatted text.
pub fn formatted(grammar: TokenStream, write: Write) -> String {
    prettyplease::unparse(&syn::parse2(written(grammar, write)).unwrap())
}

/// Panics unless `code` is the text of the file `name` in this folder.
pub fn assert_recorded(name: &str, code: &str) {
    let path = format!("{}/src/emit/snapshots/{name}", env!("CARGO_MANIFEST_DIR"));
    if std::env::var_os("SNAPSHOT").is_some_and(|mode| mode == "overwrite") {
        std::fs::write(&path, code).unwrap();
    }
    let recorded = std::fs::read_to_string(path).unwrap();
    assert!(code.lines().eq(recorded.lines()), "{name} has changed to:\n{code}");
}

/// There is a rule for each way to get at a handle's values: pops, a cut of the stack, and a walk.
#[test]
fn actions_are_as_recorded() {
    let grammar = quote! {
        struct Grammar;
        type State = Vec<usize>;
        token Name <- 'a'..='z'+;
        token Number: u32 <- '0'..='9'+ => { text.parse()? };
        pub item: Item
            <- a:Number "/" b:Number => { Item::Ratio(a.checked_div(b).ok_or("no divisor")?) }
             | "[" items:item ** "," "]" => { state.push(span.start); Item::List(items) }
             | name:Name low:("<" Number)? high:(">" Number)? => { Item::Range(name.into(), low, high) };
    };
    let code = formatted(grammar, |model, reductions, _| {
        let (tokens, rules) = (scanner::code(model, false).items, reduction::functions(model, reductions, None, false));
        let dispatch = reduction::dispatch(model, reductions);
        quote!(#tokens #rules fn reduce() { #dispatch })
    });
    assert_recorded("actions.txt", &code);
}
