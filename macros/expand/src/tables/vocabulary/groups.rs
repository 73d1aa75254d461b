//! Writes the groups of terminals that an error names as one: labelled rules, classes, and sets of characters.

use super::Writer;
use super::uses::Uses;
use crate::lower::{Model, Production, Role, Term};
use bistack_automata::pilot::Pilot;
use bistack_automata::util::{Arrange, CollectVec, PushAll, Set};
use bistack_automata::{StateId, SymbolId};
use bistack_formats::vocabulary::Group;

/// The most symbols that the name of a set lists as its exceptions.
const EXCEPTIONS: usize = 6;

/// A [`Group`] before it is written.
struct Named {
    label: String,
    rule: Option<SymbolId>,
    terminals: Vec<SymbolId>,
    states: Vec<StateId>,
}

impl Named {
    fn anywhere(label: &str, terminals: Vec<SymbolId>) -> Self {
        Named { label: label.into(), rule: None, terminals, states: Vec::new() }
    }
}

impl Writer {
    pub(super) fn add_groups(&mut self, model: &Model, pilot: &Pilot, uses: &Uses) {
        let mut groups = Vec::new();
        for (rule, symbol) in model.numbered_symbols().skip(model.terminals) {
            if let Some(label) = symbol.marks.and_then(|marks| marks.label.as_ref()) {
                let named = Named::anywhere(label, firsts(model, pilot, [rule]));
                groups.push(Named { rule: Some(rule), states: after_empty_start(pilot, rule), ..named });
            }
        }
        for (label, term) in &model.inline_labels {
            let mut symbols = Vec::new();
            term.pattern(&|set| set).for_each_outer_leaf(false, &mut |&set| symbols.extend_from_slice(&model[set]));
            groups.push(Named::anywhere(label, firsts(model, pilot, symbols)));
        }
        for (label, set) in &model.classes {
            if set.iter().all(|&symbol| is_scanned(model, symbol)) && !is_of_characters(model, set) {
                groups.push(Named::anywhere(label, set.clone()));
            }
        }
        groups.push_all(sets_of_characters(model, uses));
        groups.arrange_by(|group| (group.rule.is_none(), std::cmp::Reverse(group.terminals.len())));

        // An atom is called after a set that holds it, and so perhaps after the very character that was refused.
        for (atom, _) in model.numbered_symbols().filter(|(_, symbol)| matches!(symbol.role, Role::Atom)) {
            groups.push(Named::anywhere(&exact_name(model, &[atom]), vec![atom]));
        }
        for Named { label, rule, terminals, states } in groups {
            let states = self.lists.add(&states.iter().map(|state| state.index()).collect_vec());
            let group = Group { label: self.string(&label), rule, terminals: self.list(&terminals), states };
            group.write(&mut self.cells.groups);
        }
    }
}

fn is_scanned(model: &Model, symbol: SymbolId) -> bool {
    symbol.index() < model.terminals && symbol != SymbolId::ERROR
}

/// Whether `set` is one of characters. Those overlap by chance, so each names its members only where a rule uses it.
fn is_of_characters(model: &Model, set: &[SymbolId]) -> bool {
    let has_atom = set.iter().any(|&symbol| matches!(model[symbol].role, Role::Atom));
    let is_scannerless = model.checked.options.scannerless.is_some();
    set.iter().all(|&symbol| is_scanned(model, symbol)) && (has_atom || is_scannerless)
}

/// The terminals that can begin one of `symbols`.
fn firsts(model: &Model, pilot: &Pilot, symbols: impl IntoIterator<Item = SymbolId>) -> Vec<SymbolId> {
    let mut firsts = Vec::new();
    for symbol in symbols {
        match symbol.index() < model.terminals {
            true => firsts.push(symbol),
            false => firsts.push_all(pilot.firsts.of_symbol(symbol).iter().map(SymbolId::new)),
        }
    }
    firsts.retain(|&symbol| is_scanned(model, symbol));
    firsts.arrange();
    firsts.dedup();
    firsts
}

/// The states that symbols which may be empty lead to, from a state in which `rule` can begin.
fn after_empty_start(pilot: &Pilot, rule: SymbolId) -> Vec<StateId> {
    let starts = pilot.numbered_states().map(|(state, _)| state);
    let mut pending = starts.filter(|&state| pilot.target(state, rule).is_some()).collect_vec();
    let (mut seen, mut reached) = (Set::default(), Vec::new());
    while let Some(state) = pending.pop() {
        for (_, arc, target) in pilot.transitions(state) {
            if arc.symbol != rule && pilot.firsts.nullable[arc.symbol.index()] && seen.insert(target) {
                reached.push(target);
                pending.push(target);
            }
        }
    }
    reached
}

/// The sets of characters that rules use, each with the states in which one does.
///
/// What a lookahead of the same alternative leaves of such a set is one too.
fn sets_of_characters(model: &Model, uses: &Uses) -> Vec<Named> {
    let mut sets = Vec::new();
    let mut seen = Set::default();
    for term in model.productions.iter().flat_map(Production::terms) {
        let mut lookaheads = vec![None];
        term.any(&mut |part| {
            if let Term::Lookahead(lookahead) = part {
                lookaheads.push(Some(lookahead.index()));
            }
            false
        });

        term.for_each_leaf(&mut |leaf| {
            if model.literal_of.contains_key(&leaf.set) || !is_of_characters(model, &model[leaf.set]) {
                return;
            }
            for &lookahead in lookaheads.iter().filter(|&&lookahead| seen.insert((leaf.set, lookahead))) {
                let mut set = model[leaf.set].clone();
                set.retain(|symbol| {
                    lookahead.is_none_or(|index| model.lookaheads[index].binary_search(symbol).is_ok())
                });
                if set.len() > 1 || model.classes.iter().any(|(_, members)| *members == set && !set.is_empty()) {
                    let states = uses.states.get(&leaf.set).into_iter().flat_map(|states| states.iter().copied());
                    sets.push(Named { states: states.collect_vec(), ..Named::anywhere(&exact_name(model, &set), set) });
                }
            }
        });
    }
    sets
}

/// A name that stands for all of `set` and for nothing else, such as `Digit - "0"`.
fn exact_name(model: &Model, set: &[SymbolId]) -> String {
    let mut set = set.iter().map(|&token| model.original_token(token)).collect_vec();
    set.arrange();
    set.dedup();
    let is_written = |token: &SymbolId| model.original_token(*token) == *token;
    let holders =
        model.classes.iter().filter(|(_, members)| set.iter().all(|symbol| members.binary_search(symbol).is_ok()));
    let Some((holder, members)) = holders.min_by_key(|(_, members)| members.len()) else {
        return set.iter().map(|&symbol| model[symbol].label()).collect_vec().join(" | ");
    };
    let others = members.iter().copied().filter(|symbol| is_written(symbol) && !set.contains(symbol)).collect_vec();
    let labels = match model
        .classes
        .iter()
        .find(|(_, members)| members.iter().copied().filter(is_written).eq(others.iter().copied()))
    {
        Some((class, _)) => vec![&**class],
        None => others.iter().map(|&symbol| model[symbol].label()).collect_vec(),
    };
    match &*labels {
        [] => holder.clone(),
        _ if labels.len() > EXCEPTIONS || labels.contains(&&**holder) => "another character".into(),
        [one] if !one.contains(" - ") => format!("{holder} - {one}"),
        several => format!("{holder} - ({})", several.join(" | ")),
    }
}
