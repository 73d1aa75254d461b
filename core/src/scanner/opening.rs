//! What can only open the input: a byte order mark, and the skips that are marked `#[start]`.

use super::choice::is_wanted;
use super::{Lexical, ParserQuery, Scanner};
use crate::text::{BOM, Source};
use bistack_formats::ids::{ModeId, SymbolId};
use bistack_formats::vocabulary::UNNAMED_SKIP;

impl Scanner {
    /// Steps over those, unless that has been done. False if more input must tell.
    #[inline]
    pub(crate) fn open<G: Lexical>(&mut self, grammar: &G, parser: Option<&dyn ParserQuery>) -> bool {
        if !self.is_open {
            let source = grammar.source().bytes();
            let has_nothing_to_pass = source.complete && !source.buffer.starts_with(BOM) && !has_opening_skips(grammar);
            self.is_open = has_nothing_to_pass || self.pass_opening(grammar, &source, parser);
        }
        self.is_open
    }

    #[cold]
    fn pass_opening<G: Lexical>(
        &mut self,
        grammar: &G,
        source: &Source<[u8]>,
        parser: Option<&dyn ParserQuery>,
    ) -> bool {
        let mut is_known = self.pass_bom(grammar, source, parser);
        self.note_opening(UNNAMED_SKIP, 0);
        if is_known && has_opening_skips(grammar) {
            let (vocabulary, start) = (grammar.vocabulary(), self.position);
            let found =
                grammar.lexicon().longest(vocabulary.modes, source.buffer, start, source.complete, &mut self.scratch);
            is_known = source.complete || !found.ran_out;
            self.position = if is_known { found.end } else { 0 };
            if let Some(pattern) = found.pattern {
                self.note_opening(vocabulary.name_when_skipped(pattern), start);
            }
        }
        self.awaited_walk = None;
        self.scratch.forget();
        is_known
    }

    /// Notes the text from `start` to the present position as one skip.
    fn note_opening(&mut self, name: SymbolId, start: usize) {
        if let Some(skips) = &mut self.skips
            && start < self.position
        {
            skips.set_apart(start..self.position);
            skips.list(name, start..self.position);
        }
    }

    /// Steps over a byte order mark, unless the grammar can begin with it.
    fn pass_bom<G: Lexical>(&mut self, grammar: &G, source: &Source<[u8]>, parser: Option<&dyn ParserQuery>) -> bool {
        if !source.buffer.starts_with(BOM) {
            return source.complete || !BOM.starts_with(source.buffer);
        }
        let found = self.longest(grammar, source, ModeId::default(), parser);
        if found.ran_out && !source.complete {
            return false;
        }
        let can_begin = |pattern| parser.is_none_or(|parser| is_wanted(grammar.vocabulary(), parser, pattern));
        if !found.pattern.is_some_and(can_begin) {
            self.position = BOM.len();
        }
        true
    }
}

#[inline(always)]
fn has_opening_skips<G: Lexical>(grammar: &G) -> bool {
    G::NEEDS.opening_skips && grammar.vocabulary().needs.opening_skips
}
