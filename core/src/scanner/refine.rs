//! The last part of the scanner's step, in a grammar whose tokens have [variants](bistack_formats::variants): which it is.
//!
//! A lookahead with a repetition can read far, and the next token may ask again. So long walks leave their results at
//! checkpoints, and a walk that comes to one in the same state stops there. That keeps the time linear.

use super::ahead::{Ahead, Text};
use super::{Lexical, Reach, Scanner, read_on};
use crate::lexicon::{Memo, STRIDE};
use crate::symbol::Symbol;
use alloc::boxed::Box;
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;
use bistack_formats::variants::Step;

/// What the scanner keeps for this.
#[derive(Clone, Debug, Default)]
pub(crate) struct Refining {
    /// Where a skip ends that was passed before the step at hand began.
    pub skipped_to: Option<usize>,
    /// The walk that waits for more input.
    waiting: Option<Box<Walk>>,
    memo: Memo,
}

/// The automaton on its way from a token.
#[derive(Clone, Debug)]
struct Walk {
    token: Symbol,
    state: usize,
    ahead: Ahead,
    /// The states and positions that are to get its result.
    checkpoints: Vec<(usize, usize)>,
}

impl Refining {
    /// The token that has been scanned, and whose variant waits for more input.
    pub fn waiting_token(&self) -> Option<Symbol> {
        self.waiting.as_ref().map(|walk| walk.token)
    }
}

/// What the memo knows `state` as. It keeps one position in a stride, and a token can end anywhere in that.
fn memo_state(state: usize, position: usize) -> usize {
    state * STRIDE + position % STRIDE
}

/// The variant of `token` before `rest`, if a few tokens of one byte tell it. Most walks are such, and need no lexicon or memo.
#[inline(always)]
pub(crate) fn variant_nearby<G: Lexical>(grammar: &G, token: SymbolId, rest: &[u8]) -> Option<SymbolId> {
    let vocabulary = grammar.vocabulary();
    let Some(mut state) = vocabulary.state_after(token) else { return Some(token) };
    for &byte in rest.iter().take(STRIDE) {
        match vocabulary.step_ahead(state, grammar.first_bytes().token(byte)?) {
            Step::ReadOn(later) => state = later,
            Step::Stop(result) => return Some(vocabulary.variant(token, result)),
        }
    }
    None
}

impl Scanner {
    /// The variant of `token`, which the scanner has just passed, having begun at `from`. `None` if that depends on input
    /// that has not arrived. [`Scanner::resume_refining`] then has to be called, in place of the next step.
    #[inline(always)]
    pub(crate) fn refine<G: Lexical>(&mut self, grammar: &G, mut token: Symbol, from: usize) -> Option<Symbol> {
        let vocabulary = grammar.vocabulary();
        if token.start > from || self.refining.skipped_to == Some(token.start) {
            token.id = vocabulary.variant_after_skip(token.id);
        }
        match vocabulary.state_after(token.id) {
            Some(state) => self.walk_from(grammar, token, state),
            None => Some(token),
        }
    }

    /// Whether a token waits for its variant.
    #[inline(always)]
    pub(crate) fn is_refining(&self) -> bool {
        self.refining.waiting.is_some()
    }

    #[cold]
    pub(crate) fn resume_refining<G: Lexical>(&mut self, grammar: &G) -> Option<Symbol> {
        let walk = self.refining.waiting.take()?;
        self.finish_walk(grammar, *walk)
    }

    #[inline(never)]
    fn walk_from<G: Lexical>(&mut self, grammar: &G, token: Symbol, state: usize) -> Option<Symbol> {
        let (source, position) = (grammar.source().bytes(), token.end);
        if !grammar.vocabulary().needs.modes
            && let Some(id) = variant_nearby(grammar, token.id, &source.buffer[position - source.dropped..])
        {
            return Some(Symbol { id, ..token });
        }
        if token.start >= self.refining.memo.horizon {
            self.refining.memo.clear();
        }
        self.finish_walk(grammar, Walk { token, state, ahead: Ahead::at(position), checkpoints: Vec::new() })
    }

    #[inline(never)]
    fn finish_walk<G: Lexical>(&mut self, grammar: &G, mut walk: Walk) -> Option<Symbol> {
        let (vocabulary, source) = (grammar.vocabulary(), grammar.source().bytes());
        let read_on = &|pattern, span| match read_on(grammar, pattern, span, source.end()) {
            Reach::To(end) if end < source.end() => Some(Reach::To(end)),
            Reach::To(_) | Reach::Beyond if !source.complete => None,
            reach => Some(reach),
        };
        let text = Text { lexicon: grammar.lexicon(), vocabulary, source, modes: &self.modes, read_on };
        let memo = &mut self.refining.memo;

        let result = loop {
            let before = walk.ahead.position;
            let byte = source.buffer.get(before - source.dropped).filter(|_| !vocabulary.needs.modes);
            let next = if let Some(next) = byte.and_then(|&byte| grammar.first_bytes().token(byte)) {
                walk.ahead.position += 1;
                next
            } else if let Some(next) = walk.ahead.next(&text, &mut self.scratch) {
                next.id
            } else {
                self.refining.waiting = Some(Box::new(walk));
                self.awaited_walk = None;
                // A stream would take what that walk waits for as that of the next token.
                self.scratch.forget();
                return None;
            };
            match vocabulary.step_ahead(walk.state, next) {
                Step::ReadOn(later) => walk.state = later,
                Step::Stop(result) => break result,
            }

            let position = walk.ahead.position;
            if position / STRIDE > before / STRIDE && position - walk.token.end > STRIDE {
                let state = memo_state(walk.state, position);
                if let Some(result) = memo.get(state, position) {
                    break result;
                }
                walk.checkpoints.push((state, position));
            }
        };
        walk.checkpoints.into_iter().for_each(|(state, position)| memo.insert(state, position, result));
        Some(Symbol { id: vocabulary.variant(walk.token.id, result), ..walk.token })
    }
}
