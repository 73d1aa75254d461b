//! Finds what each state uses a character as: as a part of which literals, and as a member of which sets.

use crate::lower::{Model, Production, Role, SetId};
use bistack_automata::nfa::{Nfa, Node};
use bistack_automata::pilot::Pilot;
use bistack_automata::util::{Arrange, CollectVec, Map, Set, SortedSet};
use bistack_automata::{StateId, SymbolId};

/// The names of a terminal that one state can shift. `None` stands for its own, where it is in no literal.
type Names<'m> = SortedSet<Option<&'m str>>;

#[derive(Default)]
pub struct Uses<'m> {
    /// Under `#[scanner(none)]`: for each state, the terminals that it shifts as a part of some literal, each with each of
    /// its names.
    pub literals: Vec<Vec<(SymbolId, &'m str)>>,
    /// If rules use sets of characters: for each set, the states that shift a member of it as such.
    pub states: Map<SetId, SortedSet<StateId>>,
}

impl<'m> Uses<'m> {
    pub fn new(model: &'m Model, pilot: &Pilot) -> Self {
        let mut uses = Uses::default();
        let has_atoms = model.symbols.iter().any(|symbol| matches!(symbol.role, Role::Atom));
        if !has_atoms && model.checked.options.scannerless.is_none() {
            return uses;
        }
        let mut callers: Map<SymbolId, Vec<StateId>> = Map::default();
        for (state, _) in pilot.numbered_states() {
            pilot.transitions(state).for_each(|(_, arc, _)| callers.entry(arc.symbol).or_default().push(state));
        }

        let mut names: Map<(StateId, SymbolId), Names<'m>> = Map::default();
        for production in &model.productions {
            let starts = production.symbol().and_then(|head| callers.get(&model[head][0]));
            follow(model, pilot, production, starts.map_or(&[], Vec::as_slice), &mut |state, set, terminal| {
                uses.states.entry(set).or_default().insert(state);
                if !model.literal_of.is_empty() {
                    names.entry((state, terminal)).or_default().insert(model.literal_of.get(&set).map(String::as_str));
                }
            });
        }

        if !names.is_empty() {
            uses.literals = vec![Vec::new(); pilot.states.len()];
        }
        for ((state, terminal), names) in names.into_iter().filter(|(_, names)| names.iter().any(Option::is_some)) {
            let named = names.into_iter().map(|name| (terminal, name.unwrap_or(model[terminal].label())));
            uses.literals[state.index()].extend(named);
        }
        uses.literals.iter_mut().for_each(|row| row.arrange());
        uses
    }
}

/// Goes through the body of `production` and through the table at once, from the states in which it can begin.
///
/// Calls `visit` with each state, set and terminal of that set that the state shifts.
fn follow(
    model: &Model,
    pilot: &Pilot,
    production: &Production,
    starts: &[StateId],
    visit: &mut dyn FnMut(StateId, SetId, SymbolId),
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
                        visit(state, set, symbol);
                    }
                }
            }
        }
    }
}
