//! Grammars with no scanner, as a specification or a PEG writes them, against pest and rust-peg.
//!
//! The two sides of a heat have the same rules. So our tree has pest's pairs as its rules, and a token for each character too.

mod rfc8259;
mod tags;
mod template;

use crate::heat::{FASTEST_PEER, Heat};
use crate::input::Input;
use crate::{Race, json};
use bistack::Tree;
use pest::iterators::Pairs;
use std::path::Path;

/// `tree` of JSON as RFC 8259 writes it. Its inputs are those of the JSON race.
pub const RFC_8259: Race = Race { name: "rfc8259", reference: "pest", inputs: json::RACE.inputs, heat: rfc8259::heat };

/// `tree` of text with names in braces.
pub const TAGS: Race = Race { name: "tags", reference: "pest", inputs: tags_inputs, heat: tags::heat };

/// A template language of the size of Handlebars, to a tree and to values.
pub const TEMPLATE: Race =
    Race { name: "template", reference: FASTEST_PEER, inputs: template_inputs, heat: template::heat };

const BYTES: usize = 500_000;

fn tags_inputs(_folder: Option<&Path>) -> Result<Vec<Input>, String> {
    Ok(dense_and_sparse(tags::generate))
}

fn template_inputs(_folder: Option<&Path>) -> Result<Vec<Input>, String> {
    Ok(dense_and_sparse(template::generate))
}

/// `generate` takes a size, and the most pieces of text before a tag.
fn dense_and_sparse(generate: fn(usize, usize) -> String) -> Vec<Input> {
    vec![Input::generated("dense tags", generate(BYTES, 2)), Input::generated("sparse tags", generate(BYTES, 12))]
}

/// Enters our `tree` and pest's `pairs`, if their rules have the same names and spans.
fn enter_trees<'a, K: Copy + 'static, R: pest::RuleType, E, F>(
    heat: &mut Heat<'a>,
    name: &'static str,
    tree: impl Fn() -> Result<Tree<'a, K>, E> + 'a,
    pairs: impl Fn() -> Result<Pairs<'a, R>, F> + 'a,
) -> Result<(), String> {
    let expected = pairs().map_err(|_| "pest refuses this input")?.flatten();
    let expected = expected.map(|pair| (format!("{:?}", pair.as_rule()), pair.as_span().start()..pair.as_span().end()));
    let has_same_rules = |tree: &Tree<K>| {
        let rules = tree.root().descendants().filter(|node| node.is_rule());
        rules.map(|node| (node.name().to_owned(), node.span())).eq(expected.filter(|(name, _)| name != "EOI"))
    };
    heat.enter(name, tree, |tree| tree.as_ref().is_ok_and(has_same_rules))?;
    heat.enter("pest", pairs, Result::is_ok)
}
