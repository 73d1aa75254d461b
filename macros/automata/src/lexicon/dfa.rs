//! The DFA over bytes, and its table.

use super::embed::Additions;
use super::runs::Runs;
use crate::PatternId;
use crate::util::{Arrange, CollectVec, Graph, Interner, PushAll};
use bistack_formats::lexicon::{Call, LexiconWriter, Signal};
use bistack_formats::table::Lists;

/// The minimal DFA over bytes. Every state but the dead one leads to a match.
#[derive(Clone, Debug)]
pub struct Dfa {
    /// The class of each byte. Bytes that no state tells apart have one class.
    pub classes: [u8; 256],
    /// How many classes there are.
    pub class_count: usize,
    /// The states. State 0 is dead.
    pub states: Vec<DfaState>,
    /// The state of each start. It is the dead one if the start can match nothing.
    pub starts: Vec<usize>,
    /// How many patterns there are. The ids from here on are those of other [`Signal`]s.
    pub patterns: usize,
    calls: Vec<Call>,
}

/// A state of a [`Dfa`].
#[derive(Clone, Debug, Default)]
pub struct DfaState {
    /// The next state, by class.
    pub next: Vec<u32>,
    /// The patterns that match here, ascending, so that the first wins.
    pub accepts: Vec<PatternId>,
    /// Those of them that have a condition, each with its start.
    pub conditions: Vec<(PatternId, usize)>,
    /// Whether a walk can get here after a match and stay on a cycle without a sure one, and so needs Reps's memo.
    pub overshoots: bool,
}

/// The kinds of state, in the order in which the table holds them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Passing,
    Cyclic,
    Accepting,
    Closed,
}

impl Dfa {
    /// Merges the classes that `states` do not tell apart, and finds the states that overshoot.
    pub(super) fn new(
        classes: [u8; 256],
        mut states: Vec<DfaState>,
        starts: Vec<usize>,
        additions: &Additions,
    ) -> Self {
        let (mut columns, mut merged, mut kept) = (Interner::default(), Vec::new(), Vec::new());
        let rows: Vec<&[u32]> = states.iter().map(|state| &state.next[..]).collect_vec();
        for class in 0..rows[0].len() {
            let number = columns.intern(rows.iter().map(|row| row[class]).collect_vec());
            merged.push(number as u8);
            if number == kept.len() {
                kept.push(class);
            }
        }
        if kept.len() < merged.len() {
            for state in &mut states {
                let row: &[u32] = &state.next;
                state.next = kept.iter().map(|&class| row[class]).collect_vec();
            }
        }
        let classes = classes.map(|class| merged[class as usize]);
        let (patterns, calls) = (additions.patterns, additions.calls.clone());
        let mut dfa = Dfa { classes, class_count: kept.len(), states, starts, patterns, calls };
        let mut arcs = dfa.arcs();
        let accepting = (0..dfa.states.len()).filter(|&state| !dfa.states[state].accepts.is_empty());
        let after_match = Graph::new(dfa.states.len(), &arcs).reach(accepting);
        arcs.retain(|arc| dfa.sure_match(arc.0 as usize).is_none());
        for (state, cyclic) in on_cycles(dfa.states.len(), &arcs).into_iter().enumerate() {
            dfa.states[state].overshoots = cyclic && after_match[state];
        }
        dfa
    }

    /// The first pattern that matches in `state` with no condition.
    pub fn sure_match(&self, state: usize) -> Option<PatternId> {
        let state = &self.states[state];
        state.accepts.iter().copied().find(|&id| id.index() < self.patterns && state.condition(id).is_none())
    }

    /// Whether the opener of a pattern that nests ends in `state`.
    pub fn opens(&self, state: usize) -> bool {
        self.states[state].accepts.last().is_some_and(|&id| matches!(Signal::of(id, self.patterns), Signal::Open(_)))
    }

