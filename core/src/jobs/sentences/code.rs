//! What a draft asks the grammar's code about a single token. That code must not name the state, which only a parse has right.

use super::Generable;
use crate::grammar::{Host, Language};
use crate::symbol::Symbol;
use crate::text::{Input, Source};
use bistack_formats::ids::PatternId;
use bistack_formats::vocabulary::PatternEntry;

pub(super) struct Code<'c, L: Language + 'c> {
    /// A state to go with a text.
    pub state: &'c dyn for<'i> Fn(&'i [u8]) -> Option<L::State<'i>>,
    /// Whether each token is shown to its action. That takes time, and spares drafts.
    pub checks_tokens: bool,
}

impl<L: Generable> Code<'_, L> {
    /// How far the match of `pattern`, which is the first `matched` bytes of `text`, reads on.
    pub fn read_on(&self, pattern: PatternId, text: &[u8], matched: usize) -> Option<usize> {
        let input = L::Input::from_bytes(text);
        let rest = input.try_slice(matched..input.raw().len())?;
        let host = Host { source: Source::whole(input), state: &mut (self.state)(text)? };
        L::read_on(&host, pattern, 0..matched, rest)
    }

    /// Whether the action of the token of `pattern` is known to fail on `text`, which is a match.
    #[inline]
    pub fn refuses(&self, pattern: PatternEntry, text: &[u8]) -> bool {
        if !(L::TOKENS_FAIL_ALONE && self.checks_tokens) || pattern.reads_on || pattern.is_hooked {
            return false;
        }
        let Some((token, mut state)) = pattern.symbol.zip((self.state)(text)) else { return false };
        let mut host = Host { source: Source::whole(L::Input::from_bytes(text)), state: &mut state };
        L::shift(&mut Default::default(), &mut host, Symbol::new(token, 0, text.len())).is_err()
    }
}
