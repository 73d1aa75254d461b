//! Finding the phrases of a rule in any text.

use super::Parser;
use crate::engine::{Entry, ErrorOf, InputOf, StateOf};
use crate::error::{Details, Error, ErrorKind};
use crate::grammar::{Host, Language, Searchable};
use crate::jobs::find::{Exhausted, Finder, Located};
use crate::jobs::parse::parse;
use crate::text::{Input, Position, Source};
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
    finder: Finder<'i>,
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
    pub fn find_iter<'i>(mut self, input: &'i InputOf<R>) -> Phrases<'i, R, S>
    where
        S: BorrowMut<StateOf<'i, R>>,
    {
        let state: &StateOf<R> = self.state.borrow_mut();
        let finder = Finder::new(R::Language::tables(state), R::start(state).0, input, self.limits);
        Phrases { parser: self, input, finder, counted: Position::START }
    }
}

impl<'i, R: Entry, S: BorrowMut<StateOf<'i, R>>> Phrases<'i, R, S> {
    /// The same phrases, with an error for each one whose actions fail or that passes a limit.
    pub fn results(mut self) -> impl Iterator<Item = Found<'i, R>> {
        core::iter::from_fn(move || self.next_result())
    }

    fn next_result(&mut self) -> Option<Found<'i, R>> {
        let host = Host::<R::Language> { source: Source::whole(self.input), state: self.parser.state.borrow_mut() };
        let tables = host.tables();
        let Located { start, end } = self.finder.locate(host)?;
        self.counted = self.counted.after(&self.input.raw()[self.counted.offset..start]);

        Some(match end {
            Ok(end) => self.evaluate(start..end),
            Err(Exhausted { rule, allowed }) => {
                let kind = ErrorKind::OutOfSteps { limit: allowed, rule: tables.vocabulary.rule(rule) };
                Err(Error::new(kind, Details::at(start..start, self.counted)))
            }
        })
    }

    /// Runs the actions of the phrase at `span`, up to whose start lines have been counted.
    fn evaluate(&mut self, span: Range<usize>) -> Found<'i, R> {
        let state = self.parser.state.borrow_mut();
        let value = parse::<R>(self.input.slice(0..span.end), state, self.parser.limits, Some(self.counted))?;
        let start = self.counted.before(&self.input.raw()[span.start..]);
        Ok(Phrase { value, end: span.end, start })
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
        formatter.debug_struct("Phrases").field("position", &self.finder.next).finish_non_exhaustive()
    }
}
