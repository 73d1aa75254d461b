//! The NFA over characters: Thompson's, without its dead ends and its cycles of empty moves.

use super::embed::Additions;
use super::product::Product;
use super::{Parts, Reason, Spec, has_lookahead, has_recursion, lazy};
use crate::PatternId;
use crate::chars::{CharSet, has_lazy};
use crate::nfa::{Nfa, Node, NodeId};
use crate::pattern::Pattern;
use crate::util::{CollectVec, Graph, Interner, PushAll};
use bistack_formats::lexicon::{LexiconWriter, NfaNode};
use bistack_formats::table::Lists;

/// A node of a [`CharNfa`].
#[derive(Clone, Debug)]
pub enum CharNode {
    /// Reads a member of the set with this number.
    Read { set: usize, next: u32 },
    /// Goes all these ways, to nodes with lower numbers.
    Fork(Box<[u32]>),
    /// The pattern has matched.
    End(PatternId),
}

/// An NFA in which every node leads to an end.
#[derive(Clone, Debug)]
pub struct CharNfa {
    pub nodes: Vec<CharNode>,
    pub sets: Vec<CharSet>,
    /// For each start, its patterns that match anything, each with its first node.
    pub starts: Vec<Vec<(PatternId, u32)>>,
    bytes: bool,
    pub additions: Additions,
    /// The first pattern that nests or looks past its end.
    pub needs_dfa: Option<PatternId>,
    /// A shortest match of each pattern with a lookahead.
    pub samples: Vec<(PatternId, Vec<u32>)>,
}

impl CharNfa {
    pub fn new(spec: &Spec, parts: &Parts) -> Result<Self, (PatternId, Reason)> {
        let (mut thompson, mut sets, mut entries) = (Nfa::default(), Interner::default(), Vec::new());
        let mut additions = Additions::new(spec.patterns.len(), spec.starts.len());
        let (mut needs_dfa, mut samples) = (None, Vec::new());
        for (index, pattern) in spec.patterns.iter().enumerate() {
            let id = PatternId::new(index);
            if has_lookahead(pattern) || has_recursion(pattern) {
                let product = Product::new(pattern, parts, spec.bytes).map_err(|reason| (id, reason))?;
                if product.states[product.start].arcs.is_empty() {
                    return Err((id, Reason::MatchesNothing));
                }
                entries.push(additions.embed(&product, id, &mut thompson, &mut sets));
                samples.extend(product.sample().map(|sample| (id, sample)));
                needs_dfa = needs_dfa.or((!additions.starts.is_empty()).then_some(id));
                continue;
            }
            let end = thompson.push(Node::End(index));
            if has_lazy(pattern) {
                entries.push(lazy::add(pattern, &mut thompson, &mut sets, end).ok_or((id, Reason::TooLarge))?);
                continue;
            }
            let numbered = pattern.map(&mut |set| Pattern::Leaf(sets.intern(set.clone())));
            entries.push(thompson.add(&numbered, end, &mut |nfa, &set, next| nfa.push(Node::Read(set, next))));
        }
        let byte_values = CharSet::any(true);
        let clip = |set: &CharSet| if spec.bytes { set.intersection(&byte_values) } else { set.clone() };
        let sets = sets.values().iter().map(clip).collect_vec();
        let (nodes, numbers) = condense(&thompson.nodes, &sets);
        let entry = |&pattern: &PatternId| Some((pattern, numbers[entries[pattern.index()].index()]?));
        let mut starts =
            spec.starts.iter().map(|patterns| patterns.iter().filter_map(entry).collect_vec()).collect_vec();
        // Only the DFA has these starts, and it does not ask for their patterns.
        let added =
            |node: &NodeId| numbers[node.index()].iter().map(|&node| (PatternId::default(), node)).collect_vec();
        starts.push_all(additions.starts.iter().map(added));
        Ok(CharNfa { nodes, sets, starts, bytes: spec.bytes, additions, needs_dfa, samples })
    }

