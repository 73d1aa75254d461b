//! The scanner's step: one token.

use super::choice::is_chosen;
use super::direct::{MAX_READ_AHEAD, SPECIAL, UNSURE};
use super::{Lexical, ParserQuery, Reach, Scanner, read_on};
use crate::error::Failure;
use crate::symbol::Symbol;
use crate::text::Input;
use bistack_formats::ids::{ModeId, PatternId, SymbolId};
use bistack_formats::vocabulary::ModeChange;
use core::ops::Range;

/// Why there is no token. The scanner stays at the start of the text at fault, except after a hook's failure.
#[derive(Debug)]
pub enum Fault<E> {
    /// No pattern matches. The span ends with the first character that none can take, or with the input.
    NoMatch(Range<usize>),
    /// The code that reads on found no end for the match that starts here.
    Unterminated(usize),
    /// The input ends in a mode that was not left.
    Unclosed,
    /// The grammar's code failed.
    Failed(Failure<E>),
}

/// What the text at the present position is.
pub(super) enum Match {
    /// A token that needs nothing more, and where it ends.
    Token(SymbolId, usize),
    /// A skip that needs nothing more, and where it ends.
    Skip(PatternId, usize),
    /// Any pattern, and where it ends.
    Pattern(PatternId, usize),
    /// That depends on input which has not arrived.
    Unknown,
    End,
}

impl Match {
    #[inline(always)]
    fn of<G: Lexical>(grammar: &G, pattern: PatternId, end: usize) -> Self {
        if G::NEEDS.hooks || G::NEEDS.modes || G::NEEDS.reads_on {
            return Match::Pattern(pattern, end);
        }
        grammar.vocabulary().token_of(pattern).map_or(Match::Skip(pattern, end), |id| Match::Token(id, end))
    }
}

impl Scanner {
    /// The next token, which at the end of the input is `EOI` each time. `None` if it depends on input that has not
    /// arrived. [`Scanner::open`] must have succeeded.
    #[inline(always)]
    pub(crate) fn next<G: Lexical>(
        &mut self,
        grammar: &mut G,
        parser: Option<&dyn ParserQuery>,
    ) -> Result<Option<Symbol>, Fault<G::Error>> {
        let has_variants = grammar.has_variants();
        if has_variants && self.is_refining() {
            return Ok(self.resume_refining(grammar));
        }
        let from = self.position;
        match self.next_as_written(grammar, parser)? {
            Some(token) if has_variants => Ok(self.refine(grammar, token, from)),
            None if has_variants && self.position > from => {
                self.refining.skipped_to = Some(self.position);
                Ok(None)
            }
            next => Ok(next),
        }
    }

    /// The same, but for the token's variant.
    #[inline(always)]
    fn next_as_written<G: Lexical>(
        &mut self,
        grammar: &mut G,
        parser: Option<&dyn ParserQuery>,
    ) -> Result<Option<Symbol>, Fault<G::Error>> {
        loop {
            if G::NEEDS.hooks
                && let Some(token) = self.inserted.pop_front()
            {
                return Ok(Some(token));
            }
            let mode = if G::NEEDS.modes || G::NEEDS.hooks { self.mode().0 } else { ModeId::default() };
            let found = match self.match_directly(grammar, mode, parser) {
                Some(found) => found,
                None => match self.match_at_once(grammar, mode) {
                    Some(found) => found,
                    None => self.match_in_lexicon(grammar, mode, parser)?,
                },
            };

            let start = self.position;
            let (kind, pattern) = match found {
                Match::Token(id, end) => {
                    self.position = end;
                    (Some(id), None)
                }
                Match::Skip(pattern, end) => {
                    self.position = end;
                    (None, Some(pattern))
                }
                Match::Pattern(pattern, end) if self.take_effect(grammar, pattern, end, parser)? => {
                    (self.kind, Some(pattern))
                }
                Match::Pattern(..) | Match::Unknown => return Ok(None),
                Match::End if G::NEEDS.hooks && !self.has_ended => {
                    self.has_ended = true;
                    self.run_hook(grammar, None, start..start, parser)?;
                    continue;
                }
                Match::End if !self.modes.is_empty() => return Err(Fault::Unclosed),
                Match::End => return Ok(Some(Symbol::new(SymbolId::EOI, start, start))),
            };

            if let Some(id) = kind {
                let token = Symbol::new(id, start, self.position);
                self.note_match(token, mode);
                if G::NEEDS.hooks && !self.inserted.is_empty() {
                    self.inserted.insert(self.inserted_before, token);
                    continue;
                }
                return Ok(Some(token));
            }
            self.note_skipped(grammar.vocabulary(), pattern, start..self.position);
        }
    }

