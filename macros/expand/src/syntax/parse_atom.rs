//! Reading the smallest parts of patterns: literals, ranges and counts.

use super::parse_expr::{ExprParser, MACROS};
use super::{Cursor, ExprKind};
use crate::diagnostic::{Parsed, Problem, bounds};
use bistack_automata::util::CollectVec;
use proc_macro2::{Delimiter, Group};
use syn::Lit;

impl ExprParser<'_> {
    pub(super) fn literal_or_range(&mut self, cursor: &mut Cursor) -> Parsed<ExprKind> {
        let start = *cursor;
        let (units, is_char) = self.literal(cursor)?;
        if cursor.is("..") && !cursor.is("..=") {
            return cursor.expected("`..=`").note("a range of characters includes its end").into();
        } else if !cursor.eat("..=") {
            return Ok(ExprKind::Literal { units, is_char });
        }
        let (last, _) = self.literal(cursor)?;
        let range = |message| Problem::new(cursor.since(start), message);
        match (&*units, &*last) {
            (&[low], &[high]) if low <= high => Ok(ExprKind::Range(low, high)),
            (&[_], &[_]) => {
                let (low, high) = (&start.rest[0], &start.rest[4]);
                range("this range is reversed, so it is empty").help(format!("write `{high}..={low}`")).into()
            }
            _ if self.bytes => range("each end of a range must be one byte").help(r"write a byte as `b'\xe9'`").into(),
            _ => range("each end of a range must be one character").into(),
        }
    }

    /// The units of a literal, and whether it is in single quotes.
    pub(super) fn literal(&mut self, cursor: &mut Cursor) -> Parsed<(Vec<u32>, bool)> {
        let span = cursor.span();
        let (bytes, is_char, is_text) = match cursor.literal() {
            Some(Lit::Str(text)) => (text.value().into_bytes(), false, true),
            Some(Lit::Char(character)) => (character.value().to_string().into_bytes(), true, true),
            Some(Lit::ByteStr(bytes)) => (bytes.value(), false, false),
            Some(Lit::Byte(byte)) => (vec![byte.value()], true, false),
            _ => return Problem::new(span, "expected a string or a character").help("put text in quotes").into(),
        };
        if bytes.is_empty() {
            Problem::new(span, "a literal cannot be empty").help("the empty pattern is written `()`").into()
        } else if self.bytes {
            Ok((bytes.into_iter().map(u32::from).collect_vec(), is_char))
        } else if is_text || bytes.is_ascii() {
            Ok((String::from_utf8_lossy(&bytes).chars().map(u32::from).collect_vec(), is_char))
        } else {
            Problem::new(span, "this byte is not text").help("put `#[bytes]` on the struct to parse bytes").into()
        }
    }
}

/// Whether the name at `cursor` calls a macro. Otherwise a `!` after it begins a lookahead, as in `Name !"("`.
pub(super) fn is_call(cursor: Cursor) -> bool {
    let mark = cursor.ahead(1);
    if !mark.is("!") {
        return false;
    }
    let is_known = MACROS.iter().any(|name| cursor.is_word(name));
    let has_brackets = mark.ahead(1).peek_group(Delimiter::Parenthesis).is_some();
    let touches =
        matches!((bounds(cursor.span()), bounds(mark.span())), (Some([_, end]), Some([start, _])) if end == start);
    is_known && has_brackets || touches && (is_known || has_brackets)
}

/// `{n}`, `{min,}` or `{min,max}`.
pub(super) fn count(group: &Group) -> Parsed<(usize, Option<usize>)> {
    let bounds = Cursor::inside(group, |inside| {
        let min = inside.number()?;
        Ok((min, if !inside.eat(",") { Some(min) } else { (!inside.is_empty()).then(|| inside.number()).transpose()? }))
    });
    match bounds {
        Ok((min, Some(max))) if min > max => {
            Problem::new(group.span(), "this count is reversed").help(format!("write `{{{max},{min}}}`")).into()
        }
        Ok((_, Some(0))) => Problem::new(group.span(), "this count allows no repetition at all").into(),
        Ok(bounds) => Ok(bounds),
        Err(_) => Problem::new(group.span(), "expected a count such as `{4}` or `{1,3}`")
            .help("an action is written `=> { .. }`")
            .into(),
    }
}

/// The error for what cannot begin a pattern, with help for those who come from other tools.
pub(super) fn not_a_pattern(cursor: &Cursor) -> Problem {
    let problem = cursor.expected("a pattern");
    let hints = [
        ("/", "alternatives are separated by `|`"),
        ("~", "a sequence needs no operator between its parts"),
        ("!", "`!x` stands in a sequence; to say that `x` does come next, write `peek!(x)`"),
        ("<", "a binding is written `name:pattern`"),
        ("$", "the matched text is `text!(..)`"),
        ("'", "a character literal holds one character; text goes in double quotes"),
        (".", "any one character is `ANY`"),
    ];
    match hints.iter().find(|hint| cursor.is(hint.0)) {
        Some(hint) => problem.help(hint.1),
        None if cursor.peek_group(Delimiter::Bracket).is_some() => {
            problem.help("an option is written `x?`, and a set of characters `('a'..='z' | '_')`")
        }
        None => problem,
    }
}
