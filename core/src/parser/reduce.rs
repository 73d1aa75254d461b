//! The reductions of the parser's step.

use super::step::Stepped;
use super::{Frames, Halt, Machine, Sink, Top};
use crate::symbol::{Handle, Replacement, Symbol};
use bistack_formats::ids::{RuleId, SymbolId};
use bistack_formats::table::{Action, Code, HeadSymbol, Reduce, Reduction, Subject};
use core::ops::Range;

impl<F: Frames> Machine<'_, F> {
    /// Makes `reduce`. If its head has nowhere to go, `token` is to blame.
    #[inline(always)]
    pub(super) fn reduce<S: Sink>(
        &mut self,
        reduce: Reduce,
        top: &mut Top,
        token: Symbol,
        sink: &mut S,
    ) -> Stepped<(), S> {
        let table = self.table_for::<S>();
        let Reduce { rule, head, .. } = reduce;
        if !self.budget.spend(top.height + 1 + self.input.len()) {
            return Err(Halt::OutOfSteps(rule));
        }
        let origin = self.frames.locate(table, *top, reduce.origin);
        if table.hands_back != 0 && !matches!(table.rule(rule), Reduction::Plain(_)) {
            *top = self.reduce_long_head(rule, origin, *top, token, sink)?;
            return Ok(());
        }

        let Range { start, end } = if S::READS_SYMBOLS { self.frames.span(table, origin, top.height) } else { 0..0 };
        if S::SEES_ALL || reduce.code != Code::None {
            let handle = Handle::plain(self.frames.symbols(origin + 1..top.height + 1), start, end);
            sink.reduce(rule, head, handle).map_err(Halt::Failed)?;
        }

        let mut head = Symbol::new(head, start, end);
        if S::READS_SYMBOLS && table.is_skip(head.id) {
            head = head.emptied_after(self.symbol(origin));
        }
        if origin == top.height {
            self.store_for_reduction(*top, head)?;
        }
        *top = self.go_to::<S>(origin, head, token)?;
        Ok(())
    }

    /// Stores `top` while the token at hand may still turn out to be wrong.
    #[inline(always)]
    fn store_for_reduction<E>(&mut self, top: Top, blamed: Symbol) -> Result<(), Halt<E>> {
        self.frames.preserve(top.height, self.table);
        if self.frames.store(top) { Ok(()) } else { Err(Halt::TooDeep(blamed)) }
    }

    /// The top after `head` is pushed on the frame at `origin`.
    #[inline(always)]
    pub(super) fn go_to<S: Sink>(&mut self, origin: usize, head: Symbol, token: Symbol) -> Stepped<Top, S> {
        let source = self.frames.stored(origin);
        match self.table_for::<S>().action(source.frame.state, head.id) {
            Action::Shift(edge) => self.follow::<S>(source, edge, head),
            _ => Err(Halt::Unexpected(token)),
        }
    }

    /// The symbol of the stored frame at `index`. On an imagined stack it has no span.
    fn symbol(&self, index: usize) -> Symbol {
        let known = self.frames.symbols(index..index + 1).first().copied();
        known.unwrap_or(Symbol::new(self.frames.frame(index).symbol, 0, 0))
    }

    /// Reduces by a context rule or a rewriting rule, whose handle lies above `origin`.
    fn reduce_long_head<S: Sink>(
        &mut self,
        rule: RuleId,
        origin: usize,
        top: Top,
        token: Symbol,
        sink: &mut S,
    ) -> Stepped<Top, S> {
        self.store_for_reduction(top, token)?;
        let length = top.height - origin;
        let (head, body) = match self.table.rule(rule) {
            Reduction::Plain(head) => (head, 0..length),
            Reduction::Context { head, left, right } => (head, left..length - right),
            Reduction::ShapedContext { head, shape } => {
                let symbol = |index| self.frames.frame(origin + 1 + index).symbol;
                self.path.trace(self.table.shape(shape), Subject::new(length, &symbol));
                (head, self.path.after_mark(0))
            }
            Reduction::Rewrite(head) => return self.rewrite(rule, head, origin..top.height, sink),
        };
        let head = self.reduce_in_context(rule, head, origin..top.height, body.clone(), sink)?;
        if body.start == 0 {
            return self.go_to::<S>(origin, head, token);
        }
        sink.hand_back(head);
        self.input.push(head);
        Ok(self.frames.stored(origin + body.start))
    }

    /// Hands the right context back and tells the sink. `frames` runs from below the handle to its last symbol, and
    /// `body` is the place of `ω` in the handle.
    fn reduce_in_context<S: Sink>(
        &mut self,
        rule: RuleId,
        head: SymbolId,
        frames: Range<usize>,
        body: Range<usize>,
        sink: &mut S,
    ) -> Stepped<Symbol, S> {
        let (before_body, last_of_body) = (frames.start + body.start, frames.start + body.end);
        for index in (last_of_body + 1..=frames.end).rev() {
            let symbol = self.symbol(index);
            sink.hand_back(symbol);
            self.input.push(symbol);
        }
        let Range { start, end } = self.frames.span(self.table, before_body, last_of_body);
        let handle = Handle {
            left: self.frames.symbols(frames.start + 1..before_body + 1),
            body: self.frames.symbols(before_body + 1..last_of_body + 1),
            right: self.frames.symbols(last_of_body + 1..frames.end + 1),
            start,
            end,
        };
        sink.reduce(rule, head, handle).map_err(Halt::Failed)?;
        Ok(Symbol::new(head, start, end))
    }

    /// Puts the list `head` on the input in place of the handle. `frames` runs from below that to its last symbol.
    fn rewrite<S: Sink>(&mut self, rule: RuleId, head: usize, frames: Range<usize>, sink: &mut S) -> Stepped<Top, S> {
        let Range { start, end } = self.frames.span(self.table, frames.start, frames.end);
        self.head.clear();
        for code in self.table.lists.list(head) {
            let replacement = match HeadSymbol::resolve(code, frames.len()) {
                Ok(from) => Replacement { symbol: self.symbol(frames.start + 1 + from), from: Some(from) },
                Err(id) => Replacement { symbol: Symbol { id, made_up: true, start, end }, from: None },
            };
            self.head.push(replacement);
        }
        let body = self.frames.symbols(frames.start + 1..frames.end + 1);
        sink.rewrite(rule, body, &self.head).map_err(Halt::Failed)?;
        self.input.extend(self.head.iter().rev().map(|replacement| replacement.symbol));
        Ok(self.frames.stored(frames.start))
    }
}