    /// Whether the next token is what the direct scanner of the first mode finds, unless that asks for this step.
    #[inline(always)]
    pub(crate) fn is_idle<G: Lexical>(&self, grammar: &G) -> bool {
        !G::NEEDS.scanner_has_memory() || self.is_at_rest() && !self.is_careful(grammar)
    }

    #[inline(always)]
    fn is_careful<G: Lexical>(&self, grammar: &G) -> bool {
        (grammar.is_contextual() || grammar.lexicon().table.has_signals()) && self.position < self.careful_until
    }

    /// What direct code makes of the text, unless it leaves that to the lexicon. It may move past skips.
    #[inline(always)]
    pub(super) fn match_directly<G: Lexical>(
        &mut self,
        grammar: &G,
        mode: ModeId,
        parser: Option<&dyn ParserQuery>,
    ) -> Option<Match> {
        let source = grammar.source().bytes();
        let mut cursor = self.cursor(source.dropped);
        let answered = if G::NEEDS.scanner_has_memory() { self.answered.take() } else { None };
        // Direct code takes the end of the buffer for that of the input.
        let is_final = |end: usize| source.complete || end + MAX_READ_AHEAD < source.buffer.len();
        if !is_final(cursor.end) || self.is_careful(grammar) {
            return None;
        }
        let answer = match answered {
            Some((pattern, end)) => {
                cursor.end = end;
                SPECIAL + pattern.index()
            }
            None => G::scan::<false>(mode, source.buffer, &mut cursor),
        };
        if grammar.is_contextual()
            && let Some(parser) = parser
            && !(is_final(cursor.end) && is_chosen(grammar.vocabulary(), parser, answer))
        {
            // Each token inside that text could have direct code read all the rest of it again.
            self.careful_until = source.dropped + cursor.end;
            return None;
        }
        let has_done_nothing = answer == UNSURE && cursor.start == self.position - source.dropped;
        if has_done_nothing || !is_final(cursor.end) {
            return None;
        }
        if self.skips.is_some() && cursor.start > self.position {
            self.note_passed::<G>(mode, source.buffer, self.position, cursor);
        }

        self.position = source.dropped + cursor.start;
        let end = source.dropped + cursor.end;
        match answer {
            SymbolId::BUILT_IN..SPECIAL => Some(Match::Token(SymbolId::new(answer), end)),
            UNSURE => None,
            SPECIAL.. => Some(Match::Pattern(PatternId::new(answer - SPECIAL), end)),
            _ => None,
        }
    }

    /// What the lexicon makes of the text, if that takes no going back, no choice and no wait.
    #[inline(always)]
    fn match_at_once<G: Lexical>(&self, grammar: &G, mode: ModeId) -> Option<Match> {
        let source = grammar.source().bytes();
        let at = self.position - source.dropped;
        if grammar.is_contextual() || at < self.scratch.horizon() || self.is_careful(grammar) {
            return None;
        }
        let (pattern, end) = grammar.lexicon().longest_at_once(mode.index(), source.buffer, at)?;
        Some(Match::of(grammar, pattern, source.dropped + end))
    }

