//! Trials that go on through the text. They scan for themselves, and run no hook.

use super::pending::{GrammarCode, Pending, ReadPoint, Status};
use super::reader::Reader;
use crate::explain::blame::stray_text;
use crate::grammar::Tables;
use crate::parser::{Outcome, Probe};
use crate::scanner::{JUNK, ParserQuery, PeekFrom, Peeked, Skips};
use alloc::vec::Vec;
use bistack_formats::hints::Sort;
use bistack_formats::ids::{ModeId, PatternId, SymbolId};
use bistack_formats::vocabulary::{ModeChange, Vocabulary};

/// How many matches are remembered, since many trials scan the same text.
const REMEMBERED: usize = 512;
/// How many of the modes that are open a trial knows of.
const KNOWN_MODES: usize = 32;
/// How many bytes after an error the end of its line is looked for.
const LONGEST_LINE: usize = 1_024;
/// Scanning this many bytes counts as a step.
const BYTES_PER_STEP: usize = 32;
/// So does copying this many frames.
const FRAMES_PER_STEP: usize = 16;

/// The price of a guard that holds now and has to fail later. The other way round is free, as that is what a declaration
/// does that the trial has passed.
const LAPSED_GUARD: usize = 6;

/// A trial parse and its place in the input.
#[derive(Clone)]
pub struct Trial<'p> {
    pub probe: Probe<'p>,
    pub place: ReadPoint,
    pub modes: Vec<ModeId>,
    /// How many tokens of the input it has taken.
    pub taken: usize,
    /// The price of the unlikely things that it has had to assume of hooks and guards.
    pub doubt: usize,
    pub indentation: usize,
    /// Whether it has put in a token that has a hook.
    pub is_state_changed: bool,
    /// Whether it has a quote open at the end of the line of the error.
    pub runs_on_in_quote: bool,
    pub has_accepted: bool,
}

/// What all trials for one error share.
pub struct TrialRunner<'l, 'i> {
    pub reader: &'l mut Reader<'i>,
    pub vocabulary: &'static Vocabulary<'static>,
    code: &'l mut dyn GrammarCode,
    remembered: Vec<Option<(usize, ModeId, Peeked)>>,
    /// The list of skips, which trials must not add to.
    skips: Option<Skips>,
    /// The steps so far.
    pub spent: usize,
    /// From here on, actions that trials do not run may have changed what the guards say.
    pub guards_doubtful_from: usize,
    /// Without a scanner, where the line of the error ends.
    pub line_end: Option<usize>,
}

impl Drop for TrialRunner<'_, '_> {
    fn drop(&mut self) {
        self.reader.scanner.skips = self.skips.take();
    }
}

impl<'l, 'i> TrialRunner<'l, 'i> {
    pub fn new(reader: &'l mut Reader<'i>, code: &'l mut dyn GrammarCode) -> Self {
        let skips = reader.scanner.skips.take();
        let vocabulary = &reader.tables.vocabulary;
        TrialRunner {
            reader,
            vocabulary,
            code,
            remembered: Vec::new(),
            skips,
            spent: 0,
            guards_doubtful_from: usize::MAX,
            line_end: None,
        }
    }

