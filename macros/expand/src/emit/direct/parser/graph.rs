//! Makes the blocks of a direct parser. Each has a [`Key`], so places that have the same left to do share their code.

use super::Form;
use super::shared::SharedSteps;
use super::states::States;
use super::steps::{Fill, Step, Top, known, opens_slot};
use super::suffix::{Suffix, Suffixes};
use crate::emit::direct::flow::{Block, FEW_WAYS};
use crate::emit::direct::scanner::Scanner;
use crate::emit::direct::{Actions, grouped, number};
use crate::tables::Tables;
use bistack_automata::util::{Arrange, CollectVec, Interner};
use bistack_automata::{StateId, SymbolId};
use bistack_formats::table::{self, Action, Origin, Reduce};
use proc_macro2::TokenStream;

pub struct Graph {
    /// The first picks among the resume states.
    pub blocks: Vec<Block>,
    /// In ascending order, with those of the entries.
    pub resume_states: Vec<usize>,
    pub shared: SharedSteps,
}

/// What the code knows of the next token.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Next {
    Unread,
    /// It has been read, and may be any.
    Any,
    Is(SymbolId),
}

/// Where the code is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Point {
    pub state: StateId,
    pub suffix: Suffix,
    /// Whether its first slot is known to point to the state below it.
    pub begins_at_top: bool,
    pub next: Next,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Key {
    Start,
    At(Point),
    /// The one of [`Writer::choices`] with this index.
    Choose(usize),
    /// Asks what earlier forks have shown of a forked cell. The choice with this index is by the codes of its actions.
    Predict(Top, usize),
    /// The transition on this nonterminal from the state below the top.
    Goto(SymbolId, Next),
    /// This step, and then the block with this index.
    Then(Step, usize),
    /// Leaves the top state to the table.
    Leave(Top),
    /// Leaves it the state that this nonterminal leads to.
    LeaveAfter(SymbolId),
}

/// Sets of tokens, each with the block that it leads to.
type Arms = Vec<(Vec<usize>, usize)>;

pub struct Writer<'w, 's> {
    pub(super) form: Form,
    pub(super) actions: &'w Actions<'w, 's>,
    pub(super) tables: &'w Tables,
    pub(super) states: &'w States<'w>,
    /// For each state, whether it gets code.
    is_hot: Vec<bool>,
    pub keys: Interner<Key>,
    pub suffixes: Suffixes,
    /// The choices that are blocks of their own, so that states which choose alike share one.
    choices: Interner<Arms>,
    shared: SharedSteps,
}

impl<'w, 's> Writer<'w, 's> {
    pub(super) fn new(
        form: Form,
        hot: &[StateId],
        actions: &'w Actions<'w, 's>,
        tables: &'w Tables,
        states: &'w States<'w>,
    ) -> Self {
        let mut is_hot = vec![false; states.arrivals.len()];
        hot.iter().for_each(|state| is_hot[state.index()] = true);
        let suffixes = Suffixes::new(tables, form == Form::Unrolled);
        let (keys, choices, shared) = Default::default();
        Writer { form, actions, tables, states, is_hot, keys, suffixes, choices, shared }
    }

    /// `None` if there would be too many blocks.
    pub fn graph(mut self, mut scanner: Option<&mut Scanner>) -> Option<Graph> {
        self.keys.intern(Key::Start);
        let entries = (0..self.tables.grammar.entries.len()).map(StateId::new);
        let mut starts = entries.map(|state| (state.index(), self.at(state, Next::Unread))).collect_vec();

        let mut blocks = Vec::new();
        self.write_new_blocks(&mut blocks, scanner.as_deref_mut())?;
        starts.extend(self.resume_states(&blocks));
        self.write_new_blocks(&mut blocks, scanner)?;

        starts.arrange();
        starts.dedup_by_key(|start| start.0);
        blocks[0] = Block::choose(code!(__run.stack.first_state()), grouped(starts.iter().copied()), None);
        let resume_states = starts.into_iter().map(|(state, _)| state).collect_vec();
        Some(Graph { blocks, resume_states, shared: self.shared })
    }

