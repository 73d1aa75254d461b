//! Yoshimura's programs, run by an interpreter of the paper's language.

use crate::support::derive::{all_texts, sentences};
use crate::support::notation::{self, Named};
use crate::support::random::{Kind, Random};
use bistack_automata::top_down::{Op, PASSES, Program, generate};
use bistack_automata::{RuleId, SymbolId};

/// The reductions for `text`, each with the number of tokens read by then, if it is accepted.
fn run(named: &Named, program: &Program, text: &str) -> Option<Vec<(RuleId, usize)>> {
    let tokens: Vec<_> = text.chars().map(|own| named.id(own)).collect();
    let (mut calls, mut read, mut reductions) = (vec![&[Op::Go(0)][..]], 0, Vec::new());
    loop {
        let (op, rest) = calls.pop().unwrap().split_first().unwrap();
        calls.extend((!rest.is_empty()).then_some(rest));
        match *op {
            Op::Go(target) => {
                let statement = &program.statements[target];
                let holds = statement
                    .tests
                    .iter()
                    .zip(read..)
                    .all(|(set, at)| set.contains(tokens.get(at).unwrap_or(&SymbolId::EOI)));
                calls.push(if holds { &statement.success } else { &statement.failure });
            }
            Op::Read => read += 1,
            Op::Reduce(rule) => reductions.push((rule, read)),
            Op::Begin(_) | Op::Return => {}
            Op::Exit => return Some(reductions),
            Op::Error => return None,
        }
    }
}

#[test]
fn table_1_gives_table_2() {
    let named = notation::grammar(
        "S <- i = E; E <- T; E <- p T; E <- E p T; T <- F; T <- T m F; F <- P; F <- F u P; P <- i; P <- '(' E ')'",
    );
    let mut program = generate(&named.grammar, 1, &|_| true).unwrap().1;
    program.optimise();
    // The paper calls E#1, T and F here E#, T# and F#, and P#1 P4. `p` is its ±, `m` its * and `u` its ↑.
    let mut expected = [
        "START || σ (S, #)",
        "|| ⊢ (EXIT) (ERROR)",
        "S || i (*, #) (ERROR)",
        "|| = (*, E, 1, RETURN) (ERROR)",
        "E || p (*, P, 7, F, 5, T, 3, E#1) (P, 7, F, 5, T, 2, E#1)",
        "E#1 || p (*, P, 7, F, 5, T, 4, E#1) (RETURN)",
        "T || m (*, P, 7, F, 6, T) (RETURN)",
        "F || u (*, P, 8, F) (RETURN)",
        "P || i (*, 9, RETURN) (#)",
        "|| ( (*, E, #) (ERROR)",
        "|| ) (*, 10, RETURN) (ERROR)",
    ];
    let printed = program.print(&|symbol| named.names[symbol.index()].into());
    let mut lines: Vec<_> = printed.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    lines.sort();
    expected.sort_unstable();
    assert_eq!(lines, expected, "{printed}");
}

#[test]
fn a_program_accepts_what_its_grammar_derives_and_no_pass_changes_a_reduction() {
    let (mut random, mut by_k, mut changes) = (Random::new(31), [0; 4], [0; PASSES.len()]);
    for round in 0..3_000 {
        let named = notation::grammar(&random.grammar([Kind::Bnf, Kind::Ebnf][round % 2]));
        // Rules without a routine put calls side by side, which is what some of the passes work on.
        let has_routine = |rule: RuleId| round % 4 < 2 || rule.index().is_multiple_of(4);
        let Some((k, mut program)) = (1..=3).find_map(|k| Some((k, generate(&named.grammar, k, &has_routine).ok()?.1)))
        else {
            continue;
        };
        by_k[k] += 1;
        let (texts, derived) = (all_texts(&named.names[2..named.grammar.terminals], 5), sentences(&named, 5));
        let results = |program: &Program| texts.iter().map(|text| run(&named, program, text)).collect::<Vec<_>>();
        let expected = results(&program);
        texts
            .iter()
            .zip(&expected)
            .for_each(|(text, result)| assert_eq!(result.is_some(), derived.contains(text), "{text} in {named}"));
        for (index, pass) in PASSES.iter().enumerate() {
            let before = program.statements.clone();
            pass(&mut program);
            changes[index] += usize::from(program.statements != before);
            assert_eq!(results(&program), expected, "pass {index} on {named}");
        }
    }
    assert!(
        by_k[1] > 300 && by_k[2] > 50 && by_k[3] > 5 && changes[..6].iter().all(|&count| count > 10),
        "{by_k:?} {changes:?}"
    );
}
