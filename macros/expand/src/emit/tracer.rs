//! Writes the `Tracer` of a shape: two small tables that find a handle's way through it, with no search.
//!
//! A pass from the right learns at each symbol which nodes of the shape are *live*, so that the rest of the handle can
//! match from them. A pass from the left then takes the first way of each fork wherever that is live.

use super::number;
use bistack_automata::SymbolId;
use bistack_automata::util::{CollectVec, Interner};
use bistack_formats::table::{Shape, ShapeNode, Table};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// A bit for each node.
type Nodes = u128;

/// The most cells of either table.
const MAX_CELLS: usize = 2_048;
/// The most forks between two symbols. Their bits share a cell with one that marks their end, and with a place.
const MAX_FORKS: usize = 23;

/// An expression for the tracer of the shape with this number. `None` if that would be too large.
pub fn tracer(table: &Table, shape: usize) -> Option<TokenStream> {
    let shape = table.shape(shape);
    if shape.size() > Nodes::BITS as usize {
        return None;
    }
    let nodes = (0..shape.size()).map(|index| shape.node(index)).collect_vec();

    let mut classes = Interner::default();
    let mut class_of_symbols = Vec::new();
    for symbol in 0..=last_symbol(table, &nodes) {
        class_of_symbols.push(u8::try_from(classes.intern(holding(shape, &nodes, SymbolId::new(symbol)))).ok()?);
    }

    // Each lookahead of a shape allows `ERROR`, which stands for what follows the handle.
    let mut sets = Interner::default();
    sets.intern(live(&nodes, holding(shape, &nodes, SymbolId::ERROR), None));
    let mut backward = Vec::new();
    while let Some(&later) = sets.values().get(backward.len() / classes.len()) {
        for &class in classes.values() {
            backward.push(u8::try_from(sets.intern(live(&nodes, class, Some(later)))).ok()?);
        }
        if backward.len() > MAX_CELLS {
            return None;
        }
    }

    let mut places = Interner::default();
    places.intern(shape.start());
    let mut forward = Vec::new();
    while let Some(&place) = places.values().get(forward.len() / sets.len()) {
        for &set in sets.values() {
            let (forks, next) = way(&nodes, place, set)?;
            forward.push(forks << 8 | places.intern(next) as u32);
        }
        if forward.len() > MAX_CELLS {
            return None;
        }
    }

    let forward = forward.into_iter().flat_map(u32::to_le_bytes).collect_vec();
    let [class_count, set_count] = [classes.len(), sets.len()].map(number);
    let [classes, backward, forward] = [class_of_symbols, backward, forward].map(|cells| Literal::byte_string(&cells));
    Some(quote!(__bistack::Tracer {
        classes: #classes, class_count: #class_count, backward: #backward, set_count: #set_count, forward: #forward,
    }))
}

fn last_symbol(table: &Table, nodes: &[ShapeNode]) -> usize {
    let last = |node: &ShapeNode| match *node {
        ShapeNode::Symbol { ranges, .. } => table.lists.list(ranges).last(),
        _ => None,
    };
    nodes.iter().filter_map(last).max().unwrap_or(0)
}

/// The nodes that take or allow `symbol`.
fn holding(shape: Shape, nodes: &[ShapeNode], symbol: SymbolId) -> Nodes {
    let mut holding = 0;
    for (index, node) in nodes.iter().enumerate() {
        if let ShapeNode::Symbol { ranges, .. } | ShapeNode::Lookahead { ranges, .. } = *node {
            holding |= Nodes::from(shape.holds(ranges, symbol)) << index;
        }
    }
    holding
}

fn has(set: Nodes, node: usize) -> bool {
    set >> node & 1 == 1
}

/// The nodes that are live before a symbol which `holding` take, given those `later`. At the end there are none later.
fn live(nodes: &[ShapeNode], holding: Nodes, later: Option<Nodes>) -> Nodes {
    let mut live = 0;
    loop {
        let before = live;
        for (index, node) in nodes.iter().enumerate() {
            let is_live = match *node {
                ShapeNode::Symbol { next, .. } => has(holding, index) && later.is_some_and(|later| has(later, next)),
                ShapeNode::Lookahead { next, .. } => has(holding, index) && has(live, next),
                ShapeNode::Mark { next, .. } => has(live, next),
                ShapeNode::Either(first, second) => has(live, first) || has(live, second),
                ShapeNode::End => later.is_none(),
                _ => false,
            };
            live |= Nodes::from(is_live) << index;
        }
        if live == before {
            return live;
        }
    }
}

/// The forks from `place` to the next symbol, and the place after that. `None` if they are too many.
///
/// The first fork is the lowest bit, and a 1 follows the last. There are no bits if `place` is not `live`.
fn way(nodes: &[ShapeNode], place: usize, live: Nodes) -> Option<(u32, usize)> {
    if !has(live, place) {
        return Some((0, place));
    }
    let (mut node, mut forks, mut count) = (place, 0, 0);
    loop {
        match nodes[node] {
            ShapeNode::Either(..) if count == MAX_FORKS => return None,
            ShapeNode::Either(first, second) => {
                forks |= u32::from(has(live, first)) << count;
                count += 1;
                node = if has(live, first) { first } else { second };
            }
            ShapeNode::Lookahead { next, .. } | ShapeNode::Mark { next, .. } => node = next,
            ShapeNode::Symbol { next, .. } => return Some((forks | 1 << count, next)),
            _ => return Some((forks | 1 << count, place)),
        }
    }
}
