//! Writes what messages and repairs know of tokens: their sorts, their guards, and what their hooks may do.

use super::{Writer, brackets};
use crate::lower::{Hook, HookMention, Model, Role, Symbol, hook_call};
use crate::syntax::map_tokens;
use bistack_automata::pilot::Pilot;
use bistack_automata::util::{CollectVec, PushAll};
use bistack_automata::{SymbolId, chars};
use bistack_formats::hints::{HookEntry, Sort};
use bistack_formats::vocabulary::Vocabulary;

/// Without a scanner, how many characters count as one token where recovery measures a distance.
const CHARACTERS_PER_WORD: usize = 3;

impl Writer {
    /// `samples` are those of the terminals.
    pub(super) fn add_hints(&mut self, model: &Model, pilot: &Pilot, samples: &[Vec<u8>]) {
        let terminals = || model.numbered_symbols().take(model.terminals);
        let mut sorts = terminals().map(|(id, symbol)| sort(model, id, symbol)).collect_vec();
        if model.has_hooks() {
            for pattern in &model.patterns {
                let entry = self.add_hook(pattern.hook.as_ref());
                let has_line_end = |token: &SymbolId| samples[token.index()].iter().any(|byte| b"\n\r".contains(byte));
                if let Some(token) = pattern.symbol.filter(has_line_end).filter(|_| entry.lays_out()) {
                    sorts[token.index()] = Sort::Layout;
                }
            }
            self.add_hook(model.end_hook.as_ref());
        }

        let pairs = brackets::pairs(model, &sorts, samples);
        let mut roles = vec![(false, false); sorts.len()];
        for &(opener, closer) in pairs.iter().filter(|pair| pair.0.max(pair.1).index() < model.terminals) {
            roles[opener.index()].0 = true;
            roles[closer.index()].1 = true;
            self.cells.brackets.extend([opener.index(), closer.index()]);
        }
        let cell = |(&sort, &(opens, closes))| Vocabulary::sort_cell(sort, opens, closes);
        self.cells.sorts = sorts.iter().zip(&roles).map(cell).collect_vec();
        if !pairs.is_empty() {
            self.cells.enclosing = brackets::enclosing(pilot, &pairs);
        }

        self.add_guards(model);
        self.cells.symbols_per_word = if model.checked.options.scannerless.is_some() { CHARACTERS_PER_WORD } else { 1 };
    }

    fn add_guards(&mut self, model: &Model) {
        for (token, _) in model.numbered_symbols().take(if model.guards.is_empty() { 0 } else { model.terminals }) {
            let mut kinds = model.guards.iter().filter(|guard| guard.0 == token).map(|guard| guard.1).collect_vec();
            kinds.push_all((!kinds.is_empty()).then_some(token));
            let list = self.list(&kinds);
            self.cells.guards.push(list);
        }

        let is_observable = |symbol: &Symbol| match symbol.role {
            Role::Token(item) => {
                item.action.as_ref().is_some_and(|block| !model.guards.is_empty() || block.uses("state").is_some())
            }
            _ => false,
        };
        self.cells.observable_tokens = model.symbols.iter().any(is_observable).into();
    }

    fn add_hook(&mut self, hook: Option<&Hook>) -> HookEntry {
        let mut entry = HookEntry::default();
        let [mut kinds, mut inserts, mut pushes] = [const { Vec::new() }; 3];
        let mut mentions = hook.iter().flat_map(|hook| &hook.mentions);
        // The method of `scanner` that was called last, whose argument a mention is taken to be.
        let mut method = "";

        map_tokens(hook.map(|hook| hook.block.group.stream()).unwrap_or_default(), &mut |at| {
            if at.is_word("scanner") {
                let known = ["set_kind", "insert", "insert_before", "skip", "pop", "push", "mode", "is_at_end", "rest"];
                let called =
                    known.into_iter().chain(["can_take", "blame", "peek"]).find(|name| at.ahead(2).is_word(name));
                method = called.filter(|_| at.ahead(1).is(".")).unwrap_or("");
                entry.steers = true;
                entry.may_drop |= matches!(method, "skip" | "");
                entry.inserts_before |= method == "insert_before";
                entry.may_pop |= matches!(method, "pop" | "");
                return None;
            }
            hook_call(at)?;
            match mentions.next() {
                Some(HookMention::Mode(mode)) => pushes.push(mode.index()),
                Some(HookMention::Token(token)) => {
                    kinds.push_all((!method.starts_with("insert")).then_some(token.index()));
                    inserts.push_all((method != "set_kind").then_some(token.index()));
                }
                None => {}
            }
            Some(proc_macro2::TokenStream::new())
        });

        [entry.kinds, entry.inserts, entry.pushes] = [kinds, inserts, pushes].map(|list| self.lists.add(&list));
        entry.write(&mut self.cells.hooks);
        entry
    }
}

fn sort(model: &Model, id: SymbolId, symbol: &Symbol) -> Sort {
    let Some(text) = &symbol.text else {
        return match symbol.role {
            Role::Token(item) if item.foreign.is_some() && item.action.is_none() => Sort::Sign,
            Role::Token(item) if item.action.is_none() && model.guards.iter().all(|guard| guard.1 != id) => {
                Sort::Layout
            }
            _ => Sort::Value,
        };
    };

    let mut is_fixed = text.fixed_length().is_some();
    let mut is_word = true;
    text.for_each_leaf(&mut |set: &chars::CharSet| {
        is_fixed &= matches!(set.ranges(), [(low, high)] if low == high);
        is_word &= set.first().and_then(char::from_u32).is_some_and(|first| first.is_alphanumeric() || first == '_');
    });
    match chars::is_keyword(text) {
        true => Sort::Keyword,
        false if is_fixed && !is_word => Sort::Sign,
        false => Sort::Value,
    }
}
