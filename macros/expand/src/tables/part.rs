//! The pattern of an alternative, in the form in which the run time matches a handle against it.

use bistack_automata::grammar::Body;
use bistack_automata::pattern::Pattern;
use bistack_automata::shape::ranges;
use bistack_automata::util::CollectVec;

/// A part of an alternative.
#[derive(Clone, Debug)]
pub enum Part {
    /// One symbol whose number is in one of these inclusive ranges.
    Symbol(Vec<[usize; 2]>),
    /// These in order.
    Sequence(Vec<Part>),
    /// One of these.
    Choice(Vec<Part>),
    /// A repetition or an option.
    Repeat {
        /// The separator, which may be empty, and the item.
        parts: Box<[Part; 2]>,
        /// The fewest rounds.
        min: usize,
        /// The most rounds.
        max: Option<usize>,
    },
}

impl Part {
    pub(crate) fn new(pattern: &Body) -> Self {
        let all = |parts: &[Body]| parts.iter().map(Part::new).collect_vec();
        match pattern {
            Pattern::Leaf(symbols) => Part::Symbol(ranges(symbols).collect_vec()),
            Pattern::Mark(_) => Part::Sequence(Vec::new()),
            Pattern::Sequence(parts) => Part::Sequence(all(parts)),
            Pattern::Choice(branches) => Part::Choice(all(branches)),
            Pattern::Repeat(repeat) => {
                let separator = Part::new(repeat.separator.as_ref().unwrap_or(&Pattern::EMPTY));
                Part::Repeat { parts: Box::new([separator, Part::new(&repeat.item)]), min: repeat.min, max: repeat.max }
            }
        }
    }
}
