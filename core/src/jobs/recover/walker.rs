//! Trials that go on through the text. They scan for themselves, and run no hook.

use super::pending::{Pending, Place, Status, Supply};
use super::reader::Reader;
use crate::jobs::grammar::Tables;
use crate::parser::{Outcome, Probe};
use crate::scanner::{Glimpse, JUNK, Outlook, Viewpoint};
use alloc::vec::Vec;
use bistack_formats::ids::{ModeId, PatternId, SymbolId};
use bistack_formats::vocabulary::{ModeChange, Vocabulary};

/// How many matches are remembered, since many trials scan the same text.
const REMEMBERED: usize = 512;
/// How many of the modes that are open a trial knows of.
const KNOWN_MODES: usize = 32;
/// Scanning this many bytes counts as a step.
const BYTES_PER_STEP: usize = 32;
/// So does copying this many frames.
const FRAMES_PER_STEP: usize = 16;

/// The price of a guard that holds now and has to fail later. The other way round is free, as that is what a declaration
/// does that the trial has passed.
const LAPSED_GUARD: usize = 6;

/// A trial parse and its place in the input.
#[derive(Clone)]
pub struct Walker<'p> {
    pub probe: Probe<'p>,
    pub place: Place,
    pub modes: Vec<ModeId>,
    /// How many tokens of the input it has taken.
    pub taken: usize,
    /// The price of the unlikely things that it has had to assume of hooks and guards.
    pub doubt: usize,
    pub indentation: usize,
    /// Whether it has put in a token that has a hook.
    pub is_stirred: bool,
    pub has_accepted: bool,
}

/// What all trials for one error share.
pub struct Lookout<'l, 'i> {
    pub reader: &'l mut Reader<'i>,
    pub vocabulary: &'static Vocabulary<'static>,
    supply: &'l mut dyn Supply,
    remembered: Vec<Option<(usize, ModeId, Glimpse)>>,
    /// The list of skips, which trials must not add to.
    skips: Option<Vec<usize>>,
    /// The steps so far.
    pub spent: usize,
    /// From here on, actions that trials do not run may have changed what the guards say.
    pub guards_doubtful_from: usize,
}

impl Drop for Lookout<'_, '_> {
    fn drop(&mut self) {
        self.reader.scanner.skips = self.skips.take();
    }
}

impl<'l, 'i> Lookout<'l, 'i> {
    pub fn new(reader: &'l mut Reader<'i>, supply: &'l mut dyn Supply) -> Self {
        let skips = reader.scanner.skips.take();
        let vocabulary = &reader.tables.vocabulary;
        Lookout {
            reader,
            vocabulary,
            supply,
            remembered: Vec::new(),
            skips,
            spent: 0,
            guards_doubtful_from: usize::MAX,
        }
    }

