//! What a trial takes a hook or a guard to do, since the state that they go by cannot be copied.
//!
//! Of all that the hook's text allows, the trial takes the likeliest that lets the next token come. A wrong guess can only
//! make a repair worse: the real parser runs the real hook.

use super::walker::{Lookout, Walker, indentation_after};
use crate::parser::Probe;
use crate::scanner::Glimpse;
use alloc::vec::Vec;
use bistack_formats::hints::HookEntry;
use bistack_formats::ids::{ModeId, SymbolId};
use bistack_formats::vocabulary::ModeChange;

/// The most tokens that one hook is taken to put in.
const MOST_INSERTED: usize = 100;
/// How many tokens are looked at to tell what a guard will say.
const GUARD_LOOKAHEAD: usize = 3;
/// What it costs to list and sort the guesses for one match, besides the trials.
const STEPS_PER_GUESS: usize = 8;
/// The price of a block that opens where the text is not indented further, or the other way round.
const AGAINST_INDENTATION: usize = 40;

impl Lookout<'_, '_> {
    /// Moves `walker` past a match whose hook steers the scanner.
    pub fn guess(&mut self, walker: &mut Walker, glimpse: Glimpse, looks_further: bool) -> bool {
        let hook = self.vocabulary.hook(glimpse.pattern);
        self.spent += STEPS_PER_GUESS;
        let mut guesses = self.guesses(walker, glimpse, hook);
        if hook.inserts_before || glimpse.is_skip {
            for inserted in self.vocabulary.list(hook.inserts).map(SymbolId::new) {
                let Some(probe) = self.fed(&walker.probe, inserted) else { continue };
                let after = Walker { probe, modes: walker.modes.clone(), taken: walker.taken + 1, ..*walker };
                guesses.extend(self.guesses(&after, glimpse, hook));
            }
        }
        guesses.sort_by_key(|guess| guess.doubt);

        let pushes = self.vocabulary.list(hook.pushes).map(|mode| ModeChange::Push(ModeId::new(mode)));
        let pops = (hook.may_pop && !walker.modes.is_empty()).then_some(ModeChange::Pop);
        let changes: Vec<_> = [ModeChange::Stay].into_iter().chain(pops).chain(pushes).collect();
        if looks_further && guesses.len() * changes.len() > 1 {
            for (guess, &change) in guesses.iter().flat_map(|guess| changes.iter().map(move |change| (guess, change))) {
                let mut further = self.copy(guess);
                further.change_mode(change);
                if self.take_token_guessing(&mut further, false) {
                    walker.clone_from(guess);
                    walker.change_mode(change);
                    return true;
                }
            }
        }
        guesses.into_iter().next().map(|guess| *walker = guess).is_some()
    }

    fn guesses<'p>(&mut self, walker: &Walker<'p>, glimpse: Glimpse, hook: HookEntry) -> Vec<Walker<'p>> {
        let vocabulary = self.vocabulary;
        let listed = |list| vocabulary.list(list).map(SymbolId::new);
        let may_open = listed(hook.kinds).chain(listed(hook.inserts)).any(|kind| vocabulary.opens(kind));
        let indentation = indentation_after(self.text(glimpse)).filter(|_| may_open);
        let doubt = |opens: bool| match indentation {
            Some(width) if opens != (width > walker.indentation) => AGAINST_INDENTATION,
            _ => 0,
        };

        let mut guesses = Vec::new();
        for kind in (!glimpse.is_skip).then_some(glimpse.token.id).into_iter().chain(listed(hook.kinds)) {
            let Some(probe) = self.fed(&walker.probe, kind) else { continue };
            let indentation = indentation.unwrap_or(walker.indentation);
            let plain = Walker { probe, modes: walker.modes.clone(), taken: walker.taken + 1, indentation, ..*walker };
            guesses.push(Walker { doubt: walker.doubt + doubt(vocabulary.opens(kind)), ..plain.clone() });

            for inserted in listed(hook.inserts) {
                let most = if vocabulary.closes(inserted) { MOST_INSERTED } else { 1 };
                let mut longer = Walker { doubt: walker.doubt + doubt(vocabulary.opens(inserted)), ..plain.clone() };
                for _ in 0..most {
                    let Some(probe) = self.fed(&longer.probe, inserted) else { break };
                    longer.probe = probe;
                    guesses.push(self.copy(&longer));
                }
            }
        }
        if hook.may_drop || glimpse.is_skip {
            let doubt =
                walker.doubt + usize::from(!glimpse.is_skip) + if guesses.is_empty() { 0 } else { doubt(false) };
            guesses.push(Walker { doubt, ..self.copy(walker) });
        }
        guesses
    }

    /// Has `walker` take a guarded token as the first kind that lets a few more tokens come: `present`, which the guards
    /// give it now, or else one of `others`.
    pub fn guess_kind(
        &mut self,
        walker: &mut Walker,
        present: SymbolId,
        others: impl Iterator<Item = SymbolId>,
        looks_further: bool,
    ) -> Option<SymbolId> {
        let kinds = [present].into_iter().chain(others);
        let mut taken: Vec<_> = kinds.filter_map(|kind| Some((kind, self.fed(&walker.probe, kind)?))).collect();
        let goes_on = |(_, probe): &(SymbolId, Probe)| {
            let mut further = Walker { probe: probe.clone(), modes: walker.modes.clone(), ..*walker };
            (0..GUARD_LOOKAHEAD).all(|_| self.take_token_guessing(&mut further, false))
        };
        let likeliest = if looks_further && taken.len() > 1 { taken.iter().position(goes_on) } else { None };
        if taken.is_empty() {
            return None;
        }

        let (kind, probe) = taken.swap_remove(likeliest.unwrap_or(0));
        walker.probe = probe;
        Some(kind)
    }

    /// Has `walker` take the end of the input, after whatever the hook there may put in.
    pub fn take_end(&mut self, walker: &mut Walker) -> bool {
        let vocabulary = self.vocabulary;
        let inserts = if self.reader.scanner.has_ended { 0 } else { vocabulary.hook(None).inserts };
        let mut kinds: Vec<_> = vocabulary.list(inserts).map(SymbolId::new).collect();
        kinds.sort_by_key(|&kind| !vocabulary.closes(kind));

        for _ in 0..MOST_INSERTED {
            walker.has_accepted = self.fed(&walker.probe, SymbolId::EOI).is_some();
            if walker.has_accepted {
                break;
            }
            let Some((kind, probe)) = kinds.iter().find_map(|&kind| Some((kind, self.fed(&walker.probe, kind)?)))
            else {
                break;
            };
            walker.probe = probe;
            kinds.retain(|&other| other != kind || vocabulary.closes(kind));
        }
        walker.has_accepted
    }
}
