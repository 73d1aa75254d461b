//! The scanner as direct code: a function for each state that a first byte leads to, and *sites* that choose among them.

use super::bytes::{Move, Moves};
use super::flow::{Block, Exit, structure};
use super::{grouped, numbers, runs};
use crate::lower::Model;
use bistack_automata::SymbolId;
use bistack_automata::lexicon::Dfa;
use bistack_automata::util::{BitSet, Interner, Map};
use bistack_core::ground::vocabulary::ModeChange;

/// How many states all functions together may have.
const MAX_STATES: usize = 1_200;
/// How many ranges a vector scan compares with.
const MAX_RANGES: usize = 5;
const UNSURE: &str = "__bistack::UNSURE";

/// What a match is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Found {
    Token(SymbolId),
    Skip,
    /// One that has an effect, which the tables see to.
    Special,
}

/// The part of the DFA after a first byte.
struct Tail {
    /// An expression for the number of the token and its end.
    call: String,
    finds: Vec<Found>,
    /// Whether it can be unsure of input that is good.
    can_doubt: bool,
}

pub struct Scanner<'s> {
    model: &'s Model<'s>,
    dfa: &'s Dfa,
    moves: Map<usize, Vec<Move>>,
    tails: Map<usize, Tail>,
    /// The bodies of the sites.
    sites: Interner<String>,
    /// The sets of bytes that are looked up in tables.
    tables: Interner<Vec<usize>>,
    /// The sets of bytes that are passed over by vector scans.
    runs: Interner<String>,
    functions: String,
}

/// A block of a tail.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    State(usize),
    /// Takes a byte and goes to a state, having first noted what has matched so far.
    Step(Option<Found>, usize),
    Stop(Option<Found>),
    Doubt,
}

impl Found {
    fn number(self) -> String {
        match self {
            Found::Token(symbol) => symbol.index().to_string(),
            Found::Skip => "__bistack::SKIPPED".into(),
            Found::Special => UNSURE.into(),
        }
    }
}

impl<'s> Scanner<'s> {
    /// `None` if it would be too large.
    pub fn new(model: &'s Model<'s>, dfa: &'s Dfa) -> Option<Self> {
        let (moves, tails, sites, tables, runs, functions) = Default::default();
        let mut scanner = Scanner { model, dfa, moves, tails, sites, tables, runs, functions };
        let (mut source, mut work) = (Moves::new(dfa, !model.checked.source.bytes), vec![dfa.starts[0]]);
        while let Some(state) = work.pop() {
            if scanner.moves.len() > MAX_STATES {
                return None;
            } else if let std::collections::hash_map::Entry::Vacant(entry) = scanner.moves.entry(state) {
                work.extend(targets(entry.insert(source.of(state))));
            }
        }
        let mut room = MAX_STATES;
        for first in targets(&scanner.moves[&dfa.starts[0]]) {
            let tail = scanner.tail(first, &mut room)?;
            scanner.tails.insert(first, tail);
        }
        Some(scanner)
    }

    /// Code that scans with `site` from the local `cursor` into the local `kind`, and asks the tables if it must.
    pub fn call(&self, site: &str, kind: &str, cursor: &str) -> String {
        let doubt = format!(
            "if {kind} == __bistack::UNSURE {{ ({kind}, {cursor}) = __job.scan(&mut __host.lend(), {cursor}); }}"
        );
        format!("{kind} = __direct::{site}(__bytes, &mut {cursor}); {}", if self.can_doubt() { &doubt } else { "" })
    }

    /// Whether a site can be unsure of input that is good.
    fn can_doubt(&self) -> bool {
        self.moves[&self.dfa.starts[0]].contains(&Move::Unsure) || self.tails.values().any(|tail| tail.can_doubt)
    }

