//! The NFA method. Each thread carries the length of its match, so starts need no second pass and no history.

use super::{Engine, Output};
use crate::lexicon::Lexicon;
use alloc::vec::Vec;
use bistack_formats::lexicon::NfaNode;

/// The engine over a [`Lexicon`] that is an NFA of bytes.
#[derive(Debug)]
pub struct Threads(pub &'static Lexicon<'static>);

#[derive(Clone, Debug, Default)]
pub struct State {
    /// The reading nodes that matches have reached, each with the length of the longest, the longer ones first.
    threads: Vec<(u32, usize)>,
    before: Vec<(u32, usize)>,
    /// The reading nodes at which matches begin.
    starts: Vec<u32>,
    outputs: Vec<Output>,
    /// For each node, the last step at which it was entered.
    entered: Vec<u64>,
    steps: u64,
    pending: Vec<usize>,
}

impl Threads {
    fn enter(&self, state: &mut State, node: usize, length: usize) {
        state.pending.push(node);
        while let Some(node) = state.pending.pop() {
            if core::mem::replace(&mut state.entered[node], state.steps) != state.steps {
                match self.0.table.node(node as u32) {
                    NfaNode::Fork { ways } => state.pending.extend(self.0.table.lists.list(ways)),
                    NfaNode::End(pattern) => state.outputs.push((pattern.index(), length)),
                    NfaNode::Read { .. } => state.threads.push((node as u32, length)),
                }
            }
        }
    }
}

impl Engine for Threads {
    type State = State;

    fn start(&self) -> State {
        let mut state =
            State { entered: alloc::vec![0; self.0.table.moves.len() / NfaNode::CELLS], steps: 1, ..State::default() };
        self.0
            .table
            .lists
            .list(self.0.table.starts.get(0))
            .skip(1)
            .step_by(2)
            .for_each(|node| self.enter(&mut state, node, 0));
        state.starts = state.threads.drain(..).map(|thread| thread.0).collect();
        state
    }

    fn step(&self, state: &mut State, byte: u8) -> bool {
        state.before.clear();
        core::mem::swap(&mut state.before, &mut state.threads);
        state.before.extend(state.starts.iter().map(|&node| (node, 0)));
        state.outputs.clear();
        state.steps += 1;
        for index in 0..state.before.len() {
            let (node, length) = state.before[index];
            if let NfaNode::Read { set, next, .. } = self.0.table.node(node)
                && self.0.table.lists.list(set).ranges_contain(byte.into())
            {
                self.enter(state, next, length + 1);
            }
        }
        state.outputs.sort_unstable();
        !state.outputs.is_empty()
    }

    fn is_idle(&self, state: &State) -> bool {
        state.threads.is_empty()
    }

    fn output(&self, state: &State, cursor: &mut usize) -> Option<Output> {
        state.outputs.get(*cursor).copied().inspect(|_| *cursor += 1)
    }
}
