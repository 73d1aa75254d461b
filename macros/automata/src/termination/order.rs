//! The search for an order of the symbols under which trades move the text down the dictionary.
//!
//! Leaving hollow symbols aside, finitely many texts have one weight. So trades that never add weight, and that descend
//! whenever they keep it, come to an end. This is Knuth and Bendix's order, on strings.

use super::{Fuel, Trade};
use crate::SymbolId;
use crate::pattern::Pattern;
use crate::util::{Arrange, CollectVec};

/// How many symbols the search may visit.
const WORK: usize = 1_000_000;

/// For each trade, whether it descends in one order that is chosen greedily. Texts are compared from their start, or
/// `from_end`.
pub fn descents(trades: &[Trade], hollow: &[bool], from_end: bool) -> Vec<bool> {
    // The trades that weights are least likely to help choose first: those that only move symbols about.
    let mut turns = (0..trades.len()).collect_vec();
    turns.arrange_by(|&index| {
        let (taken, given) = (trades[index].cheapest(&|_| Some(1)).unwrap_or(usize::MAX), trades[index].gives.len());
        (taken > 0, taken.saturating_sub(given))
    });
    let mut below: Vec<Vec<&[SymbolId]>> = vec![Vec::new(); hollow.len()];
    let (mut descends, mut fuel) = (vec![false; trades.len()], Fuel(WORK));
    for index in turns {
        if let Some((old, new)) = first_difference(&trades[index], from_end)
            && old.iter().chain(new).all(|symbol| !hollow[symbol.index()])
            && reaches(&below, new, old, &mut fuel) == Some(false)
        {
            old.iter().for_each(|symbol| below[symbol.index()].push(new));
            descends[index] = true;
        }
    }
    descends
}

/// What the body and the head can hold at the first place where they may differ.
fn first_difference<'g>(trade: &Trade<'g>, from_end: bool) -> Option<(&'g [SymbolId], &'g [SymbolId])> {
    let place = |length: usize, step: usize| if from_end { length - 1 - step } else { step };
    let (part, given) = (0..trade.body.len().min(trade.head.len()))
        .map(|step| (place(trade.body.len(), step), &trade.head[place(trade.head.len(), step)]))
        .find(|&(part, given)| !given.is_same(part, trade.body[part]))?;
    if let Pattern::Leaf(symbols) = trade.body[part] { Some((symbols, given.symbols)) } else { None }
}

/// Whether a symbol of `to` is in `from`, or below one that is.
fn reaches(below: &[Vec<&[SymbolId]>], from: &[SymbolId], to: &[SymbolId], fuel: &mut Fuel) -> Option<bool> {
    let (mut work, mut seen) = (vec![from], crate::util::Set::default());
    while let Some(symbols) = work.pop() {
        fuel.spend(symbols.len() + 1)?;
        for symbol in symbols.iter().filter(|&&symbol| seen.insert(symbol)) {
            if to.binary_search(symbol).is_ok() {
                return Some(true);
            }
            work.extend(&below[symbol.index()]);
        }
    }
    Some(false)
}
