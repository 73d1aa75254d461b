//! Making the edits of a repair as the reader comes to them, so that hooks see the repaired input.

use super::pending::{Change, GrammarCode, Pending, ReadPoint, Status};
use super::reader::Reader;
use super::trial::{pattern_of, runs_hook_on_sample};
use crate::error::Repair;
use crate::parser::{Outcome, Probe};
use crate::scanner::{ParserQuery, PeekFrom, Peeked};
use crate::symbol::Symbol;
use bistack_formats::ids::SymbolId;
use bistack_formats::vocabulary::ModeChange;

/// Two mistakes have at least this many tokens between them.
const APART: usize = 2;
/// How many of the words that repairs have overruled a guard on are remembered.
const MOST_OVERRULED: usize = 256;

impl Reader<'_> {
    /// Makes the next edit if the reader has come to it. The last token of the real parser ends at `end`.
    pub fn make_due_edit(&mut self, code: &mut dyn GrammarCode, end: usize) -> bool {
        let here = self.place();
        let Some(edit) = self.edits.pop_if(|edit| here.waiting <= edit.at.waiting && here.position >= edit.at.position)
        else {
            return false;
        };
        if here.position > edit.at.position {
            // A hook has done what the trial did not foresee, so the rest of the repair does not fit.
            self.edits.clear();
            return false;
        }

        self.run_put_off_hooks(code);
        match edit.change {
            Change::Insert(kind) => {
                let last = self.queue.iter().rfind(|pending| pending.is_token());
                self.insert(code, kind, last.map_or(end, |last| last.token().end));
            }
            Change::Delete { until, text, first } => {
                self.note_skips_before(code, text.start);
                self.pass(until);
                // This keeps the scanner from being taken back to before the deletion.
                let gap = Peeked { is_skip: true, ..Peeked::plain(Symbol::new(first, text.start, text.end)) };
                self.queue.push_back(Pending { is_repair: true, ..Pending::new(gap, text.start, Status::Settled) });
                self.repairs.push(Repair::delete(&self.tables.vocabulary, &self.source, text.clone(), first));
                self.deleted.extend((!text.is_empty()).then_some(text));
            }
        }
        self.since_edit = 0;
        self.grace = self.grace.max(APART * self.tables.vocabulary.symbols_per_word);
        true
    }

    /// Tells a tree of the skips up to `deleted`, as the scanner is going to be moved past them.
    fn note_skips_before(&mut self, code: &mut dyn GrammarCode, deleted: usize) {
        let (position, mode) = (self.scanner.position, self.scanner.mode().0);
        if self.scanner.skips.is_some() && position < deleted {
            code.peek_match(&mut self.scanner, PeekFrom { position, mode, parser: None, is_state_current: false });
        }
    }

    fn insert(&mut self, code: &mut dyn GrammarCode, kind: SymbolId, at: usize) {
        let token = Symbol { id: kind, made_up: true, start: at, end: at };
        let pattern = pattern_of(self.tables, kind, self.scanner.mode().0);
        let mut pending = Pending::new(Peeked { pattern, ..Peeked::plain(token) }, at, Status::Settled);
        pending.is_repair = true;

        self.change_mode(&mut pending);
        self.run_hook_on_sample(code, kind, at);
        // The hook of a token that reads on has not run. If it could have left the mode, it is taken to have.
        let vocabulary = &self.tables.vocabulary;
        let entry = pattern.map(|pattern| vocabulary.pattern(pattern)).unwrap_or_default();
        if entry.reads_on && entry.change == ModeChange::Stay && vocabulary.hook(pattern).may_pop {
            self.scanner.pop();
        }
        self.repairs.push(Repair::insert(&self.tables.vocabulary, kind, at));
        self.waiting.push_front(pending);
    }

    /// Runs the hook of a `kind` of token that the input lacks. What it makes of that token is of no interest.
    pub fn run_hook_on_sample(&mut self, code: &mut dyn GrammarCode, kind: SymbolId, at: usize) {
        let pattern = pattern_of(self.tables, kind, self.scanner.mode().0);
        if pattern.is_some_and(|pattern| runs_hook_on_sample(&self.tables.vocabulary, pattern, kind)) {
            self.run_put_off_hooks(code);
            code.hook(&mut self.scanner, pattern, at..at, None);
            self.is_state_changed = true;
        }
    }

    /// Leaves the modes that are open, if nothing else keeps the input from ending. `probe` stands before the queue.
    pub fn leave_modes_if_complete(&mut self, mut probe: Probe) -> bool {
        self.follow_queue(&mut probe);
        let is_complete = !self.scanner.modes.is_empty() && probe.feed(SymbolId::EOI) == Outcome::Accepted;
        if is_complete {
            self.scanner.modes.clear();
            self.scanner.mode_openers.clear();
        }
        is_complete
    }

    /// The kind that a repair has given the text of `token` before.
    pub fn overruled_kind(&self, token: Symbol) -> Option<SymbolId> {
        let overrules = |(word, kind): &&(&[u8], SymbolId)| {
            *word == self.source.text(token.span())
                && self.tables.vocabulary.guarded_kinds(token.id).any(|other| other == kind.index())
        };
        self.overruled.iter().rev().take(MOST_OVERRULED).find(overrules).map(|&(_, kind)| kind)
    }

    /// Goes on to `until`, and lets nothing on the way have an effect.
    pub fn pass(&mut self, until: ReadPoint) {
        while self.waiting.len() > until.waiting {
            if let Some(pending) = self.waiting.pop_front().filter(|pending| !self.is_owed(pending)) {
                self.forget(pending);
            }
        }
        self.scanner.position = until.position;
    }

    /// A hook that has opened a block will close it, also if the parser has never had the opener.
    fn forget(&mut self, pending: Pending) {
        let vocabulary = &self.tables.vocabulary;
        let is_layout = is_made_by_hook(&pending) && vocabulary.hook(pending.peeked.pattern).lays_out();
        if let Some(closer) = vocabulary.closers_of(pending.kind).next()
            && is_layout
        {
            // `is_owed` has counted this very token as one more block inside the last.
            if let Some((_, depth)) = self.owed_closers.last_mut() {
                *depth = depth.saturating_sub(1);
            }
            self.owed_closers.push((closer, 0));
        }
    }

    /// Whether `pending` closes a block whose opener was deleted. It counts the blocks inside that one.
    fn is_owed(&mut self, pending: &Pending) -> bool {
        if !is_made_by_hook(pending) || pending.is_counted {
            return false;
        }
        let Some((closer, depth)) = self.owed_closers.last_mut() else { return false };
        if pending.kind == *closer && *depth == 0 {
            self.owed_closers.pop();
            return true;
        } else if pending.kind == *closer {
            *depth -= 1;
        } else if self.tables.vocabulary.closers_of(pending.kind).any(|other| other == *closer) {
            *depth += 1;
        }
        false
    }

    /// What a match that has waited is to the trial now, if anything.
    pub fn take_waiting(&mut self, code: &mut dyn GrammarCode, probe: &Probe, mut pending: Pending) -> Option<Pending> {
        if pending.status == Status::Dropped && self.is_state_changed {
            self.run_steering_hook(code, probe, pending);
            return None;
        } else if self.is_owed(&pending) {
            return None;
        }

        // Had its hook known of the bracket that a repair has put in, it would have dropped it.
        let may_drop = self.tables.vocabulary.hook(pending.peeked.pattern).may_drop;
        if self.is_state_changed && may_drop && pending.is_token() && !ParserQuery::takes(probe, pending.kind) {
            self.forget(pending);
            return None;
        }
        pending.is_counted = true;
        Some(pending)
    }
}

fn is_made_by_hook(pending: &Pending) -> bool {
    pending.status == Status::Settled && pending.is_token() && !pending.is_repair
}
