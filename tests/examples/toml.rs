//! The `toml` example, on small documents and against the toml crate.

use crate::runner::{accepts, keeps_the_convention, rejects};
use crate::support::random::Random;
use crate::toml_example::document::Document;
use crate::toml_example::grammar::Toml;
use crate::toml_example::value::{Table, Value};

fn parse(text: &str) -> Result<Table<'_>, String> {
    Toml::toml(&mut Document::default()).parse(text).map_err(|error| error.to_string())
}

/// The type and value of a scalar, as they are printed.
fn scalar(spelling: &str) -> String {
    let text = format!("a = {spelling}");
    let printed = parse(&text).unwrap().entries["a"].to_string();
    printed["{\"type\":\"".len()..printed.len() - "\"}".len()].replacen("\",\"value\":\"", " ", 1)
}

#[test]
fn prints_json_with_types() {
    keeps_the_convention("toml", "a = 1\n");
    assert_eq!(
        accepts("toml", "# true\r\n[[a . 'b c']] # \"\nd.true = [true, {}]\n[[a.\"b c\"]]"),
        "{\"a\":{\"b c\":[{\"d\":{\"true\":[{\"type\":\"bool\",\"value\":\"true\"},{}]}},{}]}}\n"
    );
    assert!(rejects("toml", b"\xff\xfea\0=\x001\0").contains("save it as UTF-8"));
    assert!(rejects("toml", "a\u{a0}= 1").contains(r"unexpected `\u{a0}`"));
    assert!(rejects("toml", b"a\0=\x001\0").contains("save it as UTF-8"));
}

