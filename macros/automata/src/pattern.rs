//! Regular expressions over any kind of leaf: sets of symbols in rules, sets of characters in tokens.

use crate::grammar::{LookaheadId, Precedence};
use crate::util::{CollectVec, PushAll};

/// A regular expression. Whoever builds one bounds its depth, as the functions on it recurse.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pattern<L> {
    /// One symbol or character out of a set.
    Leaf(L),
    /// The parts in order. With none, the empty string.
    Sequence(Vec<Pattern<L>>),
    /// One of at least one branch.
    Choice(Vec<Pattern<L>>),
    /// An option, a repetition or a separated list.
    Repeat(Box<Repeat<L>>),
    /// The empty string, with a note for whoever passes.
    Mark(Mark),
}

/// `item`, from `min` to `max` times.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Repeat<L> {
    /// What is repeated.
    pub item: Pattern<L>,
    /// What stands between two items.
    pub separator: Option<Pattern<L>>,
    /// The fewest items.
    pub min: usize,
    /// The most items, not below `min`.
    pub max: Option<usize>,
    /// Whether fewer items come before more.
    pub is_lazy: bool,
}

/// A point in a pattern that means something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mark {
    /// A handle that passes here has this precedence, whatever its terminals.
    Precedence(Precedence),
    /// The left context ends.
    BodyStart,
    /// The right context begins.
    BodyEnd,
    /// A round begins, of a repetition whose rounds are counted.
    Round,
    /// A handle can pass here only if the next token is in this set.
    Lookahead(LookaheadId),
    /// In a token, the sequence that begins with this is a use of the definition with this number, which names itself.
    /// The rest of the sequence is that definition to a small depth, for all who pass over marks.
    Recursion(usize),
}

impl<L> Repeat<L> {
    /// How many copies of the item an automaton needs.
    pub fn rounds(&self) -> usize {
        self.max.unwrap_or(self.min.max(1))
    }
}

impl<L> Pattern<L> {
    /// The empty string.
    pub const EMPTY: Self = Pattern::Sequence(Vec::new());

    /// `self`, from `min` to `max` times.
    #[must_use]
    pub fn repeat(self, min: usize, max: Option<usize>) -> Self {
        Pattern::Repeat(Box::new(Repeat { item: self, separator: None, min, max, is_lazy: false }))
    }

    /// The number of nodes with counted repetitions written out, where a leaf counts for `leaf`. It saturates.
    pub fn size(&self, leaf: &impl Fn(&L) -> usize) -> usize {
        match self {
            Pattern::Leaf(content) => leaf(content),
            Pattern::Mark(_) => 1,
            Pattern::Sequence(parts) | Pattern::Choice(parts) => {
                parts.iter().fold(1, |sum, part| sum.saturating_add(part.size(leaf)))
            }
            Pattern::Repeat(repeat) => {
                let separator = repeat.separator.as_ref().map_or(0, |separator| separator.size(leaf));
                repeat.item.size(leaf).saturating_add(separator).saturating_add(1).saturating_mul(repeat.rounds())
            }
        }
    }

    /// The least total cost of a match, where a leaf costs `leaf` or, for `None`, cannot be used.
    pub fn cheapest(&self, leaf: &impl Fn(&L) -> Option<usize>) -> Option<usize> {
        match self {
            Pattern::Leaf(content) => leaf(content),
            Pattern::Mark(_) => Some(0),
            Pattern::Sequence(parts) => {
                parts.iter().try_fold(0usize, |sum, part| Some(sum.saturating_add(part.cheapest(leaf)?)))
            }
            Pattern::Choice(branches) => branches.iter().filter_map(|branch| branch.cheapest(leaf)).min(),
            Pattern::Repeat(repeat) if repeat.min == 0 => Some(0),
            Pattern::Repeat(repeat) => {
                let separator = repeat.separator.as_ref().filter(|_| repeat.min > 1);
                let separators = separator.map_or(Some(0), |separator| separator.cheapest(leaf))?;
                let items = repeat.item.cheapest(leaf)?.saturating_mul(repeat.min);
                Some(items.saturating_add(separators.saturating_mul(repeat.min - 1)))
            }
        }
    }

    /// Whether the empty string matches.
    pub fn matches_empty(&self) -> bool {
        self.cheapest(&|_| None).is_some()
    }

    /// The number of leaves in a match, if it is always the same.
    pub fn fixed_length(&self) -> Option<usize> {
        match self {
            Pattern::Leaf(_) => Some(1),
            Pattern::Mark(_) => Some(0),
            Pattern::Sequence(parts) => {
                parts.iter().try_fold(0usize, |sum, part| sum.checked_add(part.fixed_length()?))
            }
            Pattern::Choice(branches) => {
                let length = branches[0].fixed_length();
                branches[1..].iter().all(|branch| branch.fixed_length() == length).then_some(length)?
            }
            Pattern::Repeat(repeat) => {
                let count = repeat.max.filter(|&max| max == repeat.min)?;
                let separator = repeat.separator.as_ref().map_or(Some(0), Pattern::fixed_length)?;
                let separators = separator.checked_mul(count.saturating_sub(1))?;
                repeat.item.fixed_length()?.checked_mul(count)?.checked_add(separators)
            }
        }
    }

