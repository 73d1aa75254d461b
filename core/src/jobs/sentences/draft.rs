//! Writes the terminals of a derivation as text, so that the scanner is likely to find them again.

use super::Generable;
use super::code::Code;
use super::derive::Derivation;
use super::dice::Dice;
use super::spell::USUAL_GROWTH;
use crate::lexicon::{Found, Scratch};
use alloc::vec::Vec;
use bistack_formats::ids::{ModeId, PatternId, SymbolId};
use bistack_formats::recipe::{LONGEST, Part, PartId};
use bistack_formats::vocabulary::ModeChange;

/// How often a token is spelled before the parse is left to judge it.
const SPELLINGS: usize = 12;

/// A token or skip of the text.
#[derive(Clone, Copy)]
pub(super) struct Written {
    pub pattern: PatternId,
    mode: ModeId,
    pub start: usize,
    pub end: usize,
    /// Whether it ends there whatever follows.
    is_closed: bool,
}

/// A point from which a draft can go another way.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    /// The length of the text there.
    pub offset: usize,
    /// How many rolls of the dice led there.
    pub rolls: usize,
}

pub(super) struct Draft<L> {
    pub derivation: Derivation<L>,
    pub text: Vec<u8>,
    /// The start, and the point after each terminal.
    pub turns: Vec<Turn>,
    pub written: Vec<Written>,
    /// The modes that are open, as far as that can be told without hooks.
    modes: Vec<ModeId>,
    scratch: Scratch,
    /// For each pattern that is a literal, what the scanner has made of its text alone.
    literals: Vec<Option<Found>>,
}

impl<L: Generable> Draft<L> {
    pub fn new(dice: Dice) -> Self {
        Draft {
            derivation: Derivation::new(dice),
            text: Vec::new(),
            turns: Vec::new(),
            written: Vec::new(),
            modes: Vec::new(),
            scratch: Scratch::default(),
            literals: alloc::vec![None; L::RECIPE.texts.len()],
        }
    }

    /// Writes a text for `entry` with about `slack` bytes more than the shortest. False if the derivation fails.
    pub fn write(&mut self, entry: PartId, slack: usize, code: &Code<L>) -> bool {
        let size = slack + L::RECIPE.shortest(entry);
        self.derivation.reset(slack, (1024 + 64 * size).min(2 * LONGEST));
        self.text.clear();
        self.written.clear();
        self.modes.clear();
        self.turns.clear();
        self.turns.push(Turn { offset: 0, rolls: 0 });

        if L::RECIPE.rewrites.is_empty() {
            let floor = self.derivation.begin(entry, 0);
            while let Some(Part::Symbol(terminal)) = self.derivation.next_leaf(floor) {
                self.write_terminal(terminal, self.derivation.reserve, code);
            }
            return true;
        }

        let Some(terminals) = self.derivation.rewritten(entry) else { return false };
        self.derivation.steps = 0;
        terminals.into_iter().for_each(|terminal| self.write_terminal(terminal, 0, code));
        true
    }

    fn write_terminal(&mut self, terminal: SymbolId, reserve: usize, code: &Code<L>) {
        if let Some(pattern) = self.choose_pattern(terminal) {
            self.maybe_write_skip(reserve, code);
            self.write_pattern(pattern, reserve, code);
        }
        self.turns.push(Turn { offset: self.text.len(), rolls: self.derivation.dice.used });
    }

    fn mode(&self) -> ModeId {
        self.modes.last().copied().unwrap_or_default()
    }

    /// One of the present mode, if there is one. `None` if the terminal is to have no text.
    fn choose_pattern(&mut self, terminal: SymbolId) -> Option<PatternId> {
        let mode = self.mode().index();
        let dice = &mut self.derivation.dice;
        if L::RECIPE.insertable.get(terminal.index()) == 1 && dice.below(2) == 0 {
            return None;
        }

        let mut patterns = L::RECIPE.list(L::RECIPE.spellings.get(terminal.index()));
        let mut from_drawn = patterns.clone().skip(dice.below(patterns.len())).chain(patterns.clone());
        let in_mode = from_drawn.find(|&pattern| L::RECIPE.modes.get(pattern) == mode);
        in_mode.or_else(|| patterns.next()).map(PatternId::new)
    }

    /// Now and then writes a blank or a comment that is not needed.
    fn maybe_write_skip(&mut self, reserve: usize, code: &Code<L>) {
        let mut skips = L::RECIPE.list(L::RECIPE.skips.get(self.mode().index()));
        if skips.len() == 0 || !self.derivation.dice.once_in(16) {
            return;
        }

        let Some(skip) = skips.nth(self.derivation.dice.below(skips.len())) else { return };
        let price = L::RECIPE.shortest(PartId::new(L::RECIPE.texts.get(skip)));
        if price <= self.derivation.available(reserve) {
            self.derivation.spend(price);
            self.write_pattern(PatternId::new(skip), reserve, code);
        }
    }

