//! Directed graphs over dense indices.

use super::{BitMatrix, BitSet};
use crate::util::CollectVec;

/// An arc that only some members of a set can pass.
#[derive(Clone, Debug)]
pub struct Sieve {
    /// The node that gets them.
    pub into: usize,
    /// The node that has them.
    pub from: usize,
    /// The members that can pass.
    pub passes: BitSet,
}

/// A directed graph whose arcs are fixed.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    /// Where each node's successors begin in `targets`, and one entry more.
    starts: Box<[u32]>,
    targets: Box<[u32]>,
}

impl Graph {
    /// The graph of `nodes` nodes with these arcs, each from its first node to its second.
    pub fn new(nodes: usize, arcs: &[(u32, u32)]) -> Self {
        let mut starts: Box<[u32]> = vec![0; nodes + 1].into();
        let mut targets: Box<[u32]> = vec![0; arcs.len()].into();
        let mut index = 0;
        while index < arcs.len() {
            starts[arcs[index].0 as usize] += 1;
            index += 1;
        }
        for node in 0..nodes {
            starts[node + 1] += starts[node];
        }
        while index > 0 {
            index -= 1;
            let start = &mut starts[arcs[index].0 as usize];
            *start -= 1;
            targets[*start as usize] = arcs[index].1;
        }
        Graph { starts, targets }
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where the arcs from `node` lead.
    pub fn successors(&self, node: usize) -> &[u32] {
        &self.targets[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    /// Calls `visit` with each strongly connected component, after all those that it reaches (Tarjan's algorithm).
    pub fn components(&self, mut visit: impl FnMut(&[u32])) {
        const DONE: u32 = u32::MAX;
        let (starts, targets): (&[u32], &[u32]) = (&self.starts, &self.targets);
        let mut low: Box<[u32]> = vec![0; self.nodes()].into();
        let (mut open, mut calls) = (Vec::new(), Vec::new());
        for root in 0..self.nodes() {
            if low[root] == 0 {
                open.push(root as u32);
                low[root] = 1;
                calls.push((root, starts[root], 1));
            }
            'calls: while let Some((node, mut next, height)) = calls.pop() {
                while next < starts[node + 1] {
                    let target = targets[next as usize] as usize;
                    if low[target] == 0 {
                        open.push(target as u32);
                        low[target] = open.len() as u32;
                        calls.extend([(node, next, height), (target, starts[target], low[target])]);
                        continue 'calls;
                    }
                    if low[target] < low[node] {
                        low[node] = low[target];
                    }
                    next += 1;
                }
                if low[node] == height {
                    let component = &open[height as usize - 1..];
                    visit(component);
                    for &member in component {
                        low[member as usize] = DONE;
                    }
                    open.truncate(height as usize - 1);
                }
            }
        }
    }

    /// Calls `visit` with each strongly connected component that holds a cycle.
    pub fn cycles(&self, mut visit: impl FnMut(&[u32])) {
        self.components(|component| {
            if component.len() > 1 || self.successors(component[0] as usize).contains(&component[0]) {
                visit(component);
            }
        });
    }

    /// Adds to each node's set the sets of all nodes that it reaches.
    pub fn gather(&self, sets: &mut BitMatrix) {
        self.components(|component| {
            let first = component[0] as usize;
            for &member in component {
                sets.add_row(first, member as usize);
                let targets = self.successors(member as usize);
                let mut index = targets.len();
                while index > 0 {
                    index -= 1;
                    sets.add_row(first, targets[index] as usize);
                }
            }
            for &member in &component[1..] {
                sets.add_row(member as usize, first);
            }
        });
    }

    /// As [`Graph::gather`], with `sieves` as further arcs.
    pub fn gather_through(&self, sieves: &[Sieve], sets: &mut BitMatrix) {
        self.gather(sets);
        if sieves.is_empty() {
            return;
        }
        let mut arcs = Vec::with_capacity(self.targets.len());
        for node in 0..self.nodes() {
            arcs.extend(self.successors(node).iter().map(|&target| (target, node as u32)));
        }
        let takers = Graph::new(self.nodes(), &arcs);
        let sources = sieves.iter().zip(0..).map(|(sieve, index)| (sieve.from as u32, index)).collect_vec();
        let sieves_from = Graph::new(self.nodes(), &sources);

        let mut is_waiting = vec![false; self.nodes()];
        let mut work: std::collections::VecDeque<_> = sieves.iter().map(|sieve| sieve.from).collect();
        work.iter().for_each(|&node| is_waiting[node] = true);
        while let Some(node) = work.pop_front() {
            if !std::mem::take(&mut is_waiting[node]) {
                continue;
            }
            let set = sets.row(node);
            let mut give = |taker: usize, members: &BitSet| {
                let grew = sets.add(taker, members);
                if grew && !is_waiting[taker] {
                    is_waiting[taker] = true;
                    work.push_back(taker);
                }
            };
            takers.successors(node).iter().for_each(|&taker| give(taker as usize, &set));
            for sieve in sieves_from.successors(node).iter().map(|&index| &sieves[index as usize]) {
                give(sieve.into, &set.intersection(&sieve.passes));
            }
        }
    }

    /// Which nodes can be reached from `roots`, these included.
    pub fn reach(&self, roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut reached = vec![false; self.nodes()];
        let mut work: Vec<usize> = roots.into_iter().collect_vec();
        while let Some(node) = work.pop() {
            if !std::mem::replace(&mut reached[node], true) {
                work.extend(self.successors(node).iter().map(|&target| target as usize));
            }
        }
        reached
    }
}
