//! Earley's recogniser, for texts that are too long for brute force. Patterns are first written out as plain rules.

use super::notation::Named;
use bistack_automata::grammar::Body;
use bistack_automata::pattern::Pattern;
use std::collections::BTreeSet;

/// A rule, how much of it has matched, and where it began.
type Item = (usize, usize, usize);

pub struct Earley<'e> {
    named: &'e Named,
    /// Heads and bodies. Rule 0 takes the entry.
    rules: Vec<(usize, Vec<usize>)>,
    symbols: usize,
    sets: Vec<BTreeSet<Item>>,
}

impl<'e> Earley<'e> {
    /// The recogniser of a context-free grammar, before any text.
    pub fn new(named: &'e Named) -> Self {
        let grammar = &named.grammar;
        let rules = vec![(grammar.symbols, vec![grammar.entries[0].index()])];
        let mut earley = Earley { named, rules, symbols: grammar.symbols + 1, sets: Vec::new() };
        for rule in &grammar.rules {
            let body = earley.symbol_for(&rule.body);
            earley.rules.push((rule.head.symbol().expect("the grammar is context-free").index(), vec![body]));
        }
        earley.add_set(BTreeSet::from([(0, 0, 0)]));
        earley
    }

    pub fn takes(&self, name: char) -> bool {
        !self.advanced(self.sets.len() - 1, self.named.id(name).index()).is_empty()
    }

    pub fn accepts(&self) -> bool {
        self.sets[self.sets.len() - 1].contains(&(0, 1, 0))
    }

    pub fn feed(&mut self, name: char) {
        self.add_set(self.advanced(self.sets.len() - 1, self.named.id(name).index()));
    }

    /// The items of the set at `position` that wait for `symbol`, after it.
    fn advanced(&self, position: usize, symbol: usize) -> BTreeSet<Item> {
        let waiting =
            self.sets[position].iter().filter(|&&(rule, dot, _)| self.rules[rule].1.get(dot) == Some(&symbol));
        waiting.map(|&(rule, dot, start)| (rule, dot + 1, start)).collect()
    }

    fn add_set(&mut self, mut new: BTreeSet<Item>) {
        let here = self.sets.len();
        self.sets.push(BTreeSet::new());
        let mut empty = BTreeSet::new();
        while let Some(item @ (rule, dot, start)) = new.pop_first() {
            if !self.sets[here].insert(item) {
                continue;
            }
            let (head, body) = &self.rules[rule];
            if let Some(next) = body.get(dot) {
                new.extend(
                    (0..self.rules.len()).filter(|&rule| self.rules[rule].0 == *next).map(|rule| (rule, 0, here)),
                );
                new.extend(empty.contains(next).then_some((rule, dot + 1, start)));
            } else {
                empty.extend((start == here).then_some(*head));
                new.extend(self.advanced(start, *head));
            }
        }
    }

    /// A new symbol with these bodies.
    fn define(&mut self, bodies: Vec<Vec<usize>>) -> usize {
        self.rules.extend(bodies.into_iter().map(|body| (self.symbols, body)));
        self.symbols += 1;
        self.symbols - 1
    }

    fn symbol_for(&mut self, pattern: &Body) -> usize {
        let bodies = match pattern {
            Pattern::Mark(_) => vec![Vec::new()],
            Pattern::Leaf(symbols) => symbols.iter().map(|symbol| vec![symbol.index()]).collect(),
            Pattern::Sequence(parts) => vec![parts.iter().map(|part| self.symbol_for(part)).collect()],
            Pattern::Choice(branches) => branches.iter().map(|branch| vec![self.symbol_for(branch)]).collect(),
            Pattern::Repeat(repeat) => {
                let item = self.symbol_for(&repeat.item);
                let mut later: Vec<_> = repeat.separator.iter().map(|separator| self.symbol_for(separator)).collect();
                later.push(item);

                let rounds = |count: usize| [vec![item], later.repeat(count - 1)].concat();
                let mut bodies: Vec<_> = (repeat.min.max(1)..=repeat.rounds()).map(rounds).collect();
                if repeat.max.is_none() {
                    bodies.push([vec![self.symbols], later].concat());
                }
                let some = self.define(bodies);
                if repeat.min == 0 { vec![Vec::new(), vec![some]] } else { vec![vec![some]] }
            }
        };
        self.define(bodies)
    }
}
