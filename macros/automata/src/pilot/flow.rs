//! How lookaheads flow between the items of the cores. A *node* is an item of a core, numbered `base + place`.

use super::cores::Core;
use crate::grammar::{Grammar, Method};
use crate::net::{Adjacency, Firsts, MachineId, Net, Role};
use crate::util::{BitMatrix, BitSet, CollectVec, Graph, Map, PushAll, Sieve};

/// The lookaheads of each node when all states of a core are one.
#[derive(Clone, Debug)]
pub struct Flow {
    /// For each node, the nodes whose lookaheads it takes over.
    pub sources: Graph,
    /// For a node and a source that cannot end before every token, the lookaheads that it passes on.
    pub limits: Map<(usize, usize), BitSet>,
    /// The LALR(1) lookaheads, or the Follow sets under the methods that use those.
    pub merged: BitMatrix,
    /// The lookaheads that a node has in every state of its core, whatever those of the kernel are.
    pub always: BitMatrix,
    /// The machines that some core predicts.
    pub used: Vec<MachineId>,
}

impl Flow {
    pub(super) fn new(grammar: &Grammar, net: &Net, firsts: &Firsts, cores: &[Core]) -> Self {
        let nodes = cores.last().map_or(0, |core| core.base + core.items.len());
        let mut is_used = vec![false; net.machines.len()];
        cores.iter().flat_map(|core| &core.items).for_each(|&item| is_used[net[item].machine.index()] = true);
        let by_follow = matches!(grammar.method, Method::Slr | Method::Trie);
        let follows = fixed_lookaheads(grammar, net, firsts, &is_used, by_follow);

        let mut always = BitMatrix::new(nodes, firsts.bound);
        let mut sources = Vec::new();
        let mut sieves = Vec::new();
        let mut node_of: Box<[usize]> = vec![0; net.machines.len()].into();
        for core in cores {
            for (place, &item) in core.items.iter().enumerate().skip(core.kernel) {
                node_of[net[item].machine.index()] = core.base + place;
            }
            for (&item, node) in core.items.iter().zip(core.base..) {
                if let Some(follow) = &follows[net[item].machine.index()] {
                    always.add(node, follow);
                }
                for call in &firsts.calls[item.index()] {
                    let called = node_of[call.machine.index()];
                    always.add(called, &call.then);
                    if let Some(limit) = &call.limit {
                        sieves.push(Sieve { into: called, from: node, passes: limit.clone() });
                    } else if call.inherits {
                        sources.push((called as u32, node as u32));
                    }
                }
            }
        }
        Graph::new(nodes, &sources).gather_through(&sieves, &mut always);

        for core in cores {
            for arc in &core.arcs {
                let target = cores[arc.target.index()].base as u32;
                for step in core.moves(arc) {
                    sources.push((target + step.to, core.base as u32 + step.from));
                }
            }
        }
        let mut graph = Graph::new(nodes, &sources);
        let mut merged = always.clone();
        graph.gather_through(&sieves, &mut merged);

        if !sieves.is_empty() {
            sources.push_all(sieves.iter().map(|sieve| (sieve.into as u32, sieve.from as u32)));
            graph = Graph::new(nodes, &sources);
        }
        let limits = sieves.into_iter().map(|sieve| ((sieve.into, sieve.from), sieve.passes)).collect();
        let used = (grammar.entries.len()..net.machines.len()).filter(|&index| is_used[index]).map(MachineId::new);
        Flow { sources: graph, limits, merged, always, used: used.collect_vec() }
    }
}

/// For each machine, its lookaheads if they do not depend on the caller.
fn fixed_lookaheads(grammar: &Grammar, net: &Net, firsts: &Firsts, used: &[bool], all: bool) -> Vec<Option<BitSet>> {
    let adjacency = (all || !grammar.is_context_free()).then(|| Adjacency::new(grammar, net, used));
    let lookaheads = |(index, machine): (usize, &crate::net::Machine)| match machine.role {
        Role::Entry(_) => Some(BitSet::of(firsts.bound, [crate::SymbolId::EOI.index()])),
        Role::Plain(_) if !all => None,
        _ => adjacency.as_ref().map(|adjacency| adjacency.follow(grammar, net, firsts, MachineId::new(index))),
    };
    net.machines.iter().enumerate().map(lookaheads).collect_vec()
}