    /// A trial from where the reader is, which has nothing in its queue.
    pub fn start<'p>(&self, probe: Probe<'p>) -> Walker<'p> {
        let modes = &self.reader.scanner.modes;
        Walker {
            probe,
            place: self.reader.place(),
            modes: modes[modes.len().saturating_sub(KNOWN_MODES)..].to_vec(),
            taken: 0,
            doubt: 0,
            indentation: self.reader.indentation,
            is_stirred: self.reader.is_stirred,
            has_accepted: false,
        }
    }

    /// The match after `walker`, and the place after that.
    pub fn peek(&mut self, walker: &Walker) -> (Pending, Place) {
        let Place { waiting, position } = walker.place;
        if waiting > 0 {
            let pending = self.reader.waiting[self.reader.waiting.len() - waiting];
            return (pending, Place { waiting: waiting - 1, position });
        }
        let glimpse = self.glimpse(walker);
        (Pending::new(glimpse, position, Status::Fresh), Place { waiting, position: glimpse.next })
    }

    fn glimpse(&mut self, walker: &Walker) -> Glimpse {
        let position = walker.place.position;
        let mode = walker.modes.last().copied().unwrap_or_default();
        let slot = position % REMEMBERED;
        if let Some(&Some((known_position, known_mode, glimpse))) = self.remembered.get(slot)
            && (known_position, known_mode) == (position, mode)
        {
            return glimpse;
        }

        let parser = self.vocabulary.needs.contextual.then_some(&walker.probe as &dyn Outlook);
        let from = Viewpoint { position, mode, parser, is_state_current: false };
        let glimpse = self.supply.glimpse(&mut self.reader.scanner, from);
        self.spent += 1 + (glimpse.next - position) / BYTES_PER_STEP;
        // Remembering pays only once there are many trials.
        if parser.is_none() && self.spent > REMEMBERED {
            self.remembered.resize(REMEMBERED, None);
            self.remembered[slot] = Some((position, mode, glimpse));
        }
        glimpse
    }

    /// Gives `kind` to `probe`, and counts the steps.
    pub fn feed(&mut self, probe: &mut Probe, kind: SymbolId) -> bool {
        let height = probe.height();
        let is_taken = probe.feed(kind) != Outcome::Rejected;
        let is_forked = probe.state().is_none();
        self.spent += 1 + height.saturating_sub(probe.height()) / 2 + if is_forked { 8 } else { 0 };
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

    /// A copy of `walker`.
    pub fn copy<'p>(&mut self, walker: &Walker<'p>) -> Walker<'p> {
        self.spent += steps_of_copy(&walker.probe);
        walker.clone()
    }

    /// A copy of `walker` with a token put in, if that can come.
    pub fn inserting<'p>(&mut self, walker: &Walker<'p>, kind: SymbolId) -> Option<Walker<'p>> {
        let probe = self.fed(&walker.probe, kind)?;
        let mut edited = Walker { probe, modes: walker.modes.clone(), ..*walker };
        if let Some(pattern) = pattern_of(self.reader.tables, kind, walker.modes.last().copied().unwrap_or_default()) {
            edited.is_stirred |= self.vocabulary.pattern(pattern).is_hooked;
            edited.change_mode(self.vocabulary.pattern(pattern).change);
        }
        Some(edited)
    }

    /// Moves `walker` past the next token, which has no effect, and returns it. `None` at the end of the input.
    pub fn pass_token(&mut self, walker: &mut Walker) -> Option<Pending> {
        loop {
            self.spent += 1;
            let (pending, after) = self.peek(walker);
            if pending.is_token() && pending.kind == SymbolId::EOI {
                return None;
            } else if pending.glimpse.is_skip && walker.place.waiting == 0 {
                self.follow_modes(walker, pending.glimpse);
            }
            walker.place = after;
            if pending.is_token() {
                return Some(pending);
            }
        }
    }

    /// Has `walker` take the next token. If it cannot, it is of no further use.
    pub fn take_token(&mut self, walker: &mut Walker) -> bool {
        self.take_token_guessing(walker, true)
    }

    /// The same. A guess about a hook is checked by the token after it if `looks_further`.
    pub fn take_token_guessing(&mut self, walker: &mut Walker, looks_further: bool) -> bool {
        let taken = walker.taken;
        while walker.taken == taken && !walker.has_accepted {
            let before = walker.place;
            if !self.take_match(walker, looks_further) {
                walker.place = before;
                walker.taken = taken;
                return false;
            }
        }
        true
    }

    fn take_match(&mut self, walker: &mut Walker, looks_further: bool) -> bool {
        let (pending, after) = self.peek(walker);
        let glimpse = pending.glimpse;
        let hook = glimpse.pattern.map(|pattern| self.vocabulary.hook(Some(pattern))).unwrap_or_default();
        if walker.place.waiting == 0 {
            self.follow_modes(walker, glimpse);
        }
        walker.place = after;

        match pending.status {
            Status::Dropped if walker.is_stirred => return self.guess(walker, glimpse, looks_further),
            Status::Fresh
                if hook.steers
                    && (!glimpse.is_skip || hook.kinds != 0 || hook.inserts != 0 && self.has_line_end(glimpse)) =>
            {
                return self.guess(walker, glimpse, looks_further);
            }
            _ if !pending.is_token() => {
                self.spent += 1;
                return true;
            }
            _ if pending.kind == JUNK => return false,
            _ if pending.kind == SymbolId::EOI => return self.take_end(walker),
            Status::Settled
                if walker.is_stirred && hook.may_drop && self.fed(&walker.probe, pending.kind).is_none() =>
            {
                walker.doubt += 1;
                return true;
            }
            _ => {}
        }

        if hook.steers {
            walker.indentation = indentation_after(self.text(glimpse)).unwrap_or(walker.indentation);
        }
        walker.taken += 1;
        self.take_guarded(walker, pending, looks_further)
    }

    fn take_guarded(&mut self, walker: &mut Walker, pending: Pending, looks_further: bool) -> bool {
        let token = pending.token();
        let kinds = self.vocabulary.guarded_kinds(token.id).map(SymbolId::new);
        if kinds.len() == 0 || pending.is_repair {
            return self.feed(&mut walker.probe, token.id);
        }
        let overruled = self.reader.overruled_kind(token);
        let present = overruled.unwrap_or_else(|| self.supply.kind_of(token));
        if walker.taken < self.guards_doubtful_from {
            return self.feed(&mut walker.probe, present);
        }

        let others = kinds.filter(|&kind| kind != present);
        let Some(kind) = self.guess_kind(walker, present, others, looks_further) else { return false };
        if kind == token.id && kind != present && overruled.is_none() {
            walker.doubt += LAPSED_GUARD;
        }
        true
    }

    fn follow_modes(&self, walker: &mut Walker, glimpse: Glimpse) {
        if let Some(pattern) = glimpse.pattern {
            walker.change_mode(self.vocabulary.pattern(pattern).change);
        }
    }

    fn has_line_end(&self, glimpse: Glimpse) -> bool {
        indentation_after(self.text(glimpse)).is_some()
    }

    pub fn text(&self, glimpse: Glimpse) -> &'i [u8] {
        self.reader.source.text(glimpse.token.span())
    }
}

