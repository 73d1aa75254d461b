//! Telling repairs apart by how far they let the parse go.

use super::pending::Edit;
use super::search::Search;
use super::trial::Trial;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

/// A repair that has no rival left is followed for this many tokens, to see whether it only puts the error off.
const FAR: usize = 1_500;
/// The same in a grammar with guards, where a wrong repair can go unnoticed for long.
const FAR_WITH_GUARDS: usize = 12_000;
/// A repair that is this much dearer than another must get further than that by as many tokens as half the difference.
const MUCH_DEARER: usize = 20;
/// The most repairs that stay in a race beyond its first rounds.
const MAX_RIVALS: usize = 24;
const FIRST_ROUNDS: usize = 4;

/// The winner of a race.
pub struct Finish {
    pub edits: Vec<Edit>,
    /// The rank of the place at which it meets the next error, if it does.
    pub stop: Option<isize>,
    /// How many tokens it has taken until then.
    pub taken: usize,
    price: usize,
}

impl Finish {
    fn of(trial: Trial, stop: Option<isize>) -> Self {
        Finish { price: trial.price(), taken: trial.walker.taken, edits: trial.edits, stop }
    }

    pub fn is_alive(&self) -> bool {
        self.stop.is_none()
    }

    /// `first`, unless `second` gets `lead` tokens further, or as far for less.
    pub fn better(first: Option<Finish>, second: Option<Finish>, lead: usize) -> Option<Finish> {
        let (Some(one), Some(other)) = (&first, &second) else { return first.or(second) };
        let dearer = other.price.saturating_sub(one.price);
        let is_second_better = match (one.stop, other.stop) {
            (stop, other_stop) if stop == other_stop => other.price < one.price,
            (Some(stop), Some(other_stop)) => other_stop > stop && other.taken >= one.taken + lead.max(dearer / 2),
            (stop, _) => stop.is_some() && (dearer <= MUCH_DEARER || other.taken >= one.taken + dearer / 2),
        };
        if is_second_better { second } else { first }
    }
}

impl Search<'_, '_, '_> {
    /// The cheapest of `rivals` among those that get furthest.
    pub fn race(&mut self, mut rivals: Vec<Trial>) -> Option<Finish> {
        let limit = self.limit(3);
        let mut goal = rivals.iter().map(|rival| rival.walker.place.rank()).max()?;
        let far = if self.lookout.vocabulary.needs.guards { FAR_WITH_GUARDS } else { FAR };
        let mut fallen = None::<Finish>;
        for round in 0.. {
            let mut running = Vec::new();
            for mut rival in rivals {
                if self.run_to(&mut rival, goal) {
                    running.push(rival);
                } else {
                    let stop = Some(rival.walker.place.rank());
                    let is_best = |best: &Finish| (stop, best.price) > (best.stop, rival.price());
                    if fallen.as_ref().is_none_or(is_best) {
                        fallen = Some(Finish::of(rival, stop));
                    }
                }
            }

            running.sort_by_key(Trial::price);
            let mut outlines = BTreeMap::new();
            running.retain(|rival| outlines.insert(rival.walker.outline(), 0usize).is_none());
            running.truncate(if round < FIRST_ROUNDS { usize::MAX } else { MAX_RIVALS });

            let Some(first) = running.first() else { break };
            let is_decided = first.walker.has_accepted || running.len() == 1 && first.walker.taken > far;
            if is_decided || self.lookout.spent > limit {
                return Some(Finish::of(running.swap_remove(0), None));
            }
            let reached = first.walker.place.rank().max(goal);
            goal = reached + 4 + (reached - self.fault) / 2;
            rivals = running;
        }
        fallen
    }

    fn run_to(&mut self, rival: &mut Trial, goal: isize) -> bool {
        while rival.walker.place.rank() < goal && !rival.walker.has_accepted {
            if !self.lookout.take_token(&mut rival.walker) {
                return false;
            }
        }
        true
    }
}
