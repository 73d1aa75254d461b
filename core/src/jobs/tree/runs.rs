//! How a run is divided into nodes.
//!
//! With no scanner, the rounds of a repetition are often single characters. Such a run is one entry, which holds the state
//! that loops. The text tells the token of each round, and the table tells which rules of one symbol stand over that.

use super::entry::{Entry, Maker, Role};
use super::node_id::NodeId;
use super::structure::{Navigator, Structure};
use crate::grammar::Tables;
use bistack_formats::ids::{RuleId, StateId, SymbolId};
use bistack_formats::table::Reduce;
use bistack_formats::vocabulary::UNNAMED_SKIP;
use core::ops::Range;

impl Navigator<'_, '_> {
    /// The outermost node of the round that holds the byte at `offset`, in the run at `index`.
    pub fn round_at(&self, index: usize, mut offset: usize) -> NodeId {
        while self.is_utf8 && self.text[offset] & 0xc0 == 0x80 {
            offset -= 1;
        }
        let below = self.rules_over(index, self.token_at(offset)).count() as u8;
        NodeId::within(index, offset - self.structure.entries.start(index), below)
    }

    /// That of the first round.
    pub fn first_round(&self, index: usize) -> NodeId {
        self.round_at(index, self.structure.entries.start(index))
    }

    /// That of the round after `id`, if its run has one.
    pub fn next_round(&self, id: NodeId) -> Option<NodeId> {
        let entries = &self.structure.entries;
        let end = self.character_span(entries.start(id.index()) + id.offset()).end;
        (end < entries.all[id.index()].end()).then(|| self.round_at(id.index(), end))
    }

    /// The bytes of the character at `start`.
    #[inline]
    pub fn character_span(&self, start: usize) -> Range<usize> {
        let length = if self.is_utf8 { self.text[start].leading_ones().max(1) } else { 1 };
        start..start + length as usize
    }

    /// The token of the character at `start`.
    #[inline]
    fn token_at(&self, start: usize) -> SymbolId {
        let Tables { lexicon, vocabulary, .. } = self.structure.tables;
        let longest = || lexicon.longest_where(0, self.text, start, true, &mut |_| true).pattern;
        let pattern = lexicon.whole_match(self.text[start]).or_else(longest);
        pattern.and_then(|pattern| vocabulary.token_of(pattern)).expect("each character of a run is a token")
    }

    /// The reductions that follow `token` in the state `looping`, the innermost first.
    #[inline]
    fn reductions_after(&self, looping: StateId, token: SymbolId) -> impl Iterator<Item = Reduce> {
        let table = &self.structure.tables.table;
        let reduction_after = move |symbol: SymbolId| {
            let target = table.target(table.edge_on(looping, symbol)?);
            Some(table.reduction(table.default_reduction(target)?))
        };
        core::iter::successors(reduction_after(token), move |last| reduction_after(last.head))
    }

    /// The rules that stand over `token` in the run at `index`, the innermost first.
    #[inline]
    fn rules_over(&self, index: usize, token: SymbolId) -> impl Iterator<Item = RuleId> {
        let vocabulary = &self.structure.tables.vocabulary;
        let all = self.reductions_after(StateId::new(self.structure.entries.all[index].number()), token);
        all.filter(|reduce| !vocabulary.needs.tree_drafts || !vocabulary.is_hidden(reduce.head))
            .map(|reduce| reduce.rule)
    }

    /// The symbol that names the skip which begins at `start`.
    pub fn name_of_skip(&self, start: usize) -> SymbolId {
        let Structure { tables: Tables { table, vocabulary, .. }, gaps, .. } = self.structure;
        let Some(looping) = gaps.run_at(start) else { return gaps.name(start) };
        let heads = self.reductions_after(looping, self.token_at(start)).map(|reduce| reduce.head);
        match heads.take_while(|&head| !table.is_skip(head)).last() {
            Some(name) if vocabulary.symbol(name).is_named_skip => name,
            _ => UNNAMED_SKIP,
        }
    }

    /// The role and the number that `id` would have, if it were not in a run.
    pub fn entry_in_run(&self, id: NodeId) -> Entry {
        let token = self.token_at(self.structure.entries.start(id.index()) + id.offset());
        match id.below().checked_sub(1).and_then(|inner| self.rules_over(id.index(), token).nth(inner.into())) {
            Some(rule) => Entry::rule(Maker::Alternative(rule), true, 0),
            None => Entry::new(Role::Token, token.index(), 0),
        }
    }
}
