//! One fork from its opening to its log.

use super::budget::Steps;
use super::choose::Chooser;
use super::depth::Depths;
use super::graph::{NodeId, View};
use super::log::Logger;
use super::recogniser::Recogniser;
use super::settle::Settler;
use super::verdict::{Closing, Verdict};
use super::{Move, Refusal};
use crate::ground::ids::SymbolId;
use crate::ground::limits::Limits;
use crate::ground::symbol::Symbol;
use crate::ground::table::Action;
use alloc::vec::Vec;
use core::ops::Range;

/// The steps that a fork may spend on trying to close early, besides half as many as it has spent on going on.
const SETTLING_STEPS: u64 = 20_000;
/// Most forks die by themselves before they have read so many tokens.
const PATIENCE: usize = 4;
/// How many real frames are searched for an error alternative. If there are more, one is taken to be there.
const SEARCHED_FRAMES: usize = 256;

/// Goes ahead of the real parser at a fork. Its buffers are kept from one fork to the next.
#[derive(Clone, Debug)]
pub struct Scout {
    pub(super) recogniser: Recogniser,
    settler: Settler,
    chooser: Chooser,
    logger: Logger,
    depths: Depths,
    max_depth: usize,
    is_open: bool,
    /// Whether the real parser had read the first token, and may have reduced on it, when the fork opened.
    had_token: bool,
    last: Option<Symbol>,
    /// The nodes on top of the stacks.
    heads: Vec<NodeId>,
    /// How many of the symbols that the graph has read were on the input stack.
    handed_back: usize,
    spent_before: u64,
    spent_settling: u64,
}

impl Scout {
    pub(in crate::parser) fn new(limits: Limits) -> Self {
        Scout {
            recogniser: Recogniser::new(Steps::new(limits.steps)),
            settler: Settler::default(),
            chooser: Chooser::default(),
            logger: Logger::default(),
            depths: Depths::default(),
            max_depth: limits.depth,
            is_open: false,
            had_token: false,
            last: None,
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
        let start = self.recogniser.graph.read.first().or(self.last.as_ref())?.start;
        Some((self.recogniser.steps.exceeded()?, start..self.last?.end.max(start)))
    }

    /// The two readings that have stopped the parse, if any have.
    pub fn ambiguity(&self) -> Option<&Verdict> {
        self.logger.verdicts.last()
    }

    /// Whether it is ahead of the real stack.
    #[inline]
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// How many tokens it has taken in this fork.
    pub(super) fn taken(&self) -> usize {
        self.recogniser.graph.read.len() - self.handed_back
    }

    pub(super) fn closing(&self) -> Closing<'_> {
        Closing { last: self.last, first_move: self.logger.moves.last().copied(), verdicts: &self.logger.verdicts }
    }

    /// Opens a fork at the top of the real stack, which must stay as it is until the fork closes.
    pub(super) fn open(&mut self, view: &View, handed_back: &[Symbol], has_token: bool, explains: bool) {
        self.recogniser.open(view, handed_back);
        self.depths.reset();
        self.logger.moves.clear();
        self.logger.verdicts.clear();
        self.logger.explains = explains;

        self.is_open = true;
        self.had_token = has_token;
        self.last = None;
        self.handed_back = self.recogniser.graph.read.len();
        self.spent_before = self.spent();
        self.spent_settling = 0;
    }

