//! A *tail*: the part of the scanner's DFA after a first byte, as a function.

use super::flow::{Block, Exit, structure};
use super::scanner::Scanner;
use super::{grouped, item_name, number, numbers};
use bistack_automata::lexicon::moves::{Move, targets};
use bistack_automata::util::{CollectVec, Interner, runs};
use bistack_automata::{PatternId, SymbolId};
use bistack_formats::vocabulary::UNNAMED_SKIP;
use proc_macro2::TokenStream;

/// A tail with no more states than this, such as that of `<`, `<=` and `<<`, is as cheap to copy as to call.
const FEW_STATES: usize = 3;

/// What a match is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Found {
    Token(SymbolId),
    /// With the number of its name.
    Skip(SymbolId),
    /// One that has an effect or is contested, which the scanner's step sees to.
    Special(PatternId),
}

/// What matches in a state.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Outcome {
    /// The matches that have a condition, by priority, each with the first state of that.
    pub conditional: Vec<(Found, usize)>,
    /// The one that wins if none of those does.
    pub sure: Option<Found>,
}

pub struct Tail {
    /// An expression for the answer and the end of the match, where the first byte is at `at`.
    pub call: TokenStream,
    /// The function that it calls, if it needs one.
    function: Option<TokenStream>,
    states: usize,
    pub finds: Vec<Found>,
    /// Whether it can answer other than with a token or a skip, for input that is good.
    pub can_doubt: bool,
}

/// A block of a tail.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    State(usize),
    /// Takes a byte and goes to a state, having first noted what has matched so far.
    Step(Outcome, usize),
    Stop(Outcome),
    Doubt,
}

