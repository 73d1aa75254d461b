//! The sink of a recovery. It runs the grammar's code on the repaired input, and outlasts the failure of that code.
//!
//! As a rule no action runs after one has failed. But an error alternative can take the failed text off the stack, and
//! guards depend on the actions after it. For such a grammar the sink knows which symbols have a value, and leaves out
//! only the actions that would need one which is missing.

use super::pending::GrammarCode;
use super::tokens::Tokens;
use crate::engine::choice::Observer;
use crate::error::Failure;
use crate::grammar::{Host, Language, Tables};
use crate::parser::Sink;
use crate::scanner::{ParserQuery, PeekFrom, Peeked, Scanner};
use crate::symbol::{Handle, Replacement, Symbol, cover};
use alloc::vec::Vec;
use bistack_formats::ids::{PatternId, RuleId, StateId, SymbolId};
use bistack_formats::table::Table;
use core::ops::Range;

/// Code has failed, and the parser has stopped so that an error alternative or a repair can be tried.
#[derive(Clone, Copy, Debug)]
pub struct Interrupted {
    /// How many symbols on top of the stack the code was run for.
    pub symbols: usize,
}

/// What is known of the token that the parser is being fed.
#[derive(Clone, Copy, Default)]
pub struct Feeding {
    /// Whether a repair has given it its kind, so that no guard is asked about it.
    pub is_classified: bool,
    /// Whether a failure may stop the parser.
    pub may_interrupt: bool,
    /// Whether a fork has read it. The parser then holds it until it is shifted, also if it is stopped.
    pub is_from_fork: bool,
    pub is_shifted: bool,
}

pub struct Acting<'i, 'r, L: Language, T, O, const ACTS: bool> {
    pub host: Host<'i, 'r, L>,
    pub values: L::Values<'i>,
    pub observer: O,
    pub tokens: T,
    pub feeding: Feeding,
    pub failures: Vec<Failure<L::Error>>,
    /// False once no action is to run any more.
    pub is_acting: bool,
    /// For each symbol of the stack, and of the input stack, whether it has its value. Only kept if `TRACKS_VALUES`.
    has_value: Vec<bool>,
    input_has_value: Vec<bool>,
    /// The tokens that are not yet shifted and whose hooks have failed.
    pub failed_tokens: Vec<Range<usize>>,
    /// The pattern whose hook has failed last, and where the mode began that it was in.
    last_hook_failure: Option<(Option<PatternId>, usize)>,
    /// Whether the action of the next reduction has failed already.
    pub skips_next_action: bool,
}

type Acted = Result<(), Interrupted>;

impl<'i, 'r, L: Language, T: Tokens<'i, L>, O: Observer, const ACTS: bool> Acting<'i, 'r, L, T, O, ACTS> {
    const TRACKS_VALUES: bool = ACTS && (L::NEEDS.error_alternatives || L::NEEDS.guards);

    pub fn new(host: Host<'i, 'r, L>, tokens: T, observer: O) -> Self {
        Acting {
            host,
            values: Default::default(),
            observer,
            tokens,
            feeding: Feeding::default(),
            failures: Vec::new(),
            is_acting: ACTS,
            has_value: Vec::new(),
            input_has_value: Vec::new(),
            failed_tokens: Vec::new(),
            last_hook_failure: None,
            skips_next_action: false,
        }
    }

    /// Whether every symbol on the stack has its value.
    pub fn has_all_values(&self) -> bool {
        ACTS && self.is_acting && !self.has_value.contains(&false)
    }

    /// Notes that a failure stays, as no error alternative takes it.
    pub fn keep_failure(&mut self) {
        self.is_acting &= L::NEEDS.guards;
    }

    /// The code for the top `symbols` of the stack has failed.
    fn fail(&mut self, symbols: usize) -> Acted {
        // No repair is made in text that a fork has read, so there it takes an error alternative to make a stop worth it.
        let is_of_use = Self::TRACKS_VALUES && (L::NEEDS.error_alternatives || !self.feeding.is_from_fork);
        if is_of_use && self.feeding.may_interrupt && self.input_has_value.is_empty() {
            return Err(Interrupted { symbols });
        }
        self.keep_failure();
        Ok(())
    }

    /// Runs the action of `rule`, and tells whether the head has a value.
    fn act(&mut self, rule: RuleId, handle: Handle) -> Result<bool, Interrupted> {
        let body = self.has_value.len().saturating_sub(handle.body.len());
        if Self::TRACKS_VALUES {
            let on_stack = &self.has_value[body - handle.left.len()..];
            let on_input = &self.input_has_value[self.input_has_value.len() - handle.right.len()..];
            if core::mem::take(&mut self.skips_next_action) || on_stack.contains(&false) || on_input.contains(&false) {
                let valued = handle.body.iter().zip(&self.has_value[body..]).filter(|(_, has_value)| **has_value);
                valued.rev().for_each(|(symbol, _)| L::discard(&mut self.values, symbol.id));
                return Ok(false);
            }
        }

        let Err(error) = L::reduce(&mut self.values, &mut self.host, rule, handle) else { return Ok(true) };
        self.failures.push(error.within(handle.start..handle.end));
        self.has_value[body..].fill(false);
        self.fail(handle.body.len()).map(|()| false)
    }

    /// Moves the value of `symbol` to the input stack, or from it.
    fn transfer(&mut self, symbol: Symbol, to_input: bool) {
        let (from, to) = match to_input {
            true => (&mut self.has_value, &mut self.input_has_value),
            false => (&mut self.input_has_value, &mut self.has_value),
        };
        let has_value = from.pop();
        to.extend(has_value);
        if ACTS && self.is_acting && has_value != Some(false) {
            L::transfer(&mut self.values, symbol.id, to_input);
        }
    }
}

