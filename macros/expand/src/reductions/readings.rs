//! Finds the rules that can match one handle in two ways that differ in a value or in where a context ends.

use super::Effects;
use crate::diagnostic::{Problem, Problems};
use crate::lower::{Head, Model, Production, Term};
use bistack_automata::grammar::SymbolSet;
use bistack_automata::pattern::{Mark, Pattern};
use bistack_automata::shape::{Purpose, two_readings};
use bistack_automata::util::CollectVec;

pub fn check_readings(model: &Model, effects: &Effects, problems: &mut Problems) {
    for (index, production) in model.productions.iter().enumerate() {
        let is_open = |term: &&Term| term.fixed_length().is_none();
        let terms = production.terms();
        if terms.len() > 1 && terms.iter().copied().filter(is_open).count() > 1 {
            let parts = terms
                .iter()
                .enumerate()
                .map(|(part, term)| term.pattern(&|set| (model[set].clone(), Purpose::Stretch(part))));
            if let Some(handle) = example(model, &Pattern::Sequence(parts.collect_vec())) {
                let problem =
                    Problem::new(production.outcome.place, "it is unclear where the context of this rule ends");
                let note = format!("`{handle}` can be split between context and body in two ways");
                problems.error(production.suspects.blame(problem.note(note)));
                continue;
            }
        }
        if effects.traced.contains(&index) {
            let mut stretches = 0;
            let handle = terms.iter().find_map(|term| example(model, &purposes(model, term, 0, &mut stretches)));
            if let Some(handle) = handle {
                problems.error(production.suspects.blame(two_ways(production, &handle)));
            }
        }
    }
}

impl Model<'_> {
    /// Whether some handle fills the values of `term` in two ways.
    pub(super) fn has_two_readings(&self, term: &Term) -> bool {
        two_readings(&purposes(self, term, 0, &mut 0)).is_some()
    }
}

fn two_ways(production: &Production, handle: &str) -> Problem {
    let what = if matches!(production.head, Head::Rewrite(_)) { "rule" } else { "alternative" };
    let problem =
        Problem::new(production.outcome.place, format!("the values of this {what} can be filled in two ways"));
    if production.body.has_lookahead() {
        let note = "a lookahead and `EOI` leave nothing behind that would tell the ways apart";
        return problem.note(note).help("move the part that has one into a rule of its own");
    } else if handle.is_empty() {
        let note = "where it matches nothing, it is unclear whether a repeated or optional part is there and empty";
        return problem.note(note).help("make the inner part match at least one symbol");
    }
    problem
        .note(format!("on `{handle}`, it is unclear which part takes which symbol"))
        .help("put something between the parts, or bind them as one")
}

fn example(model: &Model, pattern: &Pattern<(SymbolSet, Purpose)>) -> Option<String> {
    Some(two_readings(pattern)?.into_iter().map(|symbol| &*model[symbol].name).collect_vec().join(" "))
}

/// The pattern of `term`, where the symbols that make no value of their own are in `stretch` or in a new one.
fn purposes(model: &Model, term: &Term, stretch: usize, stretches: &mut usize) -> Pattern<(SymbolSet, Purpose)> {
    let mut all = |parts: &[Term]| parts.iter().map(|part| purposes(model, part, stretch, stretches)).collect_vec();
    match term {
        Term::Leaf(leaf) => Pattern::Leaf((
            model[leaf.set].clone(),
            if leaf.take.is_some() { Purpose::Own } else { Purpose::Stretch(stretch) },
        )),
        Term::Sequence(parts) => Pattern::Sequence(all(parts)),
        Term::Choice(branches) if term.has_lookahead() && term.is_read() => {
            let marked = |branch| Pattern::Sequence(vec![Pattern::Mark(Mark::Round), branch]);
            Pattern::Choice(all(branches).into_iter().map(marked).collect_vec())
        }
        Term::Choice(branches) => Pattern::Choice(all(branches)),
        Term::Repeat(repeat) => repeat.pattern(|part| match purposes(model, part, stretch, stretches) {
            pattern if part.is_read() => Pattern::Sequence(vec![Pattern::Mark(Mark::Round), pattern]),
            pattern => pattern,
        }),
        Term::Capture(..) | Term::Scope(_) => {
            *stretches += 1;
            let own = *stretches;
            Pattern::Sequence(term.children().map(|inner| purposes(model, inner, own, stretches)).collect_vec())
        }
        Term::Noted(_, inner) => purposes(model, inner, stretch, stretches),
        Term::Precedence(_) | Term::Lookahead(_) => Pattern::EMPTY,
    }
}
