//! Where in their alternatives the items of each core stand.
//!
//! A machine is minimal, so one item may stand for other places after other symbols. It has dots only where all ways agree.

use super::alternatives::Alternative;
use crate::grammar::Grammar;
use crate::net::{ItemId, Role};
use crate::pilot::{CoreId, Pilot};
use crate::util::{Arrange, CollectVec, Interner, Map, Set};
use crate::{RuleId, SymbolId};
use bistack_formats::table::{Dot, Lists, ShapeNode, ShapePosition};

pub struct Dots {
    /// The first is empty.
    sets: Interner<Vec<Dot>>,
    /// For each core and each place of its kernel, an index in `sets`.
    of_cores: Vec<Vec<Option<usize>>>,
}

impl Dots {
    pub fn new(pilot: &Pilot, grammar: &Grammar, alternatives: &[Alternative], lists: &Lists) -> Self {
        let places = alternatives.iter().map(|alternative| Places::new(&alternative.nodes)).collect_vec();
        let mut walk = Walk {
            alternatives,
            places,
            lists,
            is_ordered: grammar.is_ordered(),
            sets: Interner::default(),
            arrivals: Map::default(),
        };
        walk.sets.intern(Vec::new());
        let starts = walk.follow_machines(pilot, grammar);

        let mut of_cores = pilot.cores.iter().map(|core| vec![None; core.kernel]).collect_vec();
        for (core, &start) in of_cores.iter_mut().zip(&starts[..grammar.entries.len()]) {
            core[0] = Some(start);
        }
        let mut seen = Set::default();
        for arc in pilot.cores.iter().flat_map(|core| &core.arcs).filter(|arc| seen.insert((arc.target, arc.symbol))) {
            let items = &pilot.cores[arc.target.index()].items;
            for (known, &item) in of_cores[arc.target.index()].iter_mut().zip(items) {
                agree(known, walk.arrivals.get(&(item, arc.symbol)).copied().flatten().unwrap_or(0));
            }
        }
        Dots { sets: walk.sets, of_cores }
    }

    /// Those of the item at `place` of `core`. There are none if they depend on how the parser has come there.
    pub fn at(&self, core: CoreId, place: usize) -> &[Dot] {
        &self.sets.values()[self.of_cores[core.index()][place].unwrap_or(0)]
    }
}

/// Notes that one way leads to `set`. If another leads elsewhere, the set is the empty one.
fn agree(known: &mut Option<usize>, set: usize) {
    *known = Some(if known.is_none_or(|known| known == set) { set } else { 0 });
}

/// For each node of a shape, the first that goes on alike, and how many parts are open there.
struct Places {
    alike: Vec<usize>,
    open_parts: Vec<usize>,
}

impl Places {
    fn new(nodes: &[ShapeNode]) -> Self {
        let mut places = Places { alike: Vec::new(), open_parts: Vec::new() };
        let mut known = Map::default();
        for (index, &node) in nodes.iter().enumerate() {
            let (key, open_parts) = match node {
                ShapeNode::Either(round, exit) => (Some((0, places.alike[round], exit)), places.open_parts[exit]),
                ShapeNode::Lazy(round, exit) => (Some((1, places.alike[round], exit)), places.open_parts[exit]),
                ShapeNode::Round(next) => (Some((2, next, 0)), places.open_parts[next]),
                ShapeNode::Open(next) => (None, places.open_parts[next] - 1),
                ShapeNode::Close(next) => (None, places.open_parts[next] + 1),
                // Only the end of a round can lead to a later node, and that is in the same part as its exit.
                ShapeNode::EndRound { next, if_empty } => {
                    let exit = |node: usize| {
                        if let ShapeNode::Either(_, exit) | ShapeNode::Lazy(_, exit) = nodes[node] {
                            exit
                        } else {
                            node
                        }
                    };
                    (None, places.open_parts[exit(next.min(if_empty))])
                }
                ShapeNode::Symbol { next, .. }
                | ShapeNode::Mark { next, .. }
                | ShapeNode::Lookahead { next, .. }
                | ShapeNode::NeededRound(next) => (None, places.open_parts[next]),
                ShapeNode::End => (None, 0),
            };
            places.alike.push(key.map_or(index, |key| *known.entry(key).or_insert(index)));
            places.open_parts.push(open_parts);
        }
        places
    }
}

/// A walk through each machine and the shapes of its rules, side by side.
struct Walk<'w> {
    alternatives: &'w [Alternative],
    places: Vec<Places>,
    lists: &'w Lists,
    /// Whether the dots of a set are in the order of their choices.
    is_ordered: bool,
    sets: Interner<Vec<Dot>>,
    /// For an item and a symbol that leads to it, an index in `sets`.
    arrivals: Map<(ItemId, SymbolId), Option<usize>>,
}

