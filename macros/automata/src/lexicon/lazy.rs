//! Patterns with a lazy repetition, such as `/\*.*?\*/`, which match what the regex crate would: the leftmost-first match.
//!
//! The ways through such a pattern have an order. The subset construction keeps that order, and drops all ways behind
//! one that has matched. A later match then always comes of an earlier way, so the longest match of the resulting DFA is
//! the leftmost-first one. That DFA joins the other patterns as a part of their NFA, and the scanner knows no difference.
//!
//! The order holds only inside the regex. Around it, the branches of a token compete by length, and a part with nothing
//! lazy in it takes as much as it can.

use crate::chars::{CharSet, Text, has_lazy};
use crate::nfa::{Nfa, Node, NodeId};
use crate::pattern::{Pattern, Repeat};
use crate::util::{Arrange, CollectVec, Interner, PushAll};

/// The most visits to nodes for one pattern. An unoptimised build spends them in about a second.
const BUDGET: usize = 4_000_000;

/// The most branches of one pattern, once the choices that hold something lazy are multiplied out.
const MAX_BRANCHES: usize = 1_000;

/// An NFA whose forks prefer their first way. It reads the sets with these numbers.
#[derive(Default)]
struct Ordered {
    nfa: Nfa<usize>,
    sets: Interner<CharSet>,
}

/// Which match of a pattern its DFA finds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Winner {
    First,
    Longest,
}

/// Adds the automaton of `text` to `nfa`, in front of `end`, and returns its start. `None` if it is too large.
pub fn add(text: &Text, nfa: &mut Nfa<usize>, sets: &mut Interner<CharSet>, end: NodeId) -> Option<NodeId> {
    let mut budget = BUDGET;
    let mut starts = Vec::new();
    for branch in branches(text)? {
        let mut ordered = Ordered::default();
        let matched = ordered.nfa.push(Node::End(0));
        let start = ordered.add_around_regex(&Pattern::Sequence(branch), matched, &mut budget)?;
        starts.push(embed(ordered.determinise(start, Winner::First, &mut budget)?, nfa, sets, end));
    }
    Some(nfa.fork(&starts))
}

/// Sequences that together match `text`. Only a repetition in them can hold a choice with something lazy in it.
fn branches(text: &Text) -> Option<Vec<Vec<Text>>> {
    let mut all = Vec::new();
    match text {
        Pattern::Choice(choices) if has_lazy(text) => {
            for choice in &grouped(choices, Pattern::Choice) {
                all.extend(branches(choice)?);
            }
        }
        Pattern::Sequence(parts) if has_lazy(text) => {
            all.push(Vec::new());
            for part in parts {
                let ends = branches(part)?;
                if all.len() * ends.len() > MAX_BRANCHES {
                    return None;
                }
                all = all.iter().flat_map(|front| ends.iter().map(|end| [&front[..], end].concat())).collect_vec();
            }
        }
        _ => all.push(vec![text.clone()]),
    }
    (all.len() <= MAX_BRANCHES).then_some(all)
}

/// `parts`, where `join` has made one of each run that has nothing lazy in it.
fn grouped(parts: &[Text], join: fn(Vec<Text>) -> Text) -> Vec<Text> {
    let runs = parts.chunk_by(|one, next| !has_lazy(one) && !has_lazy(next));
    runs.map(|run| if let [part] = run { part.clone() } else { join(run.to_vec()) }).collect_vec()
}

/// Adds the DFA `states` to `nfa`, in front of `end`, and returns its start. It prefers reading on to ending.
fn embed(states: Vec<State>, nfa: &mut Nfa<usize>, sets: &mut Interner<CharSet>, end: NodeId) -> NodeId {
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
    entries[0]
}

/// A state of the DFA. The first is the start.
struct State {
    /// What leads to each other state.
    arcs: Vec<(CharSet, usize)>,
    accepts: bool,
}

/// Adds a pattern in front of a node, and returns its start.
type Add<'a> = &'a mut dyn FnMut(&mut Ordered, &Text, NodeId) -> Option<NodeId>;

