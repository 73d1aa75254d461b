//! Telling repairs apart by how far they let the parse go.

use super::pending::Edit;
use super::search::Search;
use super::trial::Trial;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

/// A repair is followed for this many tokens, to see whether it only puts the error off.
const FAR: usize = 1_500;
/// The same in a grammar with guards, where a wrong repair can go unnoticed for long.
const FAR_WITH_GUARDS: usize = 12_000;
/// The same where steps are short.
const FAR_IF_FRUGAL: usize = 64;
/// If rivals keep up with it, it is followed so many times as far.
const FURTHER: usize = 4;
/// The most repairs that stay in a race beyond its first rounds.
const MAX_RIVALS: usize = 24;
const FIRST_ROUNDS: usize = 4;

/// The winner of a race.
pub struct Finish {
    pub edits: Vec<Edit>,
    /// The rank of the place at which it meets the next error, if it does.
    pub stop: Option<isize>,
    /// The rank of the place up to which it has been followed, and how many tokens it has taken until then.
    pub reached: isize,
    pub taken: usize,
    /// That of its edits, and that with the doubts on its way.
    pub cost: usize,
    pub price: usize,
}

impl Finish {
    pub fn of(trial: Trial, stop: Option<isize>) -> Self {
        let reached = if trial.walker.has_accepted { isize::MAX } else { trial.walker.place.rank() };
        Finish { cost: trial.cost, price: trial.price(), reached, taken: trial.walker.taken, edits: trial.edits, stop }
    }

    /// Of `best` and a `fallen` trial, the one that has got further, or as far for less.
    fn further(best: Option<Finish>, fallen: Trial) -> Self {
        let stop = Some(fallen.walker.place.rank());
        let stays = |best: &Finish| (best.stop, fallen.price()) >= (stop, best.price);
        best.filter(stays).unwrap_or_else(|| Finish::of(fallen, stop))
    }

    pub fn is_alive(&self) -> bool {
        self.stop.is_none()
    }
}

impl Search<'_, '_, '_> {
    /// The cheapest of `rivals` among those that get furthest.
    pub fn race(&mut self, mut rivals: Vec<Trial>) -> Option<Finish> {
        let limit = self.limit(if self.lookout.vocabulary.needs.guards { 1 } else { 3 });
        let mut goal = rivals.iter().map(|rival| rival.walker.place.rank()).max()?;
        let needs = self.lookout.vocabulary.needs;
        let far = if self.is_frugal() {
            FAR_IF_FRUGAL
        } else if needs.guards {
            FAR_WITH_GUARDS
        } else {
            FAR
        };
        // The cheapest can go the further way alone, unless guesses at hooks or guards change the prices on that way.
        let mut may_go_alone = !needs.hooks && !needs.guards;
        let mut reached_alone = isize::MIN;
        let mut fallen = None::<Finish>;
        rivals.sort_by_key(Trial::price);
        for round in 0.. {
            let mut running = Vec::new();
            for mut rival in rivals {
                if self.run_to(&mut rival, goal, limit) {
                    running.push(rival);
                } else {
                    fallen = Some(Finish::further(fallen, rival));
                }
            }

            // Prices compare only at one place, so a round that is cut short keeps the order of the one before.
            let is_out_of_steps = self.lookout.spent > limit;
            if !is_out_of_steps {
                running.sort_by_key(Trial::price);
            }
            let mut outlines = BTreeMap::new();
            running.retain(|rival| outlines.insert(rival.walker.outline(), 0usize).is_none());
            running.truncate(if round < FIRST_ROUNDS { usize::MAX } else { MAX_RIVALS });

            let Some(first) = running.first() else { break };
            let enough = if running.len() == 1 { far } else { FURTHER * far };
            let is_behind = first.walker.place.rank() < reached_alone;
            if first.walker.has_accepted || !is_behind && (first.walker.taken > enough || is_out_of_steps) {
                return Some(Finish::of(running.swap_remove(0), None));
            } else if is_out_of_steps {
                break;
            }
            // A rival may still stand before the error, and the goal must move on even so.
            let reached = first.walker.place.rank().max(goal);
            goal = reached + 4 + (reached - self.fault).max(0) / 2;

            if may_go_alone && first.walker.taken > far {
                may_go_alone = false;
                let mut leader = running.remove(0);
                if self.run_for(&mut leader, enough, limit) {
                    return Some(Finish::of(leader, None));
                }
                reached_alone = leader.walker.place.rank();
                fallen = Some(Finish::further(fallen, leader));
            }
            rivals = running;
        }
        fallen
    }

    /// Has `leader` go on until it has taken more than so many `tokens`, or the steps reach `limit`. False if it falls.
    fn run_for(&mut self, leader: &mut Trial, tokens: usize, limit: usize) -> bool {
        while leader.walker.taken <= tokens && !leader.walker.has_accepted && self.lookout.spent <= limit {
            if !self.lookout.take_token(&mut leader.walker) {
                return false;
            }
        }
        true
    }

    /// The same up to the place whose rank is `goal`.
    fn run_to(&mut self, rival: &mut Trial, goal: isize, limit: usize) -> bool {
        while rival.walker.place.rank() < goal && !rival.walker.has_accepted && self.lookout.spent <= limit {
            if !self.lookout.take_token(&mut rival.walker) {
                return false;
            }
        }
        true
    }
}
