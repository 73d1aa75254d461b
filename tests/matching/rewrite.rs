//! The rewriter against one that searches the whole text again after each step.

use crate::oracle::{ends, leak, pattern};
use crate::support::random::Random;
use bistack::__private::{Lexicon, Rewriter, Rules, System};
use bistack::{ErrorKind, rewrite};
use bistack_automata::chars::CharSet;
use bistack_automata::pattern::Pattern;
use bistack_automata::rewriting::{self, Refusal, Replacement, TextRule};

const LETTERS: [u32; 3] = [0x7f, 0x80, 0x81];

/// The normal form, if 200 steps reach it. A rule carries at most the first part of its body, which is one character.
fn naive(rules: &[TextRule], mut text: Vec<u32>) -> Option<Vec<u32>> {
    for _ in 0..200 {
        let at_start = |start: usize| {
            let longest =
                |rule: &TextRule| ends(&Pattern::Sequence(rule.body.clone()), &text, &[start].into()).pop_last();
            rules.iter().rev().filter_map(|rule| Some((start..longest(rule)?, rule))).max_by_key(|(span, _)| span.end)
        };
        let Some((span, rule)) = (0..text.len()).find_map(at_start) else { return Some(text) };
        let first = text[span.start];
        text.splice(
            span,
            rule.head.iter().map(|piece| if let Replacement::Character(own) = *piece { own } else { first }),
        );
    }
    None
}

#[test]
fn random_rules_give_the_normal_form_of_a_naive_rewriter() {
    let (mut random, mut changed, mut cycles) = (Random::new(2), 0, 0);
    for round in 0..600 {
        let rule = |random: &mut Random| {
            let piece = |random: &mut Random| {
                LETTERS.get(random.below(4)).map_or(Replacement::Part(0), |&own| Replacement::Character(own))
            };
            let first = Pattern::Leaf(CharSet::range(LETTERS[random.below(2)], LETTERS[1]));
            TextRule {
                head: (0..random.below(3)).map(|_| piece(random)).collect(),
                body: vec![first, pattern(random, LETTERS, round % 3)],
            }
        };
        let rules: Vec<_> = (0..=random.below(3)).map(|_| rule(&mut random)).collect();
        let mut texts = (0..8).map(|_| {
            (0..random.below(16)).map(|_| random.pick(&[0x7f, 0x7f, 0x80, 0x80, 0x81, 0x78])).collect::<Vec<_>>()
        });
        let [table, backward, forward] = match rewriting::encode(&rules) {
            Ok(tables) => tables.map(|bytes| leak(&bytes)),
            Err(refusal) => {
                assert!(matches!(refusal, Refusal::Cycle(_)));
                cycles += 1;
                continue;
            }
        };
        let system = System {
            rules: Rules::new(table),
            backward: Lexicon::new(backward),
            forward: Lexicon::new(forward),
            names: &[""; 3],
        };
        let rewriter = Rewriter::new(Box::leak(Box::new(system)), Some(2_000));
        let spell = |units: &[u32]| units.iter().filter_map(|&unit| char::from_u32(unit)).collect::<String>();
        for text in &mut texts {
            let expected = naive(&rules, text.clone());
            assert_eq!(rewriter.rewrite(&spell(&text)).ok(), expected.as_deref().map(spell), "{rules:?} on {text:?}");
            changed += usize::from(expected.is_some_and(|expected| expected != text));
        }
    }
    assert!(changed > 1_000 && cycles > 0, "{changed} texts changed, and {cycles} cycles were found");
}

#[test]
fn the_leftmost_match_goes_first_and_other_characters_stay() {
    rewrite! { struct Sort; 'a' 'b' <- 'b' 'a'; }
    assert_eq!(["baxba", "", "é bbaa"].map(|text| Sort::rewrite(text).unwrap()), ["abxab", "", "é aabb"]);
    rewrite! { struct Order; "1" <- "bc"; "2" <- "abcd"; "3" <- "ab"; "4" <- "ab"; }
    assert_eq!(Order::rewrite("abcd abc").unwrap(), "2 3c");
}

#[test]
fn a_head_carries_parts_of_its_body() {
    rewrite! {
        struct Tidy;
        class Digit('0'..='9');
        class Letter('a'..='z');
        ' ' <- ' ' ' '+;
        () <- ' ' &(',' | EOI);
        year "-" month <- month:Digit{1,2} "/" year:Digit{4};
        x:Letter <- x:Letter '\u{301}';
        Digit " " Letter <- Digit Letter;
    }
    assert_eq!(Tidy::rewrite("on   12/2026 , 3cafe\u{301}s  ").unwrap(), "on 2026-12, 3 cafes");
}

#[test]
fn a_repetition_that_fails_late_costs_linear_time() {
    rewrite! { struct Late; 'b' <- 'a'; 'c' <- 'a'+ 'x'; }
    assert_eq!(Late::rewrite(&"a".repeat(200_000)).unwrap(), "b".repeat(200_000));
}

#[test]
fn rules_that_never_end_run_out_of_steps() {
    rewrite! { struct Grows; "y" <- "x"; "ab" <- "b"; }
    let error = Grows::max_steps(1_000).rewrite("x\n b").unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::OutOfSteps { limit: 1_000, rule: r#""ab" <- "b""#, .. }));
    assert_eq!((error.line(), error.column()), (2, 2));
    assert!(Grows::rewrite("b").is_err());
}
