//! From the syntax of the regex crate to a pattern over characters.

use super::{CharSet, Text, sequence, utf8};
use crate::pattern::{Pattern, Repeat};
use regex_syntax::hir::{Class, Hir, HirKind};

/// How deep a regex may nest, as the functions on patterns recurse.
const NESTING_LIMIT: u32 = 100;

/// Reads a regex in the syntax of the `regex` crate. For bytes, Unicode is off unless `(?u)` turns it on.
///
/// One with a lazy repetition is put in a lazy repetition of one round, which marks how far the order of its choices holds.
///
/// # Errors
///
/// One line on bad syntax, or on what a longest match cannot honour: anchors and look-around.
pub fn regex(source: &str, bytes: bool) -> Result<Text, String> {
    let mut parser = regex_syntax::ParserBuilder::new().nest_limit(NESTING_LIMIT).unicode(!bytes).utf8(!bytes).build();
    match parser.parse(source) {
        Ok(hir) => lower(&hir, bytes).map(|item| match has_lazy(&item) {
            true => Pattern::Repeat(Box::new(Repeat { item, separator: None, min: 1, max: Some(1), is_lazy: true })),
            false => item,
        }),
        Err(regex_syntax::Error::Parse(error)) => Err(error.kind().to_string()),
        Err(regex_syntax::Error::Translate(error)) => Err(error.kind().to_string()),
        Err(_) => Err("invalid regex".into()),
    }
}

fn lower(hir: &Hir, bytes: bool) -> Result<Text, String> {
    let all = |parts: &[Hir]| parts.iter().map(|part| lower(part, bytes)).collect::<Result<Vec<_>, _>>();
    Ok(match hir.kind() {
        HirKind::Empty => Pattern::EMPTY,
        HirKind::Literal(literal) if bytes => sequence(literal.0.iter().map(|&byte| (byte.into(), byte.into()))),
        HirKind::Literal(literal) => {
            sequence(String::from_utf8_lossy(&literal.0).chars().map(|char| (char.into(), char.into())))
        }
        HirKind::Class(Class::Unicode(class)) if bytes => utf8(&CharSet::of_class(class)),
        HirKind::Class(Class::Unicode(class)) => Pattern::Leaf(CharSet::of_class(class)),
        HirKind::Class(Class::Bytes(class)) => {
            Pattern::Leaf(CharSet::of_ascending(class.iter().map(|range| (range.start().into(), range.end().into()))))
        }
        HirKind::Look(_) => return Err("anchors and word boundaries are not supported".into()),
        HirKind::Repetition(repetition) => {
            let item = lower(&repetition.sub, bytes)?;
            let (min, max) = (repetition.min as usize, repetition.max.map(|max| max as usize));
            Pattern::Repeat(Box::new(Repeat { item, separator: None, min, max, is_lazy: !repetition.greedy }))
        }
        HirKind::Capture(capture) => lower(&capture.sub, bytes)?,
        HirKind::Concat(parts) => Pattern::Sequence(all(parts)?),
        HirKind::Alternation(branches) => Pattern::Choice(all(branches)?),
    })
}

/// Whether there is a lazy repetition anywhere in `text`.
pub fn has_lazy(text: &Text) -> bool {
    match text {
        Pattern::Leaf(_) | Pattern::Mark(_) => false,
        Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter().any(has_lazy),
        Pattern::Repeat(repeat) => repeat.is_lazy || has_lazy(&repeat.item) || repeat.separator.iter().any(has_lazy),
    }
}
