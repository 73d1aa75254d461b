//! The longest phrase of a rule at each place of a text, in time linear in the text.
//!
//! A phrase may end after any token, or inside one, so the parser is run as a nondeterministic automaton. What it does
//! from a state and a place until that state is popped cannot depend on the stack below. As in Cook's simulation of
//! two-way pushdown automata, those *exits* are remembered, and no stretch is parsed twice from one state.
//!
//! A few choices do depend on the stack below, such as those of the contextual scanner. There the search follows every
//! way that some stack would take. It then misses no phrase but may find a false one, so the real parser confirms each.

mod backward;
mod exits;
mod input;
mod lists;
mod locate;
mod scan;
mod shortcuts;
mod unwind;

pub(crate) use locate::{Finder, Located};

use crate::grammar::Tables;
use crate::lexicon::Cuttable;
use crate::limits::Budget;
use crate::scanner::Reach;
use crate::scanner::prefixes::{Prefix, Prefixes};
use alloc::vec::Vec;
use bistack_formats::ids::{PatternId, RuleId, StateId, SymbolId};
use bistack_formats::table::Action;
use core::ops::Range;
use exits::{Exit, KnownExits};
use input::{Input, Next, TextPoint};
use lists::{List, Lists};
use unwind::Unwinding;

/// The code of a grammar that decides what is scanned. It changes nothing.
pub(crate) trait Scanning {
    /// The kind that the guards give the `token` at `span`.
    fn classify(&self, token: SymbolId, span: Range<usize>) -> SymbolId;
    /// Where the match of `pattern` at `span` really ends, if the input stops at `limit`.
    fn read_on(&self, pattern: PatternId, span: Range<usize>, limit: usize) -> Reach;
}

/// What is left to do. The search keeps these on a stack of its own, so that no nest overflows the native one.
///
/// `base` is the index in [`Search::exits`] from which on the exits are those of the task.
#[derive(Clone, Copy, Debug)]
enum Task {
    /// Adds the exits of this state on this input.
    Run(StateId, Input),
    /// Carries exits down the edge that `state` took on `symbol`.
    Descend { state: StateId, symbol: SymbolId, edge: usize, base: usize },
    /// Adds the exits of one action of a forked cell.
    Act(Action, StateId, Input),
    /// Notes the exits in this entry of [`KnownExits`].
    Remember { entry: usize, base: usize },
}

/// The budget of an attempt ran out at a reduction by this rule.
#[derive(Debug)]
pub(crate) struct Exhausted {
    pub rule: RuleId,
    pub allowed: u64,
}

/// The search of one text.
#[derive(Debug)]
struct Search<'i> {
    tables: &'static Tables<'static>,
    /// The start state of the rule that is looked for.
    start: StateId,
    text: Cuttable<'i>,
    scanner: Prefixes<'i>,
    /// Room for the prefixes at one place.
    prefixes: Vec<Prefix>,
    known: KnownExits,
    lists: Lists,
    tasks: Vec<Task>,
    exits: Vec<Exit>,
    /// That of the attempt at hand.
    budget: Budget,
    /// How far the attempt at hand has read.
    reached: usize,
    /// Whether it has only ever gone where the real parser would.
    is_exact: bool,
}

impl<'i> Search<'i> {
    fn new(tables: &'static Tables<'static>, start: StateId, text: Cuttable<'i>) -> Self {
        let scanner = Prefixes::new(&tables.lexicon, &tables.vocabulary, text);
        Search {
            tables,
            start,
            text,
            is_exact: scanner.is_exact,
            scanner,
            prefixes: Vec::new(),
            known: KnownExits::default(),
            lists: Lists::default(),
            tasks: Vec::new(),
            exits: Vec::new(),
            budget: Budget::new(false, None),
            reached: 0,
        }
    }

