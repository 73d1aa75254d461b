//! Picks for each cause the least change that removes its conflicts and loses no sentence.
//!
//! A table without conflicts takes every sentence, but for those that precedence and `prefer` give up. So the table is
//! built again with each candidate, and must then have no new conflict, and settle nothing that it did not before.
//! Precedence is meant to settle something new. It is offered only where that picks among readings of one text:
//! between the operators of one rule, and for a [`dangling`] end.

use super::candidates::Candidates;
use super::{Cause, Example, Fix, culprits, dangling, forking};
use crate::grammar::{Associativity, Body, Grammar, Head, Method, Precedence, Rule};
use crate::pattern::{Mark, Pattern};
use crate::pilot::Pilot;
use crate::shape::{Purpose, two_readings};
use crate::util::{CollectVec, PushAll, Set};
use crate::{RuleId, SymbolId};

/// How many states all rebuilt tables may have together, and how many are built however large they are.
const STATES: usize = 16_000;
const REBUILDS: usize = 4;
/// How far a right context that is offered looks.
const CONTEXT_DEPTH: usize = 3;

/// A settled contest, in terms that a change leaves as they are: the rule that ends, the lookahead, a rule that goes on,
/// and whether the first wins.
type Outcome = (Option<RuleId>, SymbolId, Option<RuleId>, bool);

struct Mender<'m> {
    grammar: &'m Grammar,
    pilot: &'m Pilot,
    outcomes: Set<Outcome>,
    /// The alternatives that take part in any conflict.
    culprits: Set<RuleId>,
    rebuilds: usize,
}

/// Fills in the fix of each of `causes`.
pub fn mend(grammar: &Grammar, pilot: &Pilot, inlined_with: &dyn Fn(SymbolId) -> Vec<SymbolId>, causes: &mut [Cause]) {
    let mut mender = Mender {
        grammar,
        pilot,
        outcomes: outcomes(pilot),
        culprits: pilot.conflicts.iter().flat_map(|conflict| culprits(pilot, conflict)).collect(),
        rebuilds: (STATES / size(grammar, pilot).max(200)).max(REBUILDS),
    };
    let least = |cause: &Cause| {
        let candidates = Candidates { grammar, pilot, inlined_with, conflicts: &cause.conflicts, rules: &cause.rules };
        mender.least(&candidates, matches!(cause.example.as_ref()?, Example::Ambiguous(_)))
    };
    let mut trials = causes.iter().map(least).collect_vec();

    if trials.iter().any(Option::is_none) || grammar.rules.iter().any(|rule| rule.fork.is_some()) {
        drop_contexts(&mut trials);
    }
    let everywhere = forking::fork_everywhere(grammar);
    let forks = causes.iter().map(|cause| forking::fork_for(grammar, pilot, cause, &everywhere)).collect_vec();

    // Each fix holds alone, and the user may follow them all at once. If that fails, all but one fork, and then all.
    for kept in [1, 0] {
        if causes.len() == 1 || trials.iter().all(Option::is_none) || mender.hold_together(causes, &trials, &forks) {
            break;
        }
        drop_contexts(&mut trials);
        trials.iter_mut().filter(|trial| trial.is_some()).skip(kept).for_each(|trial| *trial = None);
    }
    for ((cause, trial), fork) in causes.iter_mut().zip(trials).zip(forks) {
        cause.fix = trial.map_or(fork, |trial| trial.fix);
    }
}

/// The parser cannot fork beside a context whose length varies, as that of most fixes does.
fn drop_contexts(trials: &mut [Option<Trial>]) {
    trials.iter_mut().for_each(|trial| _ = trial.take_if(|trial| matches!(trial.fix, Fix::Contexts(_))));
}

/// About how long the pilot takes to build, in states of a common size.
fn size(grammar: &Grammar, pilot: &Pilot) -> usize {
    let arcs: usize = pilot.states.iter().map(|state| state.targets.len()).sum();
    pilot.states.len() + grammar.rules.len() + (arcs + pilot.conflicts.len()) / 16
}

fn outcomes(pilot: &Pilot) -> Set<Outcome> {
    let distinct: Set<_> = pilot.settled.iter().map(|one| (one.core, one.symbol, one.rule, one.is_made)).collect();
    let mut outcomes = Set::default();
    for (core, symbol, rule, is_made) in distinct {
        let going_on = pilot.going_on(&pilot.cores[core.index()], symbol).map(Some);
        outcomes.extend(going_on.chain([None]).map(|other| (rule, symbol, other, is_made)));
    }
    outcomes
}

