//! Minimisation of partial DFAs in O(m log n), after Valmari and Lehtinen: states and transitions refine each other.

use super::Graph;
use crate::util::CollectVec;

/// An arc of a DFA.
#[derive(Clone, Copy, Debug)]
pub struct Transition {
    /// The state that it leaves.
    pub from: u32,
    /// What it reads.
    pub label: u32,
    /// The state that it enters.
    pub to: u32,
}

/// Numbers the classes of equivalent states in the order of their first members, and returns the class of each state.
///
/// States with different `outputs` are never equivalent. Every state must be able to reach a final one.
pub fn equivalent_states(outputs: &[u32], transitions: &[Transition]) -> Vec<usize> {
    let mut blocks = Partition::by_key(outputs);
    let mut cords = Partition::by_key(&transitions.iter().map(|transition| transition.label).collect_vec());
    let arrivals = transitions.iter().zip(0..).map(|(transition, index)| (transition.to, index)).collect_vec();
    let arrivals = Graph::new(outputs.len(), &arrivals);
    let (mut block, mut cord) = (1, 0);
    while cord < cords.sets {
        for &transition in cords.members(cord) {
            blocks.mark(transitions[transition as usize].from);
        }
        blocks.split();
        cord += 1;
        while block < blocks.sets {
            for &state in blocks.members(block) {
                arrivals.successors(state as usize).iter().for_each(|&transition| cords.mark(transition));
            }
            cords.split();
            block += 1;
        }
    }
    let mut numbers = super::Interner::default();
    blocks.set_of.iter().map(|&set| numbers.intern(set)).collect_vec()
}

/// A partition of `0..n` whose sets can be split into their marked and unmarked members.
struct Partition {
    /// Grouped by set, each set's marked members first.
    elements: Box<[u32]>,
    place: Box<[u32]>,
    set_of: Box<[u32]>,
    sets: usize,
    start: Box<[u32]>,
    end: Box<[u32]>,
    marked: Box<[u32]>,
    touched: Vec<u32>,
}

impl Partition {
    /// Keys are small, as they index an array.
    fn by_key(keys: &[u32]) -> Self {
        let zeros = || Box::from(vec![0; keys.len()]);
        let mut partition = Partition {
            elements: zeros(),
            place: zeros(),
            set_of: zeros(),
            sets: 0,
            start: zeros(),
            end: zeros(),
            marked: zeros(),
            touched: Vec::new(),
        };
        let pairs = keys.iter().copied().zip(0..).collect_vec();
        let groups = Graph::new(keys.iter().max().map_or(0, |&key| key as usize + 1), &pairs);
        let mut place = 0;
        for group in (0..groups.nodes()).map(|key| groups.successors(key)).filter(|group| !group.is_empty()) {
            partition.start[partition.sets] = place;
            for &element in group {
                partition.elements[place as usize] = element;
                partition.place[element as usize] = place;
                partition.set_of[element as usize] = partition.sets as u32;
                place += 1;
            }
            partition.end[partition.sets] = place;
            partition.sets += 1;
        }
        partition
    }

    fn members(&self, set: usize) -> &[u32] {
        &self.elements[self.start[set] as usize..self.end[set] as usize]
    }

    fn mark(&mut self, element: u32) {
        let set = self.set_of[element as usize] as usize;
        let (place, boundary) = (self.place[element as usize], self.start[set] + self.marked[set]);
        if place < boundary {
            return;
        }
        let displaced = self.elements[boundary as usize];
        (self.elements[place as usize], self.place[displaced as usize]) = (displaced, place);
        (self.elements[boundary as usize], self.place[element as usize]) = (element, boundary);
        if self.marked[set] == 0 {
            self.touched.push(set as u32);
        }
        self.marked[set] += 1;
    }

    /// The smaller part of each touched set becomes a new set.
    fn split(&mut self) {
        while let Some(set) = self.touched.pop() {
            let (set, new) = (set as usize, self.sets);
            let boundary = self.start[set] + std::mem::take(&mut self.marked[set]);
            if boundary == self.end[set] {
                continue;
            }
            if boundary - self.start[set] <= self.end[set] - boundary {
                (self.start[new], self.end[new], self.start[set]) = (self.start[set], boundary, boundary);
            } else {
                (self.start[new], self.end[new], self.end[set]) = (boundary, self.end[set], boundary);
            }
            for place in self.start[new]..self.end[new] {
                self.set_of[self.elements[place as usize] as usize] = new as u32;
            }
            self.sets += 1;
        }
    }
}
