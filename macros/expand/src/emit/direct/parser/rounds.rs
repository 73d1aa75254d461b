//! Whether anything can tell a run of rounds from one round.
//!
//! The code of an alternative can, if it takes the symbols one by one, or if its values depend on how many there are. So
//! can the ranking of a fork's readings. Neither does where each place in the pattern has just one way through the run,
//! which passes no bound of a value, and after which the same can follow as after one round.

use super::places::{Path, Places, Reading};
use crate::emit::direct::Actions;
use crate::lower::{Head, Model, Term};
use crate::tables::Tables;
use bistack_automata::net::ItemId;
use bistack_automata::nfa::NodeId;
use bistack_automata::pattern::{Mark, Pattern};
use bistack_automata::util::{CollectVec, Map};
use bistack_automata::{RuleId, SymbolId};

/// How one place in an alternative reads a symbol.
#[derive(Clone, PartialEq, Eq)]
pub struct Way {
    /// To the first round, and to each later one.
    paths: [Path; 2],
    /// The leaves, marks and ends that can come next.
    next: Vec<NodeId>,
}

pub struct Rounds<'r, 's> {
    actions: &'r Actions<'r, 's>,
    tables: &'r Tables,
    /// Each has a mark at each bound of a value.
    alternatives: Map<RuleId, Option<Places>>,
}

impl<'r, 's> Rounds<'r, 's> {
    pub fn new(actions: &'r Actions<'r, 's>, tables: &'r Tables) -> Self {
        Rounds { actions, tables, alternatives: Map::default() }
    }

    /// How each place of the `kernel` reads `symbol`, which begins with `token` and on which its state loops.
    ///
    /// Symbols that are read alike can be one run. `None` if the number of such rounds can show.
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
                let new = || Places::new(model, &pilot.net, &with_bounds(model, &production.body), item);
                let places = self.alternatives.entry(rule).or_insert_with(new).as_ref()?;
                for &place in places.at(item)? {
                    ways.push(way(model, places, place, (symbol, token))?);
                }
            }
        }
        Some(ways)
    }
}

/// The way of `place` through any number of `symbol`, if it has one. The outer `None` if that number can show.
fn way(model: &Model, places: &Places, place: NodeId, (symbol, token): (SymbolId, SymbolId)) -> Option<Option<Way>> {
    let only_step = |place: NodeId| {
        let mut leaves = places.leaves_after(model, place, token);
        leaves.retain(|(_, reading, _)| model[reading.set].contains(&symbol));
        match *leaves {
            [] => Some(None),
            [(path, Reading { is_taken: false, .. }, next)] => Some(Some((path, next))),
            _ => None,
        }
    };
    let Some((first, after_one)) = only_step(place)? else { return Some(None) };
    let (later, after_two) = only_step(after_one)??;
    let next = places.next_nodes(after_one);
    let is_same = later.mark.is_none() && next == places.next_nodes(after_two);
    is_same.then_some(Some(Way { paths: [first, later], next }))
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
