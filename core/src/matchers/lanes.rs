//! Several walks of one table at once, over neighbouring stretches of the haystack.
//!
//! One walk waits for each lookup before it can make the next. Eight keep the processor busy. A walk needs no more than
//! the longest word's length of run-up to be in the state that one from the very start would be in.

use super::overlapping::Progress;
use super::{Engine, Match, PatternTable, Searcher};
use bistack_formats::matchers::LANE;
use core::array;

/// How many walks there are.
pub const LANES: usize = 8;
const BLOCK: usize = LANES * LANE;

type Table = PatternTable<2>;

/// The states at each place of a block.
struct Block {
    /// Where it is in the haystack.
    start: usize,
    states: [u16; BLOCK],
    /// A bit for each final state that has not been handed out.
    finals: [u64; BLOCK / 64],
    /// The first word of those that may have one.
    word: usize,
}

impl Block {
    const EMPTY: Self = Block { start: 0, states: [0; BLOCK], finals: [0; BLOCK / 64], word: BLOCK / 64 };

    /// Walks the block at `start`, from its end if `BACKWARD`. The haystack has room for the run-up on that side.
    #[inline(never)]
    fn fill<const BACKWARD: bool>(&mut self, table: &Table, haystack: &[u8], start: usize, run_up: usize) {
        let mut states = [0; LANES];
        for distance in (1..=run_up).rev() {
            let at = if BACKWARD { start + LANE - 1 + distance } else { start - distance };
            states = array::from_fn(|lane| table.next(states[lane], haystack[at + lane * LANE]));
        }
        let bytes = &haystack[start..start + BLOCK];
        for step in 0..LANE {
            let offset = if BACKWARD { LANE - 1 - step } else { step };
            for (lane, state) in states.iter_mut().enumerate() {
                *state = table.next(*state, bytes[lane * LANE + offset]);
                self.states[lane * LANE + offset] = *state as u16;
            }
        }
        let first_final = table.first_final as u16;
        for (word, states) in self.finals.iter_mut().zip(self.states.as_chunks::<64>().0) {
            let flags: [u8; 64] = array::from_fn(|index| u8::from(states[index] >= first_final));
            // The product gathers the low bits of eight bytes into its top byte.
            let gather = |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
            *word = flags.as_chunks().0.iter().rfold(0, |word, eight| word << 8 | gather(eight));
        }
        (self.start, self.word) = (start, 0);
    }

    /// The next place whose state is final, and that state.
    #[inline(always)]
    fn next(&mut self) -> Option<(usize, usize)> {
        while *self.finals.get(self.word)? == 0 {
            self.word += 1;
        }
        let word = &mut self.finals[self.word];
        let index = self.word * 64 + word.trailing_zeros() as usize;
        *word &= *word - 1;
        Some((self.start + index, self.states[index].into()))
    }
}

/// [`Searcher::find_overlapping`] for words of at most `longest` bytes.
#[inline]
pub fn find_overlapping_in_lanes<'h>(
    searcher: &'static Searcher<Table>,
    longest: usize,
    haystack: &'h [u8],
) -> impl Iterator<Item = Match> + use<'h> {
    let (table, mut progress, mut block) = (&searcher.engine, Progress::new(searcher), None::<Block>);
    // Whether `progress` is borrowed for the outputs of a block, and must be put back at its end.
    let mut is_in_block = false;
    core::iter::from_fn(move || {
        loop {
            if let Some((pattern, length)) = progress.output() {
                return Some(Match { pattern, start: progress.at - length, end: progress.at });
            } else if let Some(block) = block.as_mut()
                && is_in_block
            {
                let hit = block.next();
                let (last, state) = hit.unwrap_or((block.start + BLOCK - 1, block.states[BLOCK - 1].into()));
                (progress.at, progress.state, progress.cursor, is_in_block) =
                    (last + 1, state, hit.map(|_| 0), hit.is_some());
            } else if progress.skipper.is_on() || haystack.len() - progress.at < BLOCK {
                if !progress.advance(haystack) && progress.at == haystack.len() {
                    return None;
                }
            } else if progress.at < longest {
                progress.advance(&haystack[..longest]);
            } else {
                block.get_or_insert(Block::EMPTY).fill::<false>(table, haystack, progress.at, longest);
                is_in_block = true;
            }
        }
    })
}

/// [`Searcher::find_iter`] for words of at most `longest` bytes.
///
/// `reversed` is the table of the reversed words. Its one output at a place is the longest word that starts there.
#[inline]
pub fn find_in_lanes<'h>(
    searcher: &'static Searcher<Table>,
    reversed: &'static Table,
    longest: usize,
    haystack: &'h [u8],
) -> impl Iterator<Item = Match> + use<'h> {
    let (mut progress, mut block) = (Progress::new(searcher), None::<Block>);
    // Where the last match ended, and up to where all starts have been tried.
    let (mut taken, mut tried) = (0, 0);
    core::iter::from_fn(move || {
        loop {
            if let Some((start, state)) = block.as_mut().and_then(Block::next) {
                if start >= taken {
                    let (pattern, length) = reversed.output(&state, &mut 0)?;
                    taken = start + length;
                    return Some(Match { pattern, start, end: taken });
                }
                continue;
            }
            tried = tried.max(taken);
            if !progress.skipper.is_on() && haystack.len() - tried >= BLOCK + longest {
                block.get_or_insert(Block::EMPTY).fill::<true>(reversed, haystack, tried, longest);
                tried += BLOCK;
                continue;
            }
            (progress.at, progress.state) = (tried, 0);
            match progress.leftmost(haystack, longest) {
                Some(found) => {
                    taken = found.end;
                    return Some(found);
                }
                None if progress.at == haystack.len() => {
                    tried = haystack.len();
                    return None;
                }
                None => tried = tried.max(progress.at.saturating_sub(longest)),
            }
        }
    })
}
