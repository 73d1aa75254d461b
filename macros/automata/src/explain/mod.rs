//! Conflicts for people: which have one cause, an input that shows each cause, and a change that removes it.
//!
//! All searches are bounded in steps, so the result is the same on every machine.

mod ambiguity;
mod candidates;
mod dangling;
mod derivation;
mod fix;
mod follow;
mod forking;
mod held_back;
mod mend;
mod replay;
mod search;
mod shortest;
mod surroundings;

pub use ambiguity::{Ambiguity, ambiguities, fork_examples, is_left_to_precedence};
pub use derivation::{Example, Piece, differing, ends};
pub use fix::{Fix, Follower};
pub use forking::fork_everywhere;
pub use held_back::{HeldBack, Sharing, Writer, held_back};
pub use shortest::Shortest;

use crate::grammar::Grammar;
use crate::net::ItemId;
use crate::pilot::{Conflict, ConflictKind, Pilot};
use crate::util::{Arrange, CollectVec, Graph, Set};
use crate::{RuleId, SymbolId};

/// How many causes get an example, and are tried with other fixes than a fork.
const EXPLAINED: usize = 10;

/// One of the things that the parser could do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choice {
    /// The alternative. `None` is acceptance.
    pub rule: Option<RuleId>,
    /// Whether the alternative ends here, or else goes on.
    pub reduces: bool,
    place: usize,
}

/// The conflicts that have one cause.
#[derive(Clone, Debug)]
pub struct Cause<'p> {
    /// They, with the one that is shown first.
    pub conflicts: Vec<&'p Conflict>,
    /// Two choices of that one.
    pub choices: [Choice; 2],
    /// All alternatives that take part in any, ascending.
    pub rules: Vec<RuleId>,
    /// An input that leads to the choice. Only the first few causes have one.
    pub example: Option<Example>,
    /// The least change that is known to remove these conflicts, and to lose no sentence.
    pub fix: Fix,
}

/// The causes of the conflicts of `pilot`, by their first alternatives.
///
/// `inlined_with` gives the nonterminals that are inlined if one is, or none if it cannot be. The searches for
/// examples share about this many `steps`.
pub fn explain<'p>(
    grammar: &Grammar,
    pilot: &'p Pilot,
    inlined_with: &dyn Fn(SymbolId) -> Vec<SymbolId>,
    steps: usize,
) -> Vec<Cause<'p>> {
    let shortest = Shortest::new(grammar, pilot);
    let mut causes = causes(grammar, pilot, &shortest);
    let share = steps / causes.len().clamp(3, EXPLAINED);
    let replay = replay::Replay::new(grammar, pilot);
    for cause in causes.iter_mut().take(EXPLAINED) {
        cause.example = Some(search::example(&replay, &shortest, cause.conflicts[0], cause.choices, share));
    }
    mend::mend(grammar, pilot, inlined_with, &mut causes);
    causes
}

/// All choices of `conflict`. Of those that go on, the ones that have matched something come first.
fn choices(pilot: &Pilot, conflict: &Conflict) -> Vec<Choice> {
    let (state, core) = (&pilot[conflict.state], pilot.core(conflict.state));
    let reduce = |&index: &usize| Choice {
        rule: state.reductions[index].by.rule,
        reduces: true,
        place: state.reductions[index].place,
    };
    let go_on = |symbol| {
        move |place: usize| {
            let next: ItemId = pilot.net[core.items[place]].next(symbol)?;
            let shared = pilot.net[core.items[place]].rules.iter().find(|rule| pilot.net[next].rules.contains(rule));
            Some(Choice { rule: shared.copied(), reduces: false, place })
        }
    };
    match &conflict.kind {
        ConflictKind::ShiftReduce { reductions } => reductions
            .iter()
            .map(reduce)
            .chain((0..core.items.len()).filter_map(go_on(conflict.lookahead)))
            .collect_vec(),
        ConflictKind::ReduceReduce { reductions } => reductions.iter().map(reduce).collect_vec(),
        ConflictKind::Convergence { symbol, places } => places.iter().copied().filter_map(go_on(*symbol)).collect_vec(),
    }
}

/// The choices of `conflict` that are shown.
fn two_choices(pilot: &Pilot, conflict: &Conflict) -> Option<[Choice; 2]> {
    let all = choices(pilot, conflict);
    let first = *all.first()?;
    let second = all.iter().find(|other| other.reduces != first.reduces).or(all.get(1));
    Some([first, second.copied().unwrap_or(first)])
}

/// The alternatives that tie `conflict` to others: those that end, and those that are under way.
fn culprits(pilot: &Pilot, conflict: &Conflict) -> Vec<RuleId> {
    let (kernel, converges) =
        (pilot.core(conflict.state).kernel, matches!(conflict.kind, ConflictKind::Convergence { .. }));
    let ties = |choice: &Choice| choice.reduces || choice.place < kernel || converges;
    choices(pilot, conflict).into_iter().filter(ties).filter_map(|choice| choice.rule).collect_vec()
}

fn causes<'p>(grammar: &Grammar, pilot: &'p Pilot, shortest: &Shortest) -> Vec<Cause<'p>> {
    let all = pilot.conflicts.iter().map(|conflict| (conflict, culprits(pilot, conflict))).collect_vec();
    let pairs =
        all.iter().flat_map(|(_, rules)| rules.windows(2)).flat_map(|pair| [(pair[0], pair[1]), (pair[1], pair[0])]);
    let pairs: Set<_> = pairs.map(|(a, b)| (a.index() as u32, b.index() as u32)).collect();
    let mut leader = vec![0; grammar.rules.len()];
    Graph::new(leader.len(), &pairs.into_iter().collect_vec()).components(|component| {
        let first = component.iter().copied().min().unwrap_or(0);
        component.iter().for_each(|&rule| leader[rule as usize] = first);
    });
    let mut keyed = all
        .iter()
        .map(|(conflict, rules)| (rules.first().map(|rule| leader[rule.index()]), *conflict, rules))
        .collect_vec();
    keyed.arrange_by(|&(leader, conflict, rules)| {
        (leader, shortest.to_state(conflict.state), rules.first().copied(), conflict.lookahead)
    });
    let cause = |group: &[(_, &'p Conflict, &Vec<RuleId>)]| {
        let [first, second] = two_choices(pilot, group[0].1)?;
        let mut rules = group.iter().flat_map(|member| member.2).copied().chain(second.rule).collect_vec();
        rules.arrange();
        rules.dedup();
        Some(Cause {
            conflicts: group.iter().map(|member| member.1).collect_vec(),
            choices: [first, second],
            rules,
            example: None,
            fix: Fix::Unknown,
        })
    };
    keyed.chunk_by(|a, b| a.0 == b.0).filter_map(cause).collect_vec()
}
