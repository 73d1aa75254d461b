//! Finding a small repair, after Diekmann and Tratt's CPCT+.
//!
//! Edits are tried in the order of their number, until some let a few tokens through. Those are then followed over the rest
//! of the input, and of the ones that get furthest the cheapest wins.

use super::candidate::{Candidate, is_change, replacement_cost};
use super::completion::Completer;
use super::evaluation::Evaluation;
use super::pending::{Edit, deleted_bytes};
use super::resume::Need;
use super::trial::{Trial, TrialRunner};
use crate::parser::Probe;
use crate::scanner::JUNK;
use alloc::collections::{BTreeMap, VecDeque};
use alloc::vec::Vec;
use bistack_formats::hints::Sort;

/// How many tokens a repair must let through.
const CONFIRMING: usize = 3;
/// A small repair that meets another error before it has let so many times as many through may be the start of a cascade.
const SOON: usize = 12;
/// The most edits in a small repair. A replacement is one.
const MAX_EDITS: usize = 4;
/// The repairs of each number of edits may take one in so many of the steps for an error.
const LEVEL_PARTS: [usize; MAX_EDITS] = [3, 5, 12, 12];
/// The same for single edits that lie further back than the real parser is sure to stay.
const REMOTE_PARTS: usize = 5;
/// The most steps of the search for one error.
const MAX_STEPS: usize = 360_000;
/// With fewer steps than this left, only single edits at the error are tried, and then recovery skips.
const MIN_STEPS: usize = 4_000;
/// With more than this left, it tries to better a repair that runs into a later error.
const AMPLE_STEPS: usize = 700_000;
/// With fewer than this left, it is frugal, so that those last for many errors.
const FRUGAL_STEPS: usize = 360_000;
/// A repair that deletes so many bytes shows that the text is garbage, and one that deletes so many more puts that in doubt.
const GARBAGE: usize = 12;
const DOUBTFUL_GARBAGE: usize = 512;
/// How many words before the error a frugal repair may lie.
const FRUGAL_REACH: usize = 2;

pub struct Search<'s, 'l, 'i> {
    pub runner: &'s mut TrialRunner<'l, 'i>,
    pub completer: &'s mut Completer,
    /// The steps that the errors before it have left.
    pub allowance: usize,
    /// How many bytes the last repair has deleted.
    pub last_deleted: usize,
    /// The rank of the place before the token at fault.
    pub fault: isize,
}

/// What the tokens after a trial make of it.
#[allow(clippy::large_enum_variant, reason = "it is never stored, and a box would cost each candidate an allocation")]
pub enum Verdict<'p> {
    /// It takes enough of them, and is here afterwards.
    Confirmed(Trial<'p>),
    /// It gets past the error by this many tokens, and no further.
    Stuck(usize),
    Failed,
}

/// What a repair is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// The token that comes this many after the real parser cannot come.
    Error(usize),
    /// An action has failed that the next token caused to run.
    Failure,
    /// Nothing else has got past the next token.
    Deletion,
}