#[test]
fn scalars_have_their_values() {
    assert_eq!(scalar("-9_223_372_036_854_775_808"), "integer -9223372036854775808");
    assert_eq!(scalar("0xf_F"), "integer 255");
    assert_eq!(scalar("1_0.5E-1"), "float 1.05");
    assert_eq!(scalar("-nan"), "float nan");
    assert_eq!(scalar("2024-02-29 # a date"), "date-local 2024-02-29");
    assert_eq!(scalar("2024-02-29 07:08-01:30"), "datetime 2024-02-29T07:08:00-01:30");
    assert_eq!(scalar("23:59:60.1234567899"), "time-local 23:59:60.123456789");
    assert_eq!(scalar(r#""\e\x41\U0001F600""#), r"string \u001bA😀");
    assert_eq!(scalar("\"\"\"\r\n\"a\\ \n\n  b\r\n\"\"\"\"\""), r#"string \"ab\n\"\""#);
    assert_eq!(scalar("'''\n\n''\\''''"), r"string \n''\\'");
}

#[test]
fn what_the_syntax_lets_through_is_refused_with_its_place() {
    for (text, message) in [
        ("a = 1\n'a' = 2", "2:1: `a` is already defined, as a value"),
        ("[a.b]\n[a]\n[a]", "3:1: `a` is already defined, as a table"),
        ("a.b = 1\n[a]", "2:1: `a` is already defined, as a table"),
        ("[a.b]\n[a]\nb.c = 1", "3:1: `b` is already defined, as a table"),
        ("a = {}\n[a.b]", "2:1: `a` is already defined, as an inline table"),
        ("a = []\n[[a]]", "2:1: `a` is already defined, as an array"),
        ("a = 2100-02-29", "1:5: there is no day 29 in 2100-02"),
        ("a = 24:00", "1:5: hours go up to 23, minutes to 59 and seconds to 60"),
        ("a = 0x8000000000000000", "1:5: the integer does not fit in 64 bits"),
        ("a = 1e999", "1:5: the float does not fit in 64 bits"),
        ("a = \"\\ud800\"", "1:6: no Unicode character has this code"),
    ] {
        assert_eq!(parse(text).unwrap_err(), message);
    }
}

#[test]
fn length_is_no_depth_and_depth_is_bounded() {
    assert!(parse(&format!("a = [{}]", "1,".repeat(20_000))).is_ok());
    assert!(rejects("toml", format!("{}a = 1", "a.".repeat(20_000))).contains("deep"));
    assert!(rejects("toml", format!("a = {}1{}", "{a.a.a.a = ".repeat(500), "}".repeat(500))).contains("deep"));
    assert!(rejects("toml", format!("a = {}", "[".repeat(20_000))).contains("deep"));
}

#[test]
fn agrees_with_the_toml_crate_on_random_documents_and_broken_copies() {
    let mut random = Random::new(13);
    let mut accepted = 0;
    for _ in 0..4_000 {
        let lines: Vec<_> = (0..=random.below(3)).map(|_| random_line(&mut random)).collect();
        let mut text = lines.join("\n");
        if !text.is_empty() && random.below(3) == 0 {
            let at = random.below(text.len());
            text.replace_range(at..=at, random.pick(&["", "", " ", "\n", "\"", "'", ".", "0", "_", ",", "\x7f"]));
        }

        let ours = parse(&text).ok().map(|table| as_theirs(Value::Table(table)));
        let theirs = text.parse().ok().map(::toml::Value::Table);
        assert_eq!(ours, theirs, "{text}");
        accepted += usize::from(ours.is_some());
    }
    assert!((1_000..3_500).contains(&accepted), "{accepted}");
}

fn random_line(random: &mut Random) -> String {
    match random.below(7) {
        0 => format!("[{}]", random_key(random)),
        1 => format!("[[ {} ]] # [", random_key(random)),
        2 => random.pick(&["", " \t", "# true"]).to_owned(),
        _ => random_pair(random),
    }
}

fn random_pair(random: &mut Random) -> String {
    format!("{}{}{}", random_key(random), random.pick(&["=", " = "]), random_value(random))
}

fn random_key(random: &mut Random) -> String {
    let parts: Vec<_> = (0..=random.below(2)).map(|_| random.pick(&["a", "'a'", "b", "\"\\x62\"", "1"])).collect();
    parts.join(random.pick(&[".", " . "]))
}

fn random_value(random: &mut Random) -> String {
    let list = |random: &mut Random, item: fn(&mut Random) -> String| {
        let items: Vec<_> = (0..random.below(3)).map(|_| item(random)).collect();
        items.join(random.pick(&[",", " , ", ", # ,\n"])) + random.pick(&["", "", ",", "\n"])
    };
    match random.below(7) {
        0 => format!("[{}]", list(random, random_value)),
        1 => format!("{{{}}}", list(random, random_pair)),
        2 => {
            random.pick(&["true", "false", "-0", "+1_0", "0xa_B", "0o17", "0b10", "1.5", "-1e-0_2", "+inf"]).to_owned()
        }
        3 => random.pick(&["2000-02-29", "1999-12-31 23:59:58", "2001-01-01t01:02:03.5+04:30", "10:20:30"]).to_owned(),
        _ => {
            let quote = random.pick(&["'", "\"", "'''", "\"\"\""]);
            let pieces = ["a", "a", " ", "#", "\"", "'", "\n", "\\n", "\\\\", "\\\n ", "\\u00e9"];
            let body: String = (0..random.below(4)).map(|_| random.pick(&pieces)).collect();
            format!("{quote}{body}{quote}")
        }
    }
}

fn as_theirs(value: Value) -> ::toml::Value {
    let moment = |spelling: String| ::toml::Value::Datetime(spelling.parse().unwrap());
    match value {
        Value::String(text) => text.into_owned().into(),
        Value::Integer(number) => number.into(),
        Value::Float(number) => number.into(),
        Value::Boolean(truth) => truth.into(),
        Value::OffsetDateTime(date, time, offset) => moment(format!("{date}T{time}{offset}")),
        Value::LocalDateTime(date, time) => moment(format!("{date}T{time}")),
        Value::LocalDate(date) => moment(date.to_string()),
        Value::LocalTime(time) => moment(time.to_string()),
        Value::Array(items) => items.into_iter().map(as_theirs).collect::<Vec<_>>().into(),
        Value::Tables(tables) => as_theirs(Value::Array(tables.into_iter().map(Value::Table).collect())),
        Value::Table(table) => {
            let entries = table.entries.into_iter().map(|(name, value)| (name.into_owned(), as_theirs(value)));
            ::toml::Value::Table(entries.collect())
        }
    }
}
