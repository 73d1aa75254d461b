//! The walk of a DFA in which a state's first pattern need not win: a caller allows only some, or they nest or look
//! past their end.

use super::judge::Judge;
use super::memo::STRIDE;
use super::{Found, Lexicon, Request, Scratch};
use alloc::vec::Vec;
use bistack_formats::ids::PatternId;
use bistack_formats::lexicon::{DEAD, LexiconTable, Signal};

/// The first longest match that `request` allows.
pub(super) fn walk<const HAS_SIGNALS: bool>(lexicon: &Lexicon, request: Request) -> Found {
    let Request { start, input, at, complete, allow, scratch: Scratch { memo, shared, .. }, filter } = request;
    let table = &lexicon.table;
    let mut judge = HAS_SIGNALS.then(|| Judge::new(lexicon, input, complete, shared.get_or_insert_default()));
    // Each filter has states of its own in the memo.
    let first_key = filter.map(|filter| filter * table.moves.len());
    let mut found = Found { pattern: None, end: at, reached: at, ran_out: false };
    let mut last = table.starts.get(start);
    let mut winner = None;
    // The checkpoints since the last match.
    let mut overshoot = Vec::new();

    for (state, position) in path(table, start, input, at) {
        let has_match = match &mut judge {
            Some(judge) => state >= table.first_accepting && judge.visit(state, position, allow, &mut found),
            None => {
                // To ask the caller may take a trial parse, so a run of one state asks once.
                if state != last || position == at + 1 {
                    winner = table.accepts(state).map(PatternId::new).find(|&pattern| allow(pattern));
                }
                if winner.is_some() {
                    found = Found { pattern: winner, end: position, ..found };
                }
                winner.is_some()
            }
        };
        last = state;
        found.reached = position;

        if has_match {
            overshoot.clear();
        } else if let Some(first_key) = first_key
            && position % STRIDE == 0
        {
            if let Some(reached) = memo.get(first_key + state, position) {
                found.reached = reached;
                found.ran_out |= complete && reached == input.len();
                last = DEAD;
                break;
            } else if position > found.end + STRIDE {
                overshoot.push((first_key + state, position));
            }
        }
    }

    if found.reached == input.len() && table.has_way_on(last) {
        let is_moot = complete && found.pattern.is_some();
        found.ran_out |= is_moot || leads_to_allowed(table, last, allow);
    }
    if let Some(judge) = judge {
        judge.conclude(at, &mut found);
    }
    if first_key.is_some() && (complete || !found.ran_out) {
        overshoot.into_iter().for_each(|(key, position)| memo.insert(key, position, found.reached));
    } else if first_key.is_none() && !HAS_SIGNALS && found.pattern.is_none() && !found.ran_out {
        let mut asked = StateSet::new(table);
        let is_viable = |&(state, _): &(usize, usize)| !asked.insert(state) || leads_to_allowed(table, state, allow);
        let viable = path(table, start, input, at).take_while(is_viable);
        found.reached = viable.last().map_or(at, |(_, position)| position);
    }
    found
}

/// Each live state that a walk comes to, with its position.
fn path(table: &LexiconTable, start: usize, input: &[u8], at: usize) -> impl Iterator<Item = (usize, usize)> {
    let mut state = table.starts.get(start);
    input[at..].iter().zip(at + 1..).map_while(move |(&byte, position)| {
        state = table.next(state, byte);
        (state != DEAD).then_some((state, position))
    })
}

/// Whether one or more bytes lead from `state` to a match of an allowed pattern.
fn leads_to_allowed(table: &LexiconTable, state: usize, allow: &mut dyn FnMut(PatternId) -> bool) -> bool {
    let mut seen = StateSet::new(table);
    let mut pending = alloc::vec![state];
    while let Some(state) = pending.pop() {
        for next in (0..table.class_count).map(|class| table.moves.get(state + class)) {
            if next != DEAD && seen.insert(next) {
                let is_allowed = |id| match table.signal(id) {
                    Signal::Open(call) => allow(table.call(call).pattern),
                    _ => allow(PatternId::new(id)),
                };
                if table.accepts(next).any(is_allowed) {
                    return true;
                }
                pending.push(next);
            }
        }
    }
    false
}

struct StateSet {
    is_member: Vec<bool>,
    row_length: usize,
}

impl StateSet {
    fn new(table: &LexiconTable) -> Self {
        let row_length = table.row_length();
        StateSet { is_member: alloc::vec![false; table.moves.len() / row_length], row_length }
    }

    /// Whether `state` is new.
    fn insert(&mut self, state: usize) -> bool {
        !core::mem::replace(&mut self.is_member[state / self.row_length], true)
    }
}
