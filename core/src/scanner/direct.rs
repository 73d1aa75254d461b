//! What a direct scanner works on, and what it answers.
//!
//! A direct scanner is a mode's DFA as control flow. It passes over plain skips, leaves its cursor on the next
//! match, and returns one of these:
//!
//! - the number of a token that needs nothing more, which at the end of the bytes is `EOI`;
//! - [`SPECIAL`] plus the number of a pattern that has a hook, a `read_on!` or a change of mode, or that the
//!   contextual scanner may have to pass over for another;
//! - [`SKIPPED`] plus the number of the symbol that names a plain skip, if it was asked to show skips;
//! - [`UNSURE`].

use crate::text::Source;
use bistack_formats::lexicon::MAX_DIRECT_STATES;
use core::ops::Range;

/// The lexicon must decide, from the start of the cursor: there is no match, or one that direct code does not follow.
pub const UNSURE: usize = SKIPPED - 1;
/// Greater than any answer that is not for a plain skip.
pub const SKIPPED: usize = 1 << 31;
/// Greater than the number of any token.
pub const SPECIAL: usize = 1 << 30;
/// How far a match may overshoot on a cycle, and a condition may read. A longer one is left to the lexicon, whose memo keeps the time linear.
pub const OVERSHOOT: usize = 32;
/// A direct scanner has read less than this many bytes past the end of its cursor.
pub(super) const MAX_READ_AHEAD: usize = MAX_DIRECT_STATES + 3 * OVERSHOOT;

/// Where a direct scanner is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    /// The start of the last match.
    pub start: usize,
    /// Its end.
    pub end: usize,
    /// That of the memo. Below it, patterns that can overshoot are left to the lexicon.
    pub horizon: usize,
    /// How many skips it has passed over besides unnamed runs of blanks. With none, no two skips have met.
    pub other_skips: usize,
    /// Always 0. Where the compiler does not know that, it cannot turn tests of bits into a jump through a table, which
    /// the processor foresees less well.
    pub zero: u8,
}

impl Cursor {
    /// The same, with a `zero` that the compiler cannot see.
    #[inline(always)]
    pub(crate) fn with_opaque_zero(self) -> Self {
        Cursor { zero: core::hint::black_box(0), ..self }
    }
}

/// The part of the input that a direct scanner sees. It takes the end of that for the end of the input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    /// How many bytes come before it. A cursor does not count them.
    pub dropped: usize,
    /// A scan that ends below this has not looked at the end of the window, or else the input ends there too.
    final_below: usize,
    /// Where the cursor ended before the last scan, which is where a scan that was not final starts again.
    pub last_end: usize,
}

impl Window {
    pub const WHOLE: Self = Window { dropped: 0, final_below: usize::MAX, last_end: 0 };

    #[inline(always)]
    pub fn of(source: Source<[u8]>) -> Self {
        let final_below = if source.complete { usize::MAX } else { source.buffer.len().saturating_sub(MAX_READ_AHEAD) };
        Window { dropped: source.dropped, final_below, last_end: 0 }
    }

    /// Whether no later input can change a match that ends where `cursor` does.
    #[inline(always)]
    pub fn is_final(&self, cursor: Cursor) -> bool {
        cursor.end < self.final_below
    }

    /// The bytes of the input that `cursor` is on.
    #[inline(always)]
    pub fn span(&self, cursor: Cursor) -> Range<usize> {
        self.dropped + cursor.start..self.dropped + cursor.end
    }
}

impl super::Scanner {
    /// A cursor at the present position, in a buffer that lacks the first `dropped` bytes.
    #[inline(always)]
    pub(crate) fn cursor(&self, dropped: usize) -> Cursor {
        let at = self.position - dropped;
        Cursor { start: at, end: at, horizon: self.scratch.horizon(), ..Cursor::default() }
    }
}
