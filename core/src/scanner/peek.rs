//! The scanner's step in two halves, for a caller that must see a match before it lets the match have its effects.

use super::step::Match;
use super::{Fault, Lexical, ParserQuery, Reach, Scanner, read_on};
use crate::error::Failure;
use crate::symbol::Symbol;
use crate::text::Input;
use alloc::vec::Vec;
use bistack_formats::ids::{ModeId, PatternId, SymbolId};
use bistack_formats::vocabulary::ModeChange;
use core::ops::Range;

/// The kind of text that is no token.
pub(crate) const JUNK: SymbolId = SymbolId::ERROR;

/// A match that has had no effect yet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Peeked {
    /// Its kind is that of its pattern, [`JUNK`], or `EOI`.
    pub token: Symbol,
    /// Whether the pattern is a skip, so that the kind is at most its name.
    pub is_skip: bool,
    /// Its pattern, if that may have a hook or change the mode.
    pub pattern: Option<PatternId>,
    /// Whether a `read_on!` that names the state has been left out.
    pub is_cut_short: bool,
    /// Whether it is junk because `read_on!` has found no end for it.
    pub is_unfinished: bool,
    /// Where the scanner goes on.
    pub next: usize,
}

impl Peeked {
    /// A token that needs nothing more.
    pub fn plain(token: Symbol) -> Self {
        Peeked { token, is_skip: false, pattern: None, is_cut_short: false, is_unfinished: false, next: token.end }
    }

    /// Whether it is the end of the input.
    pub fn is_end(&self) -> bool {
        !self.is_skip && self.token.id == SymbolId::EOI
    }
}

/// Where to look, and how.
#[derive(Clone, Copy)]
pub(crate) struct PeekFrom<'v> {
    pub position: usize,
    pub mode: ModeId,
    pub parser: Option<&'v dyn ParserQuery>,
    /// Whether all code of the grammar has run for the text before.
    pub is_state_current: bool,
}

/// What a hook has made of a match.
pub(crate) struct Hooked<E> {
    /// The tokens, in order.
    pub tokens: Vec<Symbol>,
    pub failure: Option<Failure<E>>,
}

impl Scanner {
    /// The next match in a whole input that is not a plain skip. Nothing changes but the list of skips.
    pub(crate) fn peek_match<G: Lexical>(&mut self, grammar: &G, from: PeekFrom) -> Peeked {
        let position = self.position;
        self.position = from.position;
        let mut peeked = self.pass_skips(grammar, from);

        // Junk goes on for as long as nothing matches.
        let skips = self.skips.take();
        while peeked.token.id == JUNK {
            self.position = peeked.next;
            let after = self.match_once(grammar, PeekFrom { is_state_current: false, ..from });
            if after.token.id != JUNK || after.token.start != peeked.next {
                break;
            }
            peeked = Peeked::plain(Symbol::new(JUNK, peeked.token.start, after.next));
        }
        self.skips = skips;
        self.position = position;
        if grammar.has_variants() { self.refine_peeked(grammar, peeked, from) } else { peeked }
    }

    fn refine_peeked<G: Lexical>(&mut self, grammar: &G, mut peeked: Peeked, from: PeekFrom) -> Peeked {
        if peeked.is_skip {
            self.refining.skipped_to = Some(peeked.next);
            return peeked;
        }
        // The tokens ahead are in the mode after this one. Of a trial's own modes, only the innermost is known here.
        let depth = self.modes.len();
        let change = peeked.pattern.map_or(ModeChange::Stay, |pattern| grammar.vocabulary().pattern(pattern).change);
        if from.mode != self.mode().0 {
            self.modes.push(from.mode);
        }
        let left = match change {
            ModeChange::Stay => None,
            ModeChange::Pop if self.modes.len() > depth => self.modes.pop().and(None),
            ModeChange::Pop => self.modes.pop(),
            ModeChange::Push(mode) => {
                self.modes.push(mode);
                None
            }
        };
        peeked.token = self.refine(grammar, peeked.token, from.position).unwrap_or(peeked.token);
        self.modes.extend(left);
        self.modes.truncate(depth);
        peeked
    }

