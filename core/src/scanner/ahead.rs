//! Reading tokens ahead of the scanner, with no effect on it.

use super::{JUNK, Reach};
use crate::lexicon::{Lexicon, Scratch};
use crate::symbol::Symbol;
use crate::text::Source;
use alloc::vec::Vec;
use bistack_formats::ids::{ModeId, PatternId, SymbolId};
use bistack_formats::vocabulary::{ModeChange, Vocabulary};
use core::ops::Range;

/// What tokens are read from.
pub(crate) struct Text<'t> {
    pub lexicon: &'t Lexicon<'t>,
    pub vocabulary: &'t Vocabulary<'t>,
    pub source: Source<'t, [u8]>,
    /// The modes that the scanner has entered.
    pub modes: &'t [ModeId],
    /// Runs the `read_on!` of a match. `None` if the answer is not known.
    pub read_on: &'t dyn Fn(PatternId, Range<usize>) -> Option<Reach>,
}

/// A place ahead of the scanner.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ahead {
    /// Where the last token ends.
    pub position: usize,
    /// How many of the scanner's modes have been left, and those that have been entered since.
    left: usize,
    entered: Vec<ModeId>,
}

/// What a match has done to the modes that were entered ahead. It is undone if the next token has to wait.
enum Change {
    Entered,
    Left(Option<ModeId>),
}

impl Ahead {
    #[inline(always)]
    pub fn at(position: usize) -> Self {
        Ahead { position, left: 0, entered: Vec::new() }
    }

    /// The next token, `EOI`, or [`JUNK`]. `None`, with nothing changed, if that depends on input that has not arrived.
    pub fn next(&mut self, text: &Text, scratch: &mut Scratch) -> Option<Symbol> {
        let (position, left) = (self.position, self.left);
        let mut changes = Vec::new();
        let Some(mut token) = self.pass_skips(text, scratch, &mut changes) else {
            (self.position, self.left) = (position, left);
            for change in changes.into_iter().rev() {
                match change {
                    Change::Entered => _ = self.entered.pop(),
                    Change::Left(mode) => self.entered.extend(mode),
                }
            }
            return None;
        };
        if token.start > position {
            token.id = text.vocabulary.variant_after_skip(token.id);
        }
        Some(token)
    }

    fn pass_skips(&mut self, text: &Text, scratch: &mut Scratch, changes: &mut Vec<Change>) -> Option<Symbol> {
        let Source { buffer, dropped, complete, .. } = text.source;
        loop {
            let start = self.position;
            if start == text.source.end() {
                return complete.then_some(Symbol::new(SymbolId::EOI, start, start));
            }
            let outer = || text.modes.iter().rev().nth(self.left);
            let mode = self.entered.last().or_else(outer).copied().unwrap_or_default();
            let found = text.lexicon.longest(mode.index(), buffer, start - dropped, complete, scratch);
            if found.ran_out && !complete {
                return None;
            }
            let rest_of_character =
                buffer[start - dropped + 1..].iter().take(3).take_while(|&&byte| byte & 0xc0 == 0x80);
            let junk = Some(Symbol::new(JUNK, start, start + 1 + rest_of_character.count()));
            let Some(pattern) = found.pattern else { return junk };

            let entry = text.vocabulary.pattern(pattern);
            self.position = dropped + found.end;
            if entry.reads_on {
                let Reach::To(end) = (text.read_on)(pattern, start..self.position)? else { return junk };
                self.position = end;
            }
            match entry.change {
                ModeChange::Stay => {}
                ModeChange::Pop => {
                    let left = self.entered.pop();
                    self.left += usize::from(left.is_none());
                    changes.push(Change::Left(left));
                }
                ModeChange::Push(mode) => {
                    self.entered.push(mode);
                    changes.push(Change::Entered);
                }
            }
            if let Some(id) = entry.symbol {
                return Some(Symbol::new(id, start, self.position));
            }
        }
    }
}
