//! The scanner's automaton: patterns in, a table for [`bistack_formats::lexicon`] out.
//!
//! The subset construction and the minimisation work on *atoms*, the sets of characters that no pattern tells apart, so
//! a Unicode class costs them no more than a letter. Only the minimal automaton is spelt out in bytes.

mod brackets;
mod decoder;
mod dfa;
mod embed;
mod expand;
mod futures;
mod lazy;
pub mod moves;
mod network;
mod nfa;
mod product;
mod runs;
mod subsets;

pub use dfa::{Dfa, DfaState};

use crate::PatternId;
use crate::chars::Text;
use crate::pattern::{Mark, Pattern};
use crate::util::CollectVec;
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

/// What the marks in the patterns of a [`Spec`] stand for.
#[derive(Clone, Debug, Default)]
pub struct Parts {
    /// By [`LookaheadId`](crate::grammar::LookaheadId). Whoever lists them bounds how deep they lie in each other.
    pub lookaheads: Vec<Lookahead>,
    /// The pattern for each [`Mark::Recursion`].
    pub definitions: Vec<Text>,
}

/// `!text` or `peek!(text)`. It has no recursion.
#[derive(Clone, Debug)]
pub struct Lookahead {
    /// Whether the input must not go on with a match.
    pub is_negated: bool,
    /// What it looks for.
    pub text: Text,
}

/// Why there is no automaton for a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    /// It would be too large.
    TooLarge,
    /// It nests or looks past its end, and the NFA is asked for or needed.
    NeedsDfa,
    /// Its lookaheads let nothing match.
    MatchesNothing,
    /// It names itself other than between an opener and a closer, or at its very end.
    NoBrackets,
    /// The text does not tell whether a bracket has just ended.
    Guess {
        /// Such a text, from the start or from the bracket before.
        after: Vec<u32>,
        /// Whether that is an opener, or else a closer.
        opens: bool,
    },
}

/// Whether there is a lookahead anywhere in `pattern`.
pub fn has_lookahead<L>(pattern: &Pattern<L>) -> bool {
    pattern.has_mark(&|mark| matches!(mark, Mark::Lookahead(_)))
}

/// Whether `text` uses a definition that names itself.
pub fn has_recursion(text: &Text) -> bool {
    text.has_mark(&|mark| matches!(mark, Mark::Recursion(_)))
}

/// A DFA where one is affordable and wanted, and otherwise an NFA.
#[derive(Clone, Debug)]
pub struct Automaton {
    method: Method,
    shadowed: Vec<(PatternId, PatternId)>,
    /// A shortest match of each pattern that has lookaheads, which [`sample`](crate::chars::sample) does not ask.
    pub samples: Vec<(PatternId, Vec<u32>)>,
}

#[derive(Clone, Debug)]
enum Method {
    /// A DFA over bytes, or else over text.
    Dfa {
        dfa: Box<Dfa>,
        bytes: bool,
    },
    Nfa(Box<CharNfa>),
}

impl Automaton {
    /// Builds the automaton.
    ///
    /// # Errors
    ///
    /// The largest pattern, if the patterns are too large even for the NFA; or a lazy one that has no affordable DFA.
    pub fn new(spec: &Spec) -> Result<Automaton, PatternId> {
        Self::with_parts(spec, &Parts::default()).map_err(|refusal| refusal.0)
    }

    /// As [`Automaton::new`], where patterns may have lookaheads and may nest.
    ///
    /// # Errors
    ///
    /// A pattern, and what is wrong with it.
    pub fn with_parts(spec: &Spec, parts: &Parts) -> Result<Automaton, (PatternId, Reason)> {
        check_size(spec).map_err(|pattern| (pattern, Reason::TooLarge))?;
        let mut nfa = CharNfa::new(spec, parts)?;
        let (samples, mut shadowed) = (std::mem::take(&mut nfa.samples), Vec::new());
        if let Some(mut atom_dfa) = AtomDfa::new(&nfa) {
            nfa.additions.resolve(&mut atom_dfa);
            let dfa = if spec.nfa { None } else { expand::to_bytes(&atom_dfa, spec.bytes, &nfa.additions) };
            if spec.nfa || dfa.is_some() {
                shadowed = atom_dfa.shadowed(spec.patterns.len());
                shadowed.retain(|(loser, _)| nfa.additions.calls.iter().all(|call| call.pattern != *loser));
            }
            if let Some(dfa) = dfa {
                return Ok(Automaton {
                    method: Method::Dfa { dfa: Box::new(dfa), bytes: spec.bytes },
                    shadowed,
                    samples,
                });
            }
        }
        match nfa.needs_dfa {
            Some(pattern) => Err((pattern, Reason::NeedsDfa)),
            None => Ok(Automaton { method: Method::Nfa(Box::new(nfa)), shadowed, samples }),
        }
    }

    /// The byte string for [`bistack_formats::lexicon::LexiconTable::new`].
    pub fn encode(&self) -> Vec<u8> {
        match &self.method {
            Method::Dfa { dfa, bytes } => dfa.encode(!bytes),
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
            Method::Dfa { dfa, .. } => Some(dfa),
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
