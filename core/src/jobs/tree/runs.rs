//! How a run is divided into nodes.
//!
//! With no scanner, the rounds of a repetition are often single characters. Such a run is one entry, which holds the state
//! that loops. The text tells the token of each round, and the table tells which rules of one symbol stand over that.

use super::entry::{Entry, Maker, Role};
use super::structure::{Navigator, NodeId, Structure};
use crate::grammar::Tables;
use bistack_formats::ids::{RuleId, StateId, SymbolId};
use bistack_formats::table::Reduce;
use bistack_formats::vocabulary::UNNAMED_SKIP;

/// Where a node is in one round of a run. Outside a run, all is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct InRound {
    /// How many nodes of the round lie below it, and how many above.
    pub below: u8,
    pub above: u8,
    /// The bytes of the round's character, and its token.
    pub length: u8,
    pub token: SymbolId,
}

impl NodeId {
    /// The node of the same round that has `below` nodes under it.
    #[inline]
    pub fn with_below(self, below: u8) -> Self {
        let above = self.round.below + self.round.above - below;
        NodeId { round: InRound { below, above, ..self.round }, ..self }
    }

    /// The highest node of its entry that holds it.
    #[inline]
    pub fn outermost(self) -> Self {
        self.with_below(self.round.below + self.round.above)
    }
}

impl Navigator<'_, '_> {
    /// The outermost node of the round that holds the byte at `offset`, in the run at `index`.
    pub fn round_at(self, index: usize, mut offset: usize) -> NodeId {
        while self.is_utf8 && self.text[offset] & 0xc0 == 0x80 {
            offset -= 1;
        }
        let (token, end) = self.character_at(offset);
        let below = self.rules_over(index, token).count() as u8;
        let round = InRound { below, above: 0, length: (end - offset) as u8, token };
        NodeId { index, offset: offset - self.structure.entries.start(index), round }
    }

    /// The token of the character at `start`, and its end.
    #[inline]
    fn character_at(self, start: usize) -> (SymbolId, usize) {
        let Tables { lexicon, vocabulary, .. } = self.structure.tables;
        let (pattern, end) = match lexicon.whole_match(self.text[start]) {
            Some(pattern) => (Some(pattern), start + 1),
            None => {
                let found = lexicon.longest_where(0, self.text, start, true, &mut |_| true);
                (found.pattern, found.end)
            }
        };
        (pattern.and_then(|pattern| vocabulary.token_of(pattern)).expect("each character of a run is a token"), end)
    }

    /// The reductions that follow `token` in the state `looping`, the innermost first.
    #[inline]
    fn reductions_after(self, looping: StateId, token: SymbolId) -> impl Iterator<Item = Reduce> {
        let table = &self.structure.tables.table;
        let reduction_after = move |symbol: SymbolId| {
            let target = table.target(table.edge_on(looping, symbol)?);
            Some(table.reduction(table.default_reduction(target)?))
        };
        core::iter::successors(reduction_after(token), move |last| reduction_after(last.head))
    }

    /// The rules that stand over `token` in the run at `index`, the innermost first.
    #[inline]
    fn rules_over(self, index: usize, token: SymbolId) -> impl Iterator<Item = RuleId> {
        let vocabulary = &self.structure.tables.vocabulary;
        let all = self.reductions_after(StateId::new(self.structure.entries.all[index].number()), token);
        all.filter(|reduce| !vocabulary.needs.tree_drafts || !vocabulary.is_hidden(reduce.head))
            .map(|reduce| reduce.rule)
    }

    /// The symbol that names the skip which begins at `start`.
    pub fn name_of_skip(self, start: usize) -> SymbolId {
        let Structure { tables: Tables { table, vocabulary, .. }, gaps, .. } = self.structure;
        let Some(looping) = gaps.run_at(start) else { return gaps.name(start) };
        let heads = self.reductions_after(looping, self.character_at(start).0).map(|reduce| reduce.head);
        match heads.take_while(|&head| !table.is_skip(head)).last() {
            Some(name) if vocabulary.symbol(name).is_named_skip => name,
            _ => UNNAMED_SKIP,
        }
    }

    /// The role and the number that `id` would have, if it were not in a run.
    pub fn entry_in_run(self, NodeId { index, round, .. }: NodeId) -> Entry {
        match round.below.checked_sub(1).and_then(|inner| self.rules_over(index, round.token).nth(inner.into())) {
            Some(rule) => Entry::rule(Maker::Alternative(rule), true, 0),
            None => Entry::new(Role::Token, round.token.index(), 0),
        }
    }
}
