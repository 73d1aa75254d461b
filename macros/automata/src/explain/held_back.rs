//! A search for a fork that holds back an action, while the scanner reads what that action changes.
//!
//! Two readings of each fork are run side by side, on the stacks of several inputs. They step over a nonterminal that both
//! can read, and end where they come to one state. The search is bounded, so finding nothing proves nothing.

use super::surroundings::Surroundings;
use super::{Shortest, fork_examples};
use crate::grammar::Grammar;
use crate::net::Role;
use crate::pilot::{Pilot, Reduce};
use crate::util::{Arrange, BitSet, CollectVec, PushAll, Set};
use crate::{RuleId, StateId, SymbolId};
use std::collections::VecDeque;

/// How many forks are looked at, and how many reductions and shifts all their readings may make.
const FORKS: usize = 64;
const STEPS: usize = 300_000;
/// How many pairs of stacks are tried for one fork, and how many of their top frames tell two pairs apart.
const PAIRS: usize = 200;
const COMPARED_FRAMES: usize = 3;

/// Who changes one part of the state, and who reads it.
pub struct Sharing {
    /// For each rule, whether its action does the first.
    pub writing_rules: Vec<bool>,
    /// The same for the action of each token.
    pub writing_tokens: BitSet,
    /// The tokens whose kind depends on it. A guard is asked again after each action, until its token is shifted.
    pub guarded: BitSet,
    /// The tokens for which the scanner reads it once.
    pub scanned: BitSet,
}

/// An action.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Writer {
    /// That of a rule.
    Rule(RuleId),
    /// That of a token.
    Token(SymbolId),
}

/// A fork in which a token is scanned before an earlier action has run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HeldBack {
    /// The rules that part there. `None` is acceptance.
    pub rules: [Option<RuleId>; 2],
    /// The action.
    pub writer: Writer,
    /// The token.
    pub reader: SymbolId,
}

type Found = (Writer, SymbolId);

/// What a match of a symbol can hold.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Contents {
    writer: Option<Writer>,
    reader: Option<SymbolId>,
    /// The first, and then the second.
    both: Option<Found>,
}

#[derive(Clone)]
struct Reading {
    /// For each frame, its state, and each place of its kernel with each frame at which that item may have begun.
    frames: Vec<(StateId, Vec<(usize, usize)>)>,
    /// An action that it has not run.
    held: Option<Writer>,
}

struct Search<'s> {
    grammar: &'s Grammar,
    pilot: &'s Pilot,
    sharing: &'s Sharing,
    contents: Vec<Contents>,
    steps: usize,
}

/// The first such fork that is found.
pub fn held_back(grammar: &Grammar, pilot: &Pilot, sharing: &Sharing) -> Option<HeldBack> {
    let shortest = Shortest::new(grammar, pilot);
    let mut search = Search { grammar, pilot, sharing, contents: contents(grammar, pilot, sharing), steps: 0 };
    let forks = fork_examples(grammar, pilot, &shortest, FORKS);
    let surroundings = Surroundings::new(pilot, &shortest, &sharing.writing_rules);
    let inputs =
        forks.iter().map(|(choices, fork, example)| surroundings.inputs(fork, choices[0], example)).collect_vec();

    // Each fork gets its first input before any gets its second.
    for round in 0..inputs.iter().map(Vec::len).max()? {
        for ((choices, ..), inputs) in forks.iter().zip(&inputs) {
            let Some(symbols) = inputs.get(round) else { continue };
            let starts = (0..grammar.entries.len()).map(StateId::new);
            if let Some(reading) = starts.filter_map(|start| search.after(start, symbols)).next()
                && let Some((writer, reader)) = search.follow_fork(&reading)
            {
                return Some(HeldBack { rules: choices.map(|choice| choice.rule), writer, reader });
            } else if search.steps > STEPS {
                return None;
            }
        }
    }
    None
}