impl Walker<'_> {
    pub fn change_mode(&mut self, change: ModeChange) {
        match change {
            ModeChange::Stay => {}
            ModeChange::Pop => _ = self.modes.pop(),
            ModeChange::Push(mode) => self.modes.push(mode),
        }
    }

    /// A number that is the same for two trials if they are likely to go on alike.
    pub fn outline(&self) -> u64 {
        let place = self.place.rank() as u64 ^ (self.modes.len() as u64) << 40 ^ u64::from(self.has_accepted) << 63;
        self.probe.outline(usize::MAX) ^ place.wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }
}

fn steps_of_copy(probe: &Probe) -> usize {
    let least = if probe.state().is_some() { 2 } else { 16 };
    least + probe.size() / FRAMES_PER_STEP
}

/// The pattern whose effects a `kind` of token has if a repair puts it in.
///
/// A hook that lays out the text would read the sample as a line with no indentation, so it has none. Nor has a token
/// with `read_on!`, whose sample is only its beginning.
pub fn pattern_of(tables: &Tables, kind: SymbolId, mode: ModeId) -> Option<PatternId> {
    let vocabulary = &tables.vocabulary;
    if !vocabulary.needs.hooks && !vocabulary.needs.modes {
        return None;
    }
    let sample = vocabulary.sample(kind);
    let mut is_of_kind = |pattern| vocabulary.pattern(pattern).symbol == Some(kind);
    let pattern = tables.lexicon.longest_where(mode.index(), sample, 0, true, &mut is_of_kind).pattern;
    pattern.filter(|&found| !vocabulary.hook(pattern).lays_out() && !vocabulary.pattern(found).reads_on)
}

/// How many bytes of `text` come after its last line end, if it has one.
pub fn indentation_after(text: &[u8]) -> Option<usize> {
    text.iter().rev().position(|byte| matches!(byte, b'\n' | b'\r'))
}
