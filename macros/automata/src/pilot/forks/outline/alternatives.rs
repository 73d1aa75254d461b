//! One alternative as the predictor reads it.

use super::super::recursion::Recursion;
use super::Obstacle;
use crate::SymbolId;
use crate::grammar::{Body, Grammar, Rule, SymbolSet};
use crate::pattern::{Mark, Pattern};
use crate::shape::{self, Leaf, add_ranges};
use crate::util::CollectVec;
use bistack_formats::table::{Lists, Operator, Order, OutlineRule, Shape, ShapeNode};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Primary,
    /// It begins with its own head.
    Round,
    Opaque(Obstacle),
}

pub struct Alternative {
    pub rule: OutlineRule,
    pub kind: Kind,
    pub nodes: Vec<ShapeNode>,
}

pub struct Shaper<'s> {
    pub grammar: &'s Grammar,
    pub recursion: &'s Recursion,
    /// For each lookahead, the symbols that it allows.
    pub lookaheads: Vec<SymbolSet>,
}

impl Shaper<'_> {
    /// The rule of an entry that takes one of `variants`.
    pub fn of_entry(&self, variants: SymbolSet, lists: &mut Lists) -> Alternative {
        let body = Pattern::Sequence(vec![Pattern::Leaf(variants), Pattern::Leaf(vec![SymbolId::EOI])]);
        self.primary(SymbolId::EOI, &body, lists)
    }

    /// Those of the grammar, whose rules have these `operators`.
    pub fn of_rules(&self, operators: &[Option<Operator>], lists: &mut Lists) -> Vec<Alternative> {
        self.grammar
            .rules
            .iter()
            .zip(operators)
            .map(|(rule, &operator)| self.of_rule(rule, operator, lists))
            .collect_vec()
    }

    fn of_rule(&self, rule: &Rule, operator: Option<Operator>, lists: &mut Lists) -> Alternative {
        let head = rule.head.symbol().unwrap_or_default();
        let guarded = self
            .grammar
            .variant(head)
            .map(|variant| Pattern::Sequence(vec![Pattern::Mark(Mark::Lookahead(variant.first)), rule.body.clone()]));
        let mut alternative = self.primary(head, guarded.as_ref().unwrap_or(&rule.body), lists);

        let itself = add_ranges(&[head], lists);
        let begins_plainly =
            !self.recursion.can_begin_with(&rule.body, head) || self.make_round(&mut alternative, operator, itself);
        let has_plain_levels =
            operator.is_none_or(|operator| self.add_levels(&mut alternative, rule, operator, itself));
        if !has_plain_levels {
            alternative.kind = Kind::Opaque(Obstacle::Operator);
        } else if !begins_plainly || self.recursion.is_indirect[head.index()] {
            alternative.kind = Kind::Opaque(Obstacle::LeftRecursion);
        } else if self.recursion.has_hollow_round(&rule.body) {
            // A reading has no empty round, and the predictor does not know which frames are empty.
            alternative.kind = Kind::Opaque(Obstacle::EmptyRound);
        }
        alternative
    }

    /// False unless the first symbol of `alternative` is always its head, which `itself` lists.
    fn make_round(&self, alternative: &mut Alternative, operator: Option<Operator>, itself: usize) -> bool {
        let ShapeNode::Symbol { ranges, next } = alternative.nodes[alternative.rule.start] else { return false };
        alternative.kind = Kind::Round;
        alternative.rule.start = next;
        // Without levels, the order of choices counts the rounds before it looks into the first operand.
        let has_order_of_rounds =
            operator.is_some() || !self.grammar.is_ordered() || self.has_only_rounds_to_choose(alternative.rule.head);
        ranges == itself && has_order_of_rounds
    }

    /// Whether `head` is one string of tokens and then rounds of another, as `word <- word Letter | Letter` is.
    fn has_only_rounds_to_choose(&self, head: SymbolId) -> bool {
        let rules = self.grammar.rules.iter().filter(|rule| rule.head.symbol() == Some(head)).collect_vec();
        let mut nonterminals = 0;
        for rule in &rules {
            rule.body.for_each_leaf(&mut |set| {
                nonterminals += set.iter().filter(|&&symbol| !self.grammar.is_terminal(symbol)).count()
            });
        }
        rules.len() == 2 && nonterminals == 1 && rules.iter().all(|rule| rule.body.fixed_length().is_some())
    }

    fn primary(&self, head: SymbolId, body: &Body, lists: &mut Lists) -> Alternative {
        let order = if self.grammar.is_ordered() { Order::Choices } else { Order::Lengths };
        let leaves = body.map(&mut |symbols| Pattern::Leaf(Leaf { ranges: add_ranges(symbols, lists), label: None }));
        let nodes = shape::nodes(&leaves, order, Some(&self.lookaheads), lists);
        let shape = Shape::write(&nodes, lists);
        let rule = OutlineRule { shape, start: nodes.len() - 1, head, ..OutlineRule::default() };
        Alternative { rule, kind: Kind::Primary, nodes }
    }

    /// False unless the `operator` groups, and has either no right operand or one that always ends it. `itself` lists its head.
    fn add_levels(&self, alternative: &mut Alternative, rule: &Rule, operator: Operator, itself: usize) -> bool {
        let head = alternative.rule.head;
        alternative.rule.level = operator.level;
        if rule.operator.is_none() || operator.is_run || operator.is_nonassoc() {
            return false;
        } else if operator.is_suffix || !self.grammar.has_at_edge(&rule.body, head, true) {
            return self.grammar.has_at_edge(&rule.body, head, false) || operator.is_suffix;
        }

        // A shape is built from its end, so the last symbol of its pattern comes first.
        let parts = Pattern::flattened(&[&rule.body])
            .into_iter()
            .filter(|part| !matches!(part, Pattern::Mark(_)))
            .collect_vec();
        let is_symbol = |node: &ShapeNode| matches!(node, ShapeNode::Symbol { .. });
        let Some(last) = alternative.nodes.iter().position(is_symbol) else { return false };
        alternative.rule.operand_node = last;
        alternative.rule.operand_level = operator.level + u16::from(!operator.groups_right);
        matches!(parts[..], [_, .., Pattern::Leaf(_)])
            && matches!(alternative.nodes[last], ShapeNode::Symbol { ranges, .. } if ranges == itself)
    }
}
