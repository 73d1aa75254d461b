//! Where an alternative can be, at each item of its rule's machine. The machine itself has forgotten that.

use crate::lower::{Model, SetId};
use bistack_automata::SymbolId;
use bistack_automata::net::{ItemId, Net};
use bistack_automata::nfa::{Nfa, Node, NodeId};
use bistack_automata::pattern::{Mark, Pattern};
use bistack_automata::util::{Interner, Map, Set};

/// The most pairs of an item and a place.
const MAX_PAIRS: usize = 10_000;

/// A leaf of an alternative.
#[derive(Clone, Copy)]
pub struct Reading {
    pub set: SetId,
    /// Whether the code takes or drops a value for it.
    pub is_taken: bool,
}

/// How a place comes to a leaf.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Path {
    /// The last mark that it passes, other than a lookahead.
    pub mark: Option<NodeId>,
    /// Whether it passes a lookahead that does not allow the next token.
    is_barred: bool,
}

/// An alternative as an NFA. A *place* is its start, or a node that follows a leaf.
pub struct Places {
    nfa: Nfa<Reading>,
    by_item: Map<ItemId, Vec<NodeId>>,
}

impl Places {
    /// Those of `pattern`, in the machine of `item`. `None` if they are too many.
    pub fn new(model: &Model, net: &Net, pattern: &Pattern<Reading>, item: ItemId) -> Option<Self> {
        let mut nfa = Nfa::default();
        let end = nfa.push(Node::End(0));
        let start = nfa.add(pattern, end, &mut |nfa, &reading, next| nfa.push(Node::Read(reading, next)));
        let mut places = Places { nfa, by_item: Map::default() };

        let mut pairs = Interner::default();
        pairs.intern((net.machines[net[item].machine.index()].initial, start));
        let mut done = 0;
        while let Some(&(item, place)) = pairs.values().get(done) {
            if done > MAX_PAIRS {
                return None;
            }
            done += 1;
            places.by_item.entry(item).or_default().push(place);
            for (_, reading, next) in places.leaves_after(model, place, SymbolId::EOI) {
                pairs.extend(model[reading.set].iter().filter_map(|&symbol| Some((net[item].next(symbol)?, next))));
            }
        }
        Some(places)
    }

    pub fn at(&self, item: ItemId) -> Option<&[NodeId]> {
        self.by_item.get(&item).map(Vec::as_slice)
    }

    /// The sets of the leaves and the lookaheads that the next symbol meets at `item`.
    pub fn sets_at<'m>(&self, model: &'m Model, item: ItemId) -> Option<Vec<&'m [SymbolId]>> {
        let (mut seen, mut work, mut sets) = (Set::default(), self.at(item)?.to_vec(), Vec::new());
        while let Some(node) = work.pop() {
            match self.nfa[node] {
                _ if !seen.insert(node) => {}
                Node::Fork(first, second) => work.extend([first, second]),
                Node::Mark(mark, next) => {
                    if let Mark::Lookahead(lookahead) = mark {
                        sets.push(&model.lookaheads[lookahead.index()][..]);
                    }
                    work.push(next);
                }
                Node::Read(reading, _) => sets.push(&model[reading.set][..]),
                Node::End(_) => {}
            }
        }
        Some(sets)
    }

    /// The nodes that `place` reaches by forks alone, in the order of the choices.
    pub fn next_nodes(&self, place: NodeId) -> Vec<NodeId> {
        let (mut seen, mut work, mut nodes) = (Set::default(), vec![place], Vec::new());
        while let Some(node) = work.pop() {
            match self.nfa[node] {
                _ if !seen.insert(node) => {}
                Node::Fork(first, second) => work.extend([second, first]),
                _ => nodes.push(node),
            }
        }
        nodes
    }

    /// The leaves that can be read next at `place`, before `token`. Each comes with its path and the place after it.
    pub fn leaves_after(&self, model: &Model, place: NodeId, token: SymbolId) -> Vec<(Path, Reading, NodeId)> {
        let (mut seen, mut work, mut leaves) = (Set::default(), vec![(Path::default(), place)], Vec::new());
        while let Some((path, node)) = work.pop() {
            match self.nfa[node] {
                _ if !seen.insert((path, node)) => {}
                Node::Fork(first, second) => work.extend([(path, second), (path, first)]),
                Node::Mark(Mark::Lookahead(lookahead), next) => {
                    let is_barred = path.is_barred || !model.lookaheads[lookahead.index()].contains(&token);
                    work.push((Path { is_barred, ..path }, next));
                }
                Node::Mark(_, next) => work.push((Path { mark: Some(node), ..path }, next)),
                Node::Read(reading, next) => leaves.push((path, reading, next)),
                Node::End(_) => {}
            }
        }
        leaves
    }
}
