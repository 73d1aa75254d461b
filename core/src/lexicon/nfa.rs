//! The backtracking NFA: the subset construction at run time.
//!
//! The memo holds single nodes, as there can be exponentially many sets. Its checkpoints are the first boundaries
//! between characters at or after each multiple of the stride, on which all walks agree.

use super::memo::{Memo, STRIDE};
use super::unit::Unit;
use super::{Found, Lexicon, Request, Scratch};
use alloc::vec::Vec;
use bistack_formats::ids::PatternId;
use bistack_formats::lexicon::NfaNode;
use core::mem::{swap, take};

/// The first longest match that `request` allows.
///
/// A thread belongs to one pattern, so what the memo says of it holds under every filter.
pub(super) fn walk(
    lexicon: &Lexicon,
    Request { start, input, at, complete, allow, scratch, filter }: Request,
) -> Found {
    let Scratch { memo, simulation, .. } = scratch;
    simulation.begin(lexicon, start, allow);
    match filter {
        Some(_) => simulation.longest(lexicon, input, at, complete, memo),
        None => simulation.walk(lexicon, input, at, None),
    }
}

/// A set of nodes that is closed over forks.
#[derive(Clone, Debug, Default)]
struct Closure {
    nodes: Vec<u32>,
    /// Where each node is in `nodes`, if it is there at all, so that emptying the set costs nothing.
    places: Vec<u32>,
    /// The first pattern that ends in the set.
    winner: Option<PatternId>,
}

impl Closure {
    #[inline(always)]
    fn insert(&mut self, node: usize) {
        if self.nodes.get(self.places[node] as usize) != Some(&(node as u32)) {
            self.places[node] = self.nodes.len() as u32;
            self.nodes.push(node as u32);
        }
    }

    fn close(&mut self, lexicon: &Lexicon) {
        let mut index = 0;
        self.winner = None;
        while index < self.nodes.len() {
            match lexicon.table.node(self.nodes[index]) {
                NfaNode::Fork { ways } => lexicon.table.lists.list(ways).for_each(|way| self.insert(way)),
                NfaNode::End(pattern) => self.winner = Some(self.winner.map_or(pattern, |other| other.min(pattern))),
                NfaNode::Read { .. } => {}
            }
            index += 1;
        }
    }

    /// Becomes the set after `from` reads `unit`. Returns the most bytes taken by a node that does not get past it.
    fn step(&mut self, lexicon: &Lexicon, from: &[u32], unit: &Unit) -> Option<usize> {
        let mut stuck = None;
        self.nodes.clear();
        for &node in from {
            if let NfaNode::Read { set, next, .. } = lexicon.table.node(node) {
                match unit.taken_by(&lexicon.table.lists, set) {
                    taken if unit.whole && taken == unit.length => self.insert(next),
                    taken => stuck = stuck.max(Some(taken)),
                }
            }
        }
        self.close(lexicon);
        stuck
    }
}

/// Sets of nodes, each with a position, as a stack.
#[derive(Clone, Debug, Default)]
struct Trail {
    nodes: Vec<u32>,
    /// Each set's position, and where it begins in `nodes`.
    sets: Vec<(usize, usize)>,
}

impl Trail {
    fn clear(&mut self) {
        self.nodes.clear();
        self.sets.clear();
    }

    fn push(&mut self, position: usize, nodes: &[u32]) {
        self.sets.push((position, self.nodes.len()));
        self.nodes.extend_from_slice(nodes);
    }

    /// Moves the last set to `nodes` and returns its position.
    fn pop(&mut self, nodes: &mut Vec<u32>) -> Option<usize> {
        let (position, first) = self.sets.pop()?;
        nodes.clear();
        nodes.extend(self.nodes.drain(first..));
        Some(position)
    }
}

/// The working memory of the NFA.
#[derive(Clone, Debug, Default)]
pub struct Simulation {
    /// The nodes that the walk is in.
    threads: Vec<u32>,
    closure: Closure,
    /// The threads at each checkpoint of the overshoot.
    checkpoints: Trail,
    /// The nodes at each position from one checkpoint to the next.
    stretch: Trail,
    /// How far each node gets from the position in hand, and from the one after it.
    reach: [Vec<usize>; 2],
}

impl Simulation {
    /// Enters the allowed patterns of `start`.
    pub fn begin(&mut self, lexicon: &Lexicon, start: usize, allow: &mut dyn FnMut(PatternId) -> bool) {
        self.closure.places.resize(lexicon.table.moves.len() / NfaNode::CELLS, 0);
        self.closure.nodes.clear();
        let mut entries = lexicon.table.lists.list(lexicon.table.starts.get(start));
        while let (Some(pattern), Some(node)) = (entries.next(), entries.next()) {
            if allow(PatternId::new(pattern)) {
                self.closure.insert(node);
            }
        }
        self.closure.close(lexicon);
        swap(&mut self.threads, &mut self.closure.nodes);
        self.checkpoints.clear();
    }

