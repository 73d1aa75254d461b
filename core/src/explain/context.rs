//! The kind of an error, and what could have come in place of the text at fault.

use crate::error::{Details, Error, ErrorKind, excerpt};
use crate::grammar::Tables;
use crate::parser::ChartParser;
use crate::parser::{Driver, Halt, Outcome, Probe};
use crate::scanner::{Fault, ParserQuery, Scanner};
use crate::symbol::Symbol;
use crate::text::Source;
use alloc::format;
use alloc::vec::Vec;
use bistack_formats::hints::Sort;
use bistack_formats::ids::{ModeId, SymbolId};
use bistack_formats::table::Action;
use core::ops::Range;

/// Why a parse stopped.
pub(crate) type Stop<E> = Halt<Fault<E>>;

/// All that is known when a parse stops.
pub(crate) struct ErrorContext<'s> {
    pub tables: &'static Tables<'static>,
    pub source: Source<'s, [u8]>,
    /// Absent where the tokens come from another lexer.
    pub scanner: Option<&'s Scanner>,
    /// Absent where there is only a scanner.
    pub parser: Option<ParserBefore<'s>>,
}

/// The parser, just before the text at fault.
#[allow(clippy::large_enum_variant, reason = "there is one for each error, and it is never stored")]
pub(crate) enum ParserBefore<'p> {
    Stack(Probe<'p>),
    Chart(&'p ChartParser<'p>),
}

impl ErrorContext<'_> {
    #[cold]
    pub fn explain<E>(self, stop: Stop<E>, max_depth: usize, driver: Option<&Driver>) -> Error<E> {
        let end = self.source.end();
        let (kind, mut details) = match stop {
            Halt::Failed(Fault::Failed(failure)) => (ErrorKind::Action(failure.error), self.at(failure.span)),
            Halt::Unexpected(symbol) if symbol.id == SymbolId::EOI => {
                (ErrorKind::UnexpectedEnd, self.unexpected(symbol))
            }
            Halt::Unexpected(symbol) => (ErrorKind::UnexpectedToken, self.unexpected(symbol)),
            Halt::TooDeep(symbol) => (ErrorKind::TooDeep { limit: max_depth }, self.at(symbol.span())),
            Halt::Ambiguous => (ErrorKind::Ambiguous, self.at(end..end)),
            Halt::OutOfSteps(rule) => {
                let limit = driver.map_or(0, |driver| driver.budget().allowed());
                let top = driver.and_then(|driver| driver.symbols().last());
                (
                    ErrorKind::OutOfSteps { limit, rule: self.tables.vocabulary.rule(rule) },
                    self.at(top.map_or(0..0, Symbol::span)),
                )
            }
            Halt::Failed(Fault::NoMatch(span)) => (ErrorKind::InvalidToken, self.invalid(span)),
            Halt::Failed(Fault::Unterminated(start)) => {
                let details = Details { is_incomplete: true, expected: Vec::new(), ..self.invalid(start..end) };
                (ErrorKind::InvalidToken, details)
            }
            Halt::Failed(Fault::Unclosed) => (ErrorKind::UnexpectedEnd, self.unclosed()),
        };
        details.lacks_scanner = self.scanner.is_some() && self.tables.vocabulary.needs.foreign;
        Error::new(kind, details)
    }

    fn mode(&self) -> ModeId {
        self.scanner.map(|scanner| scanner.mode().0).unwrap_or_default()
    }

    fn at(&self, span: Range<usize>) -> Details {
        Details::at(span.clone(), self.source.position(span.start))
    }

    fn unexpected(&self, symbol: Symbol) -> Details {
        let mut details = self.wanting_instead_of(symbol.span(), Some(symbol.id));
        if symbol.made_up {
            // A hook has put it in. More input could only have kept the hook of the end from doing so.
            details.is_incomplete = self.scanner.is_some_and(|scanner| scanner.has_ended);
        }
        details.is_incomplete |= symbol.id == SymbolId::EOI;
        let text = self.source.text(symbol.span());
        let has_text = !symbol.made_up && self.tables.table.is_terminal(symbol.id) && !text.trim_ascii().is_empty();
        details.found = if has_text {
            format!("`{}`", excerpt(text))
        } else {
            without_article(self.tables.vocabulary.label(symbol.id)).into()
        };
        details
    }

    fn invalid(&self, span: Range<usize>) -> Details {
        Details { found: format!("`{}`", excerpt(self.source.text(span.clone()))), ..self.wanting(span) }
    }

    fn unclosed(&self) -> Details {
        let (tables, end) = (self.tables, self.source.end());
        let mut details = Details { is_incomplete: true, ..self.wanting(end..end) };
        let closers = tables.vocabulary.list(tables.vocabulary.closers.get(self.mode().index()));
        let closers: Vec<&str> = closers.map(|name| tables.vocabulary.string(name)).collect();
        // Where the parser knows of no closer, the mode holds skips, and what the parser wants cannot come yet.
        if !closers.iter().any(|closer| details.expected.contains(closer)) {
            details.expected = closers;
        }
        details
    }

    /// The details for text at `span` that the parser cannot use.
    fn wanting(&self, span: Range<usize>) -> Details {
        self.wanting_instead_of(span, None)
    }

    /// The same, where that text may be a token of kind `found`.
    fn wanting_instead_of(&self, span: Range<usize>, found: Option<SymbolId>) -> Details {
        let (tables, mut details) = (self.tables, self.at(span.clone()));
        let outcomes = self.parser.as_ref().map(|parser| parser.outcomes(tables));
        details.expected =
            self.parser.iter().zip(&outcomes).flat_map(|(parser, all)| names(tables, parser, all)).collect();
        let is_wanted = |token: SymbolId| outcomes.as_ref().is_none_or(|all| all[token.index()] != Outcome::Rejected);

        let vocabulary = &tables.vocabulary;
        let word = found.filter(|&kind| vocabulary.sort(kind) == Sort::Value).map(|_| self.source.text(span.clone()));
        for token in (0..tables.table.terminals).map(SymbolId::new).filter(|&token| is_wanted(token)) {
            let sort = vocabulary.sort(token);
            let is_closer = vocabulary.closes(token) && !vocabulary.opens(token);
            if is_closer || sort == Sort::Layout && !vocabulary.opens(token) {
                details.closers.push(vocabulary.label(token));
            }
            if let Some(word) = word.filter(|word| details.misspelling.is_none() && vocabulary.is_misspelt(word, token))
            {
                details.suggest(word, vocabulary, token);
            }
        }

        let mut recent = self.scanner.iter().flat_map(|scanner| &scanner.recent);
        let at_fault = recent.clone().find(|token| token.start == span.start);
        details.is_incomplete = self.can_grow(span.start, at_fault.map_or(self.mode(), |token| token.mode), &is_wanted);
        // The scanner may have backed up out of a longer token that the input cuts short, as in `1.` or `/* `.
        if let Some(before) = recent.rfind(|token| token.start < span.start) {
            details.is_incomplete |= self.can_grow(before.start, before.mode, &|token| token == before.id);
        }
        details
    }

    /// Whether all the input from `start` on is the beginning of a skip or of a token that `is_wanted`.
    fn can_grow(&self, start: usize, mode: ModeId, is_wanted: &dyn Fn(SymbolId) -> bool) -> bool {
        let (tables, source) = (self.tables, &self.source);
        let rest = source.text(start..source.end());
        let mut allow = |pattern| {
            tables.vocabulary.offers(pattern, is_wanted)
                && tables.vocabulary.pattern(pattern).symbol.is_none_or(is_wanted)
        };
        source.complete
            && self.scanner.is_some()
            && !rest.is_empty()
            && start + rest.len() == source.end()
            && tables.lexicon.can_grow(mode.index(), rest, 0, &mut allow)
    }
}

