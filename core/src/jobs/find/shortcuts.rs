//! The places at which the search is not needed: no phrase begins with their byte, or the real parser finds the longest.

use crate::engine::leading::Leading;
use crate::grammar::Tables;
use crate::lexicon::{Cuttable, STRIDE, Walker};
use crate::scanner::ParserQuery;
use alloc::vec::Vec;
use bistack_formats::ids::{PatternId, StateId, SymbolId};
use bistack_formats::table::Action;
use bistack_formats::vocabulary::ModeChange;

/// How often a search fails at a byte before the lexicon is asked about it, which may take a walk over all its states.
const MISSES: u8 = 16;
const HOPELESS: u8 = u8::MAX;

/// For each byte of ASCII, how often the search has failed at it, or [`HOPELESS`].
#[derive(Debug)]
pub(super) struct Openers([u8; 128]);

impl Openers {
    pub fn new() -> Self {
        Openers([0; 128])
    }

    #[inline]
    pub fn may_begin(&self, byte: u8) -> bool {
        self.0.get(usize::from(byte)) != Some(&HOPELESS)
    }

    /// Notes that no phrase from the state `start` begins at some place that has `byte`.
    pub fn note_miss(&mut self, tables: &Tables, start: StateId, byte: u8) {
        let Some(misses) = self.0.get_mut(usize::from(byte)).filter(|misses| **misses < MISSES) else { return };
        *misses += 1;
        if *misses == MISSES {
            let vocabulary = &tables.vocabulary;
            let mut may_open = |pattern| {
                vocabulary.token_of(pattern).is_some()
                    && vocabulary.offers(pattern, |token| may_take(tables, start, token))
            };
            let found = tables.lexicon.longest_where(0, &[byte], 0, false, &mut may_open);
            if found.pattern.is_none() && !found.ran_out {
                *misses = HOPELESS;
            }
        }
    }
}

/// False if the table alone shows that `state` refuses `token`.
pub(super) fn may_take(Tables { table, .. }: &Tables, state: StateId, token: SymbolId) -> bool {
    table.action(state, token) != Action::Error || table.default_action(state) != Action::Error
}

/// Whether no phrase goes on after the sentence that ends at `end`, however the text after that is cut.
///
/// The parser has refused the next token, but may take a shorter one, such as the `>` of `>=` or the `/` of a comment.
pub(super) fn is_longest(leading: &mut Leading, text: Cuttable, end: usize) -> bool {
    let Tables { lexicon, vocabulary, .. } = leading.session.tables;
    let parser = leading.session.driver.probe_before_error();
    let (mut walker, mut matches) = (Walker::default(), Vec::new());
    let mut refused: Vec<PatternId> = Vec::new();
    let mut skip_end = end;
    loop {
        let start = skip_end;
        let mut position = start;
        walker.begin(lexicon, 0);
        while let Some((next, _)) = walker.step(lexicon, text.bytes, position) {
            position = next;
            leading.reached = leading.reached.max(position);
            matches.clear();
            walker.list_matches(lexicon, &mut matches);

            for &pattern in &matches {
                let entry = vocabulary.pattern(pattern);
                match entry.symbol {
                    Some(_) if refused.contains(&pattern) => {}
                    Some(token) if parser.takes(token) => return false,
                    Some(_) => refused.push(pattern),
                    None if entry.change != ModeChange::Stay => return false,
                    // A cut between two ends of a skip would have other tokens follow the first.
                    None if skip_end > start && skip_end < text.cut_before(position) => return false,
                    None => skip_end = position,
                }
            }
        }
        if skip_end == start {
            return true;
        } else if position > skip_end + STRIDE {
            // Each skip inside that overshoot could repeat it.
            return false;
        }
    }
}
