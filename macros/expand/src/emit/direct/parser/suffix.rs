//! The *stack suffix*: the states below the top that a place in direct code knows, so that a reduction need not look where
//! it leads.
//!
//! In `a + b * c` the code after `*` is written once for a product that stands alone and once for one in a sum, much as if
//! a recursive descent were inlined. What is known ends at a bracket, and where a state would come a second time.

use crate::tables::Tables;
use bistack_automata::net::ItemId;
use bistack_automata::util::{Arrange, CollectVec, Interner};
use bistack_automata::{StateId, SymbolId};

/// The most states that are known.
const MOST: usize = 8;

bistack_formats::index_types! {
    /// A list of states, the nearest to the top first. The default is the empty one.
    pub struct Suffix;
}

pub struct Suffixes {
    lists: Interner<Vec<StateId>>,
    /// For each state, how far down the rules begin that it is about to end. All 0 if no list is to be longer than one.
    reach: Vec<usize>,
    /// For each state, on how many it can lie. The bottom of the stack counts as one.
    sources: Vec<usize>,
}

impl Suffixes {
    pub fn new(tables: &Tables, is_unrolled: bool) -> Self {
        let mut lists = Interner::default();
        lists.intern(Vec::new());
        let reach = |state| if is_unrolled { reach(tables, StateId::new(state)) } else { 0 };
        Suffixes {
            lists,
            reach: (0..tables.pilot.states.len()).map(reach).collect_vec(),
            sources: count_sources(tables),
        }
    }

    /// Whether `top`, which can lie on `suffix`, can lie on no others.
    pub fn is_certain(&self, top: StateId, suffix: Suffix) -> bool {
        let list = &self.lists.values()[suffix.index()];
        let mut lying_on_list = [&top].into_iter().chain(list).take(list.len());
        lying_on_list.all(|state| self.sources[state.index()] == 1)
    }

    /// The state that lies `frames` below the top, and what is known below that.
    pub fn pop(&mut self, suffix: Suffix, frames: usize) -> Option<(StateId, Suffix)> {
        let list = &self.lists.values()[suffix.index()];
        let (&state, rest) = list.get(frames - 1..)?.split_first()?;
        let rest = rest.to_vec();
        Some((state, Suffix::new(self.lists.intern(rest))))
    }

    /// What is of use below `target`, once that lies on `source`. If it `needs_source`, that at least is.
    pub fn push(&mut self, suffix: Suffix, source: StateId, target: StateId, needs_source: bool) -> Suffix {
        let mut list = [&[source], &*self.lists.values()[suffix.index()]].concat();
        let mut useful = 0;
        let mut origins = vec![target];
        while let Some(reach) = origins.last().map(|origin| self.reach[origin.index()]).filter(|&reach| reach > 0) {
            let known = list.len().min(MOST);
            let Some(origin) = list[..known].get(useful + reach - 1) else {
                // A shorter rule of the top state may still begin at a state that is known.
                useful = if useful == 0 { known } else { useful };
                break;
            };
            if origins.contains(origin) {
                break;
            }
            useful += reach;
            origins.push(*origin);
        }
        list.truncate(useful.max(needs_source.into()));
        Suffix::new(self.lists.intern(list))
    }
}

/// Whether some alternative ends with a rule, after other symbols. Only then do reductions follow each other far.
pub fn has_right_operands(tables: &Tables) -> bool {
    let net = &tables.pilot.net;
    let is_operand =
        |&(symbol, next): &(SymbolId, ItemId)| !tables.grammar.is_terminal(symbol) && !net[next].finals.is_empty();
    net.items.iter().any(|item| item.depth > Some(0) && item.arcs.iter().any(is_operand))
}

fn count_sources(tables: &Tables) -> Vec<usize> {
    let mut sources = vec![0; tables.pilot.states.len()];
    sources[..tables.grammar.entries.len()].fill(1);
    for (state, _) in tables.pilot.numbered_states() {
        let mut targets = tables.pilot.transitions(state).map(|(_, _, target)| target.index()).collect_vec();
        targets.arrange();
        targets.dedup();
        targets.into_iter().for_each(|target| sources[target] += 1);
    }
    sources
}

fn reach(tables: &Tables, state: StateId) -> usize {
    let core = tables.pilot.core(state);
    let closing = core.items[..core.kernel].iter().filter(|&&item| is_about_to_end(tables, item));
    closing.filter_map(|&item| tables.pilot.net[item].depth).max().unwrap_or(0)
}

/// Whether a rule can end at `item`, or after one symbol more, or after an operator and its operand.
fn is_about_to_end(tables: &Tables, item: ItemId) -> bool {
    let net = &tables.pilot.net;
    let is_final = |item: ItemId| !net[item].finals.is_empty();
    let lacks_one = |item: ItemId| net[item].arcs.iter().any(|&(_, next)| is_final(next));
    let has_operator =
        net[item].arcs.iter().any(|&(symbol, next)| tables.grammar.is_terminal(symbol) && lacks_one(next));
    is_final(item) || lacks_one(item) || has_operator
}