    /// Reads one more token. True if that closes the fork, so that the log is ready. It need not use up all the tokens.
    pub(super) fn feed(&mut self, view: &View, token: Symbol) -> Result<bool, Refusal> {
        self.last = Some(token);
        let is_taken = self.recogniser.try_token(view, token.id)?;
        if !is_taken {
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

    /// Closes the fork with the stack that has a state for `ERROR` nearest to its top. False if none has such a state.
    pub(super) fn close_at_error(&mut self, view: &View) -> Result<bool, Refusal> {
        self.recogniser.run_level(view)?;
        let graph = &self.recogniser.graph;
        let takes_error = |&node: &NodeId| view.table.action(graph.state(view, node), SymbolId::ERROR) != Action::Error;
        let resumes_at = |head: NodeId| {
            let mut nodes = alloc::vec![head];
            nodes.extend(graph.oldest_links(head).map(|link| graph.link(link).below));
            let base = nodes[nodes.len() - 1].index();
            nodes.extend((0..base).rev().take(SEARCHED_FRAMES).map(NodeId::new));

            let nearest = nodes.into_iter().find(takes_error).map(|node| graph.position(view, node));
            nearest.or((base > SEARCHED_FRAMES).then_some(0))
        };

        let candidates = self.recogniser.level.waiting.iter().filter_map(|&head| Some((resumes_at(head)?, head)));
        let Some((_, head)) = candidates.max() else { return Ok(false) };
        self.settler.pin_oldest(&self.recogniser, head);
        self.close(view, head).map(|()| true)
    }

    /// Takes the next move off the log.
    #[inline]
    pub(super) fn next_move(&mut self) -> Option<Move> {
        self.logger.moves.pop()
    }

    /// A node up to which the reading is now known.
    fn winner(&mut self, view: &View) -> Result<Option<NodeId>, Refusal> {
        self.heads.clear();
        self.heads.extend(self.recogniser.newest_nodes());

        // Readings often meet in reductions that need no token, and the next one should be scanned with the fork closed.
        // But a cyclic rule may yet be reduced around such a node, and that would change what may be inside it.
        if self.only_stack(view).is_none() && !view.forks.has_cycles {
            self.recogniser.run_level(view)?;
            self.heads.clone_from(&self.recogniser.level.waiting);
        }
        if let Some(head) = self.only_stack(view) {
            return Ok(Some(head));
        }

        let before = self.spent();
        let going_on = before - self.spent_before - self.spent_settling;
        let is_worth_trying = self.heads.len() == 1 || self.recogniser.graph.read.len() >= PATIENCE;
        if !is_worth_trying || self.spent_settling > SETTLING_STEPS + going_on / 2 {
            return Ok(None);
        }

        let settled = self.settle(view);
        self.spent_settling += self.spent() - before;
        self.recogniser.steps.refund(self.spent() - before);
        settled
    }

    fn only_stack(&mut self, view: &View) -> Option<NodeId> {
        let &[head] = &self.heads[..] else { return None };
        self.recogniser.mark_linear(view);
        self.recogniser.graph.is_linear(view, head).then_some(head)
    }

    /// What lies above the node is scouted again, so it has to be the lesser part.
    fn settle(&mut self, view: &View) -> Result<Option<NodeId>, Refusal> {
        let graph = &self.recogniser.graph;
        let lowest = graph.floor_position + graph.read.len().div_ceil(2).max(self.handed_back + 1) as u32;
        let Some(node) = self.settler.common_node(&mut self.recogniser, &self.heads, lowest)? else { return Ok(None) };

        self.recogniser.mark_linear(view);
        let mut verdicts = Vec::new();
        let wanted = self.logger.explains.then_some(&mut verdicts);
        let is_settled = self.settler.settle(view, &mut self.recogniser, &mut self.chooser, node, wanted)?;
        if is_settled {
            self.logger.verdicts.append(&mut verdicts);
        }
        Ok(is_settled.then_some(node))
    }

    /// Writes the moves that lead from the real stack to the winning one with `head` on top.
    fn close(&mut self, view: &View, head: NodeId) -> Result<(), Refusal> {
        self.chooser.grader.reset();
        let mut node = head;
        while !self.recogniser.graph.is_real(node) {
            let link = self.settler.winning_link(&self.recogniser, node);
            self.logger.write(view, &mut self.recogniser, &mut self.chooser, link)?;
            node = self.recogniser.graph.link(link).below;
        }
        self.is_open = false;
        Ok(())
    }
}
