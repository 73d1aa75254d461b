//! Tries a change that the macro would like to make to a model, before any table is built for good.

use super::{add_variants, rules};
use crate::diagnostic::Problems;
use crate::lower::Model;
use crate::reductions::{Effects, Reductions, check_readings};
use bistack_automata::RuleId;
use bistack_automata::grammar::Grammar;
use bistack_automata::pilot::{Conflict, ConflictKind, Pilot};
use bistack_automata::util::CollectVec;

/// A model in its final form, with the grammar that the automata take.
pub(super) struct Trial<'s> {
    pub model: Model<'s>,
    pub effects: Effects,
    pub grammar: Grammar,
}

impl<'s> Trial<'s> {
    /// `None` if it has an error.
    pub fn new(mut model: Model<'s>) -> Option<Self> {
        let mut problems = Problems::default();
        add_variants(&mut model, &mut problems);
        if problems.has_errors() {
            return None;
        }
        let (_, effects) = Reductions::new(&model);
        let grammar = rules::grammar(&model, &effects);
        Some(Trial { model, effects, grammar })
    }

    pub fn has_no_conflict(&self) -> bool {
        Pilot::new(&self.grammar).is_ok_and(|pilot| pilot.conflicts.is_empty())
    }

    pub fn fills_bindings_in_one_way(&self) -> bool {
        let mut problems = Problems::default();
        check_readings(&self.model, &self.effects, &mut problems);
        !problems.has_errors()
    }

    /// The pilot with nothing that settles a conflict, so that its conflicts are all the choices that the parser has.
    pub fn unsettled_pilot(&self) -> Option<Pilot> {
        let mut unsettled = Grammar { precedence: Vec::new(), prefer: None, ..self.grammar.clone() };
        for rule in &mut unsettled.rules {
            rule.fork = None;
            rule.prefer = None;
            rule.operator = None;
        }
        Pilot::new(&unsettled).ok()
    }
}

/// Gives `model` its [endings](crate::lower::Endings), or none if they would bring a conflict.
pub fn add_endings(model: &mut Model, problems: &Problems) {
    if problems.has_errors() {
        return;
    }
    let Some(with_endings) = crate::lower::with_endings(model) else { return };
    let has_new_rules = with_endings.prefix_entries().next().is_some();
    if !has_new_rules || Trial::new(with_endings.clone()).is_some_and(|trial| trial.has_no_conflict()) {
        *model = with_endings;
    } else {
        model.endings = None;
    }
}

/// The rules that can end in `conflict`, and those that can go on.
pub(super) fn parties(pilot: &Pilot, conflict: &Conflict) -> (Vec<RuleId>, Vec<RuleId>) {
    let items = &pilot.core(conflict.state).items;
    let (reductions, symbol): (&[usize], _) = match &conflict.kind {
        ConflictKind::ShiftReduce { reductions } => (reductions, Some(conflict.lookahead)),
        ConflictKind::ReduceReduce { reductions } => (reductions, None),
        ConflictKind::Convergence { symbol, .. } => (&[], Some(*symbol)),
    };
    let ending = reductions.iter().filter_map(|&index| pilot[conflict.state].reductions[index].by.rule);
    let targets = items.iter().filter_map(|&item| pilot.net[item].next(symbol?));
    (ending.collect_vec(), targets.flat_map(|item| &pilot.net[item].rules).copied().collect_vec())
}