    /// The pairs of live states that a byte joins.
    fn arcs(&self) -> Vec<(u32, u32)> {
        let mut arcs = Vec::new();
        let mut last_source: Box<[u32]> = vec![0; self.states.len()].into();
        for (state, from) in self.states.iter().zip(0..) {
            let mut rest: &[u32] = &state.next;
            while let [to, others @ ..] = rest {
                if *to != 0 && last_source[*to as usize] != from {
                    last_source[*to as usize] = from;
                    arcs.push((from, *to));
                }
                rest = others;
            }
        }
        arcs
    }

    /// Which states lie on a cycle of states that accept nothing.
    fn cyclic(&self, mut arcs: Vec<(u32, u32)>) -> Vec<bool> {
        arcs.retain(|arc| self.states[arc.0 as usize].accepts.is_empty());
        on_cycles(self.states.len(), &arcs)
    }

    /// `is_text` says that the input is text, and not bytes.
    pub(super) fn encode(&self, is_text: bool) -> Vec<u8> {
        let kind = |(state, cyclic): (&DfaState, bool)| match state.accepts.is_empty() {
            true if cyclic => Kind::Cyclic,
            true => Kind::Passing,
            false if state.next.iter().any(|&next| next != 0) => Kind::Accepting,
            false => Kind::Closed,
        };
        let kinds = self.states.iter().zip(self.cyclic(self.arcs())).map(kind).collect_vec();
        let mut order = (0..kinds.len()).collect_vec();
        order.arrange_by(|&state| kinds[state]);
        let width = self.class_count + 3;
        let mut offsets: Box<[usize]> = vec![0; order.len()].into();
        order.iter().enumerate().for_each(|(place, &state)| offsets[state] = place * width);
        let (mut moves, mut lists) = (Vec::with_capacity(order.len() * width), Lists::default());
        let mut runs = Runs::new(self, is_text);
        let after_opener =
            Graph::new(kinds.len(), &self.arcs()).reach((0..kinds.len()).filter(|&state| self.opens(state)));
        for (number, state) in order.iter().map(|&state| (state, &self.states[state])) {
            moves.push_all(state.next.iter().map(|&next| offsets[next as usize]));
            moves.push(lists.add(&state.accepts.iter().map(|pattern| pattern.index()).collect_vec()));
            moves.push(runs.of(number));
            let is_settled = !after_opener[number] && state.accepts.first().copied() == self.sure_match(number);
            moves.push(if is_settled { state.accepts.first().map_or(0, |winner| winner.index() + 1) } else { 0 });
        }
        let mut conditions = Vec::new();
        if self.states.iter().any(|state| !state.conditions.is_empty()) {
            for &state in &order {
                let cells = self.states[state].conditions.iter().flat_map(|&(id, start)| [id.index(), start]);
                conditions.push(lists.add(&cells.collect_vec()));
            }
        }

        let first = |kind| order.partition_point(|&state| kinds[state] < kind) * width;
        let writer = LexiconWriter {
            utf8: is_text.into(),
            patterns: self.patterns,
            conditions,
            calls: self.calls.iter().flat_map(|call| call.cells()).collect_vec(),
            class_count: self.class_count,
            first_cyclic: first(Kind::Cyclic),
            first_accepting: first(Kind::Accepting),
            first_closed: first(Kind::Closed),
            classes: self.classes.iter().map(|&class| class.into()).collect_vec(),
            starts: self.starts.iter().map(|&start| offsets[start]).collect_vec(),
            moves,
            runs: runs.into_cells(),
            lists: lists.into_cells(),
            ..LexiconWriter::default()
        };
        writer.to_bytes()
    }
}

impl DfaState {
    /// The start of the condition on which it accepts `id`.
    pub fn condition(&self, id: PatternId) -> Option<usize> {
        self.conditions.iter().find(|condition| condition.0 == id).map(|condition| condition.1)
    }
}

/// Which nodes of a graph lie on a cycle.
pub(super) fn on_cycles(nodes: usize, arcs: &[(u32, u32)]) -> Vec<bool> {
    let mut cyclic = vec![false; nodes];
    Graph::new(nodes, arcs).cycles(|members| members.iter().for_each(|&member| cyclic[member as usize] = true));
    cyclic
}
