//! JSON for runs without a data folder.

use crate::rng::Rng;
use serde_json::{Value, json};

const WORDS: &[&str] = &[
    "the",
    "table",
    "of",
    "a",
    "parser",
    "reads",
    "every",
    "symbol",
    "once",
    "and",
    "hands",
    "context",
    "back",
    "to",
    "its",
    "second",
    "stack",
    "žluťoučký",
    "構文解析",
    "\"quoted\"",
    "line\n",
    "https://example.org/a/b",
];

/// At least `bytes` of long numbers in short arrays, with no white space.
pub fn coordinates(bytes: usize) -> String {
    let mut rng = Rng(2);
    let mut degrees = move || rng.below(1 << 30) as f64 / f64::from(1 << 30) * 360.0 - 180.0;
    array(bytes, ",", || (0..100).map(|_| json!([degrees(), degrees()])).collect::<Value>().to_string())
}

/// At least `bytes` of indented objects, mostly of strings.
pub fn records(bytes: usize) -> String {
    let mut rng = Rng(3);
    array(bytes, ",\n", || format!("{:#}", record(&mut rng, 2)))
}

fn array(bytes: usize, separator: &str, mut element: impl FnMut() -> String) -> String {
    let mut text = format!("[{}", element());
    while text.len() < bytes {
        text += separator;
        text += &element();
    }
    text + "]"
}

fn record(rng: &mut Rng, depth: usize) -> Value {
    let replies = if depth > 0 { rng.below(3) } else { 0 };
    json!({
        "id": rng.below(1_000_000_000),
        "author": { "name": words(rng, 3), "verified": rng.below(4) == 0, "followers": rng.below(5000) },
        "text": words(rng, 30),
        "place": (rng.below(3) == 0).then(|| words(rng, 2)),
        "tags": (0..rng.below(4)).map(|_| words(rng, 1)).collect::<Value>(),
        "replies": (0..replies).map(|_| record(rng, depth - 1)).collect::<Value>(),
    })
}

fn words(rng: &mut Rng, most: usize) -> String {
    (0..=rng.below(most)).map(|_| rng.pick(WORDS)).collect::<Vec<_>>().join(" ")
}
