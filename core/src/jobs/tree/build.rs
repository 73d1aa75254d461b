//! The sink that makes a tree.

use super::drafts::Drafts;
use super::entry::Maker;
use super::gaps::Gaps;
use super::write::Writer;
use super::{Contents, Structure, Tree};
use crate::jobs::grammar::Language;
use crate::parser::Sink;
use crate::symbol::{Handle, Replacement, Symbol};
use crate::text::Input;
use bistack_formats::ids::{RuleId, SymbolId};
use core::convert::Infallible;
use core::marker::PhantomData;
use core::ops::Range;

/// Writes nodes as the parser goes, unless the grammar needs drafts. If it `IS_HOPEFUL`, errors are left to a replay.
pub(crate) struct Builder<L, const IS_HOPEFUL: bool = false> {
    writer: Writer,
    drafts: Drafts,
    language: PhantomData<L>,
}

impl<L, const IS_HOPEFUL: bool> Default for Builder<L, IS_HOPEFUL> {
    fn default() -> Self {
        Builder { writer: Writer::default(), drafts: Drafts::default(), language: PhantomData }
    }
}

impl<L: Language, const IS_HOPEFUL: bool> Sink for Builder<L, IS_HOPEFUL> {
    type Failure = Infallible;

    const FOLDS: bool = false;
    const IS_REPLAYED: bool = IS_HOPEFUL && L::TABLES.vocabulary.needs.can_replay();
    const READS_SYMBOLS: bool = Self::DRAFTS || L::TABLES.vocabulary.sees_any_span();

    #[inline(always)]
    fn shift(&mut self, token: Symbol) -> Result<(), Infallible> {
        if Self::DRAFTS {
            self.drafts.token(token)
        } else {
            self.writer.token(token)
        }
        Ok(())
    }

    #[inline(always)]
    fn reduce(&mut self, rule: RuleId, head: SymbolId, handle: Handle) -> Result<(), Infallible> {
        if Self::DRAFTS {
            self.drafts.rule(Maker::Alternative(rule), head, handle.body.len(), handle.start);
            return Ok(());
        }
        self.writer.rule(Maker::Alternative(rule), handle.body.len());
        if L::TABLES.vocabulary.sees_span(head) {
            self.writer.see_span_at(handle.start);
        }
        Ok(())
    }

    /// Without drafts, only tokens are handed back. They are written again when they are shifted again.
    #[inline(always)]
    fn reduce_unread(&mut self, rule: RuleId, length: usize) {
        self.writer.rule(Maker::Alternative(rule), length);
    }

    fn hand_back(&mut self, _symbol: Symbol) {
        if Self::DRAFTS { self.drafts.hand_back() } else { self.writer.pop() }
    }

    fn shift_again(&mut self, symbol: Symbol) {
        if Self::DRAFTS { self.drafts.shift_again(symbol) } else { self.writer.token(symbol) }
    }

    fn rewrite(&mut self, _rule: RuleId, body: &[Symbol], head: &[Replacement]) -> Result<(), Infallible> {
        self.drafts.rewrite(body.len(), head);
        Ok(())
    }

    fn discard(&mut self, _symbol: Symbol) {
        if Self::DRAFTS { self.drafts.pop() } else { self.writer.pop() }
    }
}

impl<L: Language, const IS_HOPEFUL: bool> Builder<L, IS_HOPEFUL> {
    const DRAFTS: bool = L::TABLES.vocabulary.needs.tree_drafts;

    /// A builder that makes room by the length of `input`.
    pub fn new(input: &L::Input) -> Self {
        Builder { writer: Writer::new(input.raw().len()), ..Self::default() }
    }

    /// Makes one node for `root` of all that a parse has left which did not get to the end, and returns where that ends.
    pub fn abandon(&mut self, root: SymbolId) -> usize {
        if Self::DRAFTS {
            self.drafts.write(&mut self.writer, &L::TABLES.vocabulary, true);
        }
        self.writer.gather_all(Maker::Other(root))
    }

    /// The tree of `input`, once it is accepted or abandoned.
    ///
    /// `cuts` are the places at which text between tokens is divided. The `deleted` spans ascend.
    pub fn finish<'i>(
        mut self,
        input: &'i L::Input,
        cuts: &[usize],
        deleted: &[Range<usize>],
    ) -> Tree<'i, L::Kind, L::Input> {
        if Self::DRAFTS {
            self.drafts.write(&mut self.writer, &L::TABLES.vocabulary, false);
        }
        self.writer.finish(input.raw().len());

        let Writer { entries, seen_spans, .. } = self.writer;
        let gaps = Gaps::new(cuts, deleted);
        let structure = Structure { tables: L::TABLES, fields: L::FIELDS, entries, gaps, seen_spans };
        Tree { contents: Contents { structure, kinds: L::KINDS }, input }
    }
}
