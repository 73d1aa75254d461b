//! `#[operators]`: which operators go on from a right operand, and before which it ends.
//!
//! In `e <- e "*" e | e "+" e | "n"`, the parser has a choice after `e "*" e`. Both halves of it are made here.
//!
//! - An operand *goes on* only with operators that bind tighter. The machine has an item for each level, which stands
//!   in for the item after a first `e`, and lacks the looser operators.
//! - The handle *ends* only before operators that do not bind tighter, and before what follows the whole expression. So
//!   the lookaheads of this machine's items leave out its own operators, and each reduction adds those that it ends
//!   before. A token that an outer rule could take stays a lookahead, and no sentence is lost.

use super::{Final, Firsts, ItemId, MachineId, Net, Role};
use crate::SymbolId;
use crate::grammar::{Associativity, Grammar, Precedence};
use crate::util::{BitSet, Map};

/// The alternatives of one level that begin with their own head. The items are those after that head.
#[derive(Clone, Copy, Debug)]
pub struct Level {
    /// Its number.
    pub level: u16,
    /// The item of this level alone. No state has it.
    pub alone: ItemId,
    /// The item of this level and all tighter ones.
    pub with_tighter: ItemId,
}

/// The tokens that begin the operators of each machine.
#[derive(Clone, Debug, Default)]
pub struct OperatorTokens {
    /// For each machine with operators, those of each level.
    levels: Map<MachineId, Vec<(u16, BitSet)>>,
}

/// The loosest level that goes on from the right operand of `operator`.
fn loosest_inside(operator: Precedence) -> u32 {
    let takes_its_level = matches!(operator.associativity, Associativity::Right | Associativity::Unspecified);
    u32::from(operator.level) + u32::from(!takes_its_level)
}

impl Net {
    /// Narrows the `moves` of a core on `symbol`, where that can only be a right operand.
    ///
    /// Each move is the item that it leads to, and the place in `items` that it comes from.
    pub(crate) fn narrow_operand(&self, symbol: SymbolId, items: &[ItemId], moves: &mut Vec<(ItemId, u32)>) {
        let mut machines = self.starters[symbol.index()].iter().map(|&machine| &self[machine]);
        let Some(machine) = machines.find(|machine| !machine.levels.is_empty()) else { return };
        let is_left_operand = |&(_, from): &(ItemId, u32)| items[from as usize] == machine.initial;
        let Some(left_operand) = moves.iter().position(is_left_operand) else { return };

        let loosest = |&(next, _): &(ItemId, u32)| {
            let bounds = self[next].finals.iter().map(|by| by.operator.map_or(0, loosest_inside));
            bounds.min().filter(|_| self[next].arcs.is_empty()).unwrap_or(0)
        };
        let loosest = moves.iter().filter(|step| !is_left_operand(step)).map(loosest).min().unwrap_or(0);
        match machine.levels.iter().find(|level| u32::from(level.level) >= loosest) {
            Some(level) if !self[level.with_tighter].is_dead() => moves[left_operand].0 = level.with_tighter,
            _ => _ = moves.remove(left_operand),
        }
    }
}

impl OperatorTokens {
    pub(super) fn new(grammar: &Grammar, net: &Net, firsts: &Firsts) -> Self {
        // An operand of one variant can be followed by an operator of another.
        let mut of_rule: Map<SymbolId, Vec<(u16, BitSet)>> = Map::default();
        for machine in net.machines.iter().filter(|machine| !machine.levels.is_empty()) {
            let Role::Plain(head) = machine.role else { continue };
            for level in &machine.levels {
                // After an operator that can be empty, any other can come.
                let is_transparent = firsts.finishes[level.alone.index()];
                let item = if is_transparent { machine.levels[0].with_tighter } else { level.alone };
                of_rule.entry(grammar.original(head)).or_default().push((level.level, firsts.of_item(item)));
            }
        }

        let mut levels = Map::default();
        for (index, machine) in net.machines.iter().enumerate() {
            if let Role::Plain(head) = machine.role
                && let Some(tokens) = of_rule.get(&grammar.original(head))
            {
                levels.insert(MachineId::new(index), tokens.clone());
            }
        }
        OperatorTokens { levels }
    }

    /// Adds the tokens that begin any operator of `machine`.
    pub fn add_all(&self, machine: MachineId, tokens: &mut BitSet) {
        self.add(machine, tokens, &|_| true);
    }

    /// Adds the tokens that begin the operators before which the reduction `by` is made.
    pub fn add_ending(&self, machine: MachineId, by: Final, tokens: &mut BitSet) {
        let Some(operator) = by.operator else { return self.add_all(machine, tokens) };
        let ends_at_its_level = matches!(operator.associativity, Associativity::Left | Associativity::Unspecified);
        self.add(machine, tokens, &|level| level < operator.level || level == operator.level && ends_at_its_level);
    }

    /// Adds the tokens that begin the operators which `nonassoc` forbids after the reduction `by`.
    pub fn add_forbidden(&self, machine: MachineId, by: Final, tokens: &mut BitSet) {
        if let Some(operator) = by.operator.filter(|operator| operator.associativity == Associativity::Nonassoc) {
            self.add(machine, tokens, &|level| level == operator.level);
        }
    }

    fn add(&self, machine: MachineId, tokens: &mut BitSet, is_wanted: &dyn Fn(u16) -> bool) {
        let Some(levels) = self.levels.get(&machine) else { return };
        for (_, first) in levels.iter().filter(|(level, _)| is_wanted(*level)) {
            tokens.union_with(first);
        }
    }
}
