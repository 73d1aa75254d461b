//! The check that a handle matches its pattern in only one way.

use crate::SymbolId;
use crate::grammar::SymbolSet;
use crate::nfa::{Nfa, Node, NodeId};
use crate::pattern::{Mark, Pattern};
use crate::util::{CollectVec, Map, Set};

/// What a symbol of a handle is for. Two ways of matching are the same if they agree on this for each symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// It is a value of its own.
    Own,
    /// It is somewhere in the stretch with this number, whose inner structure nobody reads.
    Stretch(usize),
}

/// How many pairs of places [`two_readings`] looks at before it gives the pattern the benefit of the doubt.
const PAIRS: usize = 300_000;

/// A shortest handle that `pattern` matches in two ways which differ in a purpose or in a [`Mark::Round`].
pub fn two_readings(pattern: &Pattern<(SymbolSet, Purpose)>) -> Option<Vec<SymbolId>> {
    let mut nfa = Nfa::default();
    let end = nfa.push(Node::End(0));
    let start = nfa.add_plain(pattern, end);
    let mut closures = Map::default();
    let mut closure = |node| closures.entry(node).or_insert_with(|| close(&nfa, node)).clone();
    // Each entry: two nodes, whether the ways have differed, the entry before, and the symbol read since.
    let mut queue = vec![(start, start, false, 0, SymbolId::EOI)];
    let (mut seen, mut next, mut pairs) = (Set::default(), 0, 0);
    while let Some(&(left, right, differed, ..)) = queue.get(next).filter(|_| pairs < PAIRS) {
        let rights = closure(right);
        for (a, round_a) in closure(left) {
            pairs += rights.len();
            for &(b, round_b) in &rights {
                match (&nfa[a], &nfa[b]) {
                    (Node::End(_), Node::End(_)) if differed || round_a != round_b => {
                        let path = std::iter::successors(Some(next), |&at| Some(queue[at].3)).take_while(|&at| at != 0);
                        let mut handle = path.map(|at| queue[at].4).collect_vec();
                        handle.reverse();
                        return Some(handle);
                    }
                    (Node::Read((set_a, for_a), after_a), Node::Read((set_b, for_b), after_b)) => {
                        let Some(&symbol) = set_a.iter().find(|symbol| set_b.binary_search(symbol).is_ok()) else {
                            continue;
                        };
                        let same = round_a == round_b && (a == b || for_a == for_b && *for_a != Purpose::Own);
                        if seen.insert((*after_a, *after_b, differed || !same)) {
                            queue.push((*after_a, *after_b, differed || !same, next, symbol));
                        }
                    }
                    _ => {}
                }
            }
        }
        next += 1;
    }
    None
}

/// The nodes that read or end, reached from `node` by reading nothing, each with the first round begun on the way.
fn close<L>(nfa: &Nfa<L>, node: NodeId) -> Vec<(NodeId, Option<NodeId>)> {
    let (mut work, mut seen, mut closed) = (vec![(node, None)], Set::default(), Vec::new());
    while let Some((node, round)) = work.pop() {
        if seen.insert((node, round)) {
            match nfa[node] {
                Node::Read(..) | Node::End(_) => closed.push((node, round)),
                Node::Fork(first, second) => work.extend([(second, round), (first, round)]),
                Node::Mark(Mark::Round, next) => work.push((next, round.or(Some(node)))),
                Node::Mark(_, next) => work.push((next, round)),
            }
        }
    }
    closed
}