/// A node that takes a symbol, with the lookaheads before it. Each is a list of ranges, which must all hold the symbol.
struct Reader {
    ranges: Vec<usize>,
    after: Dot,
}

impl Walk<'_> {
    /// Fills in the arrivals, and returns the set at which each machine starts.
    fn follow_machines(&mut self, pilot: &Pilot, grammar: &Grammar) -> Vec<usize> {
        let net = &pilot.net;
        let mut starts = Vec::new();
        let mut rules = vec![Vec::new(); grammar.symbols];
        for (id, rule) in grammar.numbered_rules() {
            rules[rule.head.symbol().unwrap_or_default().index()].push(id);
        }

        let mut work = Vec::new();
        for (index, machine) in net.machines.iter().enumerate() {
            let entry = [RuleId::new(grammar.rules.len() + index)];
            let rules = if let Role::Plain(head) = machine.role { &rules[head.index()][..] } else { &entry[..] };
            let start = |&rule: &RuleId| Dot { rule, node: self.alternatives[rule.index()].nodes.len() - 1, parts: 0 };
            let dots = rules.iter().map(start).collect_vec();
            let readers = self.readers(&dots);
            starts.push(self.sets.intern(dots));
            work.push((machine.initial, starts[index]));

            // These items stand in for the one after a left operand, with fewer rules.
            for (level, &operand) in machine
                .levels
                .iter()
                .flat_map(|level| machine.left_operands.iter().map(move |operand| (level, operand)))
            {
                let mut dots = self.after(&readers, operand);
                dots.retain(|dot| net[level.with_tighter].rules.contains(&dot.rule));
                work.push((level.with_tighter, self.arrive(level.with_tighter, operand, dots)));
            }
        }

        let mut seen = Set::default();
        while let Some((item, set)) = work.pop() {
            if seen.insert((item, set)) {
                let readers = self.readers(&self.sets.values()[set]);
                for &(symbol, next) in &net[item].arcs {
                    let dots = self.after(&readers, symbol);
                    work.push((next, self.arrive(next, symbol, dots)));
                }
            }
        }
        starts
    }

    fn arrive(&mut self, item: ItemId, symbol: SymbolId, dots: Vec<Dot>) -> usize {
        let set = self.sets.intern(dots);
        agree(self.arrivals.entry((item, symbol)).or_default(), set);
        set
    }

    fn after(&self, readers: &[Reader], symbol: SymbolId) -> Vec<Dot> {
        let holds = |&ranges: &usize| {
            self.lists.get(ranges).chunks(2).any(|run| run[0] <= symbol.index() && symbol.index() <= run[1])
        };
        let mut dots = Vec::new();
        for reader in readers.iter().filter(|reader| reader.ranges.iter().all(holds)) {
            if !dots.contains(&reader.after) {
                dots.push(reader.after);
            }
        }
        if !self.is_ordered {
            dots.arrange();
        }
        dots
    }

    /// The nodes that can take the next symbol after `dots`, the earliest choice first.
    fn readers(&self, dots: &[Dot]) -> Vec<Reader> {
        let mut readers = Vec::new();
        let mut seen = Set::default();
        let mut work = dots.iter().rev().map(|dot| (dot.rule, ShapePosition::new(dot.node), Vec::new())).collect_vec();
        while let Some((rule, position, mut ranges)) = work.pop() {
            if !seen.insert((rule, position, ranges.clone())) {
                continue;
            }
            let node = self.alternatives[rule.index()].nodes[position.node];
            match node {
                ShapeNode::Symbol { ranges: taken, next } => {
                    ranges.push(taken);
                    readers.push(Reader { ranges, after: self.dot(rule, next) });
                    continue;
                }
                ShapeNode::Lookahead { ranges: allowed, .. } if !ranges.contains(&allowed) => ranges.push(allowed),
                _ => {}
            }
            for way in position.ranked_successors(node).into_iter().rev().flatten() {
                work.push((rule, way, ranges.clone()));
            }
        }
        readers
    }

    /// The dot at `node`, as far on as it goes with no choice. So the places after `x` in `x ("," x)*` are one.
    fn dot(&self, rule: RuleId, mut node: usize) -> Dot {
        while let ShapeNode::Open(next) | ShapeNode::Close(next) | ShapeNode::EndRound { next, .. } =
            self.alternatives[rule.index()].nodes[node]
        {
            node = next;
        }
        let places = &self.places[rule.index()];
        Dot { rule, node: places.alike[node], parts: places.open_parts[node] }
    }
}
