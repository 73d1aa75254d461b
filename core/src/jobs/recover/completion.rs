//! Finding the tokens that end the innermost open rule.
//!
//! It is a search over trials, so it holds for whatever the table does: precedence, lookaheads, contexts and forks.

use super::candidate::insertion_cost;
use super::trial::TrialRunner;
use crate::grammar::Tables;
use crate::parser::{Outcome, Probe};
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use bistack_formats::ids::{PatternId, SymbolId};
use bistack_formats::vocabulary::{ModeChange, Vocabulary};

/// The steps that a search for an ending may take at one depth, with each [`Effort`].
const STEPS: [usize; 2] = [75_000, 1_000_000];
/// The same for the search by whole stacks, where the ending seems to need a token that cannot be put in.
const DOUBTFUL_STEPS: usize = 2_000;
/// The most tokens that end one rule.
const MAX_ENDING: usize = 128;
/// How many states from the top the search for them tells stacks apart by at first. If it finds none, it goes by whole stacks.
const FIRST_DEPTH: usize = 2;
/// How many states from the top an ending is remembered by.
const KNOWN_DEPTH: usize = 3;

/// How hard an ending is looked for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    Usual,
    /// The input is at its end, and without an ending there is no value.
    Last,
}

pub struct Completer {
    /// The tokens that can be put in, the cheapest first.
    pub insertable: Vec<SymbolId>,
    /// Those, and then the ones with `read_on!` and a hook, which cannot run on a sample. One that leaves a mode is among
    /// the first even so, as all later text would be in that mode without it.
    insertable_at_end: Vec<SymbolId>,
    /// All tokens.
    terminals: Vec<SymbolId>,
    /// For the fingerprint of the top of a stack, the tokens that last ended a rule there, if any were found.
    known: BTreeMap<(u64, Effort), Option<Vec<SymbolId>>>,
}

impl Completer {
    pub fn new(tables: &Tables) -> Self {
        let vocabulary = &tables.vocabulary;
        let mut reading_on = Vec::new();
        for pattern in (0..vocabulary.pattern_count()).map(PatternId::new) {
            let entry = vocabulary.pattern(pattern);
            let may_leave_mode = entry.change == ModeChange::Pop || vocabulary.hook(Some(pattern)).may_pop;
            if entry.reads_on && entry.is_hooked && !may_leave_mode {
                reading_on.extend(entry.symbol);
            }
        }

        let terminals: Vec<_> = (SymbolId::BUILT_IN..tables.table.terminals).map(SymbolId::new).collect();
        let mut insertable_at_end = terminals.clone();
        insertable_at_end.retain(|&kind| vocabulary.symbol(kind).is_insertable);
        insertable_at_end.sort_by_key(|&kind| (reading_on.contains(&kind), insertion_cost(vocabulary, kind)));
        let insertable = insertable_at_end.iter().copied().filter(|kind| !reading_on.contains(kind)).collect();
        Completer { insertable, insertable_at_end, terminals, known: BTreeMap::new() }
    }

    /// Forgets the endings that it has found, so that the next one does not depend on errors far before it.
    pub fn forget(&mut self) {
        self.known.clear();
    }

    /// A few tokens that close a bracket, take the stack of `probe` below `floor`, or let the input end.
    ///
    /// With the lowest height so far as `floor`, a row of endings comes to an end itself.
    pub fn ending(
        &mut self,
        runner: &mut TrialRunner,
        probe: &Probe,
        floor: usize,
        effort: Effort,
    ) -> Option<Vec<SymbolId>> {
        let key = (probe.fingerprint(KNOWN_DEPTH) ^ (probe.height() - floor) as u64, effort);
        match self.known.get(&key) {
            Some(Some(known)) if is_ending(runner, probe, known, floor) => return Some(known.clone()),
            Some(None) if effort == Effort::Usual => return None,
            _ => {}
        }

        let kinds = if effort == Effort::Last { &self.insertable_at_end } else { &self.insertable };
        let sought = Sought { kinds, floor, steps: STEPS[effort as usize] };
        let ending = sought.search(runner, probe, FIRST_DEPTH).or_else(|| {
            // There is no end to the whole stacks, so a search by those for an ending that does not exist takes all its steps.
            let with_any_token = Sought { kinds: &self.terminals, ..sought };
            let lacks_token =
                kinds.len() < self.terminals.len() && with_any_token.search(runner, probe, FIRST_DEPTH).is_some();
            let steps = if lacks_token { DOUBTFUL_STEPS } else { sought.steps };
            Sought { steps, ..sought }.search(runner, probe, usize::MAX)
        });
        self.known.insert(key, ending.clone());
        ending
    }
}

