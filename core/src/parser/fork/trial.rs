//! A trial parse inside a fork. It only recognises, and its graph stands on that of the scout if the real parser has a fork
//! open.
//!
//! The rest of the parser reaches this and the scout through trait objects, so a grammar with no fork links neither.

use super::budget::Steps;
use super::graph::{NodeId, View};
use super::recogniser::Recogniser;
use super::{Floor, Scout};
use crate::ground::ids::SymbolId;
use crate::ground::symbol::Symbol;
use crate::ground::table::Table;
use crate::parser::Outcome;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt::Debug;
use core::panic::{RefUnwindSafe, UnwindSafe};

/// What a stack keeps for its forks.
pub trait Forking: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn scout(&self) -> &Scout;
    fn scout_mut(&mut self) -> &mut Scout;
    /// A trial of a fork at the top of `floor`, where `handed_back` is the input stack.
    fn open_trial(&self, table: &Table, floor: &dyn Floor, handed_back: &[Symbol]) -> Box<dyn ForkedTrial>;
    /// A trial that goes on from where the open fork is.
    fn branch_trial(&self, table: &Table, floor: &dyn Floor) -> Box<dyn ForkedTrial>;
    fn boxed_clone(&self) -> Box<dyn Forking>;
}

/// The one stack that a trial has left: a part of its floor, and what lies on that.
pub struct OnlyStack {
    /// The index of the highest frame of the floor.
    pub base: usize,
    /// The edges and symbols above it, the top first.
    pub pushed: Vec<(usize, SymbolId)>,
}

/// The readings of a trial. Each call must be given the floor and the scout that it was made with.
pub trait ForkedTrial: Debug + Send + Sync {
    fn feed(&mut self, table: &Table, floor: &dyn Floor, scout: &Scout, token: SymbolId) -> Outcome;
    fn only_stack(&self, scout: &Scout) -> Option<OnlyStack>;
    /// How many frames lie below the top of the lowest stack.
    fn height(&self) -> usize;
    /// The tokens that it has taken.
    fn tokens(&self) -> &[Symbol];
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

#[derive(Clone, Debug)]
struct Trial {
    recogniser: Recogniser,
    stands_on_scout: bool,
}

impl Forking for Scout {
    fn scout(&self) -> &Scout {
        self
    }

    fn scout_mut(&mut self) -> &mut Scout {
        self
    }

    fn open_trial(&self, table: &Table, floor: &dyn Floor, handed_back: &[Symbol]) -> Box<dyn ForkedTrial> {
        let mut recogniser = Recogniser::new(Steps::new(None));
        recogniser.open(&View::new(table, floor), handed_back);
        Box::new(Trial { recogniser, stands_on_scout: false })
    }

    fn branch_trial(&self, table: &Table, floor: &dyn Floor) -> Box<dyn ForkedTrial> {
        let mut recogniser = Recogniser::new(Steps::new(None));
        recogniser.branch_off(&View { under: Some(&self.recogniser), ..View::new(table, floor) }, &self.recogniser);
        Box::new(Trial { recogniser, stands_on_scout: true })
    }

    fn boxed_clone(&self) -> Box<dyn Forking> {
        Box::new(self.clone())
    }
}

impl Trial {
    fn under<'s>(&self, scout: &'s Scout) -> Option<&'s Recogniser> {
        self.stands_on_scout.then_some(&scout.recogniser)
    }

    fn try_feed(&mut self, view: &View, token: SymbolId) -> Option<Outcome> {
        let recogniser = &mut self.recogniser;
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
}

impl ForkedTrial for Trial {
    fn feed(&mut self, table: &Table, floor: &dyn Floor, scout: &Scout, token: SymbolId) -> Outcome {
        let view = View { under: self.under(scout), ..View::new(table, floor) };
        self.try_feed(&view, token).unwrap_or(Outcome::Rejected)
    }

    fn only_stack(&self, scout: &Scout) -> Option<OnlyStack> {
        let graph = &self.recogniser.graph;
        let &[mut node] = &self.recogniser.level.waiting[..] else { return None };
        if !graph.node(node).is_linear {
            return None;
        }

        let mut pushed = Vec::new();
        while !graph.is_real(node) {
            let holder = graph.holder(self.under(scout), node);
            let link = holder.link(holder.node(node).newest_link);
            pushed.extend(link.edge.map(|edge| (edge as usize, link.symbol)));
            node = link.below;
        }
        Some(OnlyStack { base: node.index(), pushed })
    }

    fn height(&self) -> usize {
        let height = |node: NodeId| self.recogniser.graph.node(node).height as usize;
        let waiting = self.recogniser.level.waiting.iter().copied().map(height).min();
        waiting.or_else(|| self.recogniser.newest_nodes().map(height).min()).unwrap_or(0)
    }

    fn tokens(&self) -> &[Symbol] {
        &self.recogniser.graph.read
    }

    fn boxed_clone(&self) -> Box<dyn ForkedTrial> {
        Box::new(self.clone())
    }
}
