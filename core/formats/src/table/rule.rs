//! What a reduction does to the two stacks.

use super::{Action, Origin, Table};
use crate::ids::{RuleId, SymbolId};
use alloc::vec::Vec;

/// A reduction as one state makes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Reduce {
    /// Its rule.
    pub rule: RuleId,
    /// Where its handle begins.
    pub origin: Origin,
    /// The head, if the rule is plain.
    pub head: SymbolId,
    /// What the grammar's own code does then.
    pub code: Code,
}

/// How much a reduction matters to the grammar's own code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Code {
    /// It leaves all values as they are.
    None,
    /// It makes a value or runs an action.
    Some,
    /// It runs an action whose effect a guard or the caller can see. A merged state may reduce on a token that the
    /// canonical table would refuse, so the parser first makes sure that the token can be shifted.
    Observable,
}

impl Reduce {
    const CELLS: usize = 3;

    /// Appends this reduction to a table's `reductions`.
    pub fn write(self, reductions: &mut Vec<usize>) -> Action {
        reductions.extend([self.rule.index(), self.origin.code(), self.head.index() << 2 | self.code as usize]);
        Action::Reduce(reductions.len() / Self::CELLS - 1)
    }
}

/// The effect of a rule on its handle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    /// `A <- ω`: the handle is popped and `A` is shifted.
    Plain(SymbolId),
    /// `α A β <- α ω β` with contexts of fixed lengths.
    Context {
        /// `A`.
        head: SymbolId,
        /// The length of `α`.
        left: usize,
        /// The length of `β`.
        right: usize,
    },
    /// `α A β <- α ω β` where the lengths vary.
    ShapedContext {
        /// `A`.
        head: SymbolId,
        /// The shape of the whole handle, with a mark on each side of `ω`.
        shape: usize,
    },
    /// Any other head: the handle is popped and this list of [`HeadSymbol`] codes goes on the input.
    Rewrite(usize),
}

/// One symbol of the head of a rewriting rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeadSymbol {
    /// A symbol that the body does not supply.
    New(SymbolId),
    /// The symbol of the handle with this many before it, with its value and span.
    FromStart(usize),
    /// The symbol of the handle with this many after it.
    FromEnd(usize),
}

impl HeadSymbol {
    /// The cell that stands for this symbol.
    pub const fn code(self) -> usize {
        match self {
            HeadSymbol::New(symbol) => symbol.index() * 3,
            HeadSymbol::FromStart(before) => before * 3 + 1,
            HeadSymbol::FromEnd(after) => after * 3 + 2,
        }
    }

    /// The inverse of [`HeadSymbol::code`], with places counted from the start of a handle of `length` symbols.
    pub const fn resolve(code: usize, length: usize) -> Result<usize, SymbolId> {
        match code % 3 {
            0 => Err(SymbolId::new(code / 3)),
            1 => Ok(code / 3),
            _ => Ok(length - 1 - code / 3),
        }
    }
}

impl Reduction {
    const CELLS: usize = 3;

    /// Appends this rule to a table's `rules`.
    pub fn write(self, rules: &mut Vec<usize>) {
        rules.extend(match self {
            Reduction::Plain(head) => [head.index() << 2, 0, 0],
            Reduction::Context { head, left, right } => [head.index() << 2 | 1, left, right],
            Reduction::ShapedContext { head, shape } => [head.index() << 2 | 2, shape, 0],
            Reduction::Rewrite(list) => [3, list, 0],
        });
    }
}

impl Table<'_> {
    /// The reduction of an [`Action::Reduce`].
    #[inline(always)]
    pub const fn reduction(&self, reduction: usize) -> Reduce {
        let at = reduction * Reduce::CELLS;
        let last = self.reductions.get(at + 2);
        Reduce {
            rule: RuleId::new(self.reductions.get(at)),
            origin: Origin::from_code(self.reductions.get(at + 1)),
            head: SymbolId::new(last >> 2),
            code: match last & 3 {
                0 => Code::None,
                1 => Code::Some,
                _ => Code::Observable,
            },
        }
    }

    /// The effect of `rule`.
    #[inline(always)]
    pub const fn rule(&self, rule: RuleId) -> Reduction {
        let at = rule.index() * Reduction::CELLS;
        let first = self.rules.get(at);
        let head = SymbolId::new(first >> 2);
        match first & 3 {
            0 => Reduction::Plain(head),
            1 => Reduction::Context { head, left: self.rules.get(at + 1), right: self.rules.get(at + 2) },
            2 => Reduction::ShapedContext { head, shape: self.rules.get(at + 1) },
            _ => Reduction::Rewrite(self.rules.get(at + 1)),
        }
    }
}
