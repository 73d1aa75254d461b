//! The walk of a DFA in which a state's first pattern need not win: a caller allows only some, or they have lookaheads.

use super::followers::Verdict;
use super::memo::STRIDE;
use super::{Found, Lexicon, Request};
use alloc::vec::Vec;
use bistack_formats::ids::PatternId;
use bistack_formats::lexicon::{DEAD, LexiconTable};

/// The first longest match that `request` allows.
pub(super) fn walk<const HAS_FOLLOWERS: bool>(lexicon: &Lexicon, request: Request) -> Found {
    let Request { start, input, at, complete, allow, mut scratch, filter } = request;
    let table = &lexicon.table;
    // Each filter has states of its own in the memo.
    let first_key = filter * table.moves.len();
    let mut found = Found { pattern: None, end: at, reached: at, ran_out: false };
    let mut last = table.starts.get(start);
    let mut winner = None;
    // The checkpoints since the last match.
    let mut overshoot = Vec::new();

    for (state, position) in path(table, start, input, at) {
        // To ask the caller may take a trial parse, so a run of one state asks once.
        if HAS_FOLLOWERS || state != last || position == at + 1 {
            winner = table.accepts(state).map(PatternId::new).find(|&pattern| {
                let verdict =
                    if HAS_FOLLOWERS { lexicon.verdict(state, pattern, input, position) } else { Verdict::MATCHES };
                let is_allowed = (verdict.matches || verdict.is_open) && allow(pattern);
                found.ran_out |= is_allowed && verdict.is_open;
                is_allowed && verdict.matches
            });
        }
        last = state;
        found.reached = position;

        if winner.is_some() {
            found.pattern = winner;
            found.end = position;
            overshoot.clear();
        } else if let Some(scratch) = &scratch
            && position % STRIDE == 0
        {
            if let Some(reached) = scratch.memo.get(first_key + state, position) {
                found.reached = reached;
                found.ran_out |= complete && reached == input.len();
                last = DEAD;
                break;
            } else if position - found.end > STRIDE {
                overshoot.push((first_key + state, position));
            }
        }
    }

    if found.reached == input.len() && table.has_way_on(last) {
        let is_moot = complete && found.pattern.is_some();
        found.ran_out |= is_moot || leads_to_allowed(table, last, allow);
    }
    match &mut scratch {
        Some(scratch) if complete || !found.ran_out => {
            overshoot.into_iter().for_each(|(key, position)| scratch.memo.insert(key, position, found.reached));
        }
        None if !HAS_FOLLOWERS && found.pattern.is_none() && !found.ran_out => {
            let mut asked = StateSet::new(table);
            let is_viable =
                |&(state, _): &(usize, usize)| !asked.insert(state) || leads_to_allowed(table, state, allow);
            let viable = path(table, start, input, at).take_while(is_viable);
            found.reached = viable.last().map_or(at, |(_, position)| position);
        }
        _ => {}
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
                if table.accepts(next).any(|pattern| allow(PatternId::new(pattern))) {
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
