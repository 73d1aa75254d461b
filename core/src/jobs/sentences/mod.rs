//! Makes random sentences of a rule.
//!
//! A *draft* is a random derivation, written out. It knows nothing of precedence, lookaheads, contexts or the grammar's
//! code, so the parser judges it. A refused draft is made again with the same choices up to shortly before the error, and
//! new ones from there. So a long sentence need not be right by luck all at once.
//!
//! All of this is generic, so that it is compiled only into a program that asks for sentences.

mod code;
mod derive;
mod dice;
mod draft;
mod judge;
mod rewrite;
mod spell;
pub mod state;

use crate::engine::{Entry, InputOf, StateOf};
use crate::grammar::{Language, Tables};
use crate::limits::Limits;
use crate::text::Input;
use bistack_formats::recipe::{LONGEST, Part, PartId, Recipe};
use code::Code;
use core::borrow::Borrow;
use dice::Dice;
use draft::Draft;
use judge::{Verdict, judge};

/// How often the search for one sentence begins anew.
const STARTS: usize = 400;
/// How often a draft is mended after one start.
const MENDINGS: usize = 64;
/// How many mendings in a row may get no further. Each second one goes twice as far back.
const STALLS: usize = 12;
/// After so many steps for one sentence, only short drafts are tried.
const STEPS_FOR_LONG_DRAFTS: usize = 2_000_000;
/// After so many steps on short drafts too, the search ends.
const STEPS_FOR_SHORT_DRAFTS: usize = 8_000_000;
/// The slack of a short draft.
const SHORT: usize = 64;
/// The bytes that a sentence may have beyond twice the shortest, if the caller does not say.
const DEFAULT_ROOM: usize = 500;
/// The slack that each of a fuzzer's bytes allows.
const SLACK_PER_BYTE: usize = 4;

/// A grammar whose sentences can be made: one with a scanner, and an input of any lifetime. Only `grammar!` implements this.
#[diagnostic::on_unimplemented(
    message = "this grammar cannot make sentences",
    note = "with a `type Token` its tokens come from another lexer, so it does not know their text",
    note = "nor can it try a text of its own if its state has no size, its error borrows the input, or `'input` is tied to a parameter"
)]
pub trait Generable: Language {
    #[doc(hidden)]
    const CONSTANTS: &'static Tables<'static> = Self::TABLES.unwrap();
    #[doc(hidden)]
    const RECIPE: &'static Recipe<'static>;
    /// Whether the verdict on a text can depend on the action of a token.
    #[doc(hidden)]
    const TOKENS_DECIDE: bool;
    /// Whether it can depend on the action of a rule, or only a top-down program can give it.
    #[doc(hidden)]
    const RULES_DECIDE: bool;
    /// Whether the action of some token can fail, and none names the state.
    #[doc(hidden)]
    const TOKENS_FAIL_ALONE: bool;
    /// Whether `trial_state` gives one.
    #[doc(hidden)]
    const HAS_TRIAL_STATE: bool;

    /// A clone of `given`, or else the default state.
    #[doc(hidden)]
    fn trial_state<'i>(given: &Self::State<'_>) -> Option<Self::State<'i>>;
}

/// A sentence of `R`: a `String`, or a `Vec<u8>`.
pub type SentenceOf<R> = <InputOf<R> as Input>::Owned;

pub(crate) struct Generator<R: Entry, S> {
    draft: Draft<R::Language>,
    entry: PartId,
    state: S,
    /// Makes of `state` the one on which a text is tried.
    trial_state: for<'i> fn(&S, &'i [u8]) -> Option<StateOf<'i, R>>,
    limits: Limits,
    pub max_len: Option<usize>,
    /// The slack of the first draft, if a fuzzer's bytes choose it.
    first_slack: Option<usize>,
    /// The work done on the present sentence.
    steps: usize,
    /// Whether it pays to check each token as it is written: a draft has been refused, or the first is the one wanted.
    checks_tokens: bool,
}

