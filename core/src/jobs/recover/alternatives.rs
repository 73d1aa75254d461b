//! Error alternatives, as in yacc: `ERROR` stands for the symbols on the stack and the tokens around an error.

use super::acting::Feeding;
use super::candidate::Candidate;
use super::pending::{Pending, ReadPoint, Status};
use super::trial::TrialRunner;
use super::{Recovery, Tokens, as_stop};
use crate::engine::choice::Observer;
use crate::engine::direct::DirectCode;
use crate::error::Repair;
use crate::explain::Stop;
use crate::explain::opener::open_brackets;
use crate::parser::{Driver, Halt, Probe, Sink};
use crate::scanner::{ParserQuery, Peeked};
use crate::symbol::{Symbol, cover};
use bistack_formats::ids::SymbolId;
use core::ops::Range;

/// How many states from the top tell apart the stacks that no later token can follow.
const DEAD_END_DEPTH: usize = 3;

/// How an error alternative is taken.
struct Way {
    /// How many frames are popped.
    frames: usize,
    /// Whether the top one is a token that comes again after `ERROR`.
    repeats_top: bool,
    /// The text that is skipped, and the place after it.
    skipped: Option<Range<usize>>,
    until: ReadPoint,
}

impl<'i, L: DirectCode, T: Tokens<'i, L>, O: Observer + Default, const ACTS: bool> Recovery<'i, '_, L, T, O, ACTS> {
    /// Takes the innermost error alternative that is open, if any is and some later token can follow it.
    pub(super) fn take_alternative_for_error(&mut self) -> Result<bool, Stop<L::Error>> {
        self.sink.feeding = Feeding { may_interrupt: true, is_from_fork: true, ..self.sink.feeding };
        let is_closed = loop {
            let closed = self.driver.close_fork_at_error(&mut self.sink);
            self.fork_tokens.keep_last(self.driver.queued().len());
            let interrupted = match closed {
                Ok(is_closed) => break is_closed,
                Err(Halt::Failed(interrupted)) => interrupted,
                Err(halt) => return Err(as_stop::<L>(halt)),
            };
            if self.take_alternative_for_failure(interrupted.symbols)? {
                // The failure comes first in the text. If its alternative leaves the error, that is met again.
                self.report.retract();
                self.stalls = 0;
                self.stalls_at_end = 0;
                return Ok(true);
            }
            self.do_without_value(interrupted, false);
        };
        let Some(way) = is_closed.then(|| self.find_way(0)).flatten() else { return Ok(false) };

        let span = self.take(way)?;
        if !span.is_empty() {
            let repair = Repair::delete(&self.reader.tables.vocabulary, &self.reader.source, span, SymbolId::ERROR);
            self.reader.repairs.push(repair);
        }
        // What follows an error alternative is no part of the same mistake.
        self.reader.grace = 0;
        Ok(true)
    }

    /// The same for code that has failed on the top `symbols` of the stack.
    pub(super) fn take_alternative_for_failure(&mut self, symbols: usize) -> Result<bool, Stop<L::Error>> {
        // The alternative that has failed itself, or that has just been taken for this text, would fail again.
        let view = self.driver.view();
        let mut failed = (view.top.height + 1 - symbols..=view.top.height).map(|index| view.frame(index).symbol);
        let end = view.symbol(view.top.height).end;
        if failed.any(|symbol| symbol == SymbolId::ERROR) || self.last_alternative >= Some(end) {
            return Ok(false);
        }

        let Some(lent) = self.fork_tokens.lend_to(&mut self.reader) else { return Ok(false) };
        let Some(way) = self.find_way(symbols.max(1)) else {
            self.reader.waiting.drain(..lent);
            return Ok(false);
        };
        self.driver.abandon_log();
        self.sink.failed_tokens.clear();
        self.take(way).map(|_| true)
    }

    /// The way that pops at least `least` frames.
    fn find_way(&mut self, least: usize) -> Option<Way> {
        let mut runner = TrialRunner::new(&mut self.reader, &mut self.sink);
        let opened = open_alternative(&mut runner, &self.driver, least, self.allowance.frames());
        let way = opened.and_then(|(frames, probe)| {
            let stack = probe.fingerprint(DEAD_END_DEPTH);
            if self.dead_ends.contains(&stack) {
                return None;
            }
            let way = way_on(&mut runner, &self.driver, probe, frames, least > 0);
            if way.is_none() {
                self.dead_ends.insert(stack);
            }
            way
        });
        self.allowance.spend(runner.spent);
        way
    }

