//! The scanner's step in its commonest case, small enough for the loop of a caller.
//!
//! The bytes are all of the input, and the grammar takes its matches as they are. Where there is no answer, at most skips
//! have been passed over, and the whole step has to be asked.

use super::direct::SPECIAL;
use super::{Lexical, Scanner};
use crate::lexicon::{Blanks, Lexicon};
use bistack_formats::ids::{ModeId, SymbolId};
use bistack_formats::vocabulary::{PatternEntry, Vocabulary};
use core::ops::Range;

/// What a byte tells of the match that begins with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct First(u8);

impl First {
    /// Nothing, without a walk.
    const WALK: Self = First(0);
    const BLANK: Self = First(1);

    /// The token that the byte is, whatever follows. The numbers below the first such are those of no match.
    #[inline(always)]
    fn token(self) -> Option<SymbolId> {
        (usize::from(self.0) >= SymbolId::BUILT_IN).then(|| SymbolId::new(self.0.into()))
    }
}

/// What each byte tells of a match in the first mode that begins with it.
#[derive(Clone, Copy, Debug)]
pub struct FirstBytes {
    by_byte: [First; 256],
    /// The blanks, if they are a plain skip.
    blanks: Option<Blanks>,
}

impl FirstBytes {
    /// Works that out.
    #[inline]
    pub const fn new(lexicon: &Lexicon, vocabulary: &Vocabulary) -> Self {
        let blanks = match lexicon.blanks() {
            Some(blanks)
                if matches!(vocabulary.pattern(blanks.pattern), PatternEntry { symbol: None, reads_on: false, .. }) =>
            {
                Some(blanks)
            }
            _ => None,
        };

        let mut by_byte = [First::WALK; 256];
        let mut byte = 0;
        while byte < by_byte.len() {
            if let Some(blanks) = blanks
                && lexicon.is_blank(blanks, byte as u8)
            {
                by_byte[byte] = First::BLANK;
            } else if let Some(pattern) = lexicon.whole_match(byte as u8)
                && let PatternEntry { symbol: Some(token), reads_on: false, .. } = vocabulary.pattern(pattern)
                && token.index() <= u8::MAX as usize
            {
                by_byte[byte] = First(token.index() as u8);
            }
            byte += 1;
        }
        FirstBytes { by_byte, blanks }
    }

    /// The token that `byte` is, whatever follows.
    #[inline(always)]
    pub(crate) fn token(&self, byte: u8) -> Option<SymbolId> {
        self.by_byte[usize::from(byte)].token()
    }
}

impl Scanner {
    /// The next token, by the table.
    #[inline(always)]
    pub(crate) fn walk_at_once<G: Lexical>(&mut self, grammar: &G, bytes: &[u8]) -> Option<(SymbolId, Range<usize>)> {
        let mut start = self.position;
        if start < self.scratch.horizon() {
            return None;
        }
        let first_bytes = grammar.first_bytes();
        loop {
            let first = |at: usize| bytes.get(at).map_or(First::WALK, |&byte| first_bytes.by_byte[usize::from(byte)]);
            let mut kind = first(start);
            if let (First::BLANK, Some(blanks)) = (kind, first_bytes.blanks) {
                start += 1;
                kind = first(start);
                if kind == First::BLANK {
                    start = grammar.lexicon().past_blanks(blanks, bytes, start + 1);
                    kind = first(start);
                }
            }
            if let Some(id) = kind.token() {
                self.position = start + 1;
                return Some((id, start..start + 1));
            }

            let Some((pattern, end)) = grammar.lexicon().longest_at_once(0, bytes, start) else { break };
            if G::NEEDS.reads_on && grammar.vocabulary().pattern(pattern).reads_on {
                break;
            } else if let Some(id) = grammar.vocabulary().token_of(pattern) {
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
        let answer = G::scan::<false>(ModeId::default(), bytes, &mut cursor);
        let is_token = (SymbolId::BUILT_IN..SPECIAL).contains(&answer);
        self.position = if is_token { cursor.end } else { cursor.start };
        is_token.then(|| (SymbolId::new(answer), cursor.start..cursor.end))
    }
}
