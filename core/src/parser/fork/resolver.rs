//! One fork from its opening to its log.

use super::budget::Steps;
use super::cache::{Cursor, Lookup};
use super::choose::Chooser;
use super::depth::Depths;
use super::graph::{NodeId, View};
use super::log::Logger;
use super::memory::Loan;
use super::plain::{PlainStacks, Survivors};
use super::predict::{self, Prediction};
use super::questions::{Question, Record, Recording};
use super::recogniser::Recogniser;
use super::settle::Settler;
use super::verdict::{Closing, Verdict};
use super::{Base, Move, Refusal};
use crate::limits::Limits;
use crate::symbol::Symbol;
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;
use core::cell::RefCell;
use core::ops::Range;

/// The most tokens that are read with no graph. A trial parse reads them again.
pub(super) const PLAIN_TOKENS: usize = 32;

/// Goes ahead of the real parser at a fork. Its buffers are kept from one fork to the next.
#[derive(Clone, Debug)]
pub struct Resolver {
    pub(in crate::parser) recogniser: Recogniser,
    pub(super) settler: Settler,
    pub(super) chooser: Chooser,
    pub(in crate::parser) logger: Logger,
    stacks: PlainStacks,
    pub(in crate::parser) memory: Loan,
    /// Where the open fork is in the predictor's automaton, unless that has given up.
    pub(super) prediction: Option<predict::Cursor>,
    /// How many tokens the predictor has read beyond the first few of each fork.
    pub(super) read_far_ahead: usize,
    /// Whether trial parses begin inside forks. Each reads all tokens of a fork that has no graph.
    pub(in crate::parser) has_trials: bool,
    /// Where the open fork is in the cache, if that has known it so far. Nothing else has seen its tokens then.
    cursor: Option<Cursor>,
    record: Record,
    /// Whether the fork has no graph yet, and the tokens that it has taken without one.
    pub(in crate::parser) is_plain: bool,
    pub(in crate::parser) plain_tokens: Vec<Symbol>,
    depths: Depths,
    max_depth: usize,
    pub(super) is_open: bool,
    /// Whether the real parser had read the first token, and may have reduced on it, when the fork opened.
    had_token: bool,
    /// The last token that it has read, which is to blame if it stops.
    pub(in crate::parser) last: Option<Symbol>,
    forbidden: Option<Symbol>,
    /// The nodes on top of the stacks.
    pub(super) heads: Vec<NodeId>,
    /// How many of the symbols that the graph has read were on the input stack.
    pub(super) handed_back: usize,
    pub(super) spent_before: u64,
    pub(super) spent_settling: u64,
}

impl Resolver {
    pub(in crate::parser) fn new(limits: Limits) -> Self {
        Resolver {
            recogniser: Recogniser::new(Steps::new(limits.steps)),
            settler: Settler::default(),
            chooser: Chooser::default(),
            logger: Logger::default(),
            stacks: PlainStacks::default(),
            memory: Loan::default(),
            prediction: None,
            read_far_ahead: 0,
            has_trials: false,
            cursor: None,
            record: Record::default(),
            is_plain: false,
            plain_tokens: Vec::new(),
            depths: Depths::default(),
            max_depth: limits.depth,
            is_open: false,
            had_token: false,
            last: None,
            forbidden: None,
            heads: Vec::new(),
            handed_back: 0,
            spent_before: 0,
            spent_settling: 0,
        }
    }

    /// The steps that all forks have taken.
    pub fn spent(&self) -> u64 {
        self.recogniser.steps.spent
    }

    /// The steps that were allowed, and the bytes of the fork, if it has run out of them.
    pub fn exhaustion(&self) -> Option<(u64, Range<usize>)> {
        if !self.is_open {
            return None;
        }
        let start = self.recogniser.graph.read.first().or(self.last.as_ref())?.start;
        Some((self.recogniser.steps.exceeded()?, start..self.last?.end.max(start)))
    }

    /// The bytes that a fork may hold, if it has stopped for want of more.
    pub fn exceeded_memory(&self) -> Option<usize> {
        self.recogniser.steps.exceeded_memory
    }

