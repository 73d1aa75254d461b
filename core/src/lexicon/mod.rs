//! The first longest match of a set of patterns, by a DFA or an NFA.
//!
//! A walk goes on past a match in the hope of a longer one. Such overshoots would make a scan quadratic, so long ones
//! are remembered, after Reps, "Maximal-Munch" Tokenization in Linear Time.

mod conditions;
mod dfa;
mod ends;
mod filtered;
mod judge;
mod memo;
mod nesting;
mod nfa;
pub mod runs;
mod unit;
mod walker;
mod walkless;

pub use ends::{Cuttable, Ends, Holds, Stretch};
pub use judge::Awaited;
pub use memo::{Memo, STRIDE};
pub use nesting::{Descent, Known, Pause};
pub use walker::Walker;
pub use walkless::Blanks;

use alloc::boxed::Box;
use alloc::vec::Vec;
use bistack_formats::ids::PatternId;
use bistack_formats::lexicon::LexiconTable;
use nfa::Simulation;

/// The automaton of a scanner, and the way to walk it.
#[derive(Clone, Copy, Debug)]
pub struct Lexicon<'t> {
    /// The automaton.
    pub table: LexiconTable<'t>,
    /// The walk, unless it is that of a plain DFA. As it is chosen in a constant, a program links only what it uses.
    special_walk: Option<SpecialWalk>,
}

impl<'t> Lexicon<'t> {
    /// A stand-in, for code that is not going to be run.
    pub const NONE: Self = Lexicon { table: LexiconTable::NONE, special_walk: None };

    /// Reads the bytes of a [`LexiconTable`].
    #[inline]
    pub const fn new(bytes: &'t [u8]) -> Self {
        let table = LexiconTable::new(bytes);
        let special_walk: Option<SpecialWalk> = match (table.nfa, table.has_signals()) {
            (0, false) => None,
            (0, true) => Some(filtered::walk::<true>),
            _ => Some(nfa::walk),
        };
        Lexicon { table, special_walk }
    }
}

type SpecialWalk = fn(&Lexicon, Request) -> Found;
type Allow<'a> = &'a mut dyn FnMut(PatternId) -> bool;

/// What a walk is asked for, unless it is that of a plain DFA among all patterns.
struct Request<'r> {
    start: usize,
    input: &'r [u8],
    at: usize,
    complete: bool,
    allow: Allow<'r>,
    scratch: &'r mut Scratch,
    /// The number of `allow` among the filters of the scratch, or 0 if it allows all. With none, the walk is not remembered.
    filter: Option<usize>,
}

/// The outcome of one walk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Found {
    /// The first of the patterns with the longest match.
    pub pattern: Option<PatternId>,
    /// Where the match ends, or where the walk began if there is none.
    pub end: usize,
    /// The offset of the first byte that the walk could not take. It may lie within a character.
    pub reached: usize,
    /// Whether the input ended while a longer match was still possible.
    pub ran_out: bool,
}

/// What the walks of one [`Lexicon`] over one input share. It allocates nothing until needed.
#[derive(Clone, Debug, Default)]
pub struct Scratch {
    memo: Memo,
    simulation: Simulation,
    /// The sets of patterns that [`Lexicon::longest_among`] has been given. Each has states of its own in the memo.
    filters: Vec<Vec<bool>>,
    shared: Option<Box<judge::Shared>>,
}

impl Scratch {
    /// Drops what is known of the input. Call it when the input moves or grows, and before use with another lexicon.
    #[inline]
    pub fn forget(&mut self) {
        self.memo.clear();
        self.shared = None;
    }

    /// What the last walk waits for besides its DFA, and how far from its start that begins.
    #[inline]
    pub fn awaited(&self) -> Option<(Awaited, usize)> {
        self.shared.as_ref()?.awaited
    }

    /// Each condition that a walk has asked would say the same if the input were cut here or later.
    pub fn verdicts_hold_from(&self) -> usize {
        self.shared.as_ref().map_or(0, |shared| shared.known.verdicts.since)
    }

    /// The offset from which nothing is known.
    #[inline(always)]
    pub fn horizon(&self) -> usize {
        self.memo.horizon
    }

    /// The number of `allowed` among the filters, from 1.
    fn filter(&mut self, allowed: &[bool]) -> usize {
        let known = self.filters.iter().position(|filter| filter == allowed);
        if known.is_none() {
            self.filters.push(allowed.to_vec());
        }
        known.map_or(self.filters.len(), |index| index + 1)
    }
}

impl Lexicon<'_> {
    /// The first longest match at `at`, which is at most `input.len()`, among the patterns of `start`.
    ///
    /// `complete` says that no more input will come. Without it, a walk that runs out is not remembered, as the caller
    /// must come back with more. A scan that goes on from the end of each match, or from anywhere after a failure, takes
    /// linear time in all.
    #[inline]
    pub fn longest(&self, start: usize, input: &[u8], at: usize, complete: bool, scratch: &mut Scratch) -> Found {
        match self.special_walk {
            None => self.dfa_longest(start, input, at, complete, &mut scratch.memo),
            Some(walk) => {
                walk(self, Request { start, input, at, complete, allow: &mut |_| true, scratch, filter: Some(0) })
            }
        }
    }

    /// As [`Lexicon::longest`], among the patterns that `allow` lets pass. It is slower, and remembers nothing.
    ///
    /// Where nothing matches, `reached` and `ran_out` count only allowed patterns, as does `ran_out` unless `complete`.
    pub fn longest_where(&self, start: usize, input: &[u8], at: usize, complete: bool, allow: Allow) -> Found {
        self.longest_where_in(start, input, at, complete, allow, &mut Scratch::default())
    }

    /// The same, for one of many walks over `input`. What it learns of conditions and brackets is kept in `scratch`.
    pub fn longest_where_in(
        &self,
        start: usize,
        input: &[u8],
        at: usize,
        complete: bool,
        allow: Allow,
        scratch: &mut Scratch,
    ) -> Found {
        self.walk_among(Request { start, input, at, complete, allow, scratch, filter: None })
    }

    /// As [`Lexicon::longest`], among the patterns that are `allowed`. It takes linear time in the same way.
    pub fn longest_among(
        &self,
        start: usize,
        input: &[u8],
        at: usize,
        complete: bool,
        allowed: &[bool],
        scratch: &mut Scratch,
    ) -> Found {
        let allow: Allow = &mut |pattern| allowed[pattern.index()];
        let filter = scratch.filter(allowed);
        self.walk_among(Request { start, input, at, complete, allow, scratch, filter: Some(filter) })
    }

    fn walk_among(&self, request: Request) -> Found {
        self.special_walk.unwrap_or(filtered::walk::<false>)(self, request)
    }

    /// Whether `input[at..]` is a proper prefix of a match of a pattern of `start` that `allow` lets pass.
    pub fn can_grow(&self, start: usize, input: &[u8], at: usize, allow: Allow) -> bool {
        self.longest_where(start, input, at, false, allow).ran_out
    }
}
