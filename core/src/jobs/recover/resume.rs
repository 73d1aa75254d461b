//! Going on where no small repair exists, after Röhrich, "Methods for the Automatic Construction of Error Correcting
//! Parsers".
//!
//! The open rules are ended one after another, in a trial. Each place on that way, such as the end of the enclosing
//! bracket, statement or line, is a *stop*. Tokens are deleted up to the first ones that can come at some stop.

use super::candidate::{Candidate, insertion_cost};
use super::completion::Effort;
use super::evaluation::Evaluation;
use super::pending::{Change, Edit};
use super::search::{Search, Verdict};
use super::trial::Trial;
use crate::parser::Probe;
use crate::scanner::{JUNK, ParserQuery};
use crate::symbol::Symbol;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;

/// How many rules are ended at first, with steps to spare and without, and how many deleted tokens pay for one more.
const FIRST_ENDINGS: [usize; 2] = [256, 16];
const TOKENS_PER_ENDING: [usize; 2] = [1, 16];
/// How many stops are kept that look alike, with steps to spare and without.
const ALIKE: [usize; 2] = [3, 1];
/// How many tokens are still looked at after the first place at which the parse can go on, but not for long.
const PATIENCE: usize = 16;
/// The steps that ending all rules may take, and those for each frame of the stack.
const STEPS: usize = 2_000_000;
const STEPS_PER_FRAME: usize = 200;
/// The size of a fork's graph beyond which copying a trial costs too much.
const LARGEST_GRAPH: usize = 256;
/// The first endings stop after so many steps.
const FIRST_STEPS: usize = 50_000;

/// Why a later place is looked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    /// There is no other repair.
    Repair,
    /// There are no steps for another. It then takes more tokens to go on, so that garbage is passed at once.
    CheapRepair,
    /// There is a small repair, but a poor one. The search may give up.
    Rival,
}

/// The way that ends the open rules, as far as it has been gone.
struct Way<'p> {
    /// It has all the insertions so far.
    last: Candidate<'p>,
    /// Each stop, with the number and the cost of the insertions before it.
    stops: Vec<(Trial<'p>, usize, usize)>,
    /// How many stops there are of each fingerprint.
    fingerprints: BTreeMap<u64, usize>,
    most_alike: usize,
    /// For each kind of token, how many stops have been asked about it, and those that take it.
    takers: Vec<(usize, Vec<usize>)>,
    /// The lowest that the stack has been.
    floor: usize,
    /// The steps that are left for it.
    steps: usize,
    /// Whether the last try to end a rule has come to nothing.
    is_at_end: bool,
}

