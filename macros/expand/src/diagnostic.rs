//! Errors and warnings, and the places in the user's tokens that they point at.

use bistack_automata::util::{CollectVec, Set};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote_spanned;

/// A run of tokens. Stable Rust cannot join spans, so both ends are kept.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// The span of the first token.
    pub first: Span,
    /// That of the last.
    pub last: Span,
}

impl From<Span> for Place {
    fn from(span: Span) -> Self {
        Place { first: span, last: span }
    }
}

impl Place {
    /// The place of `tokens`, or `otherwise` if there are none.
    pub(crate) fn of(tokens: &[TokenTree], otherwise: Span) -> Self {
        let span = |token: Option<&TokenTree>| token.map_or(otherwise, TokenTree::span);
        Place { first: span(tokens.first()), last: span(tokens.last()) }
    }

    pub(crate) fn to(self, end: Place) -> Self {
        Place { first: self.first, last: end.last }
    }

    /// Names its line for a message that points at `other`, and its file if that is another.
    pub(crate) fn line_seen_from(self, other: Place) -> Option<String> {
        let [(line, _), _] = bounds(self.first)?;
        if proc_macro::is_available() && self.first.unwrap().file() != other.first.unwrap().file() {
            return Some(format!("line {line} of {}", self.first.unwrap().file()));
        }
        Some(format!("line {line}"))
    }
}

/// The line and the column at which `span` starts, and those at which it ends, all counted from 1.
///
/// Outside the compiler they are known only with the feature `text`.
pub fn bounds(span: Span) -> Option<[(usize, usize); 2]> {
    if proc_macro::is_available() {
        let (start, end) = (span.unwrap().start(), span.unwrap().end());
        return Some([(start.line(), start.column()), (end.line(), end.column())]);
    }
    #[cfg(feature = "text")]
    return Some([(span.start().line, span.start().column + 1), (span.end().line, span.end().column + 1)]);
    #[cfg(not(feature = "text"))]
    None
}

/// One mistake.
#[derive(Clone, Debug)]
pub struct Problem {
    /// What it is about.
    pub place: Place,
    /// What is wrong.
    pub message: String,
    /// Why it is wrong.
    pub notes: Vec<String>,
    /// What would mend it.
    pub helps: Vec<String>,
    /// Other places that take part, each with what it is.
    pub related: Vec<(Place, String)>,
    /// For a warning, the lint levels of the item that it is about.
    pub(crate) lints: TokenStream,
}

impl Problem {
    pub(crate) fn new(place: impl Into<Place>, message: impl Into<String>) -> Self {
        let (notes, helps, related, lints) = Default::default();
        Problem { place: place.into(), message: message.into(), notes, helps, related, lints }
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.helps.push(help.into());
        self
    }

    pub(crate) fn related(mut self, place: impl Into<Place>, message: impl Into<String>) -> Self {
        self.related.push((place.into(), message.into()));
        self
    }

    /// Points at `argument` of the use `call`, since the rule with parameters is sound with other arguments.
    pub(crate) fn caused_by(mut self, argument: Place, call: &str) -> Self {
        self.message = format!("with this argument of `{call}`, {}", self.message);
        let in_rule = std::mem::replace(&mut self.place, argument);
        self.related(in_rule, "the argument is used here")
    }

    /// Adds the candidate that `name` is most likely a slip for, if any is close.
    pub(crate) fn nearest<'c>(self, name: &str, candidates: impl IntoIterator<Item = &'c str>) -> Self {
        let lower = name.to_lowercase();
        let scored = candidates.into_iter().map(|other| (distance(&lower, &other.to_lowercase()), other));
        match scored.filter(|&(distance, _)| distance <= name.chars().count().max(3) / 3).min() {
            Some((_, nearest)) if nearest != name => self.help(format!("did you mean `{nearest}`?")),
            _ => self,
        }
    }
}

/// The fewest insertions, deletions, changes and swaps of neighbours that make `a` into `b`.
fn distance(a: &str, b: &str) -> usize {
    const LONGEST: usize = 64;
    let [a, b]: [Vec<char>; 2] = [a, b].map(|name| name.chars().take(LONGEST).collect_vec());
    let mut rows: Vec<Vec<usize>> = vec![(0..=b.len()).collect_vec()];
    for i in 1..=a.len() {
        let mut row = vec![i];
        for j in 1..=b.len() {
            let mut best =
                (rows[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1])).min(rows[i - 1][j].min(row[j - 1]) + 1);
            if i > 1 && j > 1 && (a[i - 1], a[i - 2]) == (b[j - 2], b[j - 1]) {
                best = best.min(rows[i - 2][j - 2] + 1);
            }
            row.push(best);
        }
        rows.push(row);
    }
    rows[a.len()][b.len()]
}

/// All that one expansion has to say.
#[derive(Debug, Default)]
pub struct Problems {
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
    /// The lint levels of the struct, which hold for all warnings.
    pub lints: TokenStream,
    /// A rule with parameters is read once for each use, and its mistakes are told once.
    told: Set<String>,
}

impl Problems {
    pub fn error(&mut self, problem: Problem) {
        if self.told.insert(format!("{:?} {}", problem.place, problem.message)) {
            self.errors.push(problem);
        }
    }

    pub fn warn(&mut self, problem: Problem) {
        self.warnings.push(problem);
    }

    /// The value of `result`, or `None` once its error is recorded.
    pub fn take<T>(&mut self, result: Parsed<T>) -> Option<T> {
        result.map_err(|problem| self.error(*problem)).ok()
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Code that makes rustc print the warnings. A stable macro can only warn by using something deprecated.
    pub fn warning_items(&self) -> TokenStream {
        let item = |warning: &Problem| {
            let note = std::iter::once(&warning.message).chain(&warning.helps).cloned().collect_vec().join("; ");
            let name = Ident::new("unused", warning.place.first);
            let (outer, inner) = (&self.lints, &warning.lints);
            quote_spanned! {Span::mixed_site()=>
                #outer
                #inner
                const _: () = { #[deprecated(note = #note)] #[allow(non_upper_case_globals)] const #name: () = (); #name };
            }
        };
        self.warnings.iter().map(item).concatenate()
    }
}

/// A result whose error is for the user.
pub type Parsed<T> = Result<T, Box<Problem>>;

impl<T> From<Problem> for Parsed<T> {
    fn from(problem: Problem) -> Self {
        Err(Box::new(problem))
    }
}

/// `a`, `a or b`, `a, b or c`, each in backticks.
pub fn one_of(names: &[&str]) -> String {
    let quoted = names.iter().map(|name| format!("`{name}`")).collect_vec();
    match quoted.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => quoted.concat(),
    }
}
