//! The real parser at a fork: it reads tokens for the resolver, queues them, and then follows the resolver's log.

use super::fork::{Base, Closing, Move, Prediction, Refusal, Resolver, View};
use super::step::Stepped;
use super::{Driver, Frames, Halt, Lookahead, Progress, Sink, Stack, Top};
use crate::symbol::Symbol;
use bistack_formats::ids::{StateId, SymbolId};
use bistack_formats::table::{Action, Origin, Reduce, Table};

impl Base for super::View<'_> {
    #[inline]
    fn top(&self) -> usize {
        self.top.height
    }

    #[inline]
    fn state(&self, frame: usize) -> StateId {
        self.frame(frame).state
    }

    #[inline]
    fn symbol(&self, frame: usize) -> Symbol {
        self.stack.symbols[frame]
    }

    #[inline]
    fn slot(&self, frame: usize, slot: usize) -> usize {
        let from = Top { frame: self.frame(frame), height: frame };
        self.stack.locate(self.table, from, Origin::Slot(slot))
    }
}

impl Stack {
    /// The action of the forked cell of `top`, if earlier forks have shown it for `tokens`, which begin with that of the cell.
    #[inline(always)]
    pub(crate) fn recall_action(
        &mut self,
        table: &Table,
        top: Top,
        tokens: impl Iterator<Item = SymbolId>,
    ) -> Option<Action> {
        // The first fork of a parse fetches what earlier parses have learnt.
        self.forking.as_mut()?.resolver_mut().memory.get_mut();
        self.forking.as_ref()?.resolver().recall_action(&super::View { table, stack: self, top }, tokens)
    }
}

/// How far the resolver has come with the tokens that there are.
enum Resolved {
    Hungry,
    /// The winning reading takes this action next.
    Action(Action),
    /// Its log is ready.
    Log,
}

impl Driver<'static> {
    /// Lets the parse learn from the forks of earlier ones. It `has_trials` if its scanner or its hooks ask what can come next.
    #[inline(always)]
    pub fn with_shared_memory(mut self, has_trials: bool) -> Self {
        if let Some(forking) = &mut self.frames.forking {
            let resolver = forking.resolver_mut();
            // Whether a parse keeps to the caller's limit of steps must not depend on the parses before it.
            if !resolver.recogniser.steps.is_fixed {
                resolver.memory.table = Some(core::ptr::from_ref(self.table).addr());
            }
            resolver.has_trials = has_trials;
        }
        self
    }
}

