//! The parser's step: look up what the top state does, and shift or reduce.

use super::{Frames, Sink, Top, View};
use crate::limits::Budget;
use crate::symbol::{Replacement, Symbol};
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use bistack_formats::ids::{RuleId, SymbolId};
use bistack_formats::table::{Action, Code, ShapePath, Table};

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
    /// The last token cannot come here, even if what showed that was a symbol which a reduction handed back.
    Unexpected(Symbol),
    /// This symbol opens more rules than the limit allows.
    TooDeep(Symbol),
    /// The budget ran out at a reduction by this rule.
    OutOfSteps(RuleId),
    /// A rule has two readings, which the resolver knows.
    Ambiguous,
    /// The sink failed.
    Failed(F),
}

/// The last token that was read.
#[derive(Clone, Copy, Debug)]
pub struct Lookahead {
    /// The token, with the kind that the guards give it.
    pub token: Symbol,
    /// The kind that it was scanned as.
    pub scanned: SymbolId,
    /// Whether it still has to be shifted.
    pub is_at_hand: bool,
    /// Whether a trial has shown that it will be.
    pub is_confirmed: bool,
    /// Whether a fork has read it, so that it keeps the kind that it had then.
    pub is_from_fork: bool,
}

impl Lookahead {
    /// What a parser has before it reads.
    pub const NONE: Self = Lookahead {
        token: Symbol::new(SymbolId::EOI, 0, 0),
        scanned: SymbolId::EOI,
        is_at_hand: false,
        is_confirmed: false,
        is_from_fork: false,
    };

    /// A token that has just been scanned.
    #[inline(always)]
    pub const fn new(token: Symbol) -> Self {
        Lookahead { token, scanned: token.id, is_at_hand: true, is_confirmed: false, is_from_fork: false }
    }

    /// Becomes such a token. Field by field, the padding of a symbol does not have to be carried round the loop.
    #[inline(always)]
    fn take(&mut self, Symbol { id, made_up, start, end }: Symbol) {
        (self.token.id, self.token.made_up, self.token.start, self.token.end) = (id, made_up, start, end);
        (self.scanned, self.is_at_hand, self.is_confirmed, self.is_from_fork) = (id, true, false, false);
    }

    /// A token that a fork has read.
    #[inline(always)]
    pub(super) const fn queued(token: Symbol) -> Self {
        Lookahead { is_from_fork: true, ..Lookahead::new(token) }
    }

    /// Gives the token the kind that `classify` makes of it as it was scanned.
    #[inline(always)]
    pub fn classify(&mut self, classify: impl FnOnce(Symbol) -> SymbolId) {
        if self.is_from_fork {
            return;
        }
        let kind = classify(Symbol { id: self.scanned, ..self.token });
        self.is_confirmed &= kind == self.token.id;
        self.token.id = kind;
    }
}

/// A parse in progress, on the stack `F`.
#[derive(Clone, Debug)]
pub struct Machine<'t, F> {
    pub(super) table: &'t Table<'t>,
    pub(super) frames: F,
    /// While the step runs, the top is a local of its own and this is stale.
    pub(super) top: Top,
    /// The second stack: symbols that reductions handed back, the next one last. Its code compiles away if the
    /// table is a constant that has no context or rewriting rules.
    pub(super) input: Vec<Symbol>,
    /// The tokens that a fork has read, and that are not yet on the stack.
    pub(super) queued: VecDeque<Symbol>,
    /// Whether a fork's log is being followed, which says itself when to fold.
    pub(super) holds_folds: bool,
    pub(super) max_depth: usize,
    pub(super) budget: Budget,
    /// Room for the reductions of rules with long heads.
    pub(super) path: ShapePath,
    pub(super) head: Vec<Replacement>,
}

pub(super) type Stepped<T, S> = Result<T, Halt<<S as Sink>::Failure>>;

