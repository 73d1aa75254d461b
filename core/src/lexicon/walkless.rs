//! The matches that need no walk: runs of blanks, and those that are one byte.

use super::Lexicon;
use super::runs::stored_run_end;
use bistack_formats::ids::PatternId;
use bistack_formats::lexicon::DEAD;

/// A pattern of the first start that matches any run of some bytes, one of which is the space, and that no other contests.
#[derive(Clone, Copy, Debug)]
pub struct Blanks {
    /// The pattern.
    pub pattern: PatternId,
    /// The one state of its walk.
    state: usize,
    run: usize,
}

impl Lexicon<'_> {
    /// The blanks, if it has any.
    pub const fn blanks(&self) -> Option<Blanks> {
        if !self.has_plain_start() {
            return None;
        }
        let start = self.table.starts.get(0);
        let state = self.table.next(start, b' ');
        let (Some(run), Some(pattern)) = (self.table.run(state), self.table.first_accepted(state)) else { return None };

        let mut class = 0;
        while class < self.table.class_count {
            let is_blank = self.table.moves.get(start + class) == state;
            if self.table.moves.get(state + class) != if is_blank { state } else { DEAD } {
                return None;
            }
            class += 1;
        }
        Some(Blanks { pattern, state, run })
    }

    /// Whether `byte` is one of `blanks`.
    pub const fn is_blank(&self, blanks: Blanks, byte: u8) -> bool {
        self.table.next(self.table.starts.get(0), byte) == blanks.state
    }

    /// Moves `at` over `blanks`. It may stop before the last of them.
    #[inline(always)]
    pub fn past_blanks(&self, blanks: Blanks, input: &[u8], at: usize) -> usize {
        stored_run_end(input, at, self.table.runs.bytes(), blanks.run)
    }

    /// The pattern of the first start that `byte` matches by itself, if no match is longer.
    pub const fn whole_match(&self, byte: u8) -> Option<PatternId> {
        if !self.has_plain_start() {
            return None;
        }
        let state = self.table.next(self.table.starts.get(0), byte);
        if state >= self.table.first_closed { self.table.first_accepted(state) } else { None }
    }

    const fn has_plain_start(&self) -> bool {
        self.table.nfa == 0 && !self.table.starts.is_empty()
    }
}
