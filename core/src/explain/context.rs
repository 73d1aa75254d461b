//! The kind of an error, and what could have come in place of the text at fault.

use super::blame;
use super::expected::{Expected, ParserBefore};
use super::lookahead::{Blame, Variants};
use super::modes::ModeContents;
use crate::error::{CauseOf, Details, Error, ErrorKind, excerpt};
use crate::grammar::Tables;
use crate::parser::{Driver, Halt};
use crate::scanner::{Fault, JUNK, Scanner};
use crate::symbol::Symbol;
use crate::text::{Position, Source};
use alloc::format;
use alloc::vec::Vec;
use bistack_formats::hints::Sort;
use bistack_formats::ids::{ModeId, SymbolId};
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
    /// About how many tokens it may read ahead, to tell why a variant of a token is refused.
    pub reach: usize,
}

impl ErrorContext<'_> {
    #[cold]
    pub fn explain<E>(self, stop: Stop<E>, cause: CauseOf<E>, max_depth: usize, driver: Option<&Driver>) -> Error<E> {
        let end = self.source.end();
        if let Halt::Unexpected(token) = stop
            && let Some(error) = self.refused_variant(token, cause)
        {
            return error;
        }
        let (kind, mut details) = match stop {
            Halt::Failed(Fault::Failed(failure)) => {
                return Error::of_action(failure.error, cause, self.at(failure.span));
            }
            Halt::Unexpected(symbol) if self.is_of_the_end(symbol) => {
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
            Halt::Failed(Fault::Unclosed) => {
                (ErrorKind::UnexpectedEnd, Details { is_incomplete: true, ..self.wanting(end..end, None, self.mode()) })
            }
        };
        details.lacks_scanner = self.scanner.is_some() && self.tables.vocabulary.needs.foreign;
        Error::new(kind, details)
    }

    /// The error for `token`, if the parser would take it with other text around it.
    fn refused_variant<E>(&self, token: Symbol, cause: CauseOf<E>) -> Option<Error<E>> {
        let (tables, source) = (self.tables, self.source);
        let Some(ParserBefore::Stack(probe)) = &self.parser else { return None };
        if !tables.vocabulary.needs.token_variants || token.made_up || !tables.table.is_terminal(token.id) {
            return None;
        }
        let mut details = self.unexpected(token);
        match Variants::new(tables, source, self.scanner, self.reach).blame(token, probe)? {
            Blame::Skip => details.found = format!("space before {}", details.found),
            Blame::Text(end) => {
                details.span = token.start..end;
                details.found = format!("`{}`", excerpt(source.text(token.start..end)));
            }
            Blame::Later(later, probe) => {
                let context = ErrorContext { parser: Some(ParserBefore::Stack(*probe)), ..*self };
                let stop =
                    if later.id == JUNK { Halt::Failed(Fault::NoMatch(later.span())) } else { Halt::Unexpected(later) };
                return Some(context.explain(stop, cause, 0, None));
            }
        }
        Some(Error::new(ErrorKind::UnexpectedToken, details))
    }

    fn mode(&self) -> ModeId {
        self.scanner.map(|scanner| scanner.mode().0).unwrap_or_default()
    }

    fn at(&self, span: Range<usize>) -> Details {
        Details::at(span.clone(), self.source.position(span.start))
    }

    fn unexpected(&self, symbol: Symbol) -> Details {
        let (tables, source) = (self.tables, &self.source);
        let mut details = self.wanting(symbol.span(), Some(symbol), self.mode_at(symbol));
        if symbol.made_up {
            // A hook has put it in. More input could only have kept the hook of the end from doing so.
            details.is_incomplete = self.scanner.is_some_and(|scanner| scanner.has_ended);
        }
        details.is_incomplete |= symbol.id == SymbolId::EOI;

        let (span, found) = match (self.scanner, &self.parser) {
            (Some(scanner), _) if symbol.made_up => blame::for_made_up(tables, source, scanner, symbol),
            (Some(_), Some(parser)) if tables.vocabulary.needs.contextual && tables.table.is_terminal(symbol.id) => {
                let span = blame::stray_text(tables, source, self.mode_at(symbol), symbol, &|kind| parser.takes(kind));
                (span.clone(), blame::name_of(tables, source, Symbol::new(symbol.id, span.start, span.end)))
            }
            _ => (symbol.span(), blame::name_of(tables, source, symbol)),
        };
        let Position { line, column, .. } = source.position(span.start);
        Details { span, line, column, found, ..details }
    }

    /// Whether `symbol` is the end of the input, or the hook there has put it in.
    fn is_of_the_end(&self, symbol: Symbol) -> bool {
        let is_from_last_hook = self.scanner.is_some_and(|scanner| scanner.has_ended) && symbol.made_up;
        symbol.id == SymbolId::EOI || is_from_last_hook && symbol.start == self.source.end()
    }

    /// The mode in which `symbol` was scanned. It may have changed the mode itself.
    fn mode_at(&self, symbol: Symbol) -> ModeId {
        let mut recent = self.scanner.iter().flat_map(|scanner| &scanner.recent);
        recent.rfind(|token| token.start == symbol.start).map_or(self.mode(), |token| token.mode)
    }

    fn invalid(&self, span: Range<usize>) -> Details {
        let found = format!("`{}`", excerpt(self.source.text(span.clone())));
        Details { found, ..self.wanting(span, None, self.mode()) }
    }

    /// The details for text at `span` that the parser cannot use. It was scanned in `mode`, and may be the token `found`.
    fn wanting(&self, span: Range<usize>, found: Option<Symbol>, mode: ModeId) -> Details {
        let (tables, vocabulary) = (self.tables, &self.tables.vocabulary);
        let mut details = self.at(span.clone());
        let mut expected = Expected::new(tables, self.parser.as_ref());
        let is_left_open = span.is_empty() && self.scanner.is_some_and(|scanner| !scanner.modes.is_empty());
        let is_made_up = found.is_some_and(|found| found.made_up);
        if (mode != ModeId::default() || is_left_open) && !is_made_up {
            expected.keep_to(&ModeContents::of(tables, mode));
        }
        expected.write_names(&mut details);

        if let Some(found) = found
            && vocabulary.sort(found.id) == Sort::Value
        {
            let word = self.source.text(span.clone());
            let mut terminals = (0..tables.table.terminals).map(SymbolId::new);
            if let Some(meant) = terminals.find(|&token| expected.has(token) && vocabulary.is_misspelt(word, token)) {
                details.suggest(word, vocabulary, meant);
            }
        }

        details.is_incomplete = self.can_grow(span.start, mode, &|token| expected.has(token));
        // The scanner may have backed up out of a longer token that the input cuts short, as in `1.` or `/* `.
        let mut recent = self.scanner.iter().flat_map(|scanner| &scanner.recent);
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
