//! *Futures*: what the input has to go on with, for a pattern to match. A token turns one future into the next.
//!
//! A future is a set of ways, of which one has to match. A way is a place in the network, with the lookaheads that it has
//! passed and that are still open. Each of those is a future too. After `a`, the future of `!("a" "b") "a" "c"` has one way:
//! it reads `"c"`, on the condition that the future `"b"` fails.
//!
//! A future is *exact* if it began at the start of a pattern with no recursion. Any other is *open*: it does not know from
//! where its rule was called, and goes on after all uses of that rule. It may match too much, and never too little.

use super::network::{MATCHED, Network, nonterminals};
use crate::SymbolId;
use crate::grammar::LookaheadId;
use crate::nfa::{Node, NodeId};
use crate::pattern::Mark;
use crate::util::{Arrange, CollectVec, Interner, Map, PushAll, Set};
use std::rc::Rc;

bistack_formats::index_types! {
    /// See the module.
    pub struct Future;
}

/// No input matches.
pub const FAILED: Future = Future::new(0);
/// Any input matches.
pub const SURE: Future = Future::new(1);
/// An exact future has come to a recursion, in a skip that nests. Nothing is known, and it has no row.
pub const UNKNOWN: Future = Future::new(2);

/// The bottoms of the stacks of calls.
const EXACT: usize = 0;
const OPEN: usize = 1;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Place {
    Matched,
    /// After an entry.
    BeforeEnd,
    /// A node, and the number of its stack of calls.
    At(NodeId, usize),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Way {
    place: Place,
    /// Each with whether it has to match or to fail. They ascend.
    conditions: Vec<(Future, bool)>,
}

/// The top of a stack of calls.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Call {
    returns_to: NodeId,
    below: usize,
    is_exact: bool,
}

pub struct Futures<'n> {
    network: &'n Network<'n>,
    all: Interner<Vec<Way>>,
    calls: Interner<Call>,
    /// For each future that has been stepped, the one after each token.
    rows: Map<Future, Rc<[Future]>>,
    /// The future of the ways that a step has moved.
    closures: Map<Vec<Way>, Future>,
    /// What each mark asks for.
    conditions: Map<LookaheadId, (Future, bool)>,
    /// How many more ways may be looked at. Each function gives `None` once they are used up.
    pub work: usize,
    /// Whether the closure at hand was given up for a recursion.
    has_met_recursion: bool,
}

impl<'n> Futures<'n> {
    pub fn new(network: &'n Network<'n>, work: usize) -> Self {
        let (all, calls, rows, closures, conditions) = Default::default();
        let mut futures = Futures { network, all, calls, rows, closures, conditions, work, has_met_recursion: false };
        futures.all.intern(Vec::new());
        futures.all.intern(vec![Way { place: Place::Matched, conditions: Vec::new() }]);
        futures.all.push_apart(Vec::new());
        for bottom in [EXACT, OPEN] {
            futures.calls.push_apart(Call { returns_to: NodeId::default(), below: bottom, is_exact: bottom == EXACT });
        }
        futures
    }

    /// That one of the patterns which begin at `starts` matches.
    pub fn exact(&mut self, starts: &[NodeId]) -> Option<Future> {
        self.starting(starts, EXACT)
    }

    /// That a sentence goes on from one of `nodes`, which are in rules.
    pub fn open(&mut self, nodes: &[NodeId]) -> Option<Future> {
        self.starting(nodes, OPEN)
    }

    /// Whether a sentence can end where `future` begins.
    pub fn can_end_sentence(&self, future: Future) -> bool {
        self.all.values()[future.index()].iter().any(|way| way.place == Place::BeforeEnd)
    }

    fn starting(&mut self, nodes: &[NodeId], stack: usize) -> Option<Future> {
        self.close(
            nodes.iter().map(|&node| Way { place: Place::At(node, stack), conditions: Vec::new() }).collect_vec(),
        )
    }

    /// Whether the two have a way in common, so that no input tells them apart for good.
    pub fn overlap(&self, first: Future, second: Future) -> bool {
        let [first, second] = [first, second].map(|future| &self.all.values()[future.index()]);
        first.iter().any(|way| second.binary_search(way).is_ok())
    }

