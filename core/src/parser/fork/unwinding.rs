//! Where a long chain of reductions down the real stack ends.
//!
//! In `a .. b .. f(x)`, the `(` may begin a new statement. That reading ends each `..` that is open, and dies a few tokens later.
//! The next fork would end them all again. So the end of the chain is remembered for each frame that it passes.

use super::graph::View;
use super::index::{Index, Key};
use crate::symbol::Symbol;
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;

/// A stack that is the real one up to the frame `base`, and then one frame along `edge`.
#[derive(Clone, Copy, Debug)]
pub struct Stop {
    pub base: usize,
    pub edge: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Unwindings {
    /// For a stop and the next token, the index in `ends`.
    known: Index,
    /// The symbol of the stop's real frame, by which that frame is known again, and the last stop of its chain.
    ends: Vec<(Symbol, Stop)>,
    /// The stops of the chain at hand.
    passed: Vec<Stop>,
}

fn key(stop: Stop, token: SymbolId) -> Key {
    [stop.base as u32, stop.edge as u32, token.index() as u32, 0]
}

impl Unwindings {
    /// Notes that the chain at hand has come to `stop` before `token`. Returns a later stop of it, if one is known.
    pub fn pass(&mut self, view: &View, stop: Stop, token: SymbolId) -> Option<Stop> {
        view.base.pass_over();
        self.passed.push(stop);
        let (symbol, end) = self.ends[self.known.get(key(stop, token))?];
        if symbol != view.base.symbol(stop.base) {
            return None;
        }
        self.passed.push(end);
        Some(end)
    }

    /// Notes that the chain at hand goes no further.
    pub fn finish(&mut self, view: &View, token: SymbolId) {
        let Some(end) = self.passed.pop() else { return };
        while let Some(stop) = self.passed.pop() {
            // A frame over no text may be made twice, on different stacks.
            let symbol = view.base.symbol(stop.base);
            if symbol.start == symbol.end {
                continue;
            }
            match self.known.get_or_insert(key(stop, token), self.ends.len()) {
                Some(known) => self.ends[known] = (symbol, end),
                None => self.ends.push((symbol, end)),
            }
        }
    }
}
