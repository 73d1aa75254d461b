//! What keeps the predictor from following a rule. A fork that comes to such a rule is left to the slower resolver.

use super::super::operators::Operators;
use super::super::recursion::Recursion;
use super::alternatives::{Alternative, Kind, Shaper};
use crate::RuleId;
use crate::grammar::Grammar;
use crate::pilot::Pilot;
use bistack_formats::table::Lists;

/// A reason why the predictor does not follow a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// The grammar has a context rule.
    Context,
    /// The grammar has a rule that can be inside itself over the same text.
    Cycle,
    /// `prefer` has settled a conflict of the grammar.
    Prefer,
    /// It begins with itself by way of another rule, or in a group, or after something empty.
    LeftRecursion,
    /// It repeats rules that can be empty.
    EmptyRound,
    /// It has an operator that is `nonassoc`, a run, a rule of its own, or whose last operand is optional.
    Operator,
    /// Two of its operators read alike, and have different levels.
    TwoLevels,
    /// Precedence has settled one of its conflicts.
    Precedence,
}

impl Pilot {
    /// For each symbol, why the predictor does not follow it, if it does not.
    pub fn obstacles(&self, grammar: &Grammar) -> Vec<Option<Obstacle>> {
        let recursion = Recursion::new(grammar);
        if let Some(obstacle) = of_grammar(self, grammar, &recursion) {
            return vec![Some(obstacle); grammar.symbols];
        }
        let shaper = Shaper { grammar, recursion: &recursion, lookaheads: grammar.lookaheads.clone() };
        let alternatives = shaper.of_rules(&Operators::new(self, grammar).of_rules, &mut Lists::default());
        of_symbols(self, grammar, &alternatives)
    }
}

/// The one that holds for all rules, if there is one.
pub fn of_grammar(pilot: &Pilot, grammar: &Grammar, recursion: &Recursion) -> Option<Obstacle> {
    if !grammar.is_context_free() {
        Some(Obstacle::Context)
    } else if recursion.is_cyclic.contains(&true) {
        Some(Obstacle::Cycle)
    } else {
        (!pilot.preferred.is_empty()).then_some(Obstacle::Prefer)
    }
}

/// That of each symbol. It is precedence only where there is no other.
pub fn of_symbols(pilot: &Pilot, grammar: &Grammar, alternatives: &[Alternative]) -> Vec<Option<Obstacle>> {
    let mut obstacles = vec![None; grammar.symbols];
    let mut note = |rule: RuleId, obstacle| obstacles[alternatives[rule.index()].rule.head.index()] = Some(obstacle);
    for settled in &pilot.settled {
        let rules = pilot.going_on(&pilot.cores[settled.core.index()], settled.symbol).chain(settled.rule);
        rules.for_each(|rule| note(rule, Obstacle::Precedence));
    }
    operators_on_two_levels(pilot, alternatives).into_iter().for_each(|rule| note(rule, Obstacle::TwoLevels));
    for (index, alternative) in alternatives.iter().enumerate() {
        if let Kind::Opaque(obstacle) = alternative.kind {
            note(RuleId::new(index), obstacle);
        }
    }
    obstacles
}

/// Operators that read alike up to their right operand or their end, and have different levels.
///
/// A frame of the stack does not show its level. So only the graph can tell them apart, which keeps the fork open until then.
fn operators_on_two_levels(pilot: &Pilot, alternatives: &[Alternative]) -> Vec<RuleId> {
    let mut found = Vec::new();
    for (id, item) in pilot.net.numbered_items() {
        let machine = &pilot.net[item.machine];
        let Some(operand) = machine.operand else { continue };
        let is_after_left_operand = machine.levels.iter().any(|level| level.with_tighter == id || level.alone == id);
        let reads_right_operand = item.next(operand).is_some() && id != machine.initial && !is_after_left_operand;
        if item.finals.is_empty() && !reads_right_operand {
            continue;
        }
        let mut levels =
            item.rules.iter().map(|rule| alternatives[rule.index()].rule.level).filter(|&level| level != 0);
        if levels.next().is_some_and(|first| levels.any(|level| level != first)) {
            found.push(item.rules[0]);
        }
    }
    found
}
