//! Forks against brute force: the same sentences, the same first reading, and the same ambiguities.

use crate::seeds;
use crate::support::derive::{all_texts, beginnings, is_derivation, sentences};
use crate::support::earley::Earley;
use crate::support::forking::{Ending, Forking};
use crate::support::notation::{Named, grammar};
use crate::support::random::{Kind, Random};
use crate::support::readings::first_reading;
use crate::support::run::End;
use bistack_automata::grammar::{Fork, Method};

/// Compares each text of up to `length` symbols. Returns how many are ambiguous sentences.
fn check(named: &Named, length: usize) -> usize {
    let [first, plain] = [Fork::First, Fork::Plain].map(|fork| Forking::new(named, fork).expect("all conflicts fork"));
    let beginnings: Vec<_> = (0..=length).map(|length| beginnings(named, length.max(1))).collect();
    let is_beginning = |text: &str| text.is_empty() || beginnings[text.len()].contains(text);

    let mut ambiguous = 0;
    for text in all_texts(named.alphabet(), length) {
        if text.len() > 1 && !is_beginning(&text[..text.len() - 1]) {
            continue;
        }
        let Some(reading) = first_reading(named, &text) else {
            let position = (0..text.len()).find(|&end| !is_beginning(&text[..=end])).unwrap_or(text.len());
            let Ending::Unexpected(found, expected) = first.parse(&text) else { panic!("{named} takes `{text}`") };
            assert_eq!(found, position, "{named} on `{text}`");
            if position < length {
                let can_come = |next: &&char| is_beginning(&format!("{}{next}", &text[..position]));
                let mut wanted: String = first_reading(named, &text[..position]).map(|_| '$').into_iter().collect();
                wanted.extend(named.alphabet().iter().filter(can_come));
                assert_eq!(expected, wanted, "{named} on `{text}`");
            }
            assert_eq!(first.trial(&text), Err(position), "{named} on `{text}`");
            continue;
        };

        assert_eq!(first.parse(&text), Ending::Accepted(reading.tree.clone()), "{named} on `{text}`");
        assert!(first.folds_alike(&text), "{named} on `{text}`, with folding");
        assert_eq!(first.trial(&text), Ok(()), "{named} on `{text}`");
        match plain.parse(&text) {
            Ending::Ambiguous(start, end) if start == end => {
                assert!(reading.ambiguous.iter().any(|span| span.0 == span.1), "{named} on `{text}`");
            }
            Ending::Ambiguous(start, end) => assert!(reading.ambiguous.contains(&(start, end)), "{named} on `{text}`"),
            ending => {
                assert_eq!(ending, Ending::Accepted(reading.tree), "{named} on `{text}`");
                assert!(reading.ambiguous.is_empty(), "{named} has two readings of `{text}`");
            }
        }
        ambiguous += usize::from(!reading.ambiguous.is_empty());
    }
    ambiguous
}

fn check_random(count: u64, length: usize, source: impl Fn(&mut Random) -> String) {
    let mut ambiguous = 0;
    for seed in seeds(count) {
        let mut random = Random::new(seed);
        let method = random.pick(&[Method::Minimal, Method::Minimal, Method::Canonical, Method::Lalr, Method::Slr]);
        let mut named = grammar(&source(&mut random)).method(method);
        if random.below(2) == 0 {
            named = named.changed(|grammar| grammar.rules.iter_mut().for_each(|rule| rule.blind = true));
        }
        ambiguous += usize::from(check(&named, length) > 0);
    }
    assert!(ambiguous * 20 > count as usize, "only {ambiguous} grammars are ambiguous");
}

#[test]
fn random_bnf() {
    check_random(60, 4, |random| random.grammar(Kind::Bnf));
}

#[test]
fn random_ebnf() {
    check_random(40, 4, |random| random.grammar(Kind::Ebnf));
}

#[test]
fn random_convergences() {
    check_random(40, 4, Random::converging_grammar);
}

#[test]
fn random_tangles() {
    check_random(25, 3, tangled_grammar);
}

#[test]
fn random_lists() {
    check_random(30, 6, |random| {
        let list = random.pick(&["A*", "[AB]+", "(A|B)* b?", "A* B*", "(AB?)*", "A*/B ", "A A*", "(B|A a)+ A?"]);
        format!("S <- {list}; A <- a | {}; B <- b | {}", pattern(random, 1, "aabb"), pattern(random, 1, "aabA"))
    });
}

#[test]
fn random_lists_of_lists() {
    check_random(60, 5, lists_of_lists);
}

pub fn lists_of_lists(random: &mut Random) -> String {
    let outer = random.pick(&[
        "A*", "(A|B)*", "(B|A)+", "A B", "A B A", "(A b?)*", "A*/B ", "B A B", "A+ a", "(A B)*", "(A B?)*", "(B b*)+",
        "A+ b*",
    ]);
    let inner = [
        "a+", "a*", "b+", "[ab]+", "b a*", "a b?", "B+", "a*/b ", "(a b)+", "b B?", "a (b a)*", "b? a?", "a+ b?",
        "B+ b*", "a* b*", "b a+ B?",
    ];
    let second = random.pick(&inner).replace('B', "a");
    let first = match random.below(4) {
        0 => random.pick(&["a A | a", "a | a A", "a A |", "| a A", "B A | B", "a b? A | a b?", "[ab] A |"]).to_owned(),
        _ => format!("{} | {}", random.pick(&inner), pattern(random, 1, "aabB")),
    };
    format!("S <- {outer}; A <- {first}; B <- {second}")
}

