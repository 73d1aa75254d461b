//! Under `#[scanner(none)]`, finds the literals that each character would belong to, so that messages can name those.

use crate::lower::{Model, Production, SetId};
use bistack_automata::nfa::{Nfa, Node};
use bistack_automata::pilot::Pilot;
use bistack_automata::util::{Arrange, CollectVec, Map, Set, SortedSet};
use bistack_automata::{StateId, SymbolId};

/// The names of a terminal that one state can shift. `None` stands for its own, where it is in no literal.
type Names<'m> = SortedSet<Option<&'m str>>;

/// For each state, the terminals that it shifts as a part of some literal, each with each of its names.
pub fn names<'m>(model: &'m Model, pilot: &Pilot) -> Vec<Vec<(SymbolId, &'m str)>> {
    if model.literal_of.is_empty() {
        return Vec::new();
    }
    let mut callers: Map<SymbolId, Vec<StateId>> = Map::default();
    for (state, _) in pilot.numbered_states() {
        pilot.transitions(state).for_each(|(_, arc, _)| callers.entry(arc.symbol).or_default().push(state));
    }
    let mut names = Map::default();
    for production in &model.productions {
        let starts = production.symbol().and_then(|head| callers.get(&model[head][0]));
        follow(model, pilot, production, starts.map_or(&[], Vec::as_slice), &mut names);
    }

    let mut rows = vec![Vec::new(); pilot.states.len()];
    for ((state, terminal), names) in names.into_iter().filter(|(_, names)| names.iter().any(Option::is_some)) {
        let named = names.into_iter().map(|name| (terminal, name.unwrap_or(model[terminal].label())));
        rows[state.index()].extend(named);
    }
    rows.iter_mut().for_each(|row| row.arrange());
    rows
}

/// Goes through the body of `production` and through the table at once, from the states in which it can begin.
fn follow<'m>(
    model: &'m Model,
    pilot: &Pilot,
    production: &Production,
    starts: &[StateId],
    names: &mut Map<(StateId, SymbolId), Names<'m>>,
) {
    let body = production.body.pattern(&|set| set);
    let mut nfa: Nfa<&SetId> = Nfa::default();
    let end = nfa.push(Node::End(0));
    let first = nfa.add_plain(&body, end);

    let mut pending = starts.iter().map(|&state| (state, first)).collect_vec();
    let mut seen = Set::default();
    while let Some((state, node)) = pending.pop() {
        if !seen.insert((state, node)) {
            continue;
        }
        match nfa[node] {
            Node::Fork(one, other) => pending.extend([(state, one), (state, other)]),
            Node::Mark(_, next) => pending.push((state, next)),
            Node::End(_) => {}
            Node::Read(&set, next) => {
                for &symbol in &model[set] {
                    let Some(target) = pilot.target(state, symbol) else { continue };
                    pending.push((target, next));
                    if symbol.index() < model.terminals {
                        names
                            .entry((state, symbol))
                            .or_default()
                            .insert(model.literal_of.get(&set).map(String::as_str));
                    }
                }
            }
        }
    }
}
