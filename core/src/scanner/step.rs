//! Scanning one token.

use super::Scanner;
use crate::ground::ids::{ModeId, PatternId, SymbolId};
use crate::ground::text::Input;
use crate::ground::vocabulary::ModeChange;
use crate::jobs::grammar::{Failure, Host, Language};
use crate::parser::direct::Cursor;
use crate::parser::{Stack, Symbol};
use core::ops::Range;

/// The result of asking for a token.
#[derive(Clone, Copy, Debug)]
pub enum Scanned {
    /// The token. At the end of the input it is `EOI`, each time.
    Token(Symbol),
    /// What comes next depends on input that has not arrived.
    Starved,
}

/// Why there is no token. The scanner stays at the start of the text at fault, except after a hook's failure.
#[derive(Debug)]
pub enum Fault<E> {
    /// No pattern matches. The span ends with the first character that none can take, or with the input.
    NoMatch(Range<usize>),
    /// The code that reads on found no end for the match that starts here.
    Unterminated(usize),
    /// The input ends in a mode that was not left.
    Unclosed,
    /// A hook failed.
    Failed(Failure<E>),
}

impl Scanner {
    /// The next token. `stack` is the parser's, if there is a parser.
    #[inline]
    pub(crate) fn next<L: Language>(
        &mut self,
        host: &mut Host<'_, '_, L>,
        stack: Option<&Stack>,
    ) -> Result<Scanned, Fault<L::Error>> {
        let (syntax, source) = (L::SYNTAX, host.source.bytes());
        loop {
            if let Some(token) = self.inserted.pop_front() {
                return Ok(Scanned::Token(token));
            }
            if !self.is_started && !self.pass_opening(syntax, &source, stack) {
                return Ok(Scanned::Starved);
            }
            self.is_started = true;
            let is_whole = source.complete && source.segments.is_empty();
            if is_whole
                && self.is_plain()
                && let Some(token) = self.next_direct::<L>(source.buffer)
            {
                return Ok(Scanned::Token(token));
            }
            let (start, mode) = (self.position, self.mode().0);
            if start == source.end() {
                if !source.complete {
                    return Ok(Scanned::Starved);
                } else if !core::mem::replace(&mut self.ended, true) {
                    self.run_hook(host, None, start..start)?;
                    continue;
                } else if !self.modes.is_empty() {
                    return Err(Fault::Unclosed);
                }
                return Ok(Scanned::Token(Symbol::new(SymbolId::EOI, start, start)));
            }
            let found = self.longest(syntax, &source, stack);
            if found.ran_out && !source.complete {
                return Ok(Scanned::Starved);
            }
            let Some(pattern) = found.pattern else {
                self.ran_out = found.ran_out;
                let reached = found.reached.max(start - source.dropped);
                return Err(Fault::NoMatch(start..source.dropped + host.source.buffer.boundary(reached + 1)));
            };
            let (entry, mut end) = (syntax.pattern(pattern), source.dropped + found.end);
            if entry.reads_on {
                let rest = host.source.text(end..source.end());
                match L::read_on(host, pattern, start..end, rest).map(|more| end + rest.boundary(more)) {
                    Some(further) if source.complete || further < source.end() => end = further,
                    _ if source.complete => return Err(Fault::Unterminated(start)),
                    _ => return Ok(Scanned::Starved),
                }
            }
            if entry.is_hooked && end == source.end() && !source.complete {
                return Ok(Scanned::Starved);
            }
            (self.position, self.kind) = (end, entry.symbol);
            match entry.change {
                ModeChange::Stay => {}
                ModeChange::Pop => self.pop(),
                ModeChange::Push(mode) => self.modes.push(mode),
            }
            if entry.is_hooked {
                self.run_hook(host, Some(pattern), start..end)?;
            }
            if let Some(id) = self.kind {
                return Ok(Scanned::Token(self.matched(Symbol::new(id, start, end), mode)));
            } else if let Some(skips) = &mut self.skips {
                skips.extend([start, end]);
            }
        }
    }

    /// Whether the next token depends on the position alone. [`Scanner::next_direct`] needs this, and keeps it so.
    #[inline]
    pub(crate) fn is_plain(&self) -> bool {
        self.is_started && self.inserted.is_empty() && self.modes.is_empty() && self.skips.is_none()
    }

    /// The next token of `bytes`, which are all the input, if direct code is sure of it.
    #[inline(always)]
    pub(crate) fn next_direct<L: Language>(&mut self, bytes: &[u8]) -> Option<Symbol> {
        let mut cursor = Cursor { start: self.position, end: self.position, horizon: self.horizon };
        let id = L::scan(bytes, &mut cursor);
        self.horizon = cursor.horizon;
        if id < SymbolId::BUILT_IN {
            self.position = cursor.start;
            return None;
        }
        self.position = cursor.end;
        Some(self.matched(Symbol::new(SymbolId::new(id), cursor.start, cursor.end), ModeId::default()))
    }

    #[inline(always)]
    fn matched(&mut self, token: Symbol, mode: ModeId) -> Symbol {
        self.recent = [self.recent[1], Some((token, mode))];
        token
    }

    fn run_hook<L: Language>(
        &mut self,
        host: &mut Host<'_, '_, L>,
        pattern: Option<PatternId>,
        span: Range<usize>,
    ) -> Result<(), Fault<L::Error>> {
        self.is_at_end = span.end == host.source.end();
        L::hook(host, pattern, span.clone(), self).map_err(|error| Fault::Failed(Failure { error, span }))
    }
}
