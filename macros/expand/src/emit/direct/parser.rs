//! The parser as direct code: a block for each state, with jumps in place of table lookups.
//!
//! A small grammar is written *in full*: each state has its own scanner and its own copies of the steps, and knows the state
//! below it where that saves a lookup. A very small one is also *unrolled*: a state has a copy for each list of states that
//! are known beneath it, and for each token that is known to be at hand. A larger one shares its steps. Of a still larger one only the states that are likely to be
//! hot are written, and the others are left to the table.

use super::beneath::{Beneath, Stacks, has_right_operands};
use super::flow::{Block, FEW_WAYS, structure};
use super::scanner::Scanner;
use super::states::States;
use super::steps::{Step, Top, known, known_item};
use super::{Actions, Code, grouped, lints, number, numbers};
use crate::tables::Tables;
use bistack_automata::util::{Arrange, BitSet, CollectVec, Interner};
use bistack_automata::{StateId, SymbolId};
use bistack_formats::table::{self, Action, Origin, Reduce};
use proc_macro2::TokenStream;

/// How much is written.
#[derive(Clone, Copy)]
struct Budget {
    is_full: bool,
    is_unrolled: bool,
    states: usize,
    blocks: usize,
    /// In how many states, besides those of the entries, direct code can take over from the table.
    doors: usize,
}

/// The first of these that the grammar fits is taken.
const BUDGETS: [Budget; 5] = [
    Budget { is_full: true, is_unrolled: true, states: 40, blocks: 600, doors: 2 },
    Budget { is_full: true, is_unrolled: false, states: 100, blocks: 800, doors: 2 },
    Budget { is_full: false, is_unrolled: false, states: 500, blocks: 5_000, doors: 16 },
    Budget { is_full: false, is_unrolled: false, states: 300, blocks: 5_000, doors: 16 },
    Budget { is_full: false, is_unrolled: false, states: 150, blocks: 5_000, doors: 16 },
];

/// What the code knows of the next token.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Hand {
    /// It has not been read.
    Empty,
    Any,
    Holds(SymbolId),
}

/// Where the code is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Point {
    state: StateId,
    beneath: Beneath,
    /// Whether its first slot is known to point to the state below it.
    begins_at_top: bool,
    hand: Hand,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Start,
    At(Point),
    /// The transition on this nonterminal from the state below the top.
    Goto(SymbolId, Hand),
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
    stacks: Stacks,
}