fn contents(grammar: &Grammar, pilot: &Pilot, sharing: &Sharing) -> Vec<Contents> {
    let net = &pilot.net;
    let mut of_symbols = vec![Contents::default(); grammar.symbols];
    for (index, contents) in of_symbols[..grammar.terminals].iter_mut().enumerate() {
        let token = SymbolId::new(index);
        contents.writer = sharing.writing_tokens.contains(index).then_some(Writer::Token(token));
        contents.reader = (sharing.guarded.contains(index) || sharing.scanned.contains(index)).then_some(token);
    }

    // For each item, what the symbols before it can hold.
    let mut of_items = vec![Contents::default(); net.items.len()];
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (id, item) in net.numbered_items() {
            let before = of_items[id.index()];
            for &(symbol, next) in &item.arcs {
                let inner = of_symbols[symbol.index()];
                let both = before.writer.zip(inner.reader);
                has_grown |= of_items[next.index()].add(&[before, inner, Contents { both, ..Contents::default() }]);
            }
            for rule in item.finals.iter().filter_map(|by| by.rule) {
                let writer = sharing.writing_rules[rule.index()].then_some(Writer::Rule(rule));
                let head = grammar.rule(rule).head.symbol().unwrap_or_default();
                has_grown |= of_symbols[head.index()].add(&[before, Contents { writer, ..Contents::default() }]);
            }
        }
    }
    of_symbols
}

impl Contents {
    /// True if that is news.
    fn add(&mut self, others: &[Contents]) -> bool {
        let before = *self;
        for other in others {
            self.writer = self.writer.or(other.writer);
            self.reader = self.reader.or(other.reader);
            self.both = self.both.or(other.both);
        }
        *self != before
    }
}

impl Reading {
    fn top(&self) -> StateId {
        self.frames[self.frames.len() - 1].0
    }

    /// The frames at which the item at `place` of the top may have begun.
    fn origins(&self, place: usize) -> Vec<usize> {
        let top = self.frames.len() - 1;
        let origins = self.frames[top].1.iter().filter(|origin| origin.0 == place).map(|origin| origin.1).collect_vec();
        if origins.is_empty() { vec![top] } else { origins }
    }

    fn key(&self) -> (Vec<StateId>, bool) {
        (self.frames.iter().rev().take(COMPARED_FRAMES).map(|frame| frame.0).collect_vec(), self.held.is_some())
    }
}

