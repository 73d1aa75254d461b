//! The search for an input on which the table comes back to where it was.

use super::Fuel;
use crate::grammar::Grammar;
use crate::pilot::Pilot;
use crate::util::{CollectVec, Map, PushAll, Set};
use crate::{RuleId, StateId, SymbolId};
use bistack_formats::table::{Action, HeadSymbol, Lists, Origin, Reduce, Reduction, ShapePath, Subject, Table};
use std::collections::VecDeque;

/// How many symbols the search may copy.
const WORK: usize = 300_000;
/// How many reductions in a row are watched.
const RUN: usize = 64;
/// Of the stacks that have one state on top and agree in this many top symbols, only the first is fed further.
const WINDOW: usize = 3;

/// The rules of a cycle that some short input runs into.
pub fn find(grammar: &Grammar, pilot: &Pilot) -> Option<Vec<RuleId>> {
    let bytes = pilot.encode(grammar, Lists::default(), false);
    let table = Table::new(&bytes);
    let start = |entry| (Stacks::new(StateId::new(entry)), vec![None]);
    let mut queue: VecDeque<_> = (0..grammar.entries.len()).map(start).collect_vec().into();
    let mut seen = Set::default();
    let mut fuel = Fuel(WORK);
    while let Some((before, tokens)) = queue.pop_front() {
        for token in tokens {
            fuel.spend(before.symbols.len() + 8)?;
            let mut stacks = before.clone();
            match stacks.feed(&table, token, &mut fuel) {
                Outcome::Cycle(rules) => return Some(rules),
                Outcome::Stopped => continue,
                Outcome::NeedsToken => {}
            }

            let top = stacks.symbols[stacks.symbols.len().saturating_sub(WINDOW)..].to_vec();
            if seen.insert((stacks.state(), top)) {
                // Once the input has ended, it stays so.
                let can_come =
                    |&next: &SymbolId| next == SymbolId::EOI || next != SymbolId::ERROR && token != Some(SymbolId::EOI);
                let candidates = pilot.candidates(grammar, stacks.state());
                let tokens = candidates.iter().map(SymbolId::new).filter(can_come).map(Some).collect_vec();
                queue.push_back((stacks, tokens));
            }
        }
    }
    None
}

enum Outcome {
    NeedsToken,
    /// The input is accepted or refused, or the reductions are too many to watch.
    Stopped,
    Cycle(Vec<RuleId>),
}

#[derive(Clone)]
struct Frame {
    state: StateId,
    /// The frames at which its open rules began.
    slots: Vec<usize>,
}

/// The parser's two stacks, with no values and no spans.
#[derive(Clone)]
struct Stacks {
    frames: Vec<Frame>,
    /// The symbol of each frame but the bottom one.
    symbols: Vec<SymbolId>,
    /// What reductions have handed back, the next symbol last.
    input: Vec<SymbolId>,
}

impl Stacks {
    fn new(state: StateId) -> Self {
        Stacks { frames: vec![Frame { state, slots: Vec::new() }], symbols: Vec::new(), input: Vec::new() }
    }

    fn state(&self) -> StateId {
        self.frames[self.symbols.len()].state
    }

    /// Takes `token`, and every step that needs no further one.
    fn feed(&mut self, table: &Table, mut token: Option<SymbolId>, fuel: &mut Fuel) -> Outcome {
        // The rules reduced by since the last token was shifted, and for the stacks after each how many those were.
        let mut rules = Vec::new();
        let mut seen = Map::default();
        loop {
            let next = self.input.last().copied().or(token);
            let action = match (table.default_reduction(self.state()), next) {
                (Some(reduction), _) => Action::Reduce(reduction),
                (None, Some(next)) => table.action(self.state(), next),
                (None, None) => return Outcome::NeedsToken,
            };
            match (action, next) {
                (Action::Shift(edge), Some(next)) => {
                    self.push(table, edge, next);
                    if self.input.pop().is_none() {
                        // The end of the input is still there after a rule has read it.
                        token.take_if(|token| *token != SymbolId::EOI);
                        rules.clear();
                        seen = Map::default();
                    }
                }
                (Action::Reduce(reduction), _) => {
                    let reduce = table.reduction(reduction);
                    rules.push(reduce.rule);
                    let cost = self.symbols.len() + self.input.len() + 1;
                    if rules.len() > RUN || fuel.spend(cost).is_none() || !self.reduce(table, reduce) {
                        return Outcome::Stopped;
                    }
                    if let Some(earlier) = seen.insert((self.symbols.clone(), self.input.clone()), rules.len()) {
                        return Outcome::Cycle(rules.split_off(earlier));
                    }
                }
                _ => return Outcome::Stopped,
            }
        }
    }

    fn locate(&self, origin: Origin) -> usize {
        let top = self.symbols.len();
        match origin {
            Origin::Back(frames) => top - frames,
            Origin::Slot(slot) => self.frames[top].slots[slot],
        }
    }

    fn push(&mut self, table: &Table, edge: usize, symbol: SymbolId) {
        let edge = table.edge(edge);
        let oldest = |sources| table.lists.list(sources).map(|code| self.locate(Origin::from_code(code))).min();
        let mut slots = table.lists.list(edge.slots).filter_map(oldest).collect_vec();
        slots.reverse();
        self.frames.push(Frame { state: edge.target, slots });
        self.symbols.push(symbol);
    }

    /// False if the head has nowhere to go.
    fn reduce(&mut self, table: &Table, reduce: Reduce) -> bool {
        let origin = self.locate(reduce.origin);
        let handle = self.symbols[origin..].to_vec();
        let (head, body) = match table.rule(reduce.rule) {
            Reduction::Plain(head) => (head, 0..handle.len()),
            Reduction::Context { head, left, right } => (head, left..handle.len() - right),
            Reduction::ShapedContext { head, shape } => {
                let mut path = ShapePath::default();
                path.trace(table.shape(shape), Subject::new(handle.len(), &|index| handle[index]));
                (head, path.after_mark(0))
            }
            Reduction::Rewrite(head) => {
                let symbol = |code| HeadSymbol::resolve(code, handle.len()).map_or_else(|new| new, |from| handle[from]);
                self.pop_to(origin, &table.lists.list(head).map(symbol).collect_vec());
                return true;
            }
        };

        self.pop_to(origin + body.start, &handle[body.end..]);
        if body.start > 0 {
            self.input.push(head);
            return true;
        }
        let Action::Shift(edge) = table.action(self.state(), head) else { return false };
        self.push(table, edge, head);
        true
    }

    /// Pops all frames above `height`, and puts `handed_back` before the input.
    fn pop_to(&mut self, height: usize, handed_back: &[SymbolId]) {
        self.frames.truncate(height + 1);
        self.symbols.truncate(height);
        self.input.push_all(handed_back.iter().rev());
    }
}