    fn pass_skips<G: Lexical>(&mut self, grammar: &G, from: PeekFrom) -> Peeked {
        loop {
            let peeked = self.match_once(grammar, from);
            if !peeked.is_skip || peeked.pattern.is_some() {
                return peeked;
            }
            self.note_skip(peeked.token.id, peeked.token.span());
            self.position = peeked.next;
        }
    }

    fn match_once<G: Lexical>(&mut self, grammar: &G, from: PeekFrom) -> Peeked {
        let found = match self.match_directly(grammar, from.mode, from.parser) {
            Some(found) => Ok(found),
            None => self.match_in_lexicon(grammar, from.mode, from.parser),
        };
        let start = self.position;
        let plain = |id, end| Peeked::plain(Symbol::new(id, start, end));
        match found {
            Ok(Match::Token(id, end)) => plain(id, end),
            Ok(Match::Skip(pattern, end) | Match::Pattern(pattern, end)) => {
                peeked_of(grammar, pattern, start..end, from.is_state_current)
            }
            Err(Fault::NoMatch(span)) => {
                // The character that the scanner stopped at may well begin the next token.
                let input = grammar.source().buffer;
                let last = (start + 1..span.end).rfind(|&at| input.boundary(at) == at && !self.ran_out);
                plain(JUNK, last.unwrap_or(span.end))
            }
            Ok(Match::End | Match::Unknown) | Err(_) => plain(SymbolId::EOI, start),
        }
    }

    /// Runs the hook of `pattern` on the match at `span`, or else that of the end. An empty match has its sample text.
    pub(crate) fn hook_alone<G: Lexical>(
        &mut self,
        grammar: &mut G,
        pattern: Option<PatternId>,
        span: Range<usize>,
        parser: Option<&dyn ParserQuery>,
    ) -> Hooked<G::Error> {
        let position = core::mem::replace(&mut self.position, span.end);
        self.kind = pattern.and_then(|pattern| grammar.vocabulary().pattern(pattern).symbol);
        self.has_ended |= pattern.is_none();
        let failure = match self.run_hook(grammar, pattern, span.clone(), parser) {
            Err(Fault::Failed(failure)) => Some(failure),
            _ => None,
        };
        self.position = position;

        if let Some(id) = self.kind
            && pattern.is_some()
        {
            self.inserted.insert(self.inserted_before, Symbol::new(id, span.start, span.end));
        }
        Hooked { tokens: self.inserted.drain(..).collect(), failure }
    }

    /// Goes back or on to `position`, and forgets the skips after it.
    pub(crate) fn jump(&mut self, position: usize) {
        self.position = position;
        if let Some(skips) = &mut self.skips {
            skips.forget_after(position);
        }
    }
}

fn peeked_of<G: Lexical>(grammar: &G, pattern: PatternId, mut span: Range<usize>, is_state_current: bool) -> Peeked {
    let entry = grammar.vocabulary().pattern(pattern);
    let is_cut_short = entry.reads_on && G::NEEDS.reads_on_by_state && !is_state_current;
    if G::NEEDS.reads_on && entry.reads_on && !is_cut_short {
        let limit = grammar.source().end();
        span.end = match read_on(grammar, pattern, span.clone(), limit) {
            Reach::To(end) => end,
            Reach::IntoCharacter(end) => return Peeked::plain(Symbol::new(JUNK, span.start, end)),
            Reach::Beyond => {
                return Peeked { is_unfinished: true, ..Peeked::plain(Symbol::new(JUNK, span.start, limit)) };
            }
        };
    }

    let has_effect = entry.is_hooked || is_cut_short || entry.change != Default::default();
    let id =
        if has_effect { entry.symbol.unwrap_or_default() } else { grammar.vocabulary().name_when_skipped(pattern) };
    Peeked {
        token: Symbol::new(id, span.start, span.end),
        is_skip: entry.symbol.is_none(),
        pattern: has_effect.then_some(pattern),
        is_cut_short,
        is_unfinished: false,
        next: span.end,
    }
}
