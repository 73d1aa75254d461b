//! The values of a TOML document, and how they print as JSON.

use super::scalars::{Date, Offset, Time};
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter, Write};

/// A string, which is a slice of the input unless it had escapes.
pub type Text<'a> = Cow<'a, str>;

/// The parts of a dotted key. There is at least one.
pub type Key<'a> = Vec<Text<'a>>;

#[derive(Debug)]
pub enum Value<'a> {
    String(Text<'a>),
    Integer(i64),
    Float(f64),
    Boolean(bool),
    OffsetDateTime(Date, Time, Offset),
    LocalDateTime(Date, Time),
    LocalDate(Date),
    LocalTime(Time),
    Array(Vec<Value<'a>>),
    Table(Table<'a>),
    /// What `[[headers]]` make. Unlike an `Array`, it can be added to.
    Tables(Vec<Table<'a>>),
}

#[derive(Debug, Default)]
pub struct Table<'a> {
    pub entries: BTreeMap<Text<'a>, Value<'a>>,
    pub origin: Origin,
}

/// What made a table, which decides what may still be added to it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Origin {
    /// It is only on the way to the table of a header, as `a` is in `[a.b]`.
    #[default]
    Implied,
    Header,
    DottedKey,
    /// It is written in braces, and its values nest `height` deep.
    Inline {
        height: usize,
    },
}

/// JSON in which each scalar is an object with its `type` and its `value`, as the toml-test suite reads it.
impl Display for Value<'_> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Value::String(text) => write_scalar("string", text, formatter),
            Value::Integer(number) => write_scalar("integer", &number.to_string(), formatter),
            Value::Float(number) => write_scalar("float", &format!("{number:?}").to_lowercase(), formatter),
            Value::Boolean(truth) => write_scalar("bool", &truth.to_string(), formatter),
            Value::OffsetDateTime(date, time, offset) => {
                write_scalar("datetime", &format!("{date}T{time}{offset}"), formatter)
            }
            Value::LocalDateTime(date, time) => write_scalar("datetime-local", &format!("{date}T{time}"), formatter),
            Value::LocalDate(date) => write_scalar("date-local", &date.to_string(), formatter),
            Value::LocalTime(time) => write_scalar("time-local", &time.to_string(), formatter),
            Value::Array(items) => write_array(items, formatter),
            Value::Table(table) => table.fmt(formatter),
            Value::Tables(tables) => write_array(tables, formatter),
        }
    }
}

impl Display for Table<'_> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_char('{')?;
        for (index, (name, value)) in self.entries.iter().enumerate() {
            formatter.write_str(if index == 0 { "" } else { "," })?;
            write_string(name, formatter)?;
            formatter.write_char(':')?;
            value.fmt(formatter)?;
        }
        formatter.write_char('}')
    }
}

fn write_array(items: &[impl Display], formatter: &mut Formatter<'_>) -> fmt::Result {
    formatter.write_char('[')?;
    for (index, item) in items.iter().enumerate() {
        formatter.write_str(if index == 0 { "" } else { "," })?;
        item.fmt(formatter)?;
    }
    formatter.write_char(']')
}

fn write_scalar(kind: &str, spelling: &str, formatter: &mut Formatter<'_>) -> fmt::Result {
    write!(formatter, r#"{{"type":"{kind}","value":"#)?;
    write_string(spelling, formatter)?;
    formatter.write_char('}')
}

fn write_string(text: &str, formatter: &mut Formatter<'_>) -> fmt::Result {
    formatter.write_char('"')?;
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\t' => write!(formatter, "{}", character.escape_default())?,
            _ if character.is_control() => write!(formatter, "\\u{:04x}", u32::from(character))?,
            _ => formatter.write_char(character)?,
        }
    }
    formatter.write_char('"')
}
