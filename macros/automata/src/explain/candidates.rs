//! The changes that may remove the conflicts of one cause. Whether they do, and do no harm, is for `mend` to find out.

use super::follow::{Follow, Stack};
use super::{Fix, Follower};
use crate::grammar::{Associativity, Grammar, Head};
use crate::net::ItemId;
use crate::pilot::{Conflict, ConflictKind, Pilot};
use crate::util::{CollectVec, Set, SortedSet};
use crate::{RuleId, SymbolId};

/// The most tokens in a right context or a lookahead that is offered.
const TOKENS: usize = 14;

pub struct Candidates<'c> {
    pub grammar: &'c Grammar,
    pub pilot: &'c Pilot,
    pub inlined_with: &'c dyn Fn(SymbolId) -> Vec<SymbolId>,
    /// Those of the cause.
    pub conflicts: &'c [&'c Conflict],
    pub rules: &'c [RuleId],
}

fn size(followers: &[Follower]) -> usize {
    followers.iter().map(|follower| 1 + size(&follower.1)).sum()
}

impl Candidates<'_> {
    /// The alternatives that end in the conflicts, with their items.
    fn reductions(&self) -> SortedSet<(RuleId, ItemId)> {
        let mut all = SortedSet::default();
        for conflict in self.conflicts {
            let (ConflictKind::ShiftReduce { reductions } | ConflictKind::ReduceReduce { reductions }) = &conflict.kind
            else {
                continue;
            };
            let items = &self.pilot.core(conflict.state).items;
            let reductions = reductions.iter().map(|&index| &self.pilot[conflict.state].reductions[index]);
            all.extend(reductions.filter_map(|reduce| Some((reduce.by.rule?, items[reduce.place]))));
        }
        all
    }

    /// The head of `rule`, if that is plain and has no variants. A change to it is then one to what the user wrote.
    fn written_head(&self, rule: RuleId) -> Option<SymbolId> {
        let Head::Plain(head) = self.grammar.rule(rule).head else { return None };
        self.grammar.variant(head).is_none().then_some(head)
    }

    /// The lookaheads of the conflicts, if each is between a shift and reductions.
    fn shifted_tokens(&self) -> Option<SortedSet<SymbolId>> {
        let is_shift = |conflict: &Conflict| matches!(conflict.kind, ConflictKind::ShiftReduce { .. });
        self.conflicts.iter().map(|conflict| is_shift(conflict).then_some(conflict.lookahead)).collect()
    }

    /// The rule whose operators are all that end in the conflicts, each with a right operand.
    pub fn operator_rule(&self) -> Option<SymbolId> {
        let mut operands = self.reductions().into_iter().map(|(rule, _)| self.right_operand(rule));
        let first = operands.next()??;
        operands.all(|operand| operand == Some(first)).then_some(first)
    }

    /// The rule that `rule` ends with, if it is an alternative of that, or its head is a whole one.
    fn right_operand(&self, rule: RuleId) -> Option<SymbolId> {
        let head = self.written_head(rule)?;
        let body = &self.grammar.rule(rule).body;
        let callers = self.grammar.numbered_rules().filter(|(_, caller)| {
            caller.body.fixed_length() == Some(1) && self.grammar.has_at_edge(&caller.body, head, true)
        });
        let mut candidates = std::iter::once(head).chain(callers.filter_map(|(id, _)| self.written_head(id)));
        candidates.find(|&operand| self.grammar.has_at_edge(body, operand, true))
    }

    /// Whether an alternative that ends in the conflicts also begins with `operand`.
    pub fn has_binary_operator(&self, operand: SymbolId) -> bool {
        self.reductions()
            .iter()
            .any(|&(rule, _)| self.grammar.has_at_edge(&self.grammar.rule(rule).body, operand, false))
    }

    /// A line for the contested tokens, and for those that give the ending alternatives their precedence.
    pub fn precedence(&self, associativity: Associativity) -> Option<Fix> {
        let mut tokens = self.shifted_tokens()?;
        let mut marked = Vec::new();
        for (rule, item) in self.reductions() {
            let has_precedence = self.pilot.net[item].finals.iter().any(|by| by.precedence.is_some());
            if !has_precedence && !self.add_last_tokens(item, &mut tokens) {
                self.written_head(rule)?;
                marked.push(rule);
            }
        }
        marked.dedup();

        let is_new = |token: &SymbolId| {
            (SymbolId::BUILT_IN..self.grammar.terminals).contains(&token.index())
                && self.grammar.precedence_of(*token).is_none()
        };
        let tokens = tokens.into_iter().filter(is_new).collect_vec();
        (!tokens.is_empty()).then_some(Fix::Precedence { associativity, tokens, marked })
    }

    /// Adds the last terminal of each handle that ends in `end`, and tells whether every such handle has one.
    fn add_last_tokens(&self, end: ItemId, tokens: &mut SortedSet<SymbolId>) -> bool {
        let net = &self.pilot.net;
        let machine = net.numbered_items().filter(|(_, item)| item.machine == net[end].machine).collect_vec();
        let mut seen = Set::default();
        let mut work = vec![end];
        while let Some(to) = work.pop() {
            if !seen.insert(to) {
                continue;
            }
            for (from, item) in &machine {
                for &(symbol, _) in item.arcs.iter().filter(|arc| arc.1 == to) {
                    if self.grammar.is_terminal(symbol) {
                        tokens.insert(symbol);
                    } else {
                        work.push(*from);
                    }
                }
            }
        }
        !seen.contains(&net[net[end].machine].initial)
    }

    /// A lookahead against the contested tokens, if one alternative ends in the conflicts, and ends nowhere else.
    pub fn not_before(&self) -> Option<Fix> {
        let tokens = Vec::from_iter(self.shifted_tokens()?);
        let [(rule, _)] = Vec::from_iter(self.reductions())[..] else { return None };
        self.written_head(rule)?;

        let finals = self.pilot.net.items.iter().flat_map(|item| &item.finals);
        let ends_once = finals.filter(|by| by.rule == Some(rule)).count() == 1;
        (ends_once && tokens.len() <= TOKENS).then_some(Fix::NotBefore { rule, tokens })
    }

    /// Each head that ends in the conflicts, and then all together.
    pub fn inlinings(&self) -> Vec<Fix> {
        let heads: SortedSet<_> =
            self.reductions().into_iter().filter_map(|(rule, _)| self.grammar.rule(rule).head.symbol()).collect();
        let mut groups = heads.into_iter().map(self.inlined_with).collect_vec();
        if groups.len() > 1 {
            groups = [groups.concat()].into_iter().chain(groups).rev().collect_vec();
        }
        groups.into_iter().filter(|symbols| self.can_inline(symbols)).map(Fix::Inline).collect_vec()
    }

    /// The rules that begin with a contested token which has a precedence.
    pub fn hidden_operators(&self) -> Option<Fix> {
        let is_operator = |token: &SymbolId| {
            self.grammar.precedence_of(*token).is_some()
                && self.conflicts.iter().any(|conflict| conflict.lookahead == *token)
        };
        let mut heads = SortedSet::default();
        for rule in self.rules.iter().map(|&rule| self.grammar.rule(rule)) {
            rule.body.for_each_outer_leaf(false, &mut |set| {
                heads.extend(rule.head.symbol().filter(|_| set.iter().any(is_operator)))
            });
        }
        let symbols = heads.into_iter().flat_map(self.inlined_with).collect_vec();
        self.can_inline(&symbols).then_some(Fix::Inline(symbols))
    }

    fn can_inline(&self, symbols: &[SymbolId]) -> bool {
        let mut is_stuck = symbols.is_empty() || self.grammar.entries.iter().any(|entry| symbols.contains(entry));
        for rule in &self.grammar.rules {
            let mut note = |set: &Vec<SymbolId>| is_stuck |= set.iter().any(|member| symbols.contains(member));
            match rule.head {
                Head::Plain(head) if symbols.contains(&head) => {
                    rule.body.for_each_leaf(&mut note);
                    is_stuck |= rule.prefer.is_some() || rule.operator.is_some();
                }
                Head::Plain(_) => {}
                _ => rule.head.pattern().for_each_leaf(&mut note),
            }
        }
        !is_stuck
    }

    /// All that can follow each alternative that ends, `depth` tokens far where the first is in conflict.
    pub fn contexts(&self, depth: usize) -> Option<Fix> {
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
            Some(follow.next(stacks)?).filter(|next| next.len() <= TOKENS)?.into_iter().map(follower).collect()
        }
        let follow = self.grammar.is_context_free().then(|| Follow::new(&self.pilot.net, self.grammar.terminals))?;
        let is_contested = |token| self.conflicts.iter().any(|conflict| conflict.lookahead == token);
        let rules: SortedSet<_> = self.reductions().into_iter().map(|(rule, _)| rule).collect();
        let context = |rule: RuleId| {
            let followers = followers(&follow, follow.start(self.written_head(rule)?), depth, &is_contested)?;
            (size(&followers) <= TOKENS).then_some((rule, followers))
        };
        rules.iter().copied().map(context).collect_all().filter(|_| (1..=3).contains(&rules.len())).map(Fix::Contexts)
    }
}
