//! What a direct scanner works on, and what it answers.
//!
//! A direct scanner is the first mode's DFA as control flow. It passes over plain skips, leaves its cursor on the next
//! match, and returns one of these:
//!
//! - the number of a token that needs nothing more, which at the end of the bytes is `EOI`;
//! - [`SPECIAL`] plus the number of a pattern that has a hook, a `read_on!` or a change of mode;
//! - [`SKIPPED`], if it was asked to show skips;
//! - [`UNSURE`].

/// The lexicon must decide, from the start of the cursor: there is no match, or one that direct code does not follow.
pub const UNSURE: usize = usize::MAX - 1;
/// A plain skip has matched.
pub const SKIPPED: usize = usize::MAX;
/// Greater than the number of any token.
pub const SPECIAL: usize = 1 << 30;
/// How far a match may overshoot on a cycle. A longer one is left to the lexicon, whose memo keeps the time linear.
pub const OVERSHOOT: usize = 32;
/// The most states that a direct scanner has.
pub const MAX_STATES: usize = 1_200;
/// A direct scanner has read less than this many bytes past the end of its cursor.
pub(super) const MAX_READ_AHEAD: usize = MAX_STATES + 2 * OVERSHOOT;

/// Where a direct scanner is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    /// The start of the last match.
    pub start: usize,
    /// Its end.
    pub end: usize,
    /// That of the memo. Below it, patterns that can overshoot are left to the lexicon.
    pub horizon: usize,
    /// Whether it has passed over a skip other than a run of blanks, and so perhaps over several in a row.
    pub has_passed_more: bool,
}

impl super::Scanner {
    /// A cursor at the present position, in a buffer that lacks the first `dropped` bytes.
    #[inline(always)]
    pub(crate) fn cursor(&self, dropped: usize) -> Cursor {
        let at = self.position - dropped;
        Cursor { start: at, end: at, horizon: self.scratch.horizon(), has_passed_more: false }
    }
}
