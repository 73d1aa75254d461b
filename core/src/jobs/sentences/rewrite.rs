//! Derivations with rewriting rules, which need the whole string of symbols at hand.

use super::Generable;
use super::derive::Derivation;
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;
use bistack_formats::recipe::{Part, PartId};

/// The steps that rewriting may take beyond the patience of a derivation.
const REWRITING_STEPS: usize = 50_000;

/// A place where the head of a rule stands.
struct Site {
    start: usize,
    length: usize,
    body: PartId,
}

impl<L: Generable> Derivation<L> {
    /// Derives `entry`, and replaces heads by bodies until only terminals are left. `None` at a dead end.
    pub fn rewritten(&mut self, entry: PartId) -> Option<Vec<SymbolId>> {
        let mut form = self.symbols(entry, 0);
        loop {
            let is_sentence = form.iter().all(|symbol| symbol.index() < L::RECIPE.terminals);
            let is_over = self.steps > self.patience + REWRITING_STEPS;
            let stops = is_over || is_sentence && self.dice.below(4) == 0;
            let site = if stops { None } else { self.find_site(&form) };
            let Some(Site { start, length, body }) = site else { return is_sentence.then_some(form) };

            self.spend(L::RECIPE.shortest(body).saturating_sub(length));
            let reserve = self.dice.below(self.slack + 1);
            let symbols = self.symbols(body, reserve);
            form.splice(start..start + length, symbols);
            self.steps += form.len() / 16;
        }
    }

    fn symbols(&mut self, part: PartId, reserve: usize) -> Vec<SymbolId> {
        let floor = self.begin(part, reserve);
        let mut symbols = Vec::new();
        while let Some(Part::Symbol(symbol)) = self.next_leaf(floor) {
            symbols.push(symbol);
        }
        symbols
    }

    /// The first site from a random place and rule on.
    fn find_site(&mut self, form: &[SymbolId]) -> Option<Site> {
        let rules = L::RECIPE.rewrites.len();
        let first_start = self.dice.below(form.len());
        let first_rule = self.dice.below(rules);

        for start in (first_start..form.len()).chain(0..first_start) {
            self.steps += rules;
            for rule in (first_rule..rules).chain(0..first_rule) {
                let mut head = L::RECIPE.list(L::RECIPE.rewrites.get(rule));
                let body = PartId::new(head.next()?);
                let length = head.len();

                let Some(window) = form.get(start..start + length) else { continue };
                if head.zip(window).all(|(set, symbol)| L::RECIPE.list(set).any(|member| member == symbol.index())) {
                    return Some(Site { start, length, body });
                }
            }
        }
        None
    }
}
