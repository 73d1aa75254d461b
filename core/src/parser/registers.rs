//! The pieces of the parser's step, for direct code, in which the top state is a place in the code.
//!
//! Direct code works on the driver's own stack, so it can leave any state to the table, and take over again later.
//!
//! It does not give a rule's symbol its kind and its end unless something reads them. The symbol is then still its first
//! token, which has the right start and is not empty. A span needs no more than that of all but its last solid symbol,
//! and that one is given its end in time: when an empty symbol is pushed on it, and when direct code stops.

use super::{Driver, EdgeLists, Frame, Frames, Known, Setup, Stack, Symbols, Top, View};
use crate::symbol::{Handle, Symbol};
use alloc::vec::Vec;
use bistack_formats::ids::{StateId, SymbolId};
use bistack_formats::table::{Action, Origin, Shortcut, Table};
use core::marker::PhantomData;
use core::ops::Range;

/// The top of a driver's stack. Where all steps are inlined nothing takes its address, so it lives in registers.
#[derive(Debug)]
pub struct Registers<'r, S> {
    frames: &'r mut Stack,
    /// Where the driver keeps its top, and its input stack.
    left_top: &'r mut Top,
    input: &'r mut Vec<Symbol>,
    max_depth: usize,
    height: usize,
    state: StateId,
    symbol: SymbolId,
    origin: u32,
    depth: u32,
    /// The frame below the handle of the reduction at hand.
    base: usize,
    /// Where the last token that was shifted ends.
    end: usize,
    setup: PhantomData<S>,
}

impl<'r, S: Setup> Registers<'r, S> {
    /// Takes over from `driver`.
    #[inline(always)]
    pub fn new(driver: &'r mut Driver) -> Self {
        let Top { frame: Frame { state, symbol, origin, depth }, height } = driver.top;
        let end = driver.end();
        let Driver { frames, top: left_top, input, max_depth, .. } = driver;
        Registers {
            frames,
            left_top,
            input,
            max_depth: *max_depth,
            height,
            state,
            symbol,
            origin,
            depth,
            base: height,
            end,
            setup: PhantomData,
        }
    }

    #[inline(always)]
    fn top(&self, known: Known) -> Top {
        let frame = Frame {
            state: if let Some(state) = known.state { StateId::new(state) } else { self.state },
            symbol: if let Some(symbol) = known.symbol { SymbolId::new(symbol) } else { self.symbol },
            origin: if known.has_slot { self.origin } else { 0 },
            depth: if known.nests && S::COUNTS_DEPTH { self.depth } else { 0 },
        };
        Top { frame, height: self.height }
    }

    /// The state in which the driver was taken over.
    #[inline(always)]
    pub fn first_state(&self) -> usize {
        self.state.index()
    }

    /// Sets the state of the top frame, for steps that several states share.
    #[inline(always)]
    pub fn enter(&mut self, state: usize) {
        self.state = StateId::new(state);
    }

    /// Notes that the top frame opens no rule, for the same steps.
    #[inline(always)]
    pub fn clear_depth(&mut self) {
        self.depth = 0;
    }

    /// The state of the frame below the top.
    #[inline(always)]
    pub fn state_below(&self) -> usize {
        self.frames.frame(self.height - 1).state.index()
    }

