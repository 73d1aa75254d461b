//! Finding a repair, after Diekmann and Tratt's CPCT+.
//!
//! Insertions and deletions are tried in the order of their number, until some let a few tokens through. Those are then
//! raced over the rest of the input, and of the ones that get furthest the cheapest wins.

use super::{JUNK, takes};
use crate::ground::ids::SymbolId;
use crate::ground::symbol::Symbol;
use crate::jobs::grammar::Tables;
use crate::parser::{Outcome, Probe};
use alloc::collections::BTreeSet;
use alloc::vec::Vec;

/// How many tokens a repair must let through.
const CONFIRMING: usize = 3;
/// How many tokens are read ahead where the scanner has to keep in step with the parser.
pub const STEPS_AHEAD: usize = 24;
/// The most edits in a repair, the most steps of a search, and the most repairs in a race.
const MAX_EDITS: usize = 6;
const MAX_STEPS: usize = 200_000;
const MAX_RIVALS: usize = 48;
/// The most tokens that are inserted to close one rule at the end of the input.
const MAX_CLOSING: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    Insert(SymbolId),
    /// This many tokens.
    Delete(usize),
}

/// Edits in order, each with the index of the token that it comes before.
pub type Edits = Vec<(usize, Edit)>;

#[derive(Clone)]
struct Trial<'p> {
    probe: Probe<'p>,
    /// The index of the next token.
    next: usize,
    edits: Edits,
}

pub struct Repairer<'r> {
    pub tables: &'r Tables<'r>,
    pub tokens: &'r [Symbol],
    /// The steps that are left for all errors together.
    pub allowance: &'r mut usize,
}

