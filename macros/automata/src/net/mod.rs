//! The machine net: for each head, the DFA of its bodies.

mod adjacency;
mod determinise;
mod draft;
mod exits;
mod filters;
mod first;
mod openings;
mod operators;
mod variants;

pub use adjacency::Adjacency;
pub use filters::FilterId;
pub use first::{Call, Firsts};
pub(crate) use openings::Openings;
pub use openings::next_symbols;
pub use operators::{Level, OperatorTokens};
pub use variants::Variants;

use crate::grammar::{Grammar, Head, Precedence, TooLarge};
use crate::ranks::{Rank, ranks};
use crate::util::{BitSet, CollectVec, Graph, Map, PushAll};
use crate::{RuleId, SymbolId};
use draft::Draft;

bistack_formats::index_types! {
    /// A machine of the net.
    pub struct MachineId;
    /// A state of some machine.
    pub struct ItemId;
}

/// All machines of a grammar. Machine `i` is that of entry `i`.
#[derive(Clone, Debug, Default)]
pub struct Net {
    /// The machines.
    pub machines: Vec<Machine>,
    /// The items of all machines, each machine's together and its initial one first.
    pub items: Vec<Item>,
    /// For each symbol, the machines whose heads begin with it.
    pub starters: Vec<Vec<MachineId>>,
    /// By [`FilterId`], sets of tokens that lookaheads allow.
    pub filters: Vec<BitSet>,
    /// For each rule, its level, if the table keeps to that.
    pub(crate) ranks: Vec<Option<Rank>>,
}

/// The DFA of one head. No arc leads back into its initial item.
#[derive(Clone, Debug)]
pub struct Machine {
    /// What it recognises.
    pub role: Role,
    /// Its initial item.
    pub initial: ItemId,
    /// The rule with `#[operators]` that ranks its rules.
    pub operand: Option<SymbolId>,
    /// The variants of that rule which its operators begin with.
    pub left_operands: Vec<SymbolId>,
    /// The levels of those operators, the loosest first.
    pub levels: Vec<Level>,
}

/// What a machine is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Takes this nonterminal, and accepts at the end of the input.
    Entry(SymbolId),
    /// The plain rules of this nonterminal.
    Plain(SymbolId),
    /// One rule whose head is longer than a symbol.
    Long(RuleId),
}

/// A state of a machine.
#[derive(Clone, Debug, Default)]
pub struct Item {
    /// Its machine.
    pub machine: MachineId,
    /// Its arcs, by ascending symbol.
    pub arcs: Vec<(SymbolId, ItemId)>,
    /// The reductions that it allows. More than one is a conflict.
    pub finals: Vec<Final>,
    /// The rules that pass through it, ascending. Those of an entry's machine have none.
    pub rules: Vec<RuleId>,
    /// The number of symbols from the initial item to this one, if it is the same on every path.
    pub depth: Option<usize>,
    /// Whether it lies on a cycle.
    pub loops: bool,
}

/// A reduction that an item allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Final {
    /// The rule to reduce by, or `None` to accept.
    pub rule: Option<RuleId>,
    /// The precedence of the handles that end here.
    pub precedence: Option<Precedence>,
    /// Their level under `#[operators]`, if they end with a right operand.
    pub operator: Option<Precedence>,
    /// Which run they are, if the rule is one.
    pub run: Option<RuleId>,
    /// The tokens that may come next, if the handles end with a lookahead.
    pub before: Option<FilterId>,
}

impl std::ops::Index<ItemId> for Net {
    type Output = Item;

    fn index(&self, item: ItemId) -> &Item {
        &self.items[item.index()]
    }
}

impl std::ops::Index<MachineId> for Net {
    type Output = Machine;

    fn index(&self, machine: MachineId) -> &Machine {
        &self.machines[machine.index()]
    }
}

impl Item {
    /// Whether it can neither end nor go on.
    pub fn is_dead(&self) -> bool {
        self.arcs.is_empty() && self.finals.is_empty()
    }

    /// Where the arc on `symbol` leads.
    pub fn next(&self, symbol: SymbolId) -> Option<ItemId> {
        self.arcs.binary_search_by_key(&symbol, |arc| arc.0).ok().map(|index| self.arcs[index].1)
    }
}

