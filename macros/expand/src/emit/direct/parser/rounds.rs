//! Whether anything can tell a run of rounds from one round.
//!
//! The code of an alternative can, if it takes the symbols one by one, or if its values depend on how many there are. So
//! can the ranking of a fork's readings. Neither does where each place in the pattern has just one way through the run,
//! which passes no bound of a value, and after which the same can follow as after one round.

use crate::emit::direct::Actions;
use crate::lower::{Head, Model, SetId, Term};
use crate::tables::Tables;
use bistack_automata::net::ItemId;
use bistack_automata::nfa::{Nfa, Node, NodeId};
use bistack_automata::pattern::{Mark, Pattern};
use bistack_automata::util::{CollectVec, Interner, Map, Set};
use bistack_automata::{RuleId, SymbolId};

/// An alternative whose places are more than this is given no runs.
const MAX_PLACES: usize = 10_000;

/// A leaf of an alternative.
#[derive(Clone, Copy)]
struct Reading {
    set: SetId,
    /// Whether the code takes or drops a value for it.
    is_taken: bool,
}

/// How one place in an alternative reads a symbol.
#[derive(Clone, PartialEq, Eq)]
pub struct Way {
    /// To the first round, and to each later one.
    paths: [Path; 2],
    /// The leaves, marks and ends that can come next.
    next: Vec<NodeId>,
}

/// How a place comes to a leaf.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Path {
    /// The last bound of a value that it passes.
    bound: Option<NodeId>,
    /// Whether it passes a lookahead that does not allow the next token.
    is_barred: bool,
}

/// An alternative, with a mark at each bound of a value.
struct Alternative {
    nfa: Nfa<Reading>,
    /// The places that the alternative can be at in each item of its machine. A place is a node that follows a leaf.
    places: Map<ItemId, Vec<NodeId>>,
}

pub struct Rounds<'r, 's> {
    actions: &'r Actions<'r, 's>,
    tables: &'r Tables,
    alternatives: Map<RuleId, Alternative>,
}

impl<'r, 's> Rounds<'r, 's> {
    pub fn new(actions: &'r Actions<'r, 's>, tables: &'r Tables) -> Self {
        Rounds { actions, tables, alternatives: Map::default() }
    }

    /// How each place of the `kernel` reads `symbol`, which begins with `token` and on which its state loops. Symbols that are read alike can be one run.
    ///
    /// `None` if the number of such rounds can show.
    pub fn way(&mut self, kernel: &[ItemId], symbol: SymbolId, token: SymbolId) -> Option<Vec<Option<Way>>> {
        let (model, Tables { grammar, pilot, needs, .. }) = (self.actions.model, self.tables);
        let mut ways = Vec::new();
        for &item in kernel {
            if pilot.net[item].next(symbol) != Some(item) {
                return None;
            }
            for &rule in &pilot.net[item].rules {
                let production = &model.productions[rule.index()];
                if !matches!(production.head, Head::Plain(_)) {
                    return None;
                }
                // The fields of a node follow the lookaheads, and get no variants from a run.
                if grammar.rule(rule).blind && !needs.forks && !production.body.has_lookahead() {
                    continue;
                }
                let alternative =
                    self.alternatives.entry(rule).or_insert_with(|| Alternative::new(model, self.tables, rule, item));
                for &place in alternative.places.get(&item)? {
                    ways.push(alternative.way(model, place, symbol, token)?);
                }
            }
        }
        Some(ways)
    }
}

