//! The parser's step on a real stack.

use super::fork::Resolver;
use super::step::Stepped;
use super::{Frame, Frames, Halt, Lookahead, Machine, Outcome, Probe, Progress, Sink, Stack, Top};
use crate::limits::{Budget, Limits};
use crate::scanner::ParserQuery;
use crate::symbol::Symbol;
use alloc::boxed::Box;
use bistack_formats::ids::{StateId, SymbolId};
use bistack_formats::table::Table;

/// A parse in progress.
pub type Driver<'t> = Machine<'t, Stack>;

/// A real stack, to read.
#[derive(Clone, Copy, Debug)]
pub struct View<'v> {
    /// The table that made it.
    pub table: &'v Table<'v>,
    /// What lies below the top.
    pub stack: &'v Stack,
    /// The top.
    pub top: Top,
}

impl View<'_> {
    /// The frame at `index`, which may be the top.
    #[inline]
    pub fn frame(&self, index: usize) -> Frame {
        if index == self.top.height { self.top.frame } else { self.stack.frame(index) }
    }

    /// The symbol of the frame at `index`.
    pub fn symbol(&self, index: usize) -> Symbol {
        self.stack.symbols[index]
    }

    /// Whether `token` would be shifted or accepted, after any reductions that it causes.
    #[inline(never)]
    pub fn will_shift(self, token: SymbolId) -> bool {
        self.foresee(token).unwrap_or_else(|| Probe::new(self).will_shift(token))
    }
}

impl ParserQuery for View<'_> {
    fn state(&self) -> Option<StateId> {
        (!self.stack.has_open_fork).then_some(self.top.frame.state)
    }

    fn takes(&self, token: SymbolId) -> bool {
        // After a right context is shifted, the rule that it settles may still turn out to be of no use.
        if self.table.hands_back == 0 {
            self.will_shift(token)
        } else {
            Probe::new(*self).feed(token) != Outcome::Rejected
        }
    }
}

impl<'t> Driver<'t> {
    /// A parse from state `start`, at byte `position`.
    // Inlined, so that the resolver is linked only where a constant table forks.
    #[inline(always)]
    pub fn new(table: &'t Table<'t>, start: StateId, position: usize, limits: Limits) -> Self {
        let mut driver = Driver::without_resolver(table, start, position, limits);
        if table.forks != 0 {
            driver.frames.forking = Some(Box::new(Resolver::new(limits)));
        }
        driver
    }

    fn without_resolver(table: &'t Table<'t>, start: StateId, position: usize, limits: Limits) -> Self {
        let bottom = Top { frame: Frame { state: start, ..Frame::default() }, height: 0 };
        Machine::on(table, Stack::new(bottom, position), bottom, limits.depth, Budget::of(table, limits))
    }

    /// The stack of states.
    #[inline]
    pub fn view(&self) -> View<'_> {
        View { table: self.table, stack: &self.frames, top: self.top }
    }

    /// The symbol of each frame of the stack.
    pub fn symbols(&self) -> &[Symbol] {
        self.frames.symbols(0..self.top.height + 1)
    }

    /// The symbols on the input stack, the next one last.
    pub fn handed_back(&self) -> &[Symbol] {
        &self.input
    }

    /// The tokens that a fork has read, and that are not yet on the stack.
    pub fn queued(&self) -> impl ExactSizeIterator<Item = Symbol> {
        self.queued.iter().copied()
    }

    /// The most rules that may be open at once.
    pub fn max_depth(&self) -> usize {
        self.max_depth
    }

    /// Stops checking depth. Direct code that does not count it halts where the stack would outgrow `room` frames, and
    /// can be resumed. No depth exceeds the room.
    pub fn limit_room_instead(&mut self, room: usize) {
        self.max_depth = usize::MAX;
        self.frames.free_room = room;
    }

    /// Whether the stack has outgrown that room all the same, by the steps of the table.
    pub fn has_outgrown_room(&self) -> bool {
        self.frames.frames.len() > self.frames.free_room
    }

    /// Where the last symbol ends that it has taken.
    pub fn end(&self) -> usize {
        self.queued.back().unwrap_or(&self.frames.symbols[self.top.height]).end
    }

    /// Takes the top frame off, which is not the bottom one, and returns its symbol.
    pub fn pop(&mut self) -> Symbol {
        let symbol = self.frames.symbols[self.top.height];
        self.top = self.frames.stored(self.top.height - 1);
        self.frames.mark(self.top);
        symbol
    }

    /// The step budget.
    #[inline(always)]
    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// A trial parse that goes on from here.
    pub fn probe(&self) -> Probe<'_> {
        Probe::new(self.view())
    }

    /// After [`Halt::Unexpected`], a trial parse from where the offending token was read. This takes the
    /// states back and not the values, so the driver must not be fed again.
    pub fn probe_before_error(&mut self) -> Probe<'_> {
        if !self.has_open_fork() {
            self.top = self.frames.rewind(self.table);
        }
        self.probe()
    }

    /// Takes `token`, and then goes on as [`Driver::settle`] does.
    #[inline]
    pub fn feed<S: Sink>(&mut self, token: Symbol, sink: &mut S) -> Stepped<Progress, S> {
        self.step(Some(token), sink)
    }

    /// Takes every step for which the sink has a token, or that needs none.
    #[inline]
    pub fn settle<S: Sink>(&mut self, sink: &mut S) -> Stepped<Progress, S> {
        self.step(None, sink)
    }

    /// [`Driver::feed`] with a token, [`Driver::settle`] without.
    pub fn step<S: Sink>(&mut self, token: Option<Symbol>, sink: &mut S) -> Stepped<Progress, S> {
        if self.table_for::<S>().forks != 0 {
            return self.step_through_forks(token, sink);
        }
        self.step_up_to_fork(token, &mut { Lookahead::NONE }, sink)
    }

    /// Leaves the last token in `left`.
    #[inline]
    pub(super) fn step_up_to_fork<S: Sink>(
        &mut self,
        token: Option<Symbol>,
        left: &mut Lookahead,
        sink: &mut S,
    ) -> Stepped<Progress, S> {
        let mut top = self.top;
        let mut ahead = Lookahead::NONE;
        let result = self.run(token, &mut top, &mut ahead, sink);
        self.top = top;
        *left = ahead;
        if !self.keeps_marks::<S>() {
            // Any place on the way of the token at hand tells whether it can come.
            self.frames.mark(top);
        }
        match result {
            Err(Halt::Failed(_))
                if S::HAS_ACTIONS
                    && !S::RESUMES
                    && ahead.is_at_hand
                    && !ahead.is_confirmed
                    && self.was_misled(ahead.token.id) =>
            {
                Err(Halt::Unexpected(ahead.token))
            }
            result => result,
        }
    }

    /// Whether the reductions since the mark were made on a `token` that cannot come. The canonical table would not have
    /// made them, so the failure of an action among them is not what is wrong with the input.
    #[cold]
    fn was_misled(&mut self, token: SymbolId) -> bool {
        !self.probe_before_error().will_shift(token)
    }
}
