//! All readings of a short text by brute force, and the one that comes first by the words of the manual.
//!
//! For one rule over the same text the earlier alternative wins. Within one, from the left, at the first part that differs
//! the longer match wins, and at equal length the earlier branch. No reading has a rule inside itself over the same text,
//! or an empty round that its repetition can do without. Under `ordered`, the first choice that differs decides.

use super::notation::Named;
use bistack_automata::SymbolId;
use bistack_automata::grammar::{ActionId, Body, Fork, Head, SymbolSet};
use bistack_automata::pattern::{Pattern, Repeat};
use std::collections::{BTreeSet, HashMap};

/// A symbol over `start..end`.
type Part = (SymbolId, usize, usize);

/// One way in which a pattern matches, down to its symbols.
#[derive(Clone, Debug, Default)]
struct Match {
    /// For each part of the pattern, from the outside in and from the left, its length and then its branch, negated.
    rank: Vec<isize>,
    /// Its choices, with those inside its symbols. The lesser wins.
    choices: Vec<usize>,
    parts: Vec<Part>,
}

/// The first reading of a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    /// Each rule as `A2(..)`, with the number of its action.
    pub tree: String,
    /// The spans of the rules in it that have another reading.
    pub ambiguous: BTreeSet<(usize, usize)>,
    choices: Vec<usize>,
}

pub struct Oracle<'o> {
    named: &'o Named,
    text: Vec<SymbolId>,
    /// For each part, and the rules around it over the same text.
    known: HashMap<(Part, Vec<SymbolId>), Option<Reading>>,
}

/// The first reading of `text`, for a context-free grammar with no precedence.
pub fn first_reading(named: &Named, text: &str) -> Option<Reading> {
    let text: Vec<_> = text.chars().map(|name| named.id(name)).collect();
    let whole = (named.grammar.entries[0], 0, text.len());
    Oracle { named, text, known: HashMap::new() }.reading(whole, Vec::new())
}

impl Match {
    fn then(&self, next: &Match) -> Match {
        Match {
            rank: [&*self.rank, &next.rank].concat(),
            choices: [&*self.choices, &next.choices].concat(),
            parts: [&*self.parts, &next.parts].concat(),
        }
    }

    fn chosen(mut self, choice: usize) -> Match {
        self.choices.insert(0, choice);
        self
    }

    fn ranked(mut self, number: isize) -> Match {
        self.rank.insert(0, number);
        self
    }
}

/// The rule whose pattern is being matched, and those around it over the same text.
struct Within<'w> {
    span: (usize, usize),
    enclosing: &'w [SymbolId],
}

