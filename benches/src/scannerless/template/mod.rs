//! A template language with blocks, partials, comments, calls and literals, in the shape of a PEG.
//!
//! `tree` does the work of pest, which builds no values. `parse` builds the same values as rust-peg.

mod by_bistack;
mod by_peg;
mod generate;
mod syntax;

pub use generate::generate;

use crate::heat::Heat;
use by_bistack::Template;
use pest::Parser;

#[derive(pest_derive::Parser)]
#[grammar = "scannerless/template/template.pest"]
struct Pest;

pub fn heat(text: &str, _variant: usize) -> Result<Heat<'_>, String> {
    let by_peg = move || by_peg::grammar::template(text);
    let expected = by_peg().map_err(|error| format!("this is no template: {error}"))?;

    let mut heat = Heat::new(text.len());
    let by_bistack = move || Template::template().parse(text);
    heat.enter("bistack", by_bistack, |elements| elements.as_ref().is_ok_and(|elements| *elements == expected))?;
    heat.enter("peg", by_peg, Result::is_ok)?;
    let tree = move || Template::template().tree(text);
    super::enter_trees(&mut heat, "bistack-tree", tree, move || Pest::parse(Rule::document, text))?;
    heat.compare("bistack-tree", "pest");
    Ok(heat)
}
