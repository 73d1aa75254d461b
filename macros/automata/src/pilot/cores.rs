//! The subset construction over the net, without lookaheads.

use crate::grammar::{Grammar, TooLarge};
use crate::net::{Firsts, ItemId, MachineId, Net};
use crate::util::{Arrange, Map, PushAll};
use crate::{RuleId, SymbolId};

/// How many items and moves all cores may have. PostgreSQL's grammar needs about a quarter of this.
const WORK: usize = 8_000_000;
/// How many cores there may be.
const CORES: usize = 100_000;

bistack_formats::index_types! {
    /// A core. Core `i` is where entry `i` starts.
    pub struct CoreId;
}

/// Where machines start.
#[derive(Clone, Copy, Debug)]
pub enum Closure<'c> {
    /// Where an arc reads the first symbol of their head.
    Predicted,
    /// These machines, at every position: Šturc's table T.
    Everywhere(&'c [MachineId]),
}

/// A set of items. An item's index in `items` is its *place*.
#[derive(Clone, Debug, Default)]
pub struct Core {
    /// The kernel in ascending order, then the initial items of the closure.
    pub items: Vec<ItemId>,
    /// How many items are the kernel.
    pub kernel: usize,
    /// The transitions, by ascending symbol.
    pub arcs: Vec<Arc>,
    /// The moves of all arcs.
    moves: Vec<Move>,
    /// How many items the cores before this one have, which gives each item of each core a number.
    pub base: usize,
}

/// A transition between cores.
#[derive(Clone, Copy, Debug)]
pub struct Arc {
    /// What it reads.
    pub symbol: SymbolId,
    /// Where it leads.
    pub target: CoreId,
    start: u32,
    end: u32,
}

/// One item's part in an arc.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Move {
    /// Its place in the source.
    pub from: u32,
    /// Its place in the target.
    pub to: u32,
}

impl Core {
    /// The moves of `arc`, by ascending target place. Two with one target converge.
    pub fn moves(&self, arc: &Arc) -> &[Move] {
        &self.moves[arc.start as usize..arc.end as usize]
    }

    /// The index of the arc on `symbol`.
    pub fn arc_on(&self, symbol: SymbolId) -> Option<usize> {
        self.arcs.binary_search_by_key(&symbol, |arc| arc.symbol).ok()
    }

    /// Each set of two or more moves that converge, with the index of its arc.
    pub fn convergences<'c>(&'c self, cores: &'c [Core]) -> impl Iterator<Item = (usize, &'c [Move])> {
        let arcs = self.arcs.iter().enumerate();
        let crowded = arcs.filter(|(_, arc)| (arc.end - arc.start) as usize > cores[arc.target.index()].kernel);
        crowded.flat_map(|(index, arc)| {
            self.moves(arc)
                .chunk_by(|a, b| a.to == b.to)
                .filter(|moves| moves.len() > 1)
                .map(move |moves| (index, moves))
        })
    }

    /// A rule to name when the construction gives up here.
    pub fn blame(&self, net: &Net) -> TooLarge {
        let rule = self.items.iter().find_map(|&item| net[item].rules.first());
        TooLarge { rule: rule.copied().unwrap_or(RuleId::new(0)) }
    }
}

struct Builder<'b> {
    net: &'b Net,
    cores: Vec<Core>,
    /// For each item, one more than the index of the core that has it as its whole kernel. Most cores are such.
    of_item: Box<[usize]>,
    of_kernel: Map<Vec<ItemId>, CoreId>,
    /// For each symbol, the items that it leads to from the core at hand, each with the place that it comes from.
    buckets: Box<[Vec<(ItemId, u32)>]>,
}

/// The cores that the entries reach.
pub fn build(grammar: &Grammar, net: &Net, firsts: &Firsts, closure: Closure) -> Result<Vec<Core>, TooLarge> {
    let mut builder = Builder {
        net,
        cores: Vec::new(),
        of_item: vec![0; net.items.len()].into(),
        of_kernel: Map::default(),
        buckets: vec![Vec::new(); grammar.symbols].into(),
    };
    for machine in &net.machines[..grammar.entries.len()] {
        builder.core_of_item(machine.initial);
    }
    let mut predicted_in: Box<[usize]> = vec![usize::MAX; net.machines.len()].into();
    let (mut index, mut base, mut work) = (0, 0, 0);
    while index < builder.cores.len() {
        let mut core = std::mem::take(&mut builder.cores[index]);
        match closure {
            Closure::Everywhere(machines) => core.items.push_all(machines.iter().map(|&machine| net[machine].initial)),
            Closure::Predicted => {
                let mut place = 0;
                while let Some(item) = core.items.get(place) {
                    for call in &firsts.calls[item.index()] {
                        if predicted_in[call.machine.index()] != index {
                            predicted_in[call.machine.index()] = index;
                            core.items.push(net[call.machine].initial);
                        }
                    }
                    place += 1;
                }
            }
        }
        builder.add_arcs(&mut core);
        core.base = base;
        base += core.items.len();
        work += core.items.len() + core.moves.len();
        if work > WORK || builder.cores.len() > CORES {
            return Err(core.blame(net));
        }
        builder.cores[index] = core;
        index += 1;
    }
    Ok(builder.cores)
}

impl Builder<'_> {
    fn add_arcs(&mut self, core: &mut Core) {
        let mut buckets = std::mem::take(&mut self.buckets);
        let mut symbols = crate::util::BitSet::new(buckets.len());
        for (&item, place) in core.items.iter().zip(0..) {
            for &(symbol, next) in &self.net[item].arcs {
                symbols.insert(symbol.index());
                buckets[symbol.index()].push((next, place));
            }
        }
        for symbol in symbols.iter() {
            let bucket = &mut buckets[symbol];
            if bucket.len() > 1 {
                self.net.narrow_operand(SymbolId::new(symbol), &core.items, bucket);
            }
            let start = core.moves.len() as u32;
            let target = if let [(item, from)] = **bucket {
                core.moves.push(Move { from, to: 0 });
                self.core_of_item(item)
            } else {
                bucket.arrange();
                let mut kernel = Vec::new();
                for &(item, from) in &*bucket {
                    if kernel.last() != Some(&item) {
                        kernel.push(item);
                    }
                    core.moves.push(Move { from, to: kernel.len() as u32 - 1 });
                }
                self.core_of(kernel)
            };
            bucket.clear();
            core.arcs.push(Arc { symbol: SymbolId::new(symbol), target, start, end: core.moves.len() as u32 });
        }
        self.buckets = buckets;
    }

    fn core_of_item(&mut self, item: ItemId) -> CoreId {
        if self.of_item[item.index()] == 0 {
            self.cores.push(Core { items: vec![item], kernel: 1, ..Core::default() });
            self.of_item[item.index()] = self.cores.len();
        }
        CoreId::new(self.of_item[item.index()] - 1)
    }

    fn core_of(&mut self, kernel: Vec<ItemId>) -> CoreId {
        if let [item] = *kernel {
            return self.core_of_item(item);
        }
        *self.of_kernel.entry(kernel).or_insert_with_key(|kernel| {
            self.cores.push(Core { items: kernel.clone(), kernel: kernel.len(), ..Core::default() });
            CoreId::new(self.cores.len() - 1)
        })
    }
}