    /// The name of a function that scans the next token. Of one that is not `wanted` it may be unsure.
    pub fn site(&mut self, wanted: Option<&BitSet>) -> String {
        let is_wanted =
            |found: &Found| !matches!((found, wanted), (Found::Token(own), Some(all)) if !all.contains(own.index()));
        let (mut blanks, mut arms) = (String::new(), String::new());
        for (bytes, step) in grouped(self.moves[&self.dfa.starts[0]].iter().copied().enumerate()) {
            let Move::To(first) = step else { continue };
            let only_loops = self.loop_of(first) == bytes && targets(&self.moves[&first]) == [first];
            if blanks.is_empty()
                && only_loops
                && self.tails[&first].finds == [Found::Skip]
                && !self.tails[&first].can_doubt
            {
                // Most tokens follow no blank or one, and two plain tests cost less than a jump and a vector scan.
                let (is_blank, run) = (self.test(&bytes), self.run(&bytes));
                blanks = format!("if {is_blank} {{ at += 1; if {is_blank} {{ at += 1; {run} }} }}");
            } else if self.tails[&first].finds.iter().any(is_wanted) || self.tails[&first].can_doubt {
                arms += &format!("Some({}) => {},", numbers(bytes), self.tails[&first].call);
            }
        }
        let body = format!(
            "let mut at = cursor.end; loop {{ {blanks}
                let (found, end) = match bytes.get(at).copied() {{ {arms} None => (0, at), _ => ({UNSURE}, at) }};
                if found != __bistack::SKIPPED {{ (cursor.start, cursor.end) = (at, end); return found; }}
                at = end;
            }}"
        );
        format!("next{}", self.sites.intern(body))
    }

    /// The items of the scanner's module.
    pub fn finish(mut self) -> String {
        for (index, body) in self.sites.values().iter().enumerate() {
            self.functions += &format!(
                "#[inline(always)] pub fn next{index}(bytes: &[u8], cursor: &mut Cursor) -> usize {{ {body} }}"
            );
        }
        for (index, run) in self.runs.values().iter().enumerate() {
            let body = format!("__bistack::run_end(bytes, at, {run})");
            self.functions +=
                &format!("#[cold] #[inline(never)] fn long{index}(bytes: &[u8], at: usize) -> usize {{ {body} }}");
        }
        for (index, set) in self.tables.values().iter().enumerate() {
            let cells: String = (0..256).map(|byte| if set.contains(&byte) { "\\x01" } else { "\\0" }).collect();
            self.functions += &format!("static SET{index}: [u8; 256] = *b\"{cells}\";");
        }
        self.functions
            + "#[inline(never)] pub fn apart(bytes: &[u8], cursor: &mut Cursor) -> usize { next0(bytes, cursor) }"
    }

    fn found(&self, state: usize) -> Option<Found> {
        let pattern = &self.model.patterns[self.dfa.states[state].accepts.first()?.index()];
        let is_plain = pattern.change == ModeChange::Stay && pattern.hook.is_none() && pattern.read_on.is_none();
        Some(if is_plain { pattern.symbol.map_or(Found::Skip, Found::Token) } else { Found::Special })
    }

    fn loop_of(&self, state: usize) -> Vec<usize> {
        (0..256).filter(|&byte| self.moves[&state][byte] == Move::To(state)).collect()
    }

    /// A condition: the byte at `at` is in `set`.
    fn test(&mut self, set: &[usize]) -> String {
        match runs(set.iter().copied()).len() {
            1 | 2 => format!("matches!(bytes.get(at), Some({}))", numbers(set.iter().copied())),
            _ => format!(
                "matches!(bytes.get(at), Some(&byte) if SET{}[byte as usize] != 0)",
                self.tables.intern(set.to_vec())
            ),
        }
    }

    /// A statement that moves `at` past the bytes in `set`.
    fn run(&mut self, set: &[usize]) -> String {
        let (inside, outside) = (runs(set.iter().copied()), runs((0..256).filter(|byte| !set.contains(byte))));
        let is_negated = outside.len() < inside.len();
        match if is_negated { outside } else { inside } {
            ranges if ranges.len() > MAX_RANGES => format!("while {} {{ at += 1; }}", self.test(set)),
            ranges => {
                let run = format!("Run {{ ranges: {ranges:?}, is_negated: {is_negated} }}");
                let step = format!("__bistack::run_step(bytes, at, {run})");
                format!("at = match {step} {{ Ok(end) => end, Err(at) => long{}(bytes, at) }};", self.runs.intern(run))
            }
        }
    }

    fn tail(&mut self, first: usize, room: &mut usize) -> Option<Tail> {
        let mut states = Interner::default();
        states.intern(first);
        let mut next = 0;
        while let Some(state) = states.values().get(next) {
            targets(&self.moves[state]).into_iter().for_each(|target| _ = states.intern(target));
            next += 1;
        }
        let states = states.values();
        *room = room.checked_sub(states.len())?;
        let finds = grouped(states.iter().filter_map(|&state| Some((state, self.found(state)?))));
        let finds: Vec<_> = finds.into_iter().map(|group| group.1).collect();
        let overshoots = states.iter().any(|&state| self.dfa.states[state].overshoots);
        let can_doubt = overshoots
            || finds.contains(&Found::Special)
            || states.iter().any(|own| self.moves[own].contains(&Move::Unsure));
        if let ([found], true) = (&*finds, self.moves[&first].iter().all(|&step| step == Move::Stop)) {
            return Some(Tail { call: format!("({}, at + 1)", found.number()), finds, can_doubt });
        }
        let (mut keys, mut blocks) = (Interner::default(), Vec::new());
        keys.intern(Key::State(first));
        while let Some(&key) = keys.values().get(blocks.len()) {
            blocks.push(self.block(key, overshoots, &mut keys));
        }
        let (parameter, argument, guard) = match overshoots {
            true => (
                ", horizon: &mut usize",
                ", &mut cursor.horizon",
                format!("if at <= *horizon {{ return ({UNSURE}, at); }}"),
            ),
            false => ("", "", String::new()),
        };
        self.functions += &format!(
            "#[inline] fn tail{first}(bytes: &[u8], mut at: usize {parameter}) -> (usize, usize) {{
                {guard} let mut last = ({UNSURE}, at); {}
            }}",
            structure(&blocks)?
        );
        Some(Tail { call: format!("tail{first}(bytes, at + 1 {argument})"), finds, can_doubt })
    }

    fn block(&mut self, key: Key, overshoots: bool, keys: &mut Interner<Key>) -> Block {
        let give_up = format!("{} return ({UNSURE}, at);", if overshoots { "*horizon = at;" } else { "" });
        let state = match key {
            Key::State(state) => state,
            Key::Step(so_far, target) => {
                let note = so_far.map_or(String::new(), |found| format!("last = ({}, at);", found.number()));
                return Block::jump(note + "at += 1;", keys.intern(Key::State(target)));
            }
            Key::Stop(Some(found)) => return Block::leave(format!("return ({}, at);", found.number())),
            Key::Stop(None) if overshoots => {
                return Block::leave(format!("if at - last.1 > __bistack::OVERSHOOT {{ {give_up} }} return last;"));
            }
            Key::Stop(None) => return Block::leave("return last;"),
            Key::Doubt => return Block::leave(give_up),
        };
        let (found, own) = (self.found(state), self.loop_of(state));
        let code = if own.is_empty() { String::new() } else { self.run(&own) };
        let stop = keys.intern(Key::Stop(found));
        let mut arms = Vec::new();
        for (bytes, step) in grouped(self.moves[&state].iter().copied().enumerate()) {
            let key = match step {
                Move::To(target) if target != state => {
                    Key::Step(found.filter(|_| self.found(target).is_none()), target)
                }
                Move::Unsure => Key::Doubt,
                _ => continue,
            };
            arms.push((format!("Some({})", numbers(bytes)), keys.intern(key)));
        }
        arms.push(("_".into(), stop));
        Block { code, exit: Exit::Match("bytes.get(at).copied()".into(), arms) }
    }
}

/// The states that `moves` lead to.
fn targets(moves: &[Move]) -> Vec<usize> {
    let mut targets: Vec<_> =
        moves.iter().filter_map(|step| if let Move::To(target) = step { Some(*target) } else { None }).collect();
    targets.dedup();
    targets.sort_unstable();
    targets.dedup();
    targets
}