impl<R: Entry<Language: Generable>, S> Generator<R, S> {
    pub fn new<'s>(seed: u64, state: S, limits: Limits) -> Self
    where
        S: Borrow<StateOf<'s, R>>,
    {
        const {
            assert!(
                R::Language::HAS_TRIAL_STATE,
                "each sentence is tried on a state of its own: make `type State` `Default`, or `Clone` with no `'input` in it"
            );
        }
        Generator {
            draft: Draft::new(Dice::seeded(seed)),
            entry: PartId::new(R::start(<S as Borrow<StateOf<'s, R>>>::borrow(&state)).1.index()),
            state,
            trial_state: |state, _| R::Language::trial_state(<S as Borrow<StateOf<'s, R>>>::borrow(state)),
            limits,
            max_len: None,
            first_slack: None,
            steps: 0,
            checks_tokens: false,
        }
    }

    /// The sentence that `bytes` choose, whatever the seed.
    pub fn sentence_from(mut self, bytes: &[u8]) -> Option<SentenceOf<R>> {
        self.draft.derivation.dice = Dice::loaded(bytes);
        self.max_len = Some(LONGEST);
        self.checks_tokens = true;
        self.first_slack = Some(bytes.len().saturating_mul(SLACK_PER_BYTE));
        self.sentence()
    }

    /// `None` if none is found within the bounds.
    pub fn sentence(&mut self) -> Option<SentenceOf<R>> {
        if matches!(R::Language::RECIPE.part(self.entry), Part::Impossible) {
            return None;
        }
        let shortest = R::Language::RECIPE.shortest(self.entry);
        let max_len = self.max_len.unwrap_or(2 * shortest + DEFAULT_ROOM).min(LONGEST);
        let room = max_len.checked_sub(shortest)?;

        self.steps = 0;
        let mut steps_on_short_drafts = 0;
        for start in 0..STARTS {
            let steps_before = self.steps;
            let is_short = steps_before > STEPS_FOR_LONG_DRAFTS;
            let slack = self.choose_slack(start, if is_short { room.min(SHORT) } else { room });
            if self.search(slack, max_len) {
                let mut sentence = SentenceOf::<R>::default();
                InputOf::<R>::from_bytes(&self.draft.text).append_to(&mut sentence);
                return Some(sentence);
            }

            steps_on_short_drafts += if is_short { self.steps - steps_before } else { 0 };
            if steps_on_short_drafts > STEPS_FOR_SHORT_DRAFTS {
                break;
            }
        }
        None
    }

    /// Later starts try smaller sizes too, at which fewer things can go wrong.
    fn choose_slack(&mut self, start: usize, room: usize) -> usize {
        let dice = &mut self.draft.derivation.dice;
        if let Some(slack) = self.first_slack {
            if start > 0 {
                dice.rewind(0);
            }
            return ((slack.min(room) >> (start % 8)) + start).min(room);
        }

        dice.rewind(0);
        let halvings = if dice.once_in(4) { dice.below(8) } else { start % 8 };
        let slack = dice.below((room >> halvings) + 2).min(room);
        dice.rewind(0);
        slack
    }

    /// Writes a draft, and mends it for as long as that gets further. True once it is a sentence.
    fn search(&mut self, slack: usize, max_len: usize) -> bool {
        let step_limit = self.steps + STEPS_FOR_LONG_DRAFTS;
        let mut furthest = 0;
        let mut stalls = 0;
        for _ in 0..MENDINGS {
            let offset = match self.try_draft(slack, max_len) {
                Verdict::Accepted => return true,
                Verdict::Refused(offset) => offset,
                Verdict::Hopeless => return false,
            };
            self.checks_tokens = true;
            stalls = if offset > furthest { 0 } else { stalls + 1 };
            furthest = furthest.max(offset);
            if stalls == STALLS || self.steps > step_limit {
                return false;
            }

            let turns = &self.draft.turns;
            let at_fault = turns.partition_point(|turn| turn.offset < offset);
            let turn = turns[at_fault.saturating_sub(1 << (stalls / 2))];
            self.draft.derivation.dice.rewind(turn.rolls);
        }
        false
    }

    fn try_draft(&mut self, slack: usize, max_len: usize) -> Verdict {
        let code = Code { state: &|text| (self.trial_state)(&self.state, text), checks_tokens: self.checks_tokens };
        let is_written = self.draft.write(self.entry, slack, &code);
        self.steps += self.draft.derivation.steps;

        let text = InputOf::<R>::from_bytes(&self.draft.text);
        if !is_written || self.draft.text.len() > max_len || text.raw().len() < self.draft.text.len() {
            return Verdict::Hopeless;
        }
        let Some(mut state) = (self.trial_state)(&self.state, text.raw()) else { return Verdict::Hopeless };
        judge::<R>(text, &mut state, self.limits)
    }
}
