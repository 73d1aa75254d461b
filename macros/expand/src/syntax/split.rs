//! Cutting tokens into items, so that a mistake in one leaves the others readable.

use super::Cursor;
use super::header::{attributes, visibility};
use crate::diagnostic::{Problem, Problems, bounds};
use proc_macro2::{Delimiter, TokenTree};

/// The next item, without its `;`.
pub fn next_item<'t>(cursor: &mut Cursor<'t>, problems: &mut Problems) -> Option<Cursor<'t>> {
    while cursor.eat(";") {}
    if cursor.is_empty() {
        return None;
    }
    let body = after_prefix(*cursor);
    let before_block = [("precedence", 1), ("mode", 2)].into_iter().find(|&(word, length)| {
        body.is_word(word)
            && body.ahead(length - 1).is_name()
            && body.ahead(length).peek_group(Delimiter::Brace).is_some()
    });
    if let Some((_, length)) = before_block {
        return Some(cursor.take(cursor.rest.len() - body.rest.len() + length + 1));
    }
    let mut rest = *cursor;
    let mut item = rest.take_until(|at| at.is(";"));
    let second = second_item(item);
    if second.is_some() || rest.is_empty() {
        item = cursor.take(second.unwrap_or(item.rest.len()));
        item.end = item.place().last;
        problems.error(Problem::new(item.end, "expected `;` after this"));
    } else {
        *cursor = rest;
    }
    Some(item)
}

fn after_prefix(mut cursor: Cursor) -> Cursor {
    _ = attributes(&mut cursor);
    visibility(&mut cursor);
    cursor
}

/// Where a second item begins in `item`, if a `;` was left out at the end of a line.
fn second_item(item: Cursor) -> Option<usize> {
    let body = after_prefix(item);
    let is_keyword = |word: &&str| body.is_word(word) && !body.ahead(1).is("<") && !body.ahead(1).is(":");
    let has_no_arrow = ["struct", "enum", "mod", "class", "skip", "type", "reserve", "use"].iter().any(is_keyword);
    let from = if has_no_arrow { 1 } else { body.find(|at| at.is("<-"))? + 3 };
    let from = from + item.rest.len() - body.rest.len();
    let arrow = item.ahead(from).find(|at| at.is("<-")).map(|count| from + count);
    let is_unmistakable = |at: Cursor| {
        at.is_word("precedence")
            && at.ahead(1).peek_group(Delimiter::Brace).is_some_and(|block| block.to_string().contains(';'))
    };
    let starts_line = |index: &usize| is_on_new_line(&item.rest[*index - 1], &item.rest[*index]);
    let block = item
        .ahead(from)
        .find(is_unmistakable)
        .map(|count| from + count)
        .filter(|&block| arrow.is_none_or(|arrow| block < arrow));
    let mut start = block.or_else(|| (from..arrow?).rfind(starts_line))?;
    while start >= from + 2 && item.ahead(start - 2).is("#") {
        start -= 2;
    }
    Some(start)
}

/// Whether `token` starts on a later line than `before` ends on.
fn is_on_new_line(before: &TokenTree, token: &TokenTree) -> bool {
    match (bounds(before.span()), bounds(token.span())) {
        (Some([_, (end, _)]), Some([(start, _), _])) => start > end,
        _ => false,
    }
}
