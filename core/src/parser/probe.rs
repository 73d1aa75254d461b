//! Trial parses: the parser's step on an imagined stack, which leaves the real one as it is and runs no action.

use super::probe_fork::ForkedTrial;
use super::{Frame, Frames, Halt, Lookahead, Machine, Progress, Sink, Stack, Top, View};
use crate::limits::Budget;
use crate::scanner::ParserQuery;
use crate::symbol::{Handle, Symbol};
use alloc::boxed::Box;
use alloc::vec::Vec;
use bistack_formats::ids::{RuleId, StateId, SymbolId};
use bistack_formats::table::Action;

/// The most reductions that a trial makes for one token, beyond one for each frame, where the table is budgeted.
const TRIAL_STEPS: u64 = 10_000;

/// What became of a token in a trial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// It was shifted, from this state.
    Shifted(StateId),
    /// It was `EOI`, and the input is a sentence.
    Accepted,
    /// It cannot come here. The probe is of no use until it is reset.
    Rejected,
}

/// The upper part of an array, written over in imagination.
#[derive(Clone, Debug)]
struct Overlay<T> {
    /// The index of the first of `items`. Below it the real array holds.
    first: usize,
    items: Vec<T>,
}

impl<T: Copy + Default> Overlay<T> {
    const NONE: Self = Overlay { first: usize::MAX, items: Vec::new() };

    #[inline]
    fn get(&self, index: usize) -> Option<T> {
        Some(self.items.get(index.checked_sub(self.first)?).copied().unwrap_or_default())
    }

    /// Makes `index` the last one in use. Items before `from` are real, unless they were written before.
    #[inline]
    fn set(&mut self, from: usize, index: usize, item: T) {
        if from < self.first {
            self.first = from;
            self.items.clear();
        }
        let place = index - self.first;
        self.items.resize(self.items.len().max(place + 1), T::default());
        self.items[place] = item;
    }

    fn clear(&mut self) {
        self.first = usize::MAX;
        self.items.clear();
    }
}

/// The lower part of a real stack, and frames of its own on top.
#[derive(Clone, Debug)]
pub(super) struct Imagined<'i> {
    pub real: &'i Stack,
    frames: Overlay<Frame>,
    further_slots: Overlay<u32>,
    /// How many further slots each frame has room for.
    stride: usize,
}

impl Frames for Imagined<'_> {
    #[inline]
    fn frame(&self, index: usize) -> Frame {
        self.frames.get(index).unwrap_or_else(|| self.real.frame(index))
    }

    #[inline]
    fn store(&mut self, top: Top) -> bool {
        self.frames.set(top.height, top.height, top.frame);
        true
    }

    fn further_slot(&self, index: usize) -> u32 {
        self.further_slots.get(index).unwrap_or_else(|| self.real.further_slot(index))
    }

    fn set_further_slot(&mut self, index: usize, origin: u32) {
        self.further_slots.set(index - index % self.stride, index, origin);
    }
}

/// The sink of a trial.
struct Trial {
    /// The state that last shifted the token.
    shifted_from: Option<StateId>,
    /// Whether that is all that is wanted.
    stops_at_shift: bool,
    has_met_action: bool,
}

impl Sink for Trial {
    type Failure = ();

    // A trial reads the symbols of contexts, and is short.
    const FOLDS: bool = false;
    const SEES_ALL: bool = false;

    #[inline(always)]
    fn before_shift(&mut self, state: StateId) -> Result<(), ()> {
        self.shifted_from = Some(state);
        if self.stops_at_shift { Err(()) } else { Ok(()) }
    }

    #[inline(always)]
    fn reduce(&mut self, _rule: RuleId, _head: SymbolId, _handle: Handle) -> Result<(), ()> {
        self.has_met_action = true;
        Ok(())
    }
}

/// A trial parse.
#[derive(Debug)]
pub struct Probe<'p> {
    machine: Machine<'p, Imagined<'p>>,
    /// The top of the real stack.
    start: Top,
    /// The readings, while there are several. They stand on the frames of `machine`, which then stay as they are.
    fork: Option<Box<dyn ForkedTrial>>,
    has_met_action: bool,
}

impl Clone for Probe<'_> {
    // One copy of this, and not one in each caller, keeps a program small.
    #[inline(never)]
    fn clone(&self) -> Self {
        let Machine { table, frames, top, input, budget, .. } = &self.machine;
        // The rest of the machine is room to work in, or is for the real parser alone.
        let machine = Machine { input: input.clone(), ..Machine::on(table, frames.clone(), *top, usize::MAX, *budget) };
        Probe { machine, fork: self.fork.clone(), ..*self }
    }
}

impl ParserQuery for Probe<'_> {
    fn state(&self) -> Option<StateId> {
        self.fork.is_none().then_some(self.machine.top.frame.state)
    }

    fn takes(&self, token: SymbolId) -> bool {
        self.clone().feed(token) != Outcome::Rejected
    }
}

impl<'p> Probe<'p> {
    /// A trial that starts from `real`, with nothing on the input stack.
    #[inline(never)]
    pub fn new(real: View<'p>) -> Self {
        let stride = real.table.further_slots;
        let frames = Imagined { real: real.stack, frames: Overlay::NONE, further_slots: Overlay::NONE, stride };
        let machine = Machine::on(real.table, frames, real.top, usize::MAX, Budget::new(false, None));
        let mut probe = Probe { machine, start: real.top, fork: None, has_met_action: false };
        probe.join_open_fork();
        probe
    }

