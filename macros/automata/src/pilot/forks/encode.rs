//! The part of the table that only forks read.
//!
//! A forked convergence is no fork by itself, since the stack holds the same symbols wherever the rule began. It makes a
//! slot *uncertain*, and the fork opens at the reduction that reads such a slot.

use super::operators::Operators;
use super::outline::add_outline;
use super::recursion::Recursion;
use crate::grammar::{Body, Grammar, Head};
use crate::net::{ItemId, Role};
use crate::pattern::Pattern;
use crate::pilot::Pilot;
use crate::pilot::origins::Origins;
use crate::shape;
use crate::util::{Arrange, CollectVec, Graph, Map, PushAll, Set};
use crate::{StateId, SymbolId};
use bistack_formats::table::{self, Action, ForkRule, ForksWriter, Lists, Operator, Order, Origin};

pub struct ForkEncoder {
    writer: ForksWriter,
    /// For each item, where the list of its alternatives is.
    alternatives: Map<ItemId, usize>,
    /// For each state, its uncertain slots.
    uncertain: Vec<Vec<usize>>,
    recursion: Recursion,
    /// For each state, whether symbols that can be empty lead back to it.
    is_on_empty_loop: Vec<bool>,
    /// For a head and a symbol, how many nodes of the head's shapes take the symbol.
    mentions: Map<(SymbolId, SymbolId), usize>,
    is_ordered: bool,
    /// Where the outline is in the lists, or 0.
    outline: usize,
}

impl ForkEncoder {
    /// Writes all but the states.
    pub fn new(pilot: &Pilot, grammar: &Grammar, origins: &Origins, lists: &mut Lists) -> Self {
        let recursion = Recursion::new(grammar);
        let mut encoder = ForkEncoder {
            writer: ForksWriter::default(),
            alternatives: Map::default(),
            uncertain: uncertain_slots(pilot, origins),
            is_on_empty_loop: states_on_empty_loops(pilot, &recursion),
            recursion,
            mentions: Map::default(),
            is_ordered: grammar.is_ordered(),
            outline: 0,
        };
        let Operators { families, of_rules, checked } = Operators::new(pilot, grammar);
        for (symbol, family) in families.into_iter().enumerate() {
            encoder.writer.add_symbol(
                family,
                encoder.recursion.is_nullable[symbol],
                encoder.recursion.is_cyclic[symbol],
            );
        }
        encoder.add_rules(pilot, grammar, &checked, lists);
        encoder.writer.has_rival_levels = pilot.states.iter().any(|state| {
            let mut levels = state.reductions.iter().filter_map(|reduce| Some(checked[reduce.by.rule?.index()]?.level));
            levels.next().is_some_and(|first| levels.any(|level| level != first))
        });

        let origin = |state: StateId, place| match origins.of(state, place, None) {
            Origin::Slot(slot) if encoder.uncertain[state.index()].contains(&slot) => None,
            _ if origins.is_forked(state, place) => None,
            origin => Some(origin),
        };
        encoder.outline = add_outline(pilot, grammar, &encoder.recursion, &of_rules, &origin, lists).unwrap_or(0);
        encoder
    }

    /// Whether `reduce` has to fork in `state`, even if it is the only action.
    ///
    /// One that could be made for ever does. A merged state makes it on tokens that cannot come, and only the resolver notices
    /// that it has been there before. So the rest of the parser needs no budget.
    pub fn must_fork(&self, state: StateId, reduce: &table::Reduce) -> bool {
        matches!(reduce.origin, Origin::Slot(slot) if self.uncertain[state.index()].contains(&slot))
            || self.recursion.is_in_cycle[reduce.rule.index()]
            || self.recursion.is_nullable[reduce.head.index()] && self.is_on_empty_loop[state.index()]
    }

    /// Whether all that `head` has matched can become one frame, when `symbol` leads to `target`.
    ///
    /// A ranking of readings must never need the symbols that are lost. So the last one has to tell the place in the
    /// pattern, and no reading may take them for another rule that begins with this one. The order of choices needs them all.
    pub fn allows_folding(&self, head: SymbolId, symbol: SymbolId, target: StateId) -> bool {
        !self.is_ordered
            && self.mentions.get(&(head, symbol)) == Some(&1)
            && !self.recursion.is_nullable[symbol.index()]
            && !self.recursion.is_left_recursive[head.index()]
            && self.uncertain[target.index()].is_empty()
    }

    /// Where the table's forks are in `lists`.
    pub fn finish(self, lists: &mut Lists) -> usize {
        self.writer.finish(lists, self.outline)
    }

    fn add_rules(&mut self, pilot: &Pilot, grammar: &Grammar, operators: &[Option<Operator>], lists: &mut Lists) {
        // A rule that no final item names shares those of an earlier one with the same action.
        let named: Set<_> = pilot.net.items.iter().flat_map(|item| &item.finals).filter_map(|end| end.rule).collect();
        let mut sharing: Map<_, Vec<usize>> = Map::default();
        for (id, rule) in grammar.numbered_rules().filter(|(id, _)| !named.contains(id)) {
            sharing.entry((rule.head.symbol(), rule.action)).or_default().push(id.index());
        }

        let mut heads = Set::default();
        for (id, rule) in grammar.numbered_rules() {
            let handle = rule.ahead();
            let order = rule.order();
            let shape = shape::add(&handle, if order == Order::None { Order::Lengths } else { order }, lists);
            self.count_mentions(rule.head.symbol().unwrap_or_default(), &handle, 1);

            let mut alternatives = vec![id.index()];
            if named.contains(&id) && matches!(rule.head, Head::Plain(_)) {
                alternatives.push_all(sharing.get(&(rule.head.symbol(), rule.action)).into_iter().flatten());
                alternatives.arrange();
            }

            let is_earliest = heads.insert(rule.head.symbol());
            let operator = operators[id.index()];
            self.writer.add_rule(lists, ForkRule { shape, alternatives: &alternatives, order, is_earliest, operator });
        }
    }

