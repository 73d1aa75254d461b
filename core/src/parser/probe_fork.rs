//! A trial parse inside a fork. It only recognises, and its graph stands on that of the resolver if the real parser has a fork
//! open.
//!
//! The rest of the parser reaches this and the resolver through trait objects, so a grammar with no fork links neither.

use super::fork::{Base, NodeId, Recogniser, Resolver, Steps, View};
use super::probe::{Imagined, mix};
use super::{Frames, Machine, Outcome, Top};
use crate::symbol::Symbol;
use alloc::boxed::Box;
use alloc::vec::Vec;
use bistack_formats::ids::{StateId, SymbolId};
use bistack_formats::table::{Action, Origin, Table};
use core::fmt::Debug;
use core::panic::{RefUnwindSafe, UnwindSafe};

/// A trial parse as it was when it came to a fork.
type Stopped<'s> = Machine<'s, Imagined<'s>>;

/// What a stack keeps for its forks.
pub(super) trait Forking: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn resolver(&self) -> &Resolver;
    fn resolver_mut(&mut self) -> &mut Resolver;
    /// Whether the open fork on `stack` takes `token`, if an earlier one has shown that.
    fn knows_next(&self, stack: super::View, token: SymbolId) -> Option<bool>;
    /// Whether an action of the forked cell of `stack` is seen to shift `token`. Reductions count only if it `follows` them.
    fn foresees_shift(&self, stack: super::View, token: SymbolId, follows: bool) -> bool;
    /// The readings of a trial that has come to a fork.
    fn open_trial(&self, trial: &Stopped) -> Box<dyn ForkedTrial>;
    /// The readings of the open fork, for a trial that has only just started.
    fn branch_trial(&self, trial: &Stopped) -> Box<dyn ForkedTrial>;
    fn boxed_clone(&self) -> Box<dyn Forking>;
}

/// The readings of a trial.
pub(super) trait ForkedTrial: Debug + Send + Sync {
    /// If that leaves one stack, it becomes that of `trial`.
    fn feed(&mut self, trial: &mut Stopped, token: SymbolId) -> Outcome;
    /// Whether that has happened.
    fn is_over(&self) -> bool;
    /// How many frames lie below the top of the highest stack. That does not grow when a reading dies.
    fn height(&self) -> usize;
    /// False if no reading has an action for `token`.
    fn may_take(&self, table: &Table, token: SymbolId) -> bool;
    /// How many nodes and links its graph has.
    fn size(&self) -> usize;
    /// A hash of the top `depth` states of each stack.
    fn fingerprint(&self, depth: usize) -> u64;
    fn boxed_clone(&self) -> Box<dyn ForkedTrial>;
}

impl Clone for Box<dyn Forking> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}

impl Clone for Box<dyn ForkedTrial> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}

impl Base for Stopped<'_> {
    fn top(&self) -> usize {
        self.top.height
    }

    fn state(&self, frame: usize) -> StateId {
        self.at(frame).frame.state
    }

    fn symbol(&self, frame: usize) -> Symbol {
        Symbol::new(self.at(frame).frame.symbol, 0, 0)
    }

    fn has_spans(&self) -> bool {
        false
    }

    fn slot(&self, frame: usize, slot: usize) -> usize {
        self.frames.locate(self.table, self.at(frame), Origin::Slot(slot))
    }
}

impl Stopped<'_> {
    fn at(&self, frame: usize) -> Top {
        if frame == self.top.height { self.top } else { self.frames.stored(frame) }
    }
}

#[derive(Clone, Debug)]
struct Readings {
    recogniser: Recogniser,
    stands_on_resolver: bool,
    is_over: bool,
}

impl Forking for Resolver {
    fn resolver(&self) -> &Resolver {
        self
    }

    fn resolver_mut(&mut self) -> &mut Resolver {
        self
    }

    fn knows_next(&self, stack: super::View, token: SymbolId) -> Option<bool> {
        self.recalls(&stack, token)
    }

    fn foresees_shift(&self, stack: super::View, token: SymbolId, follows: bool) -> bool {
        let forks = stack.table.forks();
        let shifts = |action| stack.foresee_from(Some(action), token, follows && !forks.has_cycles) == Some(true);
        forks.actions(stack.top.frame.state, token).any(shifts)
    }

    fn open_trial(&self, trial: &Stopped) -> Box<dyn ForkedTrial> {
        let mut readings = Readings::new(false);
        readings.recogniser.open(&readings.view(trial), &trial.input);
        readings
    }

    fn branch_trial(&self, trial: &Stopped) -> Box<dyn ForkedTrial> {
        let mut readings = Readings::new(!self.is_plain);
        let view = readings.view(trial);
        if self.is_plain {
            readings.recogniser.open(&view, &[]);
            // If the steps run out here, the first token that is fed is rejected for it.
            _ = readings.recogniser.take_all(&view, &self.plain_tokens);
        } else {
            readings.recogniser.branch_off(&view, &self.recogniser);
        }
        readings
    }

