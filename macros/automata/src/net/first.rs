//! What can come first: the slides' sets of initials, extended to heads of several symbols.

use super::exits::Exits;
use super::{Adjacency, Final, ItemId, MachineId, Net, OperatorTokens, Role};
use crate::SymbolId;
use crate::grammar::{Grammar, Head};
use crate::util::{BitMatrix, BitSet, CollectVec, Graph, PushAll, Sieve};

/// The lookahead symbols, and which of them can begin what.
#[derive(Clone, Debug)]
pub struct Firsts {
    /// The bound of every set of lookaheads.
    pub bound: usize,
    /// The symbols that can be next on the input when a reduction is decided: the terminals, and the nonterminals that
    /// some head holds after its first symbol. Taking more would invent conflicts around empty rules.
    pub lookaheads: BitSet,
    /// For each symbol, whether it can be made of nothing.
    pub nullable: Vec<bool>,
    /// For each item, whether a final item can be reached on nullable symbols.
    pub finishes: Vec<bool>,
    /// A row for each item, then one for each symbol.
    sets: BitMatrix,
    /// For each item, the machines that its arcs start.
    pub calls: Vec<Vec<Call>>,
    /// What begins the operators of each machine. The lookaheads of its items leave those out.
    pub operators: OperatorTokens,
    exits: Exits,
}

/// An item's prediction of a machine.
#[derive(Clone, Debug)]
pub struct Call {
    /// The machine.
    pub machine: MachineId,
    /// What the caller can read next after the machine's head.
    pub then: BitSet,
    /// Whether the caller can end there, so that its own lookaheads follow too. Never so for a longer head.
    pub inherits: bool,
    /// The only lookaheads that it passes on, if it cannot end before all.
    pub limit: Option<BitSet>,
}

impl Firsts {
    /// Computes the sets for `net`.
    pub fn new(grammar: &Grammar, net: &Net) -> Self {
        let bound = grammar.lookahead_bound();
        let lookaheads = lookaheads(grammar, bound);
        let (nullable, finishes) = nullables(grammar, net);
        let items = net.items.len();
        let mut sets = BitMatrix::new(items + grammar.symbols, bound);
        let exits = Exits::new(net, &finishes, bound);
        let mut includes = Vec::new();
        let mut sieves = Vec::new();
        for (item, from) in net.items.iter().zip(0..) {
            for &(symbol, next) in &item.arcs {
                includes.push((from, (items + symbol.index()) as u32));
                if nullable[symbol.index()] {
                    match exits.limit_of_symbol(net, symbol, &finishes) {
                        Some(passes) => sieves.push(Sieve { into: from as usize, from: next.index(), passes }),
                        None => includes.push((from, next.index() as u32)),
                    }
                }
            }
        }
        for (symbol, starters) in net.starters.iter().enumerate() {
            if lookaheads.contains(symbol) {
                sets.add(items + symbol, &BitSet::of(bound, [symbol]));
            }
            includes.push_all(
                starters.iter().map(|&machine| ((items + symbol) as u32, net[machine].initial.index() as u32)),
            );
        }
        let (calls, operators) = Default::default();
        let mut firsts = Firsts { bound, lookaheads, nullable, finishes, sets, calls, operators, exits };
        firsts.see_past_vanishing_heads(grammar, net);
        Graph::new(items + grammar.symbols, &includes).gather_through(&sieves, &mut firsts.sets);
        firsts.operators = OperatorTokens::new(net, &firsts);
        firsts.calls = net.numbered_items().map(|(item, _)| firsts.calls_of(grammar, net, item)).collect_vec();
        firsts
    }

    /// The lookaheads that can be read first from `item`.
    pub fn of_item(&self, item: ItemId) -> BitSet {
        self.sets.row(item.index())
    }

    /// The lookaheads that can stand first where `symbol` is expected.
    pub fn of_symbol(&self, symbol: SymbolId) -> BitSet {
        self.sets.row(self.finishes.len() + symbol.index())
    }

    /// Whether a lookahead keeps `item` from finishing before some tokens, in some way that it can.
    pub fn is_limited(&self, net: &Net, item: ItemId) -> bool {
        self.exits.limit_of_item(item).is_some() || net[item].finals.iter().any(|by| by.before.is_some())
    }

    /// The tokens on which `item` makes the reduction `by`, if it has these `lookaheads`.
    pub fn of_reduction(&self, net: &Net, item: ItemId, by: Final, mut lookaheads: BitSet) -> BitSet {
        self.operators.add_ending(net[item].machine, by, &mut lookaheads);
        match by.before {
            Some(filter) => lookaheads.intersection(&net.filters[filter.index()]),
            None => lookaheads,
        }
    }

    /// A rewriting rule with a nullable body makes its whole head of nothing, though no symbol of it need be nullable.
    /// Where that head is expected, what follows it can come first.
    fn see_past_vanishing_heads(&mut self, grammar: &Grammar, net: &Net) {
        let mut adjacency = None;
        for (index, machine) in net.machines.iter().enumerate() {
            if let Role::Long(rule) = machine.role
                && let Head::Rewrite(parts) = &grammar.rule(rule).head
                && self.finishes[machine.initial.index()]
            {
                let adjacency =
                    adjacency.get_or_insert_with(|| Adjacency::new(grammar, net, &vec![true; net.machines.len()]));
                let follow = adjacency.follow(grammar, net, self, MachineId::new(index));
                parts[0].symbols.iter().for_each(|first| _ = self.sets.add(net.items.len() + first.index(), &follow));
            }
        }
    }

