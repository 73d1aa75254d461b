//! Lowers the long lookaheads and the committed choices of a model to lookaheads of one token.

use super::rules;
use super::trial::Trial;
use crate::diagnostic::Problems;
use crate::lower::{Decisions, Model, narrow_leaves};
use bistack_automata::SymbolId;
use bistack_automata::lookahead::Split;
use bistack_automata::pilot::Pilot;
use bistack_automata::util::BitSet;

pub fn decide<'s>(mut model: Model<'s>, problems: &mut Problems) -> Model<'s> {
    if problems.has_errors() {
        return model;
    }
    let decisions = Decisions::new(&mut model, problems);
    if decisions.all.is_empty() || problems.has_errors() {
        return model;
    }
    let grammar = rules::grammar_without_actions(&model);
    let split = match Split::new(&grammar, &decisions.all, &BitSet::new(model.terminals)) {
        Ok(split) => split,
        Err(error) => {
            problems.error(decisions.too_hard(error));
            return model;
        }
    };
    decisions.check(&model, &split, problems);
    let applied = |split: Split| {
        let mut decided = model.clone();
        decisions.apply(&mut decided, split);
        decided
    };
    let decided = applied(split.clone());
    if problems.has_errors() || !decisions.has_recursion() || !model.can_read_ahead() {
        return decided;
    }

    // Recursion leaves forks. Often the text ahead shows which reading dies, and the scanner finds that out much faster.
    let Some(forks) = Forks::of(&decided, model.terminals, &split).filter(|forks| forks.cells > 0) else {
        return decided;
    };
    let Ok(finer_split) = Split::new(&grammar, &decisions.all, &forks.tokens) else { return decided };
    let finer = applied(finer_split.clone());
    match Forks::of(&finer, model.terminals, &finer_split) {
        Some(left) if left.cells < forks.cells => finer,
        _ => decided,
    }
}

/// Where the table of a model forks.
struct Forks {
    /// The terminals, as they were before the split.
    tokens: BitSet,
    /// How many different pairs of the rules that can end, and such a terminal, it forks on.
    cells: usize,
}

impl Forks {
    /// There were so many `terminals` before the `split`. `None` if there is no table.
    fn of(model: &Model, terminals: usize, split: &Split) -> Option<Self> {
        let mut model = model.clone();
        narrow_leaves(&mut model);
        let trial = Trial::new(model)?;
        let pilot = Pilot::new(&trial.grammar).ok().filter(|pilot| pilot.conflicts.is_empty())?;

        let before_split =
            |token: usize| token.checked_sub(terminals).map_or(SymbolId::new(token), |new| split.originals[new]);
        let (mut tokens, mut cells) = (BitSet::new(terminals), bistack_automata::util::Set::default());
        for (_, state) in pilot.numbered_states() {
            for token in state.forked.iter().filter(|&token| token < trial.model.terminals) {
                let ending = state
                    .reductions
                    .iter()
                    .filter(|reduce| reduce.on.contains(token))
                    .filter_map(|reduce| reduce.by.rule);
                let orders: Vec<usize> = ending.map(|rule| trial.model.productions[rule.index()].order).collect();
                tokens.insert(before_split(token).index());
                cells.insert((orders, before_split(token)));
            }
        }
        Some(Forks { tokens, cells: cells.len() })
    }
}
