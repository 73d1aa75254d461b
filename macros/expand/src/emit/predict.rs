//! Whether the next symbol of a handle always tells which way a term goes.

use crate::lower::{Model, Repeat, Term};
use bistack_automata::SymbolId;
use bistack_automata::util::{Arrange, SortedSet};

/// What can come next. `None` stands for the end of the handle.
type Next = SortedSet<Option<SymbolId>>;

/// The symbols that can begin `terms` in sequence, and whether those can be empty.
pub fn first<'t>(model: &Model, terms: impl IntoIterator<Item = &'t Term>) -> (Vec<SymbolId>, bool) {
    let mut symbols = Vec::new();
    let mut add = |set: &_| symbols.extend(&model[*set]);
    let is_empty = terms.into_iter().all(|term| term.pattern(&|set| set).for_each_outer_leaf(false, &mut add));
    symbols.arrange();
    symbols.dedup();
    (symbols, is_empty)
}

impl Repeat {
    /// What a round after the first matches.
    pub fn later_round(&self) -> impl Iterator<Item = &Term> {
        self.separator.iter().chain([&self.item])
    }
}

pub fn is_predictable(model: &Model, term: &Term) -> bool {
    check(model, term, &Next::from(vec![None]))
}

fn next<'t>(model: &Model, terms: impl IntoIterator<Item = &'t Term>, after: &Next) -> Next {
    let (symbols, is_empty) = first(model, terms);
    symbols.into_iter().map(Some).chain(after.iter().copied().filter(|_| is_empty)).collect()
}

fn check(model: &Model, term: &Term, after: &Next) -> bool {
    match term {
        Term::Sequence(parts) => {
            let mut after = after.clone();
            parts.iter().rev().all(|part| {
                let is_predictable = check(model, part, &after);
                after = next(model, [part], &after);
                is_predictable
            })
        }
        Term::Choice(branches) => {
            let mut taken = Next::default();
            branches.iter().all(|own| {
                check(model, own, after) && next(model, [own], after).into_iter().all(|own| taken.insert(own))
            })
        }
        Term::Repeat(repeat) => {
            let mut after_item = after.clone();
            if repeat.max != Some(1) {
                after_item.extend(next(model, repeat.later_round(), after));
            }
            let is_told = |round: Next| repeat.max == Some(repeat.min) || round.is_disjoint(after);
            (repeat.min > 0 || is_told(next(model, [&repeat.item], after)))
                && (repeat.max == Some(1) || is_told(next(model, repeat.later_round(), after)))
                && check(model, &repeat.item, &after_item)
                && repeat.separator.iter().all(|own| check(model, own, &next(model, [&repeat.item], &after_item)))
        }
        _ => term.children().all(|inner| check(model, inner, after)),
    }
}
