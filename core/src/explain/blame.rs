//! The text that an error points at, where that is not just the token that the parser has refused.

use crate::error::excerpt;
use crate::grammar::Tables;
use crate::scanner::Scanner;
use crate::symbol::Symbol;
use crate::text::Source;
use alloc::format;
use alloc::string::String;
use bistack_formats::hints::Sort;
use bistack_formats::ids::{ModeId, PatternId, SymbolId};
use core::ops::Range;

/// How many bytes of stray text are searched for its end.
const SEARCHED: usize = 64;

/// The words for `symbol` after "unexpected": its text, or its label if it has none that can be seen.
pub(super) fn name_of(tables: &Tables, source: &Source<[u8]>, symbol: Symbol) -> String {
    let text = source.text(symbol.span());
    let label = tables.vocabulary.label(symbol.id);
    // Without a scanner, such a label names a whole set of characters.
    let is_of_a_set = tables.vocabulary.symbols_per_word > 1 && !text.is_empty() && !label.starts_with('"');
    if !symbol.made_up && tables.table.is_terminal(symbol.id) && (is_of_a_set || !text.trim_ascii().is_empty()) {
        return format!("`{}`", excerpt(text));
    }
    // A label is written to follow "expected".
    ["a ", "an ", "the "].iter().find_map(|article| label.strip_prefix(article)).unwrap_or(label).into()
}

/// The span and the words for `symbol`, which the last hook has put in. Nobody has written it, so the match of the hook
/// is blamed. The start or end of an indented block is a thing that people know, and stands for itself.
pub(super) fn for_made_up(
    tables: &Tables,
    source: &Source<[u8]>,
    scanner: &Scanner,
    symbol: Symbol,
) -> (Range<usize>, String) {
    let vocabulary = &tables.vocabulary;
    let Range { start, end } = scanner.hook_start..scanner.position;
    let itself = || (symbol.span(), name_of(tables, source, symbol));
    if start >= end || symbol.start != start && symbol.start != end {
        return itself();
    }

    let text = source.text(start..end);
    let [_, last] = scanner.recent;
    let is_blank = text.trim_ascii().is_empty();
    let is_written_token = last.start == start && vocabulary.sort(last.id) != Sort::Layout && !is_blank;
    let is_of_a_block =
        vocabulary.sort(symbol.id) == Sort::Layout && (vocabulary.opens(symbol.id) || vocabulary.closes(symbol.id));
    match text.iter().position(|byte| matches!(byte, b'\n' | b'\r')) {
        _ if is_of_a_block && !is_written_token => itself(),
        Some(at) if !is_written_token => (start + at..start + at + 1, "end of line".into()),
        _ => (start..end, format!("`{}`", excerpt(text))),
    }
}

/// The part of `token` that is at fault, where the contextual scanner has found no token that `is_wanted`, and has
/// taken the longest of all others in `mode`.
///
/// A token for running text matches any stray character, and all the page after it. So it is cut where a blank or a wanted
/// token begins. Any other is cut at the end of its first line.
pub(crate) fn stray_text(
    tables: &Tables,
    source: &Source<[u8]>,
    mode: ModeId,
    token: Symbol,
    is_wanted: &dyn Fn(SymbolId) -> bool,
) -> Range<usize> {
    let vocabulary = &tables.vocabulary;
    let text = source.text(token.span());
    if vocabulary.sort(token.id) != Sort::Value || text.trim_ascii().is_empty() {
        return token.span();
    }
    let matches_at = |text: &[u8], at: usize, is_kind: &dyn Fn(SymbolId) -> bool| {
        let mut allow = |pattern: PatternId| vocabulary.token_of(pattern).is_some_and(is_kind);
        tables.lexicon.longest_where(mode.index(), text, at, true, &mut allow).pattern.is_some()
    };
    let is_in_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii();
    let is_boundary = |at: &usize| !is_in_word(text[at - 1]) || !is_in_word(text[*at]);

    let first_word = (1..text.len()).find(is_boundary).unwrap_or(text.len());
    let length = if matches_at(&text[..first_word], 0, &|kind| kind == token.id) {
        let searched = &text[..text.len().min(SEARCHED)];
        let ends_here = |at: &usize| text[*at].is_ascii_whitespace() || matches_at(searched, *at, is_wanted);
        let otherwise = if searched.len() == text.len() { text.len() } else { first_word };
        (first_word..searched.len()).filter(is_boundary).find(ends_here).unwrap_or(otherwise)
    } else {
        (1..text.len()).find(|&at| matches!(text[at], b'\n' | b'\r')).unwrap_or(text.len())
    };
    token.start..token.start + length
}
