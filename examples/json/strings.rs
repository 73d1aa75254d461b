//! The real text of a string.
//!
//! The tree keeps each string as it is written, which costs no copy. A program decodes those that it reads.

use super::tree::Json;
use std::borrow::Cow;

/// The text that `written` stands for, which is a string or a key of the tree.
///
/// JSON allows half of a surrogate pair, and Rust's strings do not. Such a half becomes U+FFFD.
pub fn unescape(written: &str) -> Cow<'_, str> {
    if !written.contains('\\') {
        return Cow::Borrowed(written);
    }

    let mut text = String::with_capacity(written.len());
    let mut rest = written;
    while let Some(backslash) = rest.find('\\') {
        text.push_str(&rest[..backslash]);
        rest = &rest[backslash..];
        // A pair is two escapes in a row, so the whole run is decoded as one.
        let units = std::iter::from_fn(|| take_escape(&mut rest));
        text.extend(char::decode_utf16(units).map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER)));
        // Text from elsewhere may have a backslash that begins no escape.
        if let Some(after) = rest.strip_prefix('\\') {
            text.push('\\');
            rest = after;
        }
    }
    Cow::Owned(text + rest)
}

/// Takes an escape off the front of `rest`, and gives its UTF-16 unit.
fn take_escape(rest: &mut &str) -> Option<u16> {
    let (unit, length) = match rest.strip_prefix('\\')?.bytes().next()? {
        b'u' => (u16::from_str_radix(rest.get(2..6)?, 16).ok()?, 6),
        b'b' => (0x08, 2),
        b'f' => (0x0c, 2),
        b'n' => (0x0a, 2),
        b'r' => (0x0d, 2),
        b't' => (0x09, 2),
        plain @ (b'"' | b'\\' | b'/') => (plain.into(), 2),
        _ => return None,
    };
    *rest = &rest[length..];
    Some(unit)
}

/// Appends the text of each key and string in `value`, in the order written.
pub fn collect<'input>(value: &Json<'input>, texts: &mut Vec<Cow<'input, str>>) {
    match value {
        Json::Null | Json::Bool(_) | Json::Num(_) => {}
        Json::Str(written) => texts.push(unescape(written)),
        Json::Arr(items) => items.iter().for_each(|item| collect(item, texts)),
        Json::Obj(members) => {
            for (key, member) in members {
                texts.push(unescape(key));
                collect(member, texts);
            }
        }
    }
}