/// An ending that is looked for.
struct Sought<'s> {
    /// The tokens that it may have.
    kinds: &'s [SymbolId],
    floor: usize,
    steps: usize,
}

impl Sought<'_> {
    /// Goes on from the least [`detour`] first, and tells stacks apart by their top `depth` states.
    fn search(&self, runner: &mut TrialRunner, start: &Probe, depth: usize) -> Option<Vec<SymbolId>> {
        let Sought { kinds, floor, steps } = *self;
        let limit = runner.spent + steps;
        let mut lowest = BTreeMap::new();
        // The count of steps in the key keeps equal detours apart, and in their order.
        let mut open = BTreeMap::from([((0, 0), (start.clone(), Vec::new()))]);
        while let Some((_, (probe, tokens))) = open.pop_first()
            && runner.spent < limit
        {
            runner.spent += kinds.len() / 8;
            for &kind in kinds {
                let Some(after) = runner.fed(&probe, kind) else { continue };
                let longer = || [&tokens[..], &[kind]].concat();
                if has_ended(runner, [&probe, &after], &tokens, kind, floor) {
                    return Some(longer());
                }

                // A stack that looks like an earlier one is of interest only if it is lower.
                let known = lowest.entry(after.fingerprint(depth)).or_insert(usize::MAX);
                if after.height() < *known && tokens.len() < MAX_ENDING {
                    *known = after.height();
                    let tokens = longer();
                    open.insert((detour(runner.vocabulary, &after, &tokens), runner.spent), (after, tokens));
                }
            }
        }
        None
    }
}

/// A measure of how far `tokens`, which lead to `after`, are from an ending. What they put on the stack has to be ended too.
fn detour(vocabulary: &Vocabulary, after: &Probe, tokens: &[SymbolId]) -> usize {
    let openers = tokens.iter().filter(|&&kind| vocabulary.opens(kind)).count();
    tokens.len() + after.height() + 2 * openers
}

fn is_ending(runner: &mut TrialRunner, start: &Probe, tokens: &[SymbolId], floor: usize) -> bool {
    let Some((&last, earlier)) = tokens.split_last() else { return false };
    let before = earlier.iter().try_fold(start.clone(), |probe, &kind| runner.fed(&probe, kind));
    let Some(before) = before else { return false };
    runner.fed(&before, last).is_some_and(|after| has_ended(runner, [&before, &after], earlier, last, floor))
}

/// Whether `last` completes an ending that begins with `earlier`. The two trials stand before it and after it.
fn has_ended(
    runner: &mut TrialRunner,
    [before, after]: [&Probe; 2],
    earlier: &[SymbolId],
    last: SymbolId,
    floor: usize,
) -> bool {
    let vocabulary = runner.vocabulary;
    let opens_bracket = earlier.iter().chain([&last]).any(|&kind| vocabulary.opens(kind));
    after.height() < floor
        || !opens_bracket && closes_bracket(vocabulary, before, last)
        || runner.fed(after, SymbolId::EOI).is_some()
}

/// Whether `kind` is a closing bracket after `probe`. A sign such as `>` may be one in one place and an operator in another.
fn closes_bracket(vocabulary: &Vocabulary, probe: &Probe, kind: SymbolId) -> bool {
    if !vocabulary.closes(kind) {
        return false;
    }
    let Outcome::Shifted(state) = probe.clone().feed(kind) else { return false };
    vocabulary.enclosing(state).is_some_and(|opener| vocabulary.closers_of(opener).any(|closer| closer == kind))
}
