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
}

/// Inside a `#[no_skip]` rule, how many tokens there were before it.
type Tight = Option<usize>;

impl Interpreter<'_> {
    /// The match of the entry at the start of the text, with the blanks around it.
    pub fn run(&self) -> Option<Progress> {
        let start = Progress { at: self.past_blanks(0), ..Progress::default() };
        let end = self.matches(&Expression::Rule(0), start, None)?;
        Some(Progress { at: self.past_blanks(end.at), ..end })
    }

    fn past_blanks(&self, at: usize) -> usize {
        if self.skips == Skips::Nowhere { at } else { self.text.len() - self.text[at..].trim_start_matches(' ').len() }
    }

    fn matches(&self, expression: &Expression, mut progress: Progress, tight: Tight) -> Option<Progress> {
        match expression {
            Expression::Literal(literal) => {
                self.token(progress, tight, |rest| rest.starts_with(literal).then_some(literal.len()))
            }
            Expression::Class(members) => self.token(progress, tight, |rest| {
                rest.chars().next().filter(|&first| members.contains(first)).map(char::len_utf8)
            }),
            Expression::Any => self.token(progress, tight, |rest| rest.chars().next().map(char::len_utf8)),
            Expression::End => {
                let at = if self.skips == Skips::BetweenTokens { self.past_blanks(progress.at) } else { progress.at };
                (at == self.text.len()).then_some(progress)
            }
            Expression::Rule(index) => self.rule(*index, progress, tight),
            Expression::Sequence(parts) => {
                parts.iter().try_fold(progress, |progress, part| self.matches(part, progress, tight))
            }
            Expression::Choice(branches) => {
                branches.iter().find_map(|branch| self.matches(branch, progress.clone(), tight))
            }
            Expression::Repeat { item, separator, min, max } => {
                for round in 0..max.unwrap_or(usize::MAX) {
                    let separated = match separator {
                        Some(separator) if round > 0 => self.matches(separator, progress.clone(), tight),
                        _ => Some(progress.clone()),
                    };
                    match separated.and_then(|separated| self.matches(item, separated, tight)) {
                        Some(further) => progress = further,
                        None if round < *min => return None,
                        None => break,
                    }
                    assert!(round <= self.text.len() + 3, "a repetition of nothing must be refused");
                }
                Some(progress)
            }
            Expression::Lookahead { inner, is_negated } => {
                (self.matches(inner, progress.clone(), tight).is_some() != *is_negated).then_some(progress)
            }
        }
    }

    fn rule(&self, index: usize, progress: Progress, tight: Tight) -> Option<Progress> {
        let (rule, first) = (&self.rules[index], progress.tokens.len());
        let mut progress = self.matches(&rule.body, progress, tight.or(rule.has_no_skip.then_some(first)))?;
        if !rule.is_inline {
            let tokens = &progress.tokens[first..];
            let span = tokens.first().zip(tokens.last()).map(|(first, last)| [first[0], last[1]]);
            progress.nodes.push((format!("r{index}"), span));
        }
        if self.skips == Skips::BetweenParts && tight.is_none() {
            progress.at = self.past_blanks(progress.at);
        }
        Some(progress)
    }

    fn token(&self, mut progress: Progress, tight: Tight, length: impl Fn(&str) -> Option<usize>) -> Option<Progress> {
        if self.skips == Skips::BetweenTokens && tight.is_none_or(|before| before == progress.tokens.len()) {
            progress.at = self.past_blanks(progress.at);
        }
        let start = progress.at;
        progress.at += length(&self.text[start..])?;
        progress.tokens.push([start, progress.at]);
        if self.skips == Skips::BetweenParts && tight.is_none() {
            progress.at = self.past_blanks(progress.at);
        }
        Some(progress)
    }
}