    /// Counts the nodes that take each symbol of `pattern`, of which a shape of `head` has so many `copies`.
    fn count_mentions(&mut self, head: SymbolId, pattern: &Body, copies: usize) {
        match pattern {
            Pattern::Leaf(symbols) => {
                symbols.iter().for_each(|&symbol| *self.mentions.entry((head, symbol)).or_default() += copies)
            }
            Pattern::Mark(_) => {}
            Pattern::Sequence(parts) | Pattern::Choice(parts) => {
                parts.iter().for_each(|part| self.count_mentions(head, part, copies))
            }
            Pattern::Repeat(repeat) => {
                self.count_mentions(head, &repeat.item, copies * repeat.rounds());
                if let Some(separator) = &repeat.separator {
                    let separators = repeat.rounds().saturating_sub(1).max(usize::from(repeat.max.is_none()));
                    self.count_mentions(head, separator, copies * separators);
                }
            }
        }
    }

    /// Adds the next state, with each action of each of its forked cells.
    pub fn add_state(
        &mut self,
        pilot: &Pilot,
        origins: &Origins,
        state: StateId,
        mut forked: Vec<(SymbolId, Action)>,
        ranks: &Map<(SymbolId, Action), usize>,
        lists: &mut Lists,
    ) {
        forked.arrange_by(|&(symbol, _)| symbol);
        for cell in forked.chunk_by(|one, other| one.0 == other.0) {
            let actions = cell.iter().map(|one| (one.1, ranks.get(one).copied().unwrap_or(0))).collect_vec();
            self.writer.add_cell(lists, cell[0].0, &actions);
        }

        let core = pilot.core(state);
        let mut open_rules = Vec::new();
        for (place, &item) in core.items[..core.kernel].iter().enumerate() {
            let alternatives = match pilot.net.role(item) {
                Role::Entry(_) => continue,
                Role::Long(_) => 0,
                Role::Plain(_) => *self
                    .alternatives
                    .entry(item)
                    .or_insert_with(|| lists.add(&pilot.net[item].rules.iter().map(|rule| rule.index()).collect_vec())),
            };
            if origins.is_forked(state, place) {
                let lookaheads = pilot[state].lookaheads[place].iter();
                let mut starts = lookaheads.map(|next| origins.of(state, place, Some(next))).collect_vec();
                starts.arrange();
                starts.dedup();
                open_rules.push_all(starts.into_iter().map(|origin| (origin, alternatives)));
            } else {
                open_rules.push((origins.of(state, place, None), alternatives));
            }
        }
        self.writer.add_state(lists, &open_rules, &self.uncertain[state.index()]);
    }
}

/// The slots that a forked convergence fills, and those that take their origins from such a slot.
fn uncertain_slots(pilot: &Pilot, origins: &Origins) -> Vec<Vec<usize>> {
    let mut uncertain = vec![Vec::new(); pilot.states.len()];
    let with_forked_arcs = pilot.numbered_states().filter(|(_, state)| !state.forked_arcs.is_empty());
    let mut work = with_forked_arcs.map(|(id, _)| id).collect_vec();

    while let Some(state) = work.pop() {
        for (index, arc, target) in pilot.transitions(state) {
            if origins.slot_count(target) == 0 {
                continue;
            }
            let is_forked = pilot[state].forked_arcs.contains(&index);
            let known = uncertain[target.index()].len();
            for (slot, sources) in origins.transfers(state, index, arc, target).iter().enumerate() {
                let is_uncertain = |source: &Origin| match source {
                    Origin::Slot(source) => uncertain[state.index()].contains(source),
                    Origin::Back(_) => false,
                };
                let becomes_uncertain = is_forked && sources.len() > 1 || sources.iter().any(is_uncertain);
                if becomes_uncertain && !uncertain[target.index()].contains(&slot) {
                    uncertain[target.index()].push(slot);
                }
            }
            work.push_all((uncertain[target.index()].len() > known).then_some(target));
        }
    }
    uncertain
}

fn states_on_empty_loops(pilot: &Pilot, recursion: &Recursion) -> Vec<bool> {
    let nullable = (0..recursion.is_nullable.len()).filter(|&symbol| recursion.is_nullable[symbol]).collect_vec();
    let mut arcs = Vec::new();
    for (state, _) in pilot.numbered_states().filter(|&(state, _)| !pilot.core(state).arcs.is_empty()) {
        let targets = nullable.iter().filter_map(|&symbol| pilot.target(state, SymbolId::new(symbol)));
        arcs.push_all(targets.map(|target| (state.index() as u32, target.index() as u32)));
    }

    let mut is_on_loop = vec![false; pilot.states.len()];
    Graph::new(pilot.states.len(), &arcs)
        .cycles(|cycle| cycle.iter().for_each(|&state| is_on_loop[state as usize] = true));
    is_on_loop
}
