//! A repair in the making: its edits, their price, and the trial that stands after them.

use super::pending::{Change, Edit, Pending, Status};
use super::trial::{Trial, TrialRunner};
use crate::scanner::JUNK;
use alloc::vec::Vec;
use bistack_formats::hints::Sort;
use bistack_formats::ids::SymbolId;
use bistack_formats::vocabulary::{ModeChange, Vocabulary};

/// The price of another verdict of a guard, and of a keyword in place of a word that is one typo from it.
const OVERRULING: usize = 4;
const TYPO: usize = 5;
/// The price of a quote that is open at the end of the error's line.
const QUOTED_LINE_END: usize = 4;
/// Any other replacement costs what its new token does, and this.
const REPLACEMENT: usize = 5;

#[derive(Clone)]
pub struct Candidate<'p> {
    pub trial: Trial<'p>,
    pub edits: Vec<Edit>,
    pub cost: usize,
    pub has_keyword: bool,
}

pub fn is_separator(vocabulary: &Vocabulary, kind: SymbolId) -> bool {
    vocabulary.sort(kind) == Sort::Sign && matches!(vocabulary.sample(kind), b"," | b";")
}

/// The price of putting in `kind`. A person more often forgets a bracket or a comma than a word, and a value is a guess.
pub fn insertion_cost(vocabulary: &Vocabulary, kind: SymbolId) -> usize {
    match vocabulary.sort(kind) {
        _ if vocabulary.closes(kind) && !vocabulary.opens(kind) => 8,
        Sort::Sign if is_separator(vocabulary, kind) => 9,
        Sort::Layout if !vocabulary.opens(kind) => 10,
        Sort::Sign | Sort::Layout => 12,
        Sort::Keyword => 13,
        Sort::Value => 18,
    }
}

/// Whether `kind` in place of what was `written` changes anything. The kind of a guarded word is open until it is parsed.
pub fn is_change(vocabulary: &Vocabulary, written: Pending, kind: SymbolId) -> bool {
    written.kind != kind || vocabulary.guarded_kinds(written.token().id).len() > 0
}

/// The price of putting `kind` in place of what was `written`.
pub fn replacement_cost(runner: &TrialRunner, written: Pending, kind: SymbolId) -> usize {
    let vocabulary = runner.vocabulary;
    let is_word = vocabulary.sort(written.kind) == Sort::Value;
    if vocabulary.guarded_kinds(written.token().id).any(|other| other == kind.index()) {
        OVERRULING
    } else if is_word && vocabulary.is_misspelt(runner.text(written.peeked), kind) {
        TYPO
    } else {
        REPLACEMENT + insertion_cost(vocabulary, kind)
    }
}

fn deletion_cost(vocabulary: &Vocabulary, kind: SymbolId) -> usize {
    match vocabulary.sort(kind) {
        _ if kind == JUNK => 1,
        Sort::Value => 11,
        _ => 10,
    }
}

impl<'p> Candidate<'p> {
    pub fn new(trial: Trial<'p>) -> Self {
        Candidate { trial, edits: Vec::new(), cost: 0, has_keyword: false }
    }

    /// The price with the doubts about hooks, guards and quotes.
    pub fn price(&self) -> usize {
        self.cost + self.trial.doubt + if self.trial.runs_on_in_quote { QUOTED_LINE_END } else { 0 }
    }

    /// This trial with `kind` put in, if that can come.
    pub fn inserting(&self, runner: &mut TrialRunner, kind: SymbolId) -> Option<Self> {
        let trial = runner.inserting(&self.trial, kind)?;
        let mut edited = Candidate { trial, edits: self.edits.clone(), ..*self };
        let sort = runner.vocabulary.sort(kind);
        edited.edits.push(Edit { at: self.trial.place, change: Change::Insert(kind) });
        edited.cost += insertion_cost(runner.vocabulary, kind);
        edited.has_keyword |= sort == Sort::Keyword;

        // The mode that a made-up value enters could take any text at all for its own, and so would always get furthest.
        let enters_mode = edited.trial.modes.len() > self.trial.modes.len();
        (sort != Sort::Value || !enters_mode).then_some(edited)
    }

    /// Deletes the next token, and returns it. `None` at the end of the input.
    pub fn delete(&mut self, runner: &mut TrialRunner) -> Option<Pending> {
        let at = self.trial.place;
        let Some(pending) = runner.pass_token(&mut self.trial) else {
            self.trial.place = at;
            return None;
        };
        let token = pending.token();
        self.cost += deletion_cost(runner.vocabulary, token.id);

        match self.edits.last_mut() {
            Some(Edit { change: Change::Delete { until, text, .. }, .. }) if *until == at => {
                *until = self.trial.place;
                text.end = token.end;
            }
            _ => {
                let change = Change::Delete { until: self.trial.place, text: token.span(), first: token.id };
                self.edits.push(Edit { at, change });
            }
        }
        Some(pending)
    }

    /// This trial without the next token, and that token, unless it has had an effect which cannot be taken back.
    pub fn deleting(&self, runner: &mut TrialRunner) -> Option<(Self, Pending)> {
        let mut edited = Candidate { trial: runner.copy(&self.trial), edits: self.edits.clone(), ..*self };
        let pending = edited.delete(runner)?;
        if let Some(end) = runner.end_of_stray_text(&self.trial, pending)
            && let Some(Edit { change: Change::Delete { until, text, .. }, .. }) = edited.edits.last_mut()
        {
            edited.trial.place.position = end;
            until.position = end;
            text.end = end;
        }

        let is_waiting = pending.status != Status::Fresh || pending.from < runner.reader.scanner.position;
        let has_had_effect = is_waiting && pending.peeked.pattern.is_some();
        (!has_had_effect || is_only_steered(runner.vocabulary, pending)).then_some((edited, pending))
    }
}

/// Whether the hook of `pending` had to run to tell what token it is, and that token opens and closes nothing in the text.
fn is_only_steered(vocabulary: &Vocabulary, pending: Pending) -> bool {
    let Some(pattern) = pending.peeked.pattern else { return false };
    let hook = vocabulary.hook(Some(pattern));
    let entry = vocabulary.pattern(pattern);
    let is_bracket =
        vocabulary.opens(pending.kind) || vocabulary.closes(pending.kind) || entry.change != ModeChange::Stay;
    hook.lays_out() || hook.steers && !is_bracket && !hook.may_pop && entry.symbol == Some(pending.kind)
}
