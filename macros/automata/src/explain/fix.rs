//! Changes that remove a conflict. Each is checked by building the table again.

use super::follow::{Follow, Stack};
use super::{Cause, Example, culprits};
use crate::grammar::{ActionId, Associativity, Body, Grammar, Head, Method, Precedence};
use crate::pattern::{Mark, Pattern};
use crate::pilot::{ConflictKind, Pilot};
use crate::util::Set;
use crate::{RuleId, SymbolId};
use std::collections::BTreeSet;

/// How many states all rebuilt tables may have together, and how many are built however large they are.
const STATES: usize = 12_000;
const REBUILDS: usize = 2;
/// The most tokens in a right context that is offered, and how far it looks.
const CONTEXT_SIZE: usize = 14;
const CONTEXT_DEPTH: usize = 3;

/// A change to a grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fix {
    /// Use the default method.
    Method,
    /// Add a last line of precedence, and give the `marked` alternatives that of its first token.
    Precedence {
        /// How the line groups.
        associativity: Associativity,
        /// Its members.
        tokens: Vec<SymbolId>,
        /// The alternatives that have no token to take it from.
        marked: Vec<RuleId>,
    },
    /// Inline these rules.
    Inline(Vec<SymbolId>),
    /// Give each of these alternatives a right context, which is one of its followers.
    Contexts(Vec<(RuleId, Vec<Follower>)>),
}

/// A terminal, and then one of some followers, if there are any.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Follower(pub SymbolId, pub Vec<Follower>);

pub(super) struct Mender<'m> {
    grammar: &'m Grammar,
    pilot: &'m Pilot,
    inlined_with: &'m dyn Fn(SymbolId) -> Vec<SymbolId>,
    rebuilds: usize,
}

impl Fix {
    /// `grammar` with this change. Its rules keep their numbers.
    pub fn apply(&self, grammar: &Grammar) -> Grammar {
        let mut changed = grammar.clone();
        match self {
            Fix::Method => changed.method = Method::Minimal,
            Fix::Precedence { associativity, tokens, marked } => {
                // Levels that only tags have are not in the grammar, so this one is after all there can be.
                let precedence = Precedence { level: u16::MAX, associativity: *associativity };
                changed.precedence.resize(grammar.terminals, None);
                tokens.iter().for_each(|token| changed.precedence[token.index()] = Some(precedence));
                for rule in marked {
                    let body = &mut changed.rules[rule.index()].body;
                    *body = Pattern::Sequence(vec![body.clone(), Pattern::Mark(Mark::Precedence(precedence))]);
                }
            }
            Fix::Inline(symbols) => symbols.iter().for_each(|&symbol| inline(&mut changed, symbol)),
            Fix::Contexts(contexts) => {
                for (rule, followers) in contexts {
                    let head = &mut changed.rules[rule.index()].head;
                    *head = Head::Context {
                        left: Pattern::EMPTY,
                        symbol: head.symbol().unwrap_or_default(),
                        right: pattern(followers),
                    };
                }
            }
        }
        changed
    }
}

fn pattern(followers: &[Follower]) -> Body {
    let branch = |Follower(first, rest): &Follower| Pattern::Sequence(vec![Pattern::Leaf(vec![*first]), pattern(rest)]);
    if followers.is_empty() { Pattern::EMPTY } else { Pattern::Choice(followers.iter().map(branch).collect()) }
}

fn size(followers: &[Follower]) -> usize {
    followers.iter().map(|follower| 1 + size(&follower.1)).sum()
}

/// Writes out `symbol` at each use. Its own rules stay, and nothing reaches them.
fn inline(grammar: &mut Grammar, symbol: SymbolId) {
    let bodies: Vec<_> =
        grammar.rules.iter().filter(|rule| rule.head == Head::Plain(symbol)).map(|rule| rule.body.clone()).collect();
    let count = grammar.rules.len();
    for (index, rule) in grammar.rules.iter_mut().enumerate() {
        let body = rule.body.map(&mut |set| {
            let others: Vec<_> = set.iter().copied().filter(|&own| own != symbol).collect();
            let inlined = bodies.iter().filter(|_| others.len() < set.len()).cloned();
            let mut branches: Vec<_> =
                inlined.chain((!others.is_empty()).then(|| Pattern::Leaf(others.clone()))).collect();
            if branches.len() == 1 { branches.remove(0) } else { Pattern::Choice(branches) }
        });
        if body != rule.body {
            (rule.body, rule.action) = (body, ActionId::new(count + index));
        }
    }
}