/// A candidate.
struct Trial {
    fix: Fix,
    /// Whether it may settle the contests of the cause, as that is known to lose nothing.
    may_settle: bool,
}

impl Mender<'_> {
    fn least(&mut self, candidates: &Candidates, is_ambiguous: bool) -> Option<Trial> {
        let exact = |fix| Trial { fix, may_settle: false };
        let is_weak = matches!(self.grammar.method, Method::Lalr | Method::Slr | Method::Trie);
        if is_weak && self.holds(&Fix::Method.apply(self.grammar), candidates.rules, &[]) {
            return Some(exact(Fix::Method));
        }

        let mut trials = self.picking_readings(candidates);
        if is_ambiguous {
            trials.push_all(candidates.inlinings().into_iter().filter(|fix| self.inlines_silent_lists(fix)).map(exact));
        } else {
            trials.push_all(candidates.inlinings().into_iter().map(exact));
            trials.push_all((2..=CONTEXT_DEPTH).filter_map(|depth| candidates.contexts(depth)).map(exact));
        }
        trials.dedup_by(|a, b| a.fix == b.fix);
        trials.into_iter().find(|trial| {
            let settling = if trial.may_settle { candidates.rules } else { &[] };
            self.holds(&trial.fix.apply(self.grammar), candidates.rules, settling)
        })
    }

    /// Whether `fix` inlines only repetitions with no code. It does not matter then how they share a text.
    fn inlines_silent_lists(&self, fix: &Fix) -> bool {
        let Fix::Inline(symbols) = fix else { return false };
        let mut rules =
            self.grammar.rules.iter().filter(|rule| rule.head.symbol().is_some_and(|head| symbols.contains(&head)));
        rules.all(|rule| rule.is_silent && rule.body.fixed_length().is_none())
    }

    /// Whether a contested token is already settled for a head that `counts`. That might give up the reading that a fix leaves.
    fn settles_tokens(&self, candidates: &Candidates, counts: &dyn Fn(Option<SymbolId>) -> bool) -> bool {
        let tokens: Set<_> = candidates.conflicts.iter().map(|conflict| conflict.lookahead).collect();
        let head = |rule: Option<RuleId>| self.grammar.rule(rule?).head.symbol();
        self.outcomes.iter().any(|&(rule, token, ..)| tokens.contains(&token) && counts(head(rule)))
    }

    /// The candidates that give up readings, each of which leaves another of the same text.
    fn picking_readings(&mut self, candidates: &Candidates) -> Vec<Trial> {
        let mut lines = Vec::new();
        let mut others = Vec::new();
        if let Some(head) = candidates.operator_rule()
            && self.can_have_operators(head)
            && !self.settles_tokens(candidates, &|other| other != Some(head))
        {
            let groupings = [Associativity::Left, Associativity::Right];
            if !self.has_nonassoc(head)
                && groupings.into_iter().all(|grouping| self.groups_freely(head, grouping, candidates.rules))
            {
                let grouping =
                    if candidates.has_binary_operator(head) { Associativity::Left } else { Associativity::Right };
                lines.extend(candidates.precedence(grouping));
                // An operator in a rule of its own hides the precedence that it already has.
                lines.extend(candidates.hidden_operators());
            }
            others.push_all([true, false].map(|is_tightest_first| Fix::Operators { head, is_tightest_first }));
        }
        if !self.settles_tokens(candidates, &|_| true)
            && dangling::shifts_lose_nothing(self.grammar, self.pilot, candidates.conflicts)
        {
            lines.push_all(candidates.precedence(Associativity::Right).filter(|fix| only_shifts(fix, candidates)));
            others.push_all(candidates.not_before().filter(|_| self.grammar.method != Method::Trie));
        }

        // A line that needs `#[prec]` besides is more to write than an attribute or a lookahead.
        let needs_marks = |fix: &Fix| matches!(fix, Fix::Precedence { marked, .. } if !marked.is_empty());
        let (marking, plain): (Vec<_>, Vec<_>) = lines.into_iter().partition(needs_marks);
        let settling = |fix| Trial { fix, may_settle: true };
        let others = others.into_iter().map(|fix| Trial { fix, may_settle: false });
        plain.into_iter().map(settling).chain(others).chain(marking.into_iter().map(settling)).collect_vec()
    }

    /// Whether `head` could take `#[operators]`, and has no lookahead that would tell its readings apart.
    fn can_have_operators(&self, head: SymbolId) -> bool {
        let mut rules = self.grammar.rules.iter().filter(|rule| rule.head.symbol() == Some(head));
        self.grammar.method != Method::Trie && rules.all(|rule| rule.operator.is_none() && !has_lookahead(&rule.body))
    }

    /// Whether `head` has an operator that cannot be chained. A new, tighter one would make more such chains.
    fn has_nonassoc(&self, head: SymbolId) -> bool {
        self.outcomes.iter().any(|&(rule, token, ..)| {
            let precedence = self.grammar.precedence_of(token);
            precedence.is_some_and(|precedence| precedence.associativity == Associativity::Nonassoc)
                && rule.is_some_and(|rule| self.grammar.rule(rule).head.symbol() == Some(head))
        })
    }

    /// Whether the conflicts of `rules` go if all operators of `head` group one way. No other rule has a part in them then.
    fn groups_freely(&mut self, head: SymbolId, associativity: Associativity, rules: &[RuleId]) -> bool {
        let mut changed = self.grammar.clone();
        for rule in changed.rules.iter_mut().filter(|rule| rule.head.symbol() == Some(head)) {
            rule.operator = Some(Precedence { level: 0, associativity });
        }
        self.holds(&changed, rules, &[])
    }

    /// Whether `changed` has no conflict of the `mended` rules, no new one, and newly settles only `settling` rules.
    fn holds(&mut self, changed: &Grammar, mended: &[RuleId], settling: &[RuleId]) -> bool {
        if self.rebuilds == 0 || !is_buildable(changed) {
            return false;
        }
        self.rebuilds -= 1;
        let Ok(pilot) = Pilot::new(changed) else { return false };

        let is_left_alone = |rule: &RuleId| self.culprits.contains(rule) && !mended.contains(rule);
        // Precedence that is still at work among new operators might give up the one reading that they leave.
        let level = |pilot: &Pilot, rule: RuleId| pilot.net.ranks[rule.index()].map(|rank| rank.precedence);
        let is_new_operator = |rule| level(&pilot, rule) != level(self.pilot, rule);
        let is_harmless = |outcome: &Outcome| {
            if outcome.0.is_some_and(is_new_operator) {
                return false;
            }
            self.outcomes.contains(outcome) || outcome.0.is_some_and(|rule| settling.contains(&rule))
        };
        pilot.conflicts.iter().all(|conflict| culprits(&pilot, conflict).iter().all(is_left_alone))
            && outcomes(&pilot).iter().all(is_harmless)
    }

    /// Whether no conflict is left once each cause has had its trial, or else its fork.
    fn hold_together(&mut self, causes: &[Cause], trials: &[Option<Trial>], forks: &[Fix]) -> bool {
        let mut changed = self.grammar.clone();
        let mut mended = Vec::new();
        let mut settling = Vec::new();
        for ((cause, trial), fork) in causes.iter().zip(trials).zip(forks) {
            let fix = trial.as_ref().map_or(fork, |trial| &trial.fix);
            fix.change(&mut changed);
            mended.push_all(cause.rules.iter().filter(|_| *fix != Fix::Unknown));
            settling.push_all(cause.rules.iter().filter(|_| trial.as_ref().is_some_and(|trial| trial.may_settle)));
        }
        self.rebuilds += 1;
        self.holds(&changed, &mended, &settling)
    }
}

