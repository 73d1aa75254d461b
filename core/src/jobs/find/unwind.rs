//! Reductions, a frame at a time. No frame knows what is below it, which is what lets its exits be shared.

use super::lists::List;
use super::{Input, Next, Search, Task};
use crate::ground::ids::{RuleId, StateId, SymbolId};
use crate::ground::table::{HeadSymbol, Origin, Reduction, ShapePlace, Table};
use alloc::vec::Vec;

/// A symbol on the input stack.
#[derive(Clone, Copy)]
pub struct Pending {
    pub symbol: SymbolId,
    /// Whether it is shifted whatever else the state could do: a left context that was popped, or the head of a goto.
    pub is_forced: bool,
}

impl Pending {
    fn code(symbol: usize, is_forced: bool) -> usize {
        symbol << 1 | usize::from(is_forced)
    }

    pub fn from_code(code: usize) -> Self {
        Pending { symbol: SymbolId::new(code >> 1), is_forced: code & 1 == 1 }
    }
}

/// A reduction that has not yet reached the start of its handle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unwinding {
    rule: RuleId,
    /// Seen from the frame at hand.
    origin: Origin,
    /// For a context rule, how far the handle has been read backwards.
    place: ShapePlace,
    /// The popped symbols that the head may need, from left to right.
    kept: List,
}

/// How a state comes to be popped: by a reduction, or else by acceptance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Exit {
    pub unwinding: Option<Unwinding>,
    pub input: Input,
}

impl Unwinding {
    pub fn new(table: &Table, rule: RuleId, origin: Origin) -> Self {
        let place = match table.rule(rule) {
            Reduction::ShapedContext { shape, .. } => table.shapes().end(shape),
            _ => ShapePlace::default(),
        };
        Unwinding { rule, origin, place, kept: List::EMPTY }
    }
}

impl Exit {
    pub fn accepted_end(&self) -> Option<usize> {
        if let (None, Next::Last(_, end)) = (self.unwinding, self.input.next) { Some(end) } else { None }
    }

    /// All but where the phrase ends, which has no bearing on what happens next.
    fn without_end(mut self) -> Self {
        if let Next::Last(_, end) = &mut self.input.next {
            *end = 0;
        }
        self
    }
}

/// Of the exits from `base` on that differ only in where the phrase ends, keeps the one that ends last.
pub fn keep_best(exits: &mut Vec<Exit>, base: usize) {
    exits[base..].sort_unstable();
    let mut kept = base;
    for index in base..exits.len() {
        if exits.get(index + 1).is_none_or(|next| next.without_end() != exits[index].without_end()) {
            exits[kept] = exits[index];
            kept += 1;
        }
    }
    exits.truncate(kept);
}

impl Search<'_> {
    /// Pops `symbol`, which `state` shifted along `edge`, for each exit from `base` on.
    pub(super) fn descend(&mut self, state: StateId, symbol: SymbolId, edge: usize, base: usize) {
        keep_best(&mut self.exits, base);
        let (table, above) = (&self.tables.table, self.exits.len());
        for index in base..above {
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
                    let sources = slots.nth(slots.len() - 1 - slot).unwrap_or(0);
                    table.lists.list(sources).map(Origin::from_code).for_each(pop);
                }
            }
        }
        self.exits.drain(base..above);
    }

    fn pop(&mut self, state: StateId, symbol: SymbolId, mut unwinding: Unwinding, mut input: Input) {
        let (table, handed_back) = (&self.tables.table, Pending::code(symbol.index(), false));
        match table.rule(unwinding.rule) {
            Reduction::Plain(_) => {}
            Reduction::Context { right, .. } if unwinding.place.node < right => {
                unwinding.place.node += 1;
                input.pending = self.lists.push(handed_back, input.pending);
            }
            Reduction::Context { left, .. } => {
                let window: Vec<_> =
                    [symbol.index()].into_iter().chain(self.lists.items(unwinding.kept)).take(left).collect();
                unwinding.kept = self.lists.prepend(window.into_iter(), List::EMPTY);
            }
            Reduction::Rewrite(_) => unwinding.kept = self.lists.push(symbol.index(), unwinding.kept),
            Reduction::ShapedContext { shape, .. } => {
                for place in table.shapes().before(shape, unwinding.place, symbol) {
                    let (mut unwinding, mut input) = (Unwinding { place, ..unwinding }, input);
                    match place.cuts {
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
            return self.exits.push(Exit { unwinding: Some(unwinding), input });
        }
        let (table, kept) = (&self.tables.table, self.lists.items(unwinding.kept).collect::<Vec<_>>());
        input.pending = match table.rule(unwinding.rule) {
            Reduction::ShapedContext { shape, .. } if !table.shapes().can_start(shape, unwinding.place) => return,
            Reduction::Plain(head) | Reduction::Context { head, .. } | Reduction::ShapedContext { head, .. } => {
                let rest = self.lists.push(Pending::code(head.index(), kept.is_empty()), input.pending);
                self.lists.prepend(kept.iter().map(|&symbol| Pending::code(symbol, true)), rest)
            }
            Reduction::Rewrite(head) => {
                let symbol =
                    |code| HeadSymbol::resolve(code, kept.len()).map_or_else(SymbolId::index, |from| kept[from]);
                let head: Vec<_> = table.lists.list(head).map(|code| Pending::code(symbol(code), false)).collect();
                self.lists.prepend(head.into_iter(), input.pending)
            }
        };
        self.tasks.push(Task::Run(state, input));
    }
}
