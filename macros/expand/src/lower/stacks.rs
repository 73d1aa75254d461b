//! Gives a stack to each type whose values something reads. The values of other symbols are dropped as they are made.

use super::{Head, Leaf, Model, StackId, Term, Value};
use bistack_automata::grammar::SymbolSet;
use bistack_automata::util::{Arrange, CollectVec, Map, PushAll};

pub(super) fn assign(model: &mut Model) {
    let mut read = model.entries.iter().map(|entry| entry.0).collect_vec();
    for term in model.productions.iter().flat_map(|production| production.terms()) {
        term.for_each_leaf(&mut |leaf| {
            if matches!(leaf.take, Some((_, Value::Stacked))) {
                read.push_all(&model[leaf.set]);
            }
        });
    }
    // The members of a class in a head share one place for their value.
    for production in &model.productions {
        if let Head::Rewrite(parts) = &production.head {
            read.push_all(parts.iter().flat_map(|part| &model[part.set]));
        }
    }
    let mut stack_of_type = Map::default();
    for symbol in read {
        let symbol = &mut model.symbols[symbol.index()];
        symbol.stack = symbol.ty.as_ref().map(|ty| {
            *stack_of_type.entry(ty.spelling.clone()).or_insert_with(|| {
                model.stacks.push(ty.clone());
                StackId::new(model.stacks.len() - 1)
            })
        });
    }
    split_mixed_leaves(model);
}

/// Makes a choice of each leaf whose symbols are on different stacks.
pub fn split_mixed_leaves(model: &mut Model) {
    let mut productions = std::mem::take(&mut model.productions);
    for production in &mut productions {
        split(&mut production.body, model);
        if let Head::Context { left, right, .. } = &mut production.head {
            split(left, model);
            split(right, model);
        }
    }
    model.productions = productions;
}

fn split(term: &mut Term, model: &mut Model) {
    match term {
        Term::Leaf(Leaf { set, take })
            if model[*set].iter().any(|&symbol| model[symbol].stack != model.stack_of(*set)) =>
        {
            let mut symbols = model[*set].clone();
            symbols.arrange_by(|&symbol| model[symbol].stack);
            let groups = symbols.chunk_by(|&a, &b| model[a].stack == model[b].stack).map(SymbolSet::from).collect_vec();
            let leaves = groups.into_iter().map(|group| Term::Leaf(Leaf { set: model.add_set(group), take: *take }));
            *term = Term::Choice(leaves.collect_vec());
        }
        _ => term.children_mut().for_each(|part| split(part, model)),
    }
}
