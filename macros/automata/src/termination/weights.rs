//! The search for weights under which every trade makes the text lighter.
//!
//! Hollow symbols weigh nothing and all others something, so a text of bounded weight has few solid symbols.

use super::{Fuel, Trade};
use crate::SymbolId;
use crate::grammar::Body;
use crate::pattern::Pattern;
use crate::util::{CollectVec, PushAll};

/// How many nodes and symbols of rules one search may visit.
const WORK: usize = 1_000_000;
/// How often one search may go through the rules.
const ROUNDS: usize = 200;
/// The greatest weight.
const HEAVY: usize = 1 << 16;

struct Scales<'s> {
    weights: Vec<usize>,
    hollow: &'s [bool],
}

/// Whether weights were found. A trade that `may_tie` only has to leave the text no heavier.
pub fn exist(trades: &[Trade], may_tie: &[bool], hollow: &[bool]) -> bool {
    let search = |start: usize, mend: fn(&mut Scales, &Trade)| {
        let weights = hollow.iter().map(|&hollow| if hollow { 0 } else { start }).collect_vec();
        let (mut scales, mut fuel) = (Scales { weights, hollow }, Fuel(WORK));
        for _ in 0..ROUNDS {
            let mut all_hold = true;
            for (trade, &may_tie) in trades.iter().zip(may_tie) {
                fuel.spend(trade.size)?;
                if scales.taken(trade) < scales.given(trade) + usize::from(!may_tie) {
                    all_hold = false;
                    mend(&mut scales, trade);
                }
            }
            if all_hold {
                return Some(());
            }
        }
        None
    };
    search(HEAVY, |scales, trade| scales.lower_head(trade))
        .or_else(|| search(1, |scales, trade| scales.tilt(trade)))
        .is_some()
}

impl Scales<'_> {
    fn lightest(&self, symbols: &[SymbolId]) -> Option<usize> {
        symbols.iter().map(|symbol| self.weights[symbol.index()]).min()
    }

    fn heaviest(&self, symbols: &[SymbolId]) -> Option<SymbolId> {
        symbols.iter().copied().max_by_key(|symbol| self.weights[symbol.index()])
    }

    /// The least weight that `trade` takes.
    fn taken(&self, trade: &Trade) -> usize {
        trade.cheapest(&|symbols| self.lightest(symbols)).unwrap_or(usize::MAX)
    }

    /// The most weight that `trade` gives.
    fn given(&self, trade: &Trade) -> usize {
        trade.gives.iter().filter_map(|symbols| self.heaviest(symbols)).map(|symbol| self.weights[symbol.index()]).sum()
    }

    fn change(&mut self, symbol: SymbolId, change: impl FnOnce(usize) -> usize) {
        if !self.hollow[symbol.index()] {
            self.weights[symbol.index()] = change(self.weights[symbol.index()]).clamp(1, HEAVY);
        }
    }

    /// Makes the head just lighter than the body. From equal heavy weights, this settles rules that never lengthen the
    /// text in as many rounds as their longest chain has links.
    fn lower_head(&mut self, trade: &Trade) {
        let share = self.taken(trade).saturating_sub(1) / trade.gives.len().max(1);
        trade.gives.iter().copied().flatten().for_each(|&symbol| self.change(symbol, |weight| weight.min(share)));
    }

    /// A step of Rosenblatt's perceptron, which in time finds weights for any strict inequalities that have some.
    fn tilt(&mut self, trade: &Trade) {
        let mut taken = Vec::new();
        trade.takes.iter().for_each(|part| self.lightest_match(part, 1, &mut taken));
        let given = trade.gives.iter().filter_map(|symbols| self.heaviest(symbols)).collect_vec();
        taken.into_iter().for_each(|(symbol, times)| self.change(symbol, |weight| weight.saturating_add(times)));
        given.into_iter().for_each(|symbol| self.change(symbol, |weight| weight - 1));
    }

    /// Adds to `found` the symbols of `times` lightest matches of `pattern`, each with its count.
    fn lightest_match(&self, pattern: &Body, times: usize, found: &mut Vec<(SymbolId, usize)>) {
        match pattern {
            Pattern::Leaf(symbols) => {
                found.push_all(
                    symbols.iter().min_by_key(|symbol| self.weights[symbol.index()]).map(|&one| (one, times)),
                );
            }
            Pattern::Mark(_) => {}
            Pattern::Sequence(parts) => parts.iter().for_each(|part| self.lightest_match(part, times, found)),
            Pattern::Choice(branches) => {
                let weight = |branch: &&Body| branch.cheapest(&|symbols| self.lightest(symbols)).unwrap_or(usize::MAX);
                if let Some(branch) = branches.iter().min_by_key(weight) {
                    self.lightest_match(branch, times, found);
                }
            }
            Pattern::Repeat(repeat) => {
                self.lightest_match(&repeat.item, times.saturating_mul(repeat.min), found);
                if let Some(separator) = &repeat.separator {
                    self.lightest_match(separator, times.saturating_mul(repeat.min.saturating_sub(1)), found);
                }
            }
        }
    }
}
