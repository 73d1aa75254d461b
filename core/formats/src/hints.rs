//! What a vocabulary tells messages and repairs: the sorts of tokens, which are brackets, and what hooks may do.

use super::ids::{PatternId, StateId, SymbolId};
use super::table::List;
use super::vocabulary::Vocabulary;
use alloc::vec::Vec;

/// What a token is to a person.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// Its text varies, as that of a name or a number does.
    Value,
    /// It is one fixed word.
    Keyword,
    /// It is any other fixed text.
    Sign,
    /// It stands for the end of a line, or has no text at all.
    Layout,
}

/// What the text of a hook shows that it may do. Trials go by this, as they cannot run it.
#[derive(Clone, Copy, Debug, Default)]
pub struct HookEntry {
    /// Whether it does anything to the scanner. If not, the token is known before the hook has run.
    pub steers: bool,
    /// Whether it may drop its match.
    pub may_drop: bool,
    /// Whether it may leave a mode.
    pub may_pop: bool,
    /// Whether it may put in a token before its match.
    pub inserts_before: bool,
    /// A list of the kinds that it may give its match.
    pub kinds: usize,
    /// A list of the tokens that it may put in.
    pub inserts: usize,
    /// A list of the modes that it may enter.
    pub pushes: usize,
}

impl HookEntry {
    const CELLS: usize = 4;

    /// Appends this entry to a vocabulary's `hooks`.
    pub fn write(self, cells: &mut Vec<usize>) {
        let flags = usize::from(self.steers)
            | usize::from(self.may_drop) << 1
            | usize::from(self.may_pop) << 2
            | usize::from(self.inserts_before) << 3;
        cells.extend([flags, self.kinds, self.inserts, self.pushes]);
    }

    /// Whether it makes tokens of the layout of the text. The empty list is at 0.
    pub fn lays_out(self) -> bool {
        self.may_drop || self.inserts != 0
    }
}

impl Vocabulary<'_> {
    const OPENS: usize = 4;
    const CLOSES: usize = 8;

    /// The cell of `sorts` for a token.
    pub fn sort_cell(sort: Sort, opens: bool, closes: bool) -> usize {
        sort as usize | (usize::from(opens) * Self::OPENS) | (usize::from(closes) * Self::CLOSES)
    }

    fn sort_bits(&self, symbol: SymbolId) -> usize {
        if symbol.index() < self.sorts.len() { self.sorts.get(symbol.index()) } else { 0 }
    }

    /// The sort of `token`.
    pub fn sort(&self, token: SymbolId) -> Sort {
        [Sort::Value, Sort::Keyword, Sort::Sign, Sort::Layout][self.sort_bits(token) & 3]
    }

    /// Whether `symbol` is an opening bracket.
    pub fn opens(&self, symbol: SymbolId) -> bool {
        self.sort_bits(symbol) & Self::OPENS != 0
    }

    /// Whether `symbol` is a closing bracket. A quote is both.
    pub fn closes(&self, symbol: SymbolId) -> bool {
        self.sort_bits(symbol) & Self::CLOSES != 0
    }

    /// The tokens that can close `opener`.
    pub fn closers_of(&self, opener: SymbolId) -> impl Iterator<Item = SymbolId> {
        let pairs = self.brackets;
        let opened = (0..pairs.len() / 2).filter(move |pair| pairs.get(2 * pair) == opener.index());
        opened.map(move |pair| SymbolId::new(pairs.get(2 * pair + 1)))
    }

    /// The innermost bracket that a rule of `state` has opened and not closed.
    pub fn enclosing(&self, state: StateId) -> Option<SymbolId> {
        let cell = if state.index() < self.enclosing.len() { self.enclosing.get(state.index()) } else { 0 };
        (cell != 0).then(|| SymbolId::new(cell))
    }

    /// What the hook of `pattern`, or else that of the end of the input, may do.
    pub fn hook(&self, pattern: Option<PatternId>) -> HookEntry {
        if self.hooks.is_empty() {
            return HookEntry::default();
        }
        let at = pattern.map_or(self.pattern_count(), PatternId::index) * HookEntry::CELLS;
        let flags = self.hooks.get(at);
        HookEntry {
            steers: flags & 1 != 0,
            may_drop: flags & 2 != 0,
            may_pop: flags & 4 != 0,
            inserts_before: flags & 8 != 0,
            kinds: self.hooks.get(at + 1),
            inserts: self.hooks.get(at + 2),
            pushes: self.hooks.get(at + 3),
        }
    }

    /// The kinds that guards may give a token which is scanned as `token`, and that kind itself. Empty without a guard.
    pub fn guarded_kinds(&self, token: SymbolId) -> List<'_> {
        self.list(if token.index() < self.guards.len() { self.guards.get(token.index()) } else { 0 })
    }

    /// Whether `word` is one slip of the finger from the keyword `token`.
    pub fn is_misspelt(&self, word: &[u8], token: SymbolId) -> bool {
        self.sort(token) == Sort::Keyword && is_one_typo_from(word, self.sample(token))
    }
}

/// Whether a letter is left out, added, changed, or swapped with the next. Any short word is that close to some keyword,
/// so one of two letters must be a swap.
fn is_one_typo_from(word: &[u8], keyword: &[u8]) -> bool {
    let mut word = word;
    let mut rest = keyword;
    while let ([first, word_tail @ ..], [other, keyword_tail @ ..]) = (word, rest)
        && first.eq_ignore_ascii_case(other)
    {
        (word, rest) = (word_tail, keyword_tail);
    }

    let length = keyword.len() - rest.len() + word.len();
    let agree_from = |in_word: usize, in_keyword: usize| {
        word.get(in_word..).zip(rest.get(in_keyword..)).is_some_and(|(one, other)| one.eq_ignore_ascii_case(other))
    };
    let is_swap = agree_from(2, 2) && [word[1], word[0]].eq_ignore_ascii_case(&rest[..2]);
    let differs_in_case_or_a_letter = agree_from(0, 0) || agree_from(1, 1) || agree_from(1, 0) || agree_from(0, 1);
    is_swap || length > 2 && differs_in_case_or_a_letter
}
