//! Repairs where the next error is so near that no edit lets the usual number of tokens through.
//!
//! Such a text must not be taken for garbage and deleted. Two things tell them apart: one mistake is made again and
//! again, or there are sound items between the mistakes.

use super::candidate::{Candidate, is_separator};
use super::evaluation::Evaluation;
use super::pending::{Change, Edit};
use super::search::{Search, Verdict};
use super::trial::{Trial, indentation_after};
use crate::symbol::Symbol;
use bistack_formats::hints::Sort;

impl Search<'_, '_, '_> {
    /// The cheapest single edit that lets `wanted` tokens through, if it is made again at each error on the way, and at
    /// least `fewest` times in all.
    ///
    /// In `[1 2 3 4 5 6 7]` that is to put in a comma. One that leaves a quote open at the end of the line comes last.
    pub fn repeated_edit(&mut self, at_error: &Candidate, wanted: usize, fewest: usize) -> Option<Evaluation> {
        let mut edited = self.edits_of(at_error);
        edited.sort_by_key(Candidate::price);
        let mut in_quote = None;
        for edited in edited {
            match self.repetitions(&edited, wanted) {
                Some((times, last)) if times >= fewest && !last.runs_on_in_quote => {
                    return Some(Evaluation::of(edited, None));
                }
                Some((times, _)) if times >= fewest => _ = in_quote.get_or_insert(edited),
                _ => {}
            }
        }
        in_quote.map(|edited| Evaluation::of(edited, None))
    }

    /// How often the edits of `edited` have to be made, and the trial after that. Each time, they must let a token through.
    fn repetitions<'p>(&mut self, edited: &Candidate<'p>, mut wanted: usize) -> Option<(usize, Trial<'p>)> {
        let mut again = None::<Candidate>;
        for times in 1.. {
            let trial = &again.as_ref().unwrap_or(edited).trial;
            let taken = match self.confirm(trial, wanted) {
                Verdict::Confirmed(last) => return Some((times, last)),
                Verdict::Stuck(taken) => taken,
                Verdict::Failed => break,
            };
            wanted = wanted.saturating_sub(taken);
            let mut stuck = Candidate::new(self.runner.copy(trial));
            (0..taken).for_each(|_| _ = self.runner.take_token(&mut stuck.trial));
            again = Some(edited.edits.iter().try_fold(stuck, |stuck, edit| self.edit_alike(&stuck, edit))?);
        }
        None
    }

    /// `candidate` with the same kind of token put in or deleted as by `edit`.
    fn edit_alike<'p>(&mut self, candidate: &Candidate<'p>, edit: &Edit) -> Option<Candidate<'p>> {
        match edit.change {
            Change::Insert(kind) => candidate.inserting(self.runner, kind),
            Change::Delete { first, .. } => {
                let (deleting, deleted) = candidate.deleting(self.runner)?;
                (deleted.token().id == first).then_some(deleting)
            }
        }
    }

    /// How many tokens the item has that comes after `trial`, if one lies within the `run` of tokens that it takes.
    ///
    /// An item reaches from one separator or line end to the next. `previous` is the token before `trial`.
    pub fn item_length(&mut self, trial: &Trial, previous: Option<Symbol>, run: usize) -> Option<usize> {
        if run < 2 {
            return None;
        }
        let mut ahead = self.runner.copy(trial);
        let mut last = self.step_over(&mut ahead)?;
        let follows_end = previous.is_some_and(|token| self.ends_item(token) || self.has_line_end_between(token, last));
        if !follows_end && !self.ends_item(last) {
            return None;
        }

        for length in 1..=run {
            let token = self.step_over(&mut ahead)?;
            if length > 1 && self.has_line_end_between(last, token) {
                return Some(length);
            } else if length < run && self.ends_item(token) {
                return Some(length + 1);
            }
            last = token;
        }
        None
    }

    /// The next token. `trial` takes it if it can, since the contextual scanner goes by that.
    fn step_over(&mut self, trial: &mut Trial) -> Option<Symbol> {
        let token = self.runner.pass_token(trial)?.token();
        if self.runner.vocabulary.needs.contextual
            && let Some(probe) = self.runner.fed(&trial.probe, token.id)
        {
            trial.probe = probe;
        }
        Some(token)
    }

    fn ends_item(&self, token: Symbol) -> bool {
        let vocabulary = self.runner.vocabulary;
        let is_line_end = matches!(vocabulary.sort(token.id), Sort::Sign | Sort::Layout)
            && indentation_after(vocabulary.sample(token.id)).is_some();
        is_line_end || is_separator(vocabulary, token.id)
    }

    fn has_line_end_between(&self, first: Symbol, second: Symbol) -> bool {
        first.end < second.start && indentation_after(self.runner.reader.source.text(first.end..second.start)).is_some()
    }
}
