//! Reports the context rules that cannot be in a grammar that forks.

use crate::diagnostic::{Problem, Problems};
use crate::lower::Model;
use bistack_automata::grammar::Grammar;
use bistack_automata::pilot::{Pilot, Unforkable};

pub fn check_contexts(model: &Model, grammar: &Grammar, pilot: &Pilot, problems: &mut Problems) {
    for (rule, why) in pilot.unforkable_contexts(grammar) {
        let production = &model.productions[rule.index()];
        let message = format!("`{}` cannot be in a grammar that forks", production.spelling);
        let note = match why {
            Unforkable::VaryingLength => "its context can have several lengths",
            Unforkable::RepeatedLeft => "its body can repeat the end of its left context",
        };
        let help = "a fork looks ahead by itself: leave the context out, or write one alternative for each length";
        problems.error(Problem::new(production.outcome.place, message).note(note).help(help));
    }
}
