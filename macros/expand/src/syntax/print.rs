//! Patterns as text, for messages and for comparing them. Bindings and actions are left out.

use super::{Alternative, Expr, ExprKind};
use bistack_automata::util::CollectVec;
use std::fmt::{self, Display, Formatter};

/// A unit as it would stand between `quote`s.
pub fn spell_unit(unit: u32, quote: char, bytes: bool) -> String {
    match char::from_u32(unit) {
        Some(character @ ('"' | '\'')) if character != quote => character.to_string(),
        Some(character) if !bytes || character.is_ascii() => character.escape_debug().to_string(),
        _ => format!("\\x{unit:02x}"),
    }
}

/// A literal in double quotes.
pub fn quoted(units: &[u32], bytes: bool) -> String {
    format!("\"{}\"", units.iter().map(|&unit| spell_unit(unit, '"', bytes)).concatenate::<String>())
}

/// Displays a sequence of patterns.
pub struct Spelled<'e>(pub &'e [Expr]);

impl Display for Spelled<'_> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() { formatter.write_str("()") } else { join(self.0, " ", formatter) }
    }
}

fn join(items: &[impl Display], joint: &str, formatter: &mut Formatter<'_>) -> fmt::Result {
    items
        .iter()
        .enumerate()
        .try_for_each(|(index, item)| write!(formatter, "{}{item}", if index > 0 { joint } else { "" }))
}

impl Display for Alternative {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        Spelled(&self.parts).fmt(formatter)?;
        if self.lookahead.is_empty() { Ok(()) } else { write!(formatter, " &{}", Spelled(&self.lookahead)) }
    }
}

impl Display for Expr {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match &self.kind {
            ExprKind::Literal { units, .. } => formatter.write_str(&quoted(units, false)),
            ExprKind::Range(low, high) => {
                write!(formatter, "'{}'..='{}'", spell_unit(*low, '\'', false), spell_unit(*high, '\'', false))
            }
            ExprKind::Name(name, arguments) if arguments.is_empty() => name.fmt(formatter),
            ExprKind::Name(name, arguments) => {
                write!(formatter, "{name}<")?;
                join(arguments, ", ", formatter)?;
                formatter.write_str(">")
            }
            ExprKind::Nocase(units) => write!(formatter, "nocase!({})", quoted(units, false)),
            ExprKind::Regex(regex) => write!(formatter, "regex!({regex:?})"),
            ExprKind::Unicode(property) => write!(formatter, "unicode!({property})"),
            ExprKind::Group(branches) if branches.len() == 1 && branches[0].parts.is_empty() => {
                formatter.write_str("()")
            }
            ExprKind::Group(branches) => {
                formatter.write_str("(")?;
                join(branches, " | ", formatter)?;
                formatter.write_str(")")
            }
            ExprKind::Repeat(repeat) => {
                formatter.write_str(if repeat.is_lazy { "lazy!(" } else { "" })?;
                repeat.item.fmt(formatter)?;
                match (&repeat.separator, repeat.min, repeat.max) {
                    (Some(separator), 0, _) => write!(formatter, " ** {separator}"),
                    (Some(separator), ..) => write!(formatter, " ++ {separator}"),
                    _ if repeat.is_option => formatter.write_str("?"),
                    (_, 0, None) => formatter.write_str("*"),
                    (_, 1, None) => formatter.write_str("+"),
                    (_, min, None) => write!(formatter, "{{{min},}}"),
                    (_, min, Some(max)) if min == max => write!(formatter, "{{{min}}}"),
                    (_, min, Some(max)) => write!(formatter, "{{{min},{max}}}"),
                }?;
                formatter.write_str(if repeat.is_lazy { ")" } else { "" })
            }
            ExprKind::Difference(sides) => write!(formatter, "{} - {}", sides[0], sides[1]),
            ExprKind::Lookahead { is_negated: true, inner } => write!(formatter, "!{inner}"),
            ExprKind::Lookahead { inner, .. } => write!(formatter, "peek!({inner})"),
            ExprKind::Bind { inner, .. } | ExprKind::Capture(_, inner) => inner.fmt(formatter),
        }
    }
}
