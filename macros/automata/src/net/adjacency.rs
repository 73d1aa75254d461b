//! Which symbols can stand next to each other in a sentential form.
//!
//! For a context-free grammar this gives the Follow sets exactly. With longer heads the question is undecidable, and
//! this is an upper bound: it may cause a conflict too many, and never loses a sentence.

use super::{Firsts, MachineId, Net, Role};
use crate::SymbolId;
use crate::grammar::{Body, Grammar, Head};
use crate::util::{BitSet, CollectVec, PushAll};

/// For each symbol, those that can come right after it.
#[derive(Clone, Debug)]
pub struct Adjacency {
    after: Vec<BitSet>,
}

/// How one rule changes the ends of the text that it rewrites, from head to body.
struct Ends {
    head_first: Vec<usize>,
    head_last: Vec<usize>,
    /// Empty if a left context keeps that end as it is.
    body_first: BitSet,
    /// Empty if a right context keeps that end as it is.
    body_last: Vec<usize>,
    vanishes: bool,
}

impl Adjacency {
    /// The fixed point over the machines that are `used`.
    pub fn new(grammar: &Grammar, net: &Net, used: &[bool]) -> Self {
        let mut after = vec![BitSet::new(grammar.symbols); grammar.symbols];
        for symbol in grammar.entries.iter().chain([&SymbolId::EOI]) {
            after[symbol.index()].insert(SymbolId::EOI.index());
        }
        let mut ends = Vec::new();
        for (id, item) in net.numbered_items().filter(|(_, item)| used[item.machine.index()]) {
            for &(symbol, next) in &item.arcs {
                net[next].arcs.iter().for_each(|arc| _ = after[symbol.index()].insert(arc.0.index()));
            }
            if net[item.machine].initial == id {
                ends.extend(Ends::of(grammar, net, item.machine));
            }
        }
        let mut adjacency = Adjacency { after };
        while ends.iter().fold(false, |grew, ends| adjacency.expand(ends) | grew) {}
        adjacency
    }

    fn after_any(&self, symbols: &[usize]) -> BitSet {
        let mut all = BitSet::new(self.after.len());
        symbols.iter().for_each(|&symbol| _ = all.union_with(&self.after[symbol]));
        all
    }

    fn expand(&mut self, ends: &Ends) -> bool {
        let following = self.after_any(&ends.head_last);
        let mut grew = ends.body_last.iter().fold(false, |grew, &last| self.after[last].union_with(&following) | grew);
        let mut beginning = ends.body_first.clone();
        if ends.vanishes {
            beginning.union_with(&following);
        }
        for &first in &ends.head_first {
            for after in &mut self.after {
                grew |= after.contains(first) && after.union_with(&beginning);
            }
        }
        grew
    }

    /// The lookaheads that can follow the head of `machine`.
    pub fn follow(&self, grammar: &Grammar, net: &Net, firsts: &Firsts, machine: MachineId) -> BitSet {
        let following = match net[machine].role {
            Role::Entry(_) => BitSet::of(grammar.symbols, [SymbolId::EOI.index()]),
            Role::Plain(symbol) => self.after_any(&[symbol.index()]),
            Role::Long(rule) => self.after_any(&outer(&grammar.rule(rule).head.pattern(), true)),
        };
        BitSet::of(firsts.bound, following.iter().filter(|&symbol| firsts.lookaheads.contains(symbol)))
    }
}

impl Ends {
    fn of(grammar: &Grammar, net: &Net, machine: MachineId) -> Option<Ends> {
        let initial = &net[net[machine].initial];
        let head = &grammar.rule(*initial.rules.first()?).head;
        let mut ends = Ends {
            head_first: outer(&head.pattern(), false),
            head_last: outer(&head.pattern(), true),
            body_first: BitSet::of(grammar.symbols, initial.arcs.iter().map(|arc| arc.0.index())),
            body_last: initial.rules.iter().flat_map(|&rule| outer(&grammar.rule(rule).handle(), true)).collect_vec(),
            vanishes: !initial.finals.is_empty(),
        };
        if let Head::Context { left, right, .. } = head {
            if !left.matches_empty() {
                ends.head_first.clear();
            }
            if !right.matches_empty() {
                ends.body_last.clear();
            }
        }
        Some(ends)
    }
}

/// The symbols that can begin a match of `pattern`, or end one if `last`.
fn outer(pattern: &Body, last: bool) -> Vec<usize> {
    let mut symbols = Vec::new();
    pattern.for_each_outer_leaf(last, &mut |leaf| symbols.push_all(leaf.iter().map(|symbol| symbol.index())));
    symbols
}
