//! Finding the phrases of a rule in any text.

use super::Parser;
use crate::ground::error::{Details, Error, ErrorKind};
use crate::ground::ids::{PatternId, SymbolId};
use crate::ground::symbol::Symbol;
use crate::ground::text::{Input, Position, Source};
use crate::jobs::find::{Exhausted, Scanning, Search};
use crate::jobs::grammar::{Entry, ErrorOf, Host, InputOf, Language, Searchable, StateOf};
use crate::jobs::parse::parse;
use crate::scanner::{Reach, read_on};
use core::borrow::BorrowMut;
use core::fmt::{self, Debug, Formatter};
use core::ops::Range;

/// A stretch of a text that a rule matches, and its value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Phrase<T> {
    value: T,
    end: usize,
    start: Position,
}

impl<T> Phrase<T> {
    /// Its bytes in the text, from its first token to its last.
    pub fn span(&self) -> Range<usize> {
        self.start.offset..self.end
    }

    /// The line on which it starts, from 1.
    pub fn line(&self) -> usize {
        self.start.line
    }

    /// The column at which it starts, from 1, in characters.
    pub fn column(&self) -> usize {
        self.start.column
    }

    /// The value of the rule.
    pub fn value(&self) -> &T {
        &self.value
    }

    /// The value of the rule, to keep.
    pub fn into_value(self) -> T {
        self.value
    }
}

/// The iterator of [`Parser::find_iter`].
#[must_use = "iterators are lazy"]
pub struct Phrases<'i, R: Entry, S = ()> {
    parser: Parser<R, S>,
    input: &'i InputOf<R>,
    search: Search<'i>,
    /// Where the next phrase may begin.
    next: usize,
    /// The start of the last phrase, from which lines are counted on.
    counted: Position,
}

type Found<'i, R> = Result<Phrase<<R as Entry>::Output<'i>>, Error<ErrorOf<R>>>;

impl<R: Entry<Language: Searchable>, S> Parser<R, S> {
    /// The phrases of this rule in any text: the leftmost, as long as can be, and then the same in what follows it.
    ///
    /// A phrase is a stretch that [`Parser::parse`] would accept by itself, and that begins and ends with a token. Actions
    /// run once a phrase is found, on it alone. If one fails or a limit is passed, the iterator goes on after that
    /// phrase; [`Phrases::results`] gives those errors too.
    pub fn find_iter<'i>(self, input: &'i InputOf<R>) -> Phrases<'i, R, S>
    where
        S: BorrowMut<StateOf<'i, R>>,
    {
        let search = Search::new(R::Language::TABLES, input.raw(), InputOf::<R>::IS_TEXT, R::START, self.limits);
        Phrases { parser: self, input, search, next: 0, counted: Position::START }
    }
}

impl<L: Language> Scanning for Host<'_, '_, L> {
    fn classify(&self, token: SymbolId, span: Range<usize>) -> SymbolId {
        L::classify(self, Symbol::new(token, span.start, span.end))
    }

    fn read_on(&self, pattern: PatternId, span: Range<usize>, limit: usize) -> Option<usize> {
        if let Reach::To(end) = read_on(self, pattern, span, limit) { Some(end) } else { None }
    }
}

impl<'i, R: Entry, S: BorrowMut<StateOf<'i, R>>> Phrases<'i, R, S> {
    /// The same phrases, with an error for each one whose actions fail or that passes a limit.
    pub fn results(mut self) -> impl Iterator<Item = Found<'i, R>> {
        core::iter::from_fn(move || self.next_result())
    }

    fn next_result(&mut self) -> Option<Found<'i, R>> {
        let (input, length) = (self.input, self.input.raw().len());
        let host = Host::<R::Language> { source: Source::whole(input), state: self.parser.state.borrow_mut() };
        let (start, end) = loop {
            let start = Some(self.next).filter(|&start| start < length)?;
            self.next = input.boundary(start + 1);
            if let Some(end) = self.search.longest(start, &host).transpose() {
                break (start, end);
            }
        };
        self.counted = self.counted.after(&input.raw()[self.counted.offset..start]);
        self.next = *end.as_ref().unwrap_or(&length);
        let mut found = || match end {
            Ok(end) => {
                let value = parse::<R>(input.slice(0..end), host.state, self.parser.limits, Some(self.counted))?;
                Ok(Phrase { value, end, start: self.counted.before(&input.raw()[start..]) })
            }
            Err(Exhausted(rule, limit)) => {
                let kind = ErrorKind::OutOfSteps { limit, rule: R::Language::TABLES.vocabulary.rule(rule) };
                Err(Error::new(kind, Details::at(start..start, self.counted)))
            }
        };
        Some(found())
    }
}

impl<'i, R: Entry, S: BorrowMut<StateOf<'i, R>>> Iterator for Phrases<'i, R, S> {
    type Item = Phrase<R::Output<'i>>;

    fn next(&mut self) -> Option<Self::Item> {
        core::iter::from_fn(|| self.next_result()).find_map(Result::ok)
    }
}

impl<R: Entry, S> Debug for Phrases<'_, R, S> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Phrases").field("position", &self.next).finish_non_exhaustive()
    }
}
