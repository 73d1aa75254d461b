//! The error for a token that the parser refuses only for the text around it, as it would take another of its variants.
//!
//! In `(!"--" Item)*`, the `-` of `--` is refused for the character after it. Under `#[commit]`, the first token of a round is
//! refused for a mistake anywhere in that round. So a trial goes on with the variant that the text ahead fits for longest.
//! Where that fails before the lookahead has ended, the mistake is there. Otherwise it is all that the lookahead has read.

use crate::grammar::Tables;
use crate::lexicon::Scratch;
use crate::parser::{Outcome, Probe};
use crate::scanner::ahead::{Ahead, Text};
use crate::scanner::{JUNK, ParserQuery, Scanner};
use crate::symbol::Symbol;
use crate::text::Source;
use alloc::boxed::Box;
use alloc::vec::Vec;
use bistack_formats::ids::SymbolId;
use bistack_formats::variants::Step;

/// How many tokens a trial may read ahead, beyond those of its first lookahead.
const TOKENS: usize = 20_000;
const BYTES_PER_TOKEN: usize = 16;

/// A variant that the parser takes, in place of the one that a token is.
#[derive(Clone, Copy)]
pub(crate) struct Substitute {
    pub variant: SymbolId,
    /// Where the token starts that rules it out, and where the text ends that does.
    pub ruled_out_at: usize,
    pub end: usize,
}

/// What is at fault.
pub(super) enum Blame<'p> {
    /// The skip before the token.
    Skip,
    /// All the text up to here.
    Text(usize),
    /// This later token, or text that is none, where the parser is as given.
    Later(Symbol, Box<Probe<'p>>),
}

pub(crate) struct Variants<'v> {
    text: Text<'v>,
    scratch: Scratch,
    /// How many tokens have been read, and how many may be. A long one counts as several.
    read: usize,
    reach: usize,
}

impl<'v> Variants<'v> {
    /// `scanner` has just passed the token at hand. A `read_on!` ends what is read ahead.
    pub fn new(tables: &'v Tables, source: Source<'v, [u8]>, scanner: Option<&'v Scanner>, reach: usize) -> Self {
        let modes = scanner.map_or(&[][..], |scanner| &scanner.modes);
        let text =
            Text { lexicon: &tables.lexicon, vocabulary: &tables.vocabulary, source, modes, read_on: &|_, _| None };
        Variants { text, scratch: Scratch::default(), read: 0, reach }
    }

    /// The variant that the text after `token` fits for longest, of those that `parser` takes.
    pub fn substitute(&mut self, token: Symbol, parser: &dyn ParserQuery) -> Option<Substitute> {
        let vocabulary = self.text.vocabulary;
        let scanned = vocabulary.before_reading_ahead(token.id);
        let touching = vocabulary.original(token.id);
        let ahead = Ahead::at(token.end);
        let mut with_kind = |id| self.longest_fit(Symbol { id, ..token }, ahead.clone(), parser);
        with_kind(scanned)
            .or_else(|| with_kind(touching).map(|fit| Substitute { ruled_out_at: token.start, end: token.end, ..fit }))
    }

    /// The same for a `token` that has not read ahead. If its own variant is taken, it is never ruled out.
    fn longest_fit(&mut self, token: Symbol, mut ahead: Ahead, parser: &dyn ParserQuery) -> Option<Substitute> {
        let vocabulary = self.text.vocabulary;
        let fit = |variant| Substitute { variant, ruled_out_at: usize::MAX, end: usize::MAX };
        let Some(mut state) = vocabulary.state_after(token.id) else {
            return parser.takes(token.id).then(|| fit(token.id));
        };
        let variant = |result| vocabulary.variant(token.id, result);
        let wanted: Vec<_> = vocabulary.results_from(state).filter(|&result| parser.takes(variant(result))).collect();

        let (mut best, mut end) = (*wanted.first()?, token.end);
        while self.read < self.reach
            && let Some(next) = ahead.next(&self.text, &mut self.scratch)
        {
            self.read += 1 + (next.end - end) / BYTES_PER_TOKEN;
            let before = state;
            let (result, is_over) = match vocabulary.step_ahead(state, next.id) {
                Step::Stop(result) => (wanted.contains(&result).then_some(result), true),
                Step::ReadOn(later) => {
                    state = later;
                    (vocabulary.results_from(state).find(|result| wanted.contains(result)), false)
                }
            };
            match result {
                Some(result) if is_over => return Some(fit(variant(result))),
                Some(result) => (best, end) = (result, next.end),
                None => {
                    // Where any other text would have done, this token completes what is not wanted.
                    let is_last_part =
                        matches!(vocabulary.step_ahead(before, JUNK), Step::Stop(result) if wanted.contains(&result));
                    let end = if is_last_part { next.end } else { end };
                    return Some(Substitute { variant: variant(best), ruled_out_at: next.start, end });
                }
            }
        }
        Some(Substitute { variant: variant(best), ruled_out_at: end, end })
    }

    /// `None` if `probe`, which stands before `token`, takes none of its variants.
    pub(super) fn blame<'p>(&mut self, token: Symbol, probe: &Probe<'p>) -> Option<Blame<'p>> {
        let Substitute { variant, ruled_out_at, end } = self.substitute(token, probe)?;
        if ruled_out_at == token.start {
            return Some(Blame::Skip);
        }
        let mut probe = probe.clone();
        probe.feed(variant);
        let (mut ahead, limit) = (Ahead::at(token.end), self.reach.min(3 * self.read + TOKENS));
        while let Some(next) =
            ahead.next(&self.text, &mut self.scratch).filter(|next| next.start <= ruled_out_at && self.read < limit)
        {
            let fit = if next.id == JUNK { None } else { self.longest_fit(next, ahead.clone(), &probe) };
            match fit {
                None => return Some(Blame::Later(next, Box::new(probe))),
                Some(fit) if probe.feed(fit.variant) == Outcome::Accepted => break,
                Some(_) => {}
            }
        }
        Some(Blame::Text(end.min(self.text.source.end())))
    }
}
