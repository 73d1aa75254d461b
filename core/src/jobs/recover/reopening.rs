//! Putting in a row of tokens that opens rules again, for a mistake that has closed or opened a block long before.

use super::candidate::Candidate;
use super::evaluation::Evaluation;
use super::search::{Search, Verdict};
use super::trial::Trial;
use alloc::collections::{BTreeMap, VecDeque};
use alloc::vec::Vec;
use bistack_formats::hints::Sort;

/// The most tokens that are put in.
const MAX_REOPENING: usize = 7;

impl Search<'_, '_, '_> {
    /// The best repair that only puts in tokens, in a row.
    pub fn reopen(&mut self, at_error: &Candidate) -> Option<Evaluation> {
        let limit = self.limit(3);
        let vocabulary = self.runner.vocabulary;
        let mut seen = BTreeMap::new();
        let mut confirmed = Vec::new();
        let mut open = VecDeque::from([(at_error.clone(), at_error.trial.probe.height())]);
        while let Some((candidate, lowest)) = open.pop_front()
            && self.runner.spent < limit
        {
            for index in 0..self.completer.insertable.len() {
                let kind = self.completer.insertable[index];
                if candidate.has_keyword && vocabulary.sort(kind) == Sort::Keyword {
                    continue;
                }
                let Some(longer) = candidate.inserting(self.runner, kind) else { continue };
                let lowest = lowest.min(longer.trial.probe.height());
                if seen.insert(longer.trial.probe.fingerprint(1) ^ lowest as u64, 0usize).is_some() {
                    continue;
                }

                if let Some(trial) = self.confirmed(&longer.trial) {
                    confirmed.push(Candidate { trial, edits: longer.edits.clone(), ..longer });
                }
                if longer.edits.len() < MAX_REOPENING {
                    open.push_back((longer, lowest));
                }
            }
        }
        self.evaluate(confirmed)
    }

    fn confirmed<'p>(&mut self, trial: &Trial<'p>) -> Option<Trial<'p>> {
        match self.confirm(trial, self.confirming()) {
            Verdict::Confirmed(trial) => Some(trial),
            Verdict::Stuck(_) | Verdict::Failed => None,
        }
    }
}
