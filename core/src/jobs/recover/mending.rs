//! What is done at a token that cannot come: it is reported, and an error alternative or a repair gets past it.

use super::completion::Completer;
use super::pending::{Pending, Status, deleted_bytes};
use super::search::{Aim, Search};
use super::trial::TrialRunner;
use super::{Recovery, Tokens};
use crate::engine::choice::Observer;
use crate::engine::direct::DirectCode;
use crate::explain::Stop;
use crate::explain::lookahead::Variants;
use crate::symbol::Symbol;
use bistack_formats::ids::SymbolId;

/// How often repairs may fail to get past one token, as hooks do other than was guessed, before it is deleted.
const MAX_STALLS: usize = 3;

impl<'i, L: DirectCode, T: Tokens<'i, L>, O: Observer + Default, const ACTS: bool> Recovery<'i, '_, L, T, O, ACTS> {
    /// Reports `fault`, which is the first token that waits, and finds a way past it. False if there is none.
    pub(super) fn mend(&mut self, fault: Symbol) -> Result<bool, Stop<L::Error>> {
        // No repair reaches back into an earlier one, and an error alternative covers all that has been read.
        let queue = &self.reader.queue;
        let repaired = queue.iter().rposition(|pending| pending.is_repair).map_or(0, |last| last + 1);
        let is_stalled = self.stalls >= MAX_STALLS && fault.start <= self.furthest_fault;
        let last_token = queue.iter().rposition(Pending::is_token).map_or(0, |last| last + 1);
        let to_feed = if self.has_error_alternatives() || is_stalled { last_token.max(repaired) } else { repaired };
        if to_feed > 0 {
            // The real parser may go another way than the trial has, so the token is read again afterwards.
            self.feed(to_feed)?;
            self.reader.unread();
            return Ok(true);
        }

        self.report.add_failures(&mut self.reader, &mut self.sink.failures);
        let complaint = self.sink.tokens.complaint(fault.start);
        self.allowance.begin_error();
        let frames = if fault.id == SymbolId::EOI { usize::MAX } else { self.allowance.frames() };
        let reach = self.report.reach(frames);
        self.report.add_syntax_error(&mut self.reader, &self.driver, fault, T::ARE_SCANNED, complaint, frames);
        self.stalls = if fault.start > self.furthest_fault { 0 } else { self.stalls + 1 };
        self.furthest_fault = self.furthest_fault.max(fault.start);
        self.put_off_full_speed();
        if L::NEEDS.token_variants && self.change_variant(fault, reach) {
            return Ok(true);
        }

        if fault.id == SymbolId::EOI && self.reader.leave_modes_if_complete(self.driver.probe()) {
            return Ok(true);
        }
        if fault.id == SymbolId::EOI {
            let height = self.driver.probe().height();
            self.stalls_at_end = if height < self.lowest_at_end { 1 } else { self.stalls_at_end + 1 };
            self.lowest_at_end = self.lowest_at_end.min(height);
        }
        if self.stalls_at_end > MAX_STALLS {
            return Ok(false);
        }

        let count = self.reader.queue.iter().filter(|pending| pending.is_token()).count();
        self.reader.unread();
        self.reader.edits.clear();
        if self.has_error_alternatives() && !is_stalled && self.take_alternative_for_error()? {
            return Ok(true);
        }
        Ok(self.find_repair(if is_stalled && fault.id != SymbolId::EOI { Aim::Deletion } else { Aim::Error(count) }))
    }

    /// Goes on with another variant of `fault`, if the parser takes one. The mistake that has ruled that out comes later, if at all.
    fn change_variant(&mut self, fault: Symbol, reach: usize) -> bool {
        let reader = &mut self.reader;
        if !reader.tables.vocabulary.needs.token_variants || fault.made_up || fault.id.index() < SymbolId::BUILT_IN {
            return false;
        }
        let mut probe = self.driver.probe();
        reader.follow_queue(&mut probe);
        let substitute =
            Variants::new(reader.tables, reader.source, Some(&reader.scanner), reach).substitute(fault, &probe);
        let (Some(substitute), Some(pending)) = (substitute, reader.waiting.front_mut()) else { return false };
        (pending.peeked.token.id, pending.kind) = (substitute.variant, substitute.variant);
        pending.is_overruled = true;
        if pending.peeked.pattern.is_none() {
            pending.status = Status::Settled;
        }
        self.report.cover(substitute.ruled_out_at);
        true
    }

    fn has_error_alternatives(&self) -> bool {
        L::NEEDS.error_alternatives && self.reader.tables.vocabulary.needs.error_alternatives
    }

    /// Gives the reader, which has nothing in its queue, the edits of a repair. False if there is none.
    pub(super) fn find_repair(&mut self, aim: Aim) -> bool {
        let completer = self.completer.get_or_insert_with(|| Completer::new(self.reader.tables));
        if self.allowance.is_alone() {
            completer.forget();
        }
        let mut runner = TrialRunner::new(&mut self.reader, &mut self.sink);
        let edits = Search {
            runner: &mut runner,
            completer,
            allowance: self.allowance.steps(),
            last_deleted: self.last_deleted,
            fault: 0,
        }
        .edits(self.driver.probe(), aim);
        self.allowance.spend(runner.spent);
        drop(runner);

        let Some(mut edits) = edits else { return false };
        if aim != Aim::Failure {
            self.report.review(&mut self.reader, &edits);
        }
        self.last_deleted = deleted_bytes(&edits);
        edits.reverse();
        self.reader.edits = edits;
        true
    }
}