impl Driver<'_> {
    /// Whether the resolver is ahead of the stack.
    #[inline]
    pub fn has_open_fork(&self) -> bool {
        self.frames.has_open_fork
    }

    /// Whether a failure has stopped the parser before the end of a fork's log. The next step goes on with that log.
    pub fn is_within_log(&self) -> bool {
        !self.has_open_fork() && self.resolver().is_some_and(|resolver| !resolver.logger.moves.is_empty())
    }

    /// Forgets the rest of the log of a fork that has closed, and the tokens that are not yet on the stack.
    pub fn abandon_log(&mut self) {
        self.queued.clear();
        if let Some(forking) = &mut self.frames.forking {
            forking.resolver_mut().logger.moves.clear();
        }
    }

    /// The first token that has been read and is not yet on the stack.
    #[inline]
    pub fn first_queued(&self) -> Option<Symbol> {
        self.queued.front().copied()
    }

    /// The resolver, if the table forks.
    pub fn resolver(&self) -> Option<&Resolver> {
        self.frames.forking.as_deref().map(|forking| forking.resolver())
    }

    /// Has the parse take the first reading of an ambiguous text, and note it for [`Resolver::passed_ambiguities`].
    pub fn pass_ambiguities(&mut self) {
        if let Some(forking) = &mut self.frames.forking {
            forking.resolver_mut().logger.ambiguities.get_or_insert_default();
        }
    }

    /// Tells the resolver whether trial parses will begin inside its forks.
    pub fn expect_trials(&mut self, has_trials: bool) {
        if let Some(forking) = &mut self.frames.forking {
            forking.resolver_mut().has_trials = has_trials;
        }
    }

    /// [`Driver::step`] for a table that forks.
    pub(super) fn step_through_forks<S: Sink>(
        &mut self,
        mut given: Option<Symbol>,
        sink: &mut S,
    ) -> Stepped<Progress, S> {
        if S::RESUMES && self.is_within_log() && self.follow_log(sink)? == Progress::Accepted {
            return Ok(Progress::Accepted);
        }

        let mut is_open = self.has_open_fork();
        loop {
            let mut opening = None;
            if !core::mem::take(&mut is_open) {
                let mut ahead = Lookahead::NONE;
                let stepped = self.step_up_to_fork(given.take(), &mut ahead, sink);
                if S::RESUMES && matches!(stepped, Err(Halt::Failed(_))) && ahead.is_at_hand && ahead.is_from_fork {
                    self.queued.push_front(ahead.token);
                }
                let progress = stepped?;
                if progress == Progress::Accepted || !ahead.is_at_hand && self.input.is_empty() {
                    return Ok(progress);
                }
                opening = Some(ahead);
            }

            match self.run_resolver(opening, given.take(), sink)? {
                Resolved::Hungry => return Ok(Progress::Hungry),
                Resolved::Action(action) => self.take_action(action, sink)?,
                Resolved::Log if self.follow_log(sink)? == Progress::Accepted => return Ok(Progress::Accepted),
                Resolved::Log => {}
            }
        }
    }

    /// Gives up all readings of an open fork but the one in which an error alternative is nearest, and follows that.
    ///
    /// False, with nothing done, if none of them has such an alternative open. After a failure, another call goes on.
    pub fn close_fork_at_error<S: Sink>(&mut self, sink: &mut S) -> Stepped<bool, S> {
        if self.has_open_fork() {
            let closed = self
                .with_resolver(|driver, resolver| resolver.close_at_error(&View::new(driver.table, &driver.view())));
            closed.map_err(|refusal| self.halt(refusal, None))?;
        }
        if self.is_within_log() {
            self.follow_log(sink)?;
        }
        Ok(!self.has_open_fork())
    }

    /// The resolver is taken out of the stack meanwhile, as it reads the stack.
    #[inline(always)]
    fn with_resolver<T>(&mut self, work: impl FnOnce(&mut Self, &mut Resolver) -> T) -> T {
        let mut forking = self.frames.forking.take().expect("the stack of a table that forks has a resolver");
        let resolver = forking.resolver_mut();
        let result = work(self, resolver);
        self.frames.has_open_fork = resolver.is_open();
        self.frames.forking = Some(forking);
        result
    }

    /// Gives the resolver tokens until it closes the fork, or there is none left to give. It first opens the fork, if there is
    /// an `opening` token.
    #[inline]
    fn run_resolver<S: Sink>(
        &mut self,
        mut opening: Option<Lookahead>,
        mut given: Option<Symbol>,
        sink: &mut S,
    ) -> Stepped<Resolved, S> {
        loop {
            let resolved = self.with_resolver(|driver, resolver| {
                if let Some(ahead) = opening.take() {
                    driver.open_fork(resolver, ahead, sink);
                }
                driver.feed_resolver(resolver, given.take(), sink).map_err(|refusal| (refusal, resolver.last))
            });
            match resolved.map_err(|(refusal, token)| self.halt(refusal, token))? {
                Resolved::Hungry => given = sink.next_token(Some(self.view())).map_err(Halt::Failed)?,
                resolved => return Ok(resolved),
            }
            if given.is_none() {
                return Ok(Resolved::Hungry);
            }
        }
    }

    #[inline(always)]
    fn open_fork<S: Sink>(&mut self, resolver: &mut Resolver, ahead: Lookahead, sink: &mut S) {
        let next = self.input.last().copied().unwrap_or(ahead.token);
        sink.open_fork(self.top.frame.state, next);
        if ahead.is_at_hand {
            self.queued.push_front(ahead.token);
        }
        if !S::EXPLAINS_FORKS && self.table_for::<S>().forks().has_outline() {
            resolver.open_prediction(self.top.height);
        } else {
            resolver.open(&View::new(self.table, &self.view()), &self.input, ahead.is_at_hand, S::EXPLAINS_FORKS);
        }
    }

    /// Gives `resolver` the tokens that are to be had without asking it: those that are queued, `given`, and any easy ones.
    #[inline(always)]
    fn feed_resolver<S: Sink>(
        &mut self,
        resolver: &mut Resolver,
        mut given: Option<Symbol>,
        sink: &mut S,
    ) -> Result<Resolved, Refusal> {
        loop {
            let taken = resolver.taken();
            if taken == self.queued.len() {
                let at_once = || sink.token_at_once().map(|(id, span)| Symbol::new(id, span.start, span.end));
                let Some(token) = given.take().or_else(at_once) else { return Ok(Resolved::Hungry) };
                self.budget.earn(1);
                self.queued.push_back(Symbol { id: sink.classify(token), ..token });
            }

            let token = self.queued[taken];
            match resolver.predict(self.table, &self.view(), token) {
                Prediction::Open => {}
                Prediction::Decided(action) => return Ok(Resolved::Action(action)),
                _ if resolver.feed(&View::new(self.table, &self.view()), token)? => return Ok(Resolved::Log),
                Prediction::Refused | Prediction::Unclear => {}
            }
            if S::EXPLAINS_FORKS
                && let Some(action) = self.cut_fork_short(resolver, sink)
            {
                return Ok(Resolved::Action(action));
            }
        }
    }

    fn cut_fork_short<S: Sink>(&mut self, resolver: &mut Resolver, sink: &mut S) -> Option<Action> {
        self.queued.make_contiguous();
        let (action, last) =
            resolver.cut_short(self.table, &self.view(), &self.queued.as_slices().0[..resolver.taken()])?;
        let first_move = match action {
            Action::Reduce(reduction) => Move::Reduce { reduction, length: 0 },
            _ => Move::Shift(0),
        };
        sink.close_fork(&Closing { last: Some(last), first_move: Some(first_move), verdicts: &[], is_predicted: true });
        Some(action)
    }

    /// Takes an `action` of the forked cell, before the first token that is queued.
    #[inline(always)]
    fn take_action<S: Sink>(&mut self, action: Action, sink: &mut S) -> Stepped<(), S> {
        let mut top = self.top;
        let token = self.queued[0];
        let result = match action {
            Action::Shift(edge) => {
                self.queued.pop_front();
                self.shift(edge, &mut top, &mut Lookahead::queued(token), sink)
            }
            Action::Reduce(reduction) => self.reduce(self.table_for::<S>().reduction(reduction), &mut top, token, sink),
            Action::Accept | Action::Error | Action::Fork => Err(Halt::Unexpected(token)),
        };
        self.top = top;
        result
    }

    #[cold]
    fn halt<F>(&self, refusal: Refusal, token: Option<Symbol>) -> Halt<F> {
        let token = token.or(self.queued.back().copied()).unwrap_or(Symbol::new(SymbolId::EOI, 0, 0));
        match refusal {
            Refusal::Unexpected => Halt::Unexpected(token),
            Refusal::TooDeep => Halt::TooDeep(token),
            Refusal::OutOfSteps(rule) => Halt::OutOfSteps(rule),
            Refusal::Ambiguous => Halt::Ambiguous,
        }
    }

    fn follow_log<S: Sink>(&mut self, sink: &mut S) -> Stepped<Progress, S> {
        if let Some(resolver) = self.resolver()
            && S::EXPLAINS_FORKS
        {
            sink.close_fork(&resolver.closing());
        }

        self.holds_folds = true;
        let mut top = self.top;
        let progress = self.make_moves(&mut top, sink);
        self.top = top;
        self.holds_folds = false;
        progress
    }

    fn make_moves<S: Sink>(&mut self, top: &mut Top, sink: &mut S) -> Stepped<Progress, S> {
        let table = self.table_for::<S>();
        while let Some(next) = self.frames.forking.as_mut().and_then(|forking| forking.resolver_mut().next_move()) {
            let mut ahead = self.queued.front().map_or(Lookahead::NONE, |&token| Lookahead::queued(token));
            match next {
                Move::Shift(edge) => {
                    if self.input.is_empty() && ahead.token.id != SymbolId::EOI {
                        self.queued.pop_front();
                    }
                    self.shift(edge, top, &mut ahead, sink)?;
                }
                Move::Reduce { reduction, length } => {
                    let reduce = Reduce { origin: Origin::Back(length), ..table.reduction(reduction) };
                    let reduced = self.reduce(reduce, top, ahead.token, sink);
                    // A reduction whose action has failed is still to be made.
                    if S::RESUMES
                        && let (Err(Halt::Failed(_)), Some(forking)) = (&reduced, &mut self.frames.forking)
                    {
                        forking.resolver_mut().logger.moves.push(next);
                    }
                    reduced?;
                }
                Move::Fold if S::FOLDS => top.height = self.frames.fold(table, *top),
                Move::Fold => {}
                Move::Accept => return Ok(Progress::Accepted),
            }
        }
        Ok(Progress::Hungry)
    }
}
