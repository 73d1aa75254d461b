//! What can only open the input: a byte order mark, and the skips that are marked `#[start]`.

use super::choice::is_wanted;
use super::{Lexical, Outlook, Scanner};
use crate::text::{BOM, Source};
use bistack_formats::ids::ModeId;

impl Scanner {
    /// Steps over those, unless that has been done. False if more input must tell.
    #[inline]
    pub(crate) fn open<G: Lexical>(&mut self, grammar: &G, parser: Option<&dyn Outlook>) -> bool {
        if !self.is_open {
            let source = grammar.source().bytes();
            let has_nothing_to_pass = source.complete && !source.buffer.starts_with(BOM) && !G::NEEDS.opening_skips;
            self.is_open = has_nothing_to_pass || self.pass_opening::<G>(&source, parser);
        }
        self.is_open
    }

    #[cold]
    fn pass_opening<G: Lexical>(&mut self, source: &Source<[u8]>, parser: Option<&dyn Outlook>) -> bool {
        let mut is_known = self.pass_bom::<G>(source, parser);
        if is_known && G::NEEDS.opening_skips {
            let start = G::VOCABULARY.modes;
            let found = G::LEXICON.longest(start, source.buffer, self.position, source.complete, &mut self.scratch);
            is_known = source.complete || !found.ran_out;
            self.position = if is_known { found.end } else { 0 };
        }
        self.note_apart(0..self.position);
        self.awaited_walk = None;
        is_known
    }

    /// Steps over a byte order mark, unless the grammar can begin with it.
    fn pass_bom<G: Lexical>(&mut self, source: &Source<[u8]>, parser: Option<&dyn Outlook>) -> bool {
        if !source.buffer.starts_with(BOM) {
            return source.complete || !BOM.starts_with(source.buffer);
        }
        let found = self.longest::<G>(source, ModeId::default(), parser);
        if found.ran_out && !source.complete {
            return false;
        }
        let can_begin = |pattern| parser.is_none_or(|parser| is_wanted(G::VOCABULARY, parser, pattern));
        if !found.pattern.is_some_and(can_begin) {
            self.position = BOM.len();
        }
        true
    }
}