    pub fn encode(&self) -> Vec<u8> {
        let mut lists = Lists::default();
        let bounds = |set: &CharSet| set.ranges().iter().flat_map(|&(lo, hi)| [lo as usize, hi as usize]).collect_vec();
        let sets = self.sets.iter().map(bounds).map(|bounds: Vec<_>| lists.add(&bounds)).collect_vec();
        let mut moves = Vec::with_capacity(self.nodes.len() * NfaNode::CELLS);
        for (node, cyclic) in self.nodes.iter().zip(self.cyclic()) {
            let node = match node {
                CharNode::Read { set, next } => NfaNode::Read { set: sets[*set], next: *next as usize, cyclic },
                CharNode::Fork(ways) => {
                    NfaNode::Fork { ways: lists.add(&ways.iter().map(|&way| way as usize).collect_vec()) }
                }
                CharNode::End(pattern) => NfaNode::End(*pattern),
            };
            moves.extend(node.cells());
        }
        let pairs = |start: &Vec<(PatternId, u32)>| -> Vec<_> {
            start.iter().flat_map(|&(pattern, node)| [pattern.index(), node as usize]).collect_vec()
        };
        let starts = self.starts.iter().map(|start| lists.add(&pairs(start))).collect_vec();
        let (utf8, lists) = (usize::from(!self.bytes), lists.into_cells());
        LexiconWriter { nfa: 1, utf8, starts, moves, lists, ..LexiconWriter::default() }.to_bytes()
    }

    /// Which nodes lie on a cycle.
    fn cyclic(&self) -> Vec<bool> {
        let mut arcs = Vec::new();
        for (node, from) in self.nodes.iter().zip(0..) {
            match node {
                CharNode::Read { next, .. } => arcs.push((from, *next)),
                CharNode::Fork(ways) => arcs.push_all(ways.iter().map(|&way| (from, way))),
                CharNode::End(_) => {}
            }
        }
        super::dfa::on_cycles(self.nodes.len(), &arcs)
    }
}

/// Keeps the nodes that lead to an end, and makes one fork of each cycle of forks. Also returns each node's new number.
fn condense(nodes: &[Node<usize>], sets: &[CharSet]) -> (Vec<CharNode>, Vec<Option<u32>>) {
    let (mut empty_moves, mut backwards, mut ends) = (Vec::new(), Vec::new(), Vec::new());
    for (node, from) in nodes.iter().zip(0..) {
        match *node {
            Node::Read(set, _) if sets[set].is_empty() => {}
            Node::Read(_, next) => backwards.push((next.index() as u32, from)),
            Node::Fork(one, other) => empty_moves.extend([(from, one.index() as u32), (from, other.index() as u32)]),
            Node::Mark(_, next) => empty_moves.push((from, next.index() as u32)),
            Node::End(_) => ends.push(from as usize),
        }
    }
    backwards.push_all(empty_moves.iter().map(|&(from, to)| (to, from)));
    let productive = Graph::new(nodes.len(), &backwards).reach(ends);
    let empty_moves = Graph::new(nodes.len(), &empty_moves);
    let (mut kept, mut numbers) = (Vec::new(), vec![None; nodes.len()]);
    empty_moves.components(|members| {
        if !productive[members[0] as usize] {
            return;
        }
        kept.push(match nodes[members[0] as usize] {
            Node::Read(set, next) => CharNode::Read { set, next: next.index() as u32 },
            Node::End(pattern) => CharNode::End(PatternId::new(pattern)),
            Node::Fork(..) | Node::Mark(..) => {
                // The members have no number yet, and unproductive nodes never get one.
                let ways = members.iter().flat_map(|&member| empty_moves.successors(member as usize));
                CharNode::Fork(ways.filter_map(|&way| numbers[way as usize]).collect())
            }
        });
        members.iter().for_each(|&member| numbers[member as usize] = Some(kept.len() as u32 - 1));
    });
    for node in &mut kept {
        if let CharNode::Read { next, .. } = node {
            *next = numbers[*next as usize].expect("a productive read leads to a productive node");
        }
    }
    (kept, numbers)
}
