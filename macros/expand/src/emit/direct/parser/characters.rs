//! How direct code tells the token of a byte where there is no scanner: by a table, which depends on the state.
//!
//! A long lookahead splits a character into variants, and finding the right one means reading ahead. Most states treat all
//! variants alike, and their table gives the first. The others have no token for that byte, and so ask the scanner.

use super::variants::told_apart;
use crate::emit::direct::item_name;
use crate::lower::Model;
use crate::tables::Tables;
use bistack_automata::chars::CharSet;
use bistack_automata::pattern::Pattern;
use bistack_automata::util::{BitSet, CollectVec, Interner, Map};
use bistack_automata::{StateId, SymbolId};
use proc_macro2::{Ident, Literal, TokenStream};

pub struct Characters {
    /// For each byte, the terminals whose characters can begin with it, in ascending order.
    pub terminals: Vec<Vec<SymbolId>>,
    /// By terminal, its first variant.
    pub originals: Vec<SymbolId>,
    /// The bytes below this are whole characters.
    pub whole_bytes: usize,
    /// Whether each longer character is some terminal.
    pub has_all_long_characters: bool,
    /// The tables. The first has no token for any byte that has variants.
    kinds: Interner<Vec<u8>>,
    /// By state, the number of its table. Empty if there are no variants.
    kinds_of_states: Vec<usize>,
}

/// Whether each token is one character, and no text is passed over.
pub fn has_only_characters(model: &Model) -> bool {
    let is_character = |text| matches!(text, &Pattern::Leaf(_));
    model.checked.options.scannerless.is_some()
        && model.patterns.iter().all(|pattern| pattern.symbol.is_some() && is_character(&pattern.text))
}

impl Characters {
    /// The grammar must have [only characters](has_only_characters).
    pub fn new(model: &Model, tables: &Tables) -> Self {
        let is_binary = model.checked.source.bytes;
        let whole_bytes = if is_binary { 256 } else { 128 };
        let long_characters = CharSet::any(is_binary).difference(&CharSet::range(0, whole_bytes as u32 - 1));

        let mut terminals = vec![Vec::new(); 256];
        let mut missing = long_characters.clone();
        for (id, symbol) in model.numbered_symbols().take(model.terminals) {
            let Some(Pattern::Leaf(set)) = &symbol.text else { continue };
            let has_long_character = !set.intersection(&long_characters).is_empty();
            missing = missing.difference(set);
            for (byte, list) in terminals.iter_mut().enumerate() {
                let can_begin = if byte < whole_bytes { set.contains(byte as u32) } else { has_long_character };
                list.extend(can_begin.then_some(id));
            }
        }

        let originals = model.all_terminals().into_iter().map(|token| model.original_token(token)).collect_vec();
        let has_all_long_characters = missing.is_empty();
        let (kinds, kinds_of_states) = Default::default();
        let mut characters =
            Characters { terminals, originals, whole_bytes, has_all_long_characters, kinds, kinds_of_states };
        characters.add_kinds(&|_| true);
        if tables.needs.token_variants {
            let mut known = Map::default();
            for told_apart in told_apart(model, tables) {
                let add = |set: &BitSet| characters.add_kinds(&|first| set.contains(first.index()));
                let kinds = *known.entry(told_apart).or_insert_with_key(add);
                characters.kinds_of_states.push(kinds);
            }
        }
        characters
    }

    /// The number of the table for a state that `tells_apart` the variants of some tokens.
    fn add_kinds(&mut self, tells_apart: &dyn Fn(SymbolId) -> bool) -> usize {
        let kind = |(byte, terminals): (usize, &Vec<SymbolId>)| match **terminals {
            [first, _, ..] if tells_apart(first) => 0,
            [first, ..] if byte < self.whole_bytes => u8::try_from(first.index()).unwrap_or(0),
            _ => 0,
        };
        let kinds = self.terminals.iter().enumerate().map(kind).collect_vec();
        self.kinds.intern(kinds)
    }

    /// The name of the table for `state`, or of the one that is right in any state.
    pub fn kinds(&self, state: Option<StateId>) -> Ident {
        item_name("KINDS", state.and_then(|state| self.kinds_of_states.get(state.index()).copied()).unwrap_or(0))
    }

    pub fn items(&self) -> TokenStream {
        let item = |(index, kinds): (usize, &Vec<u8>)| {
            let (name, kinds) = (item_name("KINDS", index), Literal::byte_string(kinds));
            code!(pub static #name: [u8; 256] = *#kinds;)
        };
        self.kinds.values().iter().enumerate().map(item).collect()
    }
}