impl Net {
    /// Builds the machines. Without `share`, rules keep their own final items even where their actions are the same.
    pub fn new(grammar: &Grammar, share: bool) -> Result<Self, TooLarge> {
        let mut net = Net { starters: vec![Vec::new(); grammar.symbols], ..Net::default() };
        net.ranks = ranks(grammar);
        net.ranks.iter_mut().for_each(|rank| _ = rank.take_if(|rank| rank.is_shared));
        for &entry in &grammar.entries {
            let added = (entry.index() + 1..grammar.variants.len()).map(SymbolId::new);
            let variants = std::iter::once(entry).chain(added.filter(|&symbol| grammar.original(symbol) == entry));
            let arcs = variants.map(|symbol| (symbol, ItemId::new(1))).collect_vec();
            let finals = vec![Final { rule: None, precedence: None, operator: None, run: None, before: None }];
            let items = vec![Item { arcs, ..Item::default() }, Item { finals, ..Item::default() }];
            net.add(Role::Entry(entry), Draft { items, ..Draft::default() });
        }
        let mut groups: Vec<(Role, Vec<RuleId>)> = Vec::new();
        let mut group_of = Map::default();
        for (id, rule) in grammar.numbered_rules() {
            let role = if let Head::Plain(symbol) = rule.head { Role::Plain(symbol) } else { Role::Long(id) };
            let group = match role {
                Role::Plain(symbol) => *group_of.entry(symbol).or_insert(groups.len()),
                _ => groups.len(),
            };
            if group == groups.len() {
                groups.push((role, Vec::new()));
            }
            groups[group].1.push(id);
        }
        let mut work = determinise::WORK;
        let mut filters = filters::Filters::new(grammar);
        for (role, rules) in groups {
            let draft = determinise::machine(grammar, &net.ranks, &rules, share, &mut filters, &mut work)?;
            let machine = net.add(role, draft);
            grammar.rule(rules[0]).head.pattern().for_each_outer_leaf(false, &mut |symbols| {
                for symbol in symbols {
                    let starters = &mut net.starters[symbol.index()];
                    if starters.last() != Some(&machine) {
                        starters.push(machine);
                    }
                }
            });
        }
        net.filters = filters.into_sets();
        net.measure();
        Ok(net)
    }

    fn add(&mut self, role: Role, mut draft: Draft) -> MachineId {
        let machine = MachineId::new(self.machines.len());
        let base = self.items.len();
        draft.renumber(&|item| ItemId::new(base + item.index()));

        let Draft { items, operand, left_operands, levels } = draft;
        self.machines.push(Machine { role, initial: ItemId::new(base), operand, left_operands, levels });
        for mut item in items {
            item.machine = machine;
            self.items.push(item);
        }
        machine
    }

    /// Fills in each item's `depth` and `loops`.
    fn measure(&mut self) {
        let mut arcs = Vec::new();
        for (item, from) in self.items.iter().zip(0..) {
            arcs.push_all(item.arcs.iter().map(|arc| (arc.1.index() as u32, from)));
        }
        // The items of the levels stand in for one that the initial item leads to.
        for machine in &self.machines {
            let stand_ins = machine.levels.iter().flat_map(|level| [level.alone, level.with_tighter]);
            arcs.push_all(stand_ins.map(|item| (item.index() as u32, machine.initial.index() as u32)));
        }
        let predecessors = Graph::new(self.items.len(), &arcs);
        predecessors.cycles(|cycle| cycle.iter().for_each(|&item| self.items[item as usize].loops = true));
        predecessors.components(|component| {
            let item = component[0] as usize;
            let mut depths = predecessors.successors(item).iter().map(|&from| self.items[from as usize].depth);
            self.items[item].depth = match depths.next() {
                None => Some(0),
                Some(first) if !self.items[item].loops && depths.all(|depth| depth == first) => first.map(|n| n + 1),
                Some(_) => None,
            };
        });
    }

    /// The role of the machine that `item` belongs to.
    pub fn role(&self, item: ItemId) -> Role {
        self[self[item].machine].role
    }

    /// The items with their ids.
    pub fn numbered_items(&self) -> impl DoubleEndedIterator<Item = (ItemId, &Item)> {
        self.items.iter().enumerate().map(|(index, item)| (ItemId::new(index), item))
    }
}
