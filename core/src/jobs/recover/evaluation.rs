//! Telling repairs apart by how far they let the parse go.

use super::candidate::Candidate;
use super::pending::Edit;
use super::search::Search;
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
/// The most repairs that are followed beyond the first rounds.
const MAX_RIVALS: usize = 24;
const FIRST_ROUNDS: usize = 4;
/// A repair that leaves a quote open at the end of the line gets past any lines up to the next stray quote. So it counts
/// as having got this many bytes less far.
const QUOTE_HANDICAP: isize = 1_024;

/// A repair, and how far the parse has got with it.
pub struct Evaluation {
    pub edits: Vec<Edit>,
    /// The rank of the place at which it meets the next error, if it does.
    pub stop: Option<isize>,
    /// The rank of the place up to which it has been followed, and how many tokens it has taken until then.
    pub reached: isize,
    pub taken: usize,
    /// That of its edits, and that with the doubts on its way.
    pub cost: usize,
    pub price: usize,
    pub runs_on_in_quote: bool,
}

impl Evaluation {
    pub fn of(candidate: Candidate, stop: Option<isize>) -> Self {
        let reached = if candidate.trial.has_accepted { isize::MAX } else { candidate.trial.place.rank() };
        Evaluation {
            cost: candidate.cost,
            price: candidate.price(),
            runs_on_in_quote: candidate.trial.runs_on_in_quote,
            reached,
            taken: candidate.trial.taken,
            edits: candidate.edits,
            stop,
        }
    }

    /// Of `best` and a `fallen` trial, the one that has got further, or as far for less.
    fn further(best: Option<Evaluation>, fallen: Candidate) -> Self {
        let stop = Some(fallen.trial.place.rank());
        let fallen = Evaluation::of(fallen, stop);
        match best {
            Some(best) if (best.progress(), fallen.price) >= (fallen.progress(), best.price) => best,
            _ => fallen,
        }
    }

    /// How far it has got, as a measure of its worth, if it has met another error.
    pub fn progress(&self) -> Option<isize> {
        self.stop.map(|stop| if self.runs_on_in_quote { stop - QUOTE_HANDICAP } else { stop })
    }

    pub fn is_alive(&self) -> bool {
        self.stop.is_none()
    }
}

impl Search<'_, '_, '_> {
    /// The cheapest of `rivals` among those that get furthest.
    pub fn evaluate(&mut self, mut rivals: Vec<Candidate>) -> Option<Evaluation> {
        let limit = self.limit(if self.runner.vocabulary.needs.guards { 1 } else { 3 });
        let mut goal = rivals.iter().map(|rival| rival.trial.place.rank()).max()?;
        let needs = self.runner.vocabulary.needs;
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
        let mut fallen = None::<Evaluation>;
        rivals.sort_by_key(Candidate::price);
        for round in 0.. {
            let mut running = Vec::new();
            for mut rival in rivals {
                if self.run_to(&mut rival, goal, limit) {
                    running.push(rival);
                } else {
                    fallen = Some(Evaluation::further(fallen, rival));
                }
            }

            // Prices compare only at one place, so a round that is cut short keeps the order of the one before.
            let is_out_of_steps = self.runner.spent > limit;
            if !is_out_of_steps {
                running.sort_by_key(Candidate::price);
            }
            let mut fingerprints = BTreeMap::new();
            running.retain(|rival| fingerprints.insert(rival.trial.fingerprint(), 0usize).is_none());
            running.truncate(if round < FIRST_ROUNDS { usize::MAX } else { MAX_RIVALS });

            let Some(first) = running.first() else { break };
            let enough = if running.len() == 1 { far } else { FURTHER * far };
            let rank = first.trial.place.rank();
            let is_handicapped = first.trial.runs_on_in_quote
                && fallen.as_ref().and_then(Evaluation::progress) > Some(rank - QUOTE_HANDICAP);
            let is_behind = rank < reached_alone || is_handicapped;
            if first.trial.has_accepted || !is_behind && (first.trial.taken > enough || is_out_of_steps) {
                return Some(Evaluation::of(running.swap_remove(0), None));
            } else if is_out_of_steps {
                break;
            }
            // A rival may still stand before the error, and the goal must move on even so.
            let reached = first.trial.place.rank().max(goal);
            goal = reached + 4 + (reached - self.fault).max(0) / 2;

            if may_go_alone && !is_handicapped && first.trial.taken > far {
                may_go_alone = false;
                let mut leader = running.remove(0);
                if self.run_for(&mut leader, enough, limit) {
                    return Some(Evaluation::of(leader, None));
                }
                reached_alone = leader.trial.place.rank();
                fallen = Some(Evaluation::further(fallen, leader));
            }
            rivals = running;
        }
        fallen
    }

    /// Has `leader` go on until it has taken more than so many `tokens`, or the steps reach `limit`. False if it falls.
    fn run_for(&mut self, leader: &mut Candidate, tokens: usize, limit: usize) -> bool {
        while leader.trial.taken <= tokens && !leader.trial.has_accepted && self.runner.spent <= limit {
            if !self.runner.take_token(&mut leader.trial) {
                return false;
            }
        }
        true
    }

    /// The same up to the place whose rank is `goal`.
    fn run_to(&mut self, rival: &mut Candidate, goal: isize, limit: usize) -> bool {
        while rival.trial.place.rank() < goal && !rival.trial.has_accepted && self.runner.spent <= limit {
            if !self.runner.take_token(&mut rival.trial) {
                return false;
            }
        }
        true
    }
}
