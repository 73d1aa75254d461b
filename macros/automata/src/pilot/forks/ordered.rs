//! The rules that cannot be in a grammar with `fork(ordered)`.
//!
//! That order compares the choices inside two matches of a rule that begin at one place. With left recursion, the shorter may
//! be part of the longer, and its choices are gone if it was reduced before the fork opened. They are not needed under
//! `#[operators]`, where one more round always wins. Nor are they if the rule's first or last alternative is its only recursive one.

use super::recursion::Recursion;
use crate::grammar::{Grammar, Head};
use crate::net::Role;
use crate::pattern::Pattern;
use crate::pilot::Pilot;
use crate::util::{BitSet, CollectVec, Graph, PushAll};
use crate::{RuleId, StateId, SymbolId};

/// Why a rule cannot be there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unordered {
    /// It has a context.
    Context,
    /// It can be inside itself over the same text, so no reading comes first.
    Cycle,
    /// It begins with its own head, and forks have a say in how often.
    LeftRecursion,
    /// The same, by way of another rule.
    IndirectLeftRecursion,
}

impl Pilot {
    /// The first such rule of `grammar`, if it is ordered and forks.
    pub fn unordered_rule(&self, grammar: &Grammar) -> Option<(RuleId, Unordered)> {
        if !grammar.is_ordered() || !self.has_forks() {
            return None;
        }
        let recursion = Recursion::new(grammar);
        for (id, rule) in grammar.numbered_rules() {
            if !matches!(rule.head, Head::Plain(_)) {
                return Some((id, Unordered::Context));
            } else if recursion.is_in_cycle[id.index()] {
                return Some((id, Unordered::Cycle));
            }
        }

        let needs_choices = |index: usize| {
            recursion.is_left_recursive[index] && needs_choices(grammar, &recursion, SymbolId::new(index))
        };
        let needs_choices = (0..grammar.symbols).map(needs_choices).collect_vec();
        let has_forks_inside = self.symbols_with_forks_inside(grammar);
        for (state, _) in self.numbered_states() {
            let core = self.core(state);
            for (_, arc, target) in self.transitions(state).filter(|(_, arc, _)| needs_choices[arc.symbol.index()]) {
                for step in core.moves(arc) {
                    let from = core.items[step.from as usize];
                    let Role::Plain(head) = self.net.role(from) else { continue };
                    let rules = &self.net[self.core(target).items[step.to as usize]].rules;
                    let is_recursive =
                        |&&rule: &&RuleId| recursion.can_begin_with(&grammar.rule(rule).body, arc.symbol);
                    if needs_choices[head.index()]
                        && let Some(&rule) = rules.iter().find(is_recursive)
                        && (has_forks_inside[head.index()] || self.is_contested(target, step.to as usize))
                    {
                        let is_indirect = recursion.is_indirect[head.index()];
                        let rule =
                            if is_indirect { by_another(grammar, &recursion, head).unwrap_or(rule) } else { rule };
                        return Some((
                            rule,
                            if is_indirect { Unordered::IndirectLeftRecursion } else { Unordered::LeftRecursion },
                        ));
                    }
                }
            }
        }
        None
    }

    /// For each symbol, whether a fork can open inside a match of it. Its rounds may then be cut in several ways.
    fn symbols_with_forks_inside(&self, grammar: &Grammar) -> Vec<bool> {
        let mut users = Vec::new();
        for rule in &grammar.rules {
            let head = rule.head.symbol().unwrap_or_default().index() as u32;
            rule.body.for_each_leaf(&mut |set| set.iter().for_each(|symbol| users.push((symbol.index() as u32, head))));
        }

        let mut rules = Vec::new();
        for (id, state) in self.numbered_states() {
            let forking = state.reductions.iter().filter(|reduce| reduce.on.intersects(&state.forked));
            rules.push_all(forking.filter_map(|reduce| reduce.by.rule));
            for &arc in &state.forked_arcs {
                rules.push_all(self.going_on(self.core(id), self.core(id).arcs[arc].symbol));
            }
        }
        let heads = rules.into_iter().filter_map(|rule| grammar.rule(rule).head.symbol());
        Graph::new(grammar.symbols, &users).reach(heads.map(SymbolId::index))
    }

    /// Whether a token that can come next for the item at `place` of `state` can do so for another item of its kernel.
    fn is_contested(&self, state: StateId, place: usize) -> bool {
        let core = self.core(state);
        let next = |place: usize| -> BitSet {
            let mut next = self.firsts.of_item(core.items[place]);
            if self.firsts.finishes[core.items[place].index()] {
                next.union_with(&self[state].lookaheads[place]);
            }
            next
        };
        (0..core.kernel).any(|other| other != place && next(other).intersects(&next(place)))
    }
}

/// The alternative of `head` that begins with another rule of an indirect left recursion.
fn by_another(grammar: &Grammar, recursion: &Recursion, head: SymbolId) -> Option<RuleId> {
    let others =
        (0..grammar.symbols).filter(|&other| other != head.index() && recursion.is_indirect[other]).collect_vec();
    let mut rules = grammar.numbered_rules().filter(|(_, rule)| rule.head == Head::Plain(head));
    let (id, _) = rules
        .find(|(_, rule)| others.iter().any(|&other| recursion.can_begin_with(&rule.body, SymbolId::new(other))))?;
    Some(id)
}

/// Whether two matches of the left-recursive `head` can only be compared by the choices inside both.
fn needs_choices(grammar: &Grammar, recursion: &Recursion, head: SymbolId) -> bool {
    let rules = grammar.rules.iter().filter(|rule| rule.head == Head::Plain(head)).collect_vec();
    let recursive = (0..rules.len()).filter(|&index| recursion.can_begin_with(&rules[index].body, head)).collect_vec();
    let begins_plainly = |&index: &usize| {
        let first =
            Pattern::flattened(&[&rules[index].body]).into_iter().find(|part| !matches!(part, Pattern::Mark(_)));
        let is_head = |&symbol: &SymbolId| grammar.original(symbol) == grammar.original(head);
        matches!(first, Some(Pattern::Leaf(set)) if set.iter().all(is_head))
    };

    let has_operators = rules.iter().any(|rule| rule.operator.is_some());
    let is_at_an_end = recursive == [0] || recursive == [rules.len() - 1];
    recursion.is_indirect[head.index()] || !recursive.iter().all(begins_plainly) || !has_operators && !is_at_an_end
}
