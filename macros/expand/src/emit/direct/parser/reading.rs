//! How a state of a direct parser gets its next token.

use super::graph::Writer;
use super::steps::{RunStep, known};
use crate::emit::direct::scanner::Scanner;
use bistack_automata::StateId;
use bistack_automata::util::BitSet;
use proc_macro2::TokenStream;

impl Writer<'_, '_> {
    /// The run that `state` takes before it reads a token, if it has one.
    pub(super) fn run(&self, state: StateId) -> Option<RunStep> {
        let run = self.states.runs.of(state)?;
        let edge = self.states.table.edge(run.edge);
        let (fill, folds) = (self.fill(edge), edge.shortcut.folds());
        Some(RunStep { set: run.set, symbol: run.symbol, fill, folds, is_unread: run.is_unread })
    }

    /// The code that reads the next token in `state`.
    pub(super) fn read(&self, state: StateId, scanner: Option<&mut Scanner>) -> TokenStream {
        let top = known(Some(state));
        if let Some(characters) = &self.states.characters {
            let kinds = characters.kinds(Some(state));
            return code!(__run.read_character(__host, #top, &__direct::#kinds)?;);
        }
        let Some(scanner) = scanner else { return code!(__run.read(__host, #top, true)?;) };
        let (scan, can_doubt) = (scanner.call(Some(&self.wanted(state))), scanner.can_doubt());
        code!(if __run.scans_inline() { #scan } __run.read(__host, #top, #can_doubt)?;)
    }

    /// The kinds that a token which `state` can take may be scanned as.
    fn wanted(&self, state: StateId) -> BitSet {
        let mut wanted = self.tables.pilot.candidates(&self.tables.grammar, state);
        for &(scanned, guarded, _) in &self.actions.model.guards {
            if wanted.contains(guarded.index()) {
                wanted.insert(scanned.index());
            }
        }
        wanted
    }
}
