//! An error with the line that it is on.

use super::Error;
use super::message::{Message, push_visibly};
use crate::text::{AsBytes, BOM, Position};
use alloc::format;
use alloc::string::{String, ToString};
use core::fmt::Display;
use core::ops::Range;
use unicode_width::UnicodeWidthStr;

/// The most characters shown before the span, in it, and after it.
const SHOWN: usize = 50;
const TAB: &str = "    ";

impl<E: Display> Error<E> {
    /// The error with the line of `source` that it is on and carets under its span. `name` names the file.
    ///
    /// The line of what it [leaves open](Error::opened_at) comes before. A long line is cut to the part around the span. Control characters are written as escapes.
    pub fn render(&self, name: impl Display, source: impl AsBytes) -> String {
        let source = source.to_byte_slice();
        let place = |line: usize, column: usize| visible(&format!("{name}:{line}:{column}"));
        let opener = self.opened_at().filter(|opener| opener.start < self.span().start && opener.end <= source.len());
        let opener = opener.map(|span| (Position::START.after(&source[..span.start]), span));
        let width = self.line().max(opener.as_ref().map_or(0, |(at, _)| at.line)).to_string().len();
        let gutter = " ".repeat(width);

        let mut rendered = format!("error: {}\n", visible(&Message(self).to_string()));
        rendered += &format!("{gutter}--> {}\n{gutter} |\n", place(self.line(), self.column()));
        if let Some((Position { line, .. }, span)) = opener {
            let [text, marks] = snippet(source, span, "-");
            rendered += &format!("{line:width$} |{text}\n{gutter} | {marks} opened here\n");
        }
        let [text, marks] = snippet(source, self.span(), "^");
        rendered + &format!("{:width$} |{text}\n{gutter} | {marks}", self.line())
    }
}

/// The line that `span` starts on, after a space, and the `mark`s that stand under the span.
fn snippet(source: &[u8], span: Range<usize>, mark: &str) -> [String; 2] {
    let (before, rest) = source.split_at(span.start.min(source.len()));
    let before = before.strip_prefix(BOM).unwrap_or(before);
    // The two halves of a CRLF are one line end, on the line before them.
    let before = if rest.starts_with(b"\n") { before.strip_suffix(b"\r").unwrap_or(before) } else { before };
    let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
    // No character is longer than four bytes, so more than this is never shown.
    let reach = 4 * (SHOWN + 2);
    let before = before[before.len().saturating_sub(reach)..].rsplit(is_break).next().unwrap_or_default();
    let rest = rest[..rest.len().min(2 * reach)].split(is_break).next().unwrap_or_default();
    let (marked, after) = rest.split_at(span.len().min(rest.len()));

    let before = String::from_utf8_lossy(before);
    let before = match before.char_indices().nth_back(SHOWN) {
        Some((cut, dropped)) => visible(&["…", &before[cut + dropped.len_utf8()..]].concat()),
        None => visible(&before),
    };
    let (marked, is_cut) = start_of(marked);
    let after = if is_cut { String::new() } else { start_of(after).0 };

    let marks = " ".repeat(before.width()) + &mark.repeat(marked.width().max(1));
    [format!(" {before}{marked}{after}").trim_end().into(), marks]
}

/// What is shown of `text`, and whether that is not all.
fn start_of(text: &[u8]) -> (String, bool) {
    let text = String::from_utf8_lossy(text);
    match text.char_indices().nth(SHOWN) {
        Some((cut, _)) => (visible(&text[..cut]) + "…", true),
        None => (visible(&text), false),
    }
}

fn visible(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        if character == '\t' { shown.push_str(TAB) } else { push_visibly(&mut shown, character) }
    }
    shown
}
