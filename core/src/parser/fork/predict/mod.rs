//! The first try at a fork: to tell which action of the cell the winning reading takes, from the next few tokens.
//!
//! Readings that are bound to go on alike may have other stacks for good, as "go on with this list" and "end it and begin another"
//! do. From the top down they are alike at once. So the predictor follows them as [`threads`], drops each that a better one
//! can stand in for, and decides when all that are left take one action. Each list of threads is a state of a lookahead automaton,
//! which is built as it is needed.
//!
//! | Job | Modules |
//! | --- | --- |
//! | The frames below the fork | `context` |
//! | One more symbol | `threads`, `advance`, `scopes` |
//! | The threads that cannot win | `prune`, `inclusion` |

mod advance;
mod context;
mod inclusion;
mod prune;
mod scopes;
mod threads;

use super::index::Index;
use super::{Base, View};
use crate::symbol::Symbol;
use advance::Stop;
use alloc::vec::Vec;
use bistack_formats::ids::{StateId, SymbolId};
use bistack_formats::table::{Action, Origin, Outline, Table};
use context::Context;
use core::hash::{Hash, Hasher};
use threads::{Family, Threads};

/// How many bytes the automaton may hold when a fork opens. One fork may add as many again.
const ROOM: usize = 4 << 20;
/// What a transition takes of those.
const TRANSITION_BYTES: usize = 64;
/// How many steps one parse may spend on building, and how many more for each token in a fork. An input that keeps leading to new
/// states is then left to the resolver, which has limits.
const LASTING_WORK: usize = 20_000_000;
const PASSING_WORK: usize = 1_000_000;
const WORK_PER_TOKEN: usize = 200;
/// The state from which each fork begins, which knows no frame.
const START: u32 = 0;

/// Where a state leads on a token, or on the next frame of its context.
#[derive(Clone, Copy, Debug)]
enum Target {
    State(u32),
    Decides(Action),
    /// The frame that this origin points to must be known first.
    Asks(Origin),
    /// No reading takes the token.
    Refuses,
    GivesUp,
}

impl Target {
    /// A transition holds this and no index, as each load in a row shows in the time of a short fork.
    fn code(self) -> usize {
        match self {
            Target::State(state) => (state as usize) << 1,
            Target::Decides(action) => action.code() << 2 | 0b01,
            Target::Asks(origin) => origin.code() << 3 | 0b011,
            Target::Refuses => 0b0111,
            Target::GivesUp => 0b1111,
        }
    }

    #[inline(always)]
    fn from_code(code: usize) -> Self {
        if code & 0b1 == 0 {
            Target::State((code >> 1) as u32)
        } else if code & 0b10 == 0 {
            Target::Decides(Action::from_code(code >> 2))
        } else if code & 0b100 == 0 {
            Target::Asks(Origin::from_code(code >> 3))
        } else if code & 0b1000 == 0 {
            Target::Refuses
        } else {
            Target::GivesUp
        }
    }
}

/// What the predictor makes of a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prediction {
    /// Readings with different actions take it.
    Open,
    Decided(Action),
    /// No reading takes it.
    Refused,
    /// Only the table can tell.
    Unclear,
}

#[derive(Clone, Debug)]
struct State {
    context: usize,
    /// `None` if its lowest frame alone does not tell them.
    threads: Option<Threads>,
}

/// Where a fork is in the automaton.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    state: u32,
    /// The lowest frame of the state's context.
    frame: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Predictor {
    contexts: Vec<Context>,
    /// For a context and a frame below it, the deeper one.
    deeper: Index,
    states: Vec<State>,
    /// For a context and the hash of some threads, their state.
    known_states: Index,
    /// For a state and a [`Question`], the code of its [`Target`].
    transitions: Index,
    bytes: usize,
    /// The steps that building has taken in this parse, and how many it may take.
    work: usize,
    allowed_work: usize,
}

/// A token, or the state and the symbol of a frame.
type Question = [u32; 2];

fn token_question(token: SymbolId) -> Question {
    [u32::MAX, token.index() as u32]
}

impl Cursor {
    /// That of a fork which opens on the frame `top`.
    #[inline]
    pub fn new(top: usize) -> Self {
        Cursor { state: START, frame: top }
    }
}

impl Predictor {
    /// Begins a parse. More work is worth it for an automaton that `will_last` beyond that.
    pub fn begin_parse(&mut self, will_last: bool) {
        self.work = 0;
        self.allowed_work = if will_last { LASTING_WORK } else { PASSING_WORK };
    }

    /// Forgets all if it has grown too large. No fork may be open.
    #[inline]
    pub fn make_room(&mut self) {
        if self.bytes > ROOM {
            *self = Predictor { work: self.work, allowed_work: self.allowed_work, ..Predictor::default() };
        }
    }

