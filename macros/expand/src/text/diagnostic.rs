//! Errors and warnings as data, with lines and columns in place of spans.

use crate::diagnostic::{Place, Problem};
use bistack_automata::util::CollectVec;
use proc_macro2::{LineColumn, Span};
use std::fmt;

/// A place between two characters of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location {
    /// Counted from 1.
    pub line: usize,
    /// In characters, counted from 1.
    pub column: usize,
}

/// An error or a warning about a grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// What is wrong.
    pub message: String,
    /// Where the text that it is about starts.
    pub start: Location,
    /// Where that text ends.
    pub end: Location,
    /// Why it is wrong.
    pub notes: Vec<String>,
    /// What would mend it.
    pub helps: Vec<String>,
    /// Other places that take part, each with a message that says how.
    pub related: Vec<Diagnostic>,
}

/// `problems`, which were found in `text`.
pub fn located(problems: Vec<Problem>, text: &str) -> Vec<Diagnostic> {
    // The span of the macro call is in no text. A problem has it when something is missing at the end.
    let last_line = text.trim_end().rsplit('\n').next().unwrap_or_default();
    let text_end = Location { line: text.trim_end().split('\n').count(), column: last_line.chars().count() + 1 };
    let locate = |span: Span, at: LineColumn| match span.file() == Span::call_site().file() {
        true => text_end,
        false => Location { line: at.line, column: at.column + 1 },
    };
    let plain = |Place { first, last }, message| Diagnostic {
        message,
        start: locate(first, first.start()),
        end: locate(last, last.end()),
        notes: Vec::new(),
        helps: Vec::new(),
        related: Vec::new(),
    };
    let diagnostics = problems.into_iter().map(|Problem { place, message, notes, helps, related, .. }| {
        let related = related.into_iter().map(|(place, message)| plain(place, message)).collect_vec();
        Diagnostic { notes, helps, related, ..plain(place, message) }
    });
    diagnostics.collect_vec()
}

/// `line:column: message`, and then a line for each note, help and related place.
impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}: {}", self.start.line, self.start.column, self.message)?;
        for (label, remarks) in [("note", &self.notes), ("help", &self.helps)] {
            for remark in remarks {
                write!(formatter, "\n  = {label}: {}", remark.replace('\n', "\n          "))?;
            }
        }
        self.related.iter().try_for_each(|related| write!(formatter, "\n{related}"))
    }
}

impl std::error::Error for Diagnostic {}
