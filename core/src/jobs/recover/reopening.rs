//! Putting in a row of tokens that opens rules again, for a mistake that has closed or opened a block long before.

use super::race::Finish;
use super::search::{Search, Verdict};
use super::trial::Trial;
use super::walker::Walker;
use alloc::collections::{BTreeMap, VecDeque};
use alloc::vec::Vec;
use bistack_formats::hints::Sort;

/// The most tokens that are put in.
const MAX_REOPENING: usize = 7;

impl Search<'_, '_, '_> {
    /// The best repair that only puts in tokens, in a row.
    pub fn reopen(&mut self, at_error: &Trial) -> Option<Finish> {
        let limit = self.limit(3);
        let vocabulary = self.lookout.vocabulary;
        let mut seen = BTreeMap::new();
        let mut confirmed = Vec::new();
        let mut open = VecDeque::from([(at_error.clone(), at_error.walker.probe.height())]);
        while let Some((trial, lowest)) = open.pop_front().filter(|_| self.lookout.spent < limit) {
            for index in 0..self.completer.insertable.len() {
                let kind = self.completer.insertable[index];
                if trial.has_keyword && vocabulary.sort(kind) == Sort::Keyword {
                    continue;
                }
                let Some(longer) = trial.inserting(self.lookout, kind) else { continue };
                let lowest = lowest.min(longer.walker.probe.height());
                if seen.insert(longer.walker.probe.outline(1) ^ lowest as u64, 0usize).is_some() {
                    continue;
                }

                if let Some(walker) = self.confirmed(&longer.walker) {
                    confirmed.push(Trial { walker, edits: longer.edits.clone(), ..longer });
                }
                if longer.edits.len() < MAX_REOPENING {
                    open.push_back((longer, lowest));
                }
            }
        }
        self.race(confirmed)
    }

    fn confirmed<'p>(&mut self, walker: &Walker<'p>) -> Option<Walker<'p>> {
        match self.confirm(walker, self.confirming()) {
            Verdict::Confirmed(walker) => Some(walker),
            Verdict::Stuck(_) | Verdict::Failed => None,
        }
    }
}
