//! Adds to the model the variants of the rules that a lookahead stands before. See [`Variants`].
//!
//! A variant is one more symbol with the same name and type, as an instance of a rule with parameters is.

use super::rules::grammar_without_actions;
use crate::diagnostic::Problems;
use crate::lower::{Head, Model, SetId};
use bistack_automata::SymbolId;
use bistack_automata::net::{Variants, next_symbols};
use bistack_automata::util::{CollectVec, PushAll};

pub fn add_variants(model: &mut Model, problems: &mut Problems) {
    if model.lookaheads.is_empty() || problems.has_errors() {
        return;
    }
    match Variants::new(&grammar_without_actions(model)) {
        Ok(Some(variants)) => apply(model, variants),
        Ok(None) => {}
        Err(error) => problems.error(super::too_large(model, error)),
    }
    if model.productions.iter().any(|production| production.settling.commits && production.body.has_lookahead()) {
        model.next_symbols = next_symbols(&grammar_without_actions(model));
    }
}

fn apply(model: &mut Model, variants: Variants) {
    for variant in variants.symbols[model.symbols.len()..].iter().flatten() {
        model.symbols.push(model[variant.original].clone());
    }

    // A head may share its set with a leaf, which now takes all variants.
    let heads = model.productions.iter().map(|production| production.symbol().map(|set| model[set][0])).collect_vec();
    model.sets.iter_mut().for_each(|set| *set = variants.widen(set));
    let first_single = model.sets.len();
    model.sets.push_all((model.terminals..model.symbols.len()).map(|symbol| vec![SymbolId::new(symbol)]));

    let productions = std::mem::take(&mut model.productions);
    for ((production, head), copies) in productions.into_iter().zip(heads).zip(&variants.copies) {
        for variant in head.iter().chain(copies) {
            let mut copy = production.clone();
            if let Head::Plain(symbol) | Head::Context { symbol, .. } = &mut copy.head {
                *symbol = SetId::new(first_single + variant.index() - model.terminals);
            }
            model.productions.push(copy);
        }
    }
    model.lookaheads.extend(variants.lookaheads);
    model.variants = variants.symbols;
}