    /// The stack, to read.
    #[inline(always)]
    pub fn view(&self, known: Known) -> View<'_> {
        View { table: S::TABLE, stack: self.frames, top: self.top(known) }
    }

    /// The stack and its top, for a call that must not be lent the registers.
    #[inline(always)]
    pub fn lend(&mut self, known: Known) -> (&mut Stack, Top) {
        let top = self.top(known);
        (self.frames, top)
    }

    /// Notes that a token is read here.
    #[inline(always)]
    pub fn mark(&mut self, known: Known) {
        let top = self.top(known);
        self.frames.mark(top);
    }

    #[inline(always)]
    fn store(&mut self, known: Known) -> bool {
        let top = self.top(known);
        if let Some(frame) = self.frames.frames.get_mut(top.height) {
            *frame = top.frame;
            return true;
        }
        self.leave(known);
        store_in_new_room(self.frames, self.left_top, S::COUNTS_DEPTH)
    }

    /// Whether the top can be stored without making room.
    #[inline(always)]
    pub fn has_room(&self) -> bool {
        self.height < self.frames.frames.len()
    }

    /// Makes that room. False if the stack is full.
    #[inline(always)]
    pub fn grow(&mut self) -> bool {
        self.frames.grow_to(self.height)
    }

    /// Stores the top, and puts `token` on it. False if the stack is full.
    #[inline(always)]
    pub fn push(&mut self, known: Known, token: Symbol) -> bool {
        let top = self.top(known);
        // Only errors, and the walks that need symbols too, look at any other frame.
        let is_read_again = known.has_gotos || known.nests && S::COUNTS_DEPTH || S::SYMBOLS != Symbols::Counted;
        if is_read_again && !self.store(known) {
            return false;
        }
        self.origin = top.frame.origin;
        self.height += 1;
        self.symbol = token.id;
        if S::SYMBOLS != Symbols::Counted {
            self.end = token.end;
            self.frames.set_symbol(self.height, token);
        }
        true
    }

    /// Fills in the top frame, whose edge has `shortcut`, after a shift or else a reduction. False if that is too deep.
    #[inline(always)]
    pub fn follow_shortcut(&mut self, shortcut: Shortcut, is_shift: bool) -> bool {
        let reads_slot =
            matches!(shortcut.slot(), Origin::Slot(_)) || matches!(shortcut.parent(), Some(Origin::Slot(_)));
        let source = self.source(is_shift || !reads_slot);
        if !S::COUNTS_DEPTH {
            self.origin = self.frames.locate(S::TABLE, source, shortcut.slot()) as u32;
            return true;
        }
        (self.origin, self.depth) = self.frames.follow_shortcut(source, shortcut);
        self.depth as usize <= self.max_depth
    }

    /// The same for an edge that has no shortcut. If it `is_marked`, it can still go back to the mark.
    #[inline(always)]
    pub fn follow_lists(&mut self, lists: EdgeLists, is_shift: bool, is_marked: bool) -> bool {
        let source = self.source(is_shift);
        if is_marked && lists.slots.len() > 1 {
            self.frames.preserve(self.height, S::TABLE);
        }
        self.origin = self.frames.fill_slots(S::TABLE, source, lists.slots.iter().map(|codes| codes.iter().copied()));
        self.depth = match lists.parents {
            Some(parents) if S::COUNTS_DEPTH => self.frames.depth_inside(S::TABLE, source, parents.iter().copied()),
            _ => 0,
        };
        self.depth as usize <= self.max_depth
    }

    /// The frame below the top, as far as an edge reads it. After a shift, its slot `is_at_hand`.
    #[inline(always)]
    fn source(&self, is_at_hand: bool) -> Top {
        let height = self.height - 1;
        let origin = if is_at_hand { self.origin } else { self.frames.frame(height).origin };
        Top { frame: Frame { origin, ..Frame::default() }, height }
    }

    /// Folds the repetition that the top frame is in.
    #[inline(always)]
    pub fn fold(&mut self, known: Known) {
        let top = self.top(known);
        let second = top.frame.origin as usize + 2;
        if S::SYMBOLS == Symbols::Counted {
            self.height = top.height.min(second);
        } else if !S::IS_GAPLESS {
            self.give_top_its_end();
            self.height = self.frames.fold(S::TABLE, top);
        } else if top.height > second {
            let folded = &mut self.frames.symbols[second];
            (folded.id, folded.made_up, folded.end) = (top.frame.symbol, true, self.end);
            self.height = second;
        }
    }

    /// As [`Registers::push`], for a run of characters. A run of skips has no text on the stack, as one skip has none.
    #[inline(always)]
    pub fn push_run(&mut self, known: Known, mut run: Symbol) -> bool {
        if S::SYMBOLS != Symbols::Counted && S::TABLE.is_skip(run.id) {
            run = run.emptied_after(self.frames.symbols[self.height]);
        }
        self.push(known, run)
    }

    /// Makes `run` part of the top symbol, unless it is a run of skips.
    #[inline(always)]
    pub fn widen_top(&mut self, run: Symbol) {
        if S::SYMBOLS == Symbols::Counted || S::TABLE.is_skip(run.id) {
            return;
        }
        let top = &mut self.frames.symbols[self.height];
        if !S::IS_GAPLESS && !top.is_solid() {
            top.start = run.start;
        }
        (top.end, self.end) = (run.end, run.end);
    }

    /// Begins a reduction whose handle is not empty and begins at `origin`.
    #[inline(always)]
    pub fn select(&mut self, known: Known, origin: Origin) {
        self.base = self.frames.locate(S::TABLE, self.top(known), origin);
    }

    /// Begins a reduction of nothing. False if the stack is full. If it `is_marked`, it can still go back to the mark.
    #[inline(always)]
    pub fn select_nothing(&mut self, known: Known, is_marked: bool) -> bool {
        self.give_top_its_end();
        self.base = self.height;
        if is_marked {
            self.frames.preserve(self.height, S::TABLE);
        }
        self.store(known)
    }

    /// How many symbols the handle has.
    #[inline(always)]
    pub fn length(&self) -> usize {
        self.height - self.base
    }

    /// The bytes that the handle covers.
    #[inline(always)]
    pub fn span(&self) -> Range<usize> {
        if S::IS_GAPLESS {
            let start = if self.base < self.height { self.frames.symbols[self.base + 1].start } else { self.end };
            return start..self.end;
        }
        let first = &self.frames.symbols[self.base + 1];
        if S::SYMBOLS != Symbols::Exact && self.base < self.height && first.is_solid() {
            return first.start..self.end;
        }
        let span = self.frames.span(S::TABLE, self.base, self.height);
        if S::SYMBOLS == Symbols::Exact { span } else { span.start..self.end }
    }

    /// The handle.
    #[inline(always)]
    pub fn handle(&self) -> Handle<'_> {
        let Range { start, end } = self.span();
        Handle::plain(self.frames.symbols(self.base + 1..self.height + 1), start, end)
    }

    /// Puts `head` in place of the handle. Unless `is_read`, its symbol stays that of its first token.
    #[inline(always)]
    pub fn replace(&mut self, head: SymbolId, is_read: bool) {
        if is_read && S::SYMBOLS != Symbols::Counted {
            let Range { start, end } = self.span();
            let mut symbol = Symbol::new(head, start, end);
            if S::TABLE.is_skip(head) {
                symbol = symbol.emptied_after(self.frames.symbols[self.base]);
            }
            self.frames.set_symbol(self.base + 1, symbol);
        }
        self.height = self.base + 1;
        self.symbol = head;
    }

    /// Makes the first symbol of a handle into that of its `head`. False, with nothing done, if the handle is empty at
    /// either end, so that its span has to be searched for.
    #[inline(always)]
    pub fn widen_first_symbol(&mut self, head: SymbolId) -> bool {
        let symbols = &mut self.frames.symbols;
        let end = match S::SYMBOLS {
            Symbols::Counted => return true,
            Symbols::Spanned => self.end,
            Symbols::Exact if S::IS_GAPLESS => self.end,
            Symbols::Exact if symbols[self.height].is_solid() && !S::TABLE.is_skip(head) => symbols[self.height].end,
            Symbols::Exact => return false,
        };
        let first = &mut symbols[self.base + 1];
        if self.base == self.height || !S::IS_GAPLESS && !first.is_solid() {
            return false;
        }
        (first.id, first.made_up, first.end) = (head, false, end);
        true
    }

    #[inline(always)]
    fn give_top_its_end(&mut self) {
        if S::SYMBOLS == Symbols::Spanned {
            self.frames.symbols[self.height].end = self.end;
        }
    }

    /// Tells the driver that the top state is `known`.
    #[inline(always)]
    pub fn leave(&mut self, known: Known) {
        let Top { frame: Frame { state, symbol, origin, depth }, height } = self.top(known);
        put(self.left_top, (state, symbol), (origin, depth), height);
    }

    /// Follows the edge on `head`, whose frame is the top, and tells the driver where that leads. False if that is too deep.
    #[inline(always)]
    pub fn leave_after(&mut self, head: SymbolId, may_fold: bool) -> bool {
        self.give_top_its_end();
        let top = go_to(self.frames, S::TABLE, self.height - 1, head, may_fold);
        *self.left_top = top;
        self.height = top.height;
        top.frame.depth as usize <= self.max_depth
    }

    /// Notes that the state which has been left is the one to go back to.
    #[inline(always)]
    pub fn mark_left(&mut self) {
        self.frames.mark(*self.left_top);
    }

    /// The top symbol, with its end. Direct code stops with this.
    #[inline(always)]
    pub fn finish(&mut self) -> Symbol {
        if S::SYMBOLS == Symbols::Counted && self.height >= self.frames.frames.len() {
            self.frames.grow_to(self.height);
        }
        self.give_top_its_end();
        self.frames.symbols.get(self.height).copied().unwrap_or(self.frames.symbols[0])
    }

    /// Puts `token` on the input, where a right context leaves it.
    pub fn hand_back(self, token: Symbol) {
        self.input.push(token);
    }
}

/// Being cold, this keeps the work of stopping out of the code that goes on. A whole frame would be put in memory first.
#[cold]
#[inline(never)]
fn put(place: &mut Top, (state, symbol): (StateId, SymbolId), (origin, depth): (u32, u32), height: usize) {
    *place = Top { frame: Frame { state, symbol, origin, depth }, height };
}

/// False if the stack is full, or would outgrow the room that stands in for a limit on depth.
#[cold]
#[inline(never)]
fn store_in_new_room(frames: &mut Stack, top: &Top, counts_depth: bool) -> bool {
    (counts_depth || (top.height + 1).next_power_of_two() <= frames.free_room) && frames.store(*top)
}

#[inline(never)]
fn go_to(frames: &mut Stack, table: &Table, below: usize, head: SymbolId, may_fold: bool) -> Top {
    let source = frames.stored(below);
    let Action::Shift(edge) = table.action(source.frame.state, head) else { unreachable!("a head was predicted") };
    let mut top = frames.follow(table, source, edge, head);
    if may_fold && table.shortcut(edge).folds() {
        top.height = frames.fold(table, top);
    }
    top
}
