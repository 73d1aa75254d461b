//! One walk, a step at a time, for callers that want every match and not only the longest.

use super::Lexicon;
use super::nfa::Simulation;
use alloc::vec::Vec;
use bistack_formats::ids::PatternId;
use bistack_formats::lexicon::{DEAD, NfaNode};

/// A walk of a DFA or an NFA.
#[derive(Clone, Debug, Default)]
pub struct Walker {
    pub(super) state: usize,
    simulation: Simulation,
}

impl Walker {
    /// Begins a walk among the patterns of `start`.
    #[inline]
    pub fn begin(&mut self, lexicon: &Lexicon, start: usize) {
        if lexicon.table.nfa == 0 {
            self.state = lexicon.table.starts.get(start)
        } else {
            self.simulation.begin(lexicon, start, &mut |_| true)
        }
    }

    /// Reads on from `at`, and returns where that leads and the first pattern that matches up to there. No condition is asked.
    #[inline]
    pub fn step(&mut self, lexicon: &Lexicon, input: &[u8], at: usize) -> Option<(usize, Option<PatternId>)> {
        let &byte = input.get(at)?;
        if lexicon.table.nfa != 0 {
            return self.simulation.step(lexicon, input, at);
        }
        self.state = lexicon.table.next(self.state, byte);
        (self.state != DEAD).then(|| (at + 1, lexicon.table.accepts(self.state).next().map(PatternId::new)))
    }

    /// Whether more input could take the walk further.
    pub fn has_way_on(&self, lexicon: &Lexicon) -> bool {
        let reads = |&node: &u32| matches!(lexicon.table.node(node), NfaNode::Read { .. });
        if lexicon.table.nfa == 0 {
            lexicon.table.has_way_on(self.state)
        } else {
            self.simulation.threads().iter().any(reads)
        }
    }

    /// Appends to `patterns` all that match where the last step has led. The first one wins.
    pub fn list_matches(&self, lexicon: &Lexicon, patterns: &mut Vec<PatternId>) {
        if lexicon.table.nfa == 0 {
            return patterns.extend(lexicon.table.accepts(self.state).map(PatternId::new));
        }

        let listed = patterns.len();
        for &node in self.simulation.threads() {
            if let NfaNode::End(pattern) = lexicon.table.node(node) {
                let place = listed + patterns[listed..].partition_point(|&earlier| earlier < pattern);
                patterns.insert(place, pattern);
            }
        }
    }

    /// Something that is equal for two walks only if they go on alike.
    pub fn fingerprint(&self) -> (usize, Vec<u32>) {
        let mut threads = self.simulation.threads().to_vec();
        threads.sort_unstable();
        (self.state, threads)
    }
}