/// A label is written to follow "expected", and here follows "unexpected".
fn without_article(label: &str) -> &str {
    ["a ", "an ", "the "].iter().find_map(|article| label.strip_prefix(article)).unwrap_or(label)
}

impl ParserBefore<'_> {
    /// What would become of each terminal. Asking the stack, not the top state, is what makes the answer exact.
    fn outcomes(&self, tables: &Tables) -> Vec<Outcome> {
        let outcome = |token| match self {
            ParserBefore::Stack(probe) if token != SymbolId::ERROR => probe.clone().feed(token),
            ParserBefore::Chart(chart) if chart.takes(token) => Outcome::Accepted,
            _ => Outcome::Rejected,
        };
        (0..tables.table.terminals).map(SymbolId::new).map(outcome).collect()
    }

    /// Whether a token with this outcome can be the first of `rule`.
    fn begins(&self, tables: &Tables, outcome: Outcome, rule: SymbolId) -> bool {
        match (self, outcome) {
            (ParserBefore::Chart(chart), _) => chart.rules.contains(&rule),
            (_, Outcome::Shifted(state)) => matches!(tables.table.action(state, rule), Action::Shift(_)),
            _ => false,
        }
    }
}

/// The names of the terminals that are not rejected, with whole groups under one name.
fn names(tables: &Tables<'static>, parser: &ParserBefore, outcomes: &[Outcome]) -> Vec<&'static str> {
    let mut is_unnamed: Vec<_> = outcomes.iter().map(|&outcome| outcome != Outcome::Rejected).collect();
    let mut names = Vec::new();
    for group in tables.vocabulary.groups() {
        let members = tables.vocabulary.list(group.terminals);
        let fits = |&member: &usize| {
            outcomes[member] != Outcome::Rejected
                && group.rule.is_none_or(|rule| parser.begins(tables, outcomes[member], rule))
        };
        if members.clone().all(|member| fits(&member)) && members.clone().any(|member| is_unnamed[member]) {
            members.for_each(|member| is_unnamed[member] = false);
            let label = tables.vocabulary.string(group.label);
            if !names.contains(&label) {
                names.push(label);
            }
        }
    }
    let terminals = (SymbolId::BUILT_IN..outcomes.len()).chain([SymbolId::EOI.index()]);
    for token in terminals.filter(|&token| is_unnamed[token]).map(SymbolId::new) {
        let mut labels = match outcomes[token.index()] {
            Outcome::Shifted(state) => tables.vocabulary.literals_with(state, token),
            _ => Vec::new(),
        };
        if labels.is_empty() {
            labels.push(tables.vocabulary.label(token));
        }
        labels.retain(|label| !names.contains(label));
        names.append(&mut labels);
    }
    names
}
