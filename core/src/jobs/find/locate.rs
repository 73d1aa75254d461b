//! Goes through a text from start to start, and settles where each phrase lies.

use super::shortcuts::{Openers, is_longest, may_take};
use super::{Exhausted, Scanning, Search};
use crate::engine::direct::DirectCode;
use crate::engine::leading::{Leading, can_be_cut};
use crate::engine::session::Session;
use crate::grammar::{Host, Language, Tables};
use crate::lexicon::{Awaited, Cuttable, Scratch};
use crate::limits::{Budget, Limits};
use crate::parser::{Halt, Recognise};
use crate::scanner::{Fault, ParserQuery, Reach, Skips, read_on};
use crate::symbol::Symbol;
use crate::text::{Input, Source};
use bistack_formats::ids::{PatternId, StateId, SymbolId};
use core::ops::Range;

/// An attempt may always take this many steps, however many have run out before it.
const LEAST_STEPS: u64 = 10_000;
/// How many bytes that the real parser has read in one attempt it may read again in the next.
const READ_AGAIN: usize = 64;

/// What there is at a place of the text.
#[derive(Debug)]
pub(crate) struct Located {
    pub start: usize,
    /// Where the phrase ends, unless the search could not tell.
    pub end: Result<usize, Exhausted>,
}

/// The search of one text, and how far it has come.
#[derive(Debug)]
pub(crate) struct Finder<'i> {
    search: Search<'i>,
    limits: Limits,
    /// The steps of an attempt where the caller has set none. They halve whenever they run out, or else a grammar that
    /// loops would spend them all again at each byte.
    default_steps: u64,
    openers: Openers,
    /// From where the real parser is tried before the search. Once it has failed, it waits until the search finds a phrase.
    parses_from: usize,
    has_parse_failed: bool,
    /// Where the next phrase may begin.
    pub next: usize,
}

impl<'i> Finder<'i> {
    pub fn new<I: Input + ?Sized>(
        tables: &'static Tables<'static>,
        start: StateId,
        input: &'i I,
        limits: Limits,
    ) -> Self {
        let search = Search::new(tables, start, Cuttable { bytes: input.raw(), is_text: I::IS_TEXT });
        let openers = Openers::new();
        Finder {
            search,
            limits,
            default_steps: Budget::BASE,
            openers,
            parses_from: 0,
            has_parse_failed: false,
            next: 0,
        }
    }

    /// The next phrase. No action runs.
    pub fn locate<L: DirectCode>(&mut self, host: Host<'_, '_, L>) -> Option<Located> {
        let mut judge = Judge { host, start: self.search.start, limits: self.limits };
        self.locate_with(&mut judge)
    }

    fn locate_with(&mut self, grammar: &mut dyn Recogniser) -> Option<Located> {
        let text = self.search.text;
        while let Some(passed) = text.bytes[self.next..].iter().position(|&byte| self.openers.may_begin(byte)) {
            let start = self.next + passed;
            self.next = text.cut_after(start);

            match self.longest_phrase(start, grammar) {
                Ok(None) => self.openers.note_miss(self.search.tables, self.search.start, text.bytes[start]),
                Ok(Some(end)) => {
                    self.has_parse_failed = false;
                    self.next = end;
                    return Some(Located { start, end: Ok(end) });
                }
                Err(mut exhausted) => {
                    exhausted.allowed = self.limits.steps.unwrap_or(exhausted.allowed);
                    self.default_steps = LEAST_STEPS.max(self.default_steps / 2);
                    return Some(Located { start, end: Err(exhausted) });
                }
            }
        }
        self.next = text.bytes.len();
        None
    }

    /// The end of the longest phrase at `start`, if the real parser shows it.
    fn parsed_phrase(&mut self, start: usize, grammar: &mut dyn Recogniser) -> Option<usize> {
        let Search { tables, text, start: state, .. } = self.search;
        if self.has_parse_failed || start < self.parses_from || !can_be_cut(tables) || tables.table.forks != 0 {
            return None;
        }
        // A phrase begins with a token. The contextual scanner may choose a shorter one, so the parser has to take this.
        let first = tables.lexicon.longest(0, text.bytes, start, true, &mut Scratch::default());
        self.parses_from = first.reached.saturating_sub(READ_AGAIN);
        let token = tables.vocabulary.token_of(first.pattern?).filter(|&token| may_take(tables, state, token))?;

        self.has_parse_failed = true;
        let mut leading = grammar.lead(start, token)?;
        let end = leading.end.filter(|&end| end == text.bytes.len() || is_longest(&mut leading, text, end));
        self.parses_from = self.parses_from.max(leading.reached.saturating_sub(READ_AGAIN));
        end
    }

