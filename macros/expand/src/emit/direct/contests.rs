//! Where the contextual scanner has a choice.
//!
//! Direct code finds the longest match of all patterns. If no other pattern matches a start of that text, the parser need not
//! be asked: it takes that token, or has an error there. Only the other matches are *contested*.

use crate::lower::Model;
use bistack_automata::lexicon::Dfa;
use bistack_automata::lexicon::moves::{Move, targets};
use bistack_automata::util::{CollectVec, Map};
use bistack_automata::{PatternId, chars};
use bistack_formats::vocabulary::continues_word;

/// For each state, the patterns that match there or on a way to it. Two are enough to tell, so no more are kept.
#[derive(Default)]
pub struct Contests(Map<usize, Vec<PatternId>>);

impl Contests {
    /// Those of the states that have `moves`.
    pub fn new(model: &Model, dfa: &Dfa, moves: &Map<usize, Vec<Move>>) -> Self {
        let is_keyword = model.patterns.iter().map(|pattern| chars::is_keyword(&pattern.text)).collect_vec();
        let mut earlier: Map<usize, Vec<PatternId>> = moves.keys().iter().map(|&state| (state, Vec::new())).collect();
        let mut work = moves.keys().to_vec();
        while let Some(state) = work.pop() {
            for target in targets(&moves[&state]) {
                // A keyword is not cut off the front of a longer word.
                let is_in_word = moves[&state]
                    .iter()
                    .zip(0..=255)
                    .all(|(&step, byte)| step != Move::To(target) || continues_word(byte));
                let here = dfa.states[state].accepts.iter().filter(|id| !(is_in_word && is_keyword[id.index()]));
                let carried = earlier[&state].iter().chain(here).copied().collect_vec();
                if add(earlier.entry(target).or_default(), &carried) {
                    work.push(target);
                }
            }
        }
        for &state in moves.keys() {
            add(earlier.entry(state).or_default(), &dfa.states[state].accepts);
        }
        Contests(earlier)
    }

    /// Whether a match that ends in `state` is contested.
    pub fn has_rival(&self, state: usize) -> bool {
        self.0.get(&state).is_some_and(|patterns| patterns.len() > 1)
    }
}

/// True if `known` has grown.
fn add(known: &mut Vec<PatternId>, patterns: &[PatternId]) -> bool {
    let count = known.len();
    for pattern in patterns {
        if known.len() < 2 && !known.contains(pattern) {
            known.push(*pattern);
        }
    }
    known.len() > count
}
