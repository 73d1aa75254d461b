//! Random tokens that look ahead or nest, against an interpreter that tries every way.

use crate::support::random::Random;
use bistack::__private::{StateId, SymbolId, Tables};
use bistack::Parser;
use bistack_core::api::loaded::{Loaded, LoadedRule};
use std::collections::BTreeSet;
use std::ops::Range;

const LETTERS: [char; 4] = ['a', 'b', 'c', 'é'];

enum Pattern {
    Letter(char),
    Any,
    End,
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Star(Box<Pattern>),
    Lookahead(bool, Box<Pattern>),
    /// The fragment `Nest`.
    Nest,
}

impl Pattern {
    fn draw(random: &mut Random, depth: usize, in_lookahead: bool) -> Pattern {
        let part = |random: &mut Random| Pattern::draw(random, depth - 1, in_lookahead);
        match if depth == 0 { 0 } else { random.below(8) } {
            0 => Pattern::leaf(random, in_lookahead),
            1..4 => Pattern::Sequence(vec![part(random), part(random)]),
            4 => Pattern::Choice(vec![part(random), part(random)]),
            5 => Pattern::Star(Box::new(part(random))),
            _ => Pattern::Lookahead(random.below(3) > 0, Box::new(Pattern::draw(random, depth - 1, true))),
        }
    }

    fn leaf(random: &mut Random, in_lookahead: bool) -> Pattern {
        match random.below(12) {
            0 if in_lookahead => Pattern::End,
            0..3 => Pattern::Any,
            _ => Pattern::Letter(random.pick(&LETTERS)),
        }
    }

    fn source(&self) -> String {
        let joined = |parts: &[Pattern], between| parts.iter().map(Pattern::source).collect::<Vec<_>>().join(between);
        match self {
            Pattern::Letter(letter) => format!("{letter:?}"),
            Pattern::Any => "ANY".into(),
            Pattern::End => "EOI".into(),
            Pattern::Nest => "Nest".into(),
            Pattern::Sequence(parts) => format!("({})", joined(parts, " ")),
            Pattern::Choice(parts) => format!("({})", joined(parts, " | ")),
            Pattern::Star(item) => format!("({}*)", item.source()),
            Pattern::Lookahead(true, inner) => format!("(!{})", inner.source()),
            Pattern::Lookahead(false, inner) => format!("peek!({})", inner.source()),
        }
    }

    /// The ends of all matches that begin at one of `starts`.
    fn ends(&self, nest: &Pattern, text: &str, starts: BTreeSet<usize>) -> BTreeSet<usize> {
        let after = |at: usize, test: &dyn Fn(char) -> bool| {
            text[at..].chars().next().filter(|&next| test(next)).map(|next| at + next.len_utf8())
        };
        match self {
            _ if starts.is_empty() => starts,
            Pattern::Letter(letter) => starts.into_iter().filter_map(|at| after(at, &|next| next == *letter)).collect(),
            Pattern::Any => starts.into_iter().filter_map(|at| after(at, &|_| true)).collect(),
            Pattern::End => starts.into_iter().filter(|&at| at == text.len()).collect(),
            Pattern::Nest => nest.ends(nest, text, starts),
            Pattern::Sequence(parts) => parts.iter().fold(starts, |starts, part| part.ends(nest, text, starts)),
            Pattern::Choice(parts) => parts.iter().flat_map(|part| part.ends(nest, text, starts.clone())).collect(),
            Pattern::Star(item) => {
                let (mut all, mut new) = (starts.clone(), starts);
                while !new.is_empty() {
                    new = item.ends(nest, text, new).into_iter().filter(|&end| all.insert(end)).collect();
                }
                all
            }
            Pattern::Lookahead(is_negated, inner) => {
                starts.into_iter().filter(|&at| inner.ends(nest, text, [at].into()).is_empty() == *is_negated).collect()
            }
        }
    }
}

/// The tokens `T0` and `T1`, and `T2` for any other character.
struct Case {
    tokens: [Pattern; 3],
    nest: Pattern,
    source: String,
}

type Rule = Parser<LoadedRule<str>, LoadedRule<str>>;

impl Case {
    fn new(first: Pattern, second: Pattern, nest: Pattern, is_contextual: bool) -> Self {
        let option = if is_contextual { "#[scanner(contextual)]" } else { "" };
        let source = format!(
            "#[allow(unused)] {option} struct G; fragment Nest <- {}; token T0 <- {}; token T1 <- {}; token T2 <- ANY;
             pub all <- (T0 | T1 | T2)*; pub phrase <- T0 (T1 | T2)?;",
            nest.source(),
            first.source(),
            second.source(),
        );
        Case { tokens: [first, second, Pattern::Any], nest, source }
    }

    /// The parsers of its two rules, unless the grammar is refused.
    fn load(&self) -> Option<[Rule; 2]> {
        let built = Box::leak(Box::new(bistack_expand::tables(&self.source).ok()?));
        let tables = Tables::new(&built.table, &built.lexicon, &built.vocabulary);
        let grammar: &Loaded<str> = Box::leak(Box::new(Loaded::new(tables, &built.fields)));
        Some(
            [0, 1]
                .map(|rule| &built.entries[rule])
                .map(|entry| grammar.parser(StateId::new(entry.start), SymbolId::new(entry.symbol))),
        )
    }