impl Search<'_> {
    fn after(&mut self, start: StateId, symbols: &[SymbolId]) -> Option<Reading> {
        let bottom = Reading { frames: vec![(start, Vec::new())], held: None };
        symbols.iter().try_fold(bottom, |reading, &symbol| self.shifted(&reading, symbol))
    }

    fn shifted(&mut self, reading: &Reading, symbol: SymbolId) -> Option<Reading> {
        let target = self.pilot.target(reading.top(), symbol)?;
        let core = self.pilot.core(reading.top());
        let mut origins = Vec::new();
        for step in core.moves(&core.arcs[core.arc_on(symbol)?]) {
            origins.push_all(reading.origins(step.from as usize).into_iter().map(|origin| (step.to as usize, origin)));
        }
        origins.arrange();
        origins.dedup();
        self.steps += 1;
        let mut after = reading.clone();
        after.frames.push((target, origins));
        Some(after)
    }

    /// A reading for each start of the rule.
    fn reduced(&mut self, reading: &Reading, reduce: &Reduce) -> Vec<Reading> {
        let role = self.pilot.net.role(self.pilot.core(reading.top()).items[reduce.place]);
        let (Some(rule), Role::Plain(head)) = (reduce.by.rule, role) else { return Vec::new() };
        let held = reading.held.or(self.sharing.writing_rules[rule.index()].then_some(Writer::Rule(rule)));
        let from = |origin: usize| self.shifted(&Reading { frames: reading.frames[..=origin].to_vec(), held }, head);
        reading.origins(reduce.place).into_iter().filter_map(from).collect_vec()
    }

    /// All that `reading` can be when it is about to shift `token`.
    fn ready_for(&mut self, reading: &Reading, token: SymbolId) -> Vec<Reading> {
        let pilot = self.pilot;
        let (mut ready, mut work, mut seen) = (Vec::new(), vec![reading.clone()], Set::default());
        while let Some(reading) = work.pop() {
            if !seen.insert(reading.key()) {
                continue;
            }
            for reduce in pilot[reading.top()].reductions.iter().filter(|reduce| reduce.on.contains(token.index())) {
                work.push_all(self.reduced(&reading, reduce));
            }
            ready.push_all(pilot.target(reading.top(), token).map(|_| reading));
        }
        ready
    }

    /// `reading` after `symbol`, and after the reductions that need no further token.
    fn past(&mut self, reading: &Reading, symbol: SymbolId) -> Option<Reading> {
        let mut after = self.shifted(reading, symbol)?;
        after.held = after.held.or(self.contents[symbol.index()].writer);
        for _ in 0..self.grammar.symbols {
            let Some(reduce) = self.pilot.lone_reduction(self.grammar, after.top()) else { break };
            after = self.reduced(&after, reduce).pop()?;
        }
        Some(after)
    }

    fn follow_fork(&mut self, start: &Reading) -> Option<Found> {
        let mut pairs = VecDeque::new();
        for token in (0..self.grammar.terminals).map(SymbolId::new) {
            // Reductions that come before the fork are not held back.
            let state = &self.pilot[start.top()];
            let has_two_starts =
                |reduce: &Reduce| reduce.on.contains(token.index()) && start.origins(reduce.place).len() > 1;
            if !state.forked.contains(token.index()) && !state.reductions.iter().any(has_two_starts) {
                continue;
            }
            let ready = self.ready_for(start, token);
            for (index, one) in ready.iter().enumerate() {
                for other in &ready[..index] {
                    let stale = self.guarded_after(one, token).or(self.guarded_after(other, token));
                    if let Some(found) = stale.or_else(|| self.step([one, other], token, &mut pairs)) {
                        return Some(found);
                    }
                }
            }
        }

        let mut seen = Set::default();
        while let Some(pair) = pairs.pop_front() {
            if seen.len() > PAIRS || self.steps > STEPS {
                break;
            } else if seen.insert([pair[0].key(), pair[1].key()])
                && let Some(found) = self.read_on(&pair, &mut pairs)
            {
                return Some(found);
            }
        }
        None
    }

    fn are_alike(&self, pair: [&Reading; 2]) -> bool {
        self.pilot[pair[0].top()].core == self.pilot[pair[1].top()].core
    }

    fn guarded_after(&self, reading: &Reading, token: SymbolId) -> Option<Found> {
        reading.held.zip(self.sharing.guarded.contains(token.index()).then_some(token))
    }

    /// Tries each token in the open fork with the two readings of `pair`.
    fn read_on(&mut self, pair: &[Reading; 2], pairs: &mut VecDeque<[Reading; 2]>) -> Option<Found> {
        for token in (0..self.grammar.terminals).map(SymbolId::new) {
            let ready = [self.ready_for(&pair[0], token), self.ready_for(&pair[1], token)];
            for (before, ready) in pair.iter().zip(&ready).filter(|side| !side.1.is_empty()) {
                let scanned = before.held.zip(self.sharing.scanned.contains(token.index()).then_some(token));
                if let Some(found) = scanned.or(ready.iter().find_map(|reading| self.guarded_after(reading, token))) {
                    return Some(found);
                }
            }
            for one in &ready[0] {
                if let Some(found) = ready[1].iter().find_map(|other| self.step([one, other], token, pairs)) {
                    return Some(found);
                }
            }
        }
        None
    }

    /// Takes both readings past `token`, and past each nonterminal that both can read and that can begin with it.
    fn step(&mut self, pair: [&Reading; 2], token: SymbolId, pairs: &mut VecDeque<[Reading; 2]>) -> Option<Found> {
        let pilot = self.pilot;
        if self.are_alike(pair) {
            return None;
        }
        let begins_with_it = |symbol: SymbolId| {
            symbol == token
                || !self.grammar.is_terminal(symbol) && pilot.firsts.of_symbol(symbol).contains(token.index())
        };
        let symbols = pilot.transitions(pair[0].top()).map(|(_, arc, _)| arc.symbol);
        for symbol in symbols.filter(|&symbol| begins_with_it(symbol)).collect_vec() {
            let (Some(one), Some(other)) = (self.past(pair[0], symbol), self.past(pair[1], symbol)) else { continue };
            let Contents { reader, both, .. } = self.contents[symbol.index()];
            if symbol != token
                && let Some(found) = pair[0].held.or(pair[1].held).zip(reader).or(both)
            {
                return Some(found);
            } else if !self.are_alike([&one, &other]) {
                pairs.push_back([one, other]);
            }
        }
        None
    }
}
