//! What a class holds.

use super::{RuleIndex, TokenIndex};
use bistack_automata::chars::CharSet;
use std::collections::BTreeSet;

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
    pub others: BTreeSet<Member>,
}

impl From<Member> for Members {
    fn from(member: Member) -> Self {
        Members { others: BTreeSet::from([member]), ..Members::default() }
    }
}

impl From<CharSet> for Members {
    fn from(characters: CharSet) -> Self {
        Members { characters, ..Members::default() }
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
            others: &self.others - &other.others,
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