    /// Whether `test` holds of some mark.
    pub fn has_mark(&self, test: &dyn Fn(Mark) -> bool) -> bool {
        match self {
            Pattern::Leaf(_) => false,
            Pattern::Mark(mark) => test(*mark),
            Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter().any(|part| part.has_mark(test)),
            Pattern::Repeat(repeat) => {
                std::iter::once(&repeat.item).chain(&repeat.separator).any(|part| part.has_mark(test))
            }
        }
    }

    /// Calls `visit` with each leaf.
    pub fn for_each_leaf<'p>(&'p self, visit: &mut impl FnMut(&'p L)) {
        match self {
            Pattern::Leaf(content) => visit(content),
            Pattern::Mark(_) => {}
            Pattern::Sequence(parts) | Pattern::Choice(parts) => {
                parts.iter().for_each(|part| part.for_each_leaf(visit))
            }
            Pattern::Repeat(repeat) => {
                repeat.item.for_each_leaf(visit);
                repeat.separator.iter().for_each(|separator| separator.for_each_leaf(visit));
            }
        }
    }

    /// Calls `visit` with each leaf that can begin a match, or end one if `last`. Tells whether a match can be empty.
    pub fn for_each_outer_leaf<'p>(&'p self, last: bool, visit: &mut impl FnMut(&'p L)) -> bool {
        match self {
            Pattern::Leaf(content) => {
                visit(content);
                false
            }
            Pattern::Mark(_) => true,
            Pattern::Sequence(parts) if last => parts.iter().rev().all(|part| part.for_each_outer_leaf(last, visit)),
            Pattern::Sequence(parts) => parts.iter().all(|part| part.for_each_outer_leaf(last, visit)),
            Pattern::Choice(branches) => {
                branches.iter().fold(false, |empty, branch| branch.for_each_outer_leaf(last, visit) | empty)
            }
            Pattern::Repeat(repeat) if repeat.max == Some(0) => true,
            Pattern::Repeat(repeat) => {
                let empty_item = repeat.item.for_each_outer_leaf(last, visit);
                let separator = repeat.separator.as_ref().filter(|_| empty_item && repeat.max != Some(1));
                let empty_separator = separator.is_none_or(|separator| separator.for_each_outer_leaf(last, visit));
                repeat.min == 0 || empty_item && (repeat.min == 1 || empty_separator)
            }
        }
    }

    /// `parts` in a row, with no sequence among them, no choice of one branch, and no mark but lookaheads.
    pub fn flattened<'p>(parts: &[&'p Self]) -> Vec<&'p Self> {
        let mut flat = Vec::new();
        let mut work = parts.iter().rev().copied().collect_vec();
        while let Some(part) = work.pop() {
            match part {
                Pattern::Sequence(inner) => work.push_all(inner.iter().rev()),
                Pattern::Choice(branches) if branches.len() == 1 => work.push(&branches[0]),
                Pattern::Mark(mark) if !matches!(mark, Mark::Lookahead(_)) => {}
                _ => flat.push(part),
            }
        }
        flat
    }

    /// The pattern whose matches are this one's, read backwards.
    #[must_use]
    pub fn reversed(&self) -> Self
    where
        L: Clone,
    {
        match self {
            Pattern::Leaf(_) | Pattern::Mark(_) => self.clone(),
            Pattern::Sequence(parts) => Pattern::Sequence(parts.iter().rev().map(Pattern::reversed).collect_vec()),
            Pattern::Choice(branches) => Pattern::Choice(branches.iter().map(Pattern::reversed).collect_vec()),
            Pattern::Repeat(repeat) => {
                let (item, separator) = (repeat.item.reversed(), repeat.separator.as_ref().map(Pattern::reversed));
                Pattern::Repeat(Box::new(Repeat { item, separator, ..**repeat }))
            }
        }
    }

    /// The same pattern with each leaf replaced.
    pub fn map<M>(&self, leaf: &mut impl FnMut(&L) -> Pattern<M>) -> Pattern<M> {
        match self {
            Pattern::Leaf(content) => leaf(content),
            Pattern::Mark(mark) => Pattern::Mark(*mark),
            Pattern::Sequence(parts) => Pattern::Sequence(parts.iter().map(|part| part.map(leaf)).collect_vec()),
            Pattern::Choice(branches) => Pattern::Choice(branches.iter().map(|branch| branch.map(leaf)).collect_vec()),
            Pattern::Repeat(repeat) => Pattern::Repeat(Box::new(Repeat {
                item: repeat.item.map(leaf),
                separator: repeat.separator.as_ref().map(|separator| separator.map(leaf)),
                min: repeat.min,
                max: repeat.max,
                is_lazy: repeat.is_lazy,
            })),
        }
    }
}
