//! Takes a list of threads past one more symbol, and keeps it in the order of rank.
//!
//! It is a search in depth, with the earlier choice first. Under `ordered` that is all. Under `first`, a thread that leaves a
//! scope is put after all that stay inside, as their match of it will be longer.

use super::super::index::{Index, Key};
use super::threads::{Family, Kind, Place, ScopeId, Thread, Threads};
use alloc::vec::Vec;
use bistack_formats::ids::{RuleId, SymbolId};
use bistack_formats::table::{Action, Outline, OutlineSymbol, ShapeNode, ShapePosition};

/// How many tasks one symbol may take. It keeps the ids of scopes within 16 bits.
const MAX_TASKS: usize = 20_000;
/// The ceiling after anything but a right operand.
pub const NO_CEILING: u16 = u16::MAX;

/// What the threads read next.
#[derive(Clone, Copy, Debug)]
pub enum Input {
    /// A token, before which rules may end.
    Token(SymbolId),
    /// The symbol of a frame.
    Frame(SymbolId),
    /// All frames of one match of `head` that is under way, and stands at these dots.
    Item { head: SymbolId, dots: usize },
}

/// Why the threads cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// One has left the known frames.
    NeedsContext,
    /// Only the table can follow them, or there are too many.
    GivesUp,
}

/// What the forked cell allows.
#[derive(Debug, Default)]
pub struct Cell {
    pub shift: Option<Action>,
    pub reductions: Vec<(RuleId, Action)>,
    pub first_choice: Option<Action>,
}

/// A thread on its way to the next symbol.
#[derive(Clone, Copy, Debug)]
pub(super) struct Runner {
    pub family: Family,
    pub action: Option<Action>,
    /// Only a round of a looser level can follow, as the operand that has just ended would have taken any other.
    pub ceiling: u16,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Task {
    Walk(RuleId, ShapePosition),
    /// Begins a match of a nonterminal, in the scope of its call.
    Enter(SymbolId),
    /// Begins an alternative.
    Begin(RuleId),
    /// Tries each round after an operand, and then none.
    Rounds,
    /// Leaves the scope of a left-recursive rule.
    Return,
    /// All threads inside the scope have had their turn, so those that have left it go on.
    Release,
}

/// A thread that has come to the end of a scope, at `next` of `rule`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exit {
    pub scope: ScopeId,
    pub rule: RuleId,
    pub next: ShapePosition,
    pub runner: Runner,
}

pub struct Advance<'a> {
    pub(super) outline: Outline<'a>,
    pub(super) input: Input,
    cell: &'a Cell,
    /// Whether no more frames are to be had, so that callers are guessed.
    pub(super) guesses: bool,
    pub(super) threads: Threads,
    pub(super) tasks: Vec<(ScopeId, Task, Runner)>,
    /// The exits that wait for their scope's release.
    pub(super) exits: Vec<Exit>,
    /// For each place that a thread has passed, its action.
    pub(super) seen: Index,
    /// How many tasks the last symbol has taken.
    pub spent: usize,
}

impl Input {
    pub fn symbol(self) -> SymbolId {
        let (Input::Token(symbol) | Input::Frame(symbol) | Input::Item { head: symbol, .. }) = self;
        symbol
    }
}

impl<'a> Advance<'a> {
    pub fn new(outline: Outline<'a>, cell: &'a Cell, guesses: bool) -> Self {
        let (threads, tasks, exits, seen) = Default::default();
        Advance { outline, input: Input::Frame(SymbolId::EOI), cell, guesses, threads, tasks, exits, seen, spent: 0 }
    }

