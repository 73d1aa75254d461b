//! The recipe, from which sentences are made.

use crate::lower::{HookMention, Model};
use bistack_automata::SymbolId;
use bistack_automata::grammar::{Body, Grammar};
use bistack_automata::pattern::Pattern;
use bistack_automata::recipe::{self, Scanning};
use bistack_automata::util::{CollectVec, PushAll};
use bistack_formats::vocabulary::ModeChange;

const ROUNDS_IN_SKIP: usize = 8;

/// `None` if the grammar offers no sentences.
pub fn encode(model: &Model, grammar: &Grammar) -> Option<Vec<u8>> {
    if !model.checked.offers_sentences() {
        return None;
    }
    let shortened = model.checked.skip_rule().map(|_| with_short_skips(model, grammar));
    Some(recipe::encode(shortened.as_ref().unwrap_or(grammar), &scanning(model)))
}

/// `grammar` with at most one skip at a place, which is short and does not nest. Skips would otherwise make up most of a sentence.
fn with_short_skips(model: &Model, grammar: &Grammar) -> Grammar {
    let mut shortened = grammar.clone();
    for rule in &mut shortened.rules {
        shorten(model, &mut rule.body, rule.head.symbol().filter(|&head| model[head].is_lexical_rule()));
    }
    shortened
}

/// `skip` is the rule of `pattern`, if that stands for a skip or a fragment.
fn shorten(model: &Model, pattern: &mut Body, skip: Option<SymbolId>) {
    match pattern {
        Pattern::Leaf(set) if skip.is_some_and(|skip| set.contains(&skip)) => *pattern = Pattern::EMPTY,
        Pattern::Leaf(_) | Pattern::Mark(_) => {}
        Pattern::Sequence(parts) | Pattern::Choice(parts) => {
            parts.iter_mut().for_each(|part| shorten(model, part, skip));
        }
        Pattern::Repeat(repeat) => {
            let mut has_only_skips = true;
            repeat.item.for_each_leaf(&mut |set| has_only_skips &= set.iter().all(|&symbol| model[symbol].is_skip()));
            if repeat.max.is_none() && (has_only_skips || skip.is_some()) {
                repeat.max = Some(repeat.min + if skip.is_some() { ROUNDS_IN_SKIP } else { 1 });
            }
            shorten(model, &mut repeat.item, skip);
            repeat.separator.iter_mut().for_each(|separator| shorten(model, separator, skip));
        }
    }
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
    for (variant, original) in model.token_variants.originals.iter().enumerate() {
        scanning.spellings[variant] = scanning.spellings[original.index()].clone();
    }
    scanning
}
