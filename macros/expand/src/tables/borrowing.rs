//! Finds the actions that run while a value borrows the input. A stream has to put those off until that value is used up.

use crate::lower::{Head, Model, Role, Term};
use crate::syntax::{Block, StateUse};
use bistack_automata::SymbolId;
use bistack_automata::util::PushAll;

/// Whether such an action may touch a part of the state that the scanner's code does.
pub fn overlaps_shared_action(model: &Model) -> bool {
    let mut roots = Vec::new();
    for production in &model.productions {
        let terms = production.terms();
        terms.iter().fold(false, |is_borrowed, term| visit(model, term, is_borrowed, &mut roots));

        // A value that is handed back stays alive during reductions that it is no part of.
        let may_hand_back = match &production.head {
            Head::Plain(_) => false,
            Head::Context { right, .. } => has_borrower(model, right),
            Head::Rewrite(_) => true,
        };
        if may_hand_back {
            return true;
        }
    }
    let is_above_borrower = model.contents().reach(roots);
    let waits = |symbol: SymbolId| is_above_borrower[symbol.index()] || model.borrows(symbol);

    let mut actions: Vec<&Block> = Vec::new();
    for production in
        model.productions.iter().filter(|production| production.symbol().is_some_and(|head| waits(model[head][0])))
    {
        actions.extend(production.actions());
    }
    for (_, symbol) in model.numbered_symbols().filter(|&(id, _)| waits(id)) {
        if let Role::Token(item) = symbol.role {
            actions.extend(&item.action);
        }
    }
    StateUse::of(actions).overlaps(&StateUse::of(model.scanner_code()))
}

/// Adds to `above` the symbols of `term` that can come after a borrowing one. Tells whether there can be one after `term`.
fn visit(model: &Model, term: &Term, is_borrowed: bool, above: &mut Vec<usize>) -> bool {
    match term {
        Term::Leaf(leaf) => {
            if is_borrowed {
                above.push_all(model[leaf.set].iter().map(|symbol| symbol.index()));
            }
            is_borrowed || has_borrower(model, term)
        }
        Term::Choice(branches) => {
            branches.iter().fold(false, |after, branch| visit(model, branch, is_borrowed, above) | after)
        }
        _ => {
            let has_earlier_round =
                matches!(term, Term::Repeat(repeat) if repeat.max != Some(1)) && has_borrower(model, term);
            term.children()
                .fold(is_borrowed || has_earlier_round, |is_borrowed, part| visit(model, part, is_borrowed, above))
        }
    }
}

fn has_borrower(model: &Model, term: &Term) -> bool {
    term.any(
        &mut |term| matches!(term, Term::Leaf(leaf) if model[leaf.set].iter().any(|&symbol| model.borrows(symbol))),
    )
}
