//! The runs of a DFA: for each state that loops, the bytes that the table's scanner may pass over sixteen at a time.

use super::Dfa;
use super::moves::{Move, Moves};
use crate::util::{Arrange, CollectVec, Interner, runs};
use bistack_formats::lexicon::{STORED_RANGES, store};

/// How many different runs a table holds. The other states take their bytes one by one.
const MAX_RUNS: usize = 16;

pub(super) struct Runs<'d> {
    dfa: &'d Dfa,
    moves: Moves<'d>,
    /// Each run, as its ranges.
    known: Interner<Vec<(u8, u8)>>,
}

impl<'d> Runs<'d> {
    pub fn new(dfa: &'d Dfa, is_text: bool) -> Self {
        Runs { dfa, moves: Moves::new(dfa, is_text), known: Interner::default() }
    }

    /// The number of the run of `state`, from 1, or 0 if it has none.
    pub fn of(&mut self, state: usize) -> usize {
        if state == 0 || !self.dfa.states[state].next.contains(&(state as u32)) {
            return 0;
        }
        let moves = self.moves.of(state);
        let staying = runs((0..256).filter(|&byte| moves[byte] == Move::To(state)));
        let mut ranges = staying.into_iter().map(|(low, high)| (low as u8, high as u8)).collect_vec();
        // A part of the set will do, as the walk goes on bytewise from where a run stops.
        ranges.arrange_by(|&(low, high)| (!(low..=high).contains(&b' '), std::cmp::Reverse(high - low)));
        ranges.truncate(STORED_RANGES);

        let has_room = self.known.values().len() < MAX_RUNS || self.known.values().contains(&ranges);
        if has_room && !ranges.is_empty() { self.known.intern(ranges) + 1 } else { 0 }
    }

    pub fn into_cells(self) -> Vec<usize> {
        self.known.values().iter().flat_map(|ranges| store(ranges)).map(usize::from).collect_vec()
    }
}
