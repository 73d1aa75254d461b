//! The scanner's step in its commonest case, small enough for the loop of a caller.
//!
//! The bytes are all of the input, and the grammar takes its matches as they are. Where there is no answer, at most skips
//! have been passed over, and the whole step has to be asked.

use super::direct::SPECIAL;
use super::{Lexical, Scanner};
use crate::lexicon::Blanks;
use bistack_formats::ids::{PatternId, SymbolId};
use core::marker::PhantomData;
use core::ops::Range;

/// What a byte tells of the match that begins with it.
#[derive(Clone, Copy, PartialEq, Eq)]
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

struct Firsts<G>(PhantomData<G>);

impl<G: Lexical> Firsts<G> {
    const BLANKS: Option<Blanks> = match G::LEXICON.blanks() {
        Some(blanks) if Self::is_plain(blanks.pattern) && G::VOCABULARY.token_of(blanks.pattern).is_none() => {
            Some(blanks)
        }
        _ => None,
    };

    /// By the byte.
    const ALL: &[First; 256] = &{
        let mut all = [First::WALK; 256];
        let mut byte = 0;
        while byte < all.len() {
            all[byte] = Self::of(byte as u8);
            byte += 1;
        }
        all
    };

    const fn of(byte: u8) -> First {
        if let Some(blanks) = Self::BLANKS
            && G::LEXICON.is_blank(blanks, byte)
        {
            return First::BLANK;
        }
        let Some(pattern) = G::LEXICON.whole_match(byte) else { return First::WALK };
        match G::VOCABULARY.token_of(pattern) {
            Some(token) if Self::is_plain(pattern) && token.index() <= u8::MAX as usize => First(token.index() as u8),
            _ => First::WALK,
        }
    }

    const fn is_plain(pattern: PatternId) -> bool {
        !G::VOCABULARY.pattern(pattern).reads_on
    }
}

impl Scanner {
    /// The next token, by the table.
    #[inline(always)]
    pub(crate) fn walk_at_once<G: Lexical>(&mut self, bytes: &[u8]) -> Option<(SymbolId, Range<usize>)> {
        let mut start = self.position;
        if start < self.scratch.horizon() {
            return None;
        }
        loop {
            let first = |at: usize| bytes.get(at).map_or(First::WALK, |&byte| Firsts::<G>::ALL[usize::from(byte)]);
            let mut kind = first(start);
            if let (First::BLANK, Some(blanks)) = (kind, Firsts::<G>::BLANKS) {
                start += 1;
                kind = first(start);
                if kind == First::BLANK {
                    start = G::LEXICON.past_blanks(blanks, bytes, start + 1);
                    kind = first(start);
                }
            }
            if let Some(id) = kind.token() {
                self.position = start + 1;
                return Some((id, start..start + 1));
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
