//! Which lookaheads tell states of one core apart.
//!
//! A lookahead matters at an item only if it takes part in a contest there, or flows on to an item where it does. As in
//! Denny and Malloy's IELR(1), contests are counted before precedence settles them: merging may not change a winner.

use super::decide::{self, Judge, Winner};
use super::{Flow, Pilot};
use crate::SymbolId;
use crate::grammar::{Grammar, Method};
use crate::util::BitSet;

/// For each node, the lookaheads that are tracked there, if any.
pub fn tracked(pilot: &Pilot, grammar: &Grammar, flow: &Flow, judge: &Judge) -> Vec<Option<BitSet>> {
    let nodes = flow.sources.nodes();
    match grammar.method {
        Method::Canonical => return (0..nodes).map(|node| Some(flow.merged.row(node))).collect(),
        Method::Lalr | Method::Slr | Method::Trie => return vec![None; nodes],
        Method::Minimal => {}
    }
    let mut tracked: Vec<Option<BitSet>> = vec![None; nodes];
    let mut work = contests(pilot, flow, judge);
    while let Some((node, wanted)) = work.pop() {
        let mut new = wanted.intersection(&flow.merged.row(node)).difference(&flow.always.row(node));
        if let Some(known) = &tracked[node] {
            new = new.difference(known);
        }
        if !new.is_empty() {
            tracked[node].get_or_insert_with(|| BitSet::new(pilot.firsts.bound)).union_with(&new);
            work.extend(flow.sources.successors(node).iter().map(|&source| (source as usize, new.clone())));
        }
    }
    tracked
}

/// The nodes that take part in a contest, with the lookaheads at stake.
fn contests(pilot: &Pilot, flow: &Flow, judge: &Judge) -> Vec<(usize, BitSet)> {
    let bound = pilot.firsts.bound;
    let mut contests = Vec::new();
    for core in &pilot.cores {
        let reductions = decide::reductions(&pilot.net, core, |place| flow.merged.row(core.base + place));
        let mut contested = decide::contested(core, &reductions, bound);
        for lookahead in contested.clone().iter() {
            // A shift that beats its only rival is made whether or not the rival is there.
            let rivals = reductions.iter().filter(|reduce| reduce.on.contains(lookahead)).count();
            let decision = judge.decide(core, &reductions, SymbolId::new(lookahead));
            if rivals == 1 && decision.winner == Winner::Shift && decision.conflict.is_none() {
                contested.remove(lookahead);
            }
        }
        if !contested.is_empty() {
            contests.extend(reductions.iter().map(|reduce| (core.base + reduce.place, contested.clone())));
        }
        for (_, moves) in core.convergences(&pilot.cores) {
            let nodes = moves.iter().map(|step| core.base + step.from as usize);
            let (mut taken, mut shared) = (BitSet::new(bound), BitSet::new(bound));
            for lookaheads in nodes.clone().map(|node| flow.merged.row(node)) {
                shared.union_with(&taken.intersection(&lookaheads));
                taken.union_with(&lookaheads);
            }
            contests.extend(nodes.map(|node| (node, shared.clone())));
        }
    }
    contests
}
