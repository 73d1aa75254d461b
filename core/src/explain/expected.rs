//! What could have come in place of the text at fault, and the names for it.

use super::modes::ModeContents;
use crate::error::Details;
use crate::grammar::Tables;
use crate::parser::{ChartParser, Outcome, Probe};
use crate::scanner::ParserQuery;
use alloc::vec::Vec;
use bistack_formats::hints::Sort;
use bistack_formats::ids::{StateId, SymbolId};
use bistack_formats::table::Action;
use bistack_formats::vocabulary::Group;

/// The parser, just before the text at fault.
#[allow(clippy::large_enum_variant, reason = "there is one for each error, and it is never stored")]
pub(crate) enum ParserBefore<'p> {
    Stack(Probe<'p>),
    Chart(&'p ChartParser<'p>),
}

impl ParserBefore<'_> {
    /// What would become of `token`. Asking the stack, not the top state, is what makes the answer exact.
    fn outcome(&self, token: SymbolId) -> Outcome {
        match self {
            ParserBefore::Stack(probe) if token != SymbolId::ERROR && probe.may_take(token) => {
                probe.clone().feed(token)
            }
            ParserBefore::Chart(chart) if chart.takes(token) => Outcome::Accepted,
            _ => Outcome::Rejected,
        }
    }

    pub(super) fn takes(&self, token: SymbolId) -> bool {
        self.outcome(token) != Outcome::Rejected
    }
}

/// A character that can only be a part of a skip is of no help, unless nothing else can come.
fn leave_out_skips(tables: &Tables, outcomes: &mut [Outcome]) {
    let is_skipped = |token: usize, outcome: Outcome| {
        let Outcome::Shifted(state) = outcome else { return false };
        let Action::Shift(edge) = tables.table.action(state, SymbolId::new(token)) else { return false };
        tables.vocabulary.skipping.get(tables.table.target(edge).index()) != 0
    };
    if outcomes.iter().enumerate().any(|(token, &outcome)| outcome != Outcome::Rejected && !is_skipped(token, outcome))
    {
        for (token, outcome) in outcomes.iter_mut().enumerate() {
            if is_skipped(token, *outcome) {
                *outcome = Outcome::Rejected;
            }
        }
    }
}

/// People know a token by its text, so it can come if any of its variants can.
fn share_among_variants(tables: &Tables, outcomes: &mut [Outcome]) {
    let original = |token| tables.vocabulary.original(SymbolId::new(token)).index();
    for token in 0..outcomes.len() {
        if outcomes[original(token)] == Outcome::Rejected {
            outcomes[original(token)] = outcomes[token];
        }
    }
    for token in 0..outcomes.len() {
        if outcomes[token] == Outcome::Rejected {
            outcomes[token] = outcomes[original(token)];
        }
    }
}

pub(super) struct Expected<'e> {
    tables: &'static Tables<'static>,
    /// Without one, any token can come, and none is named.
    parser: Option<&'e ParserBefore<'e>>,
    /// For each terminal, what would become of it.
    outcomes: Vec<Outcome>,
    /// The names of the skips that can come, and leave the mode.
    leaving_skips: Vec<&'static str>,
}

impl<'e> Expected<'e> {
    pub fn new(tables: &'static Tables<'static>, parser: Option<&'e ParserBefore<'e>>) -> Self {
        let outcome = |token| parser.map_or(Outcome::Accepted, |parser| parser.outcome(token));
        let mut outcomes: Vec<_> = (0..tables.table.terminals).map(SymbolId::new).map(outcome).collect();
        if tables.vocabulary.needs.skip_rules {
            leave_out_skips(tables, &mut outcomes);
        }
        if tables.vocabulary.needs.token_variants {
            share_among_variants(tables, &mut outcomes);
        }
        Expected { tables, parser, outcomes, leaving_skips: Vec::new() }
    }

    pub fn has(&self, token: SymbolId) -> bool {
        self.outcomes[token.index()] != Outcome::Rejected
    }

