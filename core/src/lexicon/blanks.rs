//! Runs of blanks, which stand between most tokens, and are passed over without a walk.

use super::Lexicon;
use super::dfa::DEAD;
use super::runs::stored_run_end;
use crate::ground::ids::PatternId;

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
        if self.simulate.is_some() || self.starts.is_empty() {
            return None;
        }
        let start = self.starts.get(0);
        let state = self.next(start, b' ');
        let (Some(run), Some(pattern)) = (self.run(state), self.first_accepted(state)) else { return None };

        let mut class = 0;
        while class < self.class_count {
            let is_blank = self.moves.get(start + class) == state;
            if self.moves.get(state + class) != if is_blank { state } else { DEAD } {
                return None;
            }
            class += 1;
        }
        Some(Blanks { pattern, state, run })
    }

    /// Moves `at` over `blanks`. It may stop before the last of them.
    #[inline(always)]
    pub fn past_blanks(&self, blanks: Blanks, input: &[u8], at: usize) -> usize {
        let is_blank =
            |at: usize| input.get(at).is_some_and(|&byte| self.next(self.starts.get(0), byte) == blanks.state);
        if !is_blank(at) {
            at
        } else if !is_blank(at + 1) {
            at + 1
        } else {
            stored_run_end(input, at + 2, self.runs.bytes(), blanks.run)
        }
    }
}
