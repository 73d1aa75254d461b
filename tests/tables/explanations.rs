//! The examples of conflicts, on random grammars.

use crate::support::notation::{self, Named};
use crate::support::random::{Kind, Random};
use crate::support::run::pilot;
use bistack_automata::SymbolId;
use bistack_automata::explain::{Example, Piece, explain};
use bistack_automata::grammar::{Body, Head};
use bistack_automata::pattern::Pattern;
use std::collections::BTreeSet;

/// Each place in `symbols` where a match of `pattern` from one of `from` ends.
fn ends(pattern: &Body, symbols: &[SymbolId], from: BTreeSet<usize>) -> BTreeSet<usize> {
    match pattern {
        Pattern::Leaf(set) => from
            .into_iter()
            .filter(|&at| symbols.get(at).is_some_and(|own| set.contains(own)))
            .map(|at| at + 1)
            .collect(),
        Pattern::Mark(_) => from,
        Pattern::Sequence(parts) => parts.iter().fold(from, |from, part| ends(part, symbols, from)),
        Pattern::Choice(branches) => branches.iter().flat_map(|branch| ends(branch, symbols, from.clone())).collect(),
        Pattern::Repeat(repeat) => {
            let (mut all, mut reached) = (BTreeSet::new(), from);
            for count in 0..=repeat.max.unwrap_or(symbols.len() + repeat.min + 1) {
                all.extend(reached.iter().filter(|_| count >= repeat.min));
                let separated =
                    repeat.separator.iter().filter(|_| count > 0).fold(reached, |from, own| ends(own, symbols, from));
                reached = ends(&repeat.item, symbols, separated);
            }
            all
        }
    }
}

/// Checks that each rule of `derivation` is one of the grammar's, and returns its leaves with the dot.
fn leaves(named: &Named, derivation: &[Piece]) -> Vec<Piece> {
    let mut open = vec![(SymbolId::EOI, Vec::new())];
    for &piece in derivation {
        match piece {
            Piece::Symbol(symbol) => open.last_mut().unwrap().1.push(symbol),
            Piece::Open(head) => open.push((head, Vec::new())),
            Piece::Close => {
                let (head, body) = open.pop().unwrap();
                let mut rules = named.grammar.rules.iter().filter(|rule| rule.head == Head::Plain(head));
                assert!(
                    rules.any(|rule| ends(&rule.body, &body, [0].into()).contains(&body.len())),
                    "{derivation:?} in {named}"
                );
                open.last_mut().unwrap().1.push(head);
            }
            Piece::Dot => {}
        }
    }
    assert_eq!(open, [(SymbolId::EOI, named.grammar.entries.clone())], "{derivation:?} in {named}");
    derivation.iter().copied().filter(|piece| matches!(piece, Piece::Symbol(_) | Piece::Dot)).collect()
}

#[test]
fn each_example_derives_both_ways() {
    let mut random = Random::new(21);
    let mut examples = [0; 3];
    for round in 0..300 {
        let named = notation::grammar(&random.grammar([Kind::Bnf, Kind::Ebnf][round % 2]));
        let pilot = pilot(&named);
        let causes = explain(&named.grammar, &pilot, &|symbol| vec![symbol], 12_000);
        assert_eq!(causes.iter().map(|cause| cause.conflicts.len()).sum::<usize>(), pilot.conflicts.len());
        for cause in &causes {
            match cause.example.as_ref().unwrap() {
                Example::Ambiguous([one, other]) => {
                    assert_eq!(leaves(&named, one), leaves(&named, other), "{named}");
                    assert!(one != other || cause.choices[0].rule != cause.choices[1].rule, "{one:?} in {named}");
                    examples[0] += 1;
                }
                Example::Parting(both) => {
                    let [one, other] = both.each_ref().map(|own| leaves(&named, own));
                    let shared = |own: &[Piece]| {
                        own[..own.len().min(own.iter().position(|&own| own == Piece::Dot).unwrap() + 2)].to_vec()
                    };
                    assert_eq!(shared(&one), shared(&other), "{named}");
                    examples[1] += 1;
                }
                Example::Bare(_) => examples[2] += 1,
            }
        }
    }
    assert!(examples[0] > 100 && examples[1] > 20 && examples[2] * 25 < examples[0], "{examples:?}");
}
