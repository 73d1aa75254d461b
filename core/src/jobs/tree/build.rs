//! The sink that makes a tree.

use super::drafts::Drafts;
use super::entry::Maker;
use super::gaps::Gaps;
use super::write::Writer;
use super::{Contents, Structure, Tree};
use crate::engine::choice::leaves_errors_to_replay;
use crate::grammar::{Fields, Language, Tables};
use crate::parser::Sink;
use crate::scanner::Skips;
use crate::symbol::{Handle, Replacement, Symbol};
use crate::text::Input;
use alloc::vec::Vec;
use bistack_formats::ids::{RuleId, StateId, SymbolId};
use bistack_formats::vocabulary::{UNNAMED_SKIP, Vocabulary};
use core::convert::Infallible;
use core::marker::PhantomData;
use core::ops::Range;

/// Writes nodes as the parser goes, unless the grammar needs drafts. If it `IS_STRICT`, the parse ends at an error.
pub(crate) struct Builder<L, const IS_STRICT: bool = false> {
    tables: &'static Tables<'static>,
    writer: Writer,
    drafts: Drafts,
    /// The skips, where they are rules.
    skips: Skips,
    /// The runs of skips of one byte each, with the state that loops on them. Each counts as one skip there.
    skip_runs: Vec<(Range<usize>, StateId)>,
    language: PhantomData<L>,
}

/// What stands in for a builder while that is lent to another sink.
impl<L, const IS_STRICT: bool> Default for Builder<L, IS_STRICT> {
    fn default() -> Self {
        let (writer, drafts, skips, skip_runs) = Default::default();
        Builder { tables: &Tables::NONE, writer, drafts, skips, skip_runs, language: PhantomData }
    }
}

impl<L: Language, const IS_STRICT: bool> Sink for Builder<L, IS_STRICT> {
    type Failure = Infallible;

    const FOLDS: bool = false;
    const TAKES_RUNS: bool = true;
    const IS_STRICT: bool = IS_STRICT;
    const IS_REPLAYED: bool = IS_STRICT && leaves_errors_to_replay::<L>();
    const READS_SYMBOLS: bool = match L::TABLES {
        Some(tables) => L::NEEDS.tree_drafts || L::NEEDS.skip_rules || tables.vocabulary.sees_any_span(),
        None => true,
    };

    #[inline(always)]
    fn shift(&mut self, token: Symbol) -> Result<(), Infallible> {
        if self.has_drafts() {
            self.drafts.token(token)
        } else {
            self.writer.token(token)
        }
        Ok(())
    }

    #[inline(always)]
    fn shift_run(&mut self, state: StateId, run: Symbol) {
        if self.is_skip(run.id) {
            self.skips.note(UNNAMED_SKIP, run.span());
            if run.span().len() > 1 || L::NEEDS.named_skip_rules {
                self.skip_runs.push((run.span(), state));
            }
        } else if self.has_drafts() {
            self.drafts.run(state, run)
        } else {
            self.writer.run(state, run)
        }
    }

    #[inline(always)]
    fn reduce(&mut self, rule: RuleId, head: SymbolId, handle: Handle) -> Result<(), Infallible> {
        let mut children = handle.body.len();
        if self.has_skip_rules() {
            children = handle.body.iter().filter(|symbol| !self.is_skip(symbol.id)).count();
            if self.is_skip(head) {
                self.make_gap(children, handle);
                return Ok(());
            } else if !self.has_drafts() && self.vocabulary().is_hidden(head) {
                // That is the rule around an entry, whose one child is the root.
                return Ok(());
            }
        }
        if self.has_drafts() {
            self.drafts.rule(Maker::Alternative(rule), head, children, handle.start);
            return Ok(());
        }
        self.writer.rule(Maker::Alternative(rule), children);
        if self.vocabulary().sees_span(head) {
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
        if self.has_drafts() { self.drafts.hand_back() } else { self.writer.pop() }
    }

    fn shift_again(&mut self, symbol: Symbol) {
        if self.has_drafts() { self.drafts.shift_again(symbol) } else { self.writer.token(symbol) }
    }

    fn rewrite(&mut self, _rule: RuleId, body: &[Symbol], head: &[Replacement]) -> Result<(), Infallible> {
        self.drafts.rewrite(body.len(), head);
        Ok(())
    }

    fn discard(&mut self, symbol: Symbol) {
        if !self.is_skip(symbol.id) {
            self.pop();
        }
    }
}

impl<L: Language, const IS_STRICT: bool> Builder<L, IS_STRICT> {
    /// A builder that makes room by the `length` of the input, if that is given.
    pub fn new(tables: &'static Tables<'static>, length: Option<usize>) -> Self {
        Builder { tables, writer: Writer::new(length), ..Self::default() }
    }

    #[inline(always)]
    fn vocabulary(&self) -> &'static Vocabulary<'static> {
        &L::TABLES.unwrap_or(self.tables).vocabulary
    }

    #[inline(always)]
    fn has_drafts(&self) -> bool {
        L::NEEDS.tree_drafts && self.vocabulary().needs.tree_drafts
    }

    #[inline(always)]
    fn has_skip_rules(&self) -> bool {
        L::NEEDS.skip_rules && self.vocabulary().needs.skip_rules
    }

    #[inline(always)]
    fn is_skip(&self, symbol: SymbolId) -> bool {
        self.has_skip_rules() && L::TABLES.unwrap_or(self.tables).table.is_skip(symbol)
    }

    fn pop(&mut self) {
        if self.has_drafts() { self.drafts.pop() } else { self.writer.pop() }
    }

    /// Takes back the last `count` symbols, which are the `handle` of a skip. The next token leaves a gap for it.
    fn make_gap(&mut self, count: usize, handle: Handle) {
        (0..count).for_each(|_| self.pop());
        let name = match handle.body {
            [only] if L::NEEDS.named_skip_rules && self.vocabulary().symbol(only.id).is_named_skip => only.id,
            _ => UNNAMED_SKIP,
        };
        self.skips.note(name, handle.start..handle.end);
    }

    /// Makes one node for `root` of all that a parse has left which did not get to the end, and returns where that ends.
    pub fn abandon(&mut self, root: SymbolId) -> usize {
        if self.has_drafts() {
            self.drafts.write(&mut self.writer, &self.tables.vocabulary, true);
        }
        self.writer.gather_all(Maker::Other(root))
    }

    /// The tree of `input`, once it is accepted or abandoned.
    ///
    /// `skips` are those of the scanner. The `deleted` spans ascend.
    pub fn finish<'i>(
        mut self,
        fields: &'static Fields,
        input: &'i L::Input,
        skips: Skips,
        deleted: &[Range<usize>],
    ) -> Tree<'i, L::Kind, L::Input> {
        if self.has_drafts() {
            self.drafts.write(&mut self.writer, &self.tables.vocabulary, false);
        }
        self.writer.finish(input.raw().len());

        let skips = if self.has_skip_rules() { self.skips.joined(skips) } else { skips };
        let gaps = Gaps::new(skips, self.skip_runs, deleted);
        let Writer { entries, seen_spans, .. } = self.writer;
        let structure = Structure { tables: self.tables, fields, entries, gaps, seen_spans };
        Tree { contents: Contents { structure, kinds: L::KINDS }, input }
    }
}
