//! The recipe, from which sentences are made.

use crate::lower::{HookMention, Model};
use bistack_automata::SymbolId;
use bistack_automata::grammar::Grammar;
use bistack_automata::recipe::{self, Scanning};
use bistack_automata::util::{CollectVec, PushAll};
use bistack_formats::vocabulary::ModeChange;

/// `None` if the grammar offers no sentences.
pub fn encode(model: &Model, grammar: &Grammar) -> Option<Vec<u8>> {
    model.checked.offers_sentences().then(|| recipe::encode(grammar, &scanning(model)))
}

fn scanning<'m>(model: &'m Model) -> Scanning<'m> {
    let mut scanning = Scanning {
        spellings: vec![Vec::new(); model.terminals],
        insertable: vec![false; model.terminals],
        skips: vec![Vec::new(); model.checked.source.items.modes.len() + 2],
        bytes: model.checked.source.bytes,
        ..Scanning::default()
    };
    scanning.insertable[SymbolId::EOI.index()] = true;

    for (index, pattern) in model.patterns.iter().enumerate() {
        scanning.texts.push(&pattern.text);
        scanning.modes.push(pattern.mode.index());
        let is_plain = pattern.hook.is_none() && pattern.read_on.is_none() && pattern.change == ModeChange::Stay;
        match pattern.symbol {
            Some(symbol) => scanning.spellings[symbol.index()].push(index),
            None if is_plain => scanning.skips[pattern.mode.index()].push(index),
            None => {}
        }
    }

    // A token with no pattern comes from a hook that names it, which either puts it in or turns its match into it.
    let is_scanned: Vec<bool> = scanning.spellings.iter().map(|patterns| !patterns.is_empty()).collect_vec();
    let hooks = model.patterns.iter().map(|pattern| &pattern.hook).chain([&model.end_hook]);
    for (index, hook) in hooks.enumerate() {
        for mention in hook.iter().flat_map(|hook| &hook.mentions) {
            if let HookMention::Token(token) = mention
                && !is_scanned[token.index()]
            {
                scanning.insertable[token.index()] = true;
                scanning.spellings[token.index()].push_all((index < model.patterns.len()).then_some(index));
            }
        }
    }

    for &(base, guarded, _) in &model.guards {
        let patterns = scanning.spellings[base.index()].clone();
        scanning.spellings[guarded.index()].extend(patterns);
        scanning.insertable[guarded.index()] |= scanning.insertable[base.index()];
    }
    scanning
}
