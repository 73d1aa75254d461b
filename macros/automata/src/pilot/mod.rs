//! The pilot: the states of the parser, under each method.
//!
//! There is one construction. It builds the cores, finds their merged lookaheads, and then splits cores into states by
//! the lookaheads that the method *tracks*: all for the canonical pilot, none for LALR and SLR, and for the default
//! only those that can change a decision. The default then merges states again wherever they agree.

mod cores;
mod decide;
mod encode;
mod flow;
mod forks;
mod lossless;
mod merge;
mod origins;
mod split;
mod states;
mod tracked;
mod trie;

pub use cores::{Arc, Core, CoreId, Move};
pub use flow::Flow;
pub use forks::{ForkedCell, Obstacle, SlowChain, Unforkable, Unordered};

use crate::grammar::{Associativity, Grammar, Method, TooLarge};
use crate::net::{Final, Firsts, ItemId, Net, Role};
use crate::util::BitSet;
use crate::{RuleId, StateId, SymbolId};
use cores::Closure;

/// The states of a parser. State `i` is where entry `i` starts.
#[derive(Clone, Debug)]
pub struct Pilot {
    /// The machines.
    pub net: Net,
    /// What can come first.
    pub firsts: Firsts,
    /// The cores of the states.
    pub cores: Vec<Core>,
    /// The states that can be reached once precedence has had its say.
    pub states: Vec<State>,
    /// What precedence and `prefer` do not settle, and no rule forks on. The table is sound only if there is nothing here.
    pub conflicts: Vec<Conflict>,
    /// What `prefer` settled.
    pub preferred: Vec<Conflict>,
    /// The precedence levels that settled something, in no order and with repeats.
    pub used_levels: Vec<u16>,
    /// The reductions that took part in what precedence and `prefer` settled, in no order and with repeats.
    pub settled: Vec<Settled>,
}

/// A reduction in a contest that was settled, so that some reading was given up.
#[derive(Clone, Copy, Debug)]
pub struct Settled {
    /// The core of the state.
    pub core: CoreId,
    /// The lookahead, or the symbol on which items converge.
    pub symbol: SymbolId,
    /// The rule of the reduction. `None` for acceptance, and for a convergence.
    pub rule: Option<RuleId>,
    /// Whether it won.
    pub is_made: bool,
}

/// A core, with what it does on each lookahead.
#[derive(Clone, Debug, Default)]
pub struct State {
    /// Its core.
    pub core: CoreId,
    /// For each arc of the core, the state that it leads to, unless a reduction won.
    pub targets: Vec<Option<StateId>>,
    /// One for each final of each item of the core, in their order. Two share a lookahead only if it is forked.
    pub reductions: Vec<Reduce>,
    /// The lookaheads that `nonassoc`, or a lookahead at the end of a rule, makes errors.
    pub forbidden: BitSet,
    /// The lookaheads on which it keeps more than one action.
    pub forked: BitSet,
    /// The indices of the arcs on which converging moves share a lookahead, which then cannot tell them apart.
    pub forked_arcs: Vec<usize>,
    /// One for each move that converges with another.
    pub picks: Vec<Pick>,
    /// The lookaheads of each item of the kernel.
    pub lookaheads: Vec<BitSet>,
}

/// A reduction of a state.
#[derive(Clone, Debug)]
pub struct Reduce {
    /// The place of its item.
    pub place: usize,
    /// Its rule and precedence.
    pub by: Final,
    /// The lookaheads on which it is made. There may be none.
    pub on: BitSet,
}

/// Which of several converging moves an item came by, as its lookahead will tell.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pick {
    /// The index of the arc.
    pub arc: usize,
    /// The move.
    pub step: Move,
    /// The lookaheads that mean this move.
    pub on: BitSet,
}

/// A point where the parser would have to guess.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    /// The state.
    pub state: StateId,
    /// The lookahead.
    pub lookahead: SymbolId,
    /// The choices.
    pub kind: ConflictKind,
}

/// The choices in a conflict. Numbers in `reductions` index those of the state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ConflictKind {
    /// To shift the lookahead, or to make one of one or more reductions.
    ShiftReduce {
        /// The reductions.
        reductions: Vec<usize>,
    },
    /// To make one of several reductions.
    ReduceReduce {
        /// The reductions.
        reductions: Vec<usize>,
    },
    /// Items that began at different places become one, so that the start of the handle is lost.
    Convergence {
        /// The symbol on which they do.
        symbol: SymbolId,
        /// Their places.
        places: Vec<usize>,
    },
}

impl Pilot {
    /// Builds the pilot of `grammar` by its method.
    pub fn new(grammar: &Grammar) -> Result<Self, TooLarge> {
        Self::with_all_readings(forks::with_greedy_repetitions(grammar).as_ref().unwrap_or(grammar))
    }