impl<'t, F: Frames> Machine<'t, F> {
    #[inline]
    pub(super) fn on(table: &'t Table<'t>, frames: F, top: Top, max_depth: usize, budget: Budget) -> Self {
        let (input, queued, path, head) = Default::default();
        Machine { table, frames, top, input, queued, holds_folds: false, max_depth, budget, path, head }
    }

    #[inline(always)]
    pub(super) fn table_for<S: Sink>(&self) -> &'t Table<'t> {
        S::TABLE.unwrap_or(self.table)
    }

    /// A replayed parse never goes back to a mark, unless a failed reduction can leave it half done.
    #[inline(always)]
    pub(super) fn keeps_marks<S: Sink>(&self) -> bool {
        !S::IS_REPLAYED || self.table_for::<S>().hands_back != 0
    }

    /// Steps for as long as there are tokens: first `given`, and then those of the sink.
    ///
    /// At a forked cell it is hungry with the next symbol still there.
    #[inline(always)]
    pub(super) fn run<S: Sink>(
        &mut self,
        mut given: Option<Symbol>,
        top: &mut Top,
        ahead: &mut Lookahead,
        sink: &mut S,
    ) -> Stepped<Progress, S> {
        let table = self.table_for::<S>();
        // Direct code has just left this state to the table, and would only do so again.
        let mut is_left_by_direct_code = false;
        // Only an entry's state has direct code before it reduces. Later, there may be no state to take over in for long.
        let has_read_nothing = top.height == 0 && !ahead.is_at_hand && self.input.is_empty() && self.queued.is_empty();
        if has_read_nothing && sink.has_direct_code(top.frame.state) {
            self.run_direct_code(top, ahead, sink)?;
            is_left_by_direct_code = !ahead.is_at_hand;
        }
        loop {
            let state = top.frame.state;
            let action = if let Some(reduction) = table.default_reduction(state) {
                Action::Reduce(reduction)
            } else {
                let handed_back = if table.hands_back != 0 { self.input.last().copied() } else { None };
                if table.forks != 0 && handed_back.is_none() && !ahead.is_at_hand {
                    self.take_queued(*top, ahead);
                }
                if handed_back.is_none() && !ahead.is_at_hand {
                    if !is_left_by_direct_code && sink.has_direct_code(state) {
                        self.run_direct_code(top, ahead, sink)?;
                        is_left_by_direct_code = !ahead.is_at_hand;
                        continue;
                    }
                    is_left_by_direct_code = false;
                    if !self.read(&mut given, *top, ahead, sink)? {
                        return Ok(Progress::Hungry);
                    }
                    ahead.classify(|token| sink.classify(token));
                }
                table.action(state, handed_back.map_or(ahead.token.id, |symbol| symbol.id))
            };
            match action {
                Action::Shift(edge) => self.shift(edge, top, ahead, sink)?,
                Action::Reduce(reduction) => {
                    let reduce = table.reduction(reduction);
                    if S::CONFIRMS && reduce.code == Code::Observable {
                        self.confirm(*top, ahead)?;
                    }
                    self.reduce(reduce, top, ahead.token, sink)?;
                    if reduce.code != Code::None && ahead.is_at_hand {
                        ahead.classify(|token| sink.classify(token));
                    }
                }
                Action::Accept => return Ok(Progress::Accepted),
                Action::Fork => return Ok(Progress::Hungry),
                Action::Error => return Err(Halt::Unexpected(ahead.token)),
            }
        }
    }

    /// Takes the next token in hand. False if there is none yet.
    #[inline(always)]
    fn read<S: Sink>(
        &mut self,
        given: &mut Option<Symbol>,
        top: Top,
        ahead: &mut Lookahead,
        sink: &mut S,
    ) -> Stepped<bool, S> {
        if self.keeps_marks::<S>() {
            self.frames.mark(top);
        }
        if given.is_none()
            && let Some((id, span)) = sink.token_at_once()
        {
            ahead.take(Symbol::new(id, span.start, span.end));
        } else {
            let view = self.frames.as_real().map(|stack| View { table: self.table, stack, top });
            let next = if given.is_some() { given.take() } else { sink.next_token(view).map_err(Halt::Failed)? };
            let Some(token) = next else { return Ok(false) };
            ahead.take(token);
        }
        self.budget.earn(1);
        Ok(true)
    }

