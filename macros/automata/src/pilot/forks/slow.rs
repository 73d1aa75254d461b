//! The chains of operators that take cubic time, as nothing ranks their readings before they end.

use super::Obstacle;
use crate::grammar::Grammar;
use crate::pilot::Pilot;
use crate::ranks::ranks;
use crate::util::{Arrange, BitSet, CollectVec, PushAll};
use crate::{RuleId, SymbolId};

/// An alternative that makes such chains.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SlowChain {
    /// It has an operand on each side and no level, and the predictor does not follow it.
    Unranked(RuleId),
    /// Under `fork(ordered)`, its middle operand ends at this token, which is an operator too.
    MiddleOperand(RuleId, SymbolId),
}

impl Pilot {
    /// Those that show in how the rules are written.
    pub fn slow_chains(&self, grammar: &Grammar) -> Vec<SlowChain> {
        let mut found = self.unranked_operators(grammar);
        if grammar.is_ordered() {
            found.append(&mut self.open_middle_operands(grammar));
        }
        found.arrange();
        found.dedup();
        found
    }

    fn unranked_operators(&self, grammar: &Grammar) -> Vec<SlowChain> {
        let ranks = ranks(grammar);
        let mut rules = Vec::new();
        for (state, _) in self.numbered_states() {
            for cell in self.forks(state).filter(|cell| cell.shift.is_some()) {
                let cell = self.first_choices(grammar, state, &cell);
                let ending = cell.reductions.iter().filter_map(|&index| self[state].reductions[index].by.rule);
                let goes_on_too =
                    |&rule: &RuleId| self.going_on(self.core(state), cell.lookahead).any(|other| other == rule);
                rules.push_all(
                    ending.filter(|rule| cell.shift.is_some() && ranks[rule.index()].is_none()).filter(goes_on_too),
                );
            }
        }
        rules.retain(|&rule| {
            let body = &grammar.rule(rule).body;
            let mut has_operands = false;
            body.for_each_outer_leaf(false, &mut |set| {
                has_operands |=
                    set.iter().any(|&first| !grammar.is_terminal(first) && grammar.has_at_edge(body, first, true));
            });
            has_operands && body.fixed_length() > Some(1)
        });
        if rules.is_empty() {
            return Vec::new();
        }

        let obstacles = self.obstacles(grammar);
        let is_followed = |rule: RuleId| {
            let head = grammar.rule(rule).head.symbol().unwrap_or_default();
            matches!(obstacles[head.index()], None | Some(Obstacle::Precedence))
        };
        rules.into_iter().filter(|&rule| !is_followed(rule)).map(SlowChain::Unranked).collect_vec()
    }

    fn open_middle_operands(&self, grammar: &Grammar) -> Vec<SlowChain> {
        let Pilot { net, firsts, .. } = self;
        let mut found = Vec::new();
        for (id, item) in net.numbered_items() {
            let machine = &net[item.machine];
            let Some(operand) = machine.operand.filter(|_| id != machine.initial) else { continue };
            let Some(after) = item.next(operand).filter(|&after| net[after].finals.is_empty()) else { continue };

            let mut operators = BitSet::new(firsts.bound);
            firsts.operators.add_all(item.machine, &mut operators);
            let mut rules = net[after].rules.iter().copied();
            if let Some(token) = operators.intersection(&firsts.of_item(after)).iter().next()
                && let Some(rule) = rules.find(|&rule| grammar.has_at_edge(&grammar.rule(rule).body, operand, true))
            {
                found.push(SlowChain::MiddleOperand(rule, SymbolId::new(token)));
            }
        }
        found
    }
}
