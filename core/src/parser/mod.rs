//! The two-stack automaton of Šturc's Figures 2 and 3.
//!
//! The caller feeds tokens one at a time. The driver knows nothing of text, scanners or names.

pub mod direct;
mod limits;
mod probe;
mod reduce;
mod semantics;
mod stack;
pub mod values;

pub use limits::{Budget, Limits};
pub use probe::{Outcome, Probe};
pub use semantics::{Handle, Recognise, Replacement, Semantics, Symbol, cover};
pub use stack::{Frame, Frames, Stack};

use crate::ground::ids::{RuleId, StateId, SymbolId};
use crate::ground::table::{Action, Origin, ShapePath, Table};
use alloc::vec::Vec;

/// How far a parse has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// Nothing more can be done without another token. Never the answer to `EOI`.
    Hungry,
    /// The input is a sentence.
    Accepted,
}

/// Why a parse stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt<F> {
    /// The token being fed cannot come here, even if what showed that was a symbol which a reduction handed back.
    Unexpected(Symbol),
    /// This symbol opens more rules than the limit allows.
    TooDeep(Symbol),
    /// The budget ran out at a reduction by this rule.
    OutOfSteps(RuleId),
    /// The semantics failed.
    Failed(F),
}

/// A parse in progress.
#[derive(Clone, Debug)]
pub struct Driver<'t> {
    table: &'t Table<'t>,
    stack: Stack,
    /// The symbol of each frame. The bottom one is an empty placeholder where the parse began.
    symbols: Vec<Symbol>,
    /// The second stack: symbols that reductions handed back, the next one last. Its code compiles away if the
    /// table is a constant that has no context or rewriting rules.
    input: Vec<Symbol>,
    max_depth: usize,
    budget: Budget,
    path: ShapePath,
    head: Vec<Replacement>,
}

impl<'t> Driver<'t> {
    /// A parse from state `start`, at byte `position`.
    pub fn new(table: &'t Table<'t>, start: StateId, position: usize, limits: Limits) -> Self {
        let mut symbols = Vec::with_capacity(32);
        symbols.push(Symbol::new(SymbolId::EOI, position, position));
        Driver {
            table,
            stack: Stack::new(start),
            symbols,
            input: Vec::new(),
            max_depth: limits.depth,
            budget: Budget::of(table, limits),
            path: ShapePath::default(),
            head: Vec::new(),
        }
    }

    /// The stack of states.
    pub fn stack(&self) -> &Stack {
        &self.stack
    }

    /// The symbol of each frame of the stack.
    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    /// The symbols on the input stack, the next one last.
    pub fn handed_back(&self) -> &[Symbol] {
        &self.input
    }

    /// The most rules that may be open at once.
    pub fn max_depth(&self) -> usize {
        self.max_depth
    }

    /// Where the symbol on top ends.
    pub fn end(&self) -> usize {
        self.symbols.last().map_or(0, |top| top.end)
    }

    /// Takes the top frame off, which is not the bottom one, and returns its symbol.
    pub fn pop(&mut self) -> Symbol {
        self.stack.pop_to(self.stack.top() - 1);
        self.stack.checkpoint();
        self.symbols.remove(self.symbols.len() - 1)
    }