impl<'i, L: Language, T: Tokens<'i, L>, O: Observer, const ACTS: bool> Sink for Acting<'i, '_, L, T, O, ACTS> {
    type Failure = Interrupted;

    const FOLDS: bool = O::FOLDS && !Self::TRACKS_VALUES;
    const SEES_ALL: bool = O::SEES_ALL || Self::TRACKS_VALUES;
    // A trial has taken each token, but a guard may since have given it another kind.
    const CONFIRMS: bool = ACTS && L::NEEDS.guards;
    const RESUMES: bool = true;
    const TABLE: Option<&'static Table<'static>> = Tables::table_of(L::TABLES);

    fn classify(&mut self, token: Symbol) -> SymbolId {
        if self.feeding.is_classified { token.id } else { L::classify(&self.host, token) }
    }

    fn shift(&mut self, token: Symbol) -> Acted {
        let Ok(()) = self.observer.shift(token);
        self.feeding.is_shifted = true;
        if !ACTS || !self.is_acting {
            return Ok(());
        }

        let mut has_value = self.failed_tokens.first() != Some(&token.span());
        if !has_value {
            self.failed_tokens.remove(0);
        } else if let Err(error) = self.tokens.shift(&mut self.values, &mut self.host, token) {
            self.failures.push(Failure { error, span: token.span() });
            has_value = false;
        }
        if Self::TRACKS_VALUES {
            self.has_value.push(has_value);
        }
        if has_value { Ok(()) } else { self.fail(1) }
    }

    fn reduce(&mut self, rule: RuleId, head: SymbolId, handle: Handle) -> Acted {
        if ACTS && self.is_acting {
            let has_value = self.act(rule, handle)?;
            if Self::TRACKS_VALUES {
                self.has_value.truncate(self.has_value.len() - handle.body.len());
                self.has_value.push(has_value);
            }
        }
        let Ok(()) = self.observer.reduce(rule, head, handle);
        Ok(())
    }

    fn hand_back(&mut self, symbol: Symbol) {
        self.observer.hand_back(symbol);
        self.transfer(symbol, true);
    }

    fn shift_again(&mut self, symbol: Symbol) {
        self.observer.shift_again(symbol);
        self.transfer(symbol, false);
    }

    fn rewrite(&mut self, rule: RuleId, body: &[Symbol], head: &[Replacement]) -> Acted {
        let Ok(()) = self.observer.rewrite(rule, body, head);
        if ACTS && self.is_acting {
            let span = cover(body, body.first().map_or(0, |first| first.start));
            self.feeding.may_interrupt = false;
            self.is_acting = self.act(rule, Handle::plain(body, span.start, span.end))?;
            if Self::TRACKS_VALUES {
                self.has_value.truncate(self.has_value.len() - body.len());
                self.input_has_value.extend(head.iter().map(|_| true));
            }
        }
        Ok(())
    }

    fn open_fork(&mut self, _state: StateId, _next: Symbol) {
        self.feeding.is_from_fork = true;
    }

    fn discard(&mut self, symbol: Symbol) {
        self.observer.discard(symbol);
        if ACTS && self.is_acting && self.has_value.pop() == Some(true) {
            L::discard(&mut self.values, symbol.id);
        }
    }
}

impl<'i, L: Language, T: Tokens<'i, L>, O: Observer, const ACTS: bool> GrammarCode for Acting<'i, '_, L, T, O, ACTS> {
    fn peek_match(&mut self, scanner: &mut Scanner, from: PeekFrom) -> Peeked {
        self.tokens.peek_match(scanner, &self.host, from)
    }

    fn kind_of(&self, token: Symbol) -> SymbolId {
        L::classify(&self.host, token)
    }

    fn hook(
        &mut self,
        scanner: &mut Scanner,
        pattern: Option<PatternId>,
        span: Range<usize>,
        parser: Option<&dyn ParserQuery>,
    ) -> (Vec<Symbol>, bool) {
        // Nobody has typed a token that a repair puts in, so nobody is told if its hook objects to it.
        let is_made_up = pattern.is_some() && span.is_empty();
        let hooked = scanner.hook_alone(&mut self.host, pattern, span, parser);
        let failure = if is_made_up { None } else { hooked.failure };
        let has_failed = failure.is_some();

        // A hook that fails again inside one mode, as at each line of a string that is never closed, has nothing new to say.
        let place = scanner.mode_openers.last().map(|&[start, _]| (pattern, start));
        if has_failed && (place.is_none() || place != self.last_hook_failure) {
            self.last_hook_failure = place;
            self.failures.extend(failure);
        }
        (hooked.tokens, has_failed)
    }
}
