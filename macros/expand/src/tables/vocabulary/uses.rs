//! Finds what each state uses a character as: as a part of which literals, and as a member of which sets.

use crate::lower::{Model, Production, Role, SetId};
use bistack_automata::nfa::{Nfa, Node};
use bistack_automata::pilot::Pilot;
use bistack_automata::util::{Arrange, CollectVec, Map, Set, SortedSet};
use bistack_automata::{StateId, SymbolId};

/// Each state and each set that a rule reads there, with the states that this leads to.
type Steps = Map<(StateId, SetId), Vec<StateId>>;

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
        let mut callers = vec![Vec::new(); model.symbols.len()];
        for (state, _) in pilot.numbered_states() {
            pilot.transitions(state).for_each(|(_, arc, _)| callers[arc.symbol.index()].push(state));
        }
        let mut steps = Steps::default();
        for production in &model.productions {
            if let Some(head) = production.symbol() {
                follow(model, pilot, production, &callers[model[head][0].index()], &mut steps);
            }
        }

        let mut sets_of_state = vec![Vec::new(); pilot.states.len()];
        for &(state, set) in steps.keys() {
            if shifted(model, pilot, state, set).next().is_some() {
                uses.states.entry(set).or_default().insert(state);
                sets_of_state[state.index()].push(set);
            }
        }
        if !model.literal_of.is_empty() {
            let row = |(state, sets): (usize, &Vec<SetId>)| literals(model, pilot, StateId::new(state), sets);
            uses.literals = sets_of_state.iter().enumerate().map(row).collect_vec();
        }
        uses
    }
}

/// The terminals of `set` that `state` shifts.
fn shifted(model: &Model, pilot: &Pilot, state: StateId, set: SetId) -> impl Iterator<Item = SymbolId> {
    let terminals = model[set].iter().copied().take_while(|symbol| symbol.index() < model.terminals);
    terminals.filter(move |&terminal| pilot.target(state, terminal).is_some())
}

/// The row of [`Uses::literals`] for `state`, which reads `sets`.
fn literals<'m>(model: &'m Model, pilot: &Pilot, state: StateId, sets: &[SetId]) -> Vec<(SymbolId, &'m str)> {
    let (of_literals, others): (Vec<SetId>, Vec<SetId>) =
        sets.iter().partition(|set| model.literal_of.get(set).is_some());
    let mut row = Vec::new();
    for set in of_literals {
        for terminal in shifted(model, pilot, state, set) {
            row.push((terminal, model.literal_of[&set].as_str()));
            if others.iter().any(|&other| model[other].binary_search(&terminal).is_ok()) {
                row.push((terminal, model[terminal].label()));
            }
        }
    }
    row.arrange();
    row.dedup();
    row
}

/// Goes through the body of `production` and through the table at once, from the states in which it can begin.
fn follow(model: &Model, pilot: &Pilot, production: &Production, starts: &[StateId], steps: &mut Steps) {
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
                let targets = steps.entry((state, set)).or_insert_with_key(|_| {
                    let mut targets = model[set].iter().filter_map(|&symbol| pilot.target(state, symbol)).collect_vec();
                    targets.dedup();
                    targets
                });
                pending.extend(targets.iter().map(|&target| (target, next)));
            }
        }
    }
}