impl Search<'_, '_, '_> {
    /// The repair that deletes up to the first place where the parse can go on.
    pub fn resume_later(&mut self, at_error: Candidate, need: Need) -> Option<Evaluation> {
        let is_poor = need == Need::CheapRepair;
        let give_up_at = if need == Need::Rival { self.limit(8) } else { usize::MAX };
        let mut way = Way {
            stops: alloc::vec![(at_error.trial.clone(), 0, 0)],
            fingerprints: BTreeMap::new(),
            most_alike: ALIKE[usize::from(is_poor)],
            takers: alloc::vec![(0, Vec::new()); self.runner.reader.tables.table.terminals],
            floor: at_error.trial.probe.height(),
            steps: STEPS + STEPS_PER_FRAME * at_error.trial.probe.height(),
            is_at_end: false,
            last: at_error.clone(),
        };
        let limit = give_up_at.min(self.runner.spent + FIRST_STEPS);
        for _ in 0..FIRST_ENDINGS[usize::from(is_poor)] {
            if self.runner.spent < limit {
                self.extend(&mut way, Effort::Usual);
            }
        }

        let mut deleting = at_error;
        let mut rivals = Vec::new();
        let mut patience = PATIENCE * self.runner.vocabulary.symbols_per_word;
        let mut previous = None;
        for count in 1usize.. {
            for stop in self.stops_for(&mut way, &deleting.trial) {
                let start = &mut way.stops[stop].0;
                start.place = deleting.trial.place;
                let Some((trial, is_convincing)) = self.go_on_from(start, previous, is_poor) else { continue };
                if is_convincing {
                    patience = 0;
                }
                rivals.push(way.candidate(stop, trial, &deleting));
            }
            if !rivals.is_empty() && patience == 0 || self.runner.spent > give_up_at {
                break;
            }
            patience -= usize::from(!rivals.is_empty());

            let Some(deleted) = deleting.delete(self.runner) else { break };
            previous = Some(deleted.token());
            if count.is_multiple_of(TOKENS_PER_ENDING[usize::from(is_poor)]) {
                self.extend(&mut way, Effort::Usual);
            }
        }

        if rivals.is_empty() && need != Need::Rival { self.end_input(way, deleting) } else { self.evaluate(rivals) }
    }

    /// The trial that has gone on from `start`, if that is a place to resume at, and whether no later one is to be looked
    /// for. `previous` is the token before it, if that is deleted.
    ///
    /// A sound item is kept, however soon the next error comes.
    fn go_on_from<'p>(
        &mut self,
        start: &Trial<'p>,
        previous: Option<Symbol>,
        is_poor: bool,
    ) -> Option<(Trial<'p>, bool)> {
        let convincing = 4 * self.confirming();
        let enough = if is_poor { convincing / 2 } else { self.confirming() };
        match self.confirm(start, enough) {
            Verdict::Failed => None,
            Verdict::Stuck(run) => {
                let length = self.item_length(start, previous, run)?;
                let Verdict::Confirmed(trial) = self.confirm(start, length) else { return None };
                Some((trial, true))
            }
            Verdict::Confirmed(trial) if is_poor => Some((trial, true)),
            Verdict::Confirmed(trial) => {
                let run = match self.confirm(&trial, convincing - enough) {
                    Verdict::Confirmed(_) => return Some((trial, true)),
                    Verdict::Stuck(more) => enough + more,
                    Verdict::Failed => enough,
                };
                Some((trial, self.item_length(start, previous, run).is_some()))
            }
        }
    }

    /// The repair that goes all of `way`, and deletes the rest of the input, as `deleting` does.
    ///
    /// In a fork it may go only a part of the way. The real parser then takes that, and a new trial starts small again.
    fn end_input(&mut self, mut way: Way, deleting: Candidate) -> Option<Evaluation> {
        let is_unwieldy = |probe: &Probe| probe.state().is_none() && probe.size() > LARGEST_GRAPH;
        let height = way.stops[0].0.probe.height();
        let is_far_enough = |way: &Way| way.floor < height && is_unwieldy(&way.last.trial.probe);
        way.is_at_end = false;
        while !way.is_at_end && !is_far_enough(&way) {
            self.extend(&mut way, Effort::Last);
        }

        let is_part = way.floor < height && way.last.trial.probe.state().is_none();
        let mut last = way.last;
        last.trial.place = deleting.trial.place;
        last.edits.extend(deleting.edits);
        last.cost += deleting.cost;
        (self.runner.take_end(&mut last.trial) || is_part).then(|| Evaluation::of(last, None))
    }

    /// Ends one more rule, if there is one.
    fn extend(&mut self, way: &mut Way, effort: Effort) {
        let spent = self.runner.spent;
        let probe = &way.last.trial.probe;
        way.floor = way.floor.min(probe.height());
        let goes_on = !way.is_at_end && way.steps > 0 && self.runner.fed(probe, SymbolId::EOI).is_none();
        let ending = if goes_on { self.completer.ending(self.runner, probe, way.floor, effort) } else { None };
        way.is_at_end = ending.is_none();
        way.steps = way.steps.saturating_sub(self.runner.spent - spent);

        for kind in ending.unwrap_or_default() {
            let Some(trial) = self.runner.inserting(&way.last.trial, kind) else { break };
            way.last.trial = trial;
            way.last.edits.push(Edit { at: way.last.trial.place, change: Change::Insert(kind) });
            way.last.cost += insertion_cost(self.runner.vocabulary, kind);

            let alike = way.fingerprints.entry(way.last.trial.probe.fingerprint(2)).or_insert(0);
            *alike += 1;
            if *alike <= way.most_alike {
                way.stops.push((way.last.trial.clone(), way.last.edits.len(), way.last.cost));
            }
        }
    }

    /// The stops at which the token after `trial` may be able to come.
    fn stops_for(&mut self, way: &mut Way, trial: &Trial) -> Vec<usize> {
        let vocabulary = self.runner.vocabulary;
        let mut ahead = Trial { modes: trial.modes.clone(), probe: way.stops[0].0.probe.clone(), ..*trial };
        let Some(next) = self.runner.pass_token(&mut ahead) else { return (0..way.stops.len()).collect() };
        let kind = next.token().id;

        // What the token is depends on the stop, on a hook, or on a guard.
        let is_uncertain =
            vocabulary.needs.contextual || next.peeked.pattern.is_some() || vocabulary.guarded_kinds(kind).len() > 0;
        if is_uncertain {
            return (0..way.stops.len()).collect();
        }

        let (asked, takers) = &mut way.takers[kind.index()];
        if kind != JUNK {
            for (stop, (trial, ..)) in way.stops.iter().enumerate().skip(*asked) {
                takers.extend(self.runner.fed(&trial.probe, kind).map(|_| stop));
            }
            *asked = way.stops.len();
        }
        if !vocabulary.needs.modes {
            return takers.clone();
        }
        // A stop in another mode scans another token. So does any, if a skip before this one has changed the mode.
        let is_in_other_mode =
            |stop: &usize| [trial, &ahead].iter().any(|at| at.modes.last() != way.stops[*stop].0.modes.last());
        (0..way.stops.len()).filter(|stop| takers.binary_search(stop).is_ok() || is_in_other_mode(stop)).collect()
    }
}

impl<'p> Way<'p> {
    /// The repair that goes to `stop`, and deletes what `deleting` does. `trial` has gone on from there.
    fn candidate(&self, stop: usize, trial: Trial<'p>, deleting: &Candidate) -> Candidate<'p> {
        let (_, insertions, cost) = self.stops[stop];
        let edits = [&self.last.edits[..insertions], &deleting.edits].concat();
        Candidate { trial, edits, cost: cost + deleting.cost, has_keyword: false }
    }
}
