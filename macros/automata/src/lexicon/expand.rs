//! Spells a DFA over atoms out in bytes.
//!
//! The states within characters form no cycle among themselves, so storing equal rows once keeps the DFA minimal.

use super::decoder::{Decoder, Step};
use super::dfa::{Dfa, DfaState};
use super::embed::Additions;
use super::subsets::AtomDfa;
use crate::util::{CollectVec, Interner, Map, PushAll};

/// The most cells in a table.
const CELL_LIMIT: usize = 3_000_000;

/// `None` if the table would be too large.
pub fn to_bytes(dfa: &AtomDfa, bytes: bool, additions: &Additions) -> Option<Dfa> {
    let decoder = Decoder::new(&dfa.atoms, bytes);
    let (mut single, mut leading, mut wide) = (Vec::new(), Vec::new(), vec![false; dfa.atoms.len()]);
    for &(class, step) in &decoder.first {
        match step {
            Step::Atom(atom) => single.push((class, atom as usize)),
            Step::Node(node) => {
                leading.push((class, step));
                decoder.nodes[node as usize].atoms.iter().for_each(|&atom| wide[atom as usize] = true);
            }
            Step::Dead => {}
        }
    }
    let mut inner = Inner {
        decoder: &decoder,
        targets: vec![0; dfa.atoms.len()].into(),
        first_number: dfa.states.len(),
        rows: Interner::default(),
        known: Map::default(),
        cells: dfa.states.len() * decoder.class_count,
    };
    // Most states differ only in what they do on ASCII, and share the rest of their row.
    let mut wide_rows: Map<Vec<(u32, u32)>, Vec<u32>> = Map::default();
    let mut states = Vec::with_capacity(dfa.states.len());
    for state in &dfa.states {
        let mut wide_arcs = Vec::new();
        for &(atom, target) in &state.arcs {
            inner.targets[atom as usize] = target;
            if wide[atom as usize] {
                wide_arcs.push((atom, target));
            }
        }
        let mut next = wide_rows.entry(wide_arcs).or_insert_with(|| inner.row(&leading)).clone();
        let row: &mut [u32] = &mut next;
        single.iter().for_each(|&(class, atom)| row[class] = inner.targets[atom]);
        state.arcs.iter().for_each(|arc| inner.targets[arc.0 as usize] = 0);
        let conditions = state.conditions.clone();
        states.push(DfaState { next, accepts: state.accepts.clone(), conditions, overshoots: false });
        if inner.cells > CELL_LIMIT {
            return None;
        }
    }
    states.push_all(inner.rows.values().iter().map(|row| DfaState { next: row.clone(), ..DfaState::default() }));
    Some(Dfa::new(decoder.classes, states, dfa.starts.clone(), additions))
}

/// Makes the states within characters.
struct Inner<'d> {
    decoder: &'d Decoder,
    /// Where each atom leads from the state being spelt out.
    targets: Box<[u32]>,
    first_number: usize,
    rows: Interner<Vec<u32>>,
    /// The state for a node of the decoder and the targets of its atoms.
    known: Map<(u32, Vec<u32>), u32>,
    /// The cells filled so far, in rows that were kept or not.
    cells: usize,
}

impl Inner<'_> {
    fn row(&mut self, steps: &[(usize, Step)]) -> Vec<u32> {
        let mut row = vec![0; self.decoder.class_count];
        for &(class, step) in steps {
            row[class] = match step {
                Step::Dead => 0,
                Step::Atom(atom) => self.targets[atom as usize],
                Step::Node(node) => self.state(node),
            };
        }
        row
    }

    fn state(&mut self, number: u32) -> u32 {
        let node = &self.decoder.nodes[number as usize];
        let key = (number, node.atoms.iter().map(|&atom| self.targets[atom as usize]).collect_vec());
        if key.1.iter().all(|&target| target == 0) {
            return 0;
        }
        if let Some(&state) = self.known.get(&key) {
            return state;
        }
        let row = self.row(&node.steps);
        self.cells += row.len();
        let state = (self.first_number + self.rows.intern(row)) as u32;
        self.known.insert(key, state);
        state
    }
}
