//! Where `#[fork]` has to stand to remove some conflicts. It loses no sentence, so it is the fix that is always left.

use super::{Cause, Example, Fix};
use crate::grammar::{Fork, Grammar, Head, Method};
use crate::pilot::{Conflict, Pilot};
use crate::util::{Arrange, PushAll, SortedMap, SortedSet};
use crate::{RuleId, SymbolId};
use std::cmp::Reverse;

/// The most rules that the attribute is advised for. For more, it goes on the struct.
const HEADS: usize = 3;

/// The fix that removes all conflicts at once.
pub fn fork_everywhere(grammar: &Grammar) -> Fix {
    if grammar.rules.iter().any(|rule| matches!(rule.head, Head::Rewrite(_))) {
        return Fix::Unknown;
    }
    let fork =
        |needs_tokens| Fix::Fork { kind: Fork::First, heads: Vec::new(), obstacles: obstacles(grammar, needs_tokens) };

    // The shift of a nonterminal that a context rule has put on the input cannot fork.
    let least = fork(false);
    let is_enough =
        least == fork(true) || Pilot::new(&least.apply(grammar)).is_ok_and(|forking| forking.conflicts.is_empty());
    if is_enough { least } else { fork(true) }
}

/// The fix that removes the conflicts of `cause`, where `everywhere` removes all.
pub fn fork_for(grammar: &Grammar, pilot: &Pilot, cause: &Cause, everywhere: &Fix) -> Fix {
    let Fix::Fork { obstacles, .. } = everywhere else { return Fix::Unknown };
    let meeting = cause.example.as_ref().and_then(Example::meeting_rule);
    let kind = if meeting.is_some() { Fork::First } else { Fork::Plain };

    // `first` counts on the rule in which the readings meet.
    let mut heads = cover(grammar, pilot, &cause.conflicts, meeting.map(|head| grammar.original(head)));
    let is_taken = |head| grammar.rules.iter().any(|rule| rule.head.symbol() == Some(head) && rule.prefer.is_some());
    let is_another_table = grammar.method == Method::Trie || !obstacles.is_empty();
    if is_another_table || heads.len() > HEADS || heads.iter().any(|&head| is_taken(head)) {
        heads.clear();
    }
    Fix::Fork { kind, heads, obstacles: obstacles.clone() }
}

/// The rules with a context whose length varies, and if `needs_tokens`, those that put a nonterminal on the input.
fn obstacles(grammar: &Grammar, needs_tokens: bool) -> Vec<RuleId> {
    let mut obstacles = Vec::new();
    for (id, rule) in grammar.numbered_rules() {
        let Head::Context { left, right, .. } = &rule.head else { continue };
        let mut hands_back_nonterminal = left.fixed_length() != Some(0);
        right
            .for_each_leaf(&mut |set| hands_back_nonterminal |= set.iter().any(|&symbol| !grammar.is_terminal(symbol)));

        let varies = left.fixed_length().is_none() || right.fixed_length().is_none();
        obstacles.push_all((varies || needs_tokens && hands_back_nonterminal).then_some(id));
    }
    obstacles
}

/// Few rules, `wanted` among them, of which one ends or goes on in each of `conflicts`. It stops past [`HEADS`].
fn cover(grammar: &Grammar, pilot: &Pilot, conflicts: &[&Conflict], wanted: Option<SymbolId>) -> Vec<SymbolId> {
    let heads_of = |conflict: &&Conflict| -> SortedSet<_> {
        let rules = super::choices(pilot, conflict).into_iter().filter_map(|choice| choice.rule);
        rules.filter_map(|rule| grammar.rule(rule).head.symbol()).map(|head| grammar.original(head)).collect()
    };
    let mut left: SortedSet<_> = conflicts.iter().map(heads_of).collect();
    let mut heads = Vec::from_iter(wanted);
    while heads.len() <= HEADS {
        left.retain(|candidates| !heads.iter().any(|head| candidates.contains(head)));
        let mut counts: SortedMap<SymbolId, usize> = SortedMap::default();
        left.iter().flatten().for_each(|&head| *counts.at(head) += 1);

        let Some((head, _)) = counts.into_iter().min_by_key(|&(_, count)| Reverse(count)) else { break };
        heads.push(head);
    }
    heads.arrange();
    heads
}