    #[inline(always)]
    fn take_queued(&mut self, top: Top, ahead: &mut Lookahead) {
        if let Some(token) = self.queued.pop_front() {
            self.frames.mark(top);
            *ahead = Lookahead::queued(token);
        }
    }

    /// Passes copies, so that `top` and `ahead` do not escape and can stay in registers.
    #[inline(always)]
    fn run_direct_code<S: Sink>(&mut self, top: &mut Top, ahead: &mut Lookahead, sink: &mut S) -> Stepped<(), S> {
        let Some(driver) = F::as_driver(self) else { return Ok(()) };
        let mut left = Lookahead::NONE;
        driver.top = *top;
        let result = sink.run_direct_code(driver, &mut left);
        (*top, *ahead) = (driver.top, left);
        result
    }

    /// Makes sure that the token at hand, if the next step depends on it, is one that will be shifted.
    #[inline(always)]
    fn confirm<E>(&self, top: Top, ahead: &mut Lookahead) -> Result<(), Halt<E>> {
        if ahead.is_at_hand && !ahead.is_confirmed && self.input.is_empty() {
            let view = self.frames.as_real().map(|stack| View { table: self.table, stack, top });
            if view.is_some_and(|view| !view.will_shift(ahead.token.id)) {
                return Err(Halt::Unexpected(ahead.token));
            }
            ahead.is_confirmed = true;
        }
        Ok(())
    }

    /// Shifts the next symbol along `edge`: one that was handed back, or else the token at hand.
    #[inline(always)]
    pub(super) fn shift<S: Sink>(
        &mut self,
        edge: usize,
        top: &mut Top,
        ahead: &mut Lookahead,
        sink: &mut S,
    ) -> Stepped<(), S> {
        let table = self.table_for::<S>();
        let mut handed_back = None;
        if table.hands_back != 0 {
            // A symbol that is handed back later may still show that this token is wrong.
            self.frames.preserve(top.height, table);
            handed_back = self.input.pop();
        }
        if handed_back.is_none() {
            sink.before_shift(top.frame.state).map_err(Halt::Failed)?;
        }

        let symbol = handed_back.unwrap_or(ahead.token);
        if !self.frames.store(*top) {
            return Err(Halt::TooDeep(symbol));
        }
        *top = self.follow::<S>(*top, edge, symbol)?;

        if handed_back.is_some() {
            sink.shift_again(symbol);
            return Ok(());
        }
        // The end of the input is still there after a rule has read it.
        ahead.is_at_hand = table.shifts_end != 0 && symbol.id == SymbolId::EOI;
        ahead.is_confirmed |= ahead.is_at_hand;
        sink.shift(symbol).map_err(|failure| {
            ahead.is_at_hand = false;
            Halt::Failed(failure)
        })
    }

    /// The top after `symbol` is pushed along `edge` on `source`, which is stored.
    #[inline(always)]
    pub(super) fn follow<S: Sink>(&mut self, source: Top, edge: usize, symbol: Symbol) -> Stepped<Top, S> {
        let table = self.table_for::<S>();
        let shortcut = table.shortcut(edge);
        let mut top = self.frames.follow(table, source, edge, symbol.id);
        if shortcut.nests() && top.frame.depth as usize > self.max_depth {
            return Err(Halt::TooDeep(symbol));
        }
        if S::READS_SYMBOLS || table.hands_back != 0 {
            self.frames.set_symbol(top.height, symbol);
        }
        if S::FOLDS && shortcut.folds() && !(table.forks != 0 && self.holds_folds) {
            top.height = self.frames.fold(table, top);
        }
        Ok(top)
    }
}
