//! From the bodies of one head to its minimal machine.

use super::{Final, Item, ItemId};
use crate::grammar::{Body, Grammar, Precedence, SymbolSet, TooLarge};
use crate::pattern::Mark;
use crate::util::{Interner, Map, Nfa, Node, NodeId, Set, Transition, equivalent_states};
use crate::{RuleId, SymbolId};
use std::collections::BTreeMap;

/// How many NFA nodes the machines of one grammar may visit in all.
pub const WORK: usize = 1_500_000;

/// A place in a body, and the precedence of the handle so far.
///
/// Carrying precedence through the subset construction is what lets `e ("+" | "*") e`, and inlined rules, give each
/// operator its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Thread {
    node: NodeId,
    precedence: Option<Precedence>,
    /// Whether later terminals leave the precedence as it is.
    fixed: bool,
}

struct Builder<'b> {
    grammar: &'b Grammar,
    nfa: Nfa<&'b SymbolSet>,
    /// For each node, the rule that it belongs to.
    owners: Vec<RuleId>,
    work: &'b mut usize,
}

/// The items of the machine for `rules`, numbered from 0.
pub fn machine(grammar: &Grammar, rules: &[RuleId], share: bool, work: &mut usize) -> Result<Vec<Item>, TooLarge> {
    let handles: Vec<Body> = rules.iter().map(|&rule| grammar.rule(rule).handle()).collect();
    let mut builder = Builder { grammar, nfa: Nfa::default(), owners: Vec::new(), work };
    let mut starts = Vec::new();
    let mut first_with_action = Map::default();
    for (&rule, handle) in rules.iter().zip(&handles) {
        builder.spend(handle.size(&|_| 1), rule)?;
        let shares = share && grammar.rule(rule).can_share_finals();
        let named = if shares { *first_with_action.entry(grammar.rule(rule).action).or_insert(rule) } else { rule };
        let end = builder.nfa.push(Node::End(named.index()));
        starts.push(Thread { node: builder.nfa.add_plain(handle, end), precedence: None, fixed: false });
        builder.owners.resize(builder.nfa.nodes.len(), rule);
    }
    Ok(minimise(prune(builder.subsets(starts)?)))
}

impl Builder<'_> {
    fn spend(&mut self, work: usize, rule: RuleId) -> Result<(), TooLarge> {
        *self.work = self.work.checked_sub(work).ok_or(TooLarge { rule })?;
        Ok(())
    }

    fn subsets(&mut self, starts: Vec<Thread>) -> Result<Vec<Item>, TooLarge> {
        let mut subsets = Interner::default();
        subsets.push_apart(self.close(starts)?);
        let mut items = Vec::new();
        while let Some(threads) = subsets.values().get(items.len()) {
            let mut item = Item::default();
            let mut moves: BTreeMap<SymbolId, Vec<Thread>> = BTreeMap::new();
            for &thread in threads {
                let rule = self.owners[thread.node.index()];
                item.rules.push(rule);
                match self.nfa[thread.node] {
                    Node::Read(symbols, node) => {
                        self.spend(symbols.len() / 4, rule)?;
                        for &symbol in symbols {
                            let sets = !thread.fixed && self.grammar.is_terminal(symbol);
                            let precedence = if sets { self.grammar.precedence_of(symbol) } else { thread.precedence };
                            moves.entry(symbol).or_default().push(Thread { node, precedence, ..thread });
                        }
                    }
                    Node::End(named) if item.finals.iter().all(|known| known.rule != Some(RuleId::new(named))) => {
                        item.finals.push(Final { rule: Some(RuleId::new(named)), precedence: thread.precedence });
                    }
                    _ => {}
                }
            }
            // The members of a class mostly go the same way, so the last closure is worth remembering.
            let mut last = (Vec::new(), ItemId::default());
            for (symbol, threads) in moves {
                if threads != last.0 {
                    last = (threads.clone(), ItemId::new(subsets.intern(self.close(threads)?)));
                }
                item.arcs.push((symbol, last.1));
            }
            items.push(item);
        }
        Ok(items)
    }

    /// The threads that read or end, reached from `work` by reading nothing.
    fn close(&mut self, mut work: Vec<Thread>) -> Result<Vec<Thread>, TooLarge> {
        let (mut seen, mut closed) = (Set::default(), Vec::new());
        while let Some(thread) = work.pop() {
            if !seen.insert(thread) {
                continue;
            }
            self.spend(1, self.owners[thread.node.index()])?;
            match self.nfa[thread.node] {
                Node::Read(..) | Node::End(_) => closed.push(thread),
                Node::Fork(first, second) => work.extend([first, second].map(|node| Thread { node, ..thread })),
                Node::Mark(mark, node) => work.push(match mark {
                    Mark::Precedence(precedence) => Thread { node, precedence: Some(precedence), fixed: true },
                    Mark::BodyStart => Thread { node, precedence: None, fixed: false },
                    Mark::BodyEnd => Thread { node, fixed: true, ..thread },
                    Mark::Round | Mark::Lookahead(_) => Thread { node, ..thread },
                }),
            }
        }
        closed.sort_unstable();
        Ok(closed)
    }
}

/// Drops the arcs into items from which no final one can be reached, as where a class is empty.
fn prune(mut items: Vec<Item>) -> Vec<Item> {
    if items.iter().all(|item| !item.arcs.is_empty() || !item.finals.is_empty()) {
        return items;
    }
    let arcs =
        items.iter().zip(0..).flat_map(|(item, from)| item.arcs.iter().map(move |arc| (arc.1.index() as u32, from)));
    let backwards = crate::util::Graph::new(items.len(), &arcs.collect::<Vec<_>>());
    let alive = backwards.reach((0..items.len()).filter(|&item| !items[item].finals.is_empty()));
    items.iter_mut().for_each(|item| item.arcs.retain(|arc| alive[arc.1.index()]));
    items
}

fn minimise(items: Vec<Item>) -> Vec<Item> {
    let mut outputs = Interner::default();
    outputs.push_apart(Vec::new());
    let outputs: Vec<_> =
        std::iter::once(0).chain(items[1..].iter().map(|item| outputs.intern(item.finals.clone()) as u32)).collect();
    let mut transitions = Vec::new();
    for (item, from) in items.iter().zip(0..) {
        let arcs = item.arcs.iter();
        transitions.extend(arcs.map(|arc| Transition { from, label: arc.0.index() as u32, to: arc.1.index() as u32 }));
    }
    let classes = equivalent_states(&outputs, &transitions);
    let mut merged: Vec<Item> = Vec::new();
    for (mut item, &class) in items.into_iter().zip(&classes) {
        if class == merged.len() {
            item.arcs.iter_mut().for_each(|arc| arc.1 = ItemId::new(classes[arc.1.index()]));
            merged.push(item);
        } else {
            merged[class].rules.append(&mut item.rules);
        }
    }
    for item in &mut merged {
        item.rules.sort_unstable();
        item.rules.dedup();
    }
    merged
}
