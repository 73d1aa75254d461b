//! The bound on *hollow reductions*: those whose body holds only symbols that can be made of nothing.
//!
//! They build trees of hollow symbols. A tree is small if no symbol can be made of itself, and if the stack cannot hold
//! a long row of hollow symbols. The trees are few if, besides, only other reductions leave them on the input.

use super::Bound;
use crate::grammar::{Body, Grammar, Head};
use crate::pattern::Pattern;
use crate::pilot::Pilot;
use crate::util::Graph;
use crate::{RuleId, SymbolId};

/// For each symbol, whether `rules` can make it of nothing in some context.
pub fn symbols(grammar: &Grammar, rules: &[RuleId]) -> Vec<bool> {
    let mut users = vec![Vec::new(); grammar.symbols];
    for &rule in rules {
        grammar.rule(rule).body.for_each_leaf(&mut |symbols| {
            symbols.iter().filter(|&&symbol| !grammar.is_terminal(symbol)).for_each(|s| users[s.index()].push(rule));
        });
    }
    let (mut hollow, mut work) = (vec![false; grammar.symbols], rules.to_vec());
    while let Some(rule) = work.pop().map(|rule| grammar.rule(rule)) {
        if let Some(head) =
            rule.head.symbol().filter(|head| !hollow[head.index()] && can_be_hollow(&rule.body, &hollow))
        {
            hollow[head.index()] = true;
            work.append(&mut users[head.index()]);
        }
    }
    hollow
}

/// Whether the hollow reductions are linear in the input and the other reductions, or finite if those are.
pub fn bound(grammar: &Grammar, pilot: &Pilot, rules: &[RuleId], hollow: &[bool]) -> Option<Bound> {
    let (mut made_of, mut bound) = (Vec::new(), Bound::Linear);
    for &id in rules {
        let rule = grammar.rule(id);
        let Some(head) = rule.head.symbol() else { continue };
        let is_hollow = hollow[head.index()] && can_be_hollow(&rule.body, hollow);
        if is_hollow {
            visit_hollow_matches(&rule.body, hollow, &mut |part| {
                made_of.push((head.index() as u32, part.index() as u32))
            });
        }
        if let Head::Context { left, right, .. } = &rule.head {
            if is_hollow && (holds_hollow(right, hollow) || !is_shifted_at_once(grammar, pilot, id, head, left)) {
                return None;
            }
            if repeats_hollow(right, hollow) {
                bound = Bound::Finite;
            }
        }
    }
    let mut rows = Vec::new();
    for (id, state) in pilot.numbered_states() {
        let arcs = pilot.core(id).arcs.iter().zip(&state.targets);
        for (arc, target) in arcs.rev().take_while(|(arc, _)| !grammar.is_terminal(arc.symbol)) {
            if let Some(target) = target.filter(|_| hollow[arc.symbol.index()]) {
                rows.push((id.index() as u32, target.index() as u32));
            }
        }
    }
    (is_acyclic(grammar.symbols, &made_of) && is_acyclic(pilot.states.len(), &rows)).then_some(bound)
}

fn is_acyclic(nodes: usize, arcs: &[(u32, u32)]) -> bool {
    let mut acyclic = true;
    Graph::new(nodes, arcs).cycles(|_| acyclic = false);
    acyclic
}

/// Whether no state that `left` can lead to reduces when the `head` of `rule` is next.
fn is_shifted_at_once(grammar: &Grammar, pilot: &Pilot, rule: RuleId, head: SymbolId, left: &Body) -> bool {
    let length = left.fixed_length();
    length == Some(0)
        || pilot.numbered_states().all(|(id, state)| {
            let core = pilot.core(id);
            let mut kernel = core.items[..core.kernel].iter().map(|&item| &pilot.net[item]);
            let ends_left = kernel.any(|item| {
                item.rules == [rule] && item.depth.zip(length).is_none_or(|(depth, length)| depth == length)
            });
            !ends_left
                || pilot.lone_reduction(grammar, id).is_none()
                    && state.reductions.iter().all(|reduce| !reduce.on.contains(head.index()))
        })
}

fn can_be_hollow(pattern: &Body, hollow: &[bool]) -> bool {
    pattern.cheapest(&|symbols| symbols.iter().any(|symbol| hollow[symbol.index()]).then_some(0)).is_some()
}

fn holds_hollow(pattern: &Body, hollow: &[bool]) -> bool {
    let mut holds = false;
    pattern.for_each_leaf(&mut |symbols| holds |= symbols.iter().any(|symbol| hollow[symbol.index()]));
    holds
}

/// Whether a match may hold any number of hollow symbols.
fn repeats_hollow(pattern: &Body, hollow: &[bool]) -> bool {
    match pattern {
        Pattern::Leaf(_) | Pattern::Mark(_) => false,
        Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter().any(|part| repeats_hollow(part, hollow)),
        Pattern::Repeat(repeat) if repeat.max.is_none() => holds_hollow(pattern, hollow),
        Pattern::Repeat(repeat) => {
            repeat.separator.iter().chain([&repeat.item]).any(|part| repeats_hollow(part, hollow))
        }
    }
}

/// Calls `visit` with each symbol that may be part of a match which holds only hollow symbols.
fn visit_hollow_matches(pattern: &Body, hollow: &[bool], visit: &mut impl FnMut(SymbolId)) {
    match pattern {
        Pattern::Leaf(symbols) => symbols.iter().copied().filter(|symbol| hollow[symbol.index()]).for_each(visit),
        Pattern::Sequence(parts) | Pattern::Choice(parts) if can_be_hollow(pattern, hollow) => {
            parts.iter().for_each(|part| visit_hollow_matches(part, hollow, visit));
        }
        Pattern::Repeat(repeat) if can_be_hollow(&repeat.item, hollow) => {
            repeat.separator.iter().chain([&repeat.item]).for_each(|part| visit_hollow_matches(part, hollow, visit));
        }
        _ => {}
    }
}
