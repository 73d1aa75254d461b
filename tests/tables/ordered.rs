//! `fork(ordered)` against brute force, and its operators against a parser that backtracks as ANTLR's loop would.

use crate::forks::{lists_of_lists, pattern, tangled_grammar};
use crate::seeds;
use crate::support::derive::sentences;
use crate::support::forking::{Ending, Forking};
use crate::support::notation::{Named, grammar};
use crate::support::random::{Kind, Random};
use crate::support::readings::first_reading;
use bistack_automata::SymbolId;
use bistack_automata::grammar::{Associativity, Body, Fork, Method, Rule};
use bistack_automata::pattern::Pattern;

/// `source` with some of its repetitions lazy.
fn with_lazy_ones(source: &str, random: &mut Random) -> String {
    let mut lazy = String::new();
    for (at, character) in source.char_indices() {
        lazy.push(character);
        if "?*+}".contains(character) && !source[at + 1..].starts_with('/') && random.below(4) == 0 {
            lazy.push('`');
        }
    }
    lazy
}

#[test]
fn the_first_choice_that_differs_decides() {
    let (mut forking, mut other_than_first) = (0, 0);
    for seed in seeds(240) {
        let mut random = Random::new(seed);
        let source = match seed % 6 {
            0 => random.grammar(Kind::Bnf),
            1 => random.grammar(Kind::Ebnf),
            2 => tangled_grammar(&mut random),
            3 => lists_of_lists(&mut random),
            4 => random.dangling_grammar(),
            _ => {
                let recursion = random.pick(&[
                    "A a | a",
                    "b | A B",
                    "A b A | a",
                    "a | A A",
                    "A B? b | B",
                    "a | A a",
                    "| A a",
                    "A a b |",
                ]);
                format!(
                    "S <- {}; A <- {recursion}; B <- {} | b",
                    random.pick(&["A", "A+", "A B*"]),
                    pattern(&mut random, 1, "aab")
                )
            }
        };
        let by_lengths =
            grammar(&with_lazy_ones(&source, &mut random)).method(random.pick(&[Method::Minimal, Method::Lalr]));
        let named =
            by_lengths.changed(|grammar| grammar.rules.iter_mut().for_each(|rule| rule.fork = Some(Fork::Ordered)));
        let Some(parser) = Forking::new(&named, Fork::Ordered) else { continue };
        forking += usize::from(parser.has_forks());

        let texts: Vec<_> = sentences(&named, 5).into_iter().collect();
        for text in texts.iter().step_by(texts.len() / 20 + 1) {
            let tree = first_reading(&named, text).unwrap().tree;
            other_than_first += usize::from(tree != first_reading(&by_lengths, text).unwrap().tree);
            assert_eq!(parser.parse(text), Ending::Accepted(tree), "{named} on `{text}`");
        }
    }
    assert!(forking > 80 && other_than_first > 80, "{forking} grammars fork, and {other_than_first} trees differ");
}

/// Each way to match from some place, as its end and its tree, in the order in which they are found.
type Found = Vec<(usize, String)>;

struct Backtracker<'b> {
    named: &'b Named,
    text: Vec<SymbolId>,
}

