//! Precedence under a fork picks among readings, and loses no sentence.

use crate::seeds;
use crate::support::derive::{is_derivation, sentences};
use crate::support::forking::{Ending, Forking};
use crate::support::notation::{Named, grammar};
use crate::support::random::{Kind, Random};
use crate::support::run::{End, Parser};
use bistack_automata::grammar::Fork;
use bistack_core::limits::Limits;

/// Rules whose conflicts precedence may settle, with precedence for each of their tokens.
fn random_grammar(seed: u64) -> (String, Named) {
    let mut random = Random::new(seed);
    let rules = match seed % 4 {
        0 => random.dangling_grammar(),
        1 => random.grammar(Kind::Bnf),
        2 => random.operator_grammar(),
        _ => random.operator_grammar().replacen(
            "S <- ",
            random.pick(&["S <- a E a | ", "S <- E b b | ", "S <- c E a E | "]),
            1,
        ),
    };
    let mut tokens = grammar(&rules).alphabet().to_vec();
    let mut levels = String::new();
    while !tokens.is_empty() {
        let token = tokens.swap_remove(random.below(tokens.len()));
        levels += &format!("{} {token}; ", random.pick(&["left", "left", "right"]));
    }
    let named = grammar(&format!("{levels}{rules}"));
    (rules, named)
}

#[test]
fn each_sentence_has_a_reading_and_it_is_that_of_the_table_if_there_is_one() {
    let (mut rescued, mut unforked) = (0, 0);
    for seed in seeds(200) {
        let (rules, named) = random_grammar(seed);
        let [first, plain] = [Fork::First, Fork::Plain].map(|fork| Forking::new(&named, fork).unwrap());
        let by_table = Parser::try_new(&named);
        unforked += usize::from(!first.has_forks());

        let texts: Vec<_> = sentences(&grammar(&rules), 7).into_iter().collect();
        for text in texts.iter().step_by(texts.len() / 25 + 1) {
            let ending = first.parse(text);
            assert!(matches!(ending, Ending::Accepted(_)), "{named} loses `{text}`");
            assert_eq!(ending, first.parse_uncached(text), "{named} on `{text}`");

            let Some(wanted) = by_table.as_ref().map(|parser| parser.parse(text)) else { continue };
            let run = first.run(text);
            assert!(is_derivation(&named, text, &run.steps), "{named} on `{text}`");
            if wanted.end == End::Accepted {
                assert_eq!(run.reductions(), wanted.reductions(), "{named} on `{text}`");
                assert_eq!(plain.run(text).reductions(), wanted.reductions(), "{named} on `{text}`");
            } else {
                assert!(matches!(plain.parse(text), Ending::Accepted(_)), "{named} on `{text}`");
                rescued += 1;
            }
        }
    }
    assert!(rescued > 50 && unforked > 20, "{rescued} texts need a second choice, and {unforked} grammars do not fork");
}

#[test]
fn what_can_be_regrouped_stays_in_the_table() {
    let grammars = [
        "left +; left ^; right u; S <- S + S | S ^ S | @u + S | l S r | n",
        "left +; left ^; S <- P | M | n; P <- S + S; M <- S ^ S",
        "right i; right e; S <- @i i S | i S e S | x",
    ];
    for source in grammars {
        assert!(!Forking::new(&grammar(source), Fork::First).unwrap().has_forks(), "`{source}` forks");
    }
}

#[test]
fn a_chain_whose_operator_also_closes_a_bracket_is_linear() {
    let parser = Forking::new(&grammar("left q; left b; S <- E | b E b; E <- E b E | E q E | n"), Fork::Plain).unwrap();
    let steps = |count| parser.cost(&format!("bn{}b", "qnbn".repeat(count)), Limits::DEFAULT).unwrap().steps;
    assert!(steps(1_000) <= steps(100) * 11);
}