    /// The same, but it also forks for the readings that can never come first.
    fn with_all_readings(grammar: &Grammar) -> Result<Self, TooLarge> {
        // A shared final item would hide the order of its rules from `prefer`.
        let share = grammar.prefer.is_none();
        let pilot = Self::with_net(grammar, Net::new(grammar, share)?)?;
        if let Some(unsettled) = pilot.with_unsettled_nonassoc(grammar) {
            return Self::with_all_readings(&unsettled);
        }
        if let Some(forking) = pilot.with_forks_after_second_choices(grammar) {
            return Self::with_all_readings(&forking);
        }
        let is_exact = matches!(grammar.method, Method::Minimal | Method::Canonical);
        if share && !is_exact && !pilot.conflicts.is_empty() {
            // Sharing joins cores that the textbook methods keep apart, which can add conflicts to theirs.
            let unshared = Self::with_net(grammar, Net::new(grammar, false)?)?;
            if unshared.conflicts.is_empty() {
                return Ok(unshared);
            }
        }
        Ok(pilot)
    }

    /// `grammar` with no grouping for the `nonassoc` operators that the table cannot forbid, if it has any.
    ///
    /// Such an operator ends before a token that may also begin it again. After the reduction the parser no longer knows
    /// that it must not, so the choice has to be a conflict or a fork.
    fn with_unsettled_nonassoc(&self, grammar: &Grammar) -> Option<Grammar> {
        let mut unsettled: Option<Grammar> = None;
        for (id, state) in self.numbered_states() {
            for reduce in state.reductions.iter().filter(|reduce| reduce.by.operator.is_some()) {
                let machine = self.net[self.core(id).items[reduce.place]].machine;
                let mut forbidden = BitSet::new(self.firsts.bound);
                self.firsts.operators.add_forbidden(machine, reduce.by, &mut forbidden);

                if forbidden.intersects(&reduce.on) {
                    let alternative = self.net.ranks[reduce.by.rule?.index()]?.alternative;
                    let rules = &mut unsettled.get_or_insert_with(|| grammar.clone()).rules;
                    rules[alternative.index()].operator.as_mut()?.associativity = Associativity::Unspecified;
                }
            }
        }
        unsettled
    }

    fn with_net(grammar: &Grammar, net: Net) -> Result<Self, TooLarge> {
        let firsts = Firsts::new(grammar, &net);
        let cores = cores::build(grammar, &net, &firsts, Closure::Predicted)?;
        let flow = Flow::new(grammar, &net, &firsts, &cores);
        let (states, conflicts, preferred, used_levels, settled) = Default::default();
        let mut pilot = Pilot { net, firsts, cores, states, conflicts, preferred, used_levels, settled };
        states::add_states(&mut pilot, grammar, &flow)?;
        match grammar.method {
            Method::Minimal if pilot.conflicts.is_empty() => merge::merge_states(&mut pilot),
            Method::Trie if pilot.conflicts.is_empty() => return trie::project(pilot, grammar, &flow),
            _ => {}
        }
        Ok(pilot)
    }

    /// The core of `state`.
    pub fn core(&self, state: StateId) -> &Core {
        &self.cores[self[state].core.index()]
    }

    /// The rules that read `symbol` in `core`, with repeats.
    pub fn going_on<'p>(&'p self, core: &'p Core, symbol: SymbolId) -> impl Iterator<Item = RuleId> {
        let targets = core.arc_on(symbol).map(|arc| &self.cores[core.arcs[arc].target.index()]);
        let kernel = targets.into_iter().flat_map(|target| &target.items[..target.kernel]);
        kernel.flat_map(|&item| self.net[item].rules.iter().copied())
    }

    /// The item that `step` leads to, on the arc of `core` with this index.
    fn joined_item(&self, core: &Core, arc: usize, step: Move) -> ItemId {
        self.cores[core.arcs[arc].target.index()].items[step.to as usize]
    }

    /// The states with their ids.
    pub fn numbered_states(&self) -> impl Iterator<Item = (StateId, &State)> {
        self.states.iter().enumerate().map(|(index, state)| (StateId::new(index), state))
    }

    /// The arcs that `state` follows, each with its index in the core and its target.
    pub fn transitions(&self, state: StateId) -> impl Iterator<Item = (usize, &Arc, StateId)> {
        let arcs = self.core(state).arcs.iter().zip(&self[state].targets).enumerate();
        arcs.filter_map(|(index, (arc, target))| Some((index, arc, (*target)?)))
    }

    /// Where `state` goes on `symbol`.
    pub fn target(&self, state: StateId, symbol: SymbolId) -> Option<StateId> {
        self[state].targets[self.core(state).arc_on(symbol)?]
    }

    /// The terminals on which `state` does something.
    pub fn candidates(&self, grammar: &Grammar, state: StateId) -> BitSet {
        let shifted = self.transitions(state).map(|(_, arc, _)| arc.symbol.index());
        let reduced = self[state].reductions.iter().flat_map(|reduce| reduce.on.iter());
        BitSet::of(grammar.terminals, shifted.chain(reduced).filter(|&symbol| symbol < grammar.terminals))
    }

    /// The number of states as the literature counts them: without those that do nothing but accept.
    pub fn state_count(&self) -> usize {
        let is_acceptance =
            |&item: &ItemId| matches!(self.net.role(item), Role::Entry(_)) && self.net[item].arcs.is_empty();
        let cores = self.states.iter().map(|state| &self.cores[state.core.index()]);
        cores.filter(|core| !core.items[..core.kernel].iter().all(is_acceptance)).count()
    }
}

impl std::ops::Index<StateId> for Pilot {
    type Output = State;

    fn index(&self, state: StateId) -> &State {
        &self.states[state.index()]
    }
}
