//! The scanner's step in its commonest case, small enough for the loop of a caller.
//!
//! The bytes are all of the input, and the grammar takes its matches as they are. Where there is no answer, at most skips
//! have been passed over, and the whole step has to be asked.

use super::direct::SPECIAL;
use super::{Lexical, Scanner};
use crate::ground::ids::SymbolId;
use crate::lexicon::Blanks;
use core::ops::Range;

impl Scanner {
    /// The next token, by the table.
    #[inline(always)]
    pub(crate) fn walk_at_once<G: Lexical>(&mut self, bytes: &[u8]) -> Option<(SymbolId, Range<usize>)> {
        let mut start = self.position;
        if start < self.scratch.horizon() {
            return None;
        }
        loop {
            if let Some(blanks) = const { skipped_blanks::<G>() } {
                start = G::LEXICON.past_blanks(blanks, bytes, start);
            }
            let Some((pattern, end)) = G::LEXICON.longest_at_once(0, bytes, start) else { break };
            if G::NEEDS.reads_on && G::VOCABULARY.pattern(pattern).reads_on {
                break;
            } else if let Some(id) = G::VOCABULARY.token_of(pattern) {
                self.position = end;
                return Some((id, start..end));
            }
            start = end;
        }
        self.position = start;
        None
    }

    /// The next token, by direct code.
    #[inline(always)]
    pub(crate) fn scan_at_once<G: Lexical>(&mut self, bytes: &[u8]) -> Option<(SymbolId, Range<usize>)> {
        let mut cursor = self.cursor(0);
        let answer = G::scan::<false>(bytes, &mut cursor);
        let is_token = (SymbolId::BUILT_IN..SPECIAL).contains(&answer);
        self.position = if is_token { cursor.end } else { cursor.start };
        is_token.then(|| (SymbolId::new(answer), cursor.start..cursor.end))
    }
}

const fn skipped_blanks<G: Lexical>() -> Option<Blanks> {
    let Some(blanks) = G::LEXICON.blanks() else { return None };
    let entry = G::VOCABULARY.pattern(blanks.pattern);
    if entry.symbol.is_none() && !entry.reads_on { Some(blanks) } else { None }
}
