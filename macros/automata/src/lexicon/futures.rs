//! *Futures*: what the text has to go on with, for a pattern with lookaheads to match. Each is a state of its DFA.
//!
//! A future is a set of ways. A way is a node of the NFA, with the lookaheads that it has passed and that are still open.
//! Each of those is a future too. After `-`, the future of `!"--" ANY` has one way: it is at the end of the pattern, on the
//! condition that the future `"-"` fails.

use super::network::{MATCHED, Network};
use crate::chars::{CharSet, readability};
use crate::grammar::LookaheadId;
use crate::nfa::{Node, NodeId};
use crate::pattern::Mark;
use crate::util::{Arrange, CollectVec, Interner, Map, Set};

/// No text matches.
pub const FAILED: usize = 0;
/// Any text matches.
pub const SURE: usize = 1;

/// The most ways that are looked at for one pattern. An unoptimised build takes about a second for them.
const BUDGET: usize = 1_500_000;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Way {
    node: NodeId,
    /// Futures, ascending, each with whether it has to match or to fail.
    conditions: Vec<(usize, bool)>,
}

/// The futures of one network, by number. A function that gives `None` has used up the budget.
pub struct Futures<'n> {
    network: &'n Network,
    /// The sets of characters that the network does not tell apart, the most readable first, each with the sets that hold it.
    pub atoms: Vec<(CharSet, Vec<usize>)>,
    all: Interner<Vec<Way>>,
    /// For each future so far, the one after each atom.
    pub rows: Vec<Vec<usize>>,
    /// For each future so far, whether it matches where the input ends.
    pub holds_at_end: Vec<bool>,
    lookaheads: Map<LookaheadId, (usize, bool)>,
    /// The future of the ways that a step has moved.
    closures: Map<Vec<Way>, usize>,
    work: usize,
}

impl Way {
    fn at(node: NodeId) -> Self {
        Way { node, conditions: Vec::new() }
    }

    /// The same way on one more condition, unless that cannot hold.
    fn on_condition(mut self, (future, must_match): (usize, bool)) -> Option<Self> {
        if future == FAILED || future == SURE {
            return (must_match == (future == SURE)).then_some(self);
        } else if self.conditions.contains(&(future, !must_match)) {
            return None;
        }
        if let Err(place) = self.conditions.binary_search(&(future, must_match)) {
            self.conditions.insert(place, (future, must_match));
        }
        Some(self)
    }
}

impl<'n> Futures<'n> {
    pub fn new(network: &'n Network) -> Self {
        let mut atoms = CharSet::partition(network.sets.values());
        atoms.arrange_by(|atom| readability(&atom.0));
        let (all, rows, holds_at_end, lookaheads, closures) = Default::default();
        let mut futures = Futures { network, atoms, all, rows, holds_at_end, lookaheads, closures, work: BUDGET };
        futures.all.intern(Vec::new());
        futures.all.intern(vec![Way::at(MATCHED)]);
        futures
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// The future of a walk from `node`.
    pub fn starting_at(&mut self, node: NodeId) -> Option<usize> {
        self.close(vec![Way::at(node)])
    }

    /// The labels of the ends that `future` is at, each with the future that has to match for it.
    pub fn ends(&mut self, future: usize) -> Option<Vec<(usize, usize)>> {
        let mut ends: Map<usize, Vec<Way>> = Map::default();
        for way in self.all.values()[future].iter().filter(|way| way.node != MATCHED) {
            if let Node::End(label) = self.network.nfa[way.node] {
                ends.entry(label).or_default().push(Way { node: MATCHED, conditions: way.conditions.clone() });
            }
        }
        ends.keys()
            .iter()
            .zip(ends.values())
            .map(|(&label, ways)| Some((label, self.close(ways.clone())?)))
            .collect_all()
    }

    /// The ways of `future` that are not at one of the ends `left_out`, on the condition that `condition` matches.
    pub fn rivals(&mut self, future: usize, left_out: &[usize], condition: usize) -> Option<usize> {
        let is_rival =
            |way: &&Way| !matches!(self.network.nfa[way.node], Node::End(label) if left_out.contains(&label));
        let ways = self.all.values()[future].iter().filter(is_rival);
        self.close(ways.filter_map(|way| way.clone().on_condition((condition, true))).collect_vec())
    }

    /// Gives the first future that has no row its row. The conditions of a future are older than it, and so have theirs.
    pub fn add_row(&mut self) -> Option<()> {
        let ways = self.all.values()[self.rows.len()].clone();
        let mut row = Vec::new();
        for atom in 0..self.atoms.len() {
            self.work = self.work.checked_sub(1 + ways.iter().map(|way| 1 + way.conditions.len()).sum::<usize>())?;
            let moved = ways.iter().filter_map(|way| self.moved(way, atom)).collect_vec();
            row.push(self.close(moved)?);
        }
        self.rows.push(row);

        let holds = |&(future, must_match): &(usize, bool)| self.holds_at_end[future] == must_match;
        self.holds_at_end.push(ways.iter().any(|way| way.node == MATCHED && way.conditions.iter().all(holds)));
        Some(())
    }

    fn moved(&self, way: &Way, atom: usize) -> Option<Way> {
        let node = match self.network.nfa[way.node] {
            // A lookahead has matched whatever comes after it.
            _ if way.node == MATCHED => MATCHED,
            Node::Read(set, next) if self.atoms[atom].1.binary_search(&set).is_ok() => next,
            _ => return None,
        };
        let mut conditions = way.conditions.iter().map(|&(future, must_match)| (self.rows[future][atom], must_match));
        conditions.try_fold(Way::at(node), Way::on_condition)
    }

    /// Follows the moves that read nothing.
    fn close(&mut self, moved: Vec<Way>) -> Option<usize> {
        if let Some(&future) = self.closures.get(&moved) {
            return Some(future);
        }
        let (mut pending, mut seen, mut ways) = (moved.clone(), Set::default(), Vec::new());
        while let Some(way) = pending.pop() {
            self.work = self.work.checked_sub(4 + way.conditions.len())?;
            if !seen.insert(way.clone()) {
                continue;
            }
            match self.network.nfa[way.node] {
                Node::Fork(first, second) => {
                    pending.extend([Way { node: first, ..way.clone() }, Way { node: second, ..way }])
                }
                Node::Mark(Mark::Lookahead(id), node) => {
                    pending.extend(Way { node, ..way }.on_condition(self.lookahead(id)?))
                }
                Node::Mark(_, node) => pending.push(Way { node, ..way }),
                Node::Read(..) | Node::End(_) => ways.push(way),
            }
        }

        // A way with no condition comes first among those at its node, and makes the others needless.
        ways.arrange();
        ways.dedup_by(|later, earlier| later.node == earlier.node && earlier.conditions.is_empty());
        let future = if ways.first() == Some(&Way::at(MATCHED)) { SURE } else { self.all.intern(ways) };
        self.closures.insert(moved, future);
        Some(future)
    }

    fn lookahead(&mut self, id: LookaheadId) -> Option<(usize, bool)> {
        if let Some(&condition) = self.lookaheads.get(&id) {
            return Some(condition);
        }
        let (start, must_match) = self.network.lookaheads[&id];
        let condition = (self.starting_at(start)?, must_match);
        self.lookaheads.insert(id, condition);
        Some(condition)
    }
}
