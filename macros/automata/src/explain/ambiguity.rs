//! A short search of the forked cells for an input that has two readings, which plain `#[fork]` makes an error.

use super::replay::Replay;
use super::{Choice, Example, Piece, Shortest, search, two_choices};
use crate::grammar::Grammar;
use crate::net::{ItemId, Role};
use crate::pilot::{Conflict, ConflictKind, Pilot};
use crate::util::{Arrange, CollectVec, Set};
use crate::{StateId, SymbolId};
use bistack_formats::table::Order;

/// How many forks are looked at, how many of those that differ in their rules are searched, and for how many steps.
const FORKS: usize = 2_000;
const SEARCHES: usize = 16;
const STEPS: usize = 1_000;

/// An input with two readings.
#[derive(Clone, Debug)]
pub struct Ambiguity {
    /// The rule in which they meet. It does not have `fork(first)`.
    pub rule: SymbolId,
    /// The readings, from an entry.
    pub derivations: [Vec<Piece>; 2],
}

/// At most one ambiguity for each rule. Finding none proves nothing.
pub fn ambiguities(grammar: &Grammar, pilot: &Pilot, shortest: &Shortest) -> Vec<Ambiguity> {
    let takes_first =
        |head| grammar.rules.iter().any(|rule| rule.head.symbol() == Some(head) && rule.order() != Order::None);
    let mut found: Vec<Ambiguity> = Vec::new();
    for (_, fork, example) in fork_examples(grammar, pilot, shortest, SEARCHES) {
        if let Some(rule) = example.meeting_rule().map(|head| grammar.original(head))
            && let Example::Ambiguous(derivations) = example
            && !takes_first(rule)
            && !is_left_to_precedence(grammar, pilot, &fork)
            && found.iter().all(|known| known.rule != rule)
            && derivations.iter().all(|pieces| is_reading(pilot, shortest, pieces))
        {
            found.push(Ambiguity { rule, derivations });
        }
    }
    found
}

/// For each of the first `count` pairs of rules that part at a fork, those rules and an input that leads there.
pub fn fork_examples(
    grammar: &Grammar,
    pilot: &Pilot,
    shortest: &Shortest,
    count: usize,
) -> Vec<([Choice; 2], Conflict, Example)> {
    let replay = Replay::new(grammar, pilot);
    let with_example = |(choices, fork): ([Choice; 2], Conflict)| {
        let example = search::example(&replay, shortest, &fork, choices, STEPS);
        (choices, fork, example)
    };
    distinct_forks(pilot, shortest).into_iter().take(count).map(with_example).collect_vec()
}

/// One fork for each pair of rules that part there, the one with the shortest input.
fn distinct_forks(pilot: &Pilot, shortest: &Shortest) -> Vec<([Choice; 2], Conflict)> {
    let mut states = pilot.numbered_states().map(|(state, _)| state).collect_vec();
    states.arrange_by(|&state| shortest.to_state(state));
    let forks = states.into_iter().flat_map(|state| forks_as_conflicts(pilot, state)).take(FORKS);

    let mut seen = Set::default();
    let with_choices = forks.filter_map(|fork| Some((two_choices(pilot, &fork)?, fork)));
    with_choices.filter(|(choices, _)| seen.insert(choices.map(|choice| choice.rule))).collect_vec()
}

fn forks_as_conflicts(pilot: &Pilot, state: StateId) -> impl Iterator<Item = Conflict> {
    let cells = pilot.forks(state).map(move |cell| {
        let kind = match cell.shift {
            Some(_) => ConflictKind::ShiftReduce { reductions: cell.reductions },
            None => ConflictKind::ReduceReduce { reductions: cell.reductions },
        };
        Conflict { state, lookahead: cell.lookahead, kind }
    });

    let joins = pilot[state].picks.chunk_by(|a, b| a.arc == b.arc && a.step.to == b.step.to);
    let forked = joins.filter(move |picks| pilot[state].forked_arcs.contains(&picks[0].arc));
    cells.chain(forked.map(move |picks| {
        let symbol = pilot.core(state).arcs[picks[0].arc].symbol;
        let places = picks.iter().map(|pick| pick.step.from as usize).collect_vec();
        Conflict { state, lookahead: symbol, kind: ConflictKind::Convergence { symbol, places } }
    }))
}

/// Whether all actions of `fork` but one are second choices.
pub fn is_left_to_precedence(grammar: &Grammar, pilot: &Pilot, fork: &Conflict) -> bool {
    let cell = pilot.forks(fork.state).find(|cell| cell.lookahead == fork.lookahead);
    cell.is_some_and(|cell| !pilot.first_choices(grammar, fork.state, &cell).has_several())
}

/// A rule of a derivation that has begun.
struct OpenRule {
    head: SymbolId,
    item: Option<ItemId>,
    /// Its parts so far, each with its length and the nonterminals that match just its text.
    parts: Vec<(usize, Vec<SymbolId>)>,
}

/// Whether `pieces` hold no rule inside itself over the same text, and no empty round. Otherwise they do not count.
fn is_reading(pilot: &Pilot, shortest: &Shortest, pieces: &[Piece]) -> bool {
    let net = &pilot.net;
    let mut open: Vec<OpenRule> = Vec::new();
    for &piece in pieces {
        let (symbol, length, mut same_text) = match piece {
            Piece::Dot => continue,
            Piece::Open(head) => {
                let mut machines = net.starters[head.index()].iter().map(|&machine| &net[machine]);
                let item = machines.find(|machine| machine.role == Role::Plain(head)).map(|machine| machine.initial);
                open.push(OpenRule { head, item, parts: Vec::new() });
                continue;
            }
            Piece::Symbol(symbol) => (symbol, shortest.cost(symbol), Vec::new()),
            Piece::Close => {
                let Some(OpenRule { head, parts, .. }) = open.pop() else { return false };
                let length = parts.iter().map(|part| part.0).sum();
                (head, length, parts.into_iter().filter(|part| part.0 == length).flat_map(|part| part.1).collect_vec())
            }
        };
        if same_text.contains(&symbol) {
            return false;
        }
        same_text.push(symbol);

        let Some(parent) = open.last_mut() else { continue };
        parent.item = parent.item.and_then(|item| net[item].next(symbol));
        if length == 0 && parent.item.is_some_and(|item| net[item].next(symbol) == Some(item)) {
            return false;
        }
        parent.parts.push((length, same_text));
    }
    true
}