    /// The two readings that have stopped the parse, if any have.
    pub fn ambiguity(&self) -> Option<&Verdict> {
        self.logger.verdicts.last()
    }

    /// The ambiguities that the parse has passed, if it was told to. One may lie inside another.
    pub fn passed_ambiguities(&self) -> &[Verdict] {
        self.logger.ambiguities.as_deref().unwrap_or_default()
    }

    /// The operator that `#[nonassoc]` forbids, if that is why no reading took the last token.
    pub fn forbidden(&self) -> Option<Symbol> {
        self.forbidden
    }

    /// Whether it is ahead of the real stack.
    #[inline]
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// How many tokens it has taken in this fork.
    #[inline]
    pub(in crate::parser) fn taken(&self) -> usize {
        if self.is_plain { self.plain_tokens.len() } else { self.recogniser.graph.read.len() - self.handed_back }
    }

    pub(in crate::parser) fn closing(&self) -> Closing<'_> {
        Closing {
            last: self.last,
            first_move: self.logger.moves.last().copied(),
            verdicts: &self.logger.verdicts,
            is_predicted: false,
        }
    }

    /// Opens a fork at the top of the real stack, which must stay as it is until the fork closes.
    pub(in crate::parser) fn open(&mut self, view: &View, handed_back: &[Symbol], has_token: bool, explains: bool) {
        self.logger.reset(explains);
        self.recogniser.steps.open_fork();
        self.plain_tokens.clear();
        self.is_open = true;
        self.had_token = has_token;
        self.last = None;
        self.forbidden = None;

        self.is_plain = view.table.hands_back == 0 && !view.forks.has_cycles;
        self.cursor = None;
        self.prediction = None;
        self.record.is_complete = false;
        if self.is_plain && !explains {
            self.memory.get_mut().cache.make_room();
            self.cursor = Some(Cursor::new(view.base.top()));
        } else if self.is_plain {
            self.stacks.open(view);
        } else {
            self.open_graph(view, handed_back);
        }
    }

    /// Gives the open fork a graph, if it has none, and leaves the predictor and the cache out of it.
    pub(super) fn need_graph(&mut self, view: &View) -> Result<(), Refusal> {
        if self.prediction.is_some() {
            self.plain_tokens = self.end_prediction(view);
        }
        self.cursor = None;
        self.record.is_complete = false;
        if self.is_plain {
            self.open_graph(view, &[]);
            self.recogniser.take_all(view, &self.plain_tokens)?;
        }
        Ok(())
    }

    fn open_graph(&mut self, view: &View, handed_back: &[Symbol]) {
        self.recogniser.open(view, handed_back);
        self.depths.reset();
        self.chooser.ranker.choices.reset();
        self.chooser.debts.reset();
        self.is_plain = false;
        self.handed_back = self.recogniser.graph.read.len();
        self.spent_before = self.spent();
        self.spent_settling = 0;
    }

    /// Reads one more token. True if that closes the fork, so that the log is ready. It need not use up all the tokens.
    pub(in crate::parser) fn feed(&mut self, view: &View, token: Symbol) -> Result<bool, Refusal> {
        if self.prediction.is_none() {
            return self.feed_cache(view, token);
        }

        for token in self.end_prediction(view).into_iter().chain([token]) {
            if self.feed_cache(view, token)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn feed_cache(&mut self, view: &View, token: Symbol) -> Result<bool, Refusal> {
        self.last = Some(token);
        self.recogniser.steps.earn_token();
        let Some(cursor) = &mut self.cursor else { return self.follow_and_record(view, token) };
        match self.memory.get_mut().cache.feed(cursor, view.base, token.id) {
            Lookup::Open => {
                self.plain_tokens.push(token);
                Ok(false)
            }
            Lookup::Closed(log) => {
                self.logger.moves.extend_from_slice(log);
                self.recogniser.steps.spent += log.len() as u64;
                self.is_open = false;
                Ok(true)
            }
            Lookup::Unknown => self.catch_up(view, token),
        }
    }

    /// Whether the open fork, which stands on `base`, takes `token`, if an earlier one like it has shown that.
    pub(in crate::parser) fn recalls(&self, base: &impl Base, token: SymbolId) -> Option<bool> {
        let memory = self.memory.get()?;
        if let Some(mut cursor) = self.prediction {
            return match memory.predictor.look_up(&mut cursor, base, token).ok()? {
                Prediction::Open | Prediction::Decided(_) => Some(true),
                Prediction::Refused => Some(false),
                Prediction::Unclear => None,
            };
        }
        (!matches!(memory.cache.feed(&mut self.cursor?, base, token), Lookup::Unknown)).then_some(true)
    }

    /// Follows the readings of a fork that the cache does not know, from its start up to `token`.
    fn catch_up(&mut self, view: &View, token: Symbol) -> Result<bool, Refusal> {
        self.cursor = None;
        self.record.begin(view.base.top());
        self.recording(view, &mut |resolver, view| resolver.stacks.open(view));

        let mut tokens = [token; PLAIN_TOKENS];
        let count = self.plain_tokens.len();
        tokens[..count].copy_from_slice(&self.plain_tokens);
        self.plain_tokens.clear();
        for &token in &tokens[..=count] {
            if self.follow_and_record(view, token)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn follow_and_record(&mut self, view: &View, token: Symbol) -> Result<bool, Refusal> {
        if !self.record.is_complete {
            return self.follow(view, token);
        }
        self.record.answers.push((Question::Token, token.id.index() as u32));
        let mut result = Ok(false);
        self.recording(view, &mut |resolver, view| result = resolver.follow(view, token));

        match result {
            Ok(false) if self.taken() < PLAIN_TOKENS => {}
            Ok(true) if self.record.decides(&self.logger.moves) && !self.logger.has_passed_ambiguity => {
                self.memory.get_mut().cache.insert(&self.record, &self.logger.moves)
            }
            _ => self.record.is_complete = false,
        }
        result
    }

    /// Does `work`, and adds to the record what that asks of the real stack.
    fn recording(&mut self, view: &View, work: &mut dyn FnMut(&mut Self, &View)) {
        let recording = Recording { base: view.base, record: RefCell::new(core::mem::take(&mut self.record)) };
        work(self, &View { base: &recording, ..*view });
        self.record = recording.record.into_inner();
    }

    fn follow(&mut self, view: &View, token: Symbol) -> Result<bool, Refusal> {
        if !self.is_plain {
            return self.feed_graph(view, token);
        }

        self.plain_tokens.push(token);
        match self.stacks.feed(view, token.id) {
            Survivors::Several if self.plain_tokens.len() < PLAIN_TOKENS => Ok(false),
            Survivors::One => {
                self.stacks.write_log(view, &mut self.logger.moves);
                self.recogniser.steps.spent += self.logger.moves.len() as u64;
                self.is_open = false;
                Ok(true)
            }
            Survivors::Several | Survivors::Unclear => {
                self.open_graph(view, &[]);
                for index in 0..self.plain_tokens.len() {
                    if self.feed_graph(view, self.plain_tokens[index])? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        }
    }

    fn feed_graph(&mut self, view: &View, token: Symbol) -> Result<bool, Refusal> {
        let is_taken = self.recogniser.try_token(view, token.id)?;
        if !is_taken {
            self.forbidden = self.recogniser.forbidden_operator(view, token.id);
            // What could have come in place of the first token must be asked of the real stack as it was before it.
            self.is_open = !self.had_token || self.taken() > 0;
            return Err(Refusal::Unexpected);
        }
        if let Some(accepting) = self.recogniser.level.accepting {
            self.logger.moves.push(Move::Accept);
            return self.close(view, accepting).map(|()| true);
        }

        self.recogniser.shift(view, token);
        let winner = self.winner(view)?;
        match winner {
            Some(head) => self.close(view, head)?,
            None if self.depths.exceed(view, &mut self.recogniser, self.max_depth)? => return Err(Refusal::TooDeep),
            None => {}
        }
        Ok(winner.is_some())
    }

    /// Takes the next move off the log.
    #[inline]
    pub(in crate::parser) fn next_move(&mut self) -> Option<Move> {
        self.logger.moves.pop()
    }
}