    /// Takes `cursor` past the next `token` of its fork, as far as the automaton is built. `Err` has what it lacks.
    #[inline(always)]
    pub fn look_up<B: Base + ?Sized>(
        &self,
        cursor: &mut Cursor,
        base: &B,
        token: SymbolId,
    ) -> Result<Prediction, Question> {
        let about_frame = |frame| [base.state(frame).index() as u32, base.symbol(frame).id.index() as u32];
        let mut frame = cursor.frame;
        let mut question = if cursor.state == START { about_frame(frame) } else { token_question(token) };
        loop {
            let code = self.transitions.get([cursor.state, question[0], question[1], 0]).ok_or(question)?;
            match Target::from_code(code) {
                Target::State(state) => {
                    *cursor = Cursor { state, frame };
                    if question == token_question(token) {
                        return Ok(Prediction::Open);
                    }
                    question = token_question(token);
                }
                Target::Asks(origin) => {
                    frame = match origin {
                        Origin::Back(frames) => frame - frames,
                        Origin::Slot(slot) => base.slot(frame, slot),
                    };
                    question = about_frame(frame);
                }
                Target::Decides(action) => return Ok(Prediction::Decided(action)),
                Target::Refuses => return Ok(Prediction::Refused),
                Target::GivesUp => return Ok(Prediction::Unclear),
            }
        }
    }

    /// The same, and builds what is lacking. The fork has taken the `earlier` tokens.
    #[inline(always)]
    pub fn feed<B: Base>(
        &mut self,
        table: &Table,
        base: &B,
        cursor: &mut Cursor,
        earlier: &[Symbol],
        token: SymbolId,
    ) -> Prediction {
        self.allowed_work = self.allowed_work.saturating_add(WORK_PER_TOKEN);
        loop {
            match self.look_up(cursor, base, token) {
                Ok(prediction) => return prediction,
                Err(_) if self.bytes > 2 * ROOM || self.work > self.allowed_work => return Prediction::Unclear,
                Err(question) => self.build(&View::new(table, base), cursor.state, question, earlier),
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn build(&mut self, view: &View, state: u32, question: Question, earlier: &[Symbol]) {
        if self.states.is_empty() {
            self.contexts.push(Context::default());
            self.states.push(State { context: 0, threads: None });
        }
        let symbol = SymbolId::new(question[1] as usize);
        let target = match view.forks.outline() {
            Some(outline) if question == token_question(symbol) => self.on_token(view, outline, state, symbol),
            Some(outline) => self.on_frame(view, outline, state, question, earlier),
            None => Target::GivesUp,
        };
        self.transitions.get_or_insert([state, question[0], question[1], 0], target.code());
        self.bytes += TRANSITION_BYTES;
    }

    fn on_token(&mut self, view: &View, outline: Outline, state: u32, token: SymbolId) -> Target {
        let State { context, threads } = &self.states[state as usize];
        let known = &self.contexts[*context];
        let after = match threads {
            // The end of the input may be shifted any number of times, and comes only once.
            _ if token == SymbolId::EOI => Err(Stop::GivesUp),
            Some(threads) => known.after(view, outline, threads, token, &mut self.work),
            None => Err(Stop::NeedsContext),
        };
        let threads = match after {
            Ok(threads) => threads,
            Err(Stop::NeedsContext) => return Target::Asks(known.next_frame(outline)),
            Err(Stop::GivesUp) => return Target::GivesUp,
        };

        let Some(sure) = threads.list.iter().find(|thread| thread.family != Family::GUESSES) else {
            return if threads.list.is_empty() { Target::Refuses } else { Target::GivesUp };
        };
        match sure.action {
            Some(action) if threads.list.iter().all(|thread| thread.action == sure.action) => Target::Decides(action),
            _ => self.add_state(*context, Some(threads)),
        }
    }

    /// Any tokens that have led to `state` lead to the same threads in the deeper context, so the `earlier` ones stand for all.
    fn on_frame(&mut self, view: &View, outline: Outline, state: u32, frame: Question, earlier: &[Symbol]) -> Target {
        let shallow = self.states[state as usize].context;
        let fresh = self.contexts.len();
        let context = self.deeper.get_or_insert([shallow as u32, frame[0], frame[1], 0], fresh).unwrap_or(fresh);
        if context == fresh {
            let [state, symbol] = frame.map(|index| index as usize);
            self.contexts.push(self.contexts[shallow].deeper(StateId::new(state), SymbolId::new(symbol)));
            self.bytes += TRANSITION_BYTES;
        }
        match self.contexts[context].threads(view, outline, &mut earlier.iter().map(|token| token.id), &mut self.work) {
            Ok(threads) => self.add_state(context, Some(threads)),
            Err(Stop::NeedsContext) => self.add_state(context, None),
            Err(Stop::GivesUp) => Target::GivesUp,
        }
    }

    fn add_state(&mut self, context: usize, threads: Option<Threads>) -> Target {
        let mut hasher = Mixer(0);
        threads.hash(&mut hasher);
        let key = [context as u32, (hasher.0 >> 32) as u32, hasher.0 as u32, 0];
        if let Some(known) = self.known_states.get_or_insert(key, self.states.len())
            && threads.is_some()
            && self.states[known].threads == threads
        {
            return Target::State(known as u32);
        }
        self.bytes += TRANSITION_BYTES + threads.as_ref().map_or(0, Threads::size_in_bytes);
        self.states.push(State { context, threads });
        Target::State(self.states.len() as u32 - 1)
    }
}

/// A hash for which speed counts, and no input can choose the keys.
struct Mixer(u64);

impl Hasher for Mixer {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        }
    }
}
