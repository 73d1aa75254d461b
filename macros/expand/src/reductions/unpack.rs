//! The plan for the common handle, in which each value is at a known distance from one end: it pops, and walks nothing.

use super::Needs;
use crate::lower::{Leaf, Model, Outcome, Repeat, StackId, Term, Value};
use std::ops::Range;

/// A body is cut into *pieces*: the leaves, choices and repetitions that are in no other choice or repetition.
pub struct Unpacking<'m> {
    /// From the last piece to the first.
    pub pops: Vec<Pop<'m>>,
    /// From left to right.
    pub takes: Vec<Take<'m>>,
}

/// Takes the values of one piece off their stacks.
pub enum Pop<'m> {
    Value { piece: usize, stack: StackId },
    Rounds(Rounds<'m>),
}

/// A repetition whose rounds are all alike, so that the length of the handle gives their number.
pub struct Rounds<'m> {
    pub repeat: &'m Repeat,
    /// How many symbols of the handle are outside it.
    pub others: usize,
    /// How many are in an item and a separator together.
    pub round: usize,
    /// How many are in a separator.
    pub separator: usize,
}

/// Gives a variable its value.
pub enum Take<'m> {
    /// `position` is that of the symbol in the handle, if its text is read.
    Leaf { leaf: &'m Leaf, piece: usize, position: Option<Position> },
    /// A capture or a scope, after what is inside it. It has a `span` if it reads one.
    Enclosing { term: &'m Term, inner: Vec<Take<'m>>, extent: Extent, span: Option<Stretch> },
}

/// A place between two symbols of a handle.
#[derive(Clone, Copy)]
pub enum Position {
    /// With this many symbols before it.
    FromStart(usize),
    /// With this many symbols after it.
    FromEnd(usize),
}

/// Consecutive symbols of a handle.
#[derive(Clone, Copy)]
pub enum Stretch {
    Whole,
    Between(Position, Position),
}

/// How much of the handle an action is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// All of it. The caller of the reduction knows the span of an error.
    Handle,
    /// A part, so an error has to bring its span.
    Part,
}

impl Extent {
    /// Whether an error of the action has to be given its span.
    pub fn places_error(self, outcome: &Outcome) -> bool {
        self == Extent::Part && outcome.action.as_ref().is_some_and(|block| block.may_return)
    }

    pub fn needs_span(self, outcome: &Outcome) -> bool {
        self.places_error(outcome) || outcome.action.as_ref().is_some_and(|block| block.uses("span").is_some())
    }
}

struct Planner<'p, 'm> {
    model: &'p Model<'p>,
    /// Each with its length, if that is fixed.
    pieces: Vec<(&'m Term, Option<usize>)>,
    /// The index of the next piece.
    next: usize,
    needs: Needs,
}

/// `None` if the handle must be walked.
pub fn plan<'m>(model: &Model, body: &'m Term) -> Option<(Unpacking<'m>, Needs)> {
    let mut planner = Planner { model, pieces: Vec::new(), next: 0, needs: Needs::default() };
    planner.add_pieces(body);

    let mut pops = Vec::new();
    for piece in (0..planner.pieces.len()).rev() {
        match planner.pieces[piece].0 {
            term if !term.is_read() && model.stacks_in(term).is_empty() => {}
            Term::Leaf(leaf) => {
                if let Some(stack) = model.stack_of(leaf.set) {
                    pops.push(Pop::Value { piece, stack });
                }
            }
            Term::Repeat(repeat) => pops.push(Pop::Rounds(planner.rounds(repeat, piece)?)),
            _ => return None,
        }
    }
    let mut takes = Vec::new();
    planner.add_takes(body, &mut takes)?;
    Some((Unpacking { pops, takes }, planner.needs))
}

impl<'m> Planner<'_, 'm> {
    fn add_pieces(&mut self, term: &'m Term) {
        match term {
            Term::Leaf(_) | Term::Choice(_) | Term::Repeat(_) => self.pieces.push((term, term.fixed_length())),
            _ => term.children().for_each(|part| self.add_pieces(part)),
        }
    }

    fn length(&self, pieces: Range<usize>) -> Option<usize> {
        let mut total = 0;
        for &(_, length) in &self.pieces[pieces] {
            total += length?;
        }
        Some(total)
    }

    /// Where `piece` begins in the handle.
    fn position(&mut self, piece: usize) -> Option<Position> {
        self.needs.symbols = true;
        match self.length(0..piece) {
            Some(before) => Some(Position::FromStart(before)),
            None => Some(Position::FromEnd(self.length(piece..self.pieces.len())?)),
        }
    }

    fn rounds(&mut self, repeat: &'m Repeat, piece: usize) -> Option<Rounds<'m>> {
        let mut is_irregular = |term: &Term| match term {
            Term::Leaf(Leaf { take, .. }) => take.is_some_and(|take| take.1 != Value::Stacked),
            Term::Scope(scope) => scope.outcome.action.is_some(),
            Term::Choice(_) | Term::Repeat(_) | Term::Capture(..) => true,
            Term::Sequence(_) | Term::Precedence(_) | Term::Lookahead(_) | Term::Noted(..) => false,
        };
        let separator = match &repeat.separator {
            Some(term) if term.is_read() || !self.model.stacks_in(term).is_empty() => return None,
            Some(term) => term.fixed_length()?,
            None => 0,
        };
        let item = repeat.item.fixed_length()?;
        if item == 0 || repeat.item.any(&mut is_irregular) {
            return None;
        }
        let others = self.length(0..piece)? + self.length(piece + 1..self.pieces.len())?;
        self.needs.length = true;
        Some(Rounds { repeat, others, round: item + separator, separator })
    }

    fn add_takes(&mut self, term: &'m Term, takes: &mut Vec<Take<'m>>) -> Option<()> {
        let piece = self.next;
        match term {
            Term::Leaf(leaf) => {
                self.next += 1;
                let reads_text = matches!(leaf.take, Some((_, Value::Text | Value::Character)));
                let position = if reads_text { Some(self.position(piece)?) } else { None };
                takes.push(Take::Leaf { leaf, piece, position });
            }
            Term::Choice(_) | Term::Repeat(_) => self.next += 1,
            Term::Sequence(_) | Term::Precedence(_) | Term::Lookahead(_) | Term::Noted(..) => {
                for part in term.children() {
                    self.add_takes(part, takes)?;
                }
            }
            Term::Capture(..) | Term::Scope(_) => {
                let mut inner = Vec::new();
                for part in term.children() {
                    self.add_takes(part, &mut inner)?;
                }
                let extent = if piece == 0 && self.next == self.pieces.len() { Extent::Handle } else { Extent::Part };
                let span = match (term, extent) {
                    (Term::Scope(scope), _) if !extent.needs_span(&scope.outcome) => None,
                    (_, Extent::Handle) => {
                        self.needs.span = true;
                        Some(Stretch::Whole)
                    }
                    (_, Extent::Part) => Some(Stretch::Between(self.position(piece)?, self.position(self.next)?)),
                };
                takes.push(Take::Enclosing { term, inner, extent, span });
            }
        }
        Some(())
    }
}
