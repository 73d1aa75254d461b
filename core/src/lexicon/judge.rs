//! What matches in the states that a walk passes, where patterns nest or look past their end.

use super::nesting::{Descent, Known, Pause};
use super::{Allow, Found, Lexicon};
use bistack_formats::ids::PatternId;
use bistack_formats::lexicon::Signal;

/// What a walk waits for, when its DFA has stopped before the end of an input that is not complete.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Awaited {
    /// The verdict of the condition with this start.
    Condition(usize),
    /// The end of a pattern, after the opener of this call.
    Closer(usize),
}

/// What the walks over one input share for such patterns.
#[derive(Clone, Debug, Default)]
pub(super) struct Shared {
    pub known: Known,
    descent: Descent,
    /// What the last walk waits for, and how far from its start that begins.
    pub awaited: Option<(Awaited, usize)>,
}

/// The judge of one walk.
pub(super) struct Judge<'j> {
    lexicon: &'j Lexicon<'j>,
    input: &'j [u8],
    complete: bool,
    shared: &'j mut Shared,
    /// The last condition that the input has left undecided, and where it begins.
    open_condition: Option<(usize, usize)>,
    /// The end of the match that depends on it.
    contested_end: usize,
    /// The last call that the input has cut short, and the end of its opener.
    open_call: Option<(usize, usize)>,
    /// The end of the last opener that begins a pattern and is not closed.
    unclosed: usize,
    /// How far descents have got.
    reached: usize,
}

impl<'j> Judge<'j> {
    pub fn new(lexicon: &'j Lexicon<'j>, input: &'j [u8], complete: bool, shared: &'j mut Shared) -> Self {
        Judge {
            lexicon,
            input,
            complete,
            shared,
            open_condition: None,
            contested_end: 0,
            open_call: None,
            unclosed: 0,
            reached: 0,
        }
    }

    /// Offers `found` each match that `state` has or begins at `position`. False if there is none.
    pub fn visit(&mut self, state: usize, position: usize, allow: Allow, found: &mut Found) -> bool {
        let table = &self.lexicon.table;
        let (mut has_winner, mut has_nested) = (false, false);
        for (id, condition) in table.accepts_on_conditions(state) {
            let signal = table.signal(id);
            let pattern = match signal {
                Signal::Match(pattern) if !has_winner => pattern,
                Signal::Open(call) => table.call(call).pattern,
                _ => continue,
            };
            let verdict = self.lexicon.verdict(condition, self.input, position, &mut self.shared.known.verdicts);
            if !(verdict.holds || verdict.is_open) || !allow(pattern) {
                continue;
            }
            if verdict.is_open {
                // An opener may yet lead to a match of any length.
                let end = if signal == Signal::Match(pattern) { position } else { usize::MAX };
                self.note_open_condition(condition.unwrap_or_default(), position, end);
            }
            match signal {
                _ if !verdict.holds => {}
                Signal::Open(call) => has_nested |= self.descend(call, position, found),
                _ => {
                    has_winner = true;
                    found.offer(pattern, position);
                }
            }
        }
        has_winner || has_nested
    }

    fn note_open_condition(&mut self, start: usize, position: usize, end: usize) {
        if end >= self.contested_end {
            self.open_condition = Some((start, position));
            self.contested_end = end;
        }
    }

    fn descend(&mut self, number: usize, position: usize, found: &mut Found) -> bool {
        let Shared { known, descent, .. } = self.shared;
        let call = self.lexicon.table.call(number);
        let mut has_match = false;
        descent.begin(self.lexicon, number, position);
        let pause = descent.run(self.lexicon, self.input, self.complete, known, &mut |end, _, holds| {
            if holds {
                has_match = true;
                found.offer(call.pattern, end);
            }
            holds
        });

        self.reached = self.reached.max(descent.position);
        if pause != Pause::Done {
            self.open_call = Some((number, position));
            if call.is_leading && !has_match {
                self.unclosed = position;
            }
        }
        has_match
    }

    /// Adds to `found`, which has the outcome of the DFA's walk from `at`, that of conditions and descents.
    pub fn conclude(self, at: usize, found: &mut Found) {
        let condition = if self.contested_end >= found.end { self.open_condition } else { None };
        let call = self.open_call.map(|(call, position)| (Awaited::Closer(call), position - at));
        let awaited = call.or(condition.map(|(start, position)| (Awaited::Condition(start), position - at)));
        // While the DFA goes on, a longer match can make a condition needless.
        self.shared.awaited = if found.ran_out { call } else { awaited };
        found.ran_out |= awaited.is_some();
        found.reached = found.reached.max(self.reached);

        // An open comment is an error, and not the operators `/` and `*`.
        if found.end < self.unclosed {
            *found = Found { pattern: None, end: at, ..*found };
        }
    }
}

impl Found {
    fn offer(&mut self, pattern: PatternId, end: usize) {
        if end > self.end || end == self.end && self.pattern.is_some_and(|winner| pattern < winner) {
            self.pattern = Some(pattern);
            self.end = end;
        }
    }
}
