//! What a class holds.

use super::{RuleIndex, TokenIndex};
use crate::diagnostic::{Parsed, Place, Problem};
use bistack_automata::chars::CharSet;
use bistack_automata::util::SortedSet;

/// A symbol that is not just one character.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Member {
    Eoi,
    Error,
    /// Two or more units.
    Literal(Vec<u32>),
    Nocase(Vec<u32>),
    Token(TokenIndex),
    Rule(RuleIndex),
}

/// A set of symbols, before they have numbers.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Members {
    pub characters: CharSet,
    /// Those of the characters that are written as literals, and so are tokens that win a tie.
    pub literals: CharSet,
    pub others: SortedSet<Member>,
}

impl From<Member> for Members {
    fn from(member: Member) -> Self {
        Members { others: SortedSet::from(vec![member]), ..Members::default() }
    }
}

impl From<CharSet> for Members {
    fn from(characters: CharSet) -> Self {
        Members { characters, ..Members::default() }
    }
}

impl Member {
    /// Whether it is a literal or a `nocase!`, which without a scanner is a sequence of characters.
    pub fn is_text(&self) -> bool {
        matches!(self, Member::Literal(_) | Member::Nocase(_))
    }
}

impl Members {
    pub fn literal(units: &[u32]) -> Self {
        let &[unit] = units else { return Member::Literal(units.to_vec()).into() };
        Members { literals: CharSet::range(unit, unit), ..CharSet::range(unit, unit).into() }
    }

    pub fn add(&mut self, other: &Members) {
        self.characters = self.characters.union(&other.characters);
        self.literals = self.literals.union(&other.literals);
        self.others.extend(other.others.iter().cloned());
    }

    pub fn difference(&self, other: &Members) -> Members {
        Members {
            characters: self.characters.difference(&other.characters),
            literals: self.literals.difference(&other.characters),
            others: self.others.iter().filter(|member| !other.others.contains(member)).cloned().collect(),
        }
    }

    /// The difference that is written at `place`, unless it is surely a slip.
    pub fn minus(&self, part: &Members, place: Place) -> Parsed<Members> {
        let rest = self.difference(part);
        if rest.is_empty() {
            Problem::new(place, "this difference is empty").into()
        } else if self.others.is_empty() && part.others.iter().any(Member::is_text) {
            Problem::new(place, "text of several characters cannot be taken from a class of single ones")
                .help("to read up to a closing text, write `(!\"*/\" ANY)* \"*/\"`")
                .into()
        } else if self.is_single() && self.others.is_empty() && part.is_single() {
            Problem::new(place, "this `-` is a difference, and takes nothing away")
                .help("a range is written `'0'..='9'`")
                .into()
        } else {
            Ok(rest)
        }
    }

    pub fn overlaps(&self, other: &Members) -> bool {
        !self.others.is_disjoint(&other.others) || !self.characters.intersection(&other.characters).is_empty()
    }

    pub fn is_empty(&self) -> bool {
        self.characters.is_empty() && self.others.is_empty()
    }

    /// Whether it is one symbol.
    pub fn is_single(&self) -> bool {
        match self.characters.ranges() {
            [] => self.others.len() == 1,
            [(low, high)] => low == high && self.others.is_empty(),
            _ => false,
        }
    }
}