    /// The step budget.
    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// A trial parse that goes on from here.
    pub fn probe(&self) -> Probe<'_> {
        Probe::new(self.table, &self.stack)
    }

    /// After [`Halt::Unexpected`], a trial parse from where the offending token was fed. This takes the
    /// states back and not the values, so the driver must not be fed again.
    pub fn probe_before_error(&mut self) -> Probe<'_> {
        self.stack.rewind();
        self.probe()
    }

    /// Takes `token`, and then every step that needs no further token.
    #[inline]
    pub fn feed<S: Semantics>(&mut self, token: Symbol, semantics: &mut S) -> Result<Progress, Halt<S::Failure>> {
        self.step(Some(token), semantics)
    }

    /// Takes every step that needs no token. A parse begins with this, so that a scanner sees the state it reads for.
    #[inline]
    pub fn settle<S: Semantics>(&mut self, semantics: &mut S) -> Result<Progress, Halt<S::Failure>> {
        self.step(None, semantics)
    }

    /// [`Driver::feed`] with a token, [`Driver::settle`] without.
    #[inline]
    pub fn step<S: Semantics>(
        &mut self,
        token: Option<Symbol>,
        semantics: &mut S,
    ) -> Result<Progress, Halt<S::Failure>> {
        match (self.run(token, semantics), token) {
            (Err(Halt::Unexpected(symbol)), Some(token)) if !self.is_token(symbol, token) => {
                Err(Halt::Unexpected(token))
            }
            (progress, _) => progress,
        }
    }

    /// Whether `symbol` is `token`, perhaps under the kind that [`Semantics::classify`] gave it.
    fn is_token(&self, symbol: Symbol, token: Symbol) -> bool {
        self.table.is_terminal(symbol.id) && Symbol { id: token.id, ..symbol } == token
    }

    #[inline(always)]
    fn table<S: Semantics>(&self) -> &'t Table<'t> {
        S::TABLE.unwrap_or(self.table)
    }

    fn run<S: Semantics>(
        &mut self,
        mut token: Option<Symbol>,
        semantics: &mut S,
    ) -> Result<Progress, Halt<S::Failure>> {
        let table = self.table::<S>();
        let has_input = table.hands_back != 0;
        self.budget.earn(token.is_some().into());
        loop {
            let state = self.stack.state();
            let reduction = if let Action::Reduce(reduction) = table.default_action(state) {
                reduction
            } else {
                let next = match (self.input.last().filter(|_| has_input), token) {
                    (Some(&symbol), _) => symbol,
                    (None, Some(token)) => Symbol { id: semantics.classify(token), ..token },
                    (None, None) => {
                        self.stack.checkpoint();
                        return Ok(Progress::Hungry);
                    }
                };
                match table.action(state, next.id) {
                    Action::Reduce(reduction) => reduction,
                    Action::Shift(edge) => {
                        self.push::<S>(edge, next)?;
                        if has_input && self.input.pop().is_some() {
                            semantics.shift_again(next);
                        } else {
                            // The end of the input is still there after a right context has read it.
                            token = token.filter(|_| next.id == SymbolId::EOI);
                            semantics.shift(next).map_err(Halt::Failed)?;
                        }
                        continue;
                    }
                    Action::Accept => return Ok(Progress::Accepted),
                    Action::Error => return Err(Halt::Unexpected(next)),
                }
            };
            self.reduce(reduction, semantics)?;
        }
    }

    #[inline(always)]
    fn push<S: Semantics>(&mut self, edge: usize, symbol: Symbol) -> Result<(), Halt<S::Failure>> {
        let table = self.table::<S>();
        let edge = table.edge(edge);
        if edge.nests && self.stack.nest(table, edge) > self.max_depth || self.stack.is_full() {
            return Err(Halt::TooDeep(symbol));
        }
        self.stack.follow(table, edge, symbol.id);
        self.symbols.push(symbol);
        if S::FOLDS && edge.folds {
            self.fold::<S>();
        }
        Ok(())
    }

    /// Replaces all that the only open rule has matched by one frame. The top state has exactly one slot.
    fn fold<S: Semantics>(&mut self) {
        let (origin, top) = (self.stack.locate(Origin::Slot(0)), self.stack.frame(self.stack.top()));
        let span = self.span::<S>(origin, self.symbols.len());
        self.stack.pop_to(origin);
        self.stack.push_slot(origin as u32);
        self.stack.push_frame(Frame { slots_end: self.stack.frame(origin).slots_end + 1, ..top });
        self.symbols.truncate(origin + 1);
        self.symbols.push(Symbol { id: top.symbol, made_up: true, start: span.start, end: span.end });
    }
}
