//! The reductions of the driver.

use super::{Driver, Frames, Halt, Handle, Replacement, Semantics, Symbol, cover};
use crate::ground::ids::{RuleId, SymbolId};
use crate::ground::table::{Action, HeadSymbol, Reduction};
use core::ops::Range;

type Step<S> = Result<(), Halt<<S as Semantics>::Failure>>;

impl Driver<'_> {
    #[inline(always)]
    pub(super) fn reduce<S: Semantics>(&mut self, reduction: usize, semantics: &mut S) -> Step<S> {
        let (rule, origin) = self.table::<S>().reduction(reduction);
        if !self.budget.spend(self.symbols.len() + self.input.len()) {
            return Err(Halt::OutOfSteps(rule));
        }
        let origin = self.stack.locate(origin);
        let length = self.stack.top() - origin;
        match self.table::<S>().rule(rule) {
            Reduction::Plain(head) => {
                let Range { start, end } = self.span::<S>(origin, self.symbols.len());
                let handle = Handle::plain(&self.symbols[origin + 1..], start, end);
                semantics.reduce(rule, head, handle).map_err(Halt::Failed)?;
                self.pop_to(origin);
                self.go_to::<S>(Symbol::new(head, start, end))
            }
            Reduction::Context { head, left, right } => {
                self.reduce_in_context(rule, head, origin, left..length - right, semantics)
            }
            Reduction::ShapedContext { head, shape } => {
                let handle = &self.symbols[origin + 1..];
                self.table.shapes().trace(shape, length, &|index| handle[index].id, &mut self.path);
                self.reduce_in_context(rule, head, origin, self.path.cuts[0]..self.path.cuts[1], semantics)
            }
            Reduction::Rewrite(head) => self.rewrite(rule, head, origin, semantics),
        }
    }

    /// The span of the symbols above `origin` and below `end`.
    #[inline(always)]
    pub(super) fn span<S: Semantics>(&self, origin: usize, end: usize) -> Range<usize> {
        let (symbols, before) = (&self.symbols[origin + 1..end], self.symbols[origin].end);
        match symbols {
            [first, .., last] | [first @ last]
                if first.start < first.end && last.start < last.end && self.table::<S>().rewrites == 0 =>
            {
                first.start..last.end
            }
            _ => cover(symbols, before),
        }
    }

    #[inline(always)]
    fn pop_to(&mut self, origin: usize) {
        self.stack.pop_to(origin);
        self.symbols.truncate(origin + 1);
    }

    #[inline(always)]
    fn go_to<S: Semantics>(&mut self, head: Symbol) -> Step<S> {
        match self.table::<S>().action(self.stack.state(), head.id) {
            Action::Shift(edge) => self.push::<S>(edge, head),
            _ => Err(Halt::Unexpected(head)),
        }
    }

    /// `body` is the place of `ω` in the handle.
    fn reduce_in_context<S: Semantics>(
        &mut self,
        rule: RuleId,
        head: SymbolId,
        origin: usize,
        body: Range<usize>,
        semantics: &mut S,
    ) -> Step<S> {
        let Range { start, end } = self.span::<S>(origin + body.start, origin + 1 + body.end);
        let all = &self.symbols[origin + 1..];
        let handle = Handle { left: &all[..body.start], body: &all[body.clone()], right: &all[body.end..], start, end };
        for &symbol in handle.right.iter().rev() {
            semantics.hand_back(symbol);
            self.input.push(symbol);
        }
        semantics.reduce(rule, head, handle).map_err(Halt::Failed)?;
        self.pop_to(origin + body.start);
        let head = Symbol::new(head, start, end);
        if body.start == 0 {
            self.go_to::<S>(head)?;
        } else {
            semantics.hand_back(head);
            self.input.push(head);
        }
        Ok(())
    }

    fn rewrite<S: Semantics>(&mut self, rule: RuleId, head: usize, origin: usize, semantics: &mut S) -> Step<S> {
        let Range { start, end } = self.span::<S>(origin, self.symbols.len());
        let body = &self.symbols[origin + 1..];
        self.head.clear();
        self.head.extend(self.table.lists.list(head).map(|code| match HeadSymbol::resolve(code, body.len()) {
            Ok(from) => Replacement { symbol: body[from], from: Some(from) },
            Err(id) => Replacement { symbol: Symbol { id, made_up: true, start, end }, from: None },
        }));
        semantics.rewrite(rule, body, &self.head).map_err(Halt::Failed)?;
        self.input.extend(self.head.iter().rev().map(|replacement| replacement.symbol));
        self.pop_to(origin);
        Ok(())
    }
}