    /// Returns the text that `ERROR` stands for.
    fn take(&mut self, way: Way) -> Result<Range<usize>, Stop<L::Error>> {
        let symbols = self.driver.symbols();
        let first = symbols.len() - way.frames;
        let repeated = if way.repeats_top { symbols.last().copied() } else { None };
        let popped = &symbols[first..symbols.len() - usize::from(way.repeats_top)];
        let before = cover(popped, repeated.map_or(self.driver.end(), |token| token.start));
        let span = match way.skipped {
            Some(skipped) if before.is_empty() => skipped,
            Some(skipped) => before.start..skipped.end,
            None => before,
        };

        // Hooks have seen the brackets that are given up, so they must see them closed.
        let view = self.driver.view();
        let frames = if L::NEEDS.hooks { first..first + popped.len() } else { 0..0 };
        for opener in open_brackets(self.reader.tables, &self.reader.source, view, frames, &[]).iter().rev() {
            if let Some(closer) = self.reader.tables.vocabulary.closers_of(opener.id).next() {
                self.reader.run_hook_on_sample(&mut self.sink, closer, span.end);
            }
        }

        for _ in 0..way.frames {
            self.sink.discard(self.driver.pop());
        }
        self.reader.pass(way.until);
        while self.reader.scanner.mode_openers.last().is_some_and(|[start, _]| span.contains(start)) {
            self.reader.scanner.pop();
        }
        self.last_alternative = Some(span.end);

        let settled = |token| Pending { is_repair: true, ..Pending::new(Peeked::plain(token), 0, Status::Settled) };
        if let Some(token) = repeated {
            self.reader.waiting.push_front(settled(token));
        }
        self.step(Some(settled(Symbol::new(SymbolId::ERROR, span.start, span.end))))?;
        Ok(span)
    }
}

/// How many frames must be popped, from `least` to `most`, for `ERROR` to be taken, and the trial that has taken it.
fn open_alternative<'p>(
    runner: &mut TrialRunner,
    driver: &'p Driver,
    least: usize,
    most: usize,
) -> Option<(usize, Probe<'p>)> {
    let mut probe = driver.probe();
    let height = probe.height();
    let frames = (least..=height.min(least.saturating_add(most))).find(|frames| {
        probe.reset();
        probe.pop_to(height - frames);
        runner.feed(&mut probe, SymbolId::ERROR)
    })?;
    Some((frames, probe))
}

/// Skips to a token that `probe` takes. After a failure that may be the last token of the rule that has failed.
fn way_on(runner: &mut TrialRunner, driver: &Driver, probe: Probe, frames: usize, is_failure: bool) -> Option<Way> {
    let top = driver.view().top.frame.symbol;
    let is_plain_token = runner.reader.tables.table.is_terminal(top) && runner.vocabulary.symbol(top).is_insertable;
    if is_failure && is_plain_token && frames > 1 && ParserQuery::takes(&probe, top) {
        return Some(Way { frames, repeats_top: true, skipped: None, until: runner.reader.place() });
    }

    let mut deleting = Candidate::new(runner.start(probe));
    // The hooks of the brackets that are given up may yet have line ends count again.
    deleting.trial.is_state_changed = true;

    // The modes that the popped symbols have entered are left with them. Until then, the text is skipped in those modes.
    let start = driver.symbols().iter().rev().take(frames).map(|symbol| symbol.start).min().unwrap_or(usize::MAX);
    let entered = runner.reader.scanner.mode_openers.iter().rev().take_while(|[opened, _]| *opened >= start).count();
    let outer_modes = deleting.trial.modes.len().saturating_sub(entered);

    let mut skipped = None::<Range<usize>>;
    loop {
        let mut ahead = runner.copy(&deleting.trial);
        ahead.modes.truncate(outer_modes);
        if runner.take_token(&mut ahead) {
            return Some(Way { frames, repeats_top: false, skipped, until: deleting.trial.place });
        }
        let is_scanned_now = deleting.trial.place.waiting == 0;
        let deleted = deleting.delete(runner)?;
        if is_scanned_now && deleting.trial.modes.len() > outer_modes {
            runner.follow_modes(&mut deleting.trial, deleted.peeked);
        }
        let token = deleted.token();
        skipped = Some(skipped.map_or(token.start, |skipped| skipped.start)..token.end);
    }
}
