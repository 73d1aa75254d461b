//! Error alternatives, as in yacc: `ERROR` stands for the symbols on the stack and the tokens around an error.

use super::{Recovery, takes};
use crate::ground::error::Repair;
use crate::ground::ids::SymbolId;
use crate::ground::symbol::{Symbol, cover};
use crate::jobs::explain::Stop;
use crate::jobs::grammar::Language;
use crate::jobs::run::Observer;
use crate::parser::{Outcome, Sink};

impl<L: Language, O: Observer, const ACTS: bool> Recovery<'_, '_, L, O, ACTS> {
    /// Takes the innermost error alternative that is open, if any is and some later token can follow it.
    pub(super) fn take_error_alternative(&mut self) -> Result<bool, Stop<L::Error>> {
        if Self::NEEDS.forks && !self.session.driver.close_fork_at_error(&mut self.sink)? {
            return Ok(false);
        }

        let (frames, skipped) = loop {
            let (mut probe, tokens) = (self.session.driver.probe(), self.queue.tokens());
            let top = probe.height();
            let open = (0..=top).rev().take(self.allowance).find(|&frame| {
                probe.reset();
                probe.pop_to(frame);
                probe.feed(SymbolId::ERROR) != Outcome::Rejected
            });
            self.allowance = self.allowance.saturating_sub(top - open.unwrap_or(0));
            let Some(open) = open else { return Ok(false) };
            let skipped = tokens.chunks(1).take(self.allowance).position(|token| takes(&mut probe.clone(), token));
            self.allowance = self.allowance.saturating_sub(skipped.unwrap_or(tokens.len()));
            match skipped {
                Some(skipped) => break (top - open, skipped),
                None if self.allowance > 0 && self.queue.wants_more(usize::MAX) => self.scan(2 * tokens.len()),
                None => return Ok(false),
            }
        };
        let (driver, symbols) = (&self.session.driver, self.session.driver.symbols());
        let covered = [&symbols[symbols.len() - frames..], &self.queue.tokens()[..skipped]].concat();
        let span = cover(&covered, driver.end());
        for _ in 0..frames {
            self.sink.discard(self.session.driver.pop());
        }
        if skipped > 0 {
            self.queue.skip(skipped);
        }
        let repair = Repair::delete(self.sink.host.source.bytes().buffer, span.clone());
        self.errors
            .last_mut()
            .into_iter()
            .zip([repair])
            .filter(|_| !span.is_empty())
            .for_each(|(error, own)| error.set_repairs([own].into()));
        self.session.driver.step(Some(Symbol::new(SymbolId::ERROR, span.start, span.end)), &mut self.sink)?;
        Ok(true)
    }
}