    fn write_pattern(&mut self, pattern: PatternId, reserve: usize, code: &Code<L>) {
        let entry = L::CONSTANTS.vocabulary.pattern(pattern);
        let mode = ModeId::new(L::RECIPE.modes.get(pattern.index()));
        let usual = if entry.symbol.is_some() { USUAL_GROWTH } else { USUAL_GROWTH / 3 };
        let slack = self.derivation.slack;
        let mut offset = self.text.len();
        let mut start = offset;
        let mut is_closed = false;

        for tried in 0..SPELLINGS {
            self.text.truncate(offset);
            self.derivation.slack = slack;
            let is_fixed = self.spell(pattern, reserve, usual >> (tried % 4));
            let found = if is_fixed { self.scan_literal(pattern, mode, offset) } else { self.longest(mode, offset) };
            // A name that comes out as a keyword is spelled again, and so is a number that its action refuses.
            let is_itself = found.pattern == Some(pattern) && found.end == self.text.len();
            if !is_fixed && tried + 1 < SPELLINGS && (!is_itself || code.refuses(entry, &self.text[offset..])) {
                continue;
            }

            is_closed = is_itself && !found.ran_out;
            let mut gap = self.separate(offset);
            if gap.is_none() {
                offset = self.drop_last_skip(offset);
                gap = self.separate(offset);
            }
            start = offset + gap.unwrap_or(0);
            if gap.is_some() || is_fixed {
                break;
            }
        }

        if entry.reads_on {
            self.close(pattern, start, code);
        }
        self.written.push(Written {
            pattern,
            mode,
            start,
            end: self.text.len(),
            is_closed: is_closed || entry.reads_on,
        });
        match entry.change {
            ModeChange::Stay => {}
            ModeChange::Pop => _ = self.modes.pop(),
            ModeChange::Push(mode) => self.modes.push(mode),
        }
    }

    /// As [`Draft::longest`], for the only text of `pattern`, which is scanned just once.
    #[inline]
    fn scan_literal(&mut self, pattern: PatternId, mode: ModeId, at: usize) -> Found {
        let scan = || L::CONSTANTS.lexicon.longest(mode.index(), &self.text[at..], 0, true, &mut Scratch::default());
        let found = *self.literals[pattern.index()].get_or_insert_with(scan);
        Found { end: at + found.end, ..found }
    }

    #[inline]
    fn longest(&mut self, mode: ModeId, at: usize) -> Found {
        self.scratch.forget();
        L::CONSTANTS.lexicon.longest(mode.index(), &self.text, at, true, &mut self.scratch)
    }

    /// Puts a skip before the match at `offset`, if it would run into the last one. Gives its length, unless none helps.
    fn separate(&mut self, offset: usize) -> Option<usize> {
        let Some(&last) = self.written.last().filter(|last| !last.is_closed) else { return Some(0) };
        let found = self.longest(last.mode, last.start);
        if found.end == last.end && !found.ran_out {
            return Some(0);
        }

        let blanks = [b' ', b'\n', b'\t'];
        let skips = L::RECIPE.skips.get(self.mode().index());
        let end = self.text.len();
        for candidate in 0..blanks.len() + L::RECIPE.list(skips).len() {
            match candidate.checked_sub(blanks.len()) {
                None => self.text.push(blanks[candidate]),
                Some(skip) => _ = self.spell(PatternId::new(L::RECIPE.item(skips, skip)), self.derivation.slack, 0),
            }
            let gap = self.text.len() - end;
            self.text[offset..].rotate_right(gap);
            if self.is_kept_apart(last, offset + gap) {
                self.derivation.spend(gap);
                return Some(gap);
            }
            self.text.drain(offset..offset + gap);
        }
        (found.end == last.end).then_some(0)
    }

    /// Takes out a skip that ends at `offset`, such as a comment that nothing can end here. Gives the new offset.
    fn drop_last_skip(&mut self, offset: usize) -> usize {
        let is_skip = |last: &mut Written| {
            let entry = L::CONSTANTS.vocabulary.pattern(last.pattern);
            entry.symbol.is_none() && !entry.is_hooked
        };
        let Some(skip) = self.written.pop_if(is_skip) else { return offset };
        self.text.drain(skip.start..offset);
        skip.start
    }

    /// Whether the scanner finds `last`, and then only a skip up to `next`.
    fn is_kept_apart(&mut self, last: Written, next: usize) -> bool {
        let is_skip = |pattern| L::CONSTANTS.vocabulary.pattern(pattern).symbol.is_none();
        let end = self.longest(last.mode, last.start).end;
        if end != last.end {
            return end == next && is_skip(last.pattern);
        }
        let gap = self.longest(self.mode(), end);
        gap.end == next && gap.pattern.is_some_and(is_skip)
    }
}
