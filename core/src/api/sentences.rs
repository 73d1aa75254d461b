//! Random sentences, to test a program with.

use super::Parser;
use crate::engine::{Entry, StateOf};
use crate::jobs::sentences::{Generable, Generator, SentenceOf};
use core::borrow::BorrowMut;

/// The iterator of [`Parser::sentences`].
#[must_use = "sentences are made only when they are asked for"]
pub struct Sentences<R: Entry, S = ()> {
    generator: Generator<R, S>,
    has_ended: bool,
}

impl<R: Entry, S> Parser<R, S> {
    /// Random texts that [`Parser::parse`] accepts: `String`s, or `Vec<u8>`s under `#[bytes]`.
    ///
    /// One `seed` gives the same ones on every machine. They end only if a bounded search finds no further one.
    ///
    /// Each text is tried on a clone of the state, or on its default if it is not `Clone` or borrows the input. Hooks and
    /// guards run, and actions do where they could refuse the text.
    pub fn sentences<'s>(self, seed: u64) -> Sentences<R, S>
    where
        R::Language: Generable,
        S: BorrowMut<StateOf<'s, R>>,
    {
        Sentences { generator: Generator::new(seed, self.state, self.limits), has_ended: false }
    }

    /// The sentence that `bytes` choose, for fuzzers and shrinking. Fewer bytes tend to give a shorter one.
    ///
    /// It is tried as those of [`Parser::sentences`] are. `None` if a bounded search finds none.
    pub fn sentence_from<'s>(self, bytes: &[u8]) -> Option<SentenceOf<R>>
    where
        R::Language: Generable,
        S: BorrowMut<StateOf<'s, R>>,
    {
        Generator::<R, S>::new(0, self.state, self.limits).sentence_from(bytes)
    }
}

impl<R: Entry, S> Sentences<R, S> {
    /// Allows `bytes` bytes in a sentence, in place of 500 more than twice the shortest. None has more than 16 MiB.
    pub fn max_len(mut self, bytes: usize) -> Self {
        self.generator.max_len = Some(bytes);
        self
    }
}

impl<R: Entry, S> Iterator for Sentences<R, S>
where
    R::Language: Generable,
{
    type Item = SentenceOf<R>;

    fn next(&mut self) -> Option<SentenceOf<R>> {
        if self.has_ended {
            return None;
        }
        let sentence = self.generator.sentence();
        self.has_ended = sentence.is_none();
        sentence
    }
}

impl<R: Entry, S> core::fmt::Debug for Sentences<R, S> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.debug_struct("Sentences").field("max_len", &self.generator.max_len).finish_non_exhaustive()
    }
}