impl Alternative {
    /// `item` is any of its machine.
    fn new(model: &Model, tables: &Tables, rule: RuleId, item: ItemId) -> Self {
        let net = &tables.pilot.net;
        let mut nfa = Nfa::default();
        let end = nfa.push(Node::End(0));
        let pattern = with_bounds(model, &model.productions[rule.index()].body);
        let start = nfa.add(&pattern, end, &mut |nfa, &reading, next| nfa.push(Node::Read(reading, next)));
        let mut alternative = Alternative { nfa, places: Map::default() };

        let mut pairs = Interner::default();
        pairs.intern((net.machines[net[item].machine.index()].initial, start));
        let mut done = 0;
        while let Some(&(item, place)) = pairs.values().get(done) {
            if done > MAX_PLACES {
                alternative.places = Map::default();
                break;
            }
            done += 1;
            alternative.places.entry(item).or_default().push(place);
            for (_, reading, next) in alternative.leaves_after(model, place, SymbolId::EOI) {
                pairs.extend(model[reading.set].iter().filter_map(|&symbol| Some((net[item].next(symbol)?, next))));
            }
        }
        alternative
    }

    /// The way of `place` through any number of `symbol`, if it has one. The outer `None` if that number can show.
    fn way(&self, model: &Model, place: NodeId, symbol: SymbolId, token: SymbolId) -> Option<Option<Way>> {
        let only_step = |place: NodeId| {
            let mut leaves = self.leaves_after(model, place, token);
            leaves.retain(|(_, reading, _)| model[reading.set].contains(&symbol));
            match *leaves {
                [] => Some(None),
                [(path, Reading { is_taken: false, .. }, next)] => Some(Some((path, next))),
                _ => None,
            }
        };
        let Some((first, after_one)) = only_step(place)? else { return Some(None) };
        let (later, after_two) = only_step(after_one)??;
        let next = self.next_nodes(after_one);
        let is_same = later.bound.is_none() && next == self.next_nodes(after_two);
        is_same.then_some(Some(Way { paths: [first, later], next }))
    }

    /// The nodes that `place` reaches by forks alone, in the order of the choices.
    fn next_nodes(&self, place: NodeId) -> Vec<NodeId> {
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
    fn leaves_after(&self, model: &Model, place: NodeId, token: SymbolId) -> Vec<(Path, Reading, NodeId)> {
        let (mut seen, mut work, mut leaves) = (Set::default(), vec![(Path::default(), place)], Vec::new());
        while let Some((path, node)) = work.pop() {
            match self.nfa[node] {
                _ if !seen.insert((path, node)) => {}
                Node::Fork(first, second) => work.extend([(path, second), (path, first)]),
                Node::Mark(Mark::Lookahead(lookahead), next) => {
                    let is_barred = path.is_barred || !model.lookaheads[lookahead.index()].contains(&token);
                    work.push((Path { is_barred, ..path }, next));
                }
                Node::Mark(_, next) => work.push((Path { bound: Some(node), ..path }, next)),
                Node::Read(reading, next) => leaves.push((path, reading, next)),
                Node::End(_) => {}
            }
        }
        leaves
    }
}

/// The pattern of `term`, with a mark at each end of a capture or a scope, and before each round that makes a value.
fn with_bounds(model: &Model, term: &Term) -> Pattern<Reading> {
    const BOUND: Pattern<Reading> = Pattern::Mark(Mark::Round);
    let inner = || term.children().map(|part| with_bounds(model, part)).collect_vec();
    match term {
        Term::Leaf(leaf) => Pattern::Leaf(Reading {
            set: leaf.set,
            is_taken: leaf.take.is_some() || model.stack_of(leaf.set).is_some(),
        }),
        Term::Choice(_) => Pattern::Choice(inner()),
        Term::Repeat(repeat) => repeat.pattern(|part| match with_bounds(model, part) {
            pattern if part.is_read() => Pattern::Sequence(vec![BOUND, pattern]),
            pattern => pattern,
        }),
        Term::Capture(..) | Term::Scope(_) => Pattern::Sequence(vec![BOUND, Pattern::Sequence(inner()), BOUND]),
        Term::Lookahead(lookahead) => Pattern::Mark(Mark::Lookahead(*lookahead)),
        Term::Sequence(_) | Term::Precedence(_) | Term::Noted(..) => Pattern::Sequence(inner()),
    }
}
