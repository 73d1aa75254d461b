//! Makes lookaheads hold under the contextual scanner.
//!
//! After `"let"` in `"let" !"end" Name`, that scanner never tries `"end"`, and makes a `Name` of it. So the grammar gets a
//! *lookalike*: a second terminal for a `Name` where the text is also an `"end"`. It stands wherever `Name` does, and each
//! lookahead that names either of the two names it.

use super::{Lookalike, Model, Priority, ScanPattern, names};
use bistack_automata::chars::{self, CharSet, Matcher, Text};
use bistack_automata::util::{Arrange, CollectVec, Map, PushAll};
use bistack_automata::{PatternId, SymbolId};

/// The lookalike of `token`, where `looked_for` matches too.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    token: SymbolId,
    looked_for: SymbolId,
}

pub(super) fn add(model: &mut Model) {
    if !model.checked.options.is_contextual || model.lookaheads.is_empty() {
        return;
    }
    let mut symbol_of = Map::<Pair, SymbolId>::default();
    let mut pairs = Vec::new();
    let terminals = model.terminals;
    let mut number = |pair: Pair| {
        *symbol_of.entry(pair).or_insert_with(|| {
            pairs.push(pair);
            SymbolId::new(terminals + pairs.len() - 1)
        })
    };

    let mut guards = Vec::new();
    for (index, looked_for, wins_ties) in rivals(model) {
        let original = &model.patterns[index];
        let (Some(token), Some(named)) = (original.symbol, model.patterns[looked_for].symbol) else { continue };
        let symbol = number(Pair { token, looked_for: named });
        for &(_, kind, guard) in model.guards.iter().filter(|guard| guard.0 == token) {
            guards.push((symbol, number(Pair { token: kind, looked_for: named }), guard));
        }

        let copy = ScanPattern { symbol: Some(symbol), lookalikes: Vec::new(), is_lookalike: true, ..original.clone() };
        let (looked_for, pattern) = (PatternId::new(looked_for), PatternId::new(model.patterns.len()));
        model.patterns[index].lookalikes.push(Lookalike { looked_for, wins_ties, pattern });
        model.patterns.push(copy);
    }
    model.guards.extend(guards);
    add_symbols(model, &pairs);
}

/// Each pattern that can take the place of one that a lookahead names, with that one, and whether it wins a tie.
fn rivals(model: &Model) -> Vec<(usize, usize, bool)> {
    let is_named = |token| model.lookaheads.iter().any(|allowed| names(allowed, token));
    let tokens =
        model.patterns.iter().enumerate().filter_map(|(index, pattern)| Some((index, pattern, pattern.symbol?)));
    let tokens = tokens.collect_vec();
    // A reserved token is tried everywhere already.
    let named = tokens.iter().filter(|(_, pattern, token)| !pattern.yields.is_empty() && is_named(*token));
    let named =
        named.map(|&(index, pattern, token)| (index, pattern, token, chars::sample(&pattern.text).unwrap_or_default()));
    let named = named.collect_vec();

    let mut rivals = Vec::new();
    for &(index, pattern, token) in &tokens {
        let matcher = Matcher::new(&pattern.text);
        let firsts = first_characters(&pattern.text);
        for (looked_for, other, other_token, sample) in &named {
            if other.mode != pattern.mode || *other_token == token {
                continue;
            }
            // A later token wins a tie only where this one would otherwise hide it, as `Name` hides a `Keyword` below it.
            let is_written = model[token].priority >= Priority::Written;
            let wins_ties = *looked_for < index || is_written && matcher.matches(sample);
            let is_rival = match model[*other_token].priority {
                Priority::Literal => matcher.longest(sample).is_some(),
                _ => !first_characters(&other.text).intersection(&firsts).is_empty(),
            };
            // The scanner never cuts a keyword off a longer word, so only a tie could matter for one.
            if is_rival && (wins_ties || is_written || !chars::is_keyword(&pattern.text)) {
                rivals.push((index, *looked_for, wins_ties));
            }
        }
    }
    rivals
}

fn first_characters(text: &Text) -> CharSet {
    let mut firsts = CharSet::default();
    text.for_each_outer_leaf(false, &mut |set| firsts = firsts.union(set));
    firsts
}

/// Adds a terminal for each of `pairs`, to the sets and the lookaheads too.
fn add_symbols(model: &mut Model, pairs: &[Pair]) {
    let first = model.add_terminals(pairs.iter().map(|pair| model[pair.token].clone()).collect_vec());
    let numbered = || pairs.iter().zip((first..).map(SymbolId::new));

    for set in model.sets.iter_mut().chain(model.classes.iter_mut().map(|class| &mut class.1)) {
        let added = numbered().filter(|(pair, _)| set.contains(&pair.token)).map(|(_, symbol)| symbol).collect_vec();
        set.push_all(added);
        set.arrange();
    }

    // Of several lookalikes the scanner makes the first, so that of `"end"` must also count as that of `Keyword`.
    let mut also_matching = Vec::new();
    for pair in pairs {
        let literal = &model[pair.looked_for];
        let units = literal.text.as_ref().and_then(chars::sample).unwrap_or_default();
        let matches =
            |token: &SymbolId| model[*token].text.as_ref().is_some_and(|text| Matcher::new(text).matches(&units));
        let others = pairs.iter().filter(|other| other.token == pair.token).map(|other| other.looked_for);
        let others = others.filter(|&other| literal.priority < model[other].priority).filter(matches);
        also_matching.push(others.chain([pair.token, pair.looked_for]).collect_vec());
    }
    for allowed in &mut model.lookaheads {
        let is_negated = allowed.contains(&SymbolId::ERROR);
        let is_allowed = |tokens: &[SymbolId]| tokens.iter().any(|&token| names(allowed, token)) != is_negated;
        let added = also_matching.iter().zip(first..).filter(|(tokens, _)| is_allowed(tokens));
        let added = added.map(|(_, symbol)| SymbolId::new(symbol)).collect_vec();
        allowed.push_all(added);
    }
}
