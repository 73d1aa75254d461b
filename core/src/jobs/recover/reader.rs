//! Reading ahead of the real parser, behind a trial that shows whether each token can come.
//!
//! The real parser stays some tokens behind, so that a repair can begin before the place where the error shows. It
//! catches up only when a guard or a hook may need what its actions do. A hook runs as late as it can, and never on a token
//! that the trial refuses, so a token that a repair deletes has had no effect.

use super::pending::{Edit, GrammarCode, Pending, ReadPoint, Status};
use super::trial::indentation_after;
use crate::error::Repair;
use crate::grammar::Tables;
use crate::parser::{Outcome, Probe};
use crate::scanner::{JUNK, ParserQuery, PeekFrom, Peeked, Scanner};
use crate::symbol::Symbol;
use crate::text::Source;
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use bistack_formats::ids::{PatternId, SymbolId};
use bistack_formats::vocabulary::ModeChange;
use core::ops::Range;

/// How many tokens are read at a time.
const BATCH: usize = 256;

/// Why reading has stopped.
pub enum Pause {
    /// The real parser is to take all but the last few tokens.
    Full,
    /// It is to take all of them.
    CatchUp,
    /// This token cannot come. It is the first that waits.
    Refused(Symbol),
}

pub struct Reader<'i> {
    pub tables: &'static Tables<'static>,
    pub source: Source<'i, [u8]>,
    pub scanner: Scanner,
    /// What the trial has taken, and the real parser has not.
    pub queue: VecDeque<Pending>,
    /// What comes before the scanner's position, and the trial has not taken.
    pub waiting: VecDeque<Pending>,
    /// What is left to do of the last repair, the next edit last.
    pub edits: Vec<Edit>,
    /// What has been done of it.
    pub repairs: Vec<Repair>,
    /// The text that no rule took.
    pub deleted: Vec<Range<usize>>,
    /// How many tokens the trial has taken since the last edit.
    pub since_edit: usize,
    /// Whether a repair has run a hook since the hooks of the waiting tokens ran.
    pub is_state_changed: bool,
    /// For each deleted opener that a hook made, the tokens that it will make to close it, and how many more have opened.
    pub owed_closers: Vec<(SymbolId, usize)>,
    /// The words that a repair has given another kind than a guard did, each with that kind.
    pub overruled: Vec<(&'i [u8], SymbolId)>,
    /// An error with fewer tokens than this since the last edit is taken for a part of the same mistake.
    pub grace: usize,
    /// The indentation of the line that the real parser is in.
    pub indentation: usize,
    /// Whether a hook has failed on text that gave no token.
    pub has_stray_failure: bool,
}

impl<'i> Reader<'i> {
    pub fn new(tables: &'static Tables<'static>, source: Source<'i, [u8]>, scanner: Scanner) -> Self {
        Reader {
            tables,
            source,
            scanner,
            queue: VecDeque::new(),
            waiting: VecDeque::new(),
            edits: Vec::new(),
            repairs: Vec::new(),
            deleted: Vec::new(),
            since_edit: 0,
            is_state_changed: false,
            owed_closers: Vec::new(),
            overruled: Vec::new(),
            grace: 0,
            indentation: 0,
            has_stray_failure: false,
        }
    }

    /// How many tokens before an error a repair may begin.
    pub fn lag(&self) -> usize {
        32 * self.tables.vocabulary.symbols_per_word
    }

    pub fn place(&self) -> ReadPoint {
        ReadPoint { waiting: self.waiting.len(), position: self.scanner.position }
    }

    /// Takes `probe`, which stands where the real parser does, past the queue.
    pub fn follow_queue(&self, probe: &mut Probe) {
        for pending in self.queue.iter().filter(|pending| pending.is_token()) {
            probe.feed(pending.kind);
        }
    }

    /// Adds to the queue. `probe` stands where the real parser does, whose last token ends at `end`.
    pub fn read_ahead(&mut self, code: &mut dyn GrammarCode, mut probe: Probe, end: usize) -> Pause {
        self.follow_queue(&mut probe);
        let room = self.lag() + BATCH;
        while self.queue.len() < room {
            if self.make_due_edit(code, end) {
                continue;
            }
            let next = match self.waiting.pop_front() {
                Some(pending) => Ok(self.take_waiting(code, &probe, pending)),
                None => self.scan(code, &probe),
            };
            match next {
                Ok(Some(pending)) if pending.is_token() => {
                    if let Some(pause) = self.offer(code, &mut probe, pending) {
                        return pause;
                    }
                }
                Ok(skip) => self.queue.extend(skip),
                Err(pause) => return pause,
            }
        }
        Pause::Full
    }

