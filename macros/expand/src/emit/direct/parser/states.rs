//! What the writer of a direct parser needs to know of a table's states, beyond their actions.

use super::characters::{Characters, has_only_characters};
use super::runs::Runs;
use crate::emit::direct::Actions;
use crate::lower::{Head, Model, Production, Role};
use crate::tables::Tables;
use bistack_automata::grammar::Method;
use bistack_automata::termination::Bound;
use bistack_automata::util::{CollectVec, Graph};
use bistack_automata::{RuleId, StateId, SymbolId};
use bistack_formats::table::{Action, Origin, Reduce, Reduction, Table};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// What all edges into a state have in common.
#[derive(Clone, Default)]
pub struct Arrivals {
    /// The symbols on them, as far as it takes to see that there is more than one.
    pub symbols: Vec<SymbolId>,
    pub has_slot: bool,
    pub nests: bool,
}

pub struct States<'s> {
    pub table: Table<'s>,
    pub arrivals: Vec<Arrivals>,
    /// For each nonterminal, the states that have an edge on it, each with that edge.
    pub gotos: Vec<Vec<(StateId, usize)>>,
    /// For each state, whether it has such an edge.
    pub has_gotos: Vec<bool>,
    /// For each symbol, whether a reduction to it must give it its kind and its end.
    pub is_read: Vec<bool>,
    /// The states, those that a parse is likely to spend most time in first.
    pub by_heat: Vec<StateId>,
    /// `None` if there is a scanner.
    pub characters: Option<Characters>,
    pub runs: Runs,
    /// The source and the target of each edge that neither opens a rule nor folds.
    level_edges: Vec<(u32, u32)>,
}

impl<'s> States<'s> {
    /// `None` if there is an [`obstacle`]. Only a parser that `scans_inline` takes runs.
    pub fn new(actions: &Actions, tables: &'s Tables, scans_inline: bool) -> Option<Self> {
        let Tables { grammar, pilot, .. } = tables;
        if obstacle(actions.model, tables).is_some() {
            return None;
        }
        let characters =
            (scans_inline && has_only_characters(actions.model)).then(|| Characters::new(actions.model, tables));
        let mut states = States {
            table: Table::new(&tables.bytes[0]),
            arrivals: vec![Arrivals::default(); pilot.states.len()],
            gotos: vec![Vec::new(); grammar.symbols],
            has_gotos: vec![false; pilot.states.len()],
            is_read: read_symbols(actions, tables),
            by_heat: by_heat(actions, tables),
            runs: characters.as_ref().map(|characters| Runs::new(actions, tables, characters)).unwrap_or_default(),
            characters,
            level_edges: Vec::new(),
        };
        for (state, _) in pilot.numbered_states() {
            for (_, arc, target) in pilot.transitions(state) {
                let Some(edge) = states.table.edge_on(state, arc.symbol) else { continue };
                states.note_arrival(target, arc.symbol, edge);
                let shortcut = states.table.shortcut(edge);
                if !shortcut.nests() && !shortcut.folds() {
                    states.level_edges.push((state.index() as u32, target.index() as u32));
                }
                if !grammar.is_terminal(arc.symbol) {
                    states.gotos[arc.symbol.index()].push((state, edge));
                    states.has_gotos[state.index()] = true;
                }
                let has_context = |rule: RuleId| !matches!(states.table.rule(rule), Reduction::Plain(_));
                let ends_context = pilot[target].reductions.iter().filter_map(|reduce| reduce.by.rule).any(has_context);
                if ends_context && (!grammar.is_terminal(arc.symbol) || states.reduction_before(edge).is_none()) {
                    return None;
                }
            }
        }
        Some(states)
    }

    /// Whether some repetition keeps its symbols on the stack.
    pub fn grows_without_nesting(&self) -> bool {
        let mut has_cycle = self.level_edges.iter().any(|(source, target)| source == target);
        Graph::new(self.arrivals.len(), &self.level_edges).components(|component| has_cycle |= component.len() > 1);
        has_cycle
    }

    fn note_arrival(&mut self, target: StateId, symbol: SymbolId, edge: usize) {
        let arrivals = &mut self.arrivals[target.index()];
        if arrivals.symbols.len() < 2 && !arrivals.symbols.contains(&symbol) {
            arrivals.symbols.push(symbol);
        }
        arrivals.has_slot |= self.table.edge(edge).slots != 0;
        arrivals.nests |= self.table.shortcut(edge).nests();
    }