impl<'m> Mender<'m> {
    pub fn new(grammar: &'m Grammar, pilot: &'m Pilot, inlined_with: &'m dyn Fn(SymbolId) -> Vec<SymbolId>) -> Self {
        Mender { grammar, pilot, inlined_with, rebuilds: (STATES / pilot.states.len().max(200)).max(REBUILDS) }
    }

    pub fn mend(&mut self, cause: &Cause) -> Option<Fix> {
        let mut fixes = Vec::from_iter(
            matches!(self.grammar.method, Method::Lalr | Method::Slr | Method::Trie).then_some(Fix::Method),
        );
        // Precedence throws derivations away, which loses sentences unless they have others.
        if matches!(cause.example, Some(Example::Ambiguous(_))) {
            fixes.extend(self.precedence(cause));
            // An operator in a rule of its own hides the precedence that it already has.
            fixes.extend(self.hidden_operators(cause));
        } else {
            fixes.extend(self.inlinings(cause));
            fixes.extend((2..=CONTEXT_DEPTH).filter_map(|depth| self.contexts(cause, depth)));
        }
        fixes.dedup();
        fixes.into_iter().find(|fix| self.holds(fix, cause))
    }

    /// Whether every conflict that is left after `fix` was there before, and has another cause.
    fn holds(&mut self, fix: &Fix, cause: &Cause) -> bool {
        let Some(left) = self.rebuilds.checked_sub(1) else { return false };
        self.rebuilds = left;
        let changed = fix.apply(self.grammar);
        let is_own = |rule: &RuleId| cause.rules.binary_search(rule).is_ok();
        let others: Set<_> = self
            .pilot
            .conflicts
            .iter()
            .flat_map(|own| culprits(self.pilot, own))
            .filter(|rule| !is_own(rule))
            .collect();
        let is_small = changed.rules.iter().all(|rule| rule.body.size(&|_| 1) < STATES);
        is_small
            && Pilot::new(&changed).is_ok_and(|pilot| {
                pilot
                    .conflicts
                    .iter()
                    .all(|conflict| culprits(&pilot, conflict).iter().all(|rule| others.contains(rule)))
            })
    }

    /// The alternatives that end in the conflicts of `cause`, with their items.
    fn reductions(&self, cause: &Cause) -> BTreeSet<(RuleId, crate::net::ItemId)> {
        let of = |conflict: &&crate::pilot::Conflict| {
            let items = &self.pilot.core(conflict.state).items;
            let reducing = super::choices(self.pilot, conflict).into_iter().filter(|choice| choice.reduces);
            reducing.filter_map(|choice| Some((choice.rule?, items[choice.place])))
        };
        cause.conflicts.iter().flat_map(of).collect()
    }

    fn precedence(&self, cause: &Cause) -> Option<Fix> {
        let (grammar, net) = (self.grammar, &self.pilot.net);
        let is_shift = |conflict: &&crate::pilot::Conflict| matches!(conflict.kind, ConflictKind::ShiftReduce { .. });
        let mut tokens: BTreeSet<_> =
            cause.conflicts.iter().map(|own| is_shift(own).then_some(own.lookahead)).collect::<Option<_>>()?;
        let (mut marked, mut is_binary) = (Vec::new(), false);
        for (rule, item) in self.reductions(cause) {
            let (mut work, mut seen) = (vec![item], Set::default());
            let machine = || net.numbered_items().filter(|(_, own)| own.machine == net[item].machine);
            while let Some(item) = work.pop().filter(|_| net[item].finals.iter().all(|own| own.precedence.is_none())) {
                marked.extend((net[item].depth == Some(0)).then_some(rule));
                for (from, &(symbol, _)) in machine()
                    .flat_map(|(from, own)| own.arcs.iter().filter(|arc| arc.1 == item).map(move |arc| (from, arc)))
                {
                    if grammar.is_terminal(symbol) {
                        _ = tokens.insert(symbol)
                    } else {
                        work.extend(seen.insert(from).then_some(from))
                    }
                }
            }
            let is_head =
                |set: &Vec<SymbolId>| grammar.rule(rule).head.symbol().is_some_and(|head| set.contains(&head));
            grammar.rule(rule).body.for_each_outer_leaf(false, &mut |set| is_binary |= is_head(set));
        }
        let is_new = |token: &SymbolId| {
            token.index() >= SymbolId::BUILT_IN
                && grammar.is_terminal(*token)
                && grammar.precedence_of(*token).is_none()
        };
        let tokens: Vec<_> = tokens.into_iter().filter(is_new).collect();
        marked.dedup();
        let associativity = if is_binary { Associativity::Left } else { Associativity::Right };
        (!tokens.is_empty()).then_some(Fix::Precedence { associativity, tokens, marked })
    }

