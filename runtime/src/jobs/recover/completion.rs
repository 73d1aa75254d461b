//! Putting in tokens: those that end the open rules one after another, and those that lead to some other state.
//!
//! Both are searches over trials, so they hold for whatever the table does: precedence, lookaheads, contexts and forks.

use super::race::Finish;
use super::search::{Search, Verdict};
use super::trial::{Trial, insertion_cost};
use super::walker::{Lookout, Walker};
use crate::ground::hints::Sort;
use crate::ground::ids::SymbolId;
use crate::jobs::grammar::Tables;
use crate::parser::Probe;
use alloc::collections::{BTreeMap, VecDeque};
use alloc::vec::Vec;

/// The most steps of one search for the end of a rule.
const MAX_STEPS: usize = 300_000;
/// The most tokens that end one rule. A copy of a trial costs as much as it has put in, so steps alone bound no time.
const MAX_ENDING: usize = 128;
/// How many states from the top that search first tells stacks apart by. If it finds nothing, it goes by all.
const FIRST_DEPTH: usize = 2;
/// The most tokens that are put in to open rules again.
const MAX_REOPENING: usize = 7;

pub struct Completer {
    /// The tokens that can be put in, the cheapest first.
    pub insertable: Vec<SymbolId>,
    /// For the outline of the top of a stack, the index in `endings` of the tokens that last ended a rule there.
    known: BTreeMap<u64, usize>,
    endings: Vec<Vec<SymbolId>>,
}

impl Completer {
    pub fn new(tables: &Tables) -> Self {
        let terminals = (SymbolId::BUILT_IN..tables.table.terminals).map(SymbolId::new);
        let mut insertable: Vec<_> = terminals.filter(|&kind| tables.vocabulary.symbol(kind).is_insertable).collect();
        insertable.sort_by_key(|&kind| insertion_cost(&tables.vocabulary, kind));
        Completer { insertable, known: BTreeMap::new(), endings: Vec::new() }
    }

    /// The fewest tokens that close a bracket, make the stack of `probe` lower, or let the input end.
    pub fn ending(&mut self, lookout: &mut Lookout, probe: &Probe) -> Option<Vec<SymbolId>> {
        let top = probe.outline(FIRST_DEPTH + 1);
        if let Some(known) = self.known.get(&top).map(|&index| &self.endings[index]) {
            let mut after = probe.clone();
            if known.iter().all(|&kind| lookout.feed(&mut after, kind)) && has_ended(lookout, probe, &after, known) {
                return Some(known.clone());
            }
        }

        let ending = [FIRST_DEPTH, usize::MAX].into_iter().find_map(|depth| self.search(lookout, probe, depth))?;
        self.known.insert(top, self.endings.len());
        self.endings.push(ending.clone());
        Some(ending)
    }

    fn search(&self, lookout: &mut Lookout, start: &Probe, depth: usize) -> Option<Vec<SymbolId>> {
        let limit = lookout.spent + MAX_STEPS;
        let mut seen = BTreeMap::new();
        let mut open = VecDeque::from([(start.clone(), Vec::new())]);
        while let Some((probe, tokens)) = open.pop_front().filter(|_| lookout.spent < limit) {
            lookout.spent += self.insertable.len() / 8;
            for &kind in &self.insertable {
                let Some(after) = lookout.fed(&probe, kind) else { continue };
                let tokens = [&tokens[..], &[kind]].concat();
                if has_ended(lookout, start, &after, &tokens) {
                    return Some(tokens);
                }
                let is_new = seen.insert(after.outline(depth) ^ after.height() as u64, 0usize).is_none();
                if is_new && tokens.len() < MAX_ENDING {
                    open.push_back((after, tokens));
                }
            }
        }
        None
    }
}

fn has_ended(lookout: &mut Lookout, before: &Probe, after: &Probe, tokens: &[SymbolId]) -> bool {
    let vocabulary = lookout.vocabulary;
    let closes_bracket = tokens.last().is_some_and(|&last| vocabulary.closes(last))
        && !tokens.iter().any(|&kind| vocabulary.opens(kind));
    closes_bracket || after.height() < before.height() || lookout.fed(after, SymbolId::EOI).is_some()
}

impl Search<'_, '_, '_> {
    /// A repair that puts in several tokens in a row. It mends a mistake that has closed or opened a block long before.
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
