//! Patterns with a lazy repetition, such as `/\*.*?\*/`, which match what the regex crate would: the leftmost-first match.
//!
//! The ways through such a pattern have an order. The subset construction keeps that order, and drops all ways behind
//! one that has matched. A later match then always comes of an earlier way, so the longest match of the resulting DFA is
//! the leftmost-first one. That DFA joins the other patterns as a part of their NFA, and the scanner knows no difference.

use crate::chars::{CharSet, Text};
use crate::nfa::{Nfa, Node, NodeId};
use crate::pattern::{Pattern, Repeat};
use crate::util::{CollectVec, Interner, PushAll};

/// The most visits to nodes for one pattern. An unoptimised build spends them in about a second.
const BUDGET: usize = 4_000_000;

/// An NFA whose forks prefer their first way. It reads the sets with these numbers.
#[derive(Default)]
struct Ordered {
    nfa: Nfa<usize>,
    sets: Interner<CharSet>,
}

/// Adds the automaton of `text` to `nfa`, in front of `end`, and returns its start. `None` if it is too large.
pub fn add(text: &Text, nfa: &mut Nfa<usize>, sets: &mut Interner<CharSet>, end: NodeId) -> Option<NodeId> {
    let mut ordered = Ordered::default();
    let matched = ordered.nfa.push(Node::End(0));
    let start = ordered.add(text, matched);
    let states = ordered.determinise(start)?;

    // Arcs can lead forwards, so each state first gets a node that is filled in later.
    let entries = states.iter().map(|_| nfa.push(Node::Fork(end, end))).collect_vec();
    for (state, entry) in states.into_iter().zip(&entries) {
        let reads = state.arcs.into_iter().map(|(set, target)| Node::Read(sets.intern(set), entries[target]));
        let mut ways = reads.map(|read| nfa.push(read)).collect_vec();
        ways.push_all(state.accepts.then_some(end));
        nfa.nodes[entry.index()] = match ways.is_empty() {
            true => Node::Read(sets.intern(CharSet::default()), end),
            false => Node::Fork(ways[0], nfa.fork(&ways)),
        };
    }
    Some(entries[0])
}

/// A state of the DFA. The first is the start.
struct State {
    /// What leads to each other state.
    arcs: Vec<(CharSet, usize)>,
    accepts: bool,
}

impl Ordered {
    fn add(&mut self, text: &Text, next: NodeId) -> NodeId {
        match text {
            Pattern::Leaf(set) => {
                let set = self.sets.intern(set.clone());
                self.nfa.push(Node::Read(set, next))
            }
            Pattern::Mark(_) => next,
            Pattern::Sequence(parts) => parts.iter().rfold(next, |next, part| self.add(part, next)),
            Pattern::Choice(branches) => {
                let starts = branches.iter().map(|branch| self.add(branch, next)).collect_vec();
                self.nfa.fork(&starts)
            }
            Pattern::Repeat(repeat) => self.add_repeat(repeat, next),
        }
    }

    /// As in the regex crate, `x*` is one loop, or `(x+)?` if `x` can be empty. That decides the order of some ways.
    fn add_repeat(&mut self, repeat: &Repeat<CharSet>, exit: NodeId) -> NodeId {
        let fork = |again| if repeat.is_lazy { Node::Fork(exit, again) } else { Node::Fork(again, exit) };

        let mut next = exit;
        for round in (0..repeat.rounds()).rev() {
            let loops = repeat.max.is_none() && round + 1 == repeat.rounds();
            let after = if loops { self.nfa.push(fork(exit)) } else { next };
            let item = self.add(&repeat.item, after);
            let separated = repeat.separator.as_ref().map_or(item, |separator| self.add(separator, item));
            if loops {
                self.nfa.nodes[after.index()] = fork(separated);
            }
            next = if round > 0 { separated } else { item };
            if loops && repeat.min == 0 && repeat.separator.is_none() && !repeat.item.matches_empty() {
                next = after;
            } else if round >= repeat.min {
                next = self.nfa.push(fork(next));
            }
        }
        next
    }

    fn determinise(&self, start: NodeId) -> Option<Vec<State>> {
        let atoms = CharSet::partition(self.sets.values());
        let mut closer = Closer { nfa: &self.nfa, visited: vec![0; self.nfa.nodes.len()], closures: 0, work: 0 };
        let mut subsets = Interner::default();
        subsets.intern(closer.close(vec![start]));

        let mut states = Vec::new();
        while let Some(threads) = subsets.values().get(states.len()).cloned() {
            let mut arcs: Vec<(CharSet, usize)> = Vec::new();
            for (atom, holders) in &atoms {
                let moved = threads.iter().filter_map(|&thread| match self.nfa[thread] {
                    Node::Read(set, next) => holders.binary_search(&set).is_ok().then_some(next),
                    _ => None,
                });
                let reached = closer.close(moved.collect_vec());
                closer.work += threads.len() + atom.ranges().len() + arcs.len();
                if closer.work > BUDGET {
                    return None;
                } else if reached.is_empty() {
                    continue;
                }

                let target = subsets.intern(reached);
                match arcs.iter_mut().find(|arc| arc.1 == target) {
                    Some(arc) => arc.0 = arc.0.union(atom),
                    None => arcs.push((atom.clone(), target)),
                }
            }
            let accepts = threads.last().is_some_and(|&last| matches!(self.nfa[last], Node::End(_)));
            states.push(State { arcs, accepts });
        }
        Some(states)
    }
}

/// Follows the moves that read nothing.
struct Closer<'n> {
    nfa: &'n Nfa<usize>,
    /// For each node, the number of the last closure that held it.
    visited: Vec<usize>,
    closures: usize,
    work: usize,
}

impl Closer<'_> {
    /// The nodes that read, the most preferred first, up to and with the end if that is reached.
    fn close(&mut self, mut pending: Vec<NodeId>) -> Vec<NodeId> {
        self.closures += 1;
        pending.reverse();

        let mut threads = Vec::new();
        while let Some(node) = pending.pop() {
            self.work += 4;
            if self.visited[node.index()] == self.closures {
                continue;
            }
            self.visited[node.index()] = self.closures;
            match self.nfa[node] {
                Node::Fork(first, second) => pending.extend([second, first]),
                Node::Mark(_, next) => pending.push(next),
                Node::Read(..) => threads.push(node),
                Node::End(_) => {
                    threads.push(node);
                    break;
                }
            }
        }
        threads
    }
}