impl Search<'_, '_, '_> {
    /// The edits for `aim`. `probe` stands where the real parser does.
    pub fn edits(&mut self, probe: Probe, aim: Aim) -> Option<Vec<Edit>> {
        let start = self.runner.start(probe);
        match aim {
            Aim::Error(count) => self.repair(start, count).map(|repair| repair.edits),
            Aim::Failure => self.repair_for_failure(start).map(|repair| repair.edits),
            Aim::Deletion => {
                let mut deleting = Candidate::new(start);
                deleting.delete(self.runner).map(|_| deleting.edits)
            }
        }
    }

    /// Edits after which the token that comes `count` tokens after `start` is no obstacle.
    fn repair(&mut self, start: Trial, count: usize) -> Option<Evaluation> {
        let is_poor = self.allowance < MIN_STEPS;
        let reach = if self.is_frugal() { FRUGAL_REACH * self.runner.vocabulary.symbols_per_word } else { count };
        let mut starts = self.starts(start, count, reach);
        let at_error = starts[0].clone();
        self.fault = at_error.trial.place.rank();
        self.runner.note_error(&at_error.trial);
        self.runner.guards_doubtful_from = at_error.trial.taken + CONFIRMING;
        if is_poor {
            return self.cheap_repair(at_error);
        }

        let first = starts[starts.len() - 1].trial.clone();
        let remote = starts.split_off(starts.len().min(self.runner.reader.lag() + 1));
        let small = self.small_repair(starts, &remote, &first);
        // In a row of like mistakes, a small repair may get to the end of the row by deleting or quoting what lies between them.
        let is_in_a_row = self.runner.reader.since_edit < self.confirming();
        let is_suspect = |small: &Evaluation| {
            small.runs_on_in_quote && !small.is_alive()
                || deleted_bytes(&small.edits) > 0 && (is_in_a_row || small.edits.len() > 2)
        };
        if small.as_ref().is_none_or(is_suspect)
            && let Some(repeated) = self.repeated_edit(&at_error, 4 * self.confirming(), 2)
        {
            return Some(repeated);
        }
        let wants_better = small.as_ref().is_none_or(|small| !small.is_alive() && self.allowance > AMPLE_STEPS);
        if !wants_better {
            return small;
        }

        // Without a scanner, a few more symbols are not enough to open a block.
        let reopening = if self.runner.vocabulary.symbols_per_word == 1 { self.reopen(&at_error) } else { None };
        let lead = 4 * self.confirming();
        let found = match small {
            Some(small) if small.taken < at_error.trial.taken + SOON * self.confirming() => {
                let resumed = self.resume_later(at_error, Need::Rival);
                self.better(&first, Some(small), resumed, lead)
            }
            Some(small) => Some(small),
            None => self.resume_later(at_error, Need::Repair),
        };
        self.better(&first, found, reopening, lead)
    }

    /// A repair at the error itself, where the steps have run out.
    fn cheap_repair(&mut self, at_error: Candidate) -> Option<Evaluation> {
        // Garbage goes on as a rule, and trying each edit would take most of the time for it.
        let is_in_garbage = self.last_deleted >= GARBAGE;
        if let Some(deletion) = self.lone_deletion(&at_error, is_in_garbage) {
            return Some(deletion);
        }
        let wanted = 2 * self.confirming();
        if !is_in_garbage {
            return self.repeated_edit(&at_error, wanted, 1).or_else(|| self.resume_later(at_error, Need::CheapRepair));
        }
        let resumed = self.resume_later(at_error.clone(), Need::CheapRepair);
        if resumed.as_ref().is_some_and(|resumed| deleted_bytes(&resumed.edits) < DOUBTFUL_GARBAGE) {
            return resumed;
        }
        self.repeated_edit(&at_error, wanted, 1).or(resumed)
    }

    /// The repair that deletes the token at fault, if that is enough. It takes next to no steps.
    fn lone_deletion(&mut self, at_error: &Candidate, may_lose_value: bool) -> Option<Evaluation> {
        let (deleting, deleted) = at_error.deleting(self.runner)?;
        if !may_lose_value && deleted.kind != JUNK && self.runner.vocabulary.sort(deleted.kind) == Sort::Value {
            return None;
        }
        let Verdict::Confirmed(trial) = self.confirm(&deleting.trial, 2 * self.confirming()) else { return None };
        Some(Evaluation::of(Candidate { trial, ..deleting }, None))
    }

    /// Where a repair may begin: `count` tokens after `start`, and then each of the `reach` places before that.
    fn starts<'p>(&mut self, start: Trial<'p>, count: usize, reach: usize) -> Vec<Candidate<'p>> {
        let mut starts = VecDeque::from([Candidate::new(start)]);
        for _ in 0..count {
            let mut trial = self.runner.copy(&starts[0].trial);
            if !self.runner.take_token(&mut trial) {
                break;
            }
            starts.truncate(reach);
            starts.push_front(Candidate::new(trial));
        }
        starts.iter_mut().skip(1).for_each(|earlier| earlier.cost = 1);
        starts.into()
    }

    /// A repair at `start`, where an action has failed, if the text as it stands would then run into a syntax error.
    ///
    /// Such an action refuses what the rules let through, so the later error is the same mistake.
    fn repair_for_failure(&mut self, start: Trial) -> Option<Evaluation> {
        self.fault = start.place.rank();
        self.runner.guards_doubtful_from = 0;
        if self.allowance < MIN_STEPS {
            return None;
        }
        let unedited =
            self.evaluate(alloc::vec![Candidate::new(start.clone())]).filter(|unedited| !unedited.is_alive())?;
        let is_near = unedited.taken < self.runner.reader.lag();
        let edited = self.repair(start, 0)?;
        (edited.is_alive() || edited.stop > unedited.stop || is_near).then_some(edited)
    }

    pub fn is_frugal(&self) -> bool {
        self.allowance < FRUGAL_STEPS
    }

    pub fn confirming(&self) -> usize {
        CONFIRMING * self.runner.vocabulary.symbols_per_word
    }

    /// The number of steps at which a stage stops that may take one in `parts` of those for an error.
    pub fn limit(&self, parts: usize) -> usize {
        let left = self.allowance.saturating_sub(self.runner.spent);
        MAX_STEPS.min(self.runner.spent + MAX_STEPS.min(left) / parts)
    }

    /// The best repair of a few edits that begins at one of `near`, or of one edit at one of `remote`. None of those
    /// stands before `first`.
    fn small_repair(&mut self, near: Vec<Candidate>, remote: &[Candidate], first: &Trial) -> Option<Evaluation> {
        let mut prices = BTreeMap::new();
        let (confirmed, mut level) = self.edit_each(&near, &mut prices, LEVEL_PARTS[0]);
        let mut best = self.evaluate(confirmed);

        let is_settled = |best: &Option<Evaluation>| best.as_ref().is_some_and(Evaluation::is_alive);
        if !is_settled(&best) {
            let (confirmed, _) = self.edit_each(remote, &mut prices, REMOTE_PARTS);
            let winner = self.evaluate(confirmed);
            best = self.better(first, best, winner, 1);
        }

        let most_edits = MAX_EDITS.div_ceil(self.runner.vocabulary.symbols_per_word);
        for &parts in &LEVEL_PARTS[1..most_edits] {
            let had_one = best.is_some();
            if is_settled(&best) || had_one && self.is_frugal() {
                break;
            }
            level.sort_by_key(|candidate| (-candidate.trial.place.rank(), candidate.price()));
            let (confirmed, next_level) = self.edit_each(&level, &mut prices, parts);
            let winner = self.best_of_long(first, confirmed);
            best = self.better(first, best, winner, self.confirming());

            // One edit more is worth trying for a repair that gets further, but not two.
            if had_one {
                break;
            }
            level = next_level;
        }
        best
    }

    /// Gives each of `level` one edit more, in one in `parts` of the steps. Returns the trials that are then confirmed,
    /// and those that may take another edit. `prices` has the least cost so far for each fingerprint.
    fn edit_each<'p>(
        &mut self,
        level: &[Candidate<'p>],
        prices: &mut BTreeMap<u64, usize>,
        parts: usize,
    ) -> (Vec<Candidate<'p>>, Vec<Candidate<'p>>) {
        let limit = self.limit(parts);
        let mut confirmed = Vec::new();
        let mut next_level = Vec::new();
        for candidate in level {
            if self.runner.spent > limit {
                break;
            }
            for edited in self.edits_of(candidate) {
                let known = prices.entry(edited.trial.fingerprint()).or_insert(usize::MAX);
                if edited.cost < *known {
                    *known = edited.cost;
                    self.sort_in(edited, &mut confirmed, &mut next_level);
                }
            }
        }
        (confirmed, next_level)
    }

    /// Each trial with one edit more.
    pub fn edits_of<'p>(&mut self, candidate: &Candidate<'p>) -> Vec<Candidate<'p>> {
        let vocabulary = self.runner.vocabulary;
        let deleting = candidate.deleting(self.runner);
        let replaced = deleting.as_ref().map(|(_, written)| *written);
        let mut edited: Vec<_> = deleting.map(|(candidate, _)| candidate).into_iter().collect();

        self.runner.spent += self.completer.insertable.len() / 8;
        for &kind in &self.completer.insertable {
            if candidate.has_keyword && vocabulary.sort(kind) == Sort::Keyword {
                continue;
            }
            let Some(inserting) = candidate.inserting(self.runner, kind) else { continue };
            let replaced = replaced.filter(|&written| is_change(vocabulary, written, kind));
            if let Some((mut replacing, written)) = replaced.and_then(|_| inserting.deleting(self.runner)) {
                replacing.cost = candidate.cost + replacement_cost(self.runner, written, kind);
                edited.push(replacing);
            }
            edited.push(inserting);
        }
        edited
    }

    fn sort_in<'p>(
        &mut self,
        candidate: Candidate<'p>,
        confirmed: &mut Vec<Candidate<'p>>,
        next_level: &mut Vec<Candidate<'p>>,
    ) {
        match self.confirm(&candidate.trial, self.confirming()) {
            Verdict::Confirmed(trial) => {
                confirmed.push(Candidate { trial, edits: candidate.edits.clone(), ..candidate })
            }
            Verdict::Stuck(count) => {
                let mut stuck = candidate.clone();
                (0..count).for_each(|_| _ = self.runner.take_token(&mut stuck.trial));
                next_level.push(stuck);
            }
            Verdict::Failed => {}
        }
        // Before the error, only one token is inserted, deleted or replaced.
        if candidate.trial.place.rank() >= self.fault {
            next_level.push(candidate);
        }
    }

    /// Whether `trial` gets to the error, and takes `wanted` tokens from there or from where it is.
    pub fn confirm<'p>(&mut self, trial: &Trial<'p>, wanted: usize) -> Verdict<'p> {
        let mut ahead = self.runner.copy(trial);
        let mut before_error = 0;
        let mut past_error = 0;
        while past_error < wanted && !ahead.has_accepted {
            let is_past = ahead.place.rank() >= self.fault;
            if !self.runner.take_token(&mut ahead) {
                return if past_error == 0 { Verdict::Failed } else { Verdict::Stuck(before_error + past_error) };
            }
            *(if is_past { &mut past_error } else { &mut before_error }) += 1;
        }
        Verdict::Confirmed(ahead)
    }
}
