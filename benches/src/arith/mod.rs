//! The wrapping sum of `expression;` statements (`+ - *`, unary minus, parentheses).
//!
//! White space is spaces and newlines. No tree is built.

mod by_bistack;
mod by_hand;
mod by_lalrpop;
mod by_peg;
mod by_pest;
mod by_winnow;
mod generate;

use crate::Race;
use crate::heat::Heat;
use crate::input::Input;
use std::num::Wrapping;

/// The race. Its inputs are always generated.
pub const RACE: Race =
    Race { name: "arith", reference: "lalrpop-logos", inputs: |_| Ok(inputs()), heat: |text, _| heat(text, ENTRIES) };

/// Šturc's Proposition 2: one grammar, without and with its reduce sets as right contexts.
pub const CONTEXTS: Race =
    Race { name: "contexts", reference: "plain", inputs: |_| Ok(inputs()), heat: |text, _| heat(text, TWINS) };

const TWINS: &[(&str, Entry)] = &[("plain", by_bistack::plain), ("in-context", by_bistack::in_context)];

/// A parser, which gives `None` for bad input.
pub type Entry = fn(&str) -> Option<i64>;

/// The parsers.
pub const ENTRIES: &[(&str, Entry)] = &[
    ("bistack", by_bistack::bistack),
    ("bistack-top-down", by_bistack::top_down),
    ("hand", by_hand::hand),
    ("lalrpop-logos", by_lalrpop::lalrpop_logos),
    ("lalrpop-logos-ascent", by_lalrpop::lalrpop_logos_ascent),
    ("pest", by_pest::pest),
    ("peg", by_peg::peg),
    ("winnow", by_winnow::winnow),
];

fn inputs() -> Vec<Input> {
    vec![
        Input::generated("random statements", generate::statements(4_000_000)),
        // The processor can learn the branches of this one.
        Input::generated("repeating statements", generate::statements(500).repeat(7500)),
    ]
}

fn heat<'t>(text: &'t str, entries: &[(&'static str, Entry)]) -> Result<Heat<'t>, String> {
    let expected = by_hand::hand(text).ok_or("these are not statements")?;
    let mut heat = Heat::new(text.len());
    for &(name, parse) in entries {
        heat.enter(name, move || parse(text), |&sum| sum == Some(expected))?;
    }
    heat.compare("bistack", "winnow");
    Ok(heat)
}

type Int = Wrapping<i64>;

#[inline]
fn int(digits: &[u8]) -> Int {
    digits.iter().fold(Wrapping(0), |n, &d| n * Wrapping(10) + Wrapping(i64::from(d - b'0')))
}