    fn longest_phrase(&mut self, start: usize, grammar: &mut dyn Recogniser) -> Result<Option<usize>, Exhausted> {
        if let Some(end) = self.parsed_phrase(start, grammar) {
            return Ok(Some(end));
        }
        let text = self.search.text;
        let mut limit = text.bytes.len();
        while start < limit {
            let Some(end) = self.search.longest(start..limit, self.budget(), grammar)? else { break };
            let verdict = if self.search.is_exact { Verdict::Phrase } else { grammar.confirm(start..end) };
            match verdict {
                Verdict::Phrase => return Ok(Some(end)),
                Verdict::NoneFrom(hopeless) => limit = text.cut_before(hopeless),
            }
        }
        Ok(None)
    }

    /// The search of a grammar that parses in linear time is linear too. The caller's limit then only bounds the parse
    /// of each phrase that is found.
    fn budget(&self) -> Budget {
        match self.limits.steps {
            _ if self.search.tables.table.budgeted == 0 && self.search.tables.table.forks == 0 => {
                Budget::new(false, None)
            }
            // The phrase may end after any token, and each of those ends may take all the steps of a parse.
            Some(steps) => Budget::growing(steps, steps.max(Budget::PER_TOKEN)),
            None => Budget::growing(self.default_steps, Budget::PER_TOKEN),
        }
    }
}

/// What the real parser says of a candidate.
enum Verdict {
    Phrase,
    /// No phrase with its start ends between this offset and its end.
    NoneFrom(usize),
}

/// A grammar, without its type, so that the search is compiled once.
trait Recogniser: Scanning {
    fn confirm(&mut self, candidate: Range<usize>) -> Verdict;
    /// Parses on from `position`, if the parser takes the token `first` that is there.
    fn lead(&mut self, position: usize, first: SymbolId) -> Option<Leading>;
}

struct Judge<'i, 'r, L: Language> {
    host: Host<'i, 'r, L>,
    start: StateId,
    limits: Limits,
}

impl<L: Language> Scanning for Judge<'_, '_, L> {
    fn classify(&self, token: SymbolId, span: Range<usize>) -> SymbolId {
        L::classify(&self.host, Symbol::new(token, span.start, span.end))
    }

    fn read_on(&self, pattern: PatternId, span: Range<usize>, limit: usize) -> Reach {
        read_on(&self.host, pattern, span, limit)
    }
}

impl<L: DirectCode> Recogniser for Judge<'_, '_, L> {
    fn lead(&mut self, position: usize, first: SymbolId) -> Option<Leading> {
        let is_taken =
            || Session::new::<L>(self.host.state, self.start, Some(position), self.limits).driver.view().takes(first);
        if self.host.tables().vocabulary.needs.contextual && !is_taken() {
            return None;
        }
        Some(Leading::new(self.host.lend(), self.start, Some(position), self.limits))
    }

    fn confirm(&mut self, candidate: Range<usize>) -> Verdict {
        let source = Source::whole(self.host.source.buffer.slice(0..candidate.end));
        let host = Host::<L> { source, state: self.host.state };
        let mut session = Session::new::<L>(host.state, self.start, Some(candidate.start), self.limits);
        session.scanner.skips = Some(Skips::default());
        if session.tables.lexicon.table.has_signals() {
            // Only a full walk notes how far its conditions have read.
            session.scanner.careful_until = usize::MAX;
        }
        let result = session.watch::<_, _, false>(host, Recognise).result;

        // The tokens before an error are the same wherever the text is cut after it, and after what their conditions read.
        let scratch = &session.scanner.scratch;
        let none_from = |offset: usize| Verdict::NoneFrom(offset.max(scratch.verdicts_hold_from()).min(candidate.end));
        let skips = session.scanner.skips.unwrap_or_default().cuts;
        match result {
            _ if skips.first() == Some(&candidate.start) => Verdict::NoneFrom(skips[1]),
            Ok(_) if skips.last() == Some(&candidate.end) => Verdict::NoneFrom(candidate.end),
            Err(Halt::Unexpected(token)) => none_from(token.end),
            Err(Halt::Failed(Fault::NoMatch(text))) => match scratch.awaited() {
                Some((Awaited::Closer(_), opener_end)) => none_from(text.start + opener_end),
                _ => none_from(text.end),
            },
            Err(Halt::Failed(Fault::Unterminated(_) | Fault::Unclosed)) => Verdict::NoneFrom(candidate.end),
            // A limit that is passed is told by the parse of the phrase.
            _ => Verdict::Phrase,
        }
    }
}
