//! The parser as direct code: a block for each state, with jumps in place of table lookups.
//!
//! A small grammar is written *in full*: each state has its own scanner and its own copies of the steps, and knows the state
//! below it where that saves a lookup. A larger one shares them. Of a still larger one only the states that are likely to be
//! hot are written, and the others are left to the table.

use super::flow::{Block, structure};
use super::scanner::Scanner;
use super::states::States;
use super::steps::{Step, Top, known, known_item};
use super::{Actions, Code, grouped, lints, number, numbers};
use crate::tables::Tables;
use bistack_automata::util::{Arrange, CollectVec, Interner};
use bistack_automata::{StateId, SymbolId};
use bistack_core::ground::table::{self, Action, Origin, Reduce};
use proc_macro2::TokenStream;

/// How much is written.
#[derive(Clone, Copy)]
struct Budget {
    is_full: bool,
    states: usize,
    blocks: usize,
    /// In how many states, besides those of the entries, direct code can take over from the table.
    doors: usize,
}

/// The first of these that the grammar fits is taken.
const BUDGETS: [Budget; 4] = [
    Budget { is_full: true, states: 100, blocks: 800, doors: 2 },
    Budget { is_full: false, states: 500, blocks: 5_000, doors: 16 },
    Budget { is_full: false, states: 300, blocks: 5_000, doors: 16 },
    Budget { is_full: false, states: 150, blocks: 5_000, doors: 16 },
];

/// Where the code is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Point {
    state: StateId,
    /// The state below it, if that is known and of use.
    below: Option<StateId>,
    /// Whether its first slot is known to point to that state.
    begins_at_top: bool,
    has_token: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Start,
    At(Point),
    /// The transition on this nonterminal from the state below the top, and whether a token is at hand.
    Goto(SymbolId, bool),
    /// This step, and then the block with this index.
    Then(Step, usize),
    /// Leaves the top state to the table.
    Leave(Top),
    /// Leaves it the state that this nonterminal leads to.
    LeaveAfter(SymbolId),
}

struct Writer<'w, 's> {
    actions: &'w Actions<'w, 's>,
    tables: &'w Tables,
    states: &'w States<'w>,
    budget: Budget,
    is_hot: Vec<bool>,
    keys: Interner<Key>,
}

/// `None` if the table has to do all the work. `scanner` is there if the parser may hold copies of it.
pub fn code(actions: &Actions, tables: &Tables, mut scanner: Option<&mut Scanner>) -> Option<Code> {
    let states = &States::new(actions, tables)?;
    let fitting = BUDGETS.into_iter().filter(|budget| !budget.is_full || states.by_heat.len() <= budget.states);
    fitting.into_iter().find_map(|budget| {
        let mut is_hot = vec![false; states.arrivals.len()];
        let hot = &states.by_heat[..states.by_heat.len().min(budget.states.max(tables.grammar.entries.len()))];
        hot.iter().for_each(|state| is_hot[state.index()] = true);
        let writer = Writer { actions, tables, states, budget, is_hot, keys: Interner::default() };
        let (blocks, doors) = writer.blocks(scanner.as_deref_mut())?;
        let items = hot.iter().map(|&state| known_item(states, state)).collect();
        let mut methods = methods(&structure(&blocks)?, doors);
        if budget.is_full && scanner.is_some() && can_leave_depth_to_replay(tables, states) {
            methods.extend(code!(
                const COUNTS_DEPTH: ::core::primitive::bool = false;
            ));
        }
        Some(Code { items, methods })
    })
}

/// Whether nobody can tell at which step the depth is checked, and only deep input makes the stack high.
fn can_leave_depth_to_replay(tables: &Tables, states: &States) -> bool {
    let needs = tables.needs;
    let is_quiet = !needs.spans && !needs.observable_actions && !needs.telling_tokens;
    needs.can_replay() && is_quiet && !states.grows_without_nesting()
}

fn methods(body: &TokenStream, doors: Vec<usize>) -> TokenStream {
    let (doors, lints) = (numbers(doors), lints());
    code! {
        #lints
        #[inline(always)]
        fn has_direct_code(__state: __bistack::StateId) -> ::core::primitive::bool {
            match __state.index() { #doors => true, _ => false }
        }

        #lints
        #[inline(always)]
        fn direct<'__text, __Plan: __bistack::Plan>(
            __run: &mut __bistack::Direct<'_, Self, __Plan>,
            __values: &mut Self::Values<'__text>,
            __host: &mut __bistack::Host<'__text, '_, Self>,
        ) -> ::core::result::Result<::core::convert::Infallible, __bistack::Exit> {
            let __bytes = __bistack::Input::raw(__host.source.buffer);
            #body
        }
    }
}

