//! Reductions, a frame at a time. No frame knows what is below it, which is what lets its exits be shared.

use super::backward::Suffix;
use super::exits::{Exit, keep_best};
use super::input::{Input, Pending};
use super::lists::List;
use super::{Search, Task};
use alloc::vec::Vec;
use bistack_formats::ids::{RuleId, StateId, SymbolId};
use bistack_formats::table::{HeadSymbol, Origin, Reduction};

/// A reduction that has not yet reached the start of its handle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unwinding {
    rule: RuleId,
    /// Seen from the frame at hand.
    origin: Origin,
    /// For a context rule, how far the handle has been read backwards.
    place: Suffix,
    /// The popped symbols that the head may need, from left to right.
    kept: List,
}

impl Unwinding {
    pub fn new(rule: RuleId, origin: Origin) -> Self {
        Unwinding { rule, origin, place: Suffix::default(), kept: List::EMPTY }
    }
}

impl Search<'_> {
    /// Pops `symbol`, which `state` shifted along `edge`, for each exit from `base` on.
    pub(super) fn descend(&mut self, state: StateId, symbol: SymbolId, edge: usize, base: usize) {
        keep_best(&mut self.exits, base);
        let table = &self.tables.table;
        let above = base..self.exits.len();

        for index in above.clone() {
            let exit = self.exits[index];
            let Some(unwinding) = exit.unwinding else {
                self.exits.push(exit);
                continue;
            };

            let mut pop = |origin| self.pop(state, symbol, Unwinding { origin, ..unwinding }, exit.input);
            match unwinding.origin {
                Origin::Back(frames) => pop(Origin::Back(frames - 1)),
                Origin::Slot(slot) => {
                    let mut slots = table.lists.list(table.edge(edge).slots);
                    let sources = table.lists.list(slots.nth(slots.len() - 1 - slot).unwrap_or(0));
                    // Of several, the parser takes the oldest, which only the stack can tell.
                    let is_sure = sources.len() == 1;
                    sources.map(Origin::from_code).for_each(pop);
                    self.is_exact &= is_sure;
                }
            }
        }
        self.exits.drain(above);
    }

    /// Sees to what the rule does with `symbol`: it is handed back, kept for the head, or dropped.
    fn pop(&mut self, state: StateId, symbol: SymbolId, mut unwinding: Unwinding, mut input: Input) {
        let table = &self.tables.table;
        let handed_back = Pending { symbol, is_forced: false }.code();

        match table.rule(unwinding.rule) {
            Reduction::Plain(_) => {}
            Reduction::Context { right, .. } if unwinding.place.node < right => {
                unwinding.place.node += 1;
                input.pending = self.lists.push(handed_back, input.pending);
            }
            // The left context is the last `left` symbols to be popped.
            Reduction::Context { left, .. } => {
                let popped = core::iter::once(symbol.index()).chain(self.lists.items(unwinding.kept));
                let window: Vec<_> = popped.take(left).collect();
                unwinding.kept = self.lists.prepend(&window, List::EMPTY);
            }
            Reduction::Rewrite(_) => unwinding.kept = self.lists.push(symbol.index(), unwinding.kept),
            Reduction::ShapedContext { shape, .. } => {
                for place in unwinding.place.before(table.shape(shape), symbol) {
                    let mut unwinding = Unwinding { place, ..unwinding };
                    let mut input = input;
                    // Read backwards, the handle is the right context, the body and the left context.
                    match place.marks {
                        0 => input.pending = self.lists.push(handed_back, input.pending),
                        1 => {}
                        _ => unwinding.kept = self.lists.push(symbol.index(), unwinding.kept),
                    }
                    self.arrive(state, unwinding, input);
                }
                return;
            }
        }
        self.arrive(state, unwinding, input);
    }

    /// Puts the head on the input if the handle begins at `state`. Otherwise that state has an exit.
    pub(super) fn arrive(&mut self, state: StateId, unwinding: Unwinding, mut input: Input) {
        if unwinding.origin != Origin::Back(0) {
            self.exits.push(Exit { unwinding: Some(unwinding), input });
            return;
        }

        let table = &self.tables.table;
        let kept: Vec<_> = self.lists.items(unwinding.kept).map(SymbolId::new).collect();
        match table.rule(unwinding.rule) {
            Reduction::ShapedContext { shape, .. } if !unwinding.place.is_whole(table.shape(shape)) => return,
            Reduction::Plain(head) | Reduction::Context { head, .. } | Reduction::ShapedContext { head, .. } => {
                let head = Pending { symbol: head, is_forced: kept.is_empty() };
                input.pending = self.lists.push(head.code(), input.pending);
                for &symbol in kept.iter().rev() {
                    input.pending = self.lists.push(Pending { symbol, is_forced: true }.code(), input.pending);
                }
            }
            Reduction::Rewrite(head) => {
                let resolve = |code| HeadSymbol::resolve(code, kept.len()).map_or_else(|new| new, |from| kept[from]);
                let pending = |code| Pending { symbol: resolve(code), is_forced: false }.code();
                let head: Vec<_> = table.lists.list(head).map(pending).collect();
                input.pending = self.lists.prepend(&head, input.pending);
            }
        }
        self.tasks.push(Task::Run(state, input));
    }
}
