//! What a state does on a lookahead that allows more than one action.

use super::lossless::Regrouping;
use super::{ConflictKind, Core, Pilot, Reduce};
use crate::grammar::{Associativity, Grammar, Method, Prefer};
use crate::net::Net;
use crate::util::{Arrange, BitSet, CollectVec, PushAll};
use crate::{RuleId, SymbolId};
use std::cmp::{Ordering, Reverse};

/// The outcome of a contest.
#[derive(Clone, Debug)]
pub struct Decision {
    /// Whether the lookahead is shifted.
    pub shifts: bool,
    /// The indices of the reductions that are made. With none and no shift, `nonassoc` forbids the lookahead.
    pub reductions: Vec<usize>,
    /// What precedence left open, unless the cell forks.
    pub open: Option<Open>,
    pub used_levels: Vec<u16>,
}

/// A contest that precedence does not settle.
#[derive(Clone, Debug)]
pub struct Open {
    pub kind: ConflictKind,
    /// Whether `prefer` settles it. If not, the action of the decision is only a stand-in.
    pub is_preferred: bool,
}

/// What becomes of a contest that precedence leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remedy {
    Prefer(Prefer),
    Fork,
    None,
}

/// Settles contests by precedence, as yacc does, and then by the attributes of the rules and of the grammar.
pub struct Judge<'j> {
    grammar: &'j Grammar,
    pilot: &'j Pilot,
    /// For each node, the fewest symbols that its item can have matched. Only `prefer(longest)` needs it.
    lengths: Vec<usize>,
    /// Whether any rule has `fork` or `prefer`.
    has_attributes: bool,
    terminals: BitSet,
    /// The terminals that have a precedence.
    ranked: BitSet,
    /// For each item, whether a rule with `prefer` passes through it.
    prefers: Vec<bool>,
    /// Absent unless the grammar has both forks and precedence.
    regrouping: Option<Regrouping<'j>>,
}

/// A reduction for each final of each item of `core`, on that item's `lookaheads`.
pub fn reductions(pilot: &Pilot, core: &Core, lookaheads: impl Fn(usize) -> BitSet) -> Vec<Reduce> {
    let Pilot { net, firsts, .. } = pilot;
    let mut reductions = Vec::new();
    for (place, &item) in core.items.iter().enumerate() {
        for &by in &net[item].finals {
            reductions.push(Reduce { place, by, on: firsts.of_reduction(net, item, by, lookaheads(place)) });
        }
    }
    reductions
}

/// The lookaheads that allow more than one action.
pub fn contested(core: &Core, reductions: &[Reduce], bound: usize) -> BitSet {
    let mut contested = BitSet::new(bound);
    if !reductions.is_empty() {
        let mut taken =
            BitSet::of(bound, core.arcs.iter().map(|arc| arc.symbol.index()).filter(|&index| index < bound));
        for reduce in reductions {
            contested.union_with(&taken.intersection(&reduce.on));
            taken.union_with(&reduce.on);
        }
    }
    contested
}

impl Decision {
    pub fn forks(&self) -> bool {
        usize::from(self.shifts) + self.reductions.len() > 1
    }
}

impl<'j> Judge<'j> {
    pub fn new(grammar: &'j Grammar, pilot: &'j Pilot) -> Self {
        let net = &pilot.net;
        let mut preferences = grammar.rules.iter().map(|rule| rule.prefer).chain([grammar.prefer]);
        let needs_lengths = preferences.any(|prefer| prefer == Some(Prefer::Longest));
        let has_precedence = |&terminal: &usize| grammar.precedence_of(SymbolId::new(terminal)).is_some();
        let has_prefer = |&rule: &RuleId| grammar.rule(rule).prefer.is_some();
        let has_both = !grammar.precedence.is_empty() && grammar.rules.iter().any(|rule| rule.fork.is_some());
        Judge {
            regrouping: has_both.then(|| Regrouping::new(grammar, pilot)),
            grammar,
            pilot,
            lengths: if needs_lengths { shortest_lengths(net, &pilot.cores) } else { Vec::new() },
            has_attributes: grammar.rules.iter().any(|rule| rule.fork.is_some() || rule.prefer.is_some()),
            terminals: BitSet::of(pilot.firsts.bound, 0..grammar.terminals),
            ranked: BitSet::of(pilot.firsts.bound, (0..grammar.terminals).filter(has_precedence)),
            prefers: net.items.iter().map(|item| item.rules.iter().any(has_prefer)).collect_vec(),
        }
    }

