//! Choosing between a repair and a longer one that gets further.
//!
//! The longer one may only have swallowed a second mistake. In `a = 1 print (a;`, putting in `;` runs into the missing
//! `)`. Reading `print` as `<` and putting in `)` gets to the end, but so do `;` and `)`, and for less.

use super::pending::Change;
use super::race::Finish;
use super::search::Search;
use super::trial::Trial;
use super::walker::Walker;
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
        start: &Walker,
        short: Option<Finish>,
        long: Option<Finish>,
        lead: usize,
    ) -> Option<Finish> {
        let (Some(one), Some(other)) = (&short, &long) else { return short.or(long) };
        let dearer = other.price.saturating_sub(one.price);
        let is_long_better = match (one.stop, other.stop) {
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
    pub fn best_of_long(&mut self, start: &Walker, rivals: Vec<Trial>) -> Option<Finish> {
        let least = rivals.iter().map(Trial::price).min()?;
        let cheapest = rivals.iter().filter(|rival| rival.price() == least).cloned().collect();
        let winner = self.race(rivals)?;
        if winner.price <= least + SECOND_MISTAKE {
            return Some(winner);
        }

        let stopped = self.race(cheapest).filter(|cheapest| !cheapest.is_alive());
        stopped.filter(|stopped| self.meets_second_mistake(start, stopped, &winner)).or(Some(winner))
    }

    /// Whether one more edit, where `short` stops, takes it as far as `long` for less.
    fn meets_second_mistake(&mut self, start: &Walker, short: &Finish, long: &Finish) -> bool {
        let saved = long.price.saturating_sub(short.price + SECOND_MISTAKE);
        if saved == 0 {
            return false;
        }
        let Some(stopped) = self.replay(start, short) else { return false };

        let mut sequels = self.edits_of(&Trial::new(stopped));
        sequels.retain(|sequel| sequel.cost <= saved);
        let gets_as_far = |sequel: Finish| match sequel.stop {
            Some(stop) => stop >= long.reached,
            None => Some(sequel.reached) > short.stop,
        };
        self.race(sequels).is_some_and(gets_as_far)
    }

    /// The trial of `repair`, just before the token that stops it.
    fn replay<'p>(&mut self, start: &Walker<'p>, repair: &Finish) -> Option<Walker<'p>> {
        let mut walker = self.lookout.copy(start);
        for edit in &repair.edits {
            while walker.place.rank() < edit.at.rank() && !walker.has_accepted {
                self.lookout.take_token(&mut walker).then_some(())?;
            }
            match edit.change {
                Change::Insert(kind) => walker = self.lookout.inserting(&walker, kind)?,
                Change::Delete { until, .. } => walker.place = until,
            }
        }
        while walker.taken < repair.taken && !walker.has_accepted {
            self.lookout.take_token(&mut walker).then_some(())?;
        }
        Some(walker)
    }
}
