//! Which lookaheads tell states of one core apart.
//!
//! A lookahead matters at an item only if it takes part in a contest there, or flows on to an item where it does. As in
//! Denny and Malloy's IELR(1), contests are counted before precedence settles them: merging may not change a winner.
//! A contest that can only fork has no winner. Tracking it makes fewer forks, and the language is the same without.

use super::decide::{self, Judge, Remedy};
use super::{Core, Flow, Pilot};
use crate::SymbolId;
use crate::grammar::{Grammar, Method};
use crate::util::{BitSet, CollectVec, PushAll};

/// Nodes that take part in a contest, each with the lookaheads at stake.
pub type Stakes = Vec<(usize, BitSet)>;

/// The contests of the cores, under their merged lookaheads.
#[derive(Default)]
pub struct Contests {
    /// Those in which an action may be dropped, or that may come only of merging.
    pub decided: Stakes,
    /// The shift/reduce conflicts.
    pub open: Stakes,
    /// Those in which all actions are kept.
    pub forking: Stakes,
}

/// For each node, the lookaheads that are tracked there for the sake of the contests in `work`, if any.
pub fn tracked(pilot: &Pilot, grammar: &Grammar, flow: &Flow, mut work: Stakes) -> Vec<Option<BitSet>> {
    let nodes = flow.sources.nodes();
    match grammar.method {
        Method::Canonical => return (0..nodes).map(|node| Some(flow.merged.row(node))).collect_vec(),
        Method::Lalr | Method::Slr | Method::Trie => return vec![None; nodes],
        Method::Minimal => {}
    }
    let mut tracked: Vec<Option<BitSet>> = vec![None; nodes];
    while let Some((node, wanted)) = work.pop() {
        let mut new = wanted.intersection(&flow.merged.row(node)).difference(&flow.always.row(node));
        if let Some(known) = &tracked[node] {
            new = new.difference(known);
        }
        if !new.is_empty() {
            tracked[node].get_or_insert_with(|| BitSet::new(pilot.firsts.bound)).union_with(&new);
            work.push_all(flow.sources.successors(node).iter().map(|&source| (source as usize, new.clone())));
        }
    }
    tracked
}

impl Contests {
    pub fn new(pilot: &Pilot, flow: &Flow, judge: &Judge) -> Self {
        let mut contests = Contests::default();
        for core in &pilot.cores {
            contests.add_reductions(pilot, flow, judge, core);
            contests.add_convergences(pilot, flow, judge, core);
        }
        contests
    }

    fn add_reductions(&mut self, pilot: &Pilot, flow: &Flow, judge: &Judge, core: &Core) {
        let reductions = decide::reductions(pilot, core, |place| flow.merged.row(core.base + place));
        let contested = decide::contested(core, &reductions, pilot.firsts.bound);
        if contested.is_empty() {
            return;
        }
        let forking = judge.sure_forks(core, &reductions, &contested);
        let mut decided = contested.difference(&forking);
        let mut open = BitSet::new(pilot.firsts.bound);
        for lookahead in decided.clone().iter() {
            // A shift that beats its only rival is made whether or not the rival is there.
            let rivals = reductions.iter().filter(|reduce| reduce.on.contains(lookahead)).count();
            let decision = judge.decide(core, &reductions, SymbolId::new(lookahead));
            if rivals == 1 && decision.shifts && !decision.forks() && decision.open.is_none() {
                decided.remove(lookahead);
            }
            let is_conflict = decision.open.is_some_and(|contest| !contest.is_preferred);
            if is_conflict && decision.shifts && decision.used_levels.is_empty() {
                decided.remove(lookahead);
                open.insert(lookahead);
            }
        }
        for (stakes, lookaheads) in [(&mut self.decided, decided), (&mut self.open, open), (&mut self.forking, forking)]
        {
            if !lookaheads.is_empty() {
                stakes.push_all(reductions.iter().map(|reduce| (core.base + reduce.place, lookaheads.clone())));
            }
        }
    }

    fn add_convergences(&mut self, pilot: &Pilot, flow: &Flow, judge: &Judge, core: &Core) {
        for (arc, moves) in core.convergences(&pilot.cores) {
            let nodes = moves.iter().map(|step| core.base + step.from as usize);
            let mut taken = BitSet::new(pilot.firsts.bound);
            let mut shared = taken.clone();
            for lookaheads in nodes.clone().map(|node| flow.merged.row(node)) {
                shared.union_with(&taken.intersection(&lookaheads));
                taken.union_with(&lookaheads);
            }
            let rules = &pilot.net[pilot.joined_item(core, arc, moves[0])].rules;
            let forks = judge.remedy(rules.iter().copied()) == Remedy::Fork;
            let stakes = if forks { &mut self.forking } else { &mut self.decided };
            stakes.push_all(nodes.map(|node| (node, shared.clone())));
        }
    }
}
