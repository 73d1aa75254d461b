//! A plain interpreter of parsing expression grammars, which backtracks. It shares nothing with the library.

use crate::expression::{Expression, Rule};

/// A rule's node: its name, and the bytes from its first token to its last. One with no token has none.
pub type Span = (String, Option<[usize; 2]>);

pub struct Interpreter<'i> {
    pub rules: &'i [Rule],
    pub text: &'i str,
    pub skips: Skips,
}

/// Where blanks are skipped.
#[derive(Clone, Copy, PartialEq)]
pub enum Skips {
    Nowhere,
    /// As pest does: after each part of a rule that is not `#[no_skip]`.
    BetweenParts,
    /// As a scanner does: before each token, but for the later ones of a rule that is `#[no_skip]`.
    BetweenTokens,
}

/// How far a match has come.
#[derive(Clone, Default)]
pub struct Progress {
    pub at: usize,
    /// The start and the end of each token so far.
    pub tokens: Vec<[usize; 2]>,
    /// Each after its children.
    pub nodes: Vec<Span>,
    /// The text of each token, the number of each branch that was taken, and a bracket around each repetition and round.
    pub path: String,
}

/// What the rules around an expression say of skips.
#[derive(Clone, Copy, PartialEq)]
pub enum Inside {
    Neither,
    /// A `#[no_skip]` rule, before which there were so many tokens.
    NoSkip(usize),
    /// An `#[allow_skip]` rule in one, whose first token has to touch the one before if there were so many.
    AllowSkip(Option<usize>),
}

impl Progress {
    fn noting(self, step: impl std::fmt::Display) -> Self {
        Progress { path: format!("{}{step}", self.path), ..self }
    }
}

