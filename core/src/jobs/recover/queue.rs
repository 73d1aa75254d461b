//! The tokens that are scanned and not yet parsed.

use crate::ground::ids::SymbolId;
use crate::ground::symbol::Symbol;
use crate::ground::text::Input;
use crate::jobs::grammar::{Host, Language};
use crate::jobs::run::scan;
use crate::parser::View;
use crate::scanner::{Fault, Scanner};
use alloc::vec::Vec;
use core::ops::Range;

/// The kind of text that is no token. No trial takes it, so a repair has to delete it.
pub const JUNK: SymbolId = SymbolId::ERROR;

#[derive(Debug, Default)]
pub struct Queue {
    tokens: Vec<Symbol>,
    /// The kind that each token was scanned as, before any guard.
    kinds: Vec<SymbolId>,
    /// How many have been taken.
    taken: usize,
}

impl Queue {
    /// Once all is scanned, the last is `EOI`.
    pub fn tokens(&self) -> &[Symbol] {
        &self.tokens[self.taken..]
    }

    /// Whether there are fewer than `count` and more to come. Junk may still grow.
    pub fn wants_more(&self, count: usize) -> bool {
        self.tokens()
            .last()
            .is_none_or(|last| last.id == JUNK || last.id != SymbolId::EOI && self.tokens().len() < count)
    }

    /// Adds a token, or junk. The scanner can go on after any fault that is returned.
    pub fn scan<L: Language>(
        &mut self,
        scanner: &mut Scanner,
        host: &mut Host<'_, '_, L>,
        parser: Option<View>,
    ) -> Result<(), Fault<L::Error>> {
        let input = host.source.buffer;
        let token = match scan(scanner, host, parser) {
            Ok(Some(token)) => token,
            Ok(None) => unreachable!("the input is complete"),
            Err(Fault::NoMatch(Range { start, end })) => {
                // The character that the scanner stopped at may well begin the next token.
                let last = (start + 1..end).rfind(|&at| input.boundary(at) == at && !scanner.ran_out);
                Symbol::new(JUNK, start, last.unwrap_or(end))
            }
            Err(Fault::Unterminated(start)) => Symbol::new(JUNK, start, input.raw().len()),
            Err(fault) => return Err(fault),
        };
        if token.id == JUNK {
            scanner.resume(token.end);
        }
        match self.tokens[self.taken..].last_mut() {
            Some(last) if last.id == JUNK && token.id == JUNK && last.end == token.start => last.end = token.end,
            _ => {
                self.tokens.push(token);
                self.kinds.push(token.id);
            }
        }
        Ok(())
    }

    /// Gives the first few tokens the kinds that the guards give them now.
    pub fn classify(&mut self, mut classify: impl FnMut(Symbol) -> SymbolId) {
        for (token, &id) in self.tokens.iter_mut().zip(&self.kinds).skip(self.taken).take(super::search::STEPS_AHEAD) {
            token.id = classify(Symbol { id, ..*token });
        }
    }

    /// The next token, as it was scanned.
    pub fn pop(&mut self) -> Option<Symbol> {
        let token = Symbol { id: *self.kinds.get(self.taken)?, ..self.tokens[self.taken] };
        self.skip(1);
        Some(token)
    }

    /// Drops the next `count` tokens, which are at least one, and returns their span.
    pub fn skip(&mut self, count: usize) -> Range<usize> {
        let span = self.tokens[self.taken].start..self.tokens[self.taken + count - 1].end;
        self.taken += count;
        if self.taken > self.tokens.len() / 2 {
            self.tokens.drain(..self.taken);
            self.kinds.drain(..self.taken);
            self.taken = 0;
        }
        span
    }

    /// Forgets all tokens but the next, and returns where that ends.
    pub fn clear(&mut self) -> Option<usize> {
        self.tokens.truncate(self.taken + 1);
        self.kinds.truncate(self.taken + 1);
        self.tokens().first().map(|next| next.end)
    }
}