impl Tail {
    /// Its function. Each place that scans gets a copy, unless the tail is large and `is_shared`.
    pub fn item(&self, is_shared: bool) -> TokenStream {
        match &self.function {
            None => TokenStream::new(),
            Some(function) if is_shared && self.states > FEW_STATES => code!(#[inline(never)] #function),
            Some(function) => code!(#[inline] #function),
        }
    }
}

impl Found {
    fn answer(self) -> TokenStream {
        match self {
            Found::Token(symbol) => numbers([symbol.index()]),
            Found::Skip(UNNAMED_SKIP) => code!(SKIPPED),
            Found::Skip(name) => {
                let name = number(name.index());
                code!(SKIPPED + #name)
            }
            Found::Special(pattern) => {
                let pattern = number(pattern.index());
                code!(SPECIAL + #pattern)
            }
        }
    }
}

impl Scanner<'_> {
    /// The tail that begins in state `first`. `None` if it has more states than there is `room` for.
    pub(super) fn tail(&mut self, first: usize, room: &mut usize) -> Option<Tail> {
        let states = self.reachable(first);
        *room = room.checked_sub(states.len())?;
        let outcomes = states.iter().map(|&state| self.outcome(state)).collect_vec();
        let mut finds = Interner::default();
        for outcome in &outcomes {
            finds.extend(outcome.conditional.iter().map(|pair| pair.0).chain(outcome.sure));
        }
        let finds = finds.values().to_vec();
        let has_conditions = outcomes.iter().any(|outcome| !outcome.conditional.is_empty());
        let overshoots = states.iter().any(|&state| self.dfa.states[state].overshoots);
        let can_doubt = overshoots
            || has_conditions
            || finds.iter().any(|found| matches!(found, Found::Special(_)))
            || states.iter().any(|state| self.moves[state].contains(&Move::Unsure));

        let is_one_byte = self.moves[&first].iter().all(|&step| step == Move::Stop);
        if let ([found], true) = (&*finds, is_one_byte && !has_conditions) {
            let answer = found.answer();
            return Some(Tail { call: code!((#answer, at + 1)), function: None, states: 1, finds, can_doubt });
        }

        let mut keys = Interner::default();
        keys.intern(Key::State(first));
        let mut blocks = Vec::new();
        while let Some(key) = keys.values().get(blocks.len()).cloned() {
            blocks.push(self.block(key, states.len() == 1, overshoots, &mut keys));
        }
        let name = item_name("tail", first);
        let body = structure(&blocks)?;
        let function = code! {
            fn #name(bytes: &[u8], mut at: usize) -> (usize, usize) {
                let mut last = (UNSURE, at);
                #body
            }
        };
        let call = match overshoots {
            true => code!(if at < cursor.horizon { (UNSURE, at) } else { #name(bytes, at + 1) }),
            false => code!(#name(bytes, at + 1)),
        };
        Some(Tail { call, function: Some(function), states: states.len(), finds, can_doubt })
    }

    fn reachable(&self, first: usize) -> Vec<usize> {
        let mut states = Interner::default();
        states.intern(first);
        let mut next = 0;
        while let Some(state) = states.values().get(next) {
            targets(&self.moves[state]).into_iter().for_each(|target| _ = states.intern(target));
            next += 1;
        }
        states.values().to_vec()
    }

    fn block(&mut self, key: Key, is_only_state: bool, overshoots: bool, keys: &mut Interner<Key>) -> Block {
        let state = match key {
            Key::State(state) => state,
            Key::Step(so_far, target) => {
                let so_far = (so_far != Outcome::default()).then(|| self.decided(&so_far, code!(last))).into_iter();
                return Block::jump(code!(#(last = #so_far;)* at += 1;), keys.intern(Key::State(target)));
            }
            Key::Stop(outcome) => {
                let earlier = match overshoots {
                    true => code!(if at - last.1 > __bistack::OVERSHOOT { (UNSURE, at) } else { last }),
                    false => code!(last),
                };
                let answer = self.decided(&outcome, earlier);
                return Block::leave(code!(return #answer;));
            }
            Key::Doubt => return Block::leave(code!(return (UNSURE, at);)),
        };

        let outcome = self.outcome(state);
        let looping = self.loop_of(state);
        // A whole number is mostly short, and its action goes over its digits again. After a loop over them, the processor
        // knows how many rounds that takes.
        let is_whole_number = is_only_state && looping.iter().all(|&byte| (byte as u8).is_ascii_digit());
        let mut code = match looping.is_empty() {
            true => TokenStream::new(),
            false if is_whole_number => self.run_bytewise(&looping),
            false => self.run(&looping),
        };
        // Conditions are asked only where a run ends. A match inside it is left to the lexicon.
        let may_hold_in_run = |&(_, first): &(Found, usize)| {
            let moves = self.moves_of(first);
            looping.iter().any(|&byte| moves[byte] != Move::Stop)
        };
        if outcome.sure.is_none() && outcome.conditional.iter().any(may_hold_in_run) {
            code = code!(let before = at; #code if at > before { last = (UNSURE, at); });
        }
        let mut arms = Vec::new();
        for (bytes, step) in grouped(self.moves[&state].iter().copied().enumerate()) {
            let key = match step {
                Move::To(target) if target != state => Key::Step(
                    if self.outcome(target).sure.is_some() { Outcome::default() } else { outcome.clone() },
                    target,
                ),
                Move::Unsure => Key::Doubt,
                _ => continue,
            };
            arms.push((bytes, keys.intern(key)));
        }
        let mut arms = self.patterns(arms);
        arms.push((code!(_), keys.intern(Key::Stop(outcome))));
        Block { code, exit: Exit::Match(code!(bytes.get(at).copied()), arms) }
    }

    /// An expression for the answer and the end of the match that `outcome` has at `at`, or else for `earlier`.
    fn decided(&mut self, outcome: &Outcome, earlier: TokenStream) -> TokenStream {
        let ending_here = |found: Found| {
            let answer = found.answer();
            code!((#answer, at))
        };
        outcome.conditional.iter().rfold(outcome.sure.map_or(earlier, ending_here), |otherwise, &(found, first)| {
            self.conditions.intern(first);
            let (holds, found) = (item_name("holds", first), ending_here(found));
            code!(match #holds(bytes, at) { Some(true) => #found, Some(false) => #otherwise, None => (UNSURE, at) })
        })
    }

    /// The patterns for `arms`, whose sets of bytes do not overlap.
    ///
    /// After `whi`, an `l` goes on with the keyword and any other letter with a name. Such a set of many ranges is slow to
    /// compile. So it is tested last, by a table of the bytes of all arms, which is the same after each part of each keyword.
    fn patterns(&mut self, mut arms: Vec<(Vec<usize>, usize)>) -> Vec<(TokenStream, usize)> {
        let ranges = |index: usize| runs(arms[index].0.iter().copied()).len();
        let mut by_table = None;
        if let Some(widest) = (0..arms.len()).max_by_key(|&index| ranges(index))
            && ranges(widest) > 2
        {
            let table = self.table_of(&arms.iter().flat_map(|arm| arm.0.iter().copied()).collect_vec());
            by_table = Some((code!(Some(byte) if #table[byte as usize] != 0), arms.remove(widest).1));
        }
        let by_ranges = arms.into_iter().map(|(bytes, block)| {
            let bytes = numbers(bytes);
            (code!(Some(#bytes)), block)
        });
        by_ranges.chain(by_table).collect_vec()
    }
}
