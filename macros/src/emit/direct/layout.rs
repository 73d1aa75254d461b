//! The stack of direct code, which has an entry for each open rule and not for each symbol.
//!
//! An *opening* is made by each transition that starts a rule. A *layout* is a state together with how many openings
//! down each item of its kernel began, so that a reduction pops a number that is known when the code is written.

use bistack_automata::grammar::{Grammar, Head, Method};
use bistack_automata::net::Role;
use bistack_automata::pilot::Pilot;
use bistack_automata::util::Interner;
use bistack_automata::{RuleId, StateId, SymbolId};

pub struct Layout {
    pub state: StateId,
    /// For each item of the kernel, how many openings lie above its own. An entry's item has none of its own.
    pub distances: Vec<usize>,
    pub transitions: Vec<Transition>,
    pub glances: Vec<Glance>,
}

/// A token that is the whole right context of a rule, and settles that it is that rule. The table would shift it and hand
/// it back; direct code just leaves it at hand.
#[derive(Clone, Copy)]
pub struct Glance {
    pub token: SymbolId,
    pub rule: RuleId,
    /// The place of the rule's item before the token.
    pub place: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Transition {
    pub symbol: SymbolId,
    /// The index of the layout that it leads to.
    pub target: usize,
    pub effect: Effect,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Effect {
    Open,
    /// Drops this many openings, whose rules turned out not to be there.
    Close(usize),
}

/// The layouts, those of the entries first. `None` if there are more than `limit`, a start depends on the lookahead, or a
/// reduction needs the second stack. No rule may have a left context, or a right one of more than one symbol.
pub fn layouts(grammar: &Grammar, pilot: &Pilot, limit: usize) -> Option<Vec<Layout>> {
    // Direct code takes it for granted that the head of a reduction was predicted, and so has somewhere to go.
    if grammar.method == Method::Trie {
        return None;
    }
    let has_context = |rule: &RuleId| !matches!(grammar.rule(*rule).head, Head::Plain(_));
    let (mut keys, mut layouts) = (Interner::default(), Vec::new());
    (0..grammar.entries.len()).for_each(|entry| _ = keys.intern((StateId::new(entry), vec![0])));
    while let Some((state, distances)) = keys.values().get(layouts.len()).cloned() {
        let hands_back = pilot[state].reductions.iter().filter_map(|own| own.by.rule).any(|rule| has_context(&rule));
        if keys.values().len() > limit || !pilot[state].picks.is_empty() || hands_back {
            return None;
        }
        let (core, mut transitions, mut glances) = (pilot.core(state), Vec::new(), Vec::new());
        for (_, arc, target) in pilot.transitions(state) {
            let settled = pilot.lone_reduction(grammar, target).and_then(|own| own.by.rule).filter(has_context);
            if let (Some(rule), [step], true) = (settled, core.moves(arc), grammar.is_terminal(arc.symbol)) {
                glances.push(Glance { token: arc.symbol, rule, place: step.from as usize });
                continue;
            }
            let moved: Vec<_> = core.moves(arc).iter().map(|step| distances.get(step.from as usize).copied()).collect();
            let (effect, moved) = match moved.iter().copied().min().flatten() {
                Some(nearest) => (Effect::Close(nearest), moved.iter().flatten().map(|own| own - nearest).collect()),
                None => (Effect::Open, moved.iter().map(|own| own.map_or(0, |own| own + 1)).collect()),
            };
            transitions.push(Transition { symbol: arc.symbol, target: keys.intern((target, moved)), effect });
        }
        layouts.push(Layout { state, distances, transitions, glances });
    }
    Some(layouts)
}

impl Layout {
    /// Whether one rule is in a repetition here, and none of its symbols is read, by `is_blind`.
    pub fn folds(&self, pilot: &Pilot, is_blind: impl Fn(usize) -> bool) -> bool {
        let id = pilot.core(self.state).items[0];
        let item = &pilot.net[id];
        let is_alone = self.distances == [0] && matches!(pilot.net.role(id), Role::Plain(_));
        is_alone && item.loops && item.rules.iter().all(|rule| is_blind(rule.index()))
    }
}
