//! Turns the scanner's prefixes at a place into the inputs that the search goes on with.

use super::input::{Input, Next, TextPoint};
use super::lists::List;
use super::{Scanning, Search, Task};
use crate::scanner::Reach;
use crate::scanner::prefixes::{Prefix, TopState};
use alloc::vec::Vec;
use bistack_formats::ids::{ModeId, StateId, SymbolId};
use bistack_formats::table::Action;
use bistack_formats::vocabulary::{ModeChange, PatternEntry};

/// One place at which the search scans.
#[derive(Clone, Copy)]
struct Site<'s> {
    state: StateId,
    place: TextPoint,
    can_skip: bool,
    scanning: &'s dyn Scanning,
}

impl Search<'_> {
    /// Goes on from `state` with each thing that can come next.
    pub(super) fn scan(&mut self, state: StateId, next: Next, scanning: &dyn Scanning) {
        let (Next::First(place) | Next::AfterToken(place) | Next::AfterSkip(place)) = next else { return };
        if matches!(next, Next::AfterToken(_)) && place.modes == List::EMPTY {
            self.go_on(state, Next::Last(SymbolId::EOI, place.at));
        }
        self.budget.earn(1);

        // Where symbols are handed back, a token that is shifted may still turn out to be of no use.
        let table = &self.tables.table;
        let surely_takes = &|token| table.hands_back == 0 && matches!(table.action(state, token), Action::Shift(_));
        let mode = self.lists.split(place.modes).map_or(ModeId::default(), |(mode, _)| ModeId::new(mode));
        self.scanner.list(place.at..place.limit, mode, TopState { state, surely_takes }, &mut self.prefixes);

        if self.prefixes.iter().filter(|prefix| prefix.limit == place.limit).count() > 1 {
            self.known.note_branch();
        }
        let site = Site { state, place, can_skip: !matches!(next, Next::First(_)), scanning };
        for index in 0..self.prefixes.len() {
            self.take(self.prefixes[index], site);
        }
    }

    fn go_on(&mut self, state: StateId, next: Next) {
        self.tasks.push(Task::Run(state, Input { pending: List::EMPTY, next }));
    }

    fn take(&mut self, prefix: Prefix, site: Site) {
        let entry = self.tables.vocabulary.pattern(prefix.pattern);
        let modes = match entry.change {
            ModeChange::Stay => site.place.modes,
            ModeChange::Pop => self.lists.split(site.place.modes).map_or(List::EMPTY, |(_, outer)| outer),
            ModeChange::Push(mode) => self.lists.push(mode.index(), site.place.modes),
        };
        let can_end = modes == List::EMPTY;

        let end = site.end_of(prefix, entry, prefix.limit);
        let kind = end.and_then(|end| site.kind_of(entry, end));
        if can_end && (entry.reads_on || self.tables.vocabulary.needs.guards) {
            self.end_inside(prefix, end.unwrap_or(prefix.end), kind, site);
        }

        let Some(end) = end else { return };
        self.reached = self.reached.max(end);
        let after = TextPoint { at: end, limit: prefix.limit, modes };
        match kind {
            Some(token) if end < after.limit => self.go_on(site.state, Next::Token(token, after)),
            Some(token) if can_end => self.go_on(site.state, Next::Last(token, end)),
            None if site.can_skip => self.go_on(site.state, Next::AfterSkip(after)),
            _ => {}
        }
    }

    /// Ends the phrase inside the match that goes up to `end`, where that gives a token of another kind than `taken`.
    ///
    /// A guard may hold for `kg` and not for `kgs`. Of the cuts that give one kind, only the last can be the best.
    fn end_inside(&mut self, prefix: Prefix, end: usize, taken: Option<SymbolId>, site: Site) {
        let entry = self.tables.vocabulary.pattern(prefix.pattern);
        if entry.symbol.is_none() || end == prefix.shortest {
            return;
        }

        let mut missing = self.kinds_of(entry);
        missing.retain(|&kind| Some(kind) != taken && self.may_end_with(site.state, kind));

        let mut cut = end;
        while cut > prefix.shortest && !missing.is_empty() {
            cut = self.text.cut_before(cut);
            let kind = site.end_of(prefix, entry, cut).filter(|&end| end == cut).and_then(|_| site.kind_of(entry, cut));
            if let Some(index) = missing.iter().position(|&wanted| Some(wanted) == kind) {
                self.go_on(site.state, Next::Last(missing.swap_remove(index), cut));
            }
        }
    }

    /// The tokens that a match can turn into.
    fn kinds_of(&self, entry: PatternEntry) -> Vec<SymbolId> {
        let yields = self.tables.vocabulary.list(entry.yields);
        match yields.len() {
            // A reserved token has no such list.
            0 => (SymbolId::BUILT_IN..self.tables.table.terminals).map(SymbolId::new).collect(),
            _ => yields.map(SymbolId::new).collect(),
        }
    }

    /// False if the table shows by itself that `token` cannot be the last one.
    fn may_end_with(&self, state: StateId, token: SymbolId) -> bool {
        let table = &self.tables.table;
        match table.action(state, token) {
            Action::Error => false,
            Action::Shift(edge) => {
                let after = table.target(edge);
                table.default_action(after) != Action::Error || table.action(after, SymbolId::EOI) != Action::Error
            }
            _ => true,
        }
    }
}

impl Site<'_> {
    /// Where the match ends once it has read on, in an input that stops at `cut`.
    fn end_of(self, prefix: Prefix, entry: PatternEntry, cut: usize) -> Option<usize> {
        let matched = self.place.at..prefix.end.min(cut);
        if !entry.reads_on {
            return Some(matched.end);
        }
        match self.scanning.read_on(prefix.pattern, matched, cut) {
            Reach::To(end) => Some(end),
            Reach::Beyond | Reach::IntoCharacter(_) => None,
        }
    }

    /// The token that the match up to `end` is, or `None` for a skip.
    fn kind_of(self, entry: PatternEntry, end: usize) -> Option<SymbolId> {
        entry.symbol.map(|token| self.scanning.classify(token, self.place.at..end))
    }
}
