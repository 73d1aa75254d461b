//! Which match is taken: the longest, and under the contextual scanner the longest of those that the parser can take.

use super::direct::{SPECIAL, UNSURE};
use super::{Lexical, ParserQuery, Scanner};
use crate::lexicon::{Found, Lexicon, STRIDE};
use crate::text::Source;
use alloc::vec::Vec;
use bistack_formats::ids::{ModeId, PatternId};
use bistack_formats::vocabulary::{Vocabulary, continues_word};

/// Whether `pattern` is always offered, or can turn into a token that `parser` takes.
pub(super) fn is_wanted(vocabulary: &Vocabulary, parser: &dyn ParserQuery, pattern: PatternId) -> bool {
    vocabulary.offers(pattern, |token| parser.takes(token))
}

/// Whether the `answer` of a direct scanner, which has tried all patterns, is the contextual scanner's too.
#[inline(always)]
pub(super) fn is_chosen(vocabulary: &Vocabulary, parser: &dyn ParserQuery, answer: usize) -> bool {
    match answer {
        UNSURE => false,
        SPECIAL.. => {
            let pattern = PatternId::new(answer - SPECIAL);
            vocabulary.lookalikes_of(pattern).next().is_none() && is_wanted(vocabulary, parser, pattern)
        }
        _ => true,
    }
}

/// One choice of the contextual scanner.
struct Choice<'c> {
    lexicon: &'c Lexicon<'c>,
    vocabulary: &'c Vocabulary<'c>,
    source: &'c Source<'c, [u8]>,
    parser: &'c dyn ParserQuery,
    mode: ModeId,
}

impl Scanner {
    /// The match at the present position. Its offsets are indices into the buffer.
    #[inline(always)]
    pub(super) fn longest<G: Lexical>(
        &mut self,
        grammar: &G,
        source: &Source<[u8]>,
        mode: ModeId,
        parser: Option<&dyn ParserQuery>,
    ) -> Found {
        if grammar.is_contextual()
            && let Some(parser) = parser
            && let Some(found) = self.choose(&Choice {
                lexicon: grammar.lexicon(),
                vocabulary: grammar.vocabulary(),
                source,
                parser,
                mode,
            })
        {
            return found;
        }
        // For the contextual scanner this finds a token that the parser will refuse, which makes a better error.
        self.walk(grammar.lexicon(), source, mode.index())
    }

    #[inline(always)]
    fn walk(&mut self, lexicon: &Lexicon, source: &Source<[u8]>, start: usize) -> Found {
        if !source.complete {
            self.awaited_walk = Some(start);
        }
        lexicon.longest(start, source.buffer, self.position - source.dropped, source.complete, &mut self.scratch)
    }

    fn choose(&mut self, choice: &Choice) -> Option<Found> {
        let Choice { lexicon, vocabulary, source, mode, .. } = *choice;
        let mut found = self.longest_wanted(choice);
        let is_undecided = |found: &Found| found.ran_out && !source.complete;

        // A keyword is not cut off the front of a longer word that is a token.
        if !is_undecided(&found) && found.pattern.is_some_and(|pattern| vocabulary.pattern(pattern).is_keyword) {
            match source.buffer.get(found.end) {
                None => {
                    found.ran_out |= !source.complete;
                    self.awaited_walk = None;
                }
                Some(&byte) if continues_word(byte) => {
                    let word = self.walk(lexicon, source, mode.index());
                    if word.end > found.end || is_undecided(&word) {
                        return Some(word);
                    }
                }
                Some(_) => {}
            }
        }
        if is_undecided(&found) {
            return Some(found);
        }

        // Where a token that a lookahead names matches too, the parser has to be told, though that token was not offered.
        for (start, wins_ties, lookalike) in vocabulary.lookalikes_of(found.pattern?) {
            let named = self.walk(lexicon, source, start);
            if is_undecided(&named) {
                return Some(named);
            } else if named.pattern.is_some() && (named.end > found.end || named.end == found.end && wins_ties) {
                return Some(Found { pattern: Some(lookalike), ..found });
            }
        }
        Some(found)
    }

    /// The state's own start of the lexicon is tried first. A merged state has lookaheads of other contexts too, so only
    /// the stack can tell whether the winner is wanted.
    fn longest_wanted(&mut self, choice: &Choice) -> Found {
        let Choice { lexicon, vocabulary, source, parser, mode } = *choice;
        let start = parser.state().map_or(mode.index(), |state| vocabulary.start(state, mode));
        let at = self.position - source.dropped;
        let mut wanted = |pattern| is_wanted(vocabulary, parser, pattern);

        if self.position >= self.wary_until {
            let may_be_quick = at >= self.scratch.horizon() && !lexicon.table.has_signals();
            let quick = if may_be_quick { lexicon.longest_at_once(start, source.buffer, at) } else { None };
            let found = match quick {
                Some((pattern, end)) => Found { pattern: Some(pattern), end, reached: end, ran_out: false },
                None => self.walk(lexicon, source, start),
            };
            if found.pattern.is_none_or(wanted) {
                return found;
            }
            self.awaited_walk = None;
            if found.reached <= at + STRIDE {
                return lexicon.longest_where_in(
                    start,
                    source.buffer,
                    at,
                    source.complete,
                    &mut wanted,
                    &mut self.scratch,
                );
            }
            self.wary_until = source.dropped + found.reached;
        }
        // Each token inside that long walk could repeat it. So all patterns are asked about first, and walks are remembered.
        self.awaited_walk = None;
        let allowed: Vec<bool> = (0..vocabulary.pattern_count()).map(PatternId::new).map(wanted).collect();
        lexicon.longest_among(start, source.buffer, at, source.complete, &allowed, &mut self.scratch)
    }
}