    /// The remedy for a contest in which `rules` end or go on. The `prefer` of the earliest goes before a fork.
    pub fn remedy(&self, rules: impl Iterator<Item = RuleId>) -> Remedy {
        let fallback = self.grammar.prefer.map_or(Remedy::None, Remedy::Prefer);
        if !self.has_attributes {
            return fallback;
        }
        let mut rules = rules.collect_vec();
        rules.arrange();
        match rules.iter().find_map(|&rule| self.grammar.rule(rule).prefer) {
            Some(prefer) => Remedy::Prefer(prefer),
            None if rules.iter().any(|&rule| self.can_fork(rule)) => Remedy::Fork,
            None => fallback,
        }
    }

    fn can_fork(&self, rule: RuleId) -> bool {
        self.grammar.rule(rule).fork.is_some() && self.grammar.method != Method::Trie
    }

    /// Those of the `contested` lookaheads on which any two actions fork, whichever others are there.
    pub fn sure_forks(&self, core: &Core, reductions: &[Reduce], contested: &BitSet) -> BitSet {
        let mut sure = contested.intersection(&self.terminals);
        for reduce in reductions {
            let forks = reduce.by.rule.is_some_and(|rule| self.remedy([rule].into_iter()) == Remedy::Fork);
            if !forks && reduce.by.rule.is_some() {
                sure = sure.difference(&reduce.on);
            } else if reduce.by.precedence.is_some() {
                sure = sure.difference(&reduce.on.intersection(&self.ranked));
            }
        }
        if sure.is_empty() {
            return sure;
        }
        if reductions.iter().any(|reduce| reduce.by.rule.is_none()) && core.arc_on(SymbolId::EOI).is_some() {
            sure.remove(SymbolId::EOI.index());
        }
        for item in core.items.iter().filter(|item| self.prefers[item.index()]) {
            for &(symbol, next) in &self.pilot.net[*item].arcs {
                if self.prefers[next.index()] && sure.contains(symbol.index()) {
                    sure.remove(symbol.index());
                }
            }
        }
        sure
    }

    pub fn decide(&self, core: &Core, reductions: &[Reduce], lookahead: SymbolId) -> Decision {
        let mut rivals =
            (0..reductions.len()).filter(|&at| reductions[at].on.contains(lookahead.index())).collect_vec();
        rivals.arrange_by(|&rival| reductions[rival].by.rule);
        let shifts = core.arc_on(lookahead).is_some();
        let mut decision = Decision { shifts, reductions: rivals, open: None, used_levels: Vec::new() };
        let all = decision.clone();
        let is_forbidden = apply_precedence(self.grammar, &mut decision, reductions, lookahead);
        if !is_forbidden && self.could_lose_sentences(core, reductions, lookahead, [&all, &decision]) {
            let levels = all.reductions.iter().filter_map(|&rival| reductions[rival].by.precedence);
            decision.used_levels.push_all(levels.map(|precedence| precedence.level));
            return Decision { used_levels: decision.used_levels, ..all };
        }
        if !decision.forks() && !is_forbidden {
            return decision;
        }

        let prefer = match self.remedy_for(core, reductions, lookahead, &decision) {
            // The cell of a nonterminal is also the goto after a reduction, which has no room for a choice.
            Remedy::Fork if decision.shifts && !self.grammar.is_terminal(lookahead) => self.grammar.prefer,
            Remedy::Fork => return decision,
            Remedy::Prefer(prefer) => Some(prefer),
            Remedy::None => None,
        };
        if decision.forks() {
            let reductions = decision.reductions.clone();
            let kind = match decision.shifts {
                true => ConflictKind::ShiftReduce { reductions },
                false => ConflictKind::ReduceReduce { reductions },
            };
            decision.open = Some(Open { kind, is_preferred: prefer.is_some() });
        }

        if prefer == Some(Prefer::Longest) {
            decision.reductions.arrange_by(|&rival| Reverse(self.lengths[core.base + reductions[rival].place]));
        }
        // A nonterminal is always shifted, as its arc is also the goto after a reduction.
        if decision.shifts && prefer == Some(Prefer::First) && self.grammar.is_terminal(lookahead) {
            decision.shifts = self.pilot.going_on(core, lookahead).min() <= reductions[decision.reductions[0]].by.rule;
        }
        decision.reductions.truncate(usize::from(!decision.shifts && !is_forbidden));
        decision
    }

