//! The frames of the real stack that a prediction has looked at, and the threads that they stand for.
//!
//! It begins with the top frame alone. Whenever a thread needs its caller, one more frame is added, and all is read again from
//! there. Where only one rule is under way, the next frame is the one at which that began, so a long list costs no more.

use super::advance::{Advance, Cell, Input, Stop};
use super::prune::pruned;
use super::scopes::base_threads;
use super::threads::{Thread, Threads};
use crate::parser::fork::View;
use alloc::vec::Vec;
use bistack_formats::ids::{RuleId, StateId, SymbolId};
use bistack_formats::table::{Action, Origin, Outline};

/// How many frames a context may have. Beyond those, callers are guessed.
const MAX_FRAMES: usize = 24;
/// How many threads may be left after a token, and how many scopes may be open around one.
const MAX_THREADS: usize = 400;
const MAX_DEPTH: usize = 300;

/// The state and the symbol of each frame, from the top down.
#[derive(Clone, Debug, Default)]
pub struct Context(Vec<(StateId, SymbolId)>);

/// The way from a frame to the next one of a context, and what the threads read in between.
fn descent(outline: Outline, (state, symbol): (StateId, SymbolId)) -> (Origin, Input) {
    let mut items = outline.items(state);
    if let (Some((Some(origin), dots)), None) = (items.next(), items.next())
        && let Some(dot) = outline.dots(dots).next()
    {
        return (origin, Input::Item { head: outline.rule(dot.rule).head, dots });
    }
    (Origin::Back(1), Input::Frame(symbol))
}

impl Context {
    /// This one, with one more frame below.
    pub fn deeper(&self, state: StateId, symbol: SymbolId) -> Context {
        Context([&self.0[..], &[(state, symbol)]].concat())
    }

    /// Where the next frame is, seen from the lowest so far.
    pub fn next_frame(&self, outline: Outline) -> Origin {
        descent(outline, self.0[self.0.len() - 1]).0
    }

    fn is_full(&self) -> bool {
        self.0.len() >= MAX_FRAMES
    }

    /// The threads after these frames, and then `tokens`. Here and below, the steps are added to `work`.
    pub fn threads(
        &self,
        view: &View,
        outline: Outline,
        tokens: &mut dyn Iterator<Item = SymbolId>,
        work: &mut usize,
    ) -> Result<Threads, Stop> {
        let (&(lowest, _), upper) = self.0.split_last().ok_or(Stop::GivesUp)?;
        let mut threads =
            base_threads(outline, lowest).map_err(|stop| if self.is_full() { Stop::GivesUp } else { stop })?;
        let cell = Cell::default();
        let mut advance = Advance::new(outline, &cell, false);
        for &frame in upper.iter().rev() {
            let after = advance.run(&threads, descent(outline, frame).1);
            *work += advance.spent;
            threads = after?;
        }
        for token in tokens {
            threads = self.after(view, outline, &threads, token, work)?;
        }
        Ok(threads)
    }

    /// The threads that `before` lead to after `token`, without those that cannot win.
    pub fn after(
        &self,
        view: &View,
        outline: Outline,
        before: &Threads,
        token: SymbolId,
        work: &mut usize,
    ) -> Result<Threads, Stop> {
        let is_first = before.list.first().is_some_and(|thread| thread.action.is_none());
        let cell = if is_first { forked_cell(view, self.0[0].0, token)? } else { Cell::default() };
        let mut advance = Advance::new(outline, &cell, self.is_full());
        let threads = advance.run(before, Input::Token(token));
        *work += advance.spent;
        let threads = threads?;
        let is_too_deep = |thread: &Thread| threads.outwards(thread.scope).nth(MAX_DEPTH).is_some();
        if threads.list.len() > MAX_THREADS || threads.list.iter().any(is_too_deep) {
            return Err(Stop::GivesUp);
        }
        Ok(pruned(outline, threads, work))
    }
}

/// Gives up if a rule alone does not tell which action reduces by it, or the stack does not tell where that rule began.
fn forked_cell(view: &View, state: StateId, token: SymbolId) -> Result<Cell, Stop> {
    let mut cell = Cell::default();
    if view.table.action(state, token) != Action::Fork {
        return Err(Stop::GivesUp);
    }
    let actions = || view.forks.actions(state, token);
    if actions().any(|action| view.forks.rank(state, token, action) > 0) {
        if actions().count() > 2 {
            return Err(Stop::GivesUp);
        }
        cell.first_choice = actions().find(|&action| view.forks.rank(state, token, action) == 0);
    }

    for action in actions() {
        let Action::Reduce(reduction) = action else {
            cell.shift = Some(action);
            continue;
        };
        let reduce = view.table.reduction(reduction);
        let is_uncertain = matches!(reduce.origin, Origin::Slot(slot) if view.forks.is_uncertain(state, slot));
        for rule in view.forks.alternatives(reduce.rule).map(RuleId::new) {
            if is_uncertain || cell.reductions.iter().any(|known| known.0 == rule) {
                return Err(Stop::GivesUp);
            }
            cell.reductions.push((rule, action));
        }
    }
    Ok(cell)
}