/// `None` if the table has to do all the work. `scanner` is there if the parser may hold copies of it.
pub fn code(actions: &Actions, tables: &Tables, mut scanner: Option<&mut Scanner>) -> Option<Code> {
    let states = &States::new(actions, tables)?;
    let fitting = BUDGETS.into_iter().filter(|budget| !budget.is_full || states.by_heat.len() <= budget.states);
    fitting.filter(|budget| !budget.is_unrolled || has_right_operands(tables)).find_map(|budget| {
        let mut is_hot = vec![false; states.arrivals.len()];
        let hot = &states.by_heat[..states.by_heat.len().min(budget.states.max(tables.grammar.entries.len()))];
        hot.iter().for_each(|state| is_hot[state.index()] = true);
        let stacks = Stacks::new(tables, budget.is_unrolled);
        let writer = Writer { actions, tables, states, budget, is_hot, keys: Interner::default(), stacks };
        let (blocks, doors) = writer.blocks(scanner.as_deref_mut())?;
        let items = hot.iter().map(|&state| known_item(states, state)).collect();
        let parser = methods(&structure(&blocks)?, doors);
        let mut methods = TokenStream::new();
        if budget.is_full && scanner.is_some() && can_leave_depth_to_replay(tables, states) {
            methods.extend(code!(
                const COUNTS_DEPTH: ::core::primitive::bool = false;
            ));
        }
        Some(Code { items, methods, parser, ..Code::default() })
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
        let mut doors = entries.map(|state| (state.index(), self.at(state, Hand::Empty))).collect_vec();

        let mut blocks = vec![Block::default()];
        self.write_new_blocks(&mut blocks, scanner.as_deref_mut())?;
        doors.extend(self.doors(&blocks));
        self.write_new_blocks(&mut blocks, scanner)?;

        doors.arrange();
        doors.dedup_by_key(|door| door.0);
        blocks[0] = Block::choose(code!(__run.stack.first_state()), grouped(doors.iter().copied()), None);
        Some((blocks, doors.into_iter().map(|(state, _)| state).collect_vec()))
    }

    /// Gives each key that has none its block. `None` if those are too many.
    fn write_new_blocks(&mut self, blocks: &mut Vec<Block>, mut scanner: Option<&mut Scanner>) -> Option<()> {
        while let Some(&key) = self.keys.values().get(blocks.len()) {
            if blocks.len() > self.budget.blocks {
                return None;
            }
            blocks.push(match key {
                Key::Start => Block::default(),
                Key::At(point) => self.state(point, scanner.as_deref_mut()),
                Key::Goto(head, hand) => self.goto(head, hand),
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
        Some(())
    }

    /// The states in which direct code is to take over from the table, each with its block.
    ///
    /// They are about to read a token, and many ways lead to them. The table knows only the top state, so a block that
    /// counts on more will do only if that state can lie on nothing else.
    fn doors(&mut self, blocks: &[Block]) -> Vec<(usize, usize)> {
        let mut readers = self.busiest_readers(blocks);
        let busiest = readers.first().map(|(point, _)| point.state);
        readers.retain(|(point, _)| !point.begins_at_top && self.stacks.is_certain(point.state, point.beneath));

        // One of those is the state between the items of the outermost list, which a long input is sure to come back to.
        let outermost = readers.iter().find(|(point, _)| point.beneath != Beneath::default());
        let others = readers.iter().filter(|(point, _)| point.beneath == Beneath::default()).take(self.budget.doors);
        let mut doors = others.chain(outermost).map(|&(point, block)| (point.state.index(), block)).collect_vec();
        if doors.is_empty() {
            doors.extend(busiest.map(|state| (state.index(), self.at(state, Hand::Empty))));
        }
        doors
    }

    /// The points that are about to read a token, each with its block. Those that most ways lead to come first.
    fn busiest_readers(&self, blocks: &[Block]) -> Vec<(Point, usize)> {
        let mut arrivals = vec![0; blocks.len()];
        blocks.iter().flat_map(Block::targets).for_each(|target| arrivals[target] += 1);
        let reader = |(block, key): (usize, &Key)| match *key {
            Key::At(point) if point.hand == Hand::Empty && self.looks(point.state) => Some((point, block)),
            _ => None,
        };
        let mut readers = self.keys.values().iter().enumerate().filter_map(reader).collect_vec();
        readers.arrange_by(|&(_, block)| std::cmp::Reverse(arrivals[block]));
        readers
    }

    fn looks(&self, state: StateId) -> bool {
        self.states.table.default_action(state) == Action::Error
    }

    fn at(&mut self, state: StateId, hand: Hand) -> usize {
        self.keys.intern(Key::At(Point { state, beneath: Beneath::default(), begins_at_top: false, hand }))
    }

    fn then(&mut self, step: Step, next: usize) -> usize {
        self.keys.intern(Key::Then(step, next))
    }

    /// `state` as the steps of its block know it.
    fn top(&self, state: StateId) -> Top {
        self.budget.is_full.then_some(state)
    }

    fn state(&mut self, point: Point, scanner: Option<&mut Scanner>) -> Block {
        let Point { state, hand, .. } = point;
        let has_token = hand != Hand::Empty;
        let mut code = TokenStream::new();
        if self.looks(state) && !has_token {
            code = self.read(state, scanner);
            if !self.budget.is_full {
                code.extend(Step::Mark(Some(state)).code(self.actions, self.states));
                return Block::jump(code, self.at(state, Hand::Any));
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
        if let Hand::Holds(token) = hand {
            return Block::jump(code, self.arm(point, token).unwrap_or(otherwise));
        }

        let candidates = self.tables.pilot.candidates(&self.tables.grammar, state);
        let arms =
            candidates.iter().filter_map(|token| Some((token, self.arm(point, SymbolId::new(token))?))).collect_vec();
        let reduces = arms.iter().any(|&(token, _)| self.reduces(state, SymbolId::new(token)));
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
        let wanted = self.budget.is_full.then(|| self.wanted(state));
        let (scan, can_doubt) = (scanner.call(wanted.as_ref()), scanner.can_doubt());
        code!(if __run.scans_inline() { #scan } __run.read(__host, #top, #can_doubt)?;)
    }

    /// The kinds that a token which `state` can take may be scanned as.
    fn wanted(&self, state: StateId) -> BitSet {
        let mut wanted = self.tables.pilot.candidates(&self.tables.grammar, state);
        for &(scanned, guarded, _) in &self.actions.model.guards {
            if wanted.contains(guarded.index()) {
                wanted.insert(scanned.index());
            }
        }
        wanted
    }

    fn reduces(&self, state: StateId, token: SymbolId) -> bool {
        match self.states.table.action(state, token) {
            Action::Shift(edge) => self.states.glance(edge).is_some(),
            action => matches!(action, Action::Reduce(_)),
        }
    }

    /// The block for `token` at `point`, unless that is left to the table.
    fn arm(&mut self, mut point: Point, token: SymbolId) -> Option<usize> {
        let table = self.states.table;
        let with_action = Some(token).filter(|&token| self.actions.token_has_action(token));
        point.hand = if self.budget.is_unrolled { Hand::Holds(token) } else { Hand::Any };
        match table.action(point.state, token) {
            Action::Reduce(reduction) => Some(self.reduce(point, table.reduction(reduction))),
            Action::Shift(edge) => match self.states.glance(edge) {
                Some(reduce) => {
                    let reduced = self.reduce(point, reduce);
                    Some(self.then(Step::Glance(with_action), reduced))
                }
                None if token.index() < SymbolId::BUILT_IN || !self.is_hot[table.target(edge).index()] => None,
                None => Some(self.shift(point, edge, with_action)),
            },
            _ => None,
        }
    }

    fn shift(&mut self, point: Point, edge: usize, with_action: Option<SymbolId>) -> usize {
        let mut next = self.arrive((point.state, point.beneath), edge, Hand::Empty);
        if with_action.is_some() || !self.actions.model.is_context_free() {
            next = self.then(Step::Evaluate(with_action), next);
        }
        let followed = self.follow(edge, true, next);
        self.then(Step::Shift(self.top(point.state)), followed)
    }

    /// The block of the state that `edge` leads to from `source`.
    fn arrive(&mut self, (source, beneath): (StateId, Beneath), edge: usize, hand: Hand) -> usize {
        let table::Edge { target, slots, shortcut, .. } = self.states.table.edge(edge);
        let pilot = &self.tables.pilot;
        let length = |place: usize| pilot.net[pilot.core(target).items[place]].depth;
        let reduces = |wanted| pilot[target].reductions.iter().any(|reduce| length(reduce.place) == wanted);
        let opens_slot = slots != 0 && !shortcut.needs_lists() && shortcut.slot() == Origin::Back(0);
        let begins_at_top = opens_slot && reduces(None);
        let may_glance = !self.actions.model.is_context_free() && length(0) == Some(1);
        if !self.budget.is_full {
            return self.at(target, hand);
        }
        // The one item of a state that folds has no fixed depth, so such a state knows nothing that a fold could move.
        let needs_source = begins_at_top || reduces(Some(1)) || may_glance;
        let beneath = self.stacks.push(beneath, source, target, needs_source);
        self.keys.intern(Key::At(Point { state: target, beneath, begins_at_top, hand }))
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

    fn transition(&mut self, source: (StateId, Beneath), edge: usize, hand: Hand) -> usize {
        let arrived = self.arrive(source, edge, hand);
        self.follow(edge, false, arrived)
    }

    fn goto(&mut self, head: SymbolId, hand: Hand) -> Block {
        let States { table, gotos, .. } = self.states;
        // A source that is left to the table may still lie below one that is not.
        let (hot, cold): (Vec<_>, Vec<_>) =
            gotos[head.index()].iter().partition(|&&(_, edge)| self.is_hot[table.target(edge).index()]);
        let arms = hot
            .into_iter()
            .map(|(source, edge)| (source.index(), self.transition((source, Beneath::default()), edge, hand)))
            .collect_vec();
        let otherwise = (!cold.is_empty() || arms.is_empty()).then(|| self.keys.intern(Key::LeaveAfter(head)));
        match (&*grouped(arms), otherwise) {
            ([(_, only)], None) => Block::jump(TokenStream::new(), *only),
            (arms, None) if arms.len() <= FEW_WAYS && self.is_hot.len() <= u64::BITS as usize => {
                Block::sift(code!(__run.state_below_as_bit()), arms.to_vec())
            }
            (arms, _) => Block::choose(code!(__run.stack.state_below()), arms.to_vec(), otherwise),
        }
    }

    fn reduce(&mut self, Point { state, beneath, begins_at_top, hand }: Point, mut reduce: Reduce) -> usize {
        if begins_at_top && reduce.origin == Origin::Slot(0) {
            reduce.origin = Origin::Back(1);
        }
        let has_token = hand != Hand::Empty;
        let asks_guards = has_token && self.tables.needs.guards && reduce.code != table::Code::None;
        let hand = if asks_guards { Hand::Any } else { hand };

        let source = match reduce.origin {
            Origin::Back(0) => self.top(state).map(|state| (state, beneath)),
            Origin::Back(frames) => self.stacks.pop(beneath, frames),
            Origin::Slot(_) => None,
        };
        let edge = source.map(|source| (source, self.states.table.action(source.0, reduce.head)));
        let mut next = match edge {
            Some((source, Action::Shift(edge))) => self.transition(source, edge, hand),
            _ => self.keys.intern(Key::Goto(reduce.head, hand)),
        };
        if asks_guards {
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
