//! Which rules `#[operators]` ranks, and how.
//!
//! In `e <- e "+" e | product | e ("<" e)+ | N; product <- e "*" e`, each of the first three alternatives is an operator. The
//! second has a *rule of its own*, which takes its level. The third is a *run*: `a < b < c` is one node.
//! `fork(ordered)` reads operators as ANTLR does, which knows neither.

use crate::grammar::{Associativity, Body, Grammar, Head, Precedence, Rule};
use crate::pattern::Pattern;
use crate::util::{CollectVec, Map, PushAll};
use crate::{RuleId, SymbolId};
use bistack_formats::table::Order;

/// What the levels say of one rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rank {
    /// Its level, and how it groups.
    pub precedence: Precedence,
    /// The rule that has `#[operators]`, as it is written. Its matches are the operands.
    pub operand: SymbolId,
    /// The alternative of that rule which gives the level.
    pub alternative: RuleId,
    /// If it is a run, the first of its copies.
    pub run: Option<RuleId>,
    /// Whether it belongs to a rule of its own that is used elsewhere too. The levels do not hold there.
    pub is_shared: bool,
    /// Whether an operand at its end is left unranked. Under `fork(ordered)` it is, unless the rule always ends so.
    pub is_suffix: bool,
}

/// The rank of each rule that has one.
pub fn ranks(grammar: &Grammar) -> Vec<Option<Rank>> {
    let mut ranks: Vec<Option<Rank>> = vec![None; grammar.rules.len()];
    if grammar.rules.iter().all(|rule| rule.operator.is_none()) {
        return ranks;
    }

    let own_rules = rules_of_their_own(grammar);
    for (id, rule) in grammar.numbered_rules() {
        let Some(head) = written_head(grammar, rule) else { continue };
        let Some(mut rank) = rank_as_alternative(grammar, id).or_else(|| own_rules.get(&head).copied()) else {
            continue;
        };
        let is_operand = |symbol| grammar.original(symbol) == rank.operand;
        if rule.order() == Order::Choices {
            let parts = Pattern::flattened(&[&rule.body]);
            let last = parts.into_iter().rfind(|part| !matches!(part, Pattern::Mark(_)));
            rank.is_suffix = !matches!(last, Some(Pattern::Leaf(set)) if set.iter().copied().all(is_operand));
        } else if is_run(&rule.body, &is_operand) {
            // The copies for the variants of a head stand together.
            let earlier = id.index().checked_sub(1).filter(|&earlier| {
                let earlier = &grammar.rules[earlier];
                earlier.head != rule.head && written_head(grammar, earlier) == Some(head) && earlier.body == rule.body
            });
            rank.run = earlier.and_then(|earlier| ranks[earlier]?.run).or(Some(id));
            rank.precedence.associativity = Associativity::Left;
        }
        ranks[id.index()] = Some(rank);
    }
    ranks
}

/// Whether `body` can begin with `operand`, or end with it.
pub fn has_at_an_edge(grammar: &Grammar, body: &Body, operand: SymbolId) -> bool {
    grammar.has_at_edge(body, operand, false) || grammar.has_at_edge(body, operand, true)
}

fn written_head(grammar: &Grammar, rule: &Rule) -> Option<SymbolId> {
    if let Head::Plain(head) = rule.head { Some(grammar.original(head)) } else { None }
}

fn rank_as_alternative(grammar: &Grammar, id: RuleId) -> Option<Rank> {
    let rule = grammar.rule(id);
    let precedence = rule.operator?;
    Some(Rank {
        precedence,
        operand: written_head(grammar, rule)?,
        alternative: id,
        run: None,
        is_shared: false,
        is_suffix: false,
    })
}

/// The rules that are a whole alternative under `#[operators]`, and begin or end with its head.
///
/// One that is such an alternative on two levels, or has levels or contexts itself, is not among them.
fn rules_of_their_own(grammar: &Grammar) -> Map<SymbolId, Rank> {
    let mut claims: Map<SymbolId, Option<Rank>> = Map::default();
    let mut is_used_elsewhere = vec![false; grammar.symbols];
    grammar.entries.iter().for_each(|entry| is_used_elsewhere[entry.index()] = true);
    for (id, rule) in grammar.numbered_rules() {
        let can_claim = rule.body.fixed_length() == Some(1) && rule.order() != Order::Choices;
        let rank = if can_claim { rank_as_alternative(grammar, id) } else { None };
        rule.handle().for_each_leaf(&mut |set| {
            for symbol in set.iter().filter(|&&symbol| !grammar.is_terminal(symbol)).map(|&one| grammar.original(one)) {
                let Some(rank) = rank else {
                    is_used_elsewhere[symbol.index()] = true;
                    continue;
                };
                let claim = claims.entry(symbol).or_insert(Some(rank));
                claim.take_if(|known| (known.operand, known.precedence) != (rank.operand, rank.precedence));
            }
        });
    }

    for rule in grammar.rules.iter().filter(|rule| rule.operator.is_some() || !matches!(rule.head, Head::Plain(_))) {
        claims.extend(rule.head.symbol().map(|head| (grammar.original(head), None)));
    }

    let mut found = Map::default();
    for rule in &grammar.rules {
        let Some(head) = written_head(grammar, rule) else { continue };
        if let Some(&Some(rank)) = claims.get(&head)
            && has_at_an_edge(grammar, &rule.body, rank.operand)
        {
            found.insert(head, Rank { is_shared: is_used_elsewhere[head.index()], ..rank });
        }
    }
    found
}

/// Whether `body` is an operand and then rounds that each end with one, as `e ("*" e)+` and `e "*" e ++ "*"` are.
fn is_run(body: &Body, is_operand: &dyn Fn(SymbolId) -> bool) -> bool {
    let mut parts = Pattern::flattened(&[body]);
    let Some(Pattern::Repeat(repeat)) = parts.pop() else { return false };
    if repeat.max.is_some() || repeat.min > 1 || repeat.min == 0 && repeat.separator.is_some() {
        return false;
    }
    if repeat.min == 1 {
        parts.push_all(Pattern::flattened(&[&repeat.item]));
    }

    let round = Pattern::flattened(&repeat.separator.iter().chain([&repeat.item]).collect_vec());
    let [first @ Pattern::Leaf(_), first_round @ ..] = &parts[..] else { return false };
    (first_round.is_empty() || first_round == round)
        && has_one_last_operand(&[first], is_operand)
        && has_one_last_operand(&round, is_operand)
}

/// Whether each match of `parts` in a row ends with an operand, and holds no other.
fn has_one_last_operand(parts: &[&Body], is_operand: &dyn Fn(SymbolId) -> bool) -> bool {
    let Some((last, earlier)) = parts.split_last() else { return false };
    let mut has_other = false;
    for part in earlier {
        part.for_each_leaf(&mut |set| has_other |= set.iter().any(|&symbol| is_operand(symbol)));
    }
    !has_other
        && match last {
            Pattern::Leaf(set) => set.iter().all(|&symbol| is_operand(symbol)),
            Pattern::Choice(branches) => {
                branches.iter().all(|branch| has_one_last_operand(&Pattern::flattened(&[branch]), is_operand))
            }
            _ => false,
        }
}