    /// The threads that `before` lead to after `input`.
    pub fn run(&mut self, before: &Threads, input: Input) -> Result<Threads, Stop> {
        self.input = input;
        self.threads.scopes.clone_from(&before.scopes);
        self.threads.list.clear();
        self.threads.first_choice = before.first_choice.or(self.cell.first_choice);
        self.seen.clear();
        self.spent = before.scopes.len();

        for (index, &Thread { scope, place, family, action }) in before.list.iter().enumerate() {
            let runner = Runner { family, action, ceiling: NO_CEILING };
            if !self.outline.is_ordered {
                let shared = before.list.get(index + 1).and_then(|next| before.common_scope(scope, next.scope));
                let ending = before.outwards(scope).take_while(|&scope| Some(scope) != shared);
                self.tasks.extend(ending.map(|scope| (scope, Task::Release, runner)));
                self.tasks.reverse();
            }
            let task = match place {
                Place::At(rule, node) => Task::Walk(rule, ShapePosition::new(node)),
                Place::AfterOperand => Task::Rounds,
            };
            self.tasks.push((scope, task, runner));
            self.do_tasks()?;
        }
        Ok(self.threads.compacted())
    }

    fn do_tasks(&mut self) -> Result<(), Stop> {
        while let Some((scope, task, runner)) = self.tasks.pop() {
            self.spent += 1;
            if self.spent > MAX_TASKS {
                return Err(Stop::GivesUp);
            }
            match task {
                Task::Walk(rule, position) => self.walk(scope, rule, position, runner)?,
                Task::Enter(symbol) => self.enter(scope, symbol, runner)?,
                Task::Begin(rule) => self.begin(scope, rule, runner),
                Task::Rounds => self.try_rounds(scope, runner),
                Task::Return => self.leave_rounds(scope, runner)?,
                Task::Release => self.release(scope)?,
            }
        }
        Ok(())
    }

    /// Opens a scope, which is released after the tasks that are pushed next.
    pub(super) fn open(&mut self, kind: Kind, outer: ScopeId, is_ranked: bool, runner: Runner) -> ScopeId {
        let scope = self.threads.open(kind, Some(outer), is_ranked);
        if !self.outline.is_ordered {
            self.tasks.push((scope, Task::Release, runner));
        }
        scope
    }

    /// Whether `runner` is the first of its family at a place of `scope`. A later one has the same future, and loses.
    pub(super) fn is_first(
        &mut self,
        scope: ScopeId,
        place: [u32; 2],
        runner: Runner,
        is_ranked: bool,
    ) -> Result<bool, Stop> {
        let key: Key =
            [scope.index() as u32 | u32::from(runner.ceiling) << 16, place[0], place[1], self.rivals_of(runner)];
        let action = runner.action.map_or(0, Action::code);
        match self.seen.get_or_insert(key, action) {
            None => Ok(true),
            Some(earlier) if is_ranked || earlier == action => Ok(false),
            Some(_) => Err(Stop::GivesUp),
        }
    }

    /// A number that is the same for the threads which `runner` is ranked against.
    pub(super) fn rivals_of(&self, runner: Runner) -> u32 {
        match self.threads.first_choice {
            Some(_) => runner.action.map_or(0, Action::code) as u32,
            None => runner.family.0,
        }
    }

    fn walk(&mut self, scope: ScopeId, rule: RuleId, position: ShapePosition, runner: Runner) -> Result<(), Stop> {
        let OutlineSymbol { is_ranked, has_precedence, .. } = self.outline.symbol(self.outline.rule(rule).head);
        if has_precedence && self.threads.first_choice.is_none() && matches!(self.input, Input::Token(_)) {
            return Err(Stop::GivesUp);
        }
        let [index, rounds] = position.key();
        if !self.is_first(scope, [rule.index() as u32, index | rounds << 24], runner, is_ranked)? {
            return Ok(());
        }

        let node = self.outline.shape(rule).node(position.node);
        let mut inner = scope;
        match node {
            ShapeNode::Symbol { ranges, next } => {
                self.read(scope, rule, position, (ranges, next), runner);
                return Ok(());
            }
            ShapeNode::End => return self.end(Exit { scope, rule, next: position, runner }),
            ShapeNode::Lookahead { ranges, .. } if !self.outline.holds(ranges, self.input.symbol()) => return Ok(()),
            // A guess begins in the middle of a pattern, without the parts that are open there.
            ShapeNode::Close(next) if self.threads.scope(scope).kind == Kind::Part => {
                return self.exit(Exit { scope, rule, next: position.moved_to(next), runner });
            }
            ShapeNode::Open(_) => inner = self.open(Kind::Part, scope, is_ranked, runner),
            _ => {}
        }
        let ways = position.ranked_successors(node).into_iter().rev().flatten();
        self.tasks.extend(ways.map(|way| (inner, Task::Walk(rule, way), runner)));
        Ok(())
    }

