//! The search for an input on which the driver itself comes back to where it was.

use super::Fuel;
use crate::grammar::Grammar;
use crate::pilot::Pilot;
use crate::shape::ShapeWriter;
use crate::util::{CollectVec, Map, Set};
use crate::{RuleId, StateId, SymbolId};
use bistack_core::ground::limits::Limits;
use bistack_core::ground::symbol::{Handle, Replacement, Symbol};
use bistack_core::ground::table::Table;
use bistack_core::parser::{Driver, Halt, Progress, Sink};
use std::collections::VecDeque;

/// How many symbols the search may copy.
const WORK: usize = 300_000;
/// How many reductions in a row are watched.
const RUN: usize = 64;
/// Of the stacks that have one state on top and agree in this many top symbols, only the first is fed further.
const WINDOW: usize = 3;

/// Keeps a copy of the two stacks, which with the pending token decide all that the driver does.
struct Watcher<'w> {
    stack: Vec<SymbolId>,
    input: Vec<SymbolId>,
    /// The rules reduced by since a token was last read.
    rules: Vec<RuleId>,
    /// The stacks after each of those, whether the head was yet to be handed back, and how many rules that took.
    seen: Map<(Vec<SymbolId>, Vec<SymbolId>, bool), usize>,
    fuel: &'w mut Fuel,
}

/// The rules of a cycle that some short input runs into.
pub fn find(grammar: &Grammar, pilot: &Pilot) -> Option<Vec<RuleId>> {
    let bytes = pilot.encode(grammar, ShapeWriter::default(), false);
    let table = Table::new(&bytes);
    let start = |entry| (Driver::new(&table, StateId::new(entry), 0, Limits::DEFAULT), None);
    let mut queue: VecDeque<_> = (0..grammar.entries.len()).map(start).collect();
    let (mut seen, mut fuel) = (Set::default(), Fuel(WORK));
    while let Some((before, tokens)) = queue.pop_front() {
        let tokens: Vec<Option<SymbolId>> = tokens.unwrap_or_else(|| vec![None]);
        for token in tokens {
            fuel.spend(before.symbols().len() + 8)?;
            let (mut driver, stack) = (before.clone(), ids(&before.symbols()[1..]).collect_vec());
            let mut watcher =
                Watcher { stack, input: Vec::new(), rules: Vec::new(), seen: Map::default(), fuel: &mut fuel };
            let progress = match token {
                Some(token) => driver.feed(Symbol::new(token, 0, 0), &mut watcher),
                None => driver.settle(&mut watcher),
            };
            let state = driver.view().top.frame.state;
            let top = watcher.stack.split_off(watcher.stack.len().saturating_sub(WINDOW));
            match progress {
                Err(Halt::Failed(Some(rules))) => return Some(rules),
                Ok(Progress::Hungry) if seen.insert((state, top)) => {
                    let candidates = pilot.candidates(grammar, state);
                    // Once the input has ended, it stays so.
                    let can_come = |&next: &SymbolId| {
                        next == SymbolId::EOI || next != SymbolId::ERROR && token != Some(SymbolId::EOI)
                    };
                    let tokens = candidates.iter().map(SymbolId::new).filter(can_come).map(Some);
                    queue.push_back((driver, Some(tokens.collect_vec())));
                }
                _ => {}
            }
        }
    }
    None
}

fn ids(symbols: &[Symbol]) -> impl Iterator<Item = SymbolId> {
    symbols.iter().map(|symbol| symbol.id)
}

impl Watcher<'_> {
    fn note(&mut self, rule: RuleId, hands_back: bool) -> Result<(), Option<Vec<RuleId>>> {
        self.rules.push(rule);
        self.fuel.spend(self.stack.len() + self.input.len() + 1).filter(|()| self.rules.len() <= RUN).ok_or(None)?;
        match self.seen.insert((self.stack.clone(), self.input.clone(), hands_back), self.rules.len()) {
            Some(earlier) => Err(Some(self.rules.split_off(earlier))),
            None => Ok(()),
        }
    }
}

impl Sink for Watcher<'_> {
    /// The cycle, or nothing if the watcher gave up.
    type Failure = Option<Vec<RuleId>>;

    const FOLDS: bool = false;
    const HAS_ACTIONS: bool = false;

    fn shift(&mut self, token: Symbol) -> Result<(), Self::Failure> {
        self.stack.push(token.id);
        self.rules.clear();
        self.seen.clear();
        Ok(())
    }

    fn reduce(&mut self, rule: RuleId, head: SymbolId, handle: Handle) -> Result<(), Self::Failure> {
        self.stack.truncate(self.stack.len() - handle.body.len());
        self.stack.push(head);
        self.note(rule, !handle.left.is_empty())
    }

    fn hand_back(&mut self, _symbol: Symbol) {
        self.input.extend(self.stack.pop());
    }

    fn shift_again(&mut self, _symbol: Symbol) {
        self.stack.extend(self.input.pop());
    }

    fn rewrite(&mut self, rule: RuleId, body: &[Symbol], head: &[Replacement]) -> Result<(), Self::Failure> {
        self.stack.truncate(self.stack.len() - body.len());
        self.input.extend(head.iter().rev().map(|replacement| replacement.symbol.id));
        self.note(rule, false)
    }
}