    fn boxed_clone(&self) -> Box<dyn Forking> {
        let mut copy = Box::new(self.clone());
        if self.is_open() {
            copy.memory = self.memory.with_its_memory();
        }
        copy
    }
}

impl Readings {
    fn new(stands_on_resolver: bool) -> Box<Self> {
        Box::new(Readings { recogniser: Recogniser::new(Steps::new(None)), stands_on_resolver, is_over: false })
    }

    fn view<'v>(&self, trial: &'v Stopped) -> View<'v> {
        let forking = if self.stands_on_resolver { trial.frames.real.forking.as_ref() } else { None };
        View { under: forking.map(|forking| &forking.resolver().recogniser), ..View::new(trial.table, trial) }
    }

    fn try_feed(&mut self, view: &View, token: SymbolId) -> Option<Outcome> {
        let recogniser = &mut self.recogniser;
        recogniser.steps.earn_token();
        recogniser.try_token(view, token).ok()?;
        if recogniser.level.accepting.is_some() {
            return Some(Outcome::Accepted);
        }

        let from = recogniser.graph.node(recogniser.level.shifts.first()?.node).state;
        recogniser.shift(view, Symbol::new(token, 0, 0));
        recogniser.run_level(view).ok()?;
        recogniser.mark_linear(view);
        (!recogniser.level.waiting.is_empty()).then_some(Outcome::Shifted(from))
    }

    /// A hash of `depth` states from `node` down, by the newest links, and of the node where they leave this graph.
    fn fingerprint_below(&self, mut node: NodeId, depth: usize) -> u64 {
        let graph = &self.recogniser.graph;
        let mut hash = 1;
        for _ in 0..depth.min(graph.nodes.len() + 1) {
            if node.index() < graph.first_node {
                return mix(hash, !node.index());
            }
            hash = mix(hash, graph.node(node).state.index());
            node = graph.link(graph.node(node).newest_link).below;
        }
        hash
    }

    /// If one stack is left: the highest frame that it has of the base, and the edges and symbols above that, the top first.
    fn only_stack(&self, view: &View) -> Option<(usize, Vec<(usize, SymbolId)>)> {
        let graph = &self.recogniser.graph;
        let &[mut node] = &self.recogniser.level.waiting[..] else { return None };
        if !graph.node(node).is_linear {
            return None;
        }

        let mut pushed = Vec::new();
        while !graph.is_real(node) {
            let descent = graph.first_descent(view, node);
            pushed.extend(descent.edge.map(|edge| (edge as usize, descent.symbol)));
            node = descent.below;
        }
        Some((node.index(), pushed))
    }
}

impl ForkedTrial for Readings {
    fn feed(&mut self, trial: &mut Stopped, token: SymbolId) -> Outcome {
        let view = self.view(trial);
        let outcome = self.try_feed(&view, token).unwrap_or(Outcome::Rejected);
        let Some((base, pushed)) = self.only_stack(&view) else { return outcome };

        trial.top = trial.at(base);
        for &(edge, symbol) in pushed.iter().rev() {
            trial.frames.store(trial.top);
            trial.top = trial.frames.follow(trial.table, trial.top, edge, symbol);
        }
        trial.input.clear();
        self.is_over = true;
        outcome
    }

    fn is_over(&self) -> bool {
        self.is_over
    }

    fn height(&self) -> usize {
        let height = |node: NodeId| self.recogniser.graph.node(node).height as usize;
        let waiting = self.recogniser.level.waiting.iter().copied().map(height).max();
        waiting.or_else(|| self.recogniser.newest_nodes().map(height).max()).unwrap_or(0)
    }

    fn may_take(&self, table: &Table, token: SymbolId) -> bool {
        let Recogniser { graph, level, .. } = &self.recogniser;
        // Until the level has been run, no node waits.
        level.waiting.is_empty()
            || level.waiting.iter().any(|&node| table.action(graph.node(node).state, token) != Action::Error)
    }

    fn size(&self) -> usize {
        self.recogniser.graph.nodes.len() + self.recogniser.graph.links.len()
    }

    fn fingerprint(&self, depth: usize) -> u64 {
        let of_stack = |head| self.fingerprint_below(head, depth);
        match &self.recogniser.level.waiting[..] {
            [] => self.recogniser.newest_nodes().map(of_stack).fold(0, u64::wrapping_add),
            heads => heads.iter().copied().map(of_stack).fold(0, u64::wrapping_add),
        }
    }

    fn boxed_clone(&self) -> Box<dyn ForkedTrial> {
        Box::new(self.clone())
    }
}