impl Ordered {
    /// Adds a pattern that is not inside a lazy regex.
    fn add_around_regex(&mut self, text: &Text, next: NodeId, budget: &mut usize) -> Option<NodeId> {
        if !has_lazy(text) {
            let mut part = Ordered::default();
            let matched = part.nfa.push(Node::End(0));
            let start = part.add_in_order(text, matched)?;
            return Some(embed(part.determinise(start, Winner::Longest, budget)?, &mut self.nfa, &mut self.sets, next));
        }
        let add: Add = &mut |ordered, part, next| ordered.add_around_regex(part, next, budget);
        match text {
            Pattern::Sequence(parts) => self.add(&Pattern::Sequence(grouped(parts, Pattern::Sequence)), next, add),
            Pattern::Choice(choices) => self.add(&Pattern::Choice(grouped(choices, Pattern::Choice)), next, add),
            Pattern::Repeat(repeat) if repeat.is_lazy => self.add_in_order(text, next),
            _ => self.add(text, next, add),
        }
    }

    fn add_in_order(&mut self, text: &Text, next: NodeId) -> Option<NodeId> {
        self.add(text, next, &mut Ordered::add_in_order)
    }

    /// Adds `text`, and leaves its parts to `add`.
    fn add(&mut self, text: &Text, next: NodeId, add: Add) -> Option<NodeId> {
        match text {
            Pattern::Leaf(set) => {
                let set = self.sets.intern(set.clone());
                Some(self.nfa.push(Node::Read(set, next)))
            }
            Pattern::Mark(_) => Some(next),
            Pattern::Sequence(parts) => parts.iter().try_rfold(next, |next, part| add(self, part, next)),
            Pattern::Choice(branches) => {
                let starts = branches.iter().map(|branch| add(self, branch, next)).collect_all()?;
                Some(self.nfa.fork(&starts))
            }
            Pattern::Repeat(repeat) => self.add_repeat(repeat, next, add),
        }
    }

    /// As in the regex crate, `x*` is one loop, or `(x+)?` if `x` can be empty. That decides the order of some ways.
    fn add_repeat(&mut self, repeat: &Repeat<CharSet>, exit: NodeId, add: Add) -> Option<NodeId> {
        let fork = |again| if repeat.is_lazy { Node::Fork(exit, again) } else { Node::Fork(again, exit) };

        let mut next = exit;
        for round in (0..repeat.rounds()).rev() {
            let loops = repeat.max.is_none() && round + 1 == repeat.rounds();
            let after = if loops { self.nfa.push(fork(exit)) } else { next };
            let item = add(self, &repeat.item, after)?;
            let separated = repeat.separator.as_ref().map_or(Some(item), |separator| add(self, separator, item))?;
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
        Some(next)
    }

    /// `None` if that takes more than `budget`, which is left with the rest.
    fn determinise(&self, start: NodeId, winner: Winner, budget: &mut usize) -> Option<Vec<State>> {
        let atoms = CharSet::partition(self.sets.values());
        let visited = vec![0; self.nfa.nodes.len()];
        let mut closer = Closer { nfa: &self.nfa, winner, visited, closures: 0, work: 0 };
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
                if closer.work > *budget {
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
            let accepts = threads.iter().any(|&thread| matches!(self.nfa[thread], Node::End(_)));
            states.push(State { arcs, accepts });
        }
        *budget = budget.checked_sub(closer.work)?;
        Some(states)
    }
}

/// Follows the moves that read nothing.
struct Closer<'n> {
    nfa: &'n Nfa<usize>,
    winner: Winner,
    /// For each node, the number of the last closure that held it.
    visited: Vec<usize>,
    closures: usize,
    work: usize,
}

impl Closer<'_> {
    /// The nodes that read, and the end if it is reached. Where the first match wins they are in order, and none follows the end.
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
                Node::End(_) if self.winner == Winner::First => {
                    threads.push(node);
                    break;
                }
                Node::Read(..) | Node::End(_) => threads.push(node),
            }
        }
        if self.winner == Winner::Longest {
            threads.arrange();
        }
        threads
    }
}
