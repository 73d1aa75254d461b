//! How short each part of a recipe can be, and whether it can grow without end.

use super::Node;
use crate::util::CollectVec;
use bistack_formats::recipe::{LONGEST, Part, PartId, RecipeWriter};
use bistack_formats::table::Lists;
use std::collections::VecDeque;

/// The length of a node from which no text can be derived.
const IMPOSSIBLE: usize = usize::MAX;

/// Each field is by node.
pub(super) struct Measures {
    shortest: Vec<usize>,
    /// The branch by which a choice first got its shortest length. So following these never goes round in a circle.
    ways_out: Vec<usize>,
    is_bounded: Vec<bool>,
}

impl Measures {
    pub fn new(nodes: &[Node]) -> Self {
        let count = nodes.len();
        let mut parents = vec![Vec::new(); count];
        for (parent, node) in nodes.iter().enumerate() {
            for &child in node.children() {
                parents[child].push(parent);
            }
        }

        let mut measures =
            Measures { shortest: vec![IMPOSSIBLE; count], ways_out: vec![0; count], is_bounded: vec![false; count] };
        let mut queue: VecDeque<usize> = (0..count).collect_vec().into();
        let mut is_queued = vec![true; count];
        while let Some(index) = queue.pop_front() {
            is_queued[index] = false;
            let has_changed = measures.update(index, &nodes[index]);
            for &parent in &parents[index] {
                if has_changed && !is_queued[parent] {
                    is_queued[parent] = true;
                    queue.push_back(parent);
                }
            }
        }
        measures
    }

    pub fn is_possible(&self, node: usize) -> bool {
        self.shortest[node] != IMPOSSIBLE
    }

    /// Measures `node` by what is known of its children, and tells whether that is news.
    fn update(&mut self, index: usize, node: &Node) -> bool {
        let mut way_out = 0;
        let mut length = 0usize;
        match *node {
            Node::Leaf(_, bytes) => length = bytes,
            Node::Token(..) | Node::Choice(_) => {
                length = IMPOSSIBLE;
                for &branch in node.children() {
                    if self.shortest[branch] < length {
                        length = self.shortest[branch];
                        way_out = branch;
                    }
                }
            }
            Node::Sequence(_) => node.children().iter().for_each(|&part| length = self.extended(length, part, 1)),
            Node::Repeat([first, later], min, _) => {
                length = self.extended(self.extended(0, first, min.min(1)), later, min.saturating_sub(1));
            }
        }
        let is_bounded = match node {
            Node::Token(..) => true,
            Node::Repeat(_, _, None) => false,
            _ => node.children().iter().all(|&child| self.is_bounded[child]),
        };

        let is_shorter = length < self.shortest[index];
        if is_shorter {
            self.shortest[index] = length;
            self.ways_out[index] = way_out;
        }
        let was_bounded = std::mem::replace(&mut self.is_bounded[index], is_bounded);
        is_shorter || was_bounded != is_bounded
    }

    /// `length` with `times` the shortest text of `node` after it.
    fn extended(&self, length: usize, node: usize, times: usize) -> usize {
        if length == IMPOSSIBLE || times > 0 && !self.is_possible(node) {
            return IMPOSSIBLE;
        }
        length.saturating_add(self.shortest[node].saturating_mul(times)).min(LONGEST + 1)
    }

    pub fn write(&self, nodes: &[Node], writer: &mut RecipeWriter, lists: &mut Lists) {
        for index in 0..nodes.len() {
            let is_possible = self.is_possible(index);
            let part = if is_possible { self.part(index, nodes, lists) } else { Part::Impossible };
            part.write(&mut writer.parts);
            writer.shortest.push(if is_possible { self.shortest[index] } else { 0 });
            writer.grows.push(usize::from(!self.is_bounded[index]));
        }
    }

    fn part(&self, index: usize, nodes: &[Node], lists: &mut Lists) -> Part {
        match nodes[index] {
            Node::Leaf(part, _) => part,
            Node::Token(symbol, _) => Part::Symbol(symbol),
            Node::Sequence(ref parts) => {
                let last_growing = parts.iter().rposition(|&part| !self.is_bounded[part]).unwrap_or(0);
                Part::Sequence { parts: lists.add(parts), last_growing }
            }
            Node::Choice(ref branches) => {
                let mut growing = Vec::new();
                let mut bounded = Vec::new();
                for &branch in branches {
                    // A run can use slack too, so a long string is mostly plain text, not escapes.
                    let is_run = matches!(nodes[branch], Node::Leaf(Part::Unit { repeats: true, .. }, _));
                    if self.is_possible(branch) {
                        if self.is_bounded[branch] && !is_run { bounded.push(branch) } else { growing.push(branch) }
                    }
                }
                let branches = lists.add(&[&growing[..], &bounded[..]].concat());
                Part::Choice { branches, growing: growing.len(), way_out: PartId::new(self.ways_out[index]) }
            }
            Node::Repeat([first, later], min, max) => {
                let max = match (self.is_possible(first), self.is_possible(later)) {
                    (false, _) => Some(0),
                    (true, false) => Some(max.unwrap_or(1).min(1)),
                    (true, true) => max,
                };
                Part::Repeat { first: PartId::new(first), later: PartId::new(later), min, max }
            }
        }
    }
}
