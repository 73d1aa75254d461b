//! In which states it matters which variant of a token comes next. In the others, direct code does not read ahead.

use super::places::{Places, Reading};
use crate::lower::{Head, Model};
use crate::tables::Tables;
use bistack_automata::net::{ItemId, Net};
use bistack_automata::util::{BitMatrix, BitSet, Graph, Map};
use bistack_automata::{RuleId, StateId, SymbolId};
use bistack_formats::table::{Action, Table};

/// Finds the tokens whose variants the alternatives tell apart, as their code, their fields and the ranking of readings may.
struct Splits<'s> {
    model: &'s Model<'s>,
    net: &'s Net,
    /// The variants of each token that has several, with that token first.
    families: &'s [Vec<SymbolId>],
    places: Map<RuleId, Option<Places>>,
    by_item: Map<ItemId, BitSet>,
}

impl Splits<'_> {
    /// The tokens as written that are told apart where they come next at `item`.
    fn at(&mut self, item: ItemId) -> &BitSet {
        let Splits { model, net, families, .. } = *self;
        self.by_item.entry(item).or_insert_with(|| {
            let mut split = BitSet::new(model.terminals);
            for &rule in &net[item].rules {
                let production = &model.productions[rule.index()];
                let new = || match production.head {
                    Head::Plain(_) => {
                        let pattern = production.body.pattern(&|set| Reading { set, is_taken: false });
                        Places::new(model, net, &pattern, item)
                    }
                    _ => None,
                };
                let places = self.places.entry(rule).or_insert_with(new);
                let sets = places.as_ref().and_then(|places| places.sets_at(model, item));
                for family in families {
                    if sets.as_ref().is_none_or(|sets| sets.iter().any(|set| divides(set, family))) {
                        split.insert(family[0].index());
                    }
                }
            }
            split
        })
    }
}

/// Whether `set` has some of `family`, and not all.
fn divides(set: &[SymbolId], family: &[SymbolId]) -> bool {
    let has_first = set.binary_search(&family[0]).is_ok();
    family[1..].iter().any(|variant| set.binary_search(variant).is_ok() != has_first)
}

/// For each state, the terminals as written whose variant can matter there, or after the reductions that they cause.
pub fn told_apart(model: &Model, Tables { grammar, pilot, bytes, .. }: &Tables) -> Vec<BitSet> {
    let table = Table::new(&bytes[0]);
    let mut families = vec![Vec::new(); model.terminals];
    model.all_terminals().into_iter().for_each(|token| families[model.original_token(token).index()].push(token));
    families.retain(|family| family.len() > 1);
    let mut splits =
        Splits { model, net: &pilot.net, families: &families, places: Map::default(), by_item: Map::default() };

    // The nodes are the states and then the symbols. A state leads to the heads that it reduces to, and those to their states.
    let states = pilot.states.len();
    let (mut arcs, mut later) = (Vec::new(), BitMatrix::new(states + grammar.symbols, model.terminals));
    let mut by_state = Vec::new();
    for (state, row) in pilot.numbered_states() {
        let mut here = BitSet::new(model.terminals);
        for &item in &pilot.core(state).items {
            here.union_with(splits.at(item));
        }
        for family in &families {
            let first = table.action(state, family[0]);
            if first == Action::Fork || family[1..].iter().any(|&variant| table.action(state, variant) != first) {
                here.insert(family[0].index());
            }
        }
        later.add(state.index(), &here);
        by_state.push(here);

        let heads = row.reductions.iter().filter_map(|reduce| grammar.rule(reduce.by.rule?).head.symbol());
        arcs.extend(heads.map(|head| (state.index() as u32, (states + head.index()) as u32)));
        let gotos = pilot.transitions(state).filter(|(_, arc, _)| !grammar.is_terminal(arc.symbol));
        arcs.extend(gotos.map(|(_, arc, target)| ((states + arc.symbol.index()) as u32, target.index() as u32)));
    }
    Graph::new(states + grammar.symbols, &arcs).gather(&mut later);

    for (state, here) in by_state.iter_mut().enumerate() {
        for family in &families {
            let matters = match table.action(StateId::new(state), family[0]) {
                // A right context is shifted, and then looked at again.
                _ if table.hands_back != 0 => true,
                Action::Reduce(reduction) => {
                    later.contains(states + table.reduction(reduction).head.index(), family[0].index())
                }
                _ => false,
            };
            if matters {
                here.insert(family[0].index());
            }
        }
    }
    by_state
}
