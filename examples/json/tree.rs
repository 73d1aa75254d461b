//! The tree that the grammar builds.

use std::fmt::{self, Display, Formatter};

/// A JSON value. A string or a key is the checked text between its quotes, with its escapes as written.
///
/// `strings::unescape` gives the text that it stands for.
#[derive(Clone, Debug, PartialEq)]
pub enum Json<'input> {
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A number.
    Num(f64),
    /// A string.
    Str(&'input str),
    /// An array.
    Arr(Vec<Json<'input>>),
    /// An object, with its members in the order written.
    Obj(Vec<(&'input str, Json<'input>)>),
}

/// The value as JSON, on one line. The parser's depth limit bounds this recursion.
impl Display for Json<'_> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let comma = |index: usize| if index == 0 { "" } else { "," };
        match self {
            Json::Null => formatter.write_str("null"),
            Json::Bool(value) => value.fmt(formatter),
            Json::Num(number) => write_number(*number, formatter),
            Json::Str(text) => write_string(text, formatter),
            Json::Arr(items) => {
                formatter.write_str("[")?;
                for (index, item) in items.iter().enumerate() {
                    formatter.write_str(comma(index))?;
                    item.fmt(formatter)?;
                }
                formatter.write_str("]")
            }
            Json::Obj(members) => {
                formatter.write_str("{")?;
                for (index, (key, value)) in members.iter().enumerate() {
                    formatter.write_str(comma(index))?;
                    write_string(key, formatter)?;
                    formatter.write_str(":")?;
                    value.fmt(formatter)?;
                }
                formatter.write_str("}")
            }
        }
    }
}

fn write_string(text: &str, formatter: &mut Formatter<'_>) -> fmt::Result {
    write!(formatter, "\"{text}\"")
}

fn write_number(number: f64, formatter: &mut Formatter<'_>) -> fmt::Result {
    match number.abs() {
        // JSON has no word for infinity, but any reader takes this for it.
        f64::INFINITY => write!(formatter, "{}e999", number.signum()),
        0.0 | 1e-5..1e16 => write!(formatter, "{number}"),
        _ => write!(formatter, "{number:e}"),
    }
}