    /// Whether an action that the real parser has yet to run may change what a guard or a hook does.
    fn is_state_stale(&self, probe: &Probe) -> bool {
        let vocabulary = &self.tables.vocabulary;
        let may_act =
            vocabulary.observable_tokens != 0 || vocabulary.needs.observable_actions && probe.has_met_action();
        may_act && !self.queue.is_empty()
    }

    /// Puts `pending` in the queue if the trial takes it.
    fn offer(&mut self, code: &mut dyn GrammarCode, probe: &mut Probe, mut pending: Pending) -> Option<Pause> {
        let token = pending.token();
        let kinds = self.tables.vocabulary.guarded_kinds(token.id).map(SymbolId::new);
        let is_guarded = kinds.len() > 0 && !pending.is_repair;
        if let Some(kind) = is_guarded.then(|| self.overruled_kind(token)).flatten() {
            pending.kind = kind;
            pending.is_overruled = true;
        } else if is_guarded && kinds.clone().any(|kind| ParserQuery::takes(&*probe, kind)) {
            if self.is_state_stale(probe) {
                self.waiting.push_front(pending);
                return Some(Pause::CatchUp);
            }
            // The guard sees what the token's own hook has done.
            self.run_put_off_hooks(code);
            pending = self.with_hook_run(code, pending);
            pending.kind = code.kind_of(token);
        }

        let outcome = if token.id == JUNK { Outcome::Rejected } else { probe.feed(pending.kind) };
        let leaves_mode_open = token.id == SymbolId::EOI && !self.scanner.modes.is_empty();
        if outcome == Outcome::Rejected || leaves_mode_open {
            self.waiting.push_front(pending);
            return Some(Pause::Refused(Symbol { id: pending.kind, ..token }));
        }
        self.queue.push_back(pending);
        self.since_edit += usize::from(!pending.is_repair);

        // The reductions that a token causes may give it another kind, which only the real parser finds out.
        // It asks the guards itself, and must do so before a later hook changes their answer.
        let asks_guards = is_guarded && !pending.is_overruled;
        let may_change_kind = asks_guards && (self.tables.vocabulary.needs.hooks || self.is_state_stale(probe));
        (token.id == SymbolId::EOI || may_change_kind).then_some(Pause::CatchUp)
    }

    /// The next match of the text. `None` if its hook has run, and what came of that waits.
    fn scan(&mut self, code: &mut dyn GrammarCode, probe: &Probe) -> Result<Option<Pending>, Pause> {
        let vocabulary = &self.tables.vocabulary;
        let from = self.scanner.position;
        let mode = self.scanner.mode().0;
        let parser = vocabulary.needs.contextual.then_some(probe as &dyn ParserQuery);
        let origin = PeekFrom { position: from, mode, parser, is_state_current: false };
        self.is_state_changed = false;

        let mut peeked = code.peek_match(&mut self.scanner, origin);
        if (self.has_steering_hook(peeked) || peeked.is_cut_short) && self.is_state_stale(probe) {
            return Err(Pause::CatchUp);
        }
        if peeked.is_cut_short {
            self.run_put_off_hooks(code);
            // This may pass over the match, if it is a skip, and find another.
            peeked = code.peek_match(&mut self.scanner, PeekFrom { is_state_current: true, ..origin });
        }
        let is_end = peeked.is_end();
        let has_hook_to_run = self.has_steering_hook(peeked);

        // A trial that scanned an unfinished token again would take its inside for tokens, and each line for an error.
        let status = if peeked.is_unfinished { Status::Settled } else { Status::Fresh };
        let mut pending = Pending::new(peeked, from, status);
        self.scanner.position = peeked.next;
        self.change_mode(&mut pending);
        if peeked.is_skip {
            self.scanner.note_skipped(&self.tables.vocabulary, peeked.pattern, peeked.token.span());
        } else if !is_end {
            self.scanner.note_match(peeked.token, mode);
        }

        if !has_hook_to_run || peeked.token.id == JUNK {
            return Ok(Some(pending));
        } else if !is_end && !self.may_be_of_use(probe, peeked) {
            self.waiting.push_front(pending);
            return Err(Pause::Refused(peeked.token));
        }
        self.run_steering_hook(code, probe, pending);
        Ok(None)
    }

    /// Whether `peeked` has a hook that cannot be put off.
    fn has_steering_hook(&self, peeked: Peeked) -> bool {
        let vocabulary = &self.tables.vocabulary;
        match peeked.pattern {
            Some(pattern) => vocabulary.hook(Some(pattern)).steers,
            None => peeked.is_end() && vocabulary.needs.hooks && !self.scanner.has_ended,
        }
    }

