//! The levels of `#[operators]` that the resolver has to keep to.

use crate::SymbolId;
use crate::grammar::{Associativity, Grammar, Rule};
use crate::pilot::Pilot;
use crate::ranks::{Rank, has_at_an_edge, ranks};
use crate::util::{Arrange, CollectVec, Set};
use bistack_formats::table::{Family, Operator};

pub struct Operators {
    /// For each symbol.
    pub families: Vec<Family>,
    /// For each rule.
    pub of_rules: Vec<Option<Operator>>,
    /// The same, but only where a fork could break the levels.
    pub checked: Vec<Option<Operator>>,
}

impl Operators {
    pub fn new(pilot: &Pilot, grammar: &Grammar) -> Self {
        let ranks = ranks(grammar);
        let families = families(grammar, &ranks);

        // Where none of a rule's operators ends in a fork, the table keeps to its levels by itself.
        let mut forking = Set::default();
        for state in &pilot.states {
            let reductions = state.reductions.iter().filter(|reduce| reduce.on.intersects(&state.forked));
            forking.extend(reductions.filter_map(|reduce| ranks[reduce.by.rule?.index()]).map(|rank| rank.operand));
        }
        // The order of choices goes by the operators too.
        let is_ordered = grammar.is_ordered();
        let mut kept = Vec::new();
        for (rule, rank) in grammar.rules.iter().zip(ranks) {
            let mut has_own_rule = false;
            rule.body.for_each_leaf(&mut |set| has_own_rule |= set.iter().any(|one| families[one.index()].is_operator));
            let is_own_rule = has_own_rule && rule.body.fixed_length() == Some(1);
            let is_operator = |rank: &Rank| is_own_rule || has_at_an_edge(grammar, &rule.body, rank.operand);
            kept.push(rank.filter(is_operator));
        }

        let mut levels = kept.iter().flatten().map(|rank| rank.precedence.level).collect_vec();
        levels.arrange();
        levels.dedup();
        let operator = |rank: Rank| {
            let Rank { precedence, operand, run, is_shared, is_suffix, .. } = rank;
            // A run is no left operand of itself. It can be one of another alternative of its level.
            let is_beside = |(other, rule): (&Option<Rank>, &Rule)| {
                other.is_some_and(|other| {
                    (other.operand, other.precedence.level) == (operand, precedence.level)
                        && other.run != run
                        && rule.body.fixed_length() != Some(1)
                })
            };
            let is_lone_run = run.is_some() && !kept.iter().zip(&grammar.rules).any(is_beside);
            Operator {
                level: levels.partition_point(|&level| level < precedence.level) as u16 + 1,
                groups_left: precedence.associativity == Associativity::Left && !is_lone_run,
                groups_right: precedence.associativity == Associativity::Right,
                is_run: run.is_some(),
                is_shared,
                is_suffix,
            }
        };
        let is_checked = |rank: &Rank| is_ordered || forking.contains(&rank.operand);
        Operators {
            of_rules: kept.iter().map(|rank| rank.map(operator)).collect_vec(),
            checked: kept.iter().map(|rank| rank.filter(is_checked).map(operator)).collect_vec(),
            families,
        }
    }
}

fn families(grammar: &Grammar, ranks: &[Option<Rank>]) -> Vec<Family> {
    let itself = |index| Family { operand: grammar.original(SymbolId::new(index)), is_operator: false };
    let mut families = (0..grammar.symbols).map(itself).collect_vec();
    for (rule, rank) in grammar.rules.iter().zip(ranks) {
        if let (Some(head), Some(rank)) = (rule.head.symbol(), rank) {
            families[head.index()] =
                Family { operand: rank.operand, is_operator: grammar.original(head) != rank.operand };
        }
    }
    families
}