    #[inline]
    fn join_open_fork(&mut self) {
        let forking = self.machine.frames.real.forking.as_ref().filter(|forking| forking.resolver().is_open());
        self.fork = forking.map(|forking| forking.branch_trial(&self.machine));
    }

    /// Forgets the trial so far.
    pub fn reset(&mut self) {
        self.machine.frames.frames.clear();
        self.machine.frames.further_slots.clear();
        self.machine.input.clear();
        self.machine.top = self.start;
        self.join_open_fork();
    }

    /// How many frames lie below the top.
    pub fn height(&self) -> usize {
        self.fork.as_ref().map_or(self.machine.top.height, |fork| fork.height())
    }

    /// How many frames, and parts of a fork's graph, a copy of it has to copy.
    pub fn size(&self) -> usize {
        self.machine.frames.frames.items.len() + self.fork.as_ref().map_or(0, |fork| fork.size())
    }

    /// False if the table alone shows that `token` cannot come, which spares a copy of the trial.
    pub fn may_take(&self, token: SymbolId) -> bool {
        let (table, state) = (self.machine.table, self.machine.top.frame.state);
        match &self.fork {
            Some(fork) => fork.may_take(table, token),
            None => table.action(state, token) != Action::Error || table.default_action(state) != Action::Error,
        }
    }

    /// Pops frames until `height` lie below the top. No fork may be open.
    pub fn pop_to(&mut self, height: usize) {
        if height < self.height() {
            self.machine.top = self.machine.frames.stored(height);
        }
    }

    /// A hash of the top `depth` states, leaving out all but the last of each repetition. Trials on one stack for which
    /// it is equal at any depth go on alike, as a rule.
    pub fn fingerprint(&self, depth: usize) -> u64 {
        let Machine { frames, top, .. } = &self.machine;
        let mut hash = self.fork.as_ref().map_or(1, |fork| fork.fingerprint(depth));

        let mut at = *top;
        for _ in 0..depth {
            let is_real = at.height < self.start.height && at.frame == frames.real.frame(at.height);
            if at.height == 0 || depth == usize::MAX && is_real && at.height <= frames.frames.first {
                return mix(hash, at.height);
            }
            hash = mix(hash, at.frame.state.index());
            // Direct code leaves 0 in a slot that the state does not have.
            let is_doubtful = at.frame.origin == 0 && (is_real || at.frame == self.start.frame);
            at = frames.stored(if is_doubtful { at.height - 1 } else { (at.frame.origin as usize).min(at.height - 1) });
        }
        hash
    }

    /// Whether the real parser may have run an action by now.
    pub fn has_met_action(&self) -> bool {
        self.has_met_action
    }

    /// What would become of `token` as the next one on the real stack.
    pub fn try_next(&mut self, token: SymbolId) -> Outcome {
        self.reset();
        self.feed(token)
    }

    /// Takes `token`, and then every step that needs no further token. `EOI` is taken as often as it is wanted.
    pub fn feed(&mut self, token: SymbolId) -> Outcome {
        self.run(token, false)
    }

    /// Whether `token` would be shifted or accepted. The probe is then of no use until it is reset.
    pub fn will_shift(&mut self, token: SymbolId) -> bool {
        self.run(token, true) != Outcome::Rejected
    }

    /// Whether the input could end here, with no context that reads `EOI`. The probe is then of no use until it is reset.
    pub fn accepts_without_shift(&mut self) -> bool {
        self.run(SymbolId::EOI, true) == Outcome::Accepted
    }

    fn run(&mut self, token: SymbolId, stops_at_shift: bool) -> Outcome {
        if self.fork.is_some() {
            return self.run_forked(token);
        }

        let machine = &mut self.machine;
        let mut top = machine.top;
        if machine.table.budgeted != 0 {
            machine.budget = Budget::of_trial(TRIAL_STEPS + top.height as u64);
        }
        let mut trial = Trial { shifted_from: None, stops_at_shift, has_met_action: false };
        let mut ahead = Lookahead::new(Symbol::new(token, 0, 0));
        let result = machine.run(None, &mut top, &mut ahead, &mut trial);
        machine.top = top;
        self.has_met_action |= trial.has_met_action;

        let is_at_fork = result == Ok(Progress::Hungry) && (ahead.is_at_hand || !machine.input.is_empty());
        if let Some(forking) = machine.frames.real.forking.as_ref()
            && is_at_fork
        {
            self.fork = Some(forking.open_trial(machine));
            if ahead.is_at_hand {
                return self.run_forked(token);
            }
        }
        match (result, trial.shifted_from) {
            (Ok(Progress::Accepted), _) => Outcome::Accepted,
            (Ok(Progress::Hungry) | Err(Halt::Failed(())), Some(state)) => Outcome::Shifted(state),
            _ => Outcome::Rejected,
        }
    }

    fn run_forked(&mut self, token: SymbolId) -> Outcome {
        let Some(fork) = &mut self.fork else { return Outcome::Rejected };
        // Any token may close the fork, even the one that opens it, and the winner's actions run then.
        self.has_met_action = true;
        let outcome = fork.feed(&mut self.machine, token);
        if fork.is_over() {
            self.fork = None;
        }
        outcome
    }
}

/// Adds `word` to the hash of a fingerprint.
pub(super) fn mix(hash: u64, word: usize) -> u64 {
    (hash.rotate_left(23) ^ word as u64).wrapping_mul(0x517c_c1b7_2722_0a95)
}