impl Backtracker<'_> {
    /// A match of `symbol` whose operators are of the level `loosest` or tighter.
    fn symbol(&self, symbol: SymbolId, start: usize, loosest: u16) -> Found {
        if self.named.grammar.is_terminal(symbol) {
            return Vec::from_iter(
                (self.text.get(start) == Some(&symbol)).then(|| (start + 1, self.named.name(symbol).into())),
            );
        }
        let mut found = Found::new();
        for rule in self.rules(symbol).filter(|rule| !is_head(rule, parts(rule).first())) {
            for (end, operand) in self.alternative(rule, parts(rule), (start, String::new())) {
                found.extend(self.rounds(symbol, (end, operand), loosest));
            }
        }
        found
    }

    fn rules(&self, head: SymbolId) -> impl DoubleEndedIterator<Item = &Rule> {
        self.named.grammar.rules.iter().filter(move |rule| rule.head.symbol() == Some(head))
    }

    /// `operand` with any number of operators after it. The binary ones are tried first, and the tighter before the looser.
    fn rounds(&self, head: SymbolId, operand: (usize, String), loosest: u16) -> Found {
        let is_allowed = |rule: &&Rule| is_head(rule, parts(rule).first()) && rule.operator.unwrap().level >= loosest;
        let mut operators: Vec<_> = self.rules(head).rev().filter(is_allowed).collect();
        operators.sort_by_key(|rule| !is_head(rule, parts(rule).last()));

        let mut found = Found::new();
        for rule in operators {
            for longer in self.alternative(rule, &parts(rule)[1..], operand.clone()) {
                found.extend(self.rounds(head, longer, loosest));
            }
        }
        found.push(operand);
        found
    }

    /// The `rest` of `rule` after `front`.
    fn alternative(&self, rule: &Rule, rest: &[Body], front: (usize, String)) -> Found {
        let head = rule.head.symbol().unwrap();
        let found = match (rule.operator, rest.split_last()) {
            (Some(operator), Some((last, middle))) if is_head(rule, Some(last)) => {
                let loosest = operator.level + u16::from(operator.associativity != Associativity::Right);
                then(self.sequence(middle, front), |start| self.symbol(head, start, loosest))
            }
            _ => self.sequence(rest, front),
        };
        found
            .into_iter()
            .map(|(end, inner)| (end, format!("{}{}({inner})", self.named.name(head), rule.action.index())))
            .collect()
    }

    fn sequence(&self, parts: &[Body], front: (usize, String)) -> Found {
        parts.iter().fold(vec![front], |found, part| then(found, |start| self.pattern(part, start)))
    }

    fn pattern(&self, pattern: &Body, start: usize) -> Found {
        match pattern {
            Pattern::Leaf(set) => self.symbol(set[0], start, 0),
            Pattern::Sequence(parts) => self.sequence(parts, (start, String::new())),
            Pattern::Choice(branches) => branches.iter().flat_map(|branch| self.pattern(branch, start)).collect(),
            Pattern::Repeat(repeat) if repeat.max != Some(0) => {
                let later = repeat.item.clone().repeat(0, repeat.max.map(|max| max - 1));
                let mut found = self.sequence(&[repeat.item.clone(), later], (start, String::new()));
                found.extend((repeat.min == 0).then(|| (start, String::new())));
                found
            }
            _ => vec![(start, String::new())],
        }
    }
}

fn parts(rule: &Rule) -> &[Body] {
    if let Pattern::Sequence(parts) = &rule.body { parts } else { unreachable!("the notation makes sequences") }
}

fn is_head(rule: &Rule, part: Option<&Body>) -> bool {
    part == Some(&Pattern::Leaf(Vec::from_iter(rule.head.symbol())))
}

/// Each of `fronts`, with each way to go on. Of two that end at one place, the later can never come first.
fn then(fronts: Found, next: impl Fn(usize) -> Found) -> Found {
    let mut found = Found::new();
    for (start, front) in fronts {
        for (end, back) in next(start) {
            if found.iter().all(|known| known.0 != end) {
                found.push((end, format!("{front}{back}")));
            }
        }
    }
    found
}

#[test]
fn operators_are_an_operand_and_then_a_repetition() {
    let mut forking = 0;
    for seed in seeds(150) {
        let mut random = Random::new(seed);
        let source = random
            .operator_grammar()
            .replace("E?a", "Ea")
            .replace("E?b", "Eb")
            .replace("E?c", "Ec")
            .replace("E?d", "Ed");
        let groupings: String = (0..5).map(|_| random.pick(&['l', 'l', 'r'])).collect();
        let named = grammar(&source).operators('E', &groupings);
        let parser = Forking::new(&named, Fork::Ordered).unwrap_or_else(|| panic!("{named} is refused"));
        forking += usize::from(parser.has_forks());

        let texts: Vec<_> = sentences(&grammar(&source), 7).into_iter().collect();
        for text in texts.iter().step_by(texts.len() / 20 + 1) {
            let backtracker = Backtracker { named: &named, text: text.chars().map(|name| named.id(name)).collect() };
            let found =
                backtracker.symbol(named.grammar.entries[0], 0, 0).into_iter().find(|found| found.0 == text.len());
            assert_eq!(parser.parse(text), Ending::Accepted(found.unwrap().1), "{named} on `{text}`");
        }
    }
    assert!(forking > 60, "only {forking} grammars fork");
}