    /// Gives each key that has none its block. `None` if those are too many.
    fn write_new_blocks(&mut self, blocks: &mut Vec<Block>, mut scanner: Option<&mut Scanner>) -> Option<()> {
        while let Some(&key) = self.keys.values().get(blocks.len()) {
            if self.keys.values().len() > self.form.max_blocks() || self.shared.are_too_many() {
                return None;
            }
            blocks.push(match key {
                Key::Start => Block::default(),
                Key::At(point) if self.form.shares_steps() => self.shared_state(point),
                Key::At(point) => self.inlined_state(point, scanner.as_deref_mut()),
                Key::Choose(choice) => {
                    let otherwise = self.keys.intern(Key::Leave(None));
                    Block::switch(code!(__run.kind), self.choices.values()[choice].clone(), otherwise)
                }
                Key::Predict(top, choice) => {
                    let (otherwise, top) = (self.keys.intern(Key::Leave(top)), known(top));
                    let kinds = self.states.characters.as_ref().map(|characters| characters.kinds(None));
                    let action = code!(__run.predict(__host, #top, &__direct::#kinds));
                    Block::choose(action, self.choices.values()[choice].clone(), Some(otherwise))
                }
                Key::Goto(head, next) => self.goto(head, next),
                Key::Then(step, block) if self.form.shares_steps() => {
                    Block::jump(self.shared.call(step, self.actions, self.states), block)
                }
                Key::Then(step, block) => Block::jump(step.code(self.actions, self.states), block),
                Key::Leave(None) => Block::leave(self.shared.leave()),
                Key::Leave(top) => {
                    let top = known(top);
                    Block::leave(code!(return __bistack::Err(__run.leave(#top));))
                }
                Key::LeaveAfter(head) if self.form.shares_steps() => Block::leave(self.shared.leave_after(head)),
                Key::LeaveAfter(head) => {
                    let head = number(head.index());
                    Block::leave(code!(return __bistack::Err(__run.leave_after(#head));))
                }
            });
        }
        Some(())
    }

    /// Whether the code has to read a token at `point` before it can go on.
    pub fn reads_token(&self, point: Point) -> bool {
        point.next == Next::Unread && self.states.table.default_action(point.state) == Action::Error
    }

    /// The block of `state`, where nothing is known of the stack below it.
    pub fn at(&mut self, state: StateId, next: Next) -> usize {
        self.keys.intern(Key::At(Point { state, suffix: Suffix::default(), begins_at_top: false, next }))
    }

    fn then(&mut self, step: Step, block: usize) -> usize {
        self.keys.intern(Key::Then(step, block))
    }

    /// `state` as the steps of its block know it.
    fn top(&self, state: StateId) -> Top {
        if self.form.shares_steps() { None } else { Some(state) }
    }

    fn shared_state(&mut self, point: Point) -> Block {
        let code = match &self.states.characters {
            Some(characters) if self.reads_token(point) => {
                self.shared.read_character(point.state, self.run(point.state), &characters.kinds(Some(point.state)))
            }
            _ => self.shared.enter(point.state, self.reads_token(point)),
        };
        let block = self.without_choice(point).unwrap_or_else(|| {
            let arms = self.arms(point);
            let choice = self.choices.intern(arms);
            self.keys.intern(Key::Choose(choice))
        });
        Block::jump(code, block)
    }

    fn inlined_state(&mut self, point: Point, scanner: Option<&mut Scanner>) -> Block {
        let state = point.state;
        let mut otherwise = self.keys.intern(Key::Leave(Some(state)));
        if let Some(block) = self.without_choice(point) {
            return Block::jump(TokenStream::new(), block);
        }

        let arms = self.arms(point);
        let mut code = TokenStream::new();
        if self.reads_token(point) {
            if let Some(run) = self.run(state) {
                let (top, run_state) = (Some(state), number(state.index()));
                code = run.code(top, &run_state, &self.states.table);
            }
            code.extend(self.read(state, scanner));
            // A shift is never taken back, so a state that only shifts needs its mark only if it gives up.
            let mut tokens = arms.iter().flat_map(|arm| &arm.0);
            if tokens.any(|&token| self.reduces(state, SymbolId::new(token))) {
                code.extend(Step::Mark(state).code(self.actions, self.states));
            } else {
                otherwise = self.then(Step::Mark(state), otherwise);
            }
        }
        Block { code, ..Block::choose(code!(__run.kind), arms, Some(otherwise)) }
    }

    /// The block that follows `point`, if the next token does not matter there or is known.
    fn without_choice(&mut self, point: Point) -> Option<usize> {
        let block = match (self.states.table.default_action(point.state), point.next) {
            (Action::Reduce(reduction), _) => Some(self.reduce(point, self.states.table.reduction(reduction))),
            (Action::Error, Next::Is(token)) => self.arm(point, token),
            (Action::Error, _) => return None,
            _ => None,
        };
        Some(block.unwrap_or_else(|| self.keys.intern(Key::Leave(self.top(point.state)))))
    }

    /// The tokens that have code at `point`.
    fn arms(&mut self, point: Point) -> Arms {
        let candidates = self.tables.pilot.candidates(&self.tables.grammar, point.state);
        grouped(candidates.iter().filter_map(|token| Some((token, self.arm(point, SymbolId::new(token))?))))
    }

    fn reduces(&self, state: StateId, token: SymbolId) -> bool {
        match self.states.table.action(state, token) {
            Action::Shift(edge) => self.states.reduction_before(edge).is_some(),
            Action::Fork => self.states.characters.is_some(),
            action => matches!(action, Action::Reduce(_)),
        }
    }

    /// The block for `token` at `point`, unless that is left to the table.
    fn arm(&mut self, mut point: Point, token: SymbolId) -> Option<usize> {
        let table = self.states.table;
        point.next = if self.form == Form::Unrolled { Next::Is(token) } else { Next::Any };
        let action = table.action(point.state, token);
        if action != Action::Fork {
            return self.take(point, token, action, false);
        }

        // With no scanner, the tokens ahead cost next to nothing to read again.
        if self.states.characters.is_none() || !table.forks().has_outline() || table.hands_back != 0 {
            return None;
        }
        let actions = table.forks().actions(point.state, token);
        let arms = actions.filter_map(|action| Some((vec![action.code()], self.take(point, token, action, true)?)));
        let arms = arms.collect_vec();
        let choice = self.choices.intern(arms);
        Some(self.keys.intern(Key::Predict(self.top(point.state), choice)))
    }

    /// The block that takes `action` on `token`. If that `is_predicted`, some reading is known to shift the token.
    fn take(&mut self, point: Point, token: SymbolId, action: Action, is_predicted: bool) -> Option<usize> {
        let table = self.states.table;
        let with_action = self.actions.token_has_action(token).then_some(token);
        match action {
            Action::Reduce(reduction) if is_predicted => Some(self.reduce_at_once(point, table.reduction(reduction))),
            Action::Reduce(reduction) => Some(self.reduce(point, table.reduction(reduction))),
            Action::Shift(edge) => match self.states.reduction_before(edge) {
                Some(reduce) => {
                    let reduced = self.reduce(point, reduce);
                    Some(self.then(Step::RightContext(with_action), reduced))
                }
                None if token.index() < SymbolId::BUILT_IN || !self.is_hot[table.target(edge).index()] => None,
                None => Some(self.shift(point, edge, with_action)),
            },
            _ => None,
        }
    }

    fn shift(&mut self, point: Point, edge: usize, with_action: Option<SymbolId>) -> usize {
        let mut block = self.arrive((point.state, point.suffix), edge, Next::Unread);
        if with_action.is_some() || !self.actions.model.is_context_free() {
            block = self.then(Step::Evaluate(with_action), block);
        }
        let edge = self.states.table.edge(edge);
        block = self.fold(edge, block);
        self.then(Step::Shift(self.top(point.state), self.fill(edge)), block)
    }

    /// The block that takes `edge`, whose symbol a reduction has just made.
    fn transition(&mut self, source: (StateId, Suffix), edge: usize, next: Next) -> usize {
        let arrived = self.arrive(source, edge, next);
        let edge = self.states.table.edge(edge);
        let folded = self.fold(edge, arrived);
        self.fill(edge).map_or(folded, |fill| self.then(Step::Follow(fill), folded))
    }

    /// The block of the state that `edge` leads to from `source`.
    fn arrive(&mut self, (source, suffix): (StateId, Suffix), edge: usize, next: Next) -> usize {
        let edge = self.states.table.edge(edge);
        let target = edge.target;
        // A run may push a frame before the state looks at the stack.
        if self.form.shares_steps() || next == Next::Unread && self.states.runs.of(target).is_some() {
            return self.at(target, next);
        }
        let pilot = &self.tables.pilot;
        let length = |place: usize| pilot.net[pilot.core(target).items[place]].depth;
        let reduces = |wanted| pilot[target].reductions.iter().any(|reduce| length(reduce.place) == wanted);
        let begins_at_top = opens_slot(edge) && reduces(None);
        let may_meet_context = !self.actions.model.is_context_free() && length(0) == Some(1);
        // A fold moves the top frame. That cannot make a suffix wrong: the one item of a state that folds has no fixed
        // depth, so the state has no suffix.
        let needs_source = begins_at_top || reduces(Some(1)) || may_meet_context;
        let suffix = self.suffixes.push(suffix, source, target, needs_source);
        self.keys.intern(Key::At(Point { state: target, suffix, begins_at_top, next }))
    }

    /// How to fill in the frame that `edge` pushes, if any of that will be read.
    pub(super) fn fill(&self, edge: table::Edge) -> Option<Fill> {
        // Shared steps clear the depth by themselves. Inlined ones read it in all states where some edge sets it.
        let sets_depth = match self.form {
            Form::Shared | Form::Flat => edge.shortcut.nests(),
            _ => self.states.arrivals[edge.target.index()].nests,
        };
        (edge.shortcut.needs_lists() || edge.slots != 0 || sets_depth).then(|| Fill::of(edge))
    }

    /// `block`, after a fold if `edge` asks for one.
    fn fold(&mut self, edge: table::Edge, block: usize) -> usize {
        if edge.shortcut.folds() { self.then(Step::Fold(self.top(edge.target)), block) } else { block }
    }

    fn goto(&mut self, head: SymbolId, next: Next) -> Block {
        let States { table, gotos, .. } = self.states;
        let mut arms = Vec::new();
        // A source that is left to the table may still lie below one that is not.
        for &(source, edge) in &gotos[head.index()] {
            let block = match self.is_hot[table.target(edge).index()] {
                true => self.transition((source, Suffix::default()), edge, next),
                false => self.keys.intern(Key::LeaveAfter(head)),
            };
            arms.push((source.index(), block));
        }
        let mut arms = grouped(arms);
        let below = code!(__run.stack.state_below());
        match *arms {
            [] => Block::jump(TokenStream::new(), self.keys.intern(Key::LeaveAfter(head))),
            [(_, only)] => Block::jump(TokenStream::new(), only),
            _ if self.form.shares_steps() => {
                arms.arrange_by(|(sources, _)| sources.len());
                let commonest = arms.remove(arms.len() - 1).1;
                Block::switch(below, arms, commonest)
            }
            _ if arms.len() <= FEW_WAYS && self.is_hot.len() <= u64::BITS as usize => {
                Block::test_bits(code!(__run.state_below_as_bit()), arms)
            }
            _ => Block::choose(below, arms, None),
        }
    }

    /// The block of a reduction, which first makes sure of the token at hand if its action can be seen.
    fn reduce(&mut self, point: Point, reduce: Reduce) -> usize {
        let block = self.reduce_at_once(point, reduce);
        if point.next != Next::Unread && reduce.code == table::Code::Observable {
            return self.then(Step::Confirm(self.top(point.state)), block);
        }
        block
    }

    fn reduce_at_once(&mut self, Point { state, suffix, begins_at_top, next }: Point, mut reduce: Reduce) -> usize {
        if begins_at_top && reduce.origin == Origin::Slot(0) {
            reduce.origin = Origin::Back(1);
        }
        let asks_guards = next != Next::Unread && self.tables.needs.guards && reduce.code != table::Code::None;
        let next = if asks_guards { Next::Any } else { next };

        let source = match reduce.origin {
            // With no scanner, an empty rule for blanks stands between most symbols.
            Origin::Back(0) if self.states.characters.is_some() => Some((state, suffix)),
            Origin::Back(0) => self.top(state).map(|state| (state, suffix)),
            Origin::Back(frames) => self.suffixes.pop(suffix, frames),
            Origin::Slot(_) => None,
        };
        let edge = source.map(|source| (source, self.states.table.action(source.0, reduce.head)));
        let mut block = match edge {
            Some((source, Action::Shift(edge))) => self.transition(source, edge, next),
            _ => self.keys.intern(Key::Goto(reduce.head, next)),
        };
        if asks_guards {
            block = self.then(Step::Classify, block);
        }
        // Only an empty handle makes the step store the top frame.
        let top = if reduce.origin == Origin::Back(0) { self.top(state) } else { None };
        self.then(Step::Reduce(top, reduce), block)
    }
}
