//! Strict RFC 8259 JSON to a [`Json`] tree.
//!
//! Peers are set up for speed: byte input and the cheapest error type wherever there is a choice.

mod by_chumsky;
mod by_hand;
mod by_lalrpop;
mod by_peg;
mod by_pest;
mod by_winnow;
mod generate;
#[path = "../../../examples/json/grammar.rs"]
pub(crate) mod grammar;
#[path = "../../../examples/json/tree.rs"]
mod tree;

/// The example's grammar with one attribute more, which the build script adds.
mod top_down {
    include!(concat!(env!("OUT_DIR"), "/json_top_down.rs"));
}

mod table {
    include!(concat!(env!("OUT_DIR"), "/json_code_table.rs"));
}

pub use tree::Json;

use crate::Race;
use crate::heat::Heat;
use crate::input::Input;
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::Path;

/// The race. Its inputs are the `.json` files of the data folder.
pub const RACE: Race = Race { name: "json", reference: crate::heat::FASTEST_PEER, inputs, heat };

/// A parser, which gives `None` for bad input.
pub type Entry = for<'a> fn(&'a str) -> Option<Json<'a>>;

/// The parsers that build a [`Json`].
pub const ENTRIES: &[(&str, Entry)] = &[
    ("bistack", |text| grammar::JsonGrammar::value().parse(text).ok()),
    ("bistack-top-down", |text| top_down::JsonGrammar::value().parse(text).ok()),
    ("bistack-table", |text| table::JsonGrammar::value().parse(text).ok()),
    ("hand", by_hand::hand),
    ("lalrpop-builtin", by_lalrpop::lalrpop_builtin),
    ("lalrpop-logos", by_lalrpop::lalrpop_logos),
    ("lalrpop-logos-ascent", by_lalrpop::lalrpop_logos_ascent),
    ("pest", by_pest::pest),
    ("peg", by_peg::peg),
    ("winnow", by_winnow::winnow),
    ("chumsky", by_chumsky::chumsky),
    ("chumsky-custom", by_chumsky::chumsky_custom),
];

fn inputs(folder: Option<&Path>) -> Result<Vec<Input>, String> {
    match folder {
        Some(folder) => Input::files(folder, "json"),
        None => Ok(vec![
            Input::generated("coordinates", generate::coordinates(2_000_000)),
            Input::generated("records", generate::records(2_000_000)),
        ]),
    }
}

fn heat(text: &str, _variant: usize) -> Result<Heat<'_>, String> {
    let expected = by_hand::hand(text).ok_or("this is not JSON, or it nests too deep")?;
    let mut heat = Heat::new(text.len());
    for &(name, parse) in ENTRIES {
        heat.enter(name, move || parse(text), |tree| tree.as_ref() == Some(&expected))?;
    }
    // It does more than the others: it unescapes and copies strings, and builds maps.
    let parse = move || serde_json::from_str::<Value>(text).ok();
    heat.enter("serde_json", parse, |value| value.as_ref().is_some_and(|value| same(value, &expected)))?;
    heat.compare("bistack-table", "lalrpop-logos");
    Ok(heat)
}

fn same(value: &Value, tree: &Json) -> bool {
    let unescape = |raw| serde_json::from_str::<String>(&format!("\"{raw}\"")).ok();
    match (value, tree) {
        (Value::Null, Json::Null) => true,
        (Value::Bool(a), Json::Bool(b)) => a == b,
        (Value::Number(a), Json::Num(b)) => a.as_f64() == Some(*b),
        (Value::String(a), Json::Str(b)) => Some(a) == unescape(b).as_ref(),
        (Value::Array(a), Json::Arr(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b)),
        (Value::Object(a), Json::Obj(b)) => {
            // Of members with one key, serde_json keeps the last.
            let b: BTreeMap<_, _> = b.iter().map(|(key, member)| (unescape(key), member)).collect();
            a.len() == b.len() && a.iter().all(|(key, a)| b.get(&Some(key.clone())).is_some_and(|b| same(a, b)))
        }
        _ => false,
    }
}
