//! The part of a vocabulary that tells what each pattern of the scanner means.

use super::{UNNAMED_SKIP, Vocabulary, optional};
use crate::ids::{ModeId, PatternId, StateId, SymbolId};
use alloc::vec::Vec;

/// What a match does to the stack of modes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ModeChange {
    /// Nothing.
    #[default]
    Stay,
    /// Returns to the mode before.
    Pop,
    /// Enters this mode.
    Push(ModeId),
}

/// What a match of a pattern means.
#[derive(Clone, Copy, Debug, Default)]
pub struct PatternEntry {
    /// The token, or `None` for a skip.
    pub symbol: Option<SymbolId>,
    /// What it does to the modes.
    pub change: ModeChange,
    /// Whether code of the grammar reads on from the end of the match.
    pub reads_on: bool,
    /// Whether that code names `rest`.
    pub reads_rest: bool,
    /// Whether code of the grammar runs once it is scanned.
    pub is_hooked: bool,
    /// Whether that code may ask if the input ends with the match, so that a stream must wait until that is known.
    pub asks_for_end: bool,
    /// Whether it is one word in any case, which the contextual scanner does not take off the front of a longer one.
    pub is_keyword: bool,
    /// A list of the tokens that it can turn into. Empty if the contextual scanner always offers it.
    pub yields: usize,
}

/// Whether a keyword that `byte` follows may be the front of a longer word.
#[inline]
pub fn continues_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

impl PatternEntry {
    const CELLS: usize = 3;

    /// Appends this entry to a vocabulary's `patterns`.
    pub fn write(self, cells: &mut Vec<usize>) {
        let change = match self.change {
            ModeChange::Stay => 0,
            ModeChange::Pop => 1,
            ModeChange::Push(mode) => mode.index() + 2,
        };
        let effects = change << 5
            | usize::from(self.reads_rest) << 4
            | usize::from(self.asks_for_end) << 3
            | usize::from(self.is_keyword) << 2
            | usize::from(self.reads_on) << 1
            | usize::from(self.is_hooked);
        cells.extend([self.symbol.map_or(0, SymbolId::index), effects, self.yields]);
    }
}

impl<'t> Vocabulary<'t> {
    /// How many patterns the scanner has.
    pub fn pattern_count(&self) -> usize {
        self.patterns.len() / PatternEntry::CELLS
    }

    /// What a match of `pattern` means.
    #[inline(always)]
    pub const fn pattern(&self, pattern: PatternId) -> PatternEntry {
        let (cells, at) = (&self.patterns, pattern.index() * PatternEntry::CELLS);
        let effects = cells.get(at + 1);
        PatternEntry {
            symbol: self.token_of(pattern),
            change: match effects >> 5 {
                0 => ModeChange::Stay,
                1 => ModeChange::Pop,
                mode => ModeChange::Push(ModeId::new(mode - 2)),
            },
            reads_rest: effects & 16 != 0,
            asks_for_end: effects & 8 != 0,
            is_keyword: effects & 4 != 0,
            reads_on: effects & 2 != 0,
            is_hooked: effects & 1 != 0,
            yields: cells.get(at + 2),
        }
    }

    /// The token of `pattern`, or `None` for a skip.
    #[inline(always)]
    pub const fn token_of(&self, pattern: PatternId) -> Option<SymbolId> {
        optional(self.patterns.get(pattern.index() * PatternEntry::CELLS))
    }

    /// The symbol that names a match of `pattern` which is skipped: that of the skip, or of a token that a hook skips.
    #[inline]
    pub fn name_when_skipped(&self, pattern: PatternId) -> SymbolId {
        let is_listed = pattern.index() < self.skip_names.len();
        let of_skip = || if is_listed { SymbolId::new(self.skip_names.get(pattern.index())) } else { UNNAMED_SKIP };
        self.token_of(pattern).unwrap_or_else(of_skip)
    }

    /// The mode in which `pattern` is scanned, and its name for people. `None` if the grammar has only one mode.
    pub fn mode_and_name(&self, pattern: PatternId) -> Option<(ModeId, &'t str)> {
        let (cells, at) = (self.pattern_modes, 2 * pattern.index());
        (at < cells.len()).then(|| (ModeId::new(cells.get(at)), self.string(cells.get(at + 1))))
    }

    /// Whether `pattern` is one that is always offered, or can turn into a token that is `wanted`.
    pub fn offers(&self, pattern: PatternId, mut wanted: impl FnMut(SymbolId) -> bool) -> bool {
        let mut yields = self.list(self.pattern(pattern).yields);
        yields.len() == 0 || yields.any(|symbol| wanted(SymbolId::new(symbol)))
    }

    /// The start of the lexicon that the contextual scanner uses in `state` and `mode`.
    #[inline]
    pub fn start(&self, state: StateId, mode: ModeId) -> usize {
        self.starts.get(state.index() * self.modes + mode.index())
    }

    /// What a match of `pattern` turns into under the contextual scanner, where a token that a lookahead names matches too.
    ///
    /// Each item has the start of the lexicon that finds such a token, whether that wins a tie, and the new pattern.
    #[inline]
    pub fn lookalikes_of(&self, pattern: PatternId) -> impl Iterator<Item = (usize, bool, PatternId)> {
        let mut cells =
            (pattern.index() < self.lookalikes.len()).then(|| self.list(self.lookalikes.get(pattern.index())));
        core::iter::from_fn(move || {
            let cells = cells.as_mut()?;
            Some((cells.next()?, cells.next()? != 0, PatternId::new(cells.next()?)))
        })
    }
}
