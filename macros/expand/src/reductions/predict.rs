//! Whether the next symbol of a handle always tells which way a term goes.

use crate::lower::{Model, Repeat, Term};
use bistack_automata::SymbolId;
use bistack_automata::util::{Arrange, CollectVec, SortedSet};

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

/// The order in which the next symbol is tested against `branches`. The last is taken when no other begins, so one that can
/// be empty goes there.
pub fn in_order_of_tests<'t>(model: &Model, branches: &'t [Term]) -> Vec<&'t Term> {
    let mut branches = branches.iter().collect_vec();
    branches.arrange_by(|branch| first(model, [*branch]).1);
    branches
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
    let mut next: Next = symbols.into_iter().map(Some).collect();
    if is_empty {
        next.extend(after.iter().copied());
    }
    next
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
            branches.iter().all(|branch| {
                check(model, branch, after)
                    && next(model, [branch], after).into_iter().all(|symbol| taken.insert(symbol))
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
                && repeat
                    .separator
                    .iter()
                    .all(|separator| check(model, separator, &next(model, [&repeat.item], &after_item)))
        }
        _ => term.children().all(|inner| check(model, inner, after)),
    }
}