#[test]
fn random_dangling_endings() {
    check_random(40, 5, Random::dangling_grammar);
}

#[test]
fn long_texts_agree_with_earley() {
    let mut accepted = 0;
    for seed in seeds(40) {
        let mut random = Random::new(seed);
        let named = grammar(&if seed % 4 == 0 { tangled_grammar(&mut random) } else { random.grammar(Kind::Ebnf) });
        let parser = Forking::new(&named, Fork::First).expect("all conflicts fork");

        // Each symbol is one that can come, so the text stays the beginning of a sentence.
        let mut earley = Earley::new(&named);
        let mut text = String::new();
        while text.len() < 24 {
            let nexts: Vec<_> = named.alphabet().iter().copied().filter(|&next| earley.takes(next)).collect();
            if text.len() % 8 == 7 || nexts.is_empty() {
                match parser.parse(&text) {
                    Ending::Accepted(_) if earley.accepts() => accepted += 1,
                    ending => assert_eq!(
                        ending,
                        Ending::Unexpected(text.len(), nexts.iter().collect()),
                        "{named} on `{text}`"
                    ),
                }
            }
            if nexts.is_empty() {
                break;
            }
            let next = random.pick(&nexts);
            text.push(next);
            earley.feed(next);
        }
    }
    assert!(accepted > 30, "only {accepted} texts are sentences");
}

#[test]
fn a_fork_that_comes_again_ends_as_it_does_with_no_cache() {
    let mut forking = 0;
    for seed in seeds(90) {
        let mut random = Random::new(seed);
        let inner = match seed % 3 {
            0 => random.grammar(Kind::Ebnf),
            1 => lists_of_lists(&mut random),
            _ => random.converging_grammar(),
        };
        let pieces: Vec<_> = sentences(&grammar(&inner), 5).into_iter().collect();
        // The same forks come in long lists and in short ones, which may end before them, and at several depths.
        let named = grammar(&format!("Z <- Y+ X?; Y <- S z | w Y* x; X <- S y; {inner}"));
        let Some(parser) = Forking::new(&named, random.pick(&[Fork::First, Fork::Ordered])) else { continue };
        if pieces.is_empty() {
            continue;
        }
        forking += usize::from(parser.has_forks());

        let (mut text, mut depth) = (String::new(), 0);
        for _ in 0..120 {
            text += &format!("{}z", pieces[random.below(pieces.len())]);
            match random.below(40) {
                0 | 1 => (text, depth) = (text + "w", depth + 1),
                2 if depth > 0 => (text, depth) = (text + "x", depth - 1),
                _ => {}
            }
        }
        text += &"x".repeat(depth);
        let ending = parser.parse(&text);
        assert_eq!(ending, parser.parse_uncached(&text), "{named} on `{text}`");
        assert!(matches!(ending, Ending::Accepted(_)), "{named} on `{text}`: {ending:?}");
    }
    assert!(forking > 30, "only {forking} grammars fork");
}

#[test]
fn context_rules_of_fixed_lengths_fork() {
    let mut forking = 0;
    for seed in seeds(200) {
        let named = grammar(&Random::new(seed).grammar(Kind::Context));
        let Some(parser) = Forking::new(&named, Fork::First).filter(Forking::has_forks) else { continue };
        forking += 1;

        let sentences = sentences(&named, 4);
        for text in all_texts(named.alphabet(), 4) {
            let run = parser.run(&text);
            match run.end {
                End::Accepted => assert!(is_derivation(&named, &text, &run.steps), "{named} on `{text}`"),
                End::Unexpected(_) => assert!(!sentences.contains(&text), "{named} refuses `{text}`"),
                _ => {}
            }
        }
    }
    assert!(forking > 20, "only {forking} grammars fork");
}

/// A grammar over two terminals that is likely to have empty rules, cycles and hidden left recursion.
pub fn tangled_grammar(random: &mut Random) -> String {
    let rule = |head: char| {
        let mut alternatives = vec![random.pick(&["", "a", "b", "a", "ab"]).to_owned()];
        for _ in 0..=random.below(2) {
            let place = random.below(alternatives.len() + 1);
            alternatives.insert(place, pattern(random, 1, "abSAB"));
        }
        format!("{head} <- {}", alternatives.join(" | "))
    };
    ['S', 'A', 'B'].map(rule).join("; ")
}

pub fn pattern(random: &mut Random, depth: usize, symbols: &str) -> String {
    let symbols: Vec<_> = symbols.chars().collect();
    let mut sequence = String::new();
    for _ in 0..=random.below(2) {
        let all = String::from_iter(&symbols);
        sequence += &match random.below(if depth == 0 { 6 } else { 8 }) {
            0..=5 => random.pick(&symbols).to_string(),
            6 => format!("({})", pattern(random, depth - 1, &all)),
            _ => format!("({}|{})", pattern(random, depth - 1, &all), pattern(random, depth - 1, &all)),
        };
        sequence += random.pick(&["", "", "", "", "", "", "", "?", "*", "+", "{1,2}", "*/b "]);
    }
    sequence
}