impl Oracle<'_> {
    fn reading(&mut self, part: Part, enclosing: Vec<SymbolId>) -> Option<Reading> {
        let (symbol, start, end) = part;
        if self.named.grammar.is_terminal(symbol) {
            let matches =
                if symbol == SymbolId::EOI { start == self.text.len() } else { self.text[start..end] == [symbol] };
            return matches.then(|| Reading {
                tree: self.named.name(symbol).into(),
                ambiguous: BTreeSet::new(),
                choices: Vec::new(),
            });
        } else if enclosing.contains(&symbol) {
            return None;
        } else if let Some(known) = self.known.get(&(part, enclosing.clone())) {
            return known.clone();
        }

        let mut inner = enclosing.clone();
        inner.push(symbol);
        inner.sort_unstable();
        let reading = self.best_handle(part, &Within { span: (start, end), enclosing: &inner });
        self.known.insert((part, enclosing), reading.clone());
        reading
    }

    fn child(&mut self, part: Part, within: &Within) -> Option<Reading> {
        let enclosing = if (part.1, part.2) == within.span { within.enclosing.to_vec() } else { Vec::new() };
        self.reading(part, enclosing)
    }

    fn best_handle(&mut self, (symbol, start, end): Part, within: &Within) -> Option<Reading> {
        let mut handles: Vec<(ActionId, Vec<Part>)> = Vec::new();
        let mut choices = None;
        for rule in self.named.grammar.rules.iter().filter(|rule| rule.head == Head::Plain(symbol)) {
            let mut matches = self.matches(&rule.body, start, end, within);
            match rule.fork {
                Some(Fork::Ordered) => matches.sort_by(|first, second| first.choices.cmp(&second.choices)),
                _ => matches.sort_by(|first, second| second.rank.cmp(&first.rank)),
            }
            choices = choices.or(matches.first().map(|found| found.clone().chosen(rule.action.index()).choices));
            handles.extend(matches.into_iter().map(|found| (rule.action, found.parts)));
        }

        let (action, parts) = handles.first()?;
        let mut tree = format!("{}{}(", self.named.name(symbol), action.index());
        let mut ambiguous = BTreeSet::new();
        for &part in parts {
            let child = self.child(part, within)?;
            tree += &child.tree;
            ambiguous.extend(child.ambiguous);
        }
        if handles.iter().any(|handle| *handle != handles[0]) {
            ambiguous.insert((start, end));
        }
        Some(Reading { tree: tree + ")", ambiguous, choices: choices? })
    }

    /// Each way in which `pattern` matches `start..end`.
    fn matches(&mut self, pattern: &Body, start: usize, end: usize, within: &Within) -> Vec<Match> {
        let found = match pattern {
            Pattern::Mark(_) => self.sequence(&[], start, end, within),
            Pattern::Leaf(symbols) => {
                let parts = symbols.iter().map(|&symbol| (symbol, start, end));
                let found = |part: Part| {
                    let choices = self.child(part, within)?.choices;
                    Some(
                        Match { rank: vec![-(part.0.index() as isize)], choices, parts: vec![part] }
                            .chosen(part.0.index()),
                    )
                };
                parts.filter_map(found).collect()
            }
            Pattern::Sequence(parts) => self.sequence(&parts.iter().collect::<Vec<_>>(), start, end, within),
            Pattern::Choice(branches) => {
                let mut found = Vec::new();
                for (branch, number) in branches.iter().zip(0..) {
                    found.extend(
                        self.matches(branch, start, end, within)
                            .into_iter()
                            .map(|way| way.ranked(-number).chosen(number as usize)),
                    );
                }
                found
            }
            Pattern::Repeat(repeat) if repeat.min == 0 && start == end => {
                vec![Match::default().chosen(usize::from(!repeat.is_lazy))]
            }
            Pattern::Repeat(repeat) => self.rounds(repeat, 0, start, end, within),
        };
        found.into_iter().map(|way| way.ranked((end - start) as isize)).collect()
    }

    fn sequence(&mut self, parts: &[&Body], start: usize, end: usize, within: &Within) -> Vec<Match> {
        let Some((first, rest)) = parts.split_first() else {
            return if start == end { vec![Match::default()] } else { Vec::new() };
        };
        let mut found = Vec::new();
        for middle in if rest.is_empty() { end } else { start }..=end {
            let fronts = self.matches(first, start, middle, within);
            if !fronts.is_empty() {
                found.extend(joined(&fronts, &self.sequence(rest, middle, end, within)));
            }
        }
        found
    }

    /// The rounds of `repeat` after the first `done`.
    fn rounds(
        &mut self,
        repeat: &Repeat<SymbolSet>,
        done: usize,
        start: usize,
        end: usize,
        within: &Within,
    ) -> Vec<Match> {
        // The first item of a list is needed by the separator after it.
        let needed = if repeat.separator.is_some() { repeat.min.max(1) } else { repeat.min };
        if done >= needed && start == end {
            return vec![Match::default().chosen(usize::from(!repeat.is_lazy))];
        } else if Some(done) == repeat.max {
            return Vec::new();
        }

        let round: Vec<_> = repeat.separator.iter().filter(|_| done > 0).chain([&repeat.item]).collect();
        let can_do_without = done >= needed || done + 1 == needed && repeat.separator.is_none() && start < end;
        let mut found = Vec::new();
        for middle in start + usize::from(can_do_without)..=end {
            let fronts = self.sequence(&round, start, middle, within);
            if !fronts.is_empty() {
                found.extend(joined(&fronts, &self.rounds(repeat, done + 1, middle, end, within)));
            }
        }
        if done < repeat.min { found } else { found.into_iter().map(|way| way.chosen(repeat.is_lazy.into())).collect() }
    }
}

fn joined(fronts: &[Match], backs: &[Match]) -> Vec<Match> {
    fronts.iter().flat_map(|front| backs.iter().map(|back| front.then(back))).collect()
}