    /// Whether the hook of `peeked` could make anything of it that the trial takes.
    fn may_be_of_use(&self, probe: &Probe, peeked: Peeked) -> bool {
        let vocabulary = &self.tables.vocabulary;
        let hook = vocabulary.hook(peeked.pattern);
        let kinds = [peeked.token.id.index()].into_iter().chain(vocabulary.list(hook.kinds)).map(SymbolId::new);
        let mut kinds = kinds.flat_map(|kind| vocabulary.guarded_kinds(kind).map(SymbolId::new).chain([kind]));
        peeked.is_skip || hook.lays_out() || kinds.any(|kind| ParserQuery::takes(probe, kind))
    }

    /// Makes the change of mode that the pattern of `pending` declares.
    pub fn change_mode(&mut self, pending: &mut Pending) {
        match self.declared_change(pending.peeked.pattern) {
            ModeChange::Stay => {}
            ModeChange::Pop => pending.left_mode = self.scanner.modes.pop().zip(self.scanner.mode_openers.pop()),
            ModeChange::Push(mode) => {
                self.scanner.modes.push(mode);
                self.scanner.note_modes(pending.token().span());
            }
        }
    }

    fn declared_change(&self, pattern: Option<PatternId>) -> ModeChange {
        pattern.map_or(ModeChange::Stay, |pattern| self.tables.vocabulary.pattern(pattern).change)
    }

    /// Runs the hook of `pending`, and has what comes of it wait.
    pub fn run_steering_hook(&mut self, code: &mut dyn GrammarCode, probe: &Probe, pending: Pending) {
        self.run_put_off_hooks(code);
        let Pending { peeked, from, .. } = pending;
        let (tokens, has_failed) = code.hook(&mut self.scanner, peeked.pattern, peeked.token.span(), Some(probe));
        self.has_stray_failure |= has_failed && tokens.is_empty();

        if tokens.iter().all(|token| token.made_up) && peeked.pattern.is_some() {
            self.scanner.note_skipped(&self.tables.vocabulary, peeked.pattern, peeked.token.span());
            let may_be_asked_again = tokens.is_empty() && !peeked.is_skip && pending.status == Status::Fresh;
            let status = if may_be_asked_again { Status::Dropped } else { Status::Settled };
            let peeked = Peeked { is_skip: !may_be_asked_again, ..peeked };
            self.queue.push_back(Pending::new(peeked, from, status));
        }
        let blamed = tokens.iter().position(|token| !token.made_up).unwrap_or(0);
        for (index, &token) in tokens.iter().enumerate().rev() {
            let made = Pending::new(Peeked { token, is_skip: false, ..peeked }, from, Status::Settled);
            self.waiting.push_front(Pending { has_failed: has_failed && index == blamed, ..made });
        }
    }

    /// Runs the hooks in the queue that have been put off, since a later one or a guard is about to run.
    pub fn run_put_off_hooks(&mut self, code: &mut dyn GrammarCode) {
        if !self.tables.vocabulary.needs.hooks {
            return;
        }
        let settled = self.queue.iter().rposition(|pending| pending.status != Status::Fresh);
        for index in settled.map_or(0, |last| last + 1)..self.queue.len() {
            self.queue[index] = self.with_hook_run(code, self.queue[index]);
        }
    }

    /// `pending` after its hook, if that has been put off.
    fn with_hook_run(&mut self, code: &mut dyn GrammarCode, mut pending: Pending) -> Pending {
        let pattern = pending.peeked.pattern.filter(|&pattern| self.tables.vocabulary.pattern(pattern).is_hooked);
        if pending.status == Status::Fresh && pattern.is_some() {
            pending.status = Status::Settled;
            pending.has_failed = code.hook(&mut self.scanner, pattern, pending.token().span(), None).1;
            self.has_stray_failure |= pending.has_failed && pending.peeked.is_skip;
        }
        pending
    }

    /// The next of the queue, for the real parser. Its hook has run.
    pub fn pop(&mut self, code: &mut dyn GrammarCode) -> Option<Pending> {
        let mut pending = self.queue.pop_front()?;
        if pending.peeked.pattern.is_some() {
            pending = self.with_hook_run(code, pending);
        }
        if pending.is_token() && pending.peeked.pattern.is_some() {
            self.indentation = indentation_after(self.source.text(pending.token().span())).unwrap_or(self.indentation);
        }
        Some(pending)
    }

    /// Has all the queue wait again, and gives back to the scanner what can be scanned once more.
    pub fn unread(&mut self) {
        while let Some(pending) = self.queue.pop_back() {
            self.waiting.push_front(pending);
        }

        while let Some(&last) = self.waiting.back().filter(|last| last.status == Status::Fresh) {
            self.waiting.pop_back();
            self.scanner.jump(last.from);
            if let Some((mode, opener)) = last.left_mode {
                self.scanner.modes.push(mode);
                self.scanner.mode_openers.push(opener);
            } else if let ModeChange::Push(_) = self.declared_change(last.peeked.pattern) {
                self.scanner.modes.pop();
                self.scanner.mode_openers.pop();
            }
        }
    }
}
