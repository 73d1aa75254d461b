//! `#[operators]`: which operators go on from a right operand, and before which it ends.
//!
//! In `e <- e "*" e | e "+" e | "n"`, the parser has a choice after `e "*" e`. Both halves of it are made here.
//!
//! - An operand *goes on* only with operators that bind tighter. The machine has an item for each level, which stands
//!   in for the item after a first `e`, and lacks the looser operators.
//! - The handle *ends* only before operators that do not bind tighter, and before what follows the whole expression. So
//!   the lookaheads of this machine's items leave out its own operators, and each reduction adds those that it ends
//!   before. A token that an outer rule could take stays a lookahead, and no sentence is lost.

use super::{Final, Firsts, ItemId, MachineId, Net};
use crate::grammar::{Associativity, Precedence};
use crate::util::{BitSet, CollectVec, Map};
use crate::{RuleId, SymbolId};

/// The alternatives of one level that begin with an operand. The items are those after that operand.
#[derive(Clone, Copy, Debug)]
pub struct Level {
    /// Its number.
    pub level: u16,
    /// The run that it stands for. Each has a `Level` of its own.
    pub run: Option<RuleId>,
    /// The item of this level alone. No state has it.
    pub alone: ItemId,
    /// The item of this level and all tighter ones.
    pub with_tighter: ItemId,
}

/// The tokens that begin the operators which can follow a match of each machine.
#[derive(Clone, Debug, Default)]
pub struct OperatorTokens {
    /// For each machine that has a rank, those of each level.
    levels: Map<MachineId, Vec<(Level, BitSet)>>,
}

/// The loosest level that goes on from the right operand of `operator`.
fn loosest_inside(operator: Precedence) -> u32 {
    let takes_its_level = matches!(operator.associativity, Associativity::Right | Associativity::Unspecified);
    u32::from(operator.level) + u32::from(!takes_its_level)
}

impl Net {
    /// Whether `item` reads `symbol` as the left operand of its operators.
    pub(super) fn is_left_operand(&self, item: ItemId, symbol: SymbolId) -> bool {
        let machine = &self[self[item].machine];
        machine.initial == item && machine.left_operands.contains(&symbol)
    }

    /// Whether `item` comes after a right operand, and only ends there or goes on with its run.
    pub(super) fn is_after_right_operand(&self, item: ItemId) -> bool {
        let item = &self[item];
        let is_in_run = |&rule: &RuleId| item.finals.iter().any(|by| by.rule == Some(rule) && by.run.is_some());
        let is_operator = !item.finals.is_empty() && item.finals.iter().all(|by| by.operator.is_some());
        is_operator && (item.arcs.is_empty() || item.rules.iter().all(is_in_run))
    }

    /// Narrows the `moves` of a core on `symbol`, where that can only be a right operand.
    ///
    /// Each move is the item that it leads to, and the place in `items` that it comes from.
    pub(crate) fn narrow_operand(&self, symbol: SymbolId, items: &[ItemId], moves: &mut Vec<(ItemId, u32)>) {
        if self.starters[symbol.index()].iter().all(|&machine| self[machine].operand.is_none()) {
            return;
        }
        let is_left_operand = |from: u32| self.is_left_operand(items[from as usize], symbol);
        let loosest = |&(next, _): &(ItemId, u32)| {
            let bounds = self[next].finals.iter().filter_map(|by| by.operator.map(loosest_inside));
            if self.is_after_right_operand(next) { bounds.min().unwrap_or(0) } else { 0 }
        };
        let loosest = moves.iter().filter(|step| !is_left_operand(step.1)).map(loosest).min().unwrap_or(0);

        moves.retain_mut(|(next, from)| {
            if !is_left_operand(*from) {
                return true;
            }
            let levels = &self[self[items[*from as usize]].machine].levels;
            let Some(level) = levels.iter().find(|level| u32::from(level.level) >= loosest) else { return false };
            *next = level.with_tighter;
            !self[*next].is_dead()
        });
    }
}

impl OperatorTokens {
    pub(super) fn new(net: &Net, firsts: &Firsts) -> Self {
        // An operand of one machine can be followed by an operator of another: a variant, or a rule of its own.
        let mut of_rule: Map<SymbolId, Vec<Level>> = Map::default();
        for machine in &net.machines {
            let Some(operand) = machine.operand else { continue };
            of_rule.entry(operand).or_default().extend_from_slice(&machine.levels);
        }

        let mut tokens = OperatorTokens::default();
        for (index, machine) in net.machines.iter().enumerate() {
            let Some(levels) = machine.operand.map(|operand| &of_rule[&operand]) else { continue };
            let first = |level: &Level| {
                let mut first = firsts.of_item(level.alone);
                // After an operator that can be empty, any other can come.
                if firsts.finishes[level.alone.index()] {
                    levels.iter().for_each(|other| _ = first.union_with(&firsts.of_item(other.alone)));
                }
                (*level, first)
            };
            tokens.levels.insert(MachineId::new(index), levels.iter().map(first).collect_vec());
        }
        tokens
    }

    /// Adds the tokens that begin any operator of `machine`.
    pub fn add_all(&self, machine: MachineId, tokens: &mut BitSet) {
        self.add(machine, tokens, &|_| true);
    }

    /// Adds the tokens that begin the operators before which the reduction `by` is made.
    pub fn add_ending(&self, machine: MachineId, by: Final, tokens: &mut BitSet) {
        let Some(operator) = by.operator else { return self.add_all(machine, tokens) };
        let ends_at_its_level = matches!(operator.associativity, Associativity::Left | Associativity::Unspecified);
        let is_its_run = |next: &Level| by.run.is_some() && next.run == by.run;
        self.add(machine, tokens, &|next| {
            next.level < operator.level || next.level == operator.level && ends_at_its_level && !is_its_run(next)
        });
    }

    /// Adds the tokens that begin the operators which `nonassoc` forbids after the reduction `by`.
    pub fn add_forbidden(&self, machine: MachineId, by: Final, tokens: &mut BitSet) {
        if let Some(operator) = by.operator.filter(|operator| operator.associativity == Associativity::Nonassoc) {
            self.add(machine, tokens, &|next| next.level == operator.level);
        }
    }

    fn add(&self, machine: MachineId, tokens: &mut BitSet, is_wanted: &dyn Fn(&Level) -> bool) {
        let Some(levels) = self.levels.get(&machine) else { return };
        for (_, first) in levels.iter().filter(|(level, _)| is_wanted(level)) {
            tokens.union_with(first);
        }
    }
}