    /// Leaves out the tokens that cannot be scanned in `mode`. A skip that leaves the mode stands for them.
    pub fn keep_to(&mut self, mode: &ModeContents) {
        let vocabulary = &self.tables.vocabulary;
        let wanted: Vec<_> = (0..self.outcomes.len()).filter(|&token| self.has(SymbolId::new(token))).collect();
        let outside: Vec<_> = wanted.iter().copied().filter(|&token| !mode.has_token[token]).collect();
        if !outside.is_empty() {
            self.leaving_skips.clone_from(&mode.leaving_skips);
        }
        if self.parser.is_none() {
            self.leaving_skips.extend(mode.leaving_tokens.iter().map(|&token| vocabulary.label(token)));
        }

        // If the parser wants nothing that can be scanned, the grammar is at fault, and what it wants is the best clue.
        if outside.len() < wanted.len() || !self.leaving_skips.is_empty() {
            outside.into_iter().for_each(|token| self.outcomes[token] = Outcome::Rejected);
        }
    }

    /// Gives `details` the names, with whole groups under one name.
    pub fn write_names(&self, details: &mut Details) {
        let vocabulary = &self.tables.vocabulary;
        let Details { expected: names, closers, .. } = details;
        let mut add = |name| {
            if !names.contains(&name) {
                names.push(name);
            }
        };

        let is_named = |outcome: &Outcome| *outcome == Outcome::Rejected || self.parser.is_none();
        let mut is_named: Vec<_> = self.outcomes.iter().map(is_named).collect();
        for group in vocabulary.groups() {
            let members = vocabulary.list(group.terminals);
            if members.clone().any(|member| !is_named[member]) && self.fits(group) {
                let is_of_characters = group.rule.is_none() && vocabulary.list(group.states).len() > 0;
                for member in members {
                    is_named[member] |= !is_of_characters || !self.closes_bracket(SymbolId::new(member));
                }
                add(vocabulary.string(group.label));
            }
        }

        let terminals = (SymbolId::BUILT_IN..self.outcomes.len()).chain([SymbolId::EOI.index()]);
        for token in terminals.filter(|&token| !is_named[token]).map(SymbolId::new) {
            let mut labels = self.state(token).map_or(Vec::new(), |state| vocabulary.literals_with(state, token));
            if labels.is_empty() {
                labels.push(vocabulary.label(token));
            }
            let ends = vocabulary.closes(token) || vocabulary.sort(token) == Sort::Layout;
            if ends && !vocabulary.opens(token) || self.closes_bracket(token) {
                closers.extend(&labels);
            }
            labels.into_iter().for_each(&mut add);
        }

        self.leaving_skips.iter().copied().for_each(add);
        closers.extend(&self.leaving_skips);
    }

    /// The state that would shift `token`.
    fn state(&self, token: SymbolId) -> Option<StateId> {
        if let Outcome::Shifted(state) = self.outcomes[token.index()] { Some(state) } else { None }
    }

    /// Whether `token` would close the innermost open bracket.
    fn closes_bracket(&self, token: SymbolId) -> bool {
        let vocabulary = &self.tables.vocabulary;
        let opener = self.state(token).and_then(|state| vocabulary.enclosing(state));
        opener.is_some_and(|opener| vocabulary.closers_of(opener).any(|closer| closer == token))
    }

    /// Whether all of `group` can come, and as that group.
    fn fits(&self, group: Group) -> bool {
        let vocabulary = &self.tables.vocabulary;
        let mut members = vocabulary.list(group.terminals).map(SymbolId::new);
        if !members.clone().all(|member| self.has(member)) {
            return false;
        }

        let states = vocabulary.list(group.states);
        let is_listed = |state: StateId| states.clone().any(|listed| listed == state.index());
        match (self.parser, group.rule) {
            (Some(ParserBefore::Chart(chart)), rule) => rule.is_none_or(|rule| chart.rules.contains(&rule)),
            (_, Some(rule)) => {
                let begins =
                    |state| matches!(self.tables.table.action(state, rule), Action::Shift(_)) || is_listed(state);
                members.all(|member| self.state(member).is_some_and(begins))
            }
            (_, None) => states.len() == 0 || members.any(|member| self.state(member).is_some_and(is_listed)),
        }
    }
}
