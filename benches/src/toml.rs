//! The `toml` example, which has no scanner, against the `toml` crate and toml-spanner.
//!
//! The crate runs twice. Its `Table` has the same values as the example's, but owns its strings. Its `DeTable` borrows
//! them as the example does, but leaves numbers as text. toml-spanner borrows too, and keeps its tables in an arena.

#[path = "../../examples/toml/document.rs"]
mod document;
#[path = "../../examples/toml/grammar.rs"]
pub(crate) mod grammar;
#[path = "../../examples/toml/scalars.rs"]
mod scalars;
#[path = "../../examples/toml/value.rs"]
mod value;

use crate::Race;
use crate::heat::Heat;
use crate::input::Input;
use crate::rng::Rng;
use ::toml::value::{Datetime, Offset};
use std::fmt::Write;
use std::path::Path;
use value::{Table, Value};

/// The race. Its inputs are the `.toml` files of the data folder, or else a lock file and generated settings.
pub const RACE: Race = Race { name: "toml", reference: "toml-borrowed", inputs, heat };

fn inputs(folder: Option<&Path>) -> Result<Vec<Input>, String> {
    if let Some(files) = folder.and_then(|folder| Input::files(folder, "toml").ok()) {
        return Ok(files);
    }
    let lock_file = include_str!("../Cargo.lock").into();
    let lock_file = Input { name: "the benchmark's Cargo.lock".into(), text: lock_file, variant: 0 };
    Ok(vec![lock_file, Input::generated("settings", settings(500_000))])
}

/// At least `bytes` of tables, with values of most kinds.
fn settings(bytes: usize) -> String {
    let mut rng = Rng(6);
    let mut text = String::new();
    while text.len() < bytes {
        _ = writeln!(text, "\n# One of the services.\n[service.s{}]", text.len());
        _ = writeln!(text, "name = {}", rng.pick(&[r#""the front door""#, r#""caf\u00e9\n""#, r"'C:\data\logs'"]));
        _ = writeln!(text, "port = {}\nweight = {}.{}", rng.below(65_536), rng.below(10), rng.below(100));
        _ = writeln!(text, "is_on = {}", rng.pick(&["true", "false"]));
        _ = writeln!(text, "since = 2020-0{}-1{}T07:32:00Z", 1 + rng.below(9), rng.below(10));
        _ = writeln!(text, "retry.delays = [{}, {}, 1_000]", rng.below(10), rng.below(100));
        _ = writeln!(text, "limits = {{ memory = {}, unit = \"MB\" }}", rng.below(4_096));
    }
    text
}

fn heat(text: &str, _variant: usize) -> Result<Heat<'_>, String> {
    let by_bistack = move || grammar::Toml::toml(&mut document::Document::default()).parse(text);
    let owning = move || text.parse::<::toml::Table>();
    let borrowing = move || ::toml::de::DeTable::parse(text);
    let in_arena = move || {
        let arena = toml_spanner::Arena::new();
        (toml_spanner::parse(text, &arena).is_ok(), arena)
    };
    let expected = owning().map_err(|error| format!("this is not TOML: {error}"))?;

    let mut heat = Heat::new(text.len());
    heat.enter("bistack", by_bistack, |table| table.as_ref().is_ok_and(|table| same_table(table, &expected)))?;
    heat.enter("toml", owning, Result::is_ok)?;
    heat.enter("toml-borrowed", borrowing, Result::is_ok)?;
    heat.enter("toml-spanner", in_arena, |(is_toml, _)| *is_toml)?;
    heat.compare("bistack", "toml");
    heat.compare("bistack", "toml-spanner");
    Ok(heat)
}

fn same_table(ours: &Table, theirs: &::toml::Table) -> bool {
    let mut entries = ours.entries.iter();
    entries.len() == theirs.len() && entries.all(|(key, a)| theirs.get(&**key).is_some_and(|b| same(a, b)))
}

fn same(ours: &Value, theirs: &::toml::Value) -> bool {
    let is_moment = |spelling: String| {
        theirs
            .as_datetime()
            .is_some_and(|moment| spelling.parse().is_ok_and(|parsed| in_full(parsed) == in_full(*moment)))
    };
    let items = |count: usize| theirs.as_array().filter(|items| items.len() == count);
    match ours {
        Value::String(text) => theirs.as_str() == Some(text),
        Value::Integer(number) => theirs.as_integer() == Some(*number),
        Value::Float(a) => theirs.as_float().is_some_and(|b| *a == b || a.is_nan() && b.is_nan()),
        Value::Boolean(truth) => theirs.as_bool() == Some(*truth),
        Value::OffsetDateTime(date, time, offset) => is_moment(format!("{date}T{time}{offset}")),
        Value::LocalDateTime(date, time) => is_moment(format!("{date}T{time}")),
        Value::LocalDate(date) => is_moment(date.to_string()),
        Value::LocalTime(time) => is_moment(time.to_string()),
        Value::Array(a) => items(a.len()).is_some_and(|b| a.iter().zip(b).all(|(a, b)| same(a, b))),
        Value::Table(a) => theirs.as_table().is_some_and(|b| same_table(a, b)),
        Value::Tables(a) => {
            items(a.len()).is_some_and(|b| a.iter().zip(b).all(|(a, b)| b.as_table().is_some_and(|b| same_table(a, b))))
        }
    }
}

/// The crate tells `07:32Z` from `07:32:00.0+00:00`, and the example does not.
fn in_full(mut moment: Datetime) -> Datetime {
    if let Some(time) = &mut moment.time {
        time.second.get_or_insert(0);
        time.nanosecond.get_or_insert(0);
    }
    if moment.offset == Some(Offset::Z) {
        moment.offset = Some(Offset::Custom { minutes: 0 });
    }
    moment
}
