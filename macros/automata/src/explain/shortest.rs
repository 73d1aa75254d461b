//! The shortest ways: to make each symbol, to finish each item, and to reach each state.

use crate::grammar::{Body, Grammar, Head, SymbolSet};
use crate::net::ItemId;
use crate::pattern::Pattern;
use crate::pilot::Pilot;
use crate::util::{CollectVec, Graph, PushAll};
use crate::{StateId, SymbolId};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A text is cut at this many tokens. Rules that double their length make longer ones than anybody would read.
const LONGEST: usize = 1_000;
/// The cost of what cannot be made at all, or should not be shown.
const NEVER: usize = 1 << 24;

/// The tables. A *cost* is a number of terminals.
#[derive(Debug)]
pub struct Shortest {
    texts: Vec<Option<Vec<SymbolId>>>,
    /// For each item, the cost to a final one, and the arc to take.
    finishes: Vec<(usize, Option<(SymbolId, ItemId)>)>,
    /// For each state, the cost from a start state, and the state before.
    routes: Vec<(usize, Option<StateId>)>,
    pub(super) predecessors: Graph,
}

impl Shortest {
    /// Computes them. Contexts are left out of texts.
    pub fn new(grammar: &Grammar, pilot: &Pilot) -> Self {
        let terminal = |symbol| {
            (symbol < grammar.terminals && symbol != SymbolId::ERROR.index()).then(|| vec![SymbolId::new(symbol)])
        };
        let texts = (0..grammar.symbols).map(terminal).collect_vec();
        let mut shortest = Shortest { texts, finishes: Vec::new(), routes: Vec::new(), predecessors: Graph::default() };
        shortest.add_texts(grammar);
        shortest.add_finishes(pilot);
        shortest.add_routes(grammar, pilot);
        shortest
    }

    /// A shortest text of `symbol`, or the symbol itself if it has none.
    pub fn text(&self, symbol: SymbolId) -> Vec<SymbolId> {
        self.texts[symbol.index()].clone().unwrap_or_else(|| vec![symbol])
    }

    pub(super) fn cost(&self, symbol: SymbolId) -> usize {
        self.texts[symbol.index()].as_ref().map_or(LONGEST, Vec::len)
    }

    pub(super) fn to_finish(&self, item: ItemId) -> usize {
        self.finishes[item.index()].0
    }

    /// The symbols that lead from `item` to a final one.
    pub(super) fn finish(&self, item: ItemId) -> impl Iterator<Item = SymbolId> {
        std::iter::successors(self.finishes[item.index()].1, |(_, next)| self.finishes[next.index()].1).map(|arc| arc.0)
    }

    pub(super) fn to_state(&self, state: StateId) -> usize {
        self.routes[state.index()].0
    }

    /// The state before `state` on a shortest way to it.
    pub(super) fn before(&self, state: StateId) -> Option<StateId> {
        self.routes[state.index()].1
    }

    fn add_texts(&mut self, grammar: &Grammar) {
        let mut users = vec![Vec::new(); grammar.symbols];
        for rule in grammar.rules.iter().filter(|rule| !matches!(rule.head, Head::Rewrite(_))) {
            rule.body.for_each_leaf(&mut |set| set.iter().for_each(|symbol| users[symbol.index()].push(rule)));
        }
        let mut work: std::collections::VecDeque<_> = grammar.rules.iter().rev().collect_vec().into();
        while let Some(rule) = work.pop_front() {
            let Some(head) = rule.head.symbol() else { continue };
            let guard = grammar.variant(head).map(|variant| &grammar.lookaheads[variant.first.index()]);
            let Some(text) = self.text_of(&rule.body, guard) else { continue };
            if self.texts[head.index()].as_ref().is_none_or(|known| text.len() < known.len()) {
                self.texts[head.index()] = Some(text);
                work.extend(&users[head.index()]);
            }
        }
    }

    /// A shortest text of `pattern`, whose first token, if it has one, is among those of `guard`.
    fn text_of(&self, pattern: &Body, guard: Option<&SymbolSet>) -> Option<Vec<SymbolId>> {
        let is_allowed = |text: &&Vec<_>| guard.zip(text.first()).is_none_or(|(guard, first)| guard.contains(first));
        let mut text = match pattern {
            Pattern::Leaf(set) => {
                let texts = set.iter().filter_map(|symbol| self.texts[symbol.index()].as_ref());
                texts.filter(is_allowed).min_by_key(|text| text.len())?.clone()
            }
            Pattern::Mark(_) => Vec::new(),
            Pattern::Sequence(parts) => {
                let mut text = Vec::new();
                for part in parts {
                    text.push_all(self.text_of(part, guard.filter(|_| text.is_empty()))?);
                }
                text
            }
            Pattern::Choice(branches) => {
                branches.iter().filter_map(|branch| self.text_of(branch, guard)).min_by_key(Vec::len)?
            }
            Pattern::Repeat(repeat) if repeat.min == 0 => Vec::new(),
            Pattern::Repeat(repeat) => {
                let separator = repeat.separator.as_ref().filter(|_| repeat.min > 1);
                let separator = separator.map_or(Some(Vec::new()), |separator| self.text_of(separator, None))?;
                vec![self.text_of(&repeat.item, guard)?; repeat.min.min(LONGEST)].join(&separator[..])
            }
        };
        text.truncate(LONGEST);
        Some(text)
    }

    fn add_finishes(&mut self, pilot: &Pilot) {
        let mut arrivals = vec![Vec::new(); pilot.net.items.len()];
        for (from, item) in pilot.net.numbered_items() {
            item.arcs.iter().for_each(|&(symbol, to)| arrivals[to.index()].push((symbol, from)));
        }
        self.finishes = vec![(NEVER, None); arrivals.len()];
        let finals = pilot.net.numbered_items().filter(|(_, item)| !item.finals.is_empty());
        let mut queue: BinaryHeap<_> = finals.map(|(item, _)| Reverse((0, item, None))).collect_vec().into();
        while let Some(Reverse((cost, item, arc))) = queue.pop() {
            if self.finishes[item.index()].0 == NEVER {
                self.finishes[item.index()] = (cost.min(NEVER - 1), arc);
                let step = |&(symbol, from): &(_, _)| Reverse((cost + self.cost(symbol), from, Some((symbol, item))));
                queue.extend(arrivals[item.index()].iter().map(step));
            }
        }
    }

    fn add_routes(&mut self, grammar: &Grammar, pilot: &Pilot) {
        self.routes = vec![(NEVER, None); pilot.states.len()];
        self.routes[..grammar.entries.len()].fill((0, None));
        let mut queue: BinaryHeap<_> =
            (0..grammar.entries.len()).map(|entry| Reverse((0, StateId::new(entry)))).collect_vec().into();
        let (costs, mut arcs): (Vec<_>, _) =
            ((0..grammar.symbols).map(|symbol| self.cost(SymbolId::new(symbol))).collect_vec(), Vec::new());
        while let Some(Reverse((cost, state))) = queue.pop() {
            for (_, arc, target) in pilot.transitions(state) {
                if cost > self.routes[state.index()].0 {
                    break;
                }
                arcs.push((target.index() as u32, state.index() as u32));
                let further = (cost + costs[arc.symbol.index()]).min(NEVER - 1);
                if further < self.routes[target.index()].0 {
                    self.routes[target.index()] = (further, Some(state));
                    queue.push(Reverse((further, target)));
                }
            }
        }
        self.predecessors = Graph::new(pilot.states.len(), &arcs);
    }
}