    fn calls_of(&self, grammar: &Grammar, net: &Net, item: ItemId) -> Vec<Call> {
        let mut calls: Vec<Call> = Vec::new();
        let head = |role| if let Role::Long(rule) = role { Some(&grammar.rule(rule).head) } else { None };
        let hands_back = matches!(head(net.role(item)), Some(Head::Context { right, .. }) if !right.matches_empty());
        let keeps_first = |machine: MachineId| matches!(head(net[machine].role), Some(Head::Context { left, .. }) if !left.matches_empty());
        for &(symbol, next) in &net[item].arcs {
            // The last symbol of a right context is read again. A rule that only looks back at it can wait until then.
            let can_wait = |machine| hands_back && net[next].arcs.is_empty() && keeps_first(machine);
            for &machine in net.starters[symbol.index()].iter().filter(|&&machine| !can_wait(machine)) {
                // A plain machine has one starter, so it cannot come up twice.
                if matches!(net[machine].role, Role::Plain(_)) {
                    if !net.is_left_operand(item, symbol) {
                        calls.push(self.plain_call(grammar, net, (symbol, machine), next));
                    }
                } else if calls.iter().all(|call| call.machine != machine) {
                    calls.push(Call { machine, then: BitSet::new(self.bound), inherits: false, limit: None });
                }
            }
        }
        calls
    }

    /// The call of `machine` by an arc on `symbol` that leads to `next`.
    fn plain_call(&self, grammar: &Grammar, net: &Net, (symbol, machine): (SymbolId, MachineId), next: ItemId) -> Call {
        // What goes on with a run is an operator, and those are left out.
        let mut then = if net.is_after_right_operand(next) { BitSet::new(self.bound) } else { self.of_item(next) };
        if !self.finishes[next.index()] {
            return Call { machine, then, inherits: false, limit: None };
        }
        // A right operand decides by itself before which operators it ends, and so does an operator's rule of its own.
        // Any other last symbol ends before all.
        let mut operators = BitSet::new(self.bound);
        if net[machine].operand.is_none_or(|operand| operand == grammar.original(symbol)) {
            self.operators.add_all(net[next].machine, &mut operators);
        }
        if !operators.is_empty() {
            let exits = self.exits.by(net, next, &self.finishes, &|by| by.operator.is_none());
            then.union_with(&operators.intersection(&exits));
        }
        Call { machine, then, inherits: true, limit: self.exits.limit_of_item(next) }
    }
}

pub(super) fn lookaheads(grammar: &Grammar, bound: usize) -> BitSet {
    let mut lookaheads = BitSet::of(bound, 0..grammar.terminals);
    let mut add = |symbols: &Vec<SymbolId>| symbols.iter().for_each(|symbol| _ = lookaheads.insert(symbol.index()));
    for rule in &grammar.rules {
        match &rule.head {
            Head::Plain(_) => {}
            Head::Context { left, symbol, right } => {
                right.for_each_leaf(&mut add);
                if left.fixed_length() != Some(0) {
                    add(&vec![*symbol]);
                }
            }
            Head::Rewrite(parts) => parts[1..].iter().for_each(|part| add(&part.symbols)),
        }
    }
    lookaheads
}

/// Which symbols are nullable, and which items can finish on nullable symbols.
fn nullables(grammar: &Grammar, net: &Net) -> (Vec<bool>, Vec<bool>) {
    let mut arrivals = vec![Vec::new(); net.items.len()];
    for (from, item) in net.numbered_items() {
        item.arcs.iter().for_each(|&(symbol, to)| arrivals[to.index()].push((from, symbol)));
    }
    let mut nullable = vec![false; grammar.symbols];
    let mut finishes = vec![false; net.items.len()];
    // The items that would finish if the symbol were nullable.
    let mut waiting: Vec<Vec<ItemId>> = vec![Vec::new(); grammar.symbols];
    let mut work = net.numbered_items().filter(|(_, item)| !item.finals.is_empty()).map(|(id, _)| id).collect_vec();
    while let Some(item) = work.pop() {
        if std::mem::replace(&mut finishes[item.index()], true) {
            continue;
        }
        for &(from, symbol) in &arrivals[item.index()] {
            if nullable[symbol.index()] { &mut work } else { &mut waiting[symbol.index()] }.push(from);
        }
        let head = match net.role(item) {
            Role::Plain(symbol) => Some(symbol),
            Role::Long(rule) => grammar.rule(rule).head.symbol(),
            Role::Entry(_) => None,
        };
        if let Some(head) = head.filter(|_| net[net[item].machine].initial == item) {
            nullable[head.index()] = true;
            work.append(&mut waiting[head.index()]);
        }
    }
    (nullable, finishes)
}