    #[inline(never)]
    pub(super) fn match_in_lexicon<G: Lexical>(
        &mut self,
        grammar: &G,
        mode: ModeId,
        parser: Option<&dyn ParserQuery>,
    ) -> Result<Match, Fault<G::Error>> {
        let source = grammar.source();
        if self.position == source.end() {
            self.awaited_walk = None;
            return Ok(if source.complete { Match::End } else { Match::Unknown });
        }
        let found = self.longest(grammar, &source.bytes(), mode, parser);
        if found.ran_out && !source.complete {
            return Ok(Match::Unknown);
        }
        let Some(pattern) = found.pattern else {
            self.ran_out = found.ran_out;
            let reached = found.reached.max(self.position - source.dropped);
            return Err(Fault::NoMatch(self.position..source.dropped + source.buffer.boundary(reached + 1)));
        };

        Ok(Match::of(grammar, pattern, source.dropped + found.end))
    }

    /// Moves past the match of `pattern` that ends at `end`, does all that it means, and leaves in `kind` what it has
    /// become. False, with nothing done, if that has to wait for more input.
    #[inline(always)]
    fn take_effect<G: Lexical>(
        &mut self,
        grammar: &mut G,
        pattern: PatternId,
        mut end: usize,
        parser: Option<&dyn ParserQuery>,
    ) -> Result<bool, Fault<G::Error>> {
        let entry = grammar.vocabulary().pattern(pattern);
        let start = self.position;
        let source = grammar.source();
        self.awaited_walk = None;

        if G::NEEDS.reads_on && entry.reads_on {
            end = match read_on(grammar, pattern, start..end, source.end()) {
                Reach::To(further) if source.complete || further < source.end() => further,
                Reach::To(further) if super::reading_on::ends_by_itself(grammar, pattern, start..end) => further,
                Reach::IntoCharacter(next) => return Err(Fault::NoMatch(start..next)),
                Reach::Beyond if source.complete => return Err(Fault::Unterminated(start)),
                Reach::To(_) | Reach::Beyond => return Ok(false),
            };
        }
        if G::NEEDS.hooks && entry.is_hooked && !source.complete {
            let awaited = grammar.peek_length(pattern, start..end).max(entry.asks_for_end.into());
            if source.end() - end < awaited {
                return Ok(false);
            }
        }

        self.position = end;
        self.kind = entry.symbol;
        match entry.change {
            ModeChange::Stay => {}
            ModeChange::Pop => self.pop(),
            ModeChange::Push(mode) => {
                self.modes.push(mode);
                self.note_modes(start..end);
            }
        }
        if G::NEEDS.hooks && entry.is_hooked {
            self.run_hook(grammar, Some(pattern), start..end, parser)?;
        }
        Ok(true)
    }

    pub(super) fn run_hook<G: Lexical>(
        &mut self,
        grammar: &mut G,
        pattern: Option<PatternId>,
        span: Range<usize>,
        parser: Option<&dyn ParserQuery>,
    ) -> Result<(), Fault<G::Error>> {
        self.inserted_before = 0;
        self.hook_start = span.start;
        self.is_at_end = span.end == grammar.source().end();
        self.blamed = None;
        let result = grammar.hook(pattern, span.clone(), self, parser);
        if self.modes.len() > self.mode_openers.len() {
            self.note_modes(span.clone());
        }

        // A span that the hook has worked out wrongly must not make the message panic.
        let source = grammar.source();
        let fit = |offset: usize| match offset.min(source.end()).checked_sub(source.dropped) {
            Some(index) => source.dropped + source.buffer.boundary(index),
            None => offset,
        };
        result.map_err(|error| {
            // Recovery goes on after this, and its tree may then have the text as a skip of its own.
            if let Some(skips) = &mut self.skips {
                skips.set_apart(span.clone());
            }
            let span = self.blamed.take().map_or(span, |blamed| fit(blamed.start)..fit(blamed.end.max(blamed.start)));
            Fault::Failed(Failure { error, span })
        })
    }
}