    /// A trial from where the reader is, which has nothing in its queue.
    pub fn start<'p>(&self, probe: Probe<'p>) -> Trial<'p> {
        let modes = &self.reader.scanner.modes;
        Trial {
            probe,
            place: self.reader.place(),
            modes: modes[modes.len().saturating_sub(KNOWN_MODES)..].to_vec(),
            taken: 0,
            doubt: 0,
            indentation: self.reader.indentation,
            is_state_changed: self.reader.is_state_changed,
            runs_on_in_quote: false,
            has_accepted: false,
        }
    }

    /// Notes that the error is at the place of `trial`.
    pub fn note_error(&mut self, trial: &Trial) {
        if self.vocabulary.symbols_per_word > 1 {
            let start = trial.place.position;
            let line = self.reader.source.text(start..self.reader.source.end().min(start + LONGEST_LINE));
            self.line_end = line.iter().position(|&byte| byte == b'\n').map(|length| start + length);
        }
    }

    /// The match after `trial`, and the place after that.
    pub fn peek(&mut self, trial: &Trial) -> (Pending, ReadPoint) {
        let ReadPoint { waiting, position } = trial.place;
        if waiting > 0 {
            let pending = self.reader.waiting[self.reader.waiting.len() - waiting];
            return (pending, ReadPoint { waiting: waiting - 1, position });
        }
        let peeked = self.peek_match(trial);
        (Pending::new(peeked, position, Status::Fresh), ReadPoint { waiting, position: peeked.next })
    }

    fn peek_match(&mut self, trial: &Trial) -> Peeked {
        let position = trial.place.position;
        let mode = trial.modes.last().copied().unwrap_or_default();
        let slot = position % REMEMBERED;
        if let Some(&Some((known_position, known_mode, peeked))) = self.remembered.get(slot)
            && (known_position, known_mode) == (position, mode)
        {
            return peeked;
        }

        let parser = self.vocabulary.needs.contextual.then_some(&trial.probe as &dyn ParserQuery);
        let from = PeekFrom { position, mode, parser, is_state_current: false };
        let peeked = self.code.peek_match(&mut self.reader.scanner, from);
        self.spent += 1 + (peeked.next - position) / BYTES_PER_STEP;
        // Remembering pays only once there are many trials.
        if parser.is_none() && self.spent > REMEMBERED {
            self.remembered.resize(REMEMBERED, None);
            self.remembered[slot] = Some((position, mode, peeked));
        }
        peeked
    }

    /// Gives `kind` to `probe`, and counts the steps.
    pub fn feed(&mut self, probe: &mut Probe, kind: SymbolId) -> bool {
        let height = probe.height();
        let is_taken = probe.feed(kind) != Outcome::Rejected;
        // In an ambiguous stretch, a token costs about as much as the graph is large.
        let in_fork = if probe.state().is_none() { 8.max(probe.size() / 64) } else { 0 };
        self.spent += 1 + height.saturating_sub(probe.height()) / 2 + in_fork;
        is_taken
    }

    /// A copy of `probe` that has taken `kind`, if it can.
    pub fn fed<'p>(&mut self, probe: &Probe<'p>, kind: SymbolId) -> Option<Probe<'p>> {
        if !probe.may_take(kind) {
            return None;
        }
        self.spent += steps_of_copy(probe);
        let mut copy = probe.clone();
        self.feed(&mut copy, kind).then_some(copy)
    }

    /// A copy of `trial`.
    pub fn copy<'p>(&mut self, trial: &Trial<'p>) -> Trial<'p> {
        self.spent += steps_of_copy(&trial.probe);
        trial.clone()
    }

    /// A copy of `trial` with a token put in, if that can come.
    pub fn inserting<'p>(&mut self, trial: &Trial<'p>, kind: SymbolId) -> Option<Trial<'p>> {
        let probe = self.fed(&trial.probe, kind)?;
        let mut edited = Trial { probe, modes: trial.modes.clone(), ..*trial };
        if let Some(pattern) = pattern_of(self.reader.tables, kind, trial.modes.last().copied().unwrap_or_default()) {
            let runs_hook = runs_hook_on_sample(self.vocabulary, pattern, kind);
            let is_closer = self.vocabulary.closes(kind) && !self.vocabulary.opens(kind);
            let entry = self.vocabulary.pattern(pattern);
            let is_hook_to_pop =
                self.vocabulary.hook(Some(pattern)).may_pop && (entry.reads_on || runs_hook && is_closer);
            edited.is_state_changed |= runs_hook;
            edited.change_mode(if is_hook_to_pop && entry.change == ModeChange::Stay {
                ModeChange::Pop
            } else {
                entry.change
            });
        }
        Some(edited)
    }

    /// Moves `trial` past the next token, which has no effect, and returns it. `None` at the end of the input.
    pub fn pass_token(&mut self, trial: &mut Trial) -> Option<Pending> {
        loop {
            self.spent += 1;
            let (pending, after) = self.peek(trial);
            if pending.is_token() && pending.kind == SymbolId::EOI {
                return None;
            } else if pending.peeked.is_skip && trial.place.waiting == 0 {
                self.follow_modes(trial, pending.peeked);
            }
            trial.place = after;
            if pending.is_token() {
                return Some(pending);
            }
        }
    }

    /// Where the part of `next` ends that is at fault, if the contextual scanner has only made it up for want of a token
    /// that `trial` takes.
    pub fn end_of_stray_text(&self, trial: &Trial, next: Pending) -> Option<usize> {
        let takes = |kind| ParserQuery::takes(&trial.probe, kind);
        if !self.vocabulary.needs.contextual || trial.place.waiting > 0 || next.kind == JUNK || takes(next.kind) {
            return None;
        }
        let mode = trial.modes.last().copied().unwrap_or_default();
        Some(stray_text(self.reader.tables, &self.reader.source, mode, next.token(), &takes).end)
    }

    /// Has `trial` take the next token. If it cannot, it is of no further use.
    pub fn take_token(&mut self, trial: &mut Trial) -> bool {
        self.take_token_guessing(trial, true)
    }

    /// The same. A guess about a hook is checked by the token after it if `looks_further`.
    pub fn take_token_guessing(&mut self, trial: &mut Trial, looks_further: bool) -> bool {
        let taken = trial.taken;
        while trial.taken == taken && !trial.has_accepted {
            let before = trial.place;
            if !self.take_match(trial, looks_further) {
                trial.place = before;
                trial.taken = taken;
                return false;
            }
        }
        true
    }

    fn take_match(&mut self, trial: &mut Trial, looks_further: bool) -> bool {
        let (pending, after) = self.peek(trial);
        let peeked = pending.peeked;
        let hook = peeked.pattern.map(|pattern| self.vocabulary.hook(Some(pattern))).unwrap_or_default();
        if trial.place.waiting == 0 {
            self.follow_modes(trial, peeked);
        }
        trial.place = after;

        match pending.status {
            Status::Dropped if trial.is_state_changed => return self.guess(trial, peeked, looks_further),
            Status::Fresh
                if hook.steers
                    && (!peeked.is_skip || hook.kinds != 0 || hook.inserts != 0 && self.has_line_end(peeked)) =>
            {
                return self.guess(trial, peeked, looks_further);
            }
            _ if !pending.is_token() => {
                self.spent += 1;
                return true;
            }
            _ if pending.kind == JUNK => return false,
            _ if pending.kind == SymbolId::EOI => return self.take_end(trial),
            Status::Settled
                if trial.is_state_changed && hook.may_drop && self.fed(&trial.probe, pending.kind).is_none() =>
            {
                trial.doubt += 1;
                return true;
            }
            _ => {}
        }

        if hook.steers {
            trial.indentation = indentation_after(self.text(peeked)).unwrap_or(trial.indentation);
        }
        if self.line_end == Some(peeked.token.start) {
            let bracket = trial.probe.state().and_then(|state| self.vocabulary.enclosing(state));
            trial.runs_on_in_quote = bracket.is_some_and(|bracket| self.vocabulary.closes(bracket));
        }
        trial.taken += 1;
        self.take_guarded(trial, pending, looks_further)
    }

    fn take_guarded(&mut self, trial: &mut Trial, pending: Pending, looks_further: bool) -> bool {
        let token = pending.token();
        let kinds = self.vocabulary.guarded_kinds(token.id).map(SymbolId::new);
        if kinds.len() == 0 || pending.is_repair {
            return self.feed(&mut trial.probe, token.id);
        }
        let overruled = self.reader.overruled_kind(token);
        let present = overruled.unwrap_or_else(|| self.code.kind_of(token));
        if trial.taken < self.guards_doubtful_from {
            return self.feed(&mut trial.probe, present);
        }

        let others = kinds.filter(|&kind| kind != present);
        let Some(kind) = self.guess_kind(trial, present, others, looks_further) else { return false };
        if kind == token.id && kind != present && overruled.is_none() {
            trial.doubt += LAPSED_GUARD;
        }
        true
    }

    pub fn follow_modes(&self, trial: &mut Trial, peeked: Peeked) {
        if let Some(pattern) = peeked.pattern {
            trial.change_mode(self.vocabulary.pattern(pattern).change);
        }
    }

    fn has_line_end(&self, peeked: Peeked) -> bool {
        indentation_after(self.text(peeked)).is_some()
    }

    pub fn text(&self, peeked: Peeked) -> &'i [u8] {
        self.reader.source.text(peeked.token.span())
    }
}

