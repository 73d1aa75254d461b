//! Writes what the scanner needs to pick the variant of a token.

use super::Writer;
use crate::lower::Model;
use bistack_automata::lookahead::Target;
use bistack_automata::util::{CollectVec, PushAll};
use bistack_formats::variants::Step;

impl Writer {
    pub(super) fn add_variants(&mut self, model: &Model) {
        let variants = &model.token_variants;
        if variants.originals.is_empty() {
            return;
        }
        let terminals = model.all_terminals();
        self.cells.originals = terminals.iter().map(|&token| model.original_token(token).index()).collect_vec();
        if !variants.after_skip.is_empty() {
            self.cells.after_skip = (0..model.terminals).collect_vec();
            variants
                .after_skip
                .iter()
                .for_each(|(token, variant)| self.cells.after_skip[token.index()] = variant.index());
        }

        let automaton = &variants.automaton;
        if automaton.is_empty() {
            return;
        }
        let step = |target: &Target| match *target {
            Target::State(state) => Step::ReadOn(state).cell(),
            Target::Result(result) => Step::Stop(result).cell(),
        };
        self.cells.ahead_class_count = automaton.rows[0].len();
        self.cells.ahead_classes.clone_from(&automaton.classes);
        self.cells.ahead_starts = automaton.starts.iter().map(|start| start.map_or(0, |state| state + 1)).collect_vec();
        self.cells.ahead_moves = automaton.rows.iter().flatten().map(step).collect_vec();
        self.cells.ahead_results = automaton.reachable.iter().map(|results| self.lists.add(results)).collect_vec();
        for (start, tokens) in automaton.starts.iter().zip(&automaton.variants) {
            let results = start.map_or(&[][..], |start| &automaton.reachable[start]);
            let mut list = Vec::new();
            list.push_all(results.first().copied());
            for (result, variant) in results.iter().zip(tokens) {
                list.resize(1 + result - results[0], 0);
                list.push(variant.index());
            }
            self.cells.ahead_variants.push(self.lists.add(&list));
        }
    }
}