    /// What `future` becomes after each terminal. After `EOI` that is [`FAILED`] or [`SURE`]. `ERROR` stands for text
    /// that is no token.
    pub fn row(&mut self, future: Future) -> Option<Rc<[Future]>> {
        if let Some(row) = self.rows.get(&future) {
            return Some(row.clone());
        }
        let terminals = self.network.grammar.terminals;
        let mut moves = vec![Some(Vec::new()); terminals];
        for way in self.all.values()[future.index()].clone() {
            self.add_moves(&way, &mut moves)?;
        }

        let mut row = Vec::with_capacity(terminals);
        for moved in moves {
            row.push(match moved {
                None => UNKNOWN,
                Some(ways) if ways.is_empty() => FAILED,
                Some(ways) => {
                    self.close(ways).or_else(|| std::mem::take(&mut self.has_met_recursion).then_some(UNKNOWN))?
                }
            });
        }
        // The end of the input is still next after a rule has read it, as a right context does.
        let at_end = &self.all.values()[row[SymbolId::EOI.index()].index()];
        row[SymbolId::EOI.index()] = if at_end.is_empty() { FAILED } else { SURE };
        let row: Rc<[Future]> = row.into();
        self.rows.insert(future, row.clone());
        Some(row)
    }

    /// Adds what becomes of `way` to the moves of each terminal that it reads. They are `None` where that is unknown.
    fn add_moves(&mut self, way: &Way, moves: &mut [Option<Vec<Way>>]) -> Option<()> {
        let grammar = self.network.grammar;
        let (tokens, place) = match way.place {
            Place::Matched => ((0..grammar.terminals).map(SymbolId::new).collect_vec(), Place::Matched),
            Place::BeforeEnd => (vec![SymbolId::EOI], Place::Matched),
            Place::At(node, stack) => {
                let Node::Read(set, next) = self.network.nfa[node] else { unreachable!("a future is closed") };
                (set[..set.len() - nonterminals(grammar, set).len()].to_vec(), Place::At(next, stack))
            }
        };
        self.work = self.work.checked_sub(1 + tokens.len() / 4)?;
        let mut rows = Vec::new();
        for &(condition, must_match) in &way.conditions {
            rows.push((self.row(condition)?, must_match));
        }

        for token in tokens {
            let mut moved = Way { place, conditions: Vec::new() };
            if rows.iter().any(|(row, _)| row[token.index()] == UNKNOWN) {
                moves[token.index()] = None;
            } else if let Some(ways) = &mut moves[token.index()]
                && rows.iter().all(|(row, must_match)| moved.require(row[token.index()], *must_match))
            {
                ways.push(moved);
            }
        }
        Some(())
    }

    /// The future of all ways that `ways` lead to by reading nothing.
    fn close(&mut self, ways: Vec<Way>) -> Option<Future> {
        if let Some(&known) = self.closures.get(&ways) {
            return Some(known);
        }
        let (mut work, mut seen, mut closed) = (ways.clone(), Set::default(), Vec::new());
        while let Some(way) = work.pop() {
            self.work = self.work.checked_sub(1)?;
            if seen.insert(way.clone()) {
                self.follow(way, &mut work, &mut closed)?;
            }
        }

        // A way adds nothing to one at the same place that asks for less.
        closed.arrange_by(|way| (way.place, way.conditions.len()));
        let mut kept: Vec<Way> = Vec::new();
        for way in closed {
            let mut rivals = kept.iter().rev().take_while(|other| other.place == way.place);
            if !rivals.any(|other| other.conditions.iter().all(|condition| way.conditions.contains(condition))) {
                kept.push(way);
            }
        }
        kept.arrange();
        let is_sure = kept.first() == self.all.values()[SURE.index()].first();
        let future = if is_sure { SURE } else { Future::new(self.all.intern(kept)) };
        self.closures.insert(ways, future);
        Some(future)
    }