impl Trial<'_> {
    pub fn change_mode(&mut self, change: ModeChange) {
        match change {
            ModeChange::Stay => {}
            ModeChange::Pop => _ = self.modes.pop(),
            ModeChange::Push(mode) => self.modes.push(mode),
        }
    }

    /// A number that is the same for two trials if they are likely to go on alike.
    pub fn fingerprint(&self) -> u64 {
        let place = self.place.rank() as u64 ^ (self.modes.len() as u64) << 40 ^ u64::from(self.has_accepted) << 63;
        self.probe.fingerprint(usize::MAX) ^ place.wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }
}

fn steps_of_copy(probe: &Probe) -> usize {
    let least = if probe.state().is_some() { 2 } else { 16 };
    least + probe.size() / FRAMES_PER_STEP
}

/// The pattern whose effects a `kind` of token has if a repair puts it in.
pub fn pattern_of(tables: &Tables, kind: SymbolId, mode: ModeId) -> Option<PatternId> {
    let vocabulary = &tables.vocabulary;
    if !vocabulary.needs.hooks && !vocabulary.needs.modes {
        return None;
    }
    let sample = vocabulary.sample(kind);
    let mut is_of_kind = |pattern| vocabulary.pattern(pattern).symbol == Some(kind);
    tables.lexicon.longest_where(mode.index(), sample, 0, true, &mut is_of_kind).pattern
}

/// Whether `pattern` has a hook that runs for a `kind` of token which a repair puts in.
///
/// A hook that lays out the text would read the sample as a line with no indentation, unless the token has only that
/// one text. The sample of a token with `read_on!` is only its beginning.
pub fn runs_hook_on_sample(vocabulary: &Vocabulary, pattern: PatternId, kind: SymbolId) -> bool {
    let entry = vocabulary.pattern(pattern);
    let has_one_text = matches!(vocabulary.sort(kind), Sort::Sign | Sort::Keyword);
    entry.is_hooked && !entry.reads_on && (has_one_text || !vocabulary.hook(Some(pattern)).lays_out())
}

/// How many bytes of `text` come after its last line end, if it has one.
pub fn indentation_after(text: &[u8]) -> Option<usize> {
    text.iter().rev().position(|byte| matches!(byte, b'\n' | b'\r'))
}
