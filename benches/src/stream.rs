//! `parse_reader` against `parse`, on records that borrow nothing.
//!
//! The reader is a slice, so no system call is timed. The stream still has to copy its input, check that it is UTF-8 and
//! count its lines, which `parse` need not.

use crate::Race;
use crate::heat::Heat;
use crate::input::Input;
use crate::rng::Rng;
use std::fmt::Write;

/// The race. Its inputs are always generated.
pub const RACE: Race = Race { name: "stream", reference: "parse", inputs: |_| Ok(inputs()), heat };

const BYTES: usize = 4_000_000;

bistack::grammar! {
    /// Lines of `key=value` fields. The result is the sum of the numbers and of the lengths of the strings.
    struct Log;

    skip ' '+;
    token Key <- ('a'..='z' | '_')+;
    token Number: u64 <- '0'..='9'+ => { text.parse()? };
    token Text: u64 <- '"' (ANY - ('"' | '\n'))* '"' => { text.len() as u64 - 2 };

    pub total: u64 <- () => { 0 } | total:total record:record "\n" => { total + record };
    record: u64 <- field | before:record last:field => { before + last };
    field: u64 <- Key "=" value:(Number | Text) => { value };
}

fn inputs() -> Vec<Input> {
    vec![Input::generated("log records", log_records()), Input::generated("short records", short_records())]
}

/// Lines of about a hundred bytes, some of which are not ASCII.
fn log_records() -> String {
    let mut rng = Rng(3);
    let mut text = String::new();
    while text.len() < BYTES {
        let level = rng.pick(&["info", "warning", "debug"]);
        let message =
            rng.pick(&["served from the cache", "closed by the peer", "no such page: /café", "moved for good"]);
        _ = write!(text, "time={} level=\"{level}\" message=\"{message}\"", 1_700_000_000 + text.len());
        for _ in 0..rng.below(5) {
            _ = write!(text, " {}={}", rng.pick(&["status", "bytes_sent", "user", "micros"]), rng.below(100_000));
        }
        text.push('\n');
    }
    text
}

/// Lines of one field, where most of the time goes to the parser and little to the scanner.
fn short_records() -> String {
    let mut rng = Rng(4);
    let mut text = String::new();
    while text.len() < BYTES {
        _ = writeln!(text, "{}={}", rng.pick(&["x", "id", "size"]), rng.below(1_000));
    }
    text
}

fn heat(text: &str, _variant: usize) -> Result<Heat<'_>, String> {
    let expected = Log::total().parse(text).map_err(|error| error.to_string())?;
    let is_right = |&total: &Option<u64>| total == Some(expected);

    let mut heat = Heat::new(text.len());
    heat.enter("parse", move || Log::total().parse(text).ok(), is_right)?;
    heat.enter("parse_reader", move || Log::total().parse_reader(text.as_bytes()).ok(), is_right)?;
    Ok(heat)
}
