//! Reports a lookahead for text that a skip takes too, where the two cannot both do what they say.

use crate::diagnostic::{Problem, Problems};
use crate::lower::{Model, Priority, ScanPattern};
use bistack_automata::SymbolId;
use bistack_automata::chars::{self, Matcher};
use bistack_automata::grammar::Grammar;
use bistack_automata::pilot::Pilot;

pub fn check(model: &Model, grammar: &Grammar, pilot: &Pilot, problems: &mut Problems) {
    if model.looked_for.is_empty() {
        return;
    }
    let mut is_consumed = vec![false; model.symbols.len()];
    for production in &model.productions {
        production
            .body
            .for_each_leaf(&mut |leaf| model[leaf.set].iter().for_each(|symbol| is_consumed[symbol.index()] = true));
    }

    for uses in model.looked_for.chunk_by(|one, next| one.0 == next.0) {
        let token = uses[0].0;
        let Some((pattern, skip)) = rival_skip(model, token) else { continue };
        let is_taken =
            pattern.hook.is_some() || pattern.yields.iter().chain([&token]).any(|kind| is_consumed[kind.index()]);
        let is_tried = |order| {
            !model.checked.options.is_contextual
                || pattern.yields.is_empty()
                || is_offered(model, grammar, pilot, token, order)
        };

        let name = &pattern.name;
        let Some(&(_, order)) = uses.iter().find(|&&(_, order)| !is_taken || !is_tried(order)) else { continue };
        let Some(production) = model.productions.iter().find(|production| production.order == order) else { continue };
        if model.allows_unused(production.marks) {
            continue;
        }
        let problem = if model.checked.options.is_contextual && !is_tried(order) {
            Problem::new(
                production.outcome.place,
                format!("this lookahead never sees `{name}`, as a skip takes that text"),
            )
            .note("the contextual scanner tries a token only where the parser can take it")
        } else {
            Problem::new(production.outcome.place, format!("`{name}` stands only in a lookahead, and takes text from a skip"))
                .note("that makes it a token everywhere, which no rule takes; and where the skip is longer, the lookahead misses it")
        };
        let help = "take that text out of the skip and let the rules take the token, or give the skip a hook that inserts a token";
        problems.error(problem.related(skip.place, "this is the skip").help(help));
    }
}

/// A pattern of `token`, and a skip that matches its shortest text or the start of that.
fn rival_skip<'m, 's>(model: &'m Model<'s>, token: SymbolId) -> Option<(&'m ScanPattern<'s>, &'m ScanPattern<'s>)> {
    // A class loses to a skip of the same length.
    if model[token].priority == Priority::Class {
        return None;
    }
    model.patterns.iter().filter(|pattern| pattern.symbol == Some(token)).find_map(|pattern| {
        let text = chars::sample(&pattern.text)?;
        let mut skips = model.patterns.iter().filter(|skip| skip.symbol.is_none() && skip.mode == pattern.mode);
        Some((pattern, skips.find(|skip| Matcher::new(&skip.text).longest(&text).is_some())?))
    })
}

/// Whether the parser has an action for `token` anywhere in the alternative with this `order`.
fn is_offered(model: &Model, grammar: &Grammar, pilot: &Pilot, token: SymbolId, order: usize) -> bool {
    pilot.numbered_states().any(|(state, _)| {
        let mut rules = pilot.core(state).items.iter().flat_map(|&item| &pilot.net[item].rules);
        rules.any(|rule| model.productions[rule.index()].order == order)
            && pilot.candidates(grammar, state).contains(token.index())
    })
}
