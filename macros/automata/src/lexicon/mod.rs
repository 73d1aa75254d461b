//! The scanner's automaton: patterns in, a table for [`bistack_formats::lexicon`] out.
//!
//! The subset construction and the minimisation work on *atoms*, the sets of characters that no pattern tells apart, so
//! a Unicode class costs them no more than a letter. Only the minimal automaton is spelt out in bytes.

mod decoder;
mod dfa;
mod expand;
mod followers;
mod lazy;
pub mod moves;
mod nfa;
mod runs;
mod subsets;

pub use dfa::{Dfa, DfaState};
pub use followers::{has_lookahead, looks_ahead_only_at_end};

use crate::PatternId;
use crate::chars::{CharSet, Text};
use crate::util::CollectVec;
use followers::Variants;
use nfa::CharNfa;
use subsets::AtomDfa;

/// The most nodes in all patterns together, with counted repetitions written out.
const SIZE_LIMIT: usize = 1_000_000;

/// What a scanner is to find.
#[derive(Clone, Debug, Default)]
pub struct Spec {
    /// The patterns, by [`PatternId`]. The lower id wins at equal length. None matches the empty string.
    pub patterns: Vec<Text>,
    /// For each start, the patterns that it looks for.
    pub starts: Vec<Vec<PatternId>>,
    /// Whether the patterns are over bytes, not characters.
    pub bytes: bool,
    /// Whether to use the NFA even where the DFA is affordable.
    pub nfa: bool,
}

/// A DFA where one is affordable and wanted, and otherwise an NFA.
#[derive(Clone, Debug)]
pub struct Automaton {
    method: Method,
    shadowed: Vec<(PatternId, PatternId)>,
}

#[derive(Clone, Debug)]
enum Method {
    /// A DFA over bytes, or else over text.
    Dfa {
        dfa: Box<Dfa>,
        bytes: bool,
    },
    /// One that has to see the next character.
    Peeking {
        dfa: Box<Dfa>,
        bytes: bool,
    },
    Nfa(CharNfa),
}

impl Automaton {
    /// Builds the automaton.
    ///
    /// # Errors
    ///
    /// The largest pattern, if the patterns are too large even for the NFA; or a lazy one that has no affordable DFA.
    pub fn new(spec: &Spec) -> Result<Automaton, PatternId> {
        check_size(spec)?;
        let nfa = CharNfa::new(spec)?;
        if let Some(atom_dfa) = AtomDfa::new(&nfa) {
            let shadowed = atom_dfa.shadowed(spec.patterns.len());
            if spec.nfa {
                return Ok(Automaton { method: Method::Nfa(nfa), shadowed });
            }
            if let Some(dfa) = expand::to_bytes(&atom_dfa, spec.bytes) {
                return Ok(Automaton { method: Method::Dfa { dfa: Box::new(dfa), bytes: spec.bytes }, shadowed });
            }
        }
        Ok(Automaton { method: Method::Nfa(nfa), shadowed: Vec::new() })
    }

    /// As [`Automaton::new`], where patterns may end with a lookahead. `followers` has the characters that each allows.
    ///
    /// # Errors
    ///
    /// Also a pattern with a lookahead, if the NFA is asked for or needed.
    pub fn with_lookaheads(spec: &Spec, followers: &[CharSet]) -> Result<Automaton, PatternId> {
        let Some(first) = spec.patterns.iter().position(has_lookahead).map(PatternId::new) else {
            return Automaton::new(spec);
        };
        let variants = Variants::new(spec, followers);
        let owner = |variant: PatternId| variants.owners[variant.index()].0;
        check_size(&variants.spec).map_err(owner)?;
        let nfa = CharNfa::new(&variants.spec).map_err(owner)?;

        let mut atom_dfa = AtomDfa::new(&nfa).filter(|_| !spec.nfa).ok_or(first)?;
        variants.join(&mut atom_dfa);
        let dfa = Box::new(expand::to_bytes(&atom_dfa, spec.bytes).ok_or(first)?);
        let shadowed = atom_dfa.shadowed(spec.patterns.len());
        Ok(Automaton { method: Method::Peeking { dfa, bytes: spec.bytes }, shadowed })
    }

    /// The byte string for [`bistack_formats::lexicon::LexiconTable::new`].
    pub fn encode(&self) -> Vec<u8> {
        match &self.method {
            Method::Dfa { dfa, bytes } | Method::Peeking { dfa, bytes } => dfa.encode(!bytes),
            Method::Nfa(nfa) => nfa.encode(),
        }
    }

    /// Each pattern that matches something but wins in no start, with one that beats it. Empty if the DFA is too large.
    pub fn shadowed(&self) -> Vec<(PatternId, PatternId)> {
        self.shadowed.clone()
    }

    /// The minimal DFA, unless the NFA is used.
    pub fn dfa(&self) -> Option<&Dfa> {
        match &self.method {
            Method::Dfa { dfa, .. } | Method::Peeking { dfa, .. } => Some(dfa),
            Method::Nfa(_) => None,
        }
    }
}

/// Fails with the largest pattern, if all together are too large.
fn check_size(spec: &Spec) -> Result<(), PatternId> {
    let sizes = spec.patterns.iter().map(|pattern| pattern.size(&|_| 1)).collect_vec();
    if sizes.iter().fold(0usize, |sum, &size| sum.saturating_add(size)) > SIZE_LIMIT {
        return Err(PatternId::new((0..sizes.len()).rev().max_by_key(|&index| sizes[index]).unwrap_or(0)));
    }
    Ok(())
}