impl Writer<'_, '_> {
    /// The blocks, and the states in which they can be entered.
    fn blocks(mut self, mut scanner: Option<&mut Scanner>) -> Option<(Vec<Block>, Vec<usize>)> {
        self.keys.intern(Key::Start);
        let entries = (0..self.tables.grammar.entries.len()).map(StateId::new);
        let mut doors = entries.map(|state| (state.index(), self.at(state, false))).collect_vec();

        let mut blocks = vec![Block::default()];
        while let Some(&key) = self.keys.values().get(blocks.len()) {
            if blocks.len() > self.budget.blocks {
                return None;
            }
            blocks.push(match key {
                Key::Start => Block::default(),
                Key::At(point) => self.state(point, scanner.as_deref_mut()),
                Key::Goto(head, has_token) => self.goto(head, has_token),
                Key::Then(step, next) => Block::jump(step.code(self.actions, self.states), next),
                Key::Leave(top) => {
                    let top = known(top);
                    Block::leave(code!(return __bistack::Err(__run.leave(#top));))
                }
                Key::LeaveAfter(head) => {
                    let head = number(head.index());
                    Block::leave(code!(return __bistack::Err(__run.leave_after(#head));))
                }
            });
        }

        doors.extend(self.busiest_readers(&blocks));
        doors.arrange();
        doors.dedup();
        blocks[0] = Block::choose(code!(__run.stack.first_state()), grouped(doors.iter().copied()), None);
        Some((blocks, doors.into_iter().map(|(state, _)| state).collect_vec()))
    }

    /// The states that are about to read a token and that most ways lead to, each with its block.
    fn busiest_readers(&self, blocks: &[Block]) -> Vec<(usize, usize)> {
        let mut arrivals = vec![0; blocks.len()];
        blocks.iter().flat_map(Block::targets).for_each(|target| arrivals[target] += 1);
        let reader = |(block, key): (usize, &Key)| match *key {
            Key::At(Point { state, below: None, has_token: false, .. }) if self.looks(state) => {
                Some((state.index(), block))
            }
            _ => None,
        };
        let mut readers = self.keys.values().iter().enumerate().filter_map(reader).collect_vec();
        readers.arrange_by(|&(_, block)| std::cmp::Reverse(arrivals[block]));
        readers.truncate(self.budget.doors);
        readers
    }

    fn looks(&self, state: StateId) -> bool {
        self.states.table.default_action(state) == Action::Error
    }

    fn at(&mut self, state: StateId, has_token: bool) -> usize {
        self.keys.intern(Key::At(Point { state, below: None, begins_at_top: false, has_token }))
    }

    fn then(&mut self, step: Step, next: usize) -> usize {
        self.keys.intern(Key::Then(step, next))
    }

    /// `state` as the steps of its block know it.
    fn top(&self, state: StateId) -> Top {
        self.budget.is_full.then_some(state)
    }

    fn state(&mut self, point: Point, scanner: Option<&mut Scanner>) -> Block {
        let Point { state, has_token, .. } = point;
        let mut code = TokenStream::new();
        if self.looks(state) && !has_token {
            code = self.read(state, scanner);
            if !self.budget.is_full {
                code.extend(Step::Mark(Some(state)).code(self.actions, self.states));
                return Block::jump(code, self.at(state, true));
            }
        }
        if !self.budget.is_full {
            code.extend(Step::Recall(state).code(self.actions, self.states));
        }

        let mut otherwise = self.keys.intern(Key::Leave(self.top(state)));
        match self.states.table.default_action(state) {
            Action::Error => {}
            Action::Reduce(reduction) => {
                return Block::jump(code, self.reduce(point, self.states.table.reduction(reduction)));
            }
            _ => return Block::jump(code, otherwise),
        }
        let (arms, reduces) = self.arms(Point { has_token: true, ..point });
        // A shift is never taken back, so a state that only shifts needs its mark only if it gives up.
        if !has_token && reduces {
            code.extend(Step::Mark(Some(state)).code(self.actions, self.states));
        } else if !has_token {
            otherwise = self.then(Step::Mark(Some(state)), otherwise);
        }
        Block { code, ..Block::choose(code!(__run.kind), grouped(arms), Some(otherwise)) }
    }

    /// The code that takes the next token in hand.
    fn read(&self, state: StateId, scanner: Option<&mut Scanner>) -> TokenStream {
        let top = known(Some(state));
        let Some(scanner) = scanner else { return code!(__run.read(__host, #top, true)?;) };
        let wanted = self.budget.is_full.then(|| self.tables.pilot.candidates(&self.tables.grammar, state));
        let (scan, can_doubt) = (scanner.call(wanted.as_ref()), scanner.can_doubt());
        code!(if __run.scans_inline() { #scan } __run.read(__host, #top, #can_doubt)?;)
    }

    /// The block for each token that has one at `point`, and whether any of them reduces.
    fn arms(&mut self, point: Point) -> (Vec<(usize, usize)>, bool) {
        let table = self.states.table;
        let (mut arms, mut reduces) = (Vec::new(), false);
        for token in self.tables.pilot.candidates(&self.tables.grammar, point.state).iter().map(SymbolId::new) {
            let with_action = Some(token).filter(|&token| self.actions.token_has_action(token));
            let block = match table.action(point.state, token) {
                Action::Reduce(reduction) => {
                    reduces = true;
                    self.reduce(point, table.reduction(reduction))
                }
                Action::Shift(edge) => match self.states.glance(edge) {
                    Some(reduce) => {
                        reduces = true;
                        let reduced = self.reduce(point, reduce);
                        self.then(Step::Glance(with_action), reduced)
                    }
                    None if token.index() < SymbolId::BUILT_IN || !self.is_hot[table.target(edge).index()] => continue,
                    None => self.shift(point.state, edge, with_action),
                },
                _ => continue,
            };
            arms.push((token.index(), block));
        }
        (arms, reduces)
    }

    fn shift(&mut self, state: StateId, edge: usize, with_action: Option<SymbolId>) -> usize {
        let mut next = self.arrive(state, edge, false);
        if with_action.is_some() || !self.actions.model.is_context_free() {
            next = self.then(Step::Evaluate(with_action), next);
        }
        let followed = self.follow(edge, true, next);
        self.then(Step::Shift(self.top(state)), followed)
    }

    /// The block of the state that `edge` leads to from `source`.
    fn arrive(&mut self, source: StateId, edge: usize, has_token: bool) -> usize {
        let table::Edge { target, slots, shortcut, .. } = self.states.table.edge(edge);
        let pilot = &self.tables.pilot;
        let length = |place: usize| pilot.net[pilot.core(target).items[place]].depth;
        let reduces = |wanted| pilot[target].reductions.iter().any(|reduce| length(reduce.place) == wanted);
        let opens_slot = slots != 0 && !shortcut.needs_lists() && shortcut.slot() == Origin::Back(0);
        let begins_at_top = opens_slot && reduces(None);
        let may_glance = !self.actions.model.is_context_free() && length(0) == Some(1);
        if !self.budget.is_full || !(begins_at_top || reduces(Some(1)) || may_glance) {
            return self.at(target, has_token);
        }
        self.keys.intern(Key::At(Point { state: target, below: Some(source), begins_at_top, has_token }))
    }

    /// The steps that fill in the frame that `edge` pushes, and then `next`.
    fn follow(&mut self, edge: usize, is_shift: bool, mut next: usize) -> usize {
        let table::Edge { target, slots, shortcut, .. } = self.states.table.edge(edge);
        if shortcut.folds() {
            next = self.then(Step::Fold(target), next);
        }
        let arrivals = &self.states.arrivals[target.index()];
        match shortcut.needs_lists() {
            true => self.then(Step::FollowLists(edge, is_shift), next),
            false if slots != 0 || arrivals.nests => self.then(Step::Follow(shortcut, is_shift), next),
            false => next,
        }
    }

    fn transition(&mut self, source: StateId, edge: usize, has_token: bool) -> usize {
        let arrived = self.arrive(source, edge, has_token);
        self.follow(edge, false, arrived)
    }

    fn goto(&mut self, head: SymbolId, has_token: bool) -> Block {
        let States { table, gotos, .. } = self.states;
        // A source that is left to the table may still lie below one that is not.
        let (hot, cold): (Vec<_>, Vec<_>) =
            gotos[head.index()].iter().partition(|&&(_, edge)| self.is_hot[table.target(edge).index()]);
        let arms = hot
            .into_iter()
            .map(|(source, edge)| (source.index(), self.transition(source, edge, has_token)))
            .collect_vec();
        let otherwise = (!cold.is_empty() || arms.is_empty()).then(|| self.keys.intern(Key::LeaveAfter(head)));
        match (&*grouped(arms), otherwise) {
            ([(_, only)], None) => Block::jump(TokenStream::new(), *only),
            (arms, _) => Block::choose(code!(__run.stack.state_below()), arms.to_vec(), otherwise),
        }
    }

    fn reduce(&mut self, Point { state, below, begins_at_top, has_token }: Point, mut reduce: Reduce) -> usize {
        if begins_at_top && reduce.origin == Origin::Slot(0) {
            reduce.origin = Origin::Back(1);
        }
        let source = match reduce.origin {
            Origin::Back(0) => self.top(state),
            Origin::Back(1) => below,
            _ => None,
        };
        let edge = source.map(|source| (source, self.states.table.action(source, reduce.head)));
        let mut next = match edge {
            Some((source, Action::Shift(edge))) => self.transition(source, edge, has_token),
            _ => self.keys.intern(Key::Goto(reduce.head, has_token)),
        };
        if has_token && self.tables.needs.guards && reduce.code != table::Code::None {
            next = self.then(Step::Classify, next);
        }
        // Only an empty handle makes the step store the top frame.
        next = self.then(Step::Reduce(self.top(state).filter(|_| reduce.origin == Origin::Back(0)), reduce), next);
        if has_token && reduce.code == table::Code::Observable {
            next = self.then(Step::Confirm(self.top(state)), next);
        }
        next
    }
}
