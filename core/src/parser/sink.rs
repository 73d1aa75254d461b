//! What the parser tells whoever builds values, trees or traces, and what it asks of them.

use super::fork::Closing;
use super::{Driver, Halt, Lookahead, View};
use crate::symbol::{Handle, Replacement, Symbol};
use bistack_formats::ids::{RuleId, StateId, SymbolId};
use bistack_formats::table::Table;
use core::ops::Range;

/// Keeps whatever belongs to the symbols on the two stacks. The defaults keep nothing, and supply no token.
pub trait Sink {
    /// What stops a parse from this side.
    type Failure;

    /// Whether the parser may fold the symbols of a repetition that no action reads into one.
    const FOLDS: bool = true;

    /// Whether [`Sink::reduce`] is also called for the reductions that have no code.
    const SEES_ALL: bool = true;

    /// Whether direct code may shift a run of characters as one symbol.
    const TAKES_RUNS: bool = !Self::SEES_ALL;

    /// Whether it runs actions whose effects can be seen, so that a token must be confirmed before they run.
    const CONFIRMS: bool = false;

    /// Whether a failure can be that of an action, for which a token that cannot come is then to blame instead.
    const HAS_ACTIONS: bool = true;

    /// Whether the parse may go on after it has failed. A trial must then have taken each token before it is fed.
    const RESUMES: bool = false;

    /// Whether [`Sink::close_fork`] is called.
    const EXPLAINS_FORKS: bool = false;

    /// Whether a parse that halts is replayed to explain that, so that this one need keep nothing for an error.
    const IS_REPLAYED: bool = false;

    /// Whether it is for a parse that repairs nothing, so that no text is missing between the symbols on the stack.
    const IS_STRICT: bool = false;

    /// Whether anything reads the symbols on the stack. If not, only their number is right.
    const READS_SYMBOLS: bool = true;

    /// The parser's table, where it is a constant, so that the compiler can fold its layout into the loop.
    const TABLE: Option<&'static Table<'static>> = None;

    /// The kind and the span of the next token, if it is easily had. Otherwise [`Sink::next_token`] is asked, whose answer
    /// is too large for registers.
    #[inline(always)]
    fn token_at_once(&mut self) -> Option<(SymbolId, Range<usize>)> {
        None
    }

    /// The next token, or `None` if the parser is to wait until it is fed one.
    #[inline(always)]
    fn next_token(&mut self, _parser: Option<View>) -> Result<Option<Symbol>, Self::Failure> {
        Ok(None)
    }

    /// Whether direct code can take over in `state`, where the parser is about to ask for a token.
    #[inline(always)]
    fn has_direct_code(&self, _state: StateId) -> bool {
        false
    }

    /// Runs that code until it comes to something that it leaves to the table.
    fn run_direct_code(&mut self, _driver: &mut Driver, _ahead: &mut Lookahead) -> Result<(), Halt<Self::Failure>> {
        Ok(())
    }

    /// The kind that `token` has now. Asked when it is scanned, and after each reduction with code while it waits.
    #[inline(always)]
    fn classify(&mut self, token: Symbol) -> SymbolId {
        token.id
    }

    /// `state` is about to shift the token at hand.
    #[inline(always)]
    fn before_shift(&mut self, _state: StateId) -> Result<(), Self::Failure> {
        Ok(())
    }

    /// `token` goes on the stack for the first time.
    #[inline(always)]
    fn shift(&mut self, _token: Symbol) -> Result<(), Self::Failure> {
        Ok(())
    }

    /// `state` has looped on each character of `run`, which goes on the stack as one symbol.
    #[inline(always)]
    fn shift_run(&mut self, _state: StateId, _run: Symbol) {}

    /// `head` replaces the body of `handle` on top of the stack.
    #[inline(always)]
    fn reduce(&mut self, _rule: RuleId, _head: SymbolId, _handle: Handle) -> Result<(), Self::Failure> {
        Ok(())
    }

    /// The same for a body of `length` symbols, where direct code keeps none since the sink reads none.
    #[inline(always)]
    fn reduce_unread(&mut self, _rule: RuleId, _length: usize) {}

    /// `symbol` moves from the top of the stack to the input.
    #[inline(always)]
    fn hand_back(&mut self, _symbol: Symbol) {}

    /// `symbol`, which a reduction put on the input, moves to the stack.
    #[inline(always)]
    fn shift_again(&mut self, _symbol: Symbol) {}

    /// `body` leaves the stack and `head` goes on the input, its first symbol on top.
    #[inline(always)]
    fn rewrite(&mut self, _rule: RuleId, _body: &[Symbol], _head: &[Replacement]) -> Result<(), Self::Failure> {
        Ok(())
    }

    /// A fork opens, as `state` has several actions on `next`.
    #[inline(always)]
    fn open_fork(&mut self, _state: StateId, _next: Symbol) {}

    /// That fork closes, and the steps of the reading that has won come next.
    #[inline(always)]
    fn close_fork(&mut self, _closing: &Closing) {}

    /// `symbol` is taken off the top of the stack, for an error alternative.
    fn discard(&mut self, _symbol: Symbol) {}
}

/// The sink of a recogniser.
#[derive(Clone, Copy, Debug, Default)]
pub struct Recognise;

impl Sink for Recognise {
    type Failure = core::convert::Infallible;

    const SEES_ALL: bool = false;
}