/// What the tokens after a trial make of it.
enum Verdict<'p> {
    /// It takes enough of them, and is here afterwards.
    Confirmed(Trial<'p>),
    /// It gets past the error, and no further than here.
    Stuck(Trial<'p>),
    Failed,
}

impl<'p> Trial<'p> {
    fn edited(&self, probe: Probe<'p>, edit: Edit) -> Self {
        let next = self.next + if let Edit::Delete(count) = edit { count } else { 0 };
        Trial { probe, next, edits: [&self.edits[..], &[(self.next, edit)]].concat() }
    }
}

impl Repairer<'_> {
    /// Edits after which the token at index `bad` is no obstacle. `probe` stands before the first token.
    pub fn repair(&mut self, probe: Probe, bad: usize) -> Option<Edits> {
        let mut starts = alloc::vec![Trial { probe, next: 0, edits: Vec::new() }];
        for next in 1..=bad {
            let mut probe = starts[next - 1].probe.clone();
            probe.feed(self.tokens[next - 1].id);
            starts.push(Trial { probe, next, edits: Vec::new() });
        }
        starts.reverse();
        let at_error = starts[0].clone();
        self.search(starts, bad).or_else(|| self.skip(at_error))
    }

    fn spend(&mut self, steps: usize) {
        *self.allowance = self.allowance.saturating_sub(steps);
    }

    /// Each trial that inserts one more token.
    fn insertions<'p>(&mut self, trial: &Trial<'p>) -> Vec<Trial<'p>> {
        self.spend(self.tables.table.terminals);
        let insertable = (SymbolId::BUILT_IN..self.tables.table.terminals).map(SymbolId::new);
        let insert = |token| {
            let mut probe = trial.probe.clone();
            (probe.feed(token) != Outcome::Rejected).then(|| trial.edited(probe, Edit::Insert(token)))
        };
        insertable.filter(|&token| self.tables.vocabulary.symbol(token).is_insertable).filter_map(insert).collect()
    }

    fn search<'p>(&mut self, mut level: Vec<Trial<'p>>, bad: usize) -> Option<Edits> {
        let floor = self.allowance.saturating_sub(MAX_STEPS);
        let (mut seen, mut best) = (BTreeSet::new(), None::<(usize, Edits)>);
        for _ in 0..MAX_EDITS {
            let (mut passed, mut next_level, had_one) = (Vec::new(), Vec::new(), best.is_some());
            for trial in &level {
                if *self.allowance <= floor {
                    break;
                }
                // Before the error, only one token is inserted, deleted or replaced.
                let may_insert = trial.edits.is_empty() || trial.next >= bad;
                let mut edited = if may_insert { self.insertions(trial) } else { Vec::new() };
                if self.tokens.get(trial.next).is_some_and(|token| token.id != SymbolId::EOI) {
                    edited.push(trial.edited(trial.probe.clone(), Edit::Delete(1)));
                }
                for trial in edited.into_iter().filter(|trial| seen.insert((trial.next, trial.probe.fingerprint()))) {
                    match self.confirm(&trial, bad) {
                        Verdict::Confirmed(confirmed) => passed.push(confirmed),
                        Verdict::Stuck(stuck) => next_level.push(stuck),
                        Verdict::Failed => {}
                    }
                    if trial.next >= bad || matches!(*trial.edits, [(_, Edit::Insert(_))]) {
                        next_level.push(trial);
                    }
                }
            }
            best = self.race(passed).filter(|own| best.as_ref().is_none_or(|best| own.0 > best.0)).or(best);
            // One edit more is worth trying for a repair that gets further, as a replacement takes two.
            if had_one || best.as_ref().is_some_and(|best| best.0 == self.tokens.len()) {
                break;
            }
            level = next_level;
        }
        best.map(|best| best.1)
    }

    fn confirm<'p>(&mut self, trial: &Trial<'p>, bad: usize) -> Verdict<'p> {
        let wanted = &self.tokens[trial.next..self.tokens.len().min(trial.next.max(bad) + CONFIRMING)];
        let mut probe = trial.probe.clone();
        let taken = wanted.iter().take_while(|token| takes(&mut probe, core::slice::from_ref(token))).count();
        self.spend(taken + 1);
        let next = trial.next + taken;
        if taken == wanted.len() && taken > 0 {
            return Verdict::Confirmed(Trial { probe, next, edits: trial.edits.clone() });
        } else if taken == 0 || next <= bad {
            return Verdict::Failed;
        }
        let mut stuck = Trial { next, ..trial.clone() };
        takes(&mut stuck.probe, &wanted[..taken]);
        Verdict::Stuck(stuck)
    }

    /// The first of `rivals` among those that get furthest, and how far that is.
    fn race(&mut self, mut rivals: Vec<Trial>) -> Option<(usize, Edits)> {
        let mut goal = rivals.iter().map(|rival| rival.next).max()?;
        loop {
            let mut furthest = (0, 0);
            for (index, rival) in rivals.iter_mut().enumerate() {
                let rest = self.tokens[rival.next..goal].iter();
                let taken = rest.take_while(|token| takes(&mut rival.probe, core::slice::from_ref(token))).count();
                self.spend(taken + 1);
                rival.next += taken;
                furthest = if rival.next > furthest.0 { (rival.next, index) } else { furthest };
            }
            if furthest.0 < goal || goal == self.tokens.len() || *self.allowance == 0 {
                return Some((furthest.0, rivals.swap_remove(furthest.1).edits));
            }
            let mut seen = BTreeSet::new();
            rivals.retain(|rival| rival.next == goal && seen.insert(rival.probe.fingerprint()));
            rivals.truncate(if goal > 4 * STEPS_AHEAD { MAX_RIVALS } else { usize::MAX });
            goal = self.tokens.len().min(goal + 1 + goal / 2);
        }
    }

    /// Deletes tokens up to some that fit. If none does, it inserts what ends the input.
    fn skip(&mut self, trial: Trial) -> Option<Edits> {
        let rest = &self.tokens[trial.next..];
        let deleting =
            |count| if count > 0 { trial.edited(trial.probe.clone(), Edit::Delete(count)) } else { trial.clone() };
        let fits =
            |&count: &usize| takes(&mut trial.probe.clone(), &rest[count..rest.len().min(count + CONFIRMING - 1)]);
        match (1..rest.len()).find(|count| rest[*count].id != JUNK && fits(count)) {
            Some(count) => Some(deleting(count).edits),
            None if rest.last()?.id == SymbolId::EOI => self.complete(deleting(rest.len() - 1)),
            None => None,
        }
    }

    /// Inserts tokens until the input can end, each time the fewest that make the stack lower.
    fn complete(&mut self, Trial { mut probe, next, mut edits }: Trial) -> Option<Edits> {
        let can_end = |probe: &Probe| probe.clone().feed(SymbolId::EOI) == Outcome::Accepted;
        while !can_end(&probe) {
            let (height, mut seen) = (probe.height(), BTreeSet::new());
            let mut level = alloc::vec![Trial { probe, next, edits: Vec::new() }];
            let lower = loop {
                let trials = level
                    .iter()
                    .flat_map(|trial| if *self.allowance > 0 { self.insertions(trial) } else { Vec::new() });
                level = trials.filter(|trial| seen.insert(trial.probe.fingerprint())).collect();
                level.first().filter(|trial| trial.edits.len() <= MAX_CLOSING)?;
                level.truncate(MAX_RIVALS * MAX_RIVALS);
                if let Some(lower) =
                    level.iter().position(|trial| trial.probe.height() < height || can_end(&trial.probe))
                {
                    break level.swap_remove(lower);
                }
            };
            probe = lower.probe;
            edits.extend(lower.edits);
        }
        Some(edits)
    }
}
