//! Choosing between a repair and a longer one that gets further.
//!
//! The longer one may only have swallowed a second mistake. In `a = 1 print (a;`, putting in `;` runs into the missing
//! `)`. Reading `print` as `<` and putting in `)` gets to the end, but so do `;` and `)`, and for less.

use super::candidate::Candidate;
use super::evaluation::Evaluation;
use super::pending::Change;
use super::search::Search;
use super::trial::Trial;
use alloc::vec::Vec;

/// A repair that is this much dearer than another must get further than that by as many tokens as half the difference.
const MUCH_DEARER: usize = 20;
/// What it adds to the price of two repairs that they take the text to have two mistakes.
const SECOND_MISTAKE: usize = 4;

impl Search<'_, '_, '_> {
    /// `short`, unless `long` gets as far for less, or `lead` tokens further and not by way of a second mistake.
    ///
    /// Neither has an edit before `start`.
    pub fn better(
        &mut self,
        start: &Trial,
        short: Option<Evaluation>,
        long: Option<Evaluation>,
        lead: usize,
    ) -> Option<Evaluation> {
        let (Some(one), Some(other)) = (&short, &long) else { return short.or(long) };
        let dearer = other.price.saturating_sub(one.price);
        let is_long_better = match (one.progress(), other.progress()) {
            (stop, other_stop) if stop == other_stop => other.price < one.price,
            (Some(stop), Some(other_stop)) => other_stop > stop && other.taken >= one.taken + lead.max(dearer / 2),
            (Some(stop), None) => {
                other.reached > stop && (dearer <= MUCH_DEARER || other.taken >= one.taken + dearer / 2)
            }
            (None, _) => false,
        };
        if is_long_better && !self.meets_second_mistake(start, one, other) { long } else { short }
    }

    /// The winner among `rivals` of several edits, unless it has outrun the cheapest only by way of a second mistake.
    pub fn best_of_long(&mut self, start: &Trial, rivals: Vec<Candidate>) -> Option<Evaluation> {
        let least = rivals.iter().map(Candidate::price).min()?;
        let cheapest = rivals.iter().filter(|rival| rival.price() == least).cloned().collect();
        let winner = self.evaluate(rivals)?;
        if winner.price <= least + SECOND_MISTAKE {
            return Some(winner);
        }

        let stopped = self.evaluate(cheapest).filter(|cheapest| !cheapest.is_alive());
        stopped.filter(|stopped| self.meets_second_mistake(start, stopped, &winner)).or(Some(winner))
    }

    /// Whether one more edit, where `short` stops, lets it beat `long`.
    fn meets_second_mistake(&mut self, start: &Trial, short: &Evaluation, long: &Evaluation) -> bool {
        if short.cost + SECOND_MISTAKE >= long.cost {
            return false;
        }
        // A sequel that the steps did not suffice to follow has shown nothing.
        let is_sequel = |winner: Evaluation| winner.edits != long.edits && Some(winner.reached) > short.stop;
        self.evaluate_with_sequels(start, short, long).is_some_and(is_sequel)
    }

    fn evaluate_with_sequels(&mut self, start: &Trial, short: &Evaluation, long: &Evaluation) -> Option<Evaluation> {
        let mut stopped = self.replay(start, short)?;
        stopped.cost += SECOND_MISTAKE;
        while stopped.trial.taken < short.taken && !stopped.trial.has_accepted {
            self.runner.take_token(&mut stopped.trial).then_some(())?;
        }

        let mut rivals = self.edits_of(&stopped);
        rivals.retain(|sequel| sequel.cost <= long.cost);
        rivals.push(self.replay(start, long)?);
        self.evaluate(rivals)
    }

    /// The trial of `repair`, just after its last edit.
    fn replay<'p>(&mut self, start: &Trial<'p>, repair: &Evaluation) -> Option<Candidate<'p>> {
        let mut trial = self.runner.copy(start);
        for edit in &repair.edits {
            while trial.place.rank() < edit.at.rank() && !trial.has_accepted {
                self.runner.take_token(&mut trial).then_some(())?;
            }
            match edit.change {
                Change::Insert(kind) => trial = self.runner.inserting(&trial, kind)?,
                Change::Delete { until, .. } => trial.place = until,
            }
        }
        Some(Candidate { edits: repair.edits.clone(), cost: repair.cost, ..Candidate::new(trial) })
    }
}