    /// Each head that ends in the conflicts, and then all together.
    fn inlinings(&self, cause: &Cause) -> Vec<Fix> {
        let heads: BTreeSet<_> =
            self.reductions(cause).into_iter().filter_map(|(rule, _)| self.grammar.rule(rule).head.symbol()).collect();
        let mut groups: Vec<_> = heads.into_iter().map(self.inlined_with).collect();
        if groups.len() > 1 {
            groups = [groups.concat()].into_iter().chain(groups).rev().collect();
        }
        groups.into_iter().filter(|symbols| self.can_inline(symbols)).map(Fix::Inline).collect()
    }

    /// The rules that begin with a contested token which has a precedence.
    fn hidden_operators(&self, cause: &Cause) -> Option<Fix> {
        let is_operator = |token: &SymbolId| {
            self.grammar.precedence_of(*token).is_some() && cause.conflicts.iter().any(|own| own.lookahead == *token)
        };
        let mut heads = BTreeSet::new();
        for rule in cause.rules.iter().map(|&rule| self.grammar.rule(rule)) {
            rule.body.for_each_outer_leaf(false, &mut |set| {
                heads.extend(rule.head.symbol().filter(|_| set.iter().any(is_operator)))
            });
        }
        let symbols: Vec<_> = heads.into_iter().flat_map(self.inlined_with).collect();
        self.can_inline(&symbols).then_some(Fix::Inline(symbols))
    }

    fn can_inline(&self, symbols: &[SymbolId]) -> bool {
        let mut is_stuck = symbols.is_empty() || self.grammar.entries.iter().any(|entry| symbols.contains(entry));
        for rule in &self.grammar.rules {
            let mut note = |set: &Vec<SymbolId>| is_stuck |= set.iter().any(|own| symbols.contains(own));
            match rule.head {
                Head::Plain(head) if symbols.contains(&head) => rule.body.for_each_leaf(&mut note),
                Head::Plain(_) => {}
                _ => rule.head.pattern().for_each_leaf(&mut note),
            }
        }
        !is_stuck
    }

    /// All that can follow each alternative that ends, `depth` tokens far where the first is in conflict.
    fn contexts(&self, cause: &Cause, depth: usize) -> Option<Fix> {
        fn followers(
            follow: &Follow,
            stacks: Vec<Stack>,
            depth: usize,
            goes_on: &dyn Fn(SymbolId) -> bool,
        ) -> Option<Vec<Follower>> {
            let follower = |(token, stacks)| match depth > 1 && token != SymbolId::EOI && goes_on(token) {
                true => Some(Follower(token, followers(follow, stacks, depth - 1, &|_| true)?)),
                false => Some(Follower(token, Vec::new())),
            };
            Some(follow.next(stacks)?).filter(|next| next.len() <= CONTEXT_SIZE)?.into_iter().map(follower).collect()
        }
        let follow = self.grammar.is_context_free().then(|| Follow::new(&self.pilot.net, self.grammar.terminals))?;
        let is_contested = |token| cause.conflicts.iter().any(|conflict| conflict.lookahead == token);
        let rules: BTreeSet<_> = self.reductions(cause).into_iter().map(|(rule, _)| rule).collect();
        let context = |rule: RuleId| {
            let followers =
                followers(&follow, follow.start(self.grammar.rule(rule).head.symbol()?), depth, &is_contested)?;
            (size(&followers) <= CONTEXT_SIZE).then_some((rule, followers))
        };
        rules
            .iter()
            .copied()
            .map(context)
            .collect::<Option<_>>()
            .filter(|_| (1..=3).contains(&rules.len()))
            .map(Fix::Contexts)
    }
}
