//! Before which tokens an item can finish without reading any, in a net with lookaheads.

use super::{Final, ItemId, Net};
use crate::SymbolId;
use crate::util::{BitSet, CollectVec};

/// For each item, those tokens. A net without lookaheads keeps nothing here.
#[derive(Clone, Debug, Default)]
pub struct Exits {
    of_item: Vec<BitSet>,
    all: BitSet,
    none: BitSet,
}

impl Exits {
    /// `finishes` tells of each item whether it could finish if there were no lookaheads.
    pub fn new(net: &Net, finishes: &[bool], bound: usize) -> Self {
        let mut exits = Exits { of_item: Vec::new(), all: BitSet::of(bound, 0..bound), none: BitSet::new(bound) };
        if net.filters.is_empty() {
            return exits;
        }
        exits.of_item = vec![exits.none.clone(); net.items.len()];
        let finishing = (0..net.items.len()).rev().filter(|&item| finishes[item]).map(ItemId::new).collect_vec();
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for &item in &finishing {
                let tokens = exits.by(net, item, finishes, &|_| true);
                grew |= exits.of_item[item.index()].union_with(&tokens);
            }
        }
        exits
    }

    /// The tokens before which `item` can finish, by a final of its own that `counts` or after empty symbols.
    pub fn by(&self, net: &Net, item: ItemId, finishes: &[bool], counts: &dyn Fn(&Final) -> bool) -> BitSet {
        let mut tokens = self.none.clone();
        for by in net[item].finals.iter().filter(|by| counts(by)) {
            tokens.union_with(by.before.map_or(&self.all, |filter| &net.filters[filter.index()]));
        }
        for &(symbol, next) in net[item].arcs.iter().filter(|arc| finishes[arc.1.index()]) {
            let empty_before = self.of_symbol(net, symbol, finishes);
            tokens.union_with(&empty_before.intersection(self.of_item.get(next.index()).unwrap_or(&self.all)));
        }
        tokens
    }

    /// The tokens before which `item` can finish, if it finishes, and not before all.
    pub fn limit_of_item(&self, item: ItemId) -> Option<BitSet> {
        self.of_item.get(item.index()).filter(|&tokens| *tokens != self.all).cloned()
    }

    /// The tokens before which `symbol` can be empty, if it is nullable, and not before all.
    pub fn limit_of_symbol(&self, net: &Net, symbol: SymbolId, finishes: &[bool]) -> Option<BitSet> {
        (!self.of_item.is_empty()).then(|| self.of_symbol(net, symbol, finishes)).filter(|tokens| *tokens != self.all)
    }

    fn of_symbol(&self, net: &Net, symbol: SymbolId, finishes: &[bool]) -> BitSet {
        let mut tokens = self.none.clone();
        let initials = net.starters[symbol.index()].iter().map(|&machine| net[machine].initial);
        for initial in initials.filter(|initial| finishes[initial.index()]) {
            tokens.union_with(self.of_item.get(initial.index()).unwrap_or(&self.all));
        }
        tokens
    }
}