/// Whether the shift wins each conflict under the new line of `fix`: no token in them is on a lower one.
fn only_shifts(fix: &Fix, candidates: &Candidates) -> bool {
    let Fix::Precedence { tokens, .. } = fix else { return false };
    candidates.conflicts.iter().all(|conflict| tokens.contains(&conflict.lookahead))
}

/// Whether `grammar` is small enough to try, and the macro would have nothing against its contexts.
fn is_buildable(grammar: &Grammar) -> bool {
    let is_clear = |rule: &Rule| {
        let Head::Context { left, right, .. } = &rule.head else { return true };
        let stretch =
            |(part, number): (&Body, _)| part.map(&mut |set| Pattern::Leaf((set.clone(), Purpose::Stretch(number))));
        let handle = Pattern::Sequence([left, &rule.body, right].into_iter().zip(0..).map(stretch).collect_vec());
        rule.operator.is_none() && two_readings(&handle).is_none()
    };
    grammar.rules.iter().all(|rule| rule.body.size(&|_| 1) < STATES && is_clear(rule))
}

fn has_lookahead<L>(pattern: &Pattern<L>) -> bool {
    match pattern {
        Pattern::Leaf(_) => false,
        Pattern::Mark(mark) => matches!(mark, Mark::Lookahead(_)),
        Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter().any(has_lookahead),
        Pattern::Repeat(repeat) => repeat.separator.iter().chain([&repeat.item]).any(has_lookahead),
    }
}