    /// Adds `way` to `closed` if it reads or has matched, and to `work` what it leads to.
    fn follow(&mut self, mut way: Way, work: &mut Vec<Way>, closed: &mut Vec<Way>) -> Option<()> {
        let network = self.network;
        let Place::At(node, stack) = way.place else {
            closed.push(way);
            return Some(());
        };
        let call = self.calls.values()[stack];
        let mut places = Vec::new();
        match network.nfa[node] {
            _ if call.is_exact && self.surely_matches(node, stack) => places.push(Place::Matched),
            Node::Fork(first, second) => places.extend([Place::At(first, stack), Place::At(second, stack)]),
            Node::Mark(Mark::Lookahead(mark), next) => {
                // To leave out what a committed choice asks only makes an open future larger.
                let is_written = network.is_written(mark);
                let (future, must_match) =
                    if call.is_exact || is_written { self.condition(mark)? } else { (SURE, true) };
                places.push_all(way.require(future, must_match).then_some(Place::At(next, stack)));
            }
            Node::Mark(_, next) => places.push(Place::At(next, stack)),
            Node::End(MATCHED) => places.push(Place::Matched),
            Node::End(head) if stack == OPEN => {
                places.push_all(network.returns[head].iter().map(|&next| Place::At(next, OPEN)));
                places.push_all(network.grammar.entries.contains(&SymbolId::new(head)).then_some(Place::BeforeEnd));
            }
            Node::End(_) => places.push(Place::At(call.returns_to, call.below)),
            Node::Read(set, next) => {
                let rules = nonterminals(network.grammar, set);
                if !rules.is_empty() {
                    let called = self.push_call(next, stack)?;
                    let starts = rules.iter().flat_map(|rule| &network.starts[rule.index()]);
                    places.push_all(starts.map(|&start| Place::At(start, called)));
                }
                closed.push_all((rules.len() < set.len()).then(|| way.clone()));
            }
        }
        work.push_all(places.into_iter().map(|place| Way { place, conditions: way.conditions.clone() }));
        Some(())
    }

    /// Whether all that is left of the pattern can be left out. A committed option or repetition matches any input.
    fn surely_matches(&self, mut node: NodeId, mut stack: usize) -> bool {
        while self.network.surely_ends(node) {
            if stack == EXACT {
                return true;
            }
            let call = self.calls.values()[stack];
            (node, stack) = (call.returns_to, call.below);
        }
        false
    }

    /// `stack` with one more call. A recursion forgets its callers, so that there are only so many stacks.
    fn push_call(&mut self, returns_to: NodeId, stack: usize) -> Option<usize> {
        let calls = self.calls.values();
        let mut below = stack;
        while below > OPEN {
            if calls[below].returns_to == returns_to {
                self.has_met_recursion = calls[stack].is_exact;
                return (!self.has_met_recursion).then_some(OPEN);
            }
            below = calls[below].below;
        }
        Some(self.calls.intern(Call { returns_to, below: stack, is_exact: below == EXACT }))
    }

    /// The future that `mark` asks about, and whether that has to match.
    fn condition(&mut self, mark: LookaheadId) -> Option<(Future, bool)> {
        if let Some(&known) = self.conditions.get(&mark) {
            return Some(known);
        }
        let network = self.network;
        let pattern = |mark: LookaheadId| network.marks[mark.index()].pattern;
        let (starts, must_match) = match network.marks[mark.index()].branch {
            Some((index, place)) if place > 0 || !network.decisions[index].is_written => {
                let earlier = &network.decisions[index].branches[..place];
                (earlier.iter().filter_map(|branch| pattern(branch.mark)).collect_vec(), false)
            }
            _ => (pattern(mark).into_iter().collect_vec(), true),
        };
        let condition = (self.exact(&starts)?, must_match);
        self.conditions.insert(mark, condition);
        Some(condition)
    }
}

impl Way {
    /// Adds the condition that `future` matches, or fails. False if that cannot be.
    fn require(&mut self, future: Future, must_match: bool) -> bool {
        if future == FAILED || future == SURE {
            return (future == SURE) == must_match;
        }
        if let Err(place) = self.conditions.binary_search(&(future, must_match)) {
            self.conditions.insert(place, (future, must_match));
        }
        !self.conditions.contains(&(future, !must_match))
    }
}
