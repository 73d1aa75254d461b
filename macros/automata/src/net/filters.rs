//! What the lookaheads that a handle has passed since its last symbol leave of the next token.

use super::openings::Openings;
use crate::SymbolId;
use crate::grammar::{Grammar, LookaheadId};
use crate::util::{BitSet, CollectVec, Interner};

bistack_formats::index_types! {
    /// A set of tokens in [`Net::filters`](super::Net::filters).
    pub struct FilterId;
}

/// Numbers the sets that come up while machines are built. Where a filter is optional, `None` allows every token.
#[derive(Default)]
pub struct Filters {
    sets: Interner<BitSet>,
    /// By [`LookaheadId`].
    of_lookahead: Vec<FilterId>,
    /// For each symbol, the tokens that can be next where it begins.
    openings: Vec<BitSet>,
}

impl Filters {
    pub fn new(grammar: &Grammar) -> Self {
        let mut filters = Filters::default();
        if grammar.lookaheads.is_empty() {
            return filters;
        }
        let openings = Openings::new(grammar);
        filters.openings = (0..grammar.symbols).map(|symbol| openings.of_symbol(SymbolId::new(symbol))).collect_vec();

        for lookahead in (0..grammar.lookaheads.len()).map(LookaheadId::new) {
            // With context rules, a nonterminal can be next on the input.
            let allowed = openings.allowed(lookahead);
            let bound = grammar.lookahead_bound();
            let symbols = (0..bound).filter(|&symbol| filters.openings[symbol].intersects(allowed));
            let filter = filters.intern(BitSet::of(bound, symbols));
            filters.of_lookahead.push(filter);
        }
        filters
    }

    /// The filter after passing `lookahead` too.
    pub fn narrow(&mut self, filter: Option<FilterId>, lookahead: LookaheadId) -> FilterId {
        let added = self.of_lookahead[lookahead.index()];
        filter.map_or(added, |filter| self.intern(self.set(filter).intersection(self.set(added))))
    }

    /// The filter that allows what either of the two does.
    pub fn join(&mut self, first: Option<FilterId>, second: Option<FilterId>) -> Option<FilterId> {
        let mut either = self.set(first?).clone();
        either.union_with(self.set(second?));
        Some(self.intern(either))
    }

    /// Whether `symbol` can come next. Once rules are split into variants, it then can however it begins.
    pub fn allows(&self, filter: FilterId, symbol: SymbolId) -> bool {
        self.set(filter).intersects(&self.openings[symbol.index()])
    }

    pub fn set(&self, filter: FilterId) -> &BitSet {
        &self.sets.values()[filter.index()]
    }

    pub fn into_sets(self) -> Vec<BitSet> {
        self.sets.values().to_vec()
    }

    fn intern(&mut self, set: BitSet) -> FilterId {
        FilterId::new(self.sets.intern(set))
    }
}
