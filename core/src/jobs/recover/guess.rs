//! What a trial takes a hook or a guard to do, since the state that they go by cannot be copied.
//!
//! Of all that the hook's text allows, the trial takes the likeliest that lets the next token come. A wrong guess can only
//! make a repair worse: the real parser runs the real hook.

use super::trial::{Trial, TrialRunner, indentation_after};
use crate::parser::Probe;
use crate::scanner::Peeked;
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

impl TrialRunner<'_, '_> {
    /// Moves `trial` past a match whose hook steers the scanner.
    pub fn guess(&mut self, trial: &mut Trial, peeked: Peeked, looks_further: bool) -> bool {
        let hook = self.vocabulary.hook(peeked.pattern);
        self.spent += STEPS_PER_GUESS;
        let mut guesses = self.guesses(trial, peeked, hook);
        if hook.inserts_before || peeked.is_skip {
            for inserted in self.vocabulary.list(hook.inserts).map(SymbolId::new) {
                let Some(probe) = self.fed(&trial.probe, inserted) else { continue };
                let after = Trial { probe, modes: trial.modes.clone(), taken: trial.taken + 1, ..*trial };
                guesses.extend(self.guesses(&after, peeked, hook));
            }
        }
        guesses.sort_by_key(|guess| guess.doubt);

        let pushes = self.vocabulary.list(hook.pushes).map(|mode| ModeChange::Push(ModeId::new(mode)));
        let pops = (hook.may_pop && !trial.modes.is_empty()).then_some(ModeChange::Pop);
        let changes: Vec<_> = [ModeChange::Stay].into_iter().chain(pops).chain(pushes).collect();
        if looks_further && guesses.len() * changes.len() > 1 {
            for (guess, &change) in guesses.iter().flat_map(|guess| changes.iter().map(move |change| (guess, change))) {
                let mut further = self.copy(guess);
                further.change_mode(change);
                if self.take_token_guessing(&mut further, false) {
                    trial.clone_from(guess);
                    trial.change_mode(change);
                    return true;
                }
            }
        }
        guesses.into_iter().next().map(|guess| *trial = guess).is_some()
    }

    fn guesses<'p>(&mut self, trial: &Trial<'p>, peeked: Peeked, hook: HookEntry) -> Vec<Trial<'p>> {
        let vocabulary = self.vocabulary;
        let listed = |list| vocabulary.list(list).map(SymbolId::new);
        let may_open = listed(hook.kinds).chain(listed(hook.inserts)).any(|kind| vocabulary.opens(kind));
        let indentation = if may_open { indentation_after(self.text(peeked)) } else { None };
        let doubt = |opens: bool| match indentation {
            Some(width) if opens != (width > trial.indentation) => AGAINST_INDENTATION,
            _ => 0,
        };

        let mut guesses = Vec::new();
        for kind in (!peeked.is_skip).then_some(peeked.token.id).into_iter().chain(listed(hook.kinds)) {
            let Some(probe) = self.fed(&trial.probe, kind) else { continue };
            let indentation = indentation.unwrap_or(trial.indentation);
            let plain = Trial { probe, modes: trial.modes.clone(), taken: trial.taken + 1, indentation, ..*trial };
            guesses.push(Trial { doubt: trial.doubt + doubt(vocabulary.opens(kind)), ..plain.clone() });

            for inserted in listed(hook.inserts) {
                let most = if vocabulary.closes(inserted) { MOST_INSERTED } else { 1 };
                let mut longer = Trial { doubt: trial.doubt + doubt(vocabulary.opens(inserted)), ..plain.clone() };
                for _ in 0..most {
                    let Some(probe) = self.fed(&longer.probe, inserted) else { break };
                    longer.probe = probe;
                    guesses.push(self.copy(&longer));
                }
            }
        }
        if hook.may_drop || peeked.is_skip {
            let doubt = trial.doubt + usize::from(!peeked.is_skip) + if guesses.is_empty() { 0 } else { doubt(false) };
            guesses.push(Trial { doubt, ..self.copy(trial) });
        }
        guesses
    }

    /// Has `trial` take a guarded token as the first kind that lets a few more tokens come: `present`, which the guards
    /// give it now, or else one of `others`.
    pub fn guess_kind(
        &mut self,
        trial: &mut Trial,
        present: SymbolId,
        others: impl Iterator<Item = SymbolId>,
        looks_further: bool,
    ) -> Option<SymbolId> {
        let kinds = [present].into_iter().chain(others);
        let mut taken: Vec<_> = kinds.filter_map(|kind| Some((kind, self.fed(&trial.probe, kind)?))).collect();
        let goes_on = |(_, probe): &(SymbolId, Probe)| {
            let mut further = Trial { probe: probe.clone(), modes: trial.modes.clone(), ..*trial };
            (0..GUARD_LOOKAHEAD).all(|_| self.take_token_guessing(&mut further, false))
        };
        let likeliest = if looks_further && taken.len() > 1 { taken.iter().position(goes_on) } else { None };
        if taken.is_empty() {
            return None;
        }

        let (kind, probe) = taken.swap_remove(likeliest.unwrap_or(0));
        trial.probe = probe;
        Some(kind)
    }

    /// Has `trial` take the end of the input, after whatever the hook there may put in.
    pub fn take_end(&mut self, trial: &mut Trial) -> bool {
        let vocabulary = self.vocabulary;
        let inserts = if self.reader.scanner.has_ended { 0 } else { vocabulary.hook(None).inserts };
        let mut kinds: Vec<_> = vocabulary.list(inserts).map(SymbolId::new).collect();
        kinds.sort_by_key(|&kind| !vocabulary.closes(kind));

        for _ in 0..MOST_INSERTED {
            trial.has_accepted = self.fed(&trial.probe, SymbolId::EOI).is_some();
            if trial.has_accepted {
                break;
            }
            let Some((kind, probe)) = kinds.iter().find_map(|&kind| Some((kind, self.fed(&trial.probe, kind)?))) else {
                break;
            };
            trial.probe = probe;
            kinds.retain(|&other| other != kind || vocabulary.closes(kind));
        }
        trial.has_accepted
    }
}