    /// The remedy for the actions of `decision`.
    fn remedy_for(&self, core: &Core, reductions: &[Reduce], lookahead: SymbolId, decision: &Decision) -> Remedy {
        let mut rules = decision.reductions.iter().filter_map(|&rival| reductions[rival].by.rule).collect_vec();
        if decision.shifts {
            rules.push_all(self.pilot.going_on(core, lookahead).chain(self.forking_caller(core, lookahead)));
        }
        self.remedy(rules.into_iter())
    }

    /// Whether a fork covers `all` actions, and may need one that precedence has not `kept`. Such a one stays as a second choice.
    fn could_lose_sentences(
        &self,
        core: &Core,
        reductions: &[Reduce],
        token: SymbolId,
        [all, kept]: [&Decision; 2],
    ) -> bool {
        let Some(regrouping) = &self.regrouping else { return false };
        if kept.used_levels.is_empty() || self.remedy_for(core, reductions, token, all) != Remedy::Fork {
            return false;
        }
        let mut dropped = all.reductions.iter().filter(|rival| !kept.reductions.contains(rival));
        match all.reductions[..] {
            _ if kept.shifts => {
                !dropped.all(|&rival| regrouping.can_do_without_reduction(core, &reductions[rival], token))
            }
            [only] => !regrouping.can_do_without_shift(core, &reductions[only]),
            _ => true,
        }
    }

    /// A forking rule that is under way in `core`, and goes on with a nonterminal that can begin with `token`.
    fn forking_caller(&self, core: &Core, token: SymbolId) -> Option<RuleId> {
        if !self.has_attributes {
            return None;
        }
        let Pilot { net, firsts, .. } = self.pilot;
        let forks = |&rule: &RuleId| self.can_fork(rule) && self.grammar.rule(rule).prefer.is_none();
        let arcs = core.items[..core.kernel].iter().flat_map(|&item| &net[item].arcs);
        arcs.filter(|arc| !self.grammar.is_terminal(arc.0)).find_map(|&(symbol, next)| {
            let rule = net[next].rules.iter().copied().find(forks)?;
            firsts.of_symbol(symbol).contains(token.index()).then_some(rule)
        })
    }
}

/// Drops the actions that lose by precedence, and tells whether `nonassoc` forbids the lookahead.
pub fn apply_precedence(
    grammar: &Grammar,
    decision: &mut Decision,
    reductions: &[Reduce],
    lookahead: SymbolId,
) -> bool {
    let Some(token) = grammar.precedence_of(lookahead) else { return false };
    let mut is_forbidden = false;
    decision.reductions.retain(|&rival| {
        let Some(rule) = reductions[rival].by.precedence.filter(|_| decision.shifts) else { return true };
        let (shifts, reduces) = match (rule.level.cmp(&token.level), token.associativity) {
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => (false, true),
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => (true, false),
            (Ordering::Equal, Associativity::Nonassoc) => (false, false),
            (Ordering::Equal, Associativity::Unspecified) => return true,
        };
        decision.used_levels.extend([rule.level, token.level]);
        is_forbidden |= !shifts && !reduces;
        decision.shifts = shifts;
        reduces
    });
    is_forbidden
}

/// A breadth-first search along the moves, from the initial items.
fn shortest_lengths(net: &Net, cores: &[Core]) -> Vec<usize> {
    let (mut lengths, mut moves, mut queue) = (Vec::new(), Vec::new(), std::collections::VecDeque::new());
    for core in cores {
        for &item in &core.items {
            let is_initial = net[item].depth == Some(0);
            queue.extend(is_initial.then_some(lengths.len()));
            lengths.push(if is_initial { 0 } else { usize::MAX });
        }
        for arc in &core.arcs {
            let target = cores[arc.target.index()].base as u32;
            moves.push_all(core.moves(arc).iter().map(|step| (core.base as u32 + step.from, target + step.to)));
        }
    }
    let moves = crate::util::Graph::new(lengths.len(), &moves);
    while let Some(node) = queue.pop_front() {
        for &next in moves.successors(node) {
            if lengths[next as usize] == usize::MAX {
                lengths[next as usize] = lengths[node] + 1;
                queue.push_back(next as usize);
            }
        }
    }
    lengths
}
