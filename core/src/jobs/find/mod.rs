//! The longest phrase of a rule at each place of a text, in time linear in the text.
//!
//! A phrase may end after any token, or inside one, so the parser is run as a nondeterministic automaton. What it does
//! from a state and a place until that state is popped cannot depend on the stack below. As in Cook's simulation of
//! two-way pushdown automata, those *exits* are remembered, and no stretch is parsed twice from one state.

mod lists;
mod memo;
mod prefixes;
mod unwind;

use super::grammar::Tables;
use crate::ground::ids::{ModeId, PatternId, RuleId, StateId, SymbolId};
use crate::ground::limits::{Budget, Limits};
use crate::ground::table::{Action, Reduce};
use crate::ground::vocabulary::ModeChange;
use alloc::vec::Vec;
use core::ops::Range;
use lists::{List, Lists};
use memo::Memo;
use prefixes::Prefixes;
use unwind::{Exit, Pending, Unwinding};

/// The code of a grammar that decides what is scanned. It changes nothing.
pub(crate) trait Scanning {
    fn classify(&self, token: SymbolId, span: Range<usize>) -> SymbolId;
    /// Where the match of `pattern` at `span` really ends, if the input stops at `limit`.
    fn read_on(&self, pattern: PatternId, span: Range<usize>, limit: usize) -> Option<usize>;
}

/// A place in the text, for the phrases that end at or before `limit`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    at: usize,
    limit: usize,
    modes: List,
}

/// What follows the symbols that are on the input stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Next {
    /// The first token of the phrase, still to be scanned.
    First(Place),
    /// A token or the end.
    AfterToken(Place),
    /// A token, as no phrase ends with a skip.
    AfterSkip(Place),
    Token(SymbolId, Place),
    /// This token, or for `EOI` none, and then the end of the phrase at this offset.
    Last(SymbolId, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Input {
    /// Of [`Pending`] symbols.
    pending: List,
    next: Next,
}

/// `base` is where the exits that a task is about begin.
#[derive(Debug)]
enum Task {
    /// Adds the exits of this state on this input.
    Run(StateId, Input),
    /// Carries exits down the edge that `state` took on `symbol`.
    Descend {
        state: StateId,
        symbol: SymbolId,
        edge: usize,
        base: usize,
    },
    Remember {
        state: StateId,
        input: Input,
        at: usize,
        base: usize,
    },
}

/// The budget of steps ran out at a reduction by this rule.
#[derive(Debug)]
pub(crate) struct Exhausted(pub RuleId, pub u64);

/// The search of one text.
#[derive(Debug)]
pub(crate) struct Search<'i> {
    tables: &'static Tables<'static>,
    text: &'i [u8],
    start: StateId,
    prefixes: Prefixes,
    memo: Memo,
    lists: Lists,
    tasks: Vec<Task>,
    exits: Vec<Exit>,
    budget: Budget,
    /// How far the attempt at hand has read.
    reached: usize,
}

impl<'i> Search<'i> {
    pub fn new(
        tables: &'static Tables<'static>,
        text: &'i [u8],
        is_text: bool,
        start: StateId,
        limits: Limits,
    ) -> Self {
        let (memo, lists, tasks, exits) = Default::default();
        let (prefixes, budget) = (Prefixes::new(is_text), Budget::of(&tables.table, limits));
        Search { tables, text, start, prefixes, memo, lists, tasks, exits, budget, reached: 0 }
    }

