//! Reports the rules that cannot be in a grammar that forks, and those that make it slow.

use crate::diagnostic::{Problem, Problems};
use crate::lower::{Model, Production};
use bistack_automata::grammar::Grammar;
use bistack_automata::pilot::{Pilot, SlowChain, Unforkable, Unordered};

pub fn check(model: &Model, grammar: &Grammar, pilot: &Pilot, problems: &mut Problems) {
    match pilot.unordered_rule(grammar) {
        Some((rule, why)) => problems.error(unordered(&model.productions[rule.index()], why)),
        None => check_contexts(model, grammar, pilot, problems),
    }
    if !problems.has_errors() && pilot.conflicts.is_empty() {
        pilot.slow_chains(grammar).into_iter().for_each(|chain| warn_of_chain(model, chain, problems));
    }
}

fn warn_of_chain(model: &Model, chain: SlowChain, problems: &mut Problems) {
    let (SlowChain::Unranked(rule) | SlowChain::MiddleOperand(rule, _)) = chain;
    let production = &model.productions[rule.index()];
    let (cause, help) = match chain {
        SlowChain::Unranked(_) => {
            ("no level ranks its operands".to_owned(), "put `#[operators(..)]` on the rule of its operands")
        }
        SlowChain::MiddleOperand(_, token) => (
            format!("its middle operand may take any later {}", model[token].label()),
            "give that operand a rule without this operator, or use `#[fork(first)]`",
        ),
    };
    let message = format!("a chain of `{}` takes cubic time, and a long one is refused: {cause}", production.spelling);
    let lints = production.marks.map(|marks| marks.lints.clone()).unwrap_or_default();
    problems.warn(Problem { lints, ..Problem::new(production.outcome.place, message).help(help) });
}

fn unordered(production: &Production, why: Unordered) -> Problem {
    let (note, help) = match why {
        Unordered::Context => ("it has a context", "a fork looks ahead by itself: leave the context out"),
        Unordered::Cycle => {
            ("it can be inside itself over the same text", "make each round of the recursion match some text")
        }
        Unordered::LeftRecursion => (
            "it begins with its own rule, and forks have a say in how often",
            "put `#[operators(..)]` on the rule, or write the recursion as a repetition",
        ),
        Unordered::IndirectLeftRecursion => (
            "it begins with its own rule by way of another, and forks have a say in how often",
            "mark all but one of those rules `#[inline]`, and put `#[operators(..)]` on that one",
        ),
    };
    let (option, otherwise) = match why {
        Unordered::Context if production.settling.commits => ("commit", "; the `&p` of a PEG is `peek!(p)`"),
        _ if production.settling.commits => ("commit", ""),
        _ => ("fork(ordered)", "; or use `#[fork(first)]`"),
    };
    let message = format!("`{}` cannot be in a grammar with `#[{option}]`", production.spelling);
    Problem::new(production.outcome.place, message).note(note).help(format!("{help}{otherwise}"))
}

fn check_contexts(model: &Model, grammar: &Grammar, pilot: &Pilot, problems: &mut Problems) {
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