impl Interpreter<'_> {
    /// The match of the entry at the start of the text, with the blanks around it.
    pub fn run(&self) -> Option<Progress> {
        let entry = &self.rules[0];
        let keeps_blanks = self.skips == Skips::BetweenParts && entry.has_no_skip && self.first(&entry.body).0;
        let start = Progress { at: if keeps_blanks { 0 } else { self.past_blanks(0) }, ..Progress::default() };
        let end = self.matches(&Expression::Rule(0), start, Inside::Neither)?;
        Some(Progress { at: self.past_blanks(end.at), ..end })
    }

    /// Whether `expression` can begin with a blank, and whether it can be empty. Lookaheads are not asked.
    fn first(&self, expression: &Expression) -> (bool, bool) {
        let then = |first: (bool, bool), second: (bool, bool)| (first.0 || first.1 && second.0, first.1 && second.1);
        match expression {
            Expression::Literal(literal) => (literal.starts_with(' '), false),
            Expression::Class(_) => (false, false),
            Expression::Any => (true, false),
            Expression::End | Expression::Lookahead { .. } => (false, true),
            Expression::Rule(index) => self.first(&self.rules[*index].body),
            Expression::Sequence(parts) => parts.iter().map(|part| self.first(part)).fold((false, true), then),
            Expression::Choice(branches) => {
                let firsts = branches.iter().map(|branch| self.first(branch));
                firsts.fold((false, false), |all, one| (all.0 || one.0, all.1 || one.1))
            }
            Expression::Repeat { item, separator, min, .. } => {
                let item = self.first(item);
                let later = separator.as_ref().is_some_and(|separator| self.first(separator).0);
                (item.0 || item.1 && later, item.1 || *min == 0)
            }
        }
    }

    fn past_blanks(&self, at: usize) -> usize {
        if self.skips == Skips::Nowhere { at } else { self.text.len() - self.text[at..].trim_start_matches(' ').len() }
    }

    pub fn matches(&self, expression: &Expression, mut progress: Progress, inside: Inside) -> Option<Progress> {
        match expression {
            Expression::Literal(literal) => {
                self.token(progress, inside, |rest| rest.starts_with(literal).then_some(literal.len()))
            }
            Expression::Class(members) => self.token(progress, inside, |rest| {
                rest.chars().next().filter(|&first| members.contains(first)).map(char::len_utf8)
            }),
            Expression::Any => self.token(progress, inside, |rest| rest.chars().next().map(char::len_utf8)),
            Expression::End => {
                let at = if self.skips == Skips::BetweenTokens { self.past_blanks(progress.at) } else { progress.at };
                (at == self.text.len()).then_some(progress)
            }
            Expression::Rule(index) => self.rule(*index, progress, inside),
            Expression::Sequence(parts) => parts.iter().enumerate().try_fold(progress, |progress, (index, part)| {
                self.matches(part, self.between(index, progress, inside), inside)
            }),
            Expression::Choice(branches) => {
                let attempt = |(index, branch)| self.matches(branch, progress.clone().noting(index), inside);
                branches.iter().enumerate().find_map(attempt)
            }
            Expression::Repeat { item, separator, min, max } => {
                progress = progress.noting('[');
                for round in 0..max.unwrap_or(usize::MAX) {
                    let spaced = self.between(round, progress.clone(), inside);
                    let separated = match separator {
                        Some(separator) if round > 0 => self
                            .matches(separator, spaced, inside)
                            .map(|done| Progress { path: progress.path.clone(), ..done }),
                        _ => Some(spaced),
                    };
                    match separated
                        .and_then(|done| self.matches(item, self.between(round, done, inside).noting('('), inside))
                    {
                        Some(further) => progress = further.noting(')'),
                        None if round < *min => return None,
                        None => break,
                    }
                    assert!(round <= self.text.len() + 3, "a repetition of nothing must be refused");
                }
                Some(progress.noting(']'))
            }
            Expression::Lookahead { inner, is_negated } => {
                (self.matches(inner, progress.clone(), inside).is_some() != *is_negated).then_some(progress)
            }
        }
    }

    /// Takes the blanks before the part at `index`, where no part takes those after it.
    fn between(&self, index: usize, mut progress: Progress, inside: Inside) -> Progress {
        if index > 0 && self.skips == Skips::BetweenParts && matches!(inside, Inside::AllowSkip(_)) {
            progress.at = self.past_blanks(progress.at);
        }
        progress
    }

    fn rule(&self, index: usize, progress: Progress, inside: Inside) -> Option<Progress> {
        let (rule, first) = (&self.rules[index], progress.tokens.len());
        let inner = match inside {
            Inside::NoSkip(before) if rule.allows_skip => Inside::AllowSkip((before < first).then_some(first)),
            Inside::NoSkip(_) => inside,
            Inside::AllowSkip(Some(touching)) if rule.has_no_skip && touching == first => Inside::NoSkip(first - 1),
            _ if rule.has_no_skip => Inside::NoSkip(first),
            _ => inside,
        };
        let mut progress = self.matches(&rule.body, progress, inner)?;
        if !rule.is_inline {
            let tokens = &progress.tokens[first..];
            let span = tokens.first().zip(tokens.last()).map(|(first, last)| [first[0], last[1]]);
            progress.nodes.push((format!("r{index}"), span));
        }
        if self.skips == Skips::BetweenParts && inside == Inside::Neither {
            progress.at = self.past_blanks(progress.at);
        }
        Some(progress)
    }

    fn token(
        &self,
        mut progress: Progress,
        inside: Inside,
        length: impl Fn(&str) -> Option<usize>,
    ) -> Option<Progress> {
        let has_to_touch = match inside {
            Inside::Neither => false,
            Inside::NoSkip(before) => before < progress.tokens.len(),
            Inside::AllowSkip(touching) => touching == Some(progress.tokens.len()),
        };
        if self.skips == Skips::BetweenTokens && !has_to_touch {
            progress.at = self.past_blanks(progress.at);
        }
        let start = progress.at;
        progress.at += length(&self.text[start..])?;
        progress.tokens.push([start, progress.at]);
        progress.path += &self.text[start..progress.at];
        if self.skips == Skips::BetweenParts && inside == Inside::Neither {
            progress.at = self.past_blanks(progress.at);
        }
        Some(progress)
    }
}