    /// Takes the input at a node for the symbols in `ranges`, or calls those of them that can begin with it.
    fn read(
        &mut self,
        scope: ScopeId,
        rule: RuleId,
        position: ShapePosition,
        (ranges, next): (usize, usize),
        runner: Runner,
    ) {
        let outline = self.outline;
        let input = self.input.symbol();
        let is_held = outline.holds(ranges, input);
        let is_whole = is_held && !matches!(self.input, Input::Item { .. }) && outline.symbol(input).rounds == 0;
        let action = match self.input {
            Input::Token(_) => runner.action.or(self.cell.shift),
            Input::Frame(_) | Input::Item { .. } => None,
        };
        let is_allowed = action.is_some() || !matches!(self.input, Input::Token(_));

        let first_task = self.tasks.len();
        let mut is_ranked = true;
        for member in members(outline, ranges) {
            let known = outline.symbol(member);
            let can_be_empty =
                known.is_nullable && matches!(self.input, Input::Token(_)) && outline.holds(known.follow, input);
            if member == input && !is_whole || outline.holds(known.first, input) || can_be_empty {
                is_ranked &= known.is_ranked;
                self.tasks.push((scope, Task::Enter(member), runner));
            }
        }

        let caller = outline.rule(rule);
        let called = self.tasks.len() - first_task;
        if called == 0 {
            if is_whole && is_allowed {
                self.threads.list.push(Thread { scope, place: Place::At(rule, next), family: runner.family, action });
            }
            return;
        }
        if members(outline, ranges).nth(1).is_some() {
            is_ranked &= outline.symbol(caller.head).is_ranked;
        }
        let level = if position.node == caller.operand_node { caller.operand_level } else { 0 };
        let call = self.threads.open(Kind::Call { rule, next: position.moved_to(next), level }, Some(scope), is_ranked);
        if is_whole && is_allowed {
            // Beside a call of another member of its class, the symbol has no place in the order.
            self.spent = MAX_TASKS;
        }
        self.tasks[first_task..].iter_mut().for_each(|task| task.0 = call);
        if !outline.is_ordered {
            self.tasks.push((call, Task::Release, runner));
        }
        self.tasks[first_task..].reverse();
    }

    /// A thread has come to the end of an alternative. If that is its first move, the cell must allow it.
    fn end(&mut self, mut exit: Exit) -> Result<(), Stop> {
        let Input::Token(token) = self.input else { return Ok(()) };
        let reduction = || self.cell.reductions.iter().find(|known| known.0 == exit.rule).map(|known| known.1);
        exit.runner.action = exit.runner.action.or_else(reduction);
        let follow = self.outline.symbol(self.outline.rule(exit.rule).head).follow;
        if exit.runner.action.is_none() || !self.outline.holds(follow, token) {
            return Ok(());
        }
        self.exit(exit)
    }
}

/// The nonterminals in a list of `ranges`.
pub(super) fn members(outline: Outline<'_>, ranges: usize) -> impl Iterator<Item = SymbolId> + use<'_> {
    let mut bounds = outline.list(ranges);
    let runs = core::iter::from_fn(move || Some(bounds.next()?.max(outline.terminals)..bounds.next()? + 1));
    runs.flatten().map(SymbolId::new)
}