    /// Walks, and remembers the overshoot.
    pub fn longest(&mut self, lexicon: &Lexicon, input: &[u8], at: usize, complete: bool, memo: &mut Memo) -> Found {
        let found = self.walk(lexicon, input, at, Some(memo));
        if !self.checkpoints.sets.is_empty() && (complete || !found.ran_out) {
            self.remember(lexicon, input, memo);
        }
        found
    }

    /// Reads one character or byte, and returns where that leads and what matches there, unless no thread is left.
    pub fn step(&mut self, lexicon: &Lexicon, input: &[u8], at: usize) -> Option<(usize, Option<PatternId>)> {
        let length = self.advance(lexicon, input, at).0.length;
        (!self.threads.is_empty()).then_some((at + length, self.closure.winner))
    }

    /// The nodes that the walk is in.
    pub fn threads(&self) -> &[u32] {
        &self.threads
    }

    /// Runs until no thread is left.
    pub fn walk(&mut self, lexicon: &Lexicon, input: &[u8], at: usize, memo: Option<&Memo>) -> Found {
        let (mut pattern, mut end, mut position) = (None, at, at);
        // The furthest offset at which a thread wanted a byte and did not get it.
        let mut stuck = None;
        while !self.threads.is_empty() {
            let (unit, taken) = self.advance(lexicon, input, position);
            stuck = stuck.max(taken.map(|taken| position + taken));
            position += unit.length;
            if self.closure.winner.is_some() {
                (pattern, end) = (self.closure.winner, position);
                self.checkpoints.clear();
            } else if let Some(memo) = memo
                && position % STRIDE < unit.length
            {
                let mut any_cyclic = false;
                self.threads.retain(|&node| match lexicon.table.node(node) {
                    NfaNode::Read { cyclic: true, .. } => {
                        let known = memo.get(node as usize, position);
                        stuck = stuck.max(known);
                        any_cyclic |= known.is_none();
                        known.is_none()
                    }
                    node => matches!(node, NfaNode::Read { .. }),
                });
                if !self.checkpoints.sets.is_empty() || any_cyclic && position - end > STRIDE {
                    self.checkpoints.push(position, &self.threads);
                }
            }
        }
        Found { pattern, end, reached: stuck.map_or(end, |stuck| stuck.max(end)), ran_out: stuck == Some(input.len()) }
    }

    #[inline]
    fn advance(&mut self, lexicon: &Lexicon, input: &[u8], position: usize) -> (Unit, Option<usize>) {
        let unit = Unit::at(input, position, lexicon.table.utf8 == 1);
        let stuck = self.closure.step(lexicon, &self.threads, &unit);
        swap(&mut self.threads, &mut self.closure.nodes);
        (unit, stuck)
    }

    /// Finds how far each node of the overshoot gets, which a later walk that holds only some of them needs to know.
    ///
    /// That flows backwards, so each stretch between checkpoints is walked again, the last one first.
    #[cold]
    fn remember(&mut self, lexicon: &Lexicon, input: &[u8], memo: &mut Memo) {
        let [mut here, mut after] = take(&mut self.reach);
        here.resize(self.closure.places.len(), 0);
        after.resize(self.closure.places.len(), 0);
        while let Some(checkpoint) = self.checkpoints.pop(&mut self.threads) {
            let mut position = checkpoint;
            while !self.threads.is_empty() && position / STRIDE == checkpoint / STRIDE {
                self.stretch.push(position, &self.threads);
                position += self.advance(lexicon, input, position).0.length;
            }
            // At the next checkpoint, a reading node is in the memo or was settled by the stretch that begins there.
            settle(lexicon, &mut self.threads, &mut here, |node, _, _, settled| {
                memo.get(node, position).unwrap_or(settled)
            });
            while let Some(position) = self.stretch.pop(&mut self.threads) {
                swap(&mut here, &mut after);
                let unit = Unit::at(input, position, lexicon.table.utf8 == 1);
                settle(lexicon, &mut self.threads, &mut here, |_, set, next, _| {
                    let taken = unit.taken_by(&lexicon.table.lists, set);
                    if unit.whole && taken == unit.length { after[next] } else { position + taken }
                });
            }
            for &node in &self.threads {
                if let NfaNode::Read { cyclic: true, .. } = lexicon.table.node(node) {
                    memo.insert(node as usize, checkpoint, here[node as usize]);
                }
            }
        }
        self.reach = [here, after];
    }
}

/// Sets the reach of `nodes`. `read` tells that of a reading node from its number, set, next node and reach so far.
fn settle(
    lexicon: &Lexicon,
    nodes: &mut [u32],
    reach: &mut [usize],
    read: impl Fn(usize, usize, usize, usize) -> usize,
) {
    nodes.sort_unstable();
    for &node in &*nodes {
        reach[node as usize] = match lexicon.table.node(node) {
            NfaNode::Read { set, next, .. } => read(node as usize, set, next, reach[node as usize]),
            NfaNode::Fork { ways } => lexicon.table.lists.list(ways).fold(0, |most, way| most.max(reach[way])),
            NfaNode::End(_) => unreachable!("no pattern ends within an overshoot"),
        };
    }
}