    /// Where the longest phrase that begins at `at` ends. Calls come in ascending order.
    pub fn longest(&mut self, at: usize, scanning: &dyn Scanning) -> Result<Option<usize>, Exhausted> {
        self.prefixes.forget_before(at);
        if self.memo.forget_before(at) {
            self.lists.clear();
        }
        self.reached = at;
        self.exits.clear();
        let next = Next::First(Place { at, limit: self.text.len(), modes: List::EMPTY });
        self.scan(self.start, next, scanning);
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Run(state, input) => self.run(state, input, scanning)?,
                Task::Descend { state, symbol, edge, base } => self.descend(state, symbol, edge, base),
                Task::Remember { state, input, at, base } => {
                    unwind::keep_best(&mut self.exits, base);
                    self.memo.insert(at, (state, input), &self.exits[base..]);
                }
            }
        }
        self.memo.note_attempt(at..self.reached);
        Ok(self.exits.iter().filter_map(Exit::accepted_end).max())
    }

    fn run(&mut self, state: StateId, input: Input, scanning: &dyn Scanning) -> Result<(), Exhausted> {
        if let Next::AfterToken(Place { at, .. }) | Next::AfterSkip(Place { at, .. }) | Next::Token(_, Place { at, .. }) =
            input.next
            && self.memo.covers(at)
        {
            if let Some(exits) = self.memo.get(at, (state, input)) {
                self.exits.extend_from_slice(exits);
                return Ok(());
            }
            self.tasks.push(Task::Remember { state, input, at, base: self.exits.len() });
        }
        let table = &self.tables.table;
        let pending = self.lists.split(input.pending).map(|(first, rest)| (Pending::from_code(first), rest));
        let default =
            if pending.is_some_and(|(first, _)| first.is_forced) { Action::Error } else { table.default_action(state) };
        let (symbol, rest) = match (pending, input.next) {
            _ if default != Action::Error => (SymbolId::EOI, input),
            (Some((first, pending)), _) => (first.symbol, Input { pending, ..input }),
            (None, Next::Token(token, after)) => (token, Input { next: Next::AfterToken(after), ..input }),
            (None, Next::Last(token, end)) => (token, Input { next: Next::Last(SymbolId::EOI, end), ..input }),
            (None, next) => {
                self.scan(state, next, scanning);
                return Ok(());
            }
        };
        match if default == Action::Error { table.action(state, symbol) } else { default } {
            Action::Error => {}
            Action::Accept => self.exits.push(Exit { unwinding: None, input }),
            Action::Shift(edge) => {
                self.tasks.push(Task::Descend { state, symbol, edge, base: self.exits.len() });
                self.tasks.push(Task::Run(table.target(edge), rest));
            }
            Action::Reduce(reduction) => {
                let Reduce { rule, origin, .. } = table.reduction(reduction);
                if !self.budget.spend(self.tasks.len() / 4) {
                    return Err(Exhausted(rule, self.budget.allowed()));
                }
                self.arrive(state, Unwinding::new(table, rule, origin), input);
            }
        }
        Ok(())
    }

    /// Goes on from `state` with each thing that can be scanned next.
    fn scan(&mut self, state: StateId, next: Next, scanning: &dyn Scanning) {
        let (Next::First(place) | Next::AfterToken(place) | Next::AfterSkip(place)) = next else { return };
        let (tables, Place { at, limit, modes }) = (self.tables, place);
        let go = |tasks: &mut Vec<Task>, next| tasks.push(Task::Run(state, Input { pending: List::EMPTY, next }));
        if matches!(next, Next::AfterToken(_)) && modes == List::EMPTY {
            go(&mut self.tasks, Next::Last(SymbolId::EOI, at));
        }
        let mode = self.lists.split(modes).map_or(ModeId::default(), |(mode, _)| ModeId::new(mode));
        let start =
            if !tables.vocabulary.needs.contextual { mode.index() } else { tables.vocabulary.start(state, mode) };
        self.budget.earn(1);
        for prefix in self.prefixes.at(&tables.lexicon, start, self.text, at, limit) {
            let entry = tables.vocabulary.pattern(prefix.pattern);
            let end = if entry.reads_on {
                scanning.read_on(prefix.pattern, at..prefix.end, prefix.limit)
            } else {
                Some(prefix.end)
            };
            let Some(end) = end else { continue };
            let modes = match entry.change {
                ModeChange::Stay => modes,
                ModeChange::Pop => self.lists.split(modes).map_or(modes, |(_, outer)| outer),
                ModeChange::Push(mode) => self.lists.push(mode.index(), modes),
            };
            let after = Place { at: end, limit: prefix.limit, modes };
            self.reached = self.reached.max(end);
            match entry.symbol.map(|token| scanning.classify(token, at..end)) {
                Some(token) if end < after.limit => go(&mut self.tasks, Next::Token(token, after)),
                Some(token) if modes == List::EMPTY => go(&mut self.tasks, Next::Last(token, end)),
                None if !matches!(next, Next::First(_)) => go(&mut self.tasks, Next::AfterSkip(after)),
                _ => {}
            }
        }
    }
}
