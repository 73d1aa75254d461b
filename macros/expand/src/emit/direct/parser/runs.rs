//! Finds the *runs* of a grammar with no scanner: the sets of characters on which a state comes back to itself.
//!
//! Direct code takes a run with the scanner's vector scans, and pushes one frame for it. The handle then has fewer rounds,
//! and is still one of its rule. A round may pass through rules of one symbol that have no code.

use super::characters::Characters;
use super::rounds::Rounds;
use super::steps::opens_slot;
use crate::emit::direct::scanner::Scanner;
use crate::emit::direct::{Actions, grouped, item_name};
use crate::tables::Tables;
use bistack_automata::util::{CollectVec, Interner, Map};
use bistack_automata::{StateId, SymbolId};
use bistack_formats::table::{Action, Code, Origin, Reduction, Table};
use proc_macro2::TokenStream;

/// The most rules that one round may pass through.
const MAX_RULES: usize = 16;

#[derive(Clone, Copy)]
pub struct Run {
    /// The number of the set of its bytes.
    pub set: usize,
    /// The edge that ends each round, and one of the symbols on it.
    pub edge: usize,
    pub symbol: SymbolId,
    /// Whether no rule that it can be in reads more of its handle than the span.
    pub is_unread: bool,
}

#[derive(Default)]
pub struct Runs {
    by_state: Map<StateId, Run>,
    sets: Interner<Vec<usize>>,
}

impl Runs {
    pub fn new(actions: &Actions, tables: &Tables, characters: &Characters) -> Self {
        let mut runs = Runs::default();
        let table = Table::new(&tables.bytes[0]);
        let mut rounds = Rounds::new(actions, tables);
        for (state, _) in tables.pilot.numbered_states() {
            let core = tables.pilot.core(state);
            let kernel = &core.items[..core.kernel];
            if !kernel.iter().all(|&item| tables.pilot.net[item].loops) {
                continue;
            }

            let mut symbols = Map::default();
            let mut loops = Vec::new();
            for terminal in 0..table.terminals {
                let Some((symbol, edge)) = end_of_round(&table, state, SymbolId::new(terminal)) else { continue };
                let Some(way) = rounds.way(kernel, symbol, SymbolId::new(terminal)) else { continue };
                symbols.insert(terminal, (symbol, edge));
                loops.push((terminal, (edge, way, table.is_skip(symbol))));
            }
            let sets = grouped(loops).into_iter().map(|(group, (_, _, is_skip))| {
                let mut bytes = bytes_of(characters, &group, &table, state);
                // A tree has a node for each skip, and divides a run of them after each byte.
                bytes.retain(|&byte| !is_skip || byte < characters.whole_bytes);
                (bytes, group[0])
            });
            let largest = sets.filter(|(bytes, _)| !bytes.is_empty()).max_by_key(|(bytes, _)| bytes.len());
            if let Some((bytes, terminal)) = largest {
                let (symbol, edge) = symbols[&terminal];
                let mut rules = kernel.iter().flat_map(|&item| &tables.pilot.net[item].rules);
                let is_unread = rules.all(|&rule| tables.grammar.rule(rule).blind);
                runs.by_state.insert(state, Run { set: runs.sets.intern(bytes), edge, symbol, is_unread });
            }
        }
        runs
    }

    pub fn of(&self, state: StateId) -> Option<Run> {
        self.by_state.get(&state).copied()
    }
}

/// The bytes that are sure to be part of a character in `group`, which ascends.
fn bytes_of(characters: &Characters, group: &[usize], table: &Table, state: StateId) -> Vec<usize> {
    let is_inside = |&byte: &usize| {
        let terminals = &characters.terminals[byte];
        let is_known = byte < characters.whole_bytes || characters.has_all_long_characters;
        // A tree finds the rules of a round by its character alone, whatever its variant.
        let is_like_first = |&terminal: &SymbolId| {
            table.action(state, terminal) == table.action(state, characters.originals[terminal.index()])
        };
        let is_round = |terminal: &SymbolId| group.binary_search(&terminal.index()).is_ok() && is_like_first(terminal);
        is_known && !terminals.is_empty() && terminals.iter().all(is_round)
    };
    (0..256).filter(is_inside).collect_vec()
}

/// The symbol and the edge by which `state` comes back to itself after `terminal`, if nothing else happens on the way.
fn end_of_round(table: &Table, state: StateId, terminal: SymbolId) -> Option<(SymbolId, usize)> {
    let mut symbol = terminal;
    for _ in 0..MAX_RULES {
        let Action::Shift(index) = table.action(state, symbol) else { return None };
        let edge = table.edge(index);
        if edge.shortcut.nests() {
            return None;
        }
        if edge.target == state {
            let mut slots = table.lists.list(edge.slots).map(|sources| table.lists.list(sources).collect_vec());
            let keeps_slots = (0..slots.len()).rev().all(|slot| slots.next() == Some(vec![Origin::Slot(slot).code()]));
            return keeps_slots.then_some((symbol, index));
        }

        let reduce = table.reduction(table.default_reduction(edge.target)?);
        let is_plain = matches!(table.rule(reduce.rule), Reduction::Plain(_));
        // A rule that can also be longer, as `' ' | "\r\n"` can, may keep its start in a slot.
        let is_one_symbol = reduce.origin == Origin::Back(1) || reduce.origin == Origin::Slot(0) && opens_slot(edge);
        if !is_plain || !is_one_symbol || reduce.code != Code::None {
            return None;
        }
        symbol = reduce.head;
    }
    None
}

/// The functions that find the ends of the runs of the `hot` states.
pub fn items(runs: &Runs, hot: &[StateId], scanner: &mut Scanner) -> TokenStream {
    let mut items = TokenStream::new();
    let mut sets = Interner::default();
    sets.extend(hot.iter().filter_map(|&state| Some(runs.of(state)?.set)));
    for &set in sets.values() {
        let (name, bytes) = (item_name("end_of_run", set), &runs.sets.values()[set]);
        let (table, run) = (scanner.table_of(bytes), scanner.run(bytes));
        // Many runs are empty, and the processor foresees that sooner than a vector scan can tell it.
        items.extend(code! {
            #[inline(always)]
            pub fn #name(bytes: &[u8], mut at: usize) -> ::core::option::Option<usize> {
                if #table[*bytes.get(at)? as usize] == 0 { return None; }
                at += 1;
                #run
                Some(at)
            }
        });
    }
    items
}