    /// Where the longest candidate ends that begins at the start of `room` and lies in it. The starts never go back.
    fn longest(
        &mut self,
        room: Range<usize>,
        budget: Budget,
        scanning: &dyn Scanning,
    ) -> Result<Option<usize>, Exhausted> {
        self.scanner.forget_before(room.start);
        if self.known.is_all_before(room.start) {
            self.known.restart_at(room.start);
            self.lists.trim();
        }
        self.budget = budget;
        self.reached = room.start;
        self.tasks.clear();
        self.exits.clear();

        let first = Next::First(TextPoint { at: room.start, limit: room.end, modes: List::EMPTY });
        self.scan(self.start, first, scanning);
        let outcome = self.do_tasks(scanning);

        if outcome.is_err() {
            // Some of the entries were still being worked out.
            self.known.restart_at(room.start);
        }
        self.known.finish_attempt(room.start..self.reached);
        outcome.map(|()| self.exits.iter().filter_map(Exit::accepted_end).max())
    }

    fn do_tasks(&mut self, scanning: &dyn Scanning) -> Result<(), Exhausted> {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Run(state, input) => self.run(state, input, scanning)?,
                Task::Descend { state, symbol, edge, base } => self.descend(state, symbol, edge, base),
                Task::Act(action, state, input) => self.act(action, state, input)?,
                Task::Remember { entry, base } => {
                    exits::keep_best(&mut self.exits, base);
                    if let Some((state, input)) = self.known.finish(entry, &self.exits[base..]) {
                        self.tasks.push(task);
                        self.step(state, input, scanning)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Takes one step of the parser from `state`, unless its exits are known.
    fn run(&mut self, state: StateId, input: Input, scanning: &dyn Scanning) -> Result<(), Exhausted> {
        if self.known.covers(input) {
            if let Some(exits) = self.known.get(state, input) {
                self.exits.extend_from_slice(exits);
                return Ok(());
            }
            self.tasks.push(Task::Remember { entry: self.known.begin(state, input), base: self.exits.len() });
        }
        self.step(state, input, scanning)
    }

    fn step(&mut self, state: StateId, input: Input, scanning: &dyn Scanning) -> Result<(), Exhausted> {
        let table = &self.tables.table;
        let is_forced = input.first_pending(&self.lists).is_some_and(|pending| pending.is_forced);
        let default = if is_forced { Action::Error } else { table.default_action(state) };
        if default != Action::Error {
            return self.act(default, state, input);
        }

        match input.split_first(&self.lists) {
            Some((symbol, _)) => self.act(table.action(state, symbol), state, input),
            None => {
                self.scan(state, input.next, scanning);
                Ok(())
            }
        }
    }

    fn act(&mut self, action: Action, state: StateId, input: Input) -> Result<(), Exhausted> {
        /// About how many tasks wait for each symbol that a real stack would hold.
        const TASKS_PER_SYMBOL: usize = 4;

        let table = &self.tables.table;
        match action {
            Action::Error => {}
            Action::Fork => {
                // The levels of operators can refuse a reading that the table allows.
                self.is_exact = false;
                self.known.note_branch();
                if let Some((symbol, _)) = input.split_first(&self.lists) {
                    self.tasks
                        .extend(table.forks().actions(state, symbol).map(|action| Task::Act(action, state, input)));
                }
            }
            Action::Accept => self.exits.push(Exit { unwinding: None, input }),
            Action::Shift(edge) => {
                if let Some((symbol, rest)) = input.split_first(&self.lists) {
                    self.tasks.push(Task::Descend { state, symbol, edge, base: self.exits.len() });
                    self.tasks.push(Task::Run(table.target(edge), rest));
                }
            }
            Action::Reduce(reduction) => {
                let reduce = table.reduction(reduction);
                let is_paid = self.budget.spend(self.tasks.len() / TASKS_PER_SYMBOL);
                if !is_paid {
                    return Err(Exhausted { rule: reduce.rule, allowed: self.budget.allowed() });
                }
                self.arrive(state, Unwinding::new(reduce.rule, reduce.origin), input);
            }
        }
        Ok(())
    }
}