    /// The reduction, seen from before `edge`, if its token is the whole right context of a rule and settles that it is
    /// that rule. The table would shift the token and hand it back; direct code just leaves it at hand.
    pub fn reduction_before(&self, edge: usize) -> Option<Reduce> {
        let Action::Reduce(reduction) = self.table.default_action(self.table.target(edge)) else { return None };
        let reduce = self.table.reduction(reduction);
        let shortcut = self.table.shortcut(edge);
        let origin = match reduce.origin {
            _ if matches!(self.table.rule(reduce.rule), Reduction::Plain(_)) => return None,
            Origin::Back(frames) => Origin::Back(frames - 1),
            Origin::Slot(_) if shortcut.needs_lists() => return None,
            Origin::Slot(_) => shortcut.slot(),
        };
        Some(Reduce { origin, ..reduce })
    }
}

/// Why the grammar can have no direct parser, if it cannot.
pub fn obstacle(model: &Model, tables: &Tables) -> Option<&'static str> {
    if tables.needs.foreign {
        Some("its tokens come from a `type Token`")
    } else if tables.grammar.method == Method::Trie {
        // The trie does not predict, so the head of a reduction may have nowhere to go.
        Some("`method(trie)` has no direct form")
    } else if !model.productions.iter().all(has_no_context_but_one_symbol) {
        Some("a rewriting rule, or a context other than one unread token on the right, needs the second stack")
    } else if tables.bound != Bound::Linear {
        Some("a parse is not proved to take linear time, so its steps are counted")
    } else {
        None
    }
}

/// Whether the rule has no context, but perhaps one symbol on its right that it does not read.
fn has_no_context_but_one_symbol(production: &Production) -> bool {
    match &production.head {
        Head::Plain(_) => true,
        Head::Context { left, right, .. } => {
            left.fixed_length() == Some(0) && right.fixed_length() == Some(1) && !left.is_read() && !right.is_read()
        }
        Head::Rewrite(_) => false,
    }
}

/// A symbol is read if an action looks at the handle that it is in. One whose first symbol can be empty does not start
/// where that does, so it counts as read too.
fn read_symbols(&Actions { model, reductions }: &Actions, tables: &Tables) -> Vec<bool> {
    let mut is_read = vec![tables.needs.exact_symbols(); model.symbols.len()];
    for (id, rule) in tables.grammar.numbered_rules() {
        if reductions.needs(id).is_some_and(|needs| needs.symbols) {
            rule.body.for_each_leaf(&mut |set| set.iter().for_each(|symbol| is_read[symbol.index()] = true));
        }
        let mut may_begin_empty = false;
        let is_empty = rule.body.for_each_outer_leaf(false, &mut |set| {
            may_begin_empty |= set.iter().any(|symbol| tables.pilot.firsts.nullable[symbol.index()]);
        });
        if (is_empty || may_begin_empty)
            && let Some(head) = rule.head.symbol()
        {
            is_read[head.index()] = true;
        }
    }
    is_read
}

/// Nothing is known of the input, so the guess is that a state is the hotter the shorter the way to it is, and that rules
/// and names are commoner than punctuation, which is commoner than keywords.
fn by_heat(actions: &Actions, tables: &Tables) -> Vec<StateId> {
    let rarity = |symbol: &crate::lower::Symbol| match symbol.role {
        Role::Literal | Role::Nocase if symbol.name.contains(char::is_alphabetic) => 4,
        Role::Literal => 2,
        _ => 1,
    };
    let rarities: Vec<usize> = actions.model.symbols.iter().map(rarity).collect_vec();
    let mut is_reached = vec![false; tables.pilot.states.len()];
    let mut work: BinaryHeap<_> = (0..tables.grammar.entries.len()).map(|entry| Reverse((0, entry))).collect();
    let mut order = Vec::new();
    while let Some(Reverse((distance, state))) = work.pop() {
        if !std::mem::replace(&mut is_reached[state], true) {
            order.push(StateId::new(state));
            let arcs = tables.pilot.transitions(StateId::new(state)).filter(|arc| !is_reached[arc.2.index()]);
            work.extend(
                arcs.map(|(_, arc, target)| Reverse((distance + rarities[arc.symbol.index()], target.index()))),
            );
        }
    }
    order
}