    /// The number and the end of the token at `at`.
    fn token_at(&self, text: &str, at: usize) -> (usize, usize) {
        let longest = |token: &Pattern| token.ends(&self.nest, text, [at].into()).last().copied().unwrap_or(0);
        self.tokens.iter().map(longest).enumerate().rev().max_by_key(|token| token.1).unwrap()
    }

    fn check(&self, [all, phrase]: [Rule; 2], text: &str) {
        let context = format!("{text:?} in {}", self.source);
        let (mut expected, mut at) = (Vec::new(), 0);
        while at < text.len() {
            let (token, end) = self.token_at(text, at);
            expected.push((format!("T{token}"), std::mem::replace(&mut at, end)..end));
        }
        let scanned = all
            .tree(text)
            .map(|tree| tree.root().leaves().map(|leaf| (leaf.name().to_owned(), leaf.span())).collect::<Vec<_>>());
        match &scanned {
            Ok(tokens) => assert_eq!(*tokens, expected, "{context}"),
            // An opener that the input leaves open.
            Err(error) => {
                let is_at_token = expected.iter().any(|token| token.1.start == error.span().start);
                assert!(
                    matches!(self.nest, Pattern::Sequence(_)) && is_at_token && error.is_incomplete(),
                    "{context}: {error}"
                );
            }
        }

        for rule in [all, phrase] {
            let mut stream = rule.stream();
            let streamed = text.bytes().try_for_each(|byte| stream.feed([byte])).and_then(|()| stream.finish());
            assert_eq!(
                streamed.map_err(|error| error.span()),
                rule.parse(text).map_err(|error| error.span()),
                "{context}"
            );
        }
        assert_eq!(all.recover(text).1.is_empty(), scanned.is_ok(), "{context}");
        if text.len() < 20 {
            let found: Vec<_> = phrase.find_iter(text).map(|phrase| phrase.span()).collect();
            assert_eq!(found, phrases(phrase, text), "{context}");
        }
    }
}

/// The leftmost longest parts of `text` that parse.
fn phrases(rule: Rule, text: &str) -> Vec<Range<usize>> {
    let mut phrases: Vec<Range<usize>> = Vec::new();
    for start in 0..text.len() {
        let parses = |end: &usize| text.get(start..*end).is_some_and(|part| rule.parse(part).is_ok());
        if phrases.last().is_none_or(|last| last.end <= start) {
            phrases.extend((start + 1..=text.len()).rfind(parses).map(|end| start..end));
        }
    }
    phrases
}

/// Short texts, and some whose runs are long enough for the memos.
fn text(random: &mut Random, round: usize) -> String {
    let short = |random: &mut Random, most| (0..random.below(most)).map(|_| random.pick(&LETTERS)).collect::<String>();
    match round % 8 {
        0 => (0..3).map(|_| short(random, 4).repeat(random.below(45))).collect(),
        _ => short(random, 9),
    }
}

fn check_many(seed: u64, draw: impl Fn(&mut Random) -> [Pattern; 3]) {
    let mut random = Random::new(seed);
    let mut accepted = 0;
    for number in 0..500 {
        let [first, second, nest] = draw(&mut random);
        let case = Case::new(first, second, nest, number % 4 == 0);
        if let Some(rules) = case.load() {
            accepted += 1;
            (0..16).for_each(|round| case.check(rules, &text(&mut random, round)));
        }
    }
    assert!(accepted > 100, "only {accepted} grammars are accepted");
}

fn token(random: &mut Random) -> Pattern {
    Pattern::Sequence(vec![
        Pattern::draw(random, 2, false),
        Pattern::leaf(random, false),
        Pattern::draw(random, 3, false),
    ])
}

#[test]
fn lookaheads_mean_what_they_say() {
    check_many(1, |random| [token(random), token(random), Pattern::Any]);
}

#[test]
fn a_recursion_that_is_accepted_needs_no_guess() {
    check_many(2, |random| {
        let word = |random: &mut Random| (0..=random.below(2)).map(|_| random.pick(&LETTERS)).collect::<Vec<_>>();
        let spelt = |word: &[char]| Pattern::Sequence(word.iter().copied().map(Pattern::Letter).collect());
        let (opener, closer) = (word(random), word(random));
        let no_bracket = Pattern::Lookahead(true, Box::new(Pattern::Choice(vec![spelt(&opener), spelt(&closer)])));
        let other = match random.below(4) {
            0 => token(random),
            _ => Pattern::Sequence(vec![no_bracket, Pattern::leaf(random, false), Pattern::draw(random, 1, false)]),
        };
        let inside = Pattern::Choice(vec![other, Pattern::Nest]);
        let inside = if random.below(4) == 0 { inside } else { Pattern::Star(Box::new(inside)) };
        let nest = Pattern::Sequence(vec![spelt(&opener), inside, spelt(&closer)]);
        let first = match random.below(3) {
            0 => Pattern::Nest,
            1 => Pattern::Sequence(vec![
                Pattern::Nest,
                Pattern::Star(Box::new(Pattern::Nest)),
                Pattern::draw(random, 1, false),
            ]),
            _ => {
                Pattern::Sequence(vec![Pattern::draw(random, 1, false), Pattern::Nest, Pattern::draw(random, 1, false)])
            }
        };
        [first, token(random), nest]
    });
}
